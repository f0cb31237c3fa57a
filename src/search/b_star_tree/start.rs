//! First frames and trees, from the rooms of a global placement.

use super::form::Form;
use super::frames::{Frames, OUTLINE, Sides};
use super::state::BStarTrees;
use super::tree::{Node, Tree};
use crate::floorplan::grid::Xy;
use crate::search::global_placement::GlobalPlacement;
use crate::search::instance::Instance;
use crate::search::polish_expression::Token;

/// A subtree of the start, which ends at the token of the same index.
struct Part {
    first_token: usize,
    area: f32,
    /// The group of all its blocks, if they have one.
    group: Option<usize>,
}

struct Tiling<'a> {
    instance: &'a Instance<'a>,
    tokens: Vec<Token>,
    parts: Vec<Part>,
    lines: Vec<i32>,
    sides: Vec<Sides>,
    trees: Vec<Tree>,
}

/// Each of the global placement's regions gets a frame, if `framed`; else all share one.
pub fn first_trees<'a>(
    instance: &'a Instance<'a>,
    framed: bool,
    placement: &'a GlobalPlacement,
) -> BStarTrees<'a> {
    let outline = instance.first_outline();
    let mut group_of = vec![0; instance.blocks()];
    for (group, members) in placement.groups().iter().enumerate().filter(|_| framed) {
        members.iter().for_each(|&block| group_of[block] = group);
    }
    let tokens = placement.tokens().to_vec();
    let mut tiling = Tiling {
        instance,
        parts: parts(instance, &tokens, &group_of),
        tokens,
        lines: vec![0, outline[0], outline[1]],
        sides: Vec::new(),
        trees: Vec::new(),
    };
    tiling.tile(tiling.tokens.len() - 1, OUTLINE);
    BStarTrees::new(
        instance,
        Frames::new(tiling.lines, tiling.sides, instance.rules.border),
        tiling.trees,
        placement.counted_supplies(),
    )
}

fn parts(instance: &Instance, tokens: &[Token], group_of: &[usize]) -> Vec<Part> {
    let mut parts: Vec<Part> = Vec::new();
    for (at, &token) in tokens.iter().enumerate() {
        parts.push(if let Token::Block(block) = token {
            Part {
                first_token: at,
                area: instance.footprints[block].area,
                group: Some(group_of[block]),
            }
        } else {
            let second = &parts[at - 1];
            let first = &parts[second.first_token - 1];
            Part {
                first_token: first.first_token,
                area: first.area + second.area,
                group: first.group.filter(|_| first.group == second.group),
            }
        });
    }
    parts
}

impl Tiling<'_> {
    /// The two halves of a cut part, and where between `low` and `high` they meet.
    fn halves(&self, part: usize, low: i32, high: i32) -> ([usize; 2], i32) {
        let first = self.parts[part - 1].first_token - 1;
        let share = self.parts[first].area / self.parts[part].area;
        (
            [first, part - 1],
            low + ((high - low) as f32 * share) as i32,
        )
    }

    fn tile(&mut self, part: usize, sides: Sides) {
        let [low, high] = [0, 1].map(|end| sides.map(|lines| self.lines[lines[end]]));
        if let (Token::Cut(axis), None) = (self.tokens[part], self.parts[part].group) {
            let (halves, middle) = self.halves(part, low[axis], high[axis]);
            let line = self.lines.len();
            self.lines.push(middle);
            for (half, end) in halves.into_iter().zip([1, 0]) {
                let mut sides = sides;
                sides[axis][end] = line;
                self.tile(half, sides);
            }
        } else {
            let mut blocks = Vec::new();
            self.spread(part, low, high, &mut blocks);
            self.trees.push(rows(blocks, high[0] - low[0]));
            self.sides.push(sides);
        }
    }

    /// Lists the part's blocks, each with the centre of its room.
    fn spread(&self, part: usize, low: Xy, high: Xy, blocks: &mut Vec<(Xy, Node)>) {
        match self.tokens[part] {
            Token::Block(block) => {
                let room = [0, 1].map(|axis| high[axis] - low[axis]);
                let node = Node {
                    block: block as u32,
                    column: 0,
                    form: Form::like(&self.instance.footprints[block], room, 0),
                };
                blocks.push(([0, 1].map(|axis| low[axis] + room[axis] / 2), node));
            }
            Token::Cut(axis) => {
                let ([first, second], middle) = self.halves(part, low[axis], high[axis]);
                let (mut first_high, mut second_low) = (high, low);
                (first_high[axis], second_low[axis]) = (middle, middle);
                self.spread(first, low, first_high, blocks);
                self.spread(second, second_low, high, blocks);
            }
        }
    }
}

/// A tree of rows no longer than `width`, which keep the blocks' order from below and from the left.
fn rows(mut blocks: Vec<(Xy, Node)>, width: i32) -> Tree {
    blocks.sort_by_key(|&([_, y], _)| y);
    let mut nodes = Vec::new();
    let mut rest = &mut blocks[..];
    while !rest.is_empty() {
        let mut length = 0;
        let fitting = rest.iter().take_while(|(_, node)| {
            length += node.form.size[0];
            length <= width
        });
        let count = fitting.count().max(1);
        let (row, later) = rest.split_at_mut(count);
        row.sort_by_key(|&([x, _], _)| x);
        nodes.extend(
            (0..)
                .zip(&*row)
                .map(|(column, &(_, node))| Node { column, ..node }),
        );
        rest = later;
    }
    Tree::new(nodes)
}
