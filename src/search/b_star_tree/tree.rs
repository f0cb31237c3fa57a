//! A B*-tree as a flat list, in the order in which it is packed.
//!
//! A node's left child lies against its right side, and its right child above it at the same x.
//! In preorder it is enough to note each node's *column*, the number of left turns on the way to
//! it: a node leans on the last one before it whose column is one less. Any list whose columns
//! start at 0 and rise by at most 1 is a tree.

use super::form::Form;
use super::undo_list::UndoList;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Node {
    pub block: u32,
    pub column: u32,
    pub form: Form,
}

/// Where a block joins a tree, as seen from a node that is there.
#[derive(Clone, Copy, Debug)]
pub enum Side {
    /// In its place, pushing it and what leans on it to the right.
    Left,
    /// In its place, lifting it.
    Below,
    /// On top of it.
    Above,
    /// Against its right side, on top of all that leans on it.
    Right,
}

/// What takes the place of a block that leaves.
#[derive(Clone, Copy, Debug)]
pub enum Replacement {
    /// The blocks that leant on it slide to the left.
    Row,
    /// The block on top of it drops, if there is one.
    Stack,
}

#[derive(Clone)]
pub struct Tree {
    pub nodes: UndoList<Node>,
}

impl Tree {
    pub fn new(nodes: Vec<Node>) -> Self {
        Self {
            nodes: UndoList::new(nodes),
        }
    }

    /// The end of the run of nodes that lean, directly or not, on node `at`.
    #[inline]
    fn end_of_row(&self, at: usize) -> usize {
        let column = self.nodes[at].column;
        let after = self.nodes[at + 1..].iter();
        at + 1 + after.take_while(|node| node.column > column).count()
    }

    /// The node's right child.
    #[inline]
    pub fn above(&self, at: usize) -> Option<usize> {
        let end = self.end_of_row(at);
        (self.nodes.get(end)?.column == self.nodes[at].column).then_some(end)
    }

    #[inline]
    pub fn put(&mut self, at: usize, block: u32, form: Form) {
        let node = &mut self.nodes.edit(at..at + 1)[at];
        (node.block, node.form) = (block, form);
    }

    /// Whether the node can go one column to the right, or else to the left.
    #[inline]
    pub fn can_shift(&self, at: usize, right: bool) -> bool {
        let column = self.nodes[at].column;
        if right {
            at > 0 && self.nodes[at - 1].column >= column
        } else {
            column > 0
        }
    }

    /// Moves the node, and those that lean on it, by one column.
    #[inline]
    pub fn shift(&mut self, at: usize, right: bool) {
        let row = at..self.end_of_row(at);
        for node in &mut self.nodes.edit(row.clone())[row] {
            node.column = node.column + 2 * u32::from(right) - 1;
        }
    }

    /// Takes a node out, and returns where node `other` is then.
    #[inline]
    pub fn remove(&mut self, at: usize, replacement: Replacement, other: usize) -> usize {
        let end = self.end_of_row(at);
        let nodes = self.nodes.edit_from(at);
        let is_covered = nodes.get(end).map(|node| node.column) == Some(nodes[at].column);
        if matches!(replacement, Replacement::Stack) && is_covered {
            nodes[at] = nodes.remove(end);
            return if other == end {
                at
            } else {
                other - usize::from(other > end)
            };
        }
        nodes[at + 1..end]
            .iter_mut()
            .for_each(|node| node.column -= 1);
        nodes.remove(at);
        other - usize::from(other > at)
    }

    #[inline]
    pub fn insert(&mut self, beside: usize, side: Side, block: u32, form: Form) {
        let (end, column) = (self.end_of_row(beside), self.nodes[beside].column);
        let (at, column) = match side {
            Side::Left => {
                self.shift(beside, true);
                (beside, column)
            }
            Side::Below => (beside, column),
            Side::Above => (end, column),
            Side::Right => (end, column + 1),
        };
        let node = Node {
            block,
            column,
            form,
        };
        self.nodes.edit_from(at).insert(at, node);
    }
}
