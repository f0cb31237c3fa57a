//! Making an edit, and guessing beforehand where it takes the blocks.

use super::rooms::Rooms;
use crate::floorplan::grid::Xy;
use crate::search::polish_expression::Tree;

/// How far beyond its host's centre a graft lands, as a share of the host's extent.
const GRAFT_OFFSET: f32 = 0.5;

/// A change to a floorplan, chosen but not yet made.
#[derive(Clone, Copy, Debug)]
pub enum Edit {
    /// Two subtrees change places.
    Swap([usize; 2]),
    /// A subtree leaves its place for the lower (0) or upper (1) `side` of another along `axis`.
    Graft {
        node: usize,
        beside: usize,
        axis: usize,
        side: usize,
    },
    /// A cut takes the other axis, with its children in the same order or reversed.
    Turn { cut: usize, reverse: bool },
    /// A cut's children change places.
    Reverse(usize),
    /// A subtree is reflected along `axis`.
    Reflect { cut: usize, axis: usize },
    /// A subtree is reflected in one of its diagonals.
    Transpose { cut: usize, reverse: bool },
    /// A block shows another mirror image.
    Mirror { block: usize, axes: u8 },
    /// A free outline takes this size or, if `snug`, the nearest into which the tree just fits.
    Resize { to: Xy, snug: bool },
}

impl Edit {
    /// Edits the tree. `found` is scratch space.
    #[inline]
    pub fn apply(self, tree: &mut Tree, found: &mut Vec<usize>) {
        let ordered = |[a, b]: [usize; 2], reverse: bool| if reverse { [b, a] } else { [a, b] };
        match self {
            Self::Swap([a, b]) => {
                let slots = [tree.slot(a), tree.slot(b)];
                tree.hang(a, slots[1]);
                tree.hang(b, slots[0]);
            }
            Self::Graft {
                node,
                beside,
                axis,
                side,
            } => {
                let cut = tree.parent(node).expect("the root is never grafted");
                let [first, second] = tree.children(cut);
                tree.hang(first + second - node, tree.slot(cut));
                tree.hang(cut, tree.slot(beside));
                tree.join(cut, ordered([node, beside], side == 1), axis);
            }
            Self::Turn { cut, reverse } => tree.join(
                cut,
                ordered(tree.children(cut), reverse),
                tree.axis(cut) ^ 1,
            ),
            Self::Reverse(cut) => tree.join(cut, ordered(tree.children(cut), true), tree.axis(cut)),
            Self::Reflect { cut, axis } => {
                tree.collect(cut, found);
                for &node in found.iter() {
                    if !tree.is_leaf(node) && tree.axis(node) == axis {
                        Self::Reverse(node).apply(tree, &mut Vec::new());
                    }
                }
            }
            Self::Transpose { cut, reverse } => {
                tree.collect(cut, found);
                for &node in found.iter() {
                    if !tree.is_leaf(node) {
                        tree.join(
                            node,
                            ordered(tree.children(node), reverse),
                            tree.axis(node) ^ 1,
                        );
                    }
                }
            }
            Self::Mirror { .. } | Self::Resize { .. } => {}
        }
        tree.mark_dirty();
    }

    /// Calls `move_wires` with a likely new centre for each block that the edit itself moves.
    #[inline]
    pub fn estimate_centres(
        self,
        tree: &Tree,
        rooms: &Rooms,
        found: &mut Vec<usize>,
        mut move_wires: impl FnMut(usize, Xy),
    ) {
        let centre = |node: usize| rooms.of(node).centre();
        // Takes the subtree to a new centre, with its blocks' offsets multiplied by `signs`.
        let mut carry = |node: usize, to: Xy, signs: Xy| {
            if tree.is_leaf(node) {
                return move_wires(node, to);
            }
            tree.collect(node, found);
            let from = centre(node);
            for &block in found.iter().filter(|&&node| tree.is_leaf(node)) {
                let at = centre(block);
                move_wires(
                    block,
                    [0, 1].map(|axis| to[axis] + signs[axis] * (at[axis] - from[axis])),
                );
            }
        };
        match self {
            Self::Swap([a, b]) => {
                carry(a, centre(b), [1; 2]);
                carry(b, centre(a), [1; 2]);
            }
            Self::Graft {
                node,
                beside,
                axis,
                side,
            } => {
                let mut to = centre(beside);
                to[axis] += (2 * side as i32 - 1)
                    * (rooms.of(beside).size()[axis] as f32 * GRAFT_OFFSET) as i32;
                carry(node, to, [1; 2]);
            }
            Self::Reverse(cut) => {
                for child in tree.children(cut) {
                    carry(
                        child,
                        [0, 1].map(|axis| 2 * centre(cut)[axis] - centre(child)[axis]),
                        [1; 2],
                    );
                }
            }
            Self::Reflect { cut, axis } => {
                carry(cut, centre(cut), if axis == 0 { [-1, 1] } else { [1, -1] })
            }
            Self::Turn { .. }
            | Self::Transpose { .. }
            | Self::Mirror { .. }
            | Self::Resize { .. } => {}
        }
    }
}
