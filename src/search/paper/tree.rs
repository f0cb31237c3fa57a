//! The slicing tree of an expression, with a shape curve and Ma's cost table at each node.
//!
//! After a move only the nodes above the changed tokens are recomputed (section 3.4.4).

use std::ops::RangeInclusive;

use super::shapes::{self, Corner};
use crate::model::{BlockId, Problem};
use crate::search::island_partitioning::Supplies;
use crate::search::polish_expression::Token;

/// The subtree that ends at the token of the same index.
#[derive(Clone, Default)]
struct Node {
    first_token: usize,
    curve: Vec<Corner>,
    /// Its blocks' power at each supply.
    power: Vec<f64>,
    /// The sleep groups that hold all its blocks.
    groups: u64,
    /// For each background, the least power with at most 0, 1, ... K islands.
    table: Vec<f64>,
}

pub struct Tree<'a> {
    supplies: Option<&'a Supplies>,
    block_curves: Vec<Vec<Corner>>,
    nodes: Vec<Node>,
    /// What the last update replaced, at the indices in `replaced`.
    spare: Vec<Node>,
    replaced: Vec<usize>,
    /// The power, at each supply, of a run of sibling subtrees.
    run: Vec<f64>,
}

impl<'a> Tree<'a> {
    /// The first update must cover every token.
    pub fn new(problem: &Problem, supplies: Option<&'a Supplies>) -> Self {
        let blocks = &problem.design.blocks;
        let nodes = vec![Node::default(); 2 * blocks.len() - 1];
        Self {
            supplies,
            block_curves: (0..)
                .zip(blocks)
                .map(|(id, block)| shapes::of_block(block.shape, problem.may_turn(BlockId(id))))
                .collect(),
            spare: nodes.clone(),
            nodes,
            replaced: Vec::new(),
            run: Vec::new(),
        }
    }

    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    pub fn operands(&self, cut: usize) -> [usize; 2] {
        [self.nodes[cut - 1].first_token - 1, cut - 1]
    }

    pub fn curve(&self, node: usize) -> &[Corner] {
        &self.nodes[node].curve
    }

    /// The least power, as a share of that at the chip voltage.
    pub fn power(&self) -> Option<f64> {
        let table = self.nodes[self.root()].table.iter();
        table.copied().reduce(f64::min)
    }

    pub fn update(&mut self, tokens: &[Token], changed: RangeInclusive<usize>) {
        self.replaced.clear();
        for at in *changed.start()..tokens.len() {
            let first_token = match tokens[at] {
                Token::Block(_) => at,
                Token::Cut(_) => self.nodes[self.operands(at)[0]].first_token,
            };
            if first_token > *changed.end() {
                continue;
            }
            let mut node = std::mem::take(&mut self.spare[at]);
            node.first_token = first_token;
            match tokens[at] {
                Token::Block(block) => node.curve.clone_from(&self.block_curves[block]),
                Token::Cut(axis) => {
                    let curves = self.operands(at).map(|operand| self.curve(operand));
                    shapes::join(curves, axis, &mut node.curve);
                }
            }
            if let Some(supplies) = self.supplies {
                self.tree_part(supplies, tokens, at, &mut node);
            }
            self.spare[at] = std::mem::replace(&mut self.nodes[at], node);
            self.replaced.push(at);
        }
    }

    /// Takes the last update back.
    pub fn undo(&mut self) {
        for at in self.replaced.drain(..) {
            std::mem::swap(&mut self.nodes[at], &mut self.spare[at]);
        }
    }

    /// Ma's `TreePart`, for every number of islands at once.
    fn tree_part(&mut self, supplies: &Supplies, tokens: &[Token], at: usize, node: &mut Node) {
        let length = supplies.islands + 1;
        node.power.clear();
        node.table.clear();
        if let Token::Block(block) = tokens[at] {
            node.power.extend(supplies.power(block));
            node.groups = supplies.groups(block);
            let plain = |&background: &usize| std::iter::repeat_n(node.power[background], length);
            node.table
                .extend(supplies.backgrounds.iter().flat_map(plain));
        } else {
            let [left, right] = self.operands(at).map(|operand| &self.nodes[operand]);
            let sums = left.power.iter().zip(&right.power).map(|(a, b)| a + b);
            node.power.extend(sums);
            node.groups = left.groups & right.groups;
            for (left, right) in left.table.chunks(length).zip(right.table.chunks(length)) {
                node.table.extend((0..length).map(|islands| {
                    let splits = (0..=islands).map(|some| left[some] + right[islands - some]);
                    splits.fold(f64::INFINITY, f64::min)
                }));
            }
            self.non_subtree(supplies, tokens, at, &mut node.table);
        }
        let whole = as_island(supplies, &node.power, node.groups);
        for least in node.table.chunks_mut(length).flat_map(|row| &mut row[1..]) {
            *least = least.min(whole);
        }
    }

    /// Ma's `nonSubtree`: one island over a run of right subtrees, the others in what lies left of
    /// it.
    fn non_subtree(&mut self, supplies: &Supplies, tokens: &[Token], at: usize, table: &mut [f64]) {
        let length = supplies.islands + 1;
        let [mut left, right] = self.operands(at);
        let mut groups = self.nodes[right].groups;
        self.run.clone_from(&self.nodes[right].power);
        while tokens[left] == tokens[at] {
            let [rest, right] = self.operands(left);
            left = rest;
            groups &= self.nodes[right].groups;
            for (sum, power) in self.run.iter_mut().zip(&self.nodes[right].power) {
                *sum += power;
            }
            let island = as_island(supplies, &self.run, groups);
            let rows = table.chunks_mut(length);
            for (row, others) in rows.zip(self.nodes[rest].table.chunks(length)) {
                for (least, others) in row[1..].iter_mut().zip(others) {
                    *least = least.min(island + others);
                }
            }
        }
    }
}

fn as_island(supplies: &Supplies, power: &[f64], groups: u64) -> f64 {
    power.iter().copied().fold(f64::INFINITY, f64::min) * supplies.deepest_sleep(groups).1
}
