//! What each subtree needs, computed from the blocks upwards.

use super::curve::{BOXES, Curve};
use crate::anneal::Journal;
use crate::floorplan::grid::{Extent, greater, lesser};
use crate::search::footprint::Footprint;
use crate::search::polish_expression::Tree;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Subtree {
    pub area: f32,
    pub blocks: u32,
    /// A subtree of soft blocks takes any shape of its area that has these least sides.
    pub least: Extent,
    /// Whether it holds a hard block, so that only its curve tells what fits.
    pub rigid: bool,
}

#[derive(Clone)]
pub struct Shapes {
    subtrees: Journal<Subtree>,
    /// Empty if no block is rigid.
    curves: Journal<Curve>,
}

/// A soft subtree's curve is sampled no further than this from a square.
const WIDEST: f32 = 4.0;

/// A soft block asks for this many grid steps more than it needs, as each cut above it may round
/// one away.
const SPARE_STEPS: f32 = 16.0;

impl Shapes {
    /// Only the leaves are ready: the first updates must cover the whole tree.
    pub fn new(footprints: &[Footprint]) -> Self {
        let nodes = 2 * footprints.len() - 1;
        let mut subtrees: Vec<Subtree> = footprints.iter().map(leaf_subtree).collect();
        let mut curves = Vec::new();
        if subtrees.iter().any(|subtree| subtree.rigid) {
            curves.extend(footprints.iter().map(leaf_curve));
            curves.resize(nodes, Curve::new([]));
        }
        subtrees.resize(nodes, Subtree::default());
        Self {
            subtrees: Journal::new(subtrees),
            curves: Journal::new(curves),
        }
    }

    #[inline]
    pub fn subtree(&self, node: usize) -> &Subtree {
        &self.subtrees[node]
    }

    #[inline]
    pub fn subtrees(&self) -> &[Subtree] {
        &self.subtrees
    }

    #[inline]
    pub fn curve(&self, node: usize) -> &Curve {
        &self.curves[node]
    }

    #[inline]
    pub fn has_curves(&self) -> bool {
        !self.curves.is_empty()
    }

    /// Recomputes one cut from its children, and returns the change in its number of blocks.
    #[inline]
    pub fn update(&mut self, tree: &Tree, cut: usize) -> i32 {
        let ([first, second], axis) = (tree.children(cut), tree.axis(cut));
        let (a, b) = (&self.subtrees[first], &self.subtrees[second]);
        let least = |i: usize| {
            let (a, b) = (a.least[i], b.least[i]);
            greater(a, b) + lesser(a, b) * f32::from(i == axis)
        };
        let subtree = Subtree {
            area: a.area + b.area,
            blocks: a.blocks + b.blocks,
            least: [least(0), least(1)],
            rigid: a.rigid | b.rigid,
        };
        let growth = subtree.blocks.cast_signed() - self.subtrees[cut].blocks.cast_signed();
        self.subtrees.set(cut, subtree);
        if subtree.rigid {
            let curve = Curve::join(&self.curves[first], &self.curves[second], axis);
            self.curves.set(cut, curve);
        } else if self.has_curves() {
            let curve = Curve::new(samples(subtree.area, subtree.least, BOXES));
            self.curves.set(cut, curve);
        }
        growth
    }

    /// The least extent of the subtree along `axis`, given `across` in the other direction.
    #[inline(always)]
    pub fn need(&self, node: usize, axis: usize, across: f32) -> f32 {
        let subtree = &self.subtrees[node];
        if subtree.rigid {
            self.curves[node].need(axis, across)
        } else {
            greater(subtree.least[axis], subtree.area / across)
        }
    }

    #[inline]
    pub fn commit(&mut self) {
        self.subtrees.commit();
        self.curves.commit();
    }

    #[inline]
    pub fn undo(&mut self) {
        self.subtrees.undo();
        self.curves.undo();
    }
}

/// The area and the upright least sides that the block asks for.
fn demand(footprint: &Footprint) -> (f32, Extent) {
    let spare = if footprint.soft { SPARE_STEPS } else { 0.0 };
    (
        footprint.area + 2.0 * spare * footprint.area.sqrt(),
        footprint.least.map(|side| side as f32 + spare),
    )
}

fn leaf_subtree(footprint: &Footprint) -> Subtree {
    let (area, [width, height]) = demand(footprint);
    // A soft block that cannot be square has a gap between its upright and its turned shapes.
    let has_gap = footprint.turns && width.max(height) > area.sqrt() + 2.0;
    Subtree {
        area,
        blocks: 1,
        least: match (footprint.turns, footprint.soft) {
            (false, _) => [width, height],
            (true, true) => [width.min(height); 2],
            (true, false) => [0, 1].map(|i| footprint.least[i].min(footprint.turned[i]) as f32),
        },
        rigid: !footprint.soft || has_gap,
    }
}

fn leaf_curve(footprint: &Footprint) -> Curve {
    let subtree = leaf_subtree(footprint);
    if !subtree.rigid {
        return Curve::new(samples(subtree.area, subtree.least, BOXES));
    }
    let (area, least) = demand(footprint);
    let mut boxes: Vec<Extent> = if footprint.soft {
        samples(area, least, BOXES / 2).collect()
    } else {
        vec![least]
    };
    if footprint.turns && footprint.soft {
        let turned: Vec<Extent> = boxes.iter().map(|&[a, b]| [b, a]).collect();
        boxes.extend(turned);
    } else if footprint.turns {
        boxes.push(footprint.turned.map(|side| side as f32));
    }
    boxes.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Curve::new(boxes)
}

/// `count` boxes of the area with the least sides, by rising width.
#[inline]
fn samples(area: f32, least: Extent, count: usize) -> impl Iterator<Item = Extent> {
    let widest = greater(area / least[1], least[0]);
    let root_of_width = |square: f32| square.sqrt().clamp(least[0], widest).sqrt();
    let (low, high) = (root_of_width(area / WIDEST), root_of_width(area * WIDEST));
    // Even steps in the root of the width are nearly even ratios.
    let step = (high - low) / (count - 1) as f32;
    let whole = |side: f32| (side as i32) as f32 + 1.0;
    (0..count).map(move |i| {
        let root = low + step * i as f32;
        let width = greater(whole(root * root), least[0]);
        [width, greater(whole(area / width), least[1])]
    })
}
