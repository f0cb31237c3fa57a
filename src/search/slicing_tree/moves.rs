//! The moves. To add one, write its function, and give it a line in [`MOVES`].

use super::edit::Edit;
use super::view::View;
use crate::anneal::Random;
use crate::floorplan::grid::SPAN;

/// Chooses an edit, or none if the random numbers give no valid one.
pub type Move = fn(&View, &mut Random) -> Option<Edit>;

/// What a problem must have for a move to be of use.
#[derive(Clone, Copy, PartialEq)]
pub enum Needs {
    Cuts,
    PinOffsets,
    FreeOutline,
}

/// Each move with its odds.
const MOVES: &[(Move, usize, Needs)] = &[
    (swap_block, 50, Needs::Cuts),
    (swap_subtree, 7, Needs::Cuts),
    (graft_block, 30, Needs::Cuts),
    (graft_subtree, 4, Needs::Cuts),
    (turn, 4, Needs::Cuts),
    (reverse, 5, Needs::Cuts),
    (reflect, 2, Needs::Cuts),
    (transpose, 2, Needs::Cuts),
    (regroup, 7, Needs::Cuts),
    (graft_on_relative, 4, Needs::Cuts),
    (mirror, 10, Needs::PinOffsets),
    (resize, 3, Needs::FreeOutline),
];

/// A partner for a swap is at most this many times as large.
const SWAP_GROWTH: f32 = 1.4;
/// The typical share by which the areas of swapped subtrees differ.
const SWAP_MISMATCH: f32 = 1.1;
/// A graft's host is typically at most this many times as large.
const GRAFT_HOST: f32 = 1.3;
/// The typical share by which a free outline's sides change.
const RESIZE_STEP: f32 = 0.02;

/// The moves whose needs are met, each as often as its odds.
pub fn move_table(has: impl Fn(Needs) -> bool) -> Vec<Move> {
    let useful = MOVES.iter().filter(|&&(.., needs)| has(needs));
    useful
        .flat_map(|&(propose, odds, _)| std::iter::repeat_n(propose, odds))
        .collect()
}

fn swap_block(view: &View, random: &mut Random) -> Option<Edit> {
    swap(view, view.any_block(random), random)
}

fn swap_subtree(view: &View, random: &mut Random) -> Option<Edit> {
    swap(view, view.any_cut(random), random)
}

#[inline]
fn swap(view: &View, node: usize, random: &mut Random) -> Option<Edit> {
    let other = view.near(node, view.area(node) * SWAP_GROWTH, random);
    let ratio = view.area(other) / view.area(node);
    let tolerance = 1.0 + SWAP_MISMATCH * random.exponential();
    let alike = ratio < tolerance && ratio * tolerance > 1.0;
    (alike && !view.holds(node, other) && !view.holds(other, node))
        .then_some(Edit::Swap([node, other]))
}

fn graft_block(view: &View, random: &mut Random) -> Option<Edit> {
    graft(view, view.any_block(random), random)
}

fn graft_subtree(view: &View, random: &mut Random) -> Option<Edit> {
    graft(view, view.any_cut(random), random)
}

#[inline]
fn graft(view: &View, node: usize, random: &mut Random) -> Option<Edit> {
    let beside = view.near(
        node,
        view.area(node) * GRAFT_HOST * random.exponential(),
        random,
    );
    let choice = random.below(4);
    (view.tree.parent(node)? != beside && !view.holds(node, beside)).then_some(Edit::Graft {
        node,
        beside,
        axis: choice & 1,
        side: choice >> 1,
    })
}

fn turn(view: &View, random: &mut Random) -> Option<Edit> {
    Some(Edit::Turn {
        cut: view.any_cut(random),
        reverse: random.coin(),
    })
}

fn reverse(view: &View, random: &mut Random) -> Option<Edit> {
    Some(Edit::Reverse(view.any_cut(random)))
}

fn reflect(view: &View, random: &mut Random) -> Option<Edit> {
    Some(Edit::Reflect {
        cut: view.any_cut(random),
        axis: random.below(2),
    })
}

fn transpose(view: &View, random: &mut Random) -> Option<Edit> {
    Some(Edit::Transpose {
        cut: view.any_cut(random),
        reverse: random.coin(),
    })
}

/// A cut's sibling joins one of the cut's children, on the side where it already is.
fn regroup(view: &View, random: &mut Random) -> Option<Edit> {
    let (tree, cut) = (view.tree, view.any_cut(random));
    let parent = tree.parent(cut)?;
    let side = usize::from(tree.children(parent)[0] == cut);
    let axis = tree.axis(parent);
    let child = if tree.axis(cut) == axis {
        side
    } else {
        random.below(2)
    };
    Some(Edit::Graft {
        node: tree.children(parent)[side],
        beside: tree.children(cut)[child],
        axis,
        side,
    })
}

/// A graft on a node a few steps up and down the tree.
fn graft_on_relative(view: &View, random: &mut Random) -> Option<Edit> {
    let tree = view.tree;
    let node = view.any_node(random);
    let parent = tree.parent(node)?;
    let bits = random.below(1 << 10);
    let mut beside = parent;
    for _ in 0..(bits & 3).min(2) {
        beside = tree.parent(beside).unwrap_or(beside);
    }
    for step in 0..bits >> 2 & 3 {
        if !tree.is_leaf(beside) && beside != node {
            beside = tree.children(beside)[bits >> (4 + step) & 1];
        }
    }
    (beside != node && beside != parent).then_some(Edit::Graft {
        node,
        beside,
        axis: bits >> 8 & 1,
        side: bits >> 9,
    })
}

fn mirror(view: &View, random: &mut Random) -> Option<Edit> {
    Some(Edit::Mirror {
        block: view.any_block(random),
        axes: 1 + random.below(3) as u8,
    })
}

fn resize(view: &View, random: &mut Random) -> Option<Edit> {
    let step = RESIZE_STEP * random.exponential() * random.exponential();
    let size = view.rooms?.of(view.tree.root()).size();
    let to = size.map(|side| {
        ((side as f32 * (1.0 + (step * random.signed()).clamp(-0.5, 0.5))) as i32)
            .clamp(1, SPAN - 1)
    });
    Some(Edit::Resize {
        to,
        snug: random.coin(),
    })
}
