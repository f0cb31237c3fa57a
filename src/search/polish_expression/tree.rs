//! The slicing tree that moves edit.

use super::expression::{Expression, Token};
use crate::anneal::{Journal, Staged};

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    /// The lower or left one first.
    children: [u32; 2],
    /// The axis along which the children lie side by side.
    axis: u32,
}

/// Nodes `0..blocks` are the blocks, and the rest are cuts.
///
/// Edits mark the cuts above them as dirty, and can be undone until the next commit.
#[derive(Clone)]
pub struct Tree {
    nodes: Journal<Node>,
    root: Staged<u32>,
    blocks: usize,
    /// Cuts whose children or axis an edit has changed.
    touched: Vec<u32>,
    /// The touched cuts and their ancestors, every parent before its children.
    dirty: Vec<u32>,
    is_dirty: Vec<bool>,
}

impl Tree {
    /// The tree of any well-formed postfix order, normalized or not. Every cut starts dirty.
    pub fn new(tokens: &[Token]) -> Self {
        let blocks = tokens.len().div_ceil(2);
        let mut nodes = vec![
            Node {
                parent: NONE,
                children: [NONE; 2],
                axis: 0
            };
            blocks
        ];
        let mut open = Vec::new();
        for &token in tokens {
            match token {
                Token::Block(block) => open.push(block as u32),
                Token::Cut(axis) => {
                    let [second, first] = [open.pop(), open.pop()]
                        .map(|child| child.expect("a cut has two operands"));
                    let node = nodes.len() as u32;
                    (nodes[first as usize].parent, nodes[second as usize].parent) = (node, node);
                    nodes.push(Node {
                        parent: NONE,
                        children: [first, second],
                        axis: axis as u32,
                    });
                    open.push(node);
                }
            }
        }
        Self {
            root: Staged::new(open[0]),
            blocks,
            touched: Vec::new(),
            dirty: (blocks as u32..nodes.len() as u32).rev().collect(),
            is_dirty: (0..nodes.len()).map(|node| node >= blocks).collect(),
            nodes: Journal::new(nodes),
        }
    }

    /// The tree in postfix order, exactly as it is grouped.
    pub fn tokens(&self) -> Vec<Token> {
        let mut tokens = Vec::with_capacity(self.len());
        let mut pending = vec![self.root()];
        while let Some(node) = pending.pop() {
            if self.is_leaf(node) {
                tokens.push(Token::Block(node));
            } else {
                tokens.push(Token::Cut(self.axis(node)));
                pending.extend(self.children(node));
            }
        }
        tokens.reverse();
        tokens
    }

    /// The same floorplan with each row of like cuts grouped to the left.
    pub fn expression(&self) -> Expression {
        let mut tokens = Vec::with_capacity(self.len());
        // Built backwards. With each node goes the cut that must follow its last sibling, if any.
        let mut pending = vec![(self.root(), None)];
        while let Some((node, joint)) = pending.pop() {
            if !self.is_leaf(node) && joint == Some(self.axis(node)) {
                pending.extend(self.children(node).map(|child| (child, joint)));
                continue;
            }
            tokens.extend(joint.map(Token::Cut));
            if self.is_leaf(node) {
                tokens.push(Token::Block(node));
            } else {
                let [first, second] = self.children(node);
                pending.extend([(first, None), (second, Some(self.axis(node)))]);
            }
        }
        tokens.reverse();
        Expression::new(tokens).expect("regrouping to the left normalizes a tree")
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn blocks(&self) -> usize {
        self.blocks
    }

    #[inline]
    pub fn root(&self) -> usize {
        self.root.now as usize
    }

    #[inline]
    pub fn is_leaf(&self, node: usize) -> bool {
        node < self.blocks
    }

    #[inline]
    pub fn parent(&self, node: usize) -> Option<usize> {
        let parent = self.nodes[node].parent;
        (parent != NONE).then_some(parent as usize)
    }

    #[inline]
    pub fn children(&self, cut: usize) -> [usize; 2] {
        let [first, second] = self.nodes[cut].children;
        [first as usize, second as usize]
    }

    #[inline]
    pub fn axis(&self, cut: usize) -> usize {
        self.nodes[cut].axis as usize & 1
    }

    /// Lists the node and everything under it in `found`, parents first.
    #[inline]
    pub fn collect(&self, node: usize, found: &mut Vec<usize>) {
        found.clear();
        found.push(node);
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            if !self.is_leaf(node) {
                found.extend(self.children(node));
            }
            next += 1;
        }
    }

    /// Gives a cut new children and an axis.
    #[inline]
    pub fn join(&mut self, cut: usize, children: [usize; 2], axis: usize) {
        self.nodes.set(
            cut,
            Node {
                children: children.map(|child| child as u32),
                axis: axis as u32,
                ..self.nodes[cut]
            },
        );
        self.touched.push(cut as u32);
        for child in children {
            if self.nodes[child].parent != cut as u32 {
                self.nodes.set(
                    child,
                    Node {
                        parent: cut as u32,
                        ..self.nodes[child]
                    },
                );
            }
        }
    }

    /// The place from which the node hangs.
    #[inline]
    pub fn slot(&self, node: usize) -> Slot {
        Slot(
            self.parent(node)
                .map(|parent| (parent, usize::from(self.children(parent)[1] == node))),
        )
    }

    /// Hangs the node in a slot, in place of whatever was there.
    #[inline]
    pub fn hang(&mut self, node: usize, Slot(slot): Slot) {
        let parent = match slot {
            Some((parent, side)) => {
                let mut cut = self.nodes[parent];
                cut.children[side] = node as u32;
                self.nodes.set(parent, cut);
                self.touched.push(parent as u32);
                parent as u32
            }
            None => {
                self.root.now = node as u32;
                NONE
            }
        };
        self.nodes.set(
            node,
            Node {
                parent,
                ..self.nodes[node]
            },
        );
    }

    /// Ends a move's edits, and finds the dirty cuts.
    #[inline]
    pub fn mark_dirty(&mut self) {
        for mut node in self.touched.drain(..) {
            let start = self.dirty.len();
            while node != NONE && !std::mem::replace(&mut self.is_dirty[node as usize], true) {
                self.dirty.push(node);
                node = self.nodes[node as usize].parent;
            }
            self.dirty[start..].reverse();
        }
    }

    #[inline]
    pub fn is_dirty(&self, node: usize) -> bool {
        self.is_dirty[node]
    }

    /// The dirty cuts, children before parents.
    #[inline]
    pub fn dirty_upwards(&self) -> impl Iterator<Item = usize> {
        self.dirty.iter().rev().map(|&node| node as usize)
    }

    #[inline]
    pub fn commit(&mut self) {
        self.nodes.commit();
        self.root.commit();
        self.clean();
    }

    #[inline]
    pub fn undo(&mut self) {
        self.nodes.undo();
        self.root.undo();
        self.clean();
    }

    #[inline]
    fn clean(&mut self) {
        for node in self.dirty.drain(..) {
            self.is_dirty[node as usize] = false;
        }
    }
}

/// A parent and one of its two sides, or the root's place.
#[derive(Clone, Copy)]
pub struct Slot(Option<(usize, usize)>);
