//! What each subtree needs, computed from the blocks upwards.

use super::curve::{Curve, ENDLESS};
use super::tree::Tree;
use crate::search::footprint::Footprint;
use crate::search::grid::Xy;
use crate::search::journal::Journal;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bulk {
    pub area: f32,
    pub blocks: u32,
    /// A subtree of soft blocks takes any shape of its area that has these least sides.
    pub least: Xy,
    /// Whether it holds a hard block, so that only its curve tells what fits.
    pub rigid: bool,
}

#[derive(Clone)]
pub struct Shapes<const N: usize> {
    bulks: Journal<Bulk>,
    /// Empty if no block is rigid.
    curves: Journal<Curve<N>>,
}

/// A soft subtree's curve is sampled no further than this from a square.
const WIDEST: f32 = 4.0;

impl<const N: usize> Shapes<N> {
    /// Only the leaves are ready: the first updates must cover the whole tree.
    pub fn new(footprints: &[Footprint]) -> Self {
        let nodes = 2 * footprints.len() - 1;
        let mut bulks: Vec<Bulk> = footprints.iter().map(leaf_bulk).collect();
        let mut curves = Vec::new();
        if bulks.iter().any(|bulk| bulk.rigid) {
            curves.extend(footprints.iter().map(leaf_curve));
            curves.resize(nodes, Curve::new([]));
        }
        bulks.resize(nodes, Bulk::default());
        Self {
            bulks: Journal::new(bulks),
            curves: Journal::new(curves),
        }
    }

    #[inline]
    pub fn bulk(&self, node: usize) -> &Bulk {
        &self.bulks[node]
    }

    #[inline]
    pub fn bulks(&self) -> &[Bulk] {
        &self.bulks
    }

    #[inline]
    pub fn curve(&self, node: usize) -> &Curve<N> {
        &self.curves[node]
    }

    #[inline]
    pub fn has_curves(&self) -> bool {
        !self.curves.is_empty()
    }

    /// Recomputes one cut from its children, and returns the change in its number of blocks.
    #[inline]
    pub fn update(&mut self, tree: &Tree, cut: usize) -> i32 {
        let (children, axis) = (tree.children(cut), tree.axis(cut));
        let [a, b] = children.map(|child| self.bulks[child]);
        let least = std::array::from_fn(|i| {
            if i == axis {
                (a.least[i] + b.least[i]).min(ENDLESS)
            } else {
                a.least[i].max(b.least[i])
            }
        });
        let bulk = Bulk {
            area: a.area + b.area,
            blocks: a.blocks + b.blocks,
            least,
            rigid: a.rigid | b.rigid,
        };
        let growth = bulk.blocks.cast_signed() - self.bulks[cut].blocks.cast_signed();
        self.bulks.set(cut, bulk);
        if bulk.rigid {
            self.curves.set(
                cut,
                Curve::join(&self.curves[children[0]], &self.curves[children[1]], axis),
            );
        } else if self.has_curves() {
            self.curves
                .set(cut, Curve::new(samples(bulk.area, least, N)));
        }
        growth
    }

    /// The least extent of the subtree along `axis`, given `across` in the other direction.
    #[inline]
    pub fn need(&self, node: usize, axis: usize, across: i32) -> i32 {
        let bulk = &self.bulks[node];
        if bulk.rigid {
            self.curves[node].need(axis, across)
        } else {
            bulk.least[axis].max((bulk.area / across as f32).min(ENDLESS as f32) as i32 + 1)
        }
    }

    #[inline]
    pub fn commit(&mut self) {
        self.bulks.commit();
        self.curves.commit();
    }

    #[inline]
    pub fn undo(&mut self) {
        self.bulks.undo();
        self.curves.undo();
    }
}

fn leaf_bulk(footprint: &Footprint) -> Bulk {
    let [width, height] = footprint.least;
    let least = if footprint.turns {
        [width.min(height); 2]
    } else {
        footprint.least
    };
    // A soft block that cannot be square has a gap between its upright and its turned shapes.
    let has_gap = footprint.turns && width.max(height) as f32 > footprint.area.sqrt() + 1.0;
    Bulk {
        area: footprint.area,
        blocks: 1,
        least,
        rigid: !footprint.soft || has_gap,
    }
}

fn leaf_curve<const N: usize>(footprint: &Footprint) -> Curve<N> {
    let bulk = leaf_bulk(footprint);
    if !bulk.rigid {
        return Curve::new(samples(bulk.area, bulk.least, N));
    }
    let mut boxes: Vec<Xy> = if footprint.soft {
        samples(footprint.area, footprint.least, N / 2).collect()
    } else {
        vec![footprint.least]
    };
    if footprint.turns {
        boxes.extend(
            boxes
                .clone()
                .into_iter()
                .map(|[width, height]| [height, width]),
        );
    }
    boxes.sort_unstable();
    Curve::new(boxes)
}

/// `count` boxes of the area with the least sides, by rising width.
#[inline]
fn samples(area: f32, least: Xy, count: usize) -> impl Iterator<Item = Xy> {
    let narrowest = least[0] as f32;
    let widest = (area / least[1] as f32).max(narrowest);
    let [low, high] =
        [area / WIDEST, area * WIDEST].map(|square| square.sqrt().clamp(narrowest, widest).sqrt());
    // Even steps in the root of the width are nearly even ratios.
    let step = (high - low) / (count - 1) as f32;
    (0..count).map(move |i| {
        let root = low + step * i as f32;
        let width = ((root * root) as i32 + 1).max(least[0]);
        [width, ((area / width as f32) as i32 + 1).max(least[1])]
    })
}
