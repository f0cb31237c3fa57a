//! The rule that nothing overlaps on a die, but for an island and its blocks or any level shifter.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::Checker;
use crate::floorplan::MOST_OVERLAPS;
use crate::floorplan::Violation;
use crate::model::Rect;

impl Checker<'_> {
    pub(super) fn check_overlaps(&mut self) {
        let blocks = &self.floorplan.blocks;
        let mut listed = 0;
        let index = Index::new(&self.rects(), self.slack);
        let dies = self.dies();
        for (first, second) in index
            .overlapping_pairs()
            .filter(|&(a, b)| dies[a] == dies[b])
        {
            let violation = match (blocks.get(first), second.checked_sub(self.first_island())) {
                (Some(block), Some(island)) if block.island == Some(island) => continue,
                (None, Some(_)) if first < self.first_island() => continue,
                (Some(_), Some(_)) => Violation::Intrusion {
                    block: self.part(first),
                    island: self.part(second),
                },
                _ => Violation::Overlap {
                    first: self.part(first),
                    second: self.part(second),
                },
            };
            if listed == MOST_OVERLAPS {
                return self.report(Violation::MoreOverlaps { listed });
            }
            self.report(violation);
            listed += 1;
        }
    }
}

/// Rectangles shrunk by half the slack all round, so that any two that still meet do overlap.
struct Index {
    boxes: Vec<(usize, AABB<[f64; 2]>)>,
    tree: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

impl Index {
    fn new(rects: &[Rect], slack: f64) -> Self {
        let inset = slack / 2.0;
        let boxes: Vec<_> = (rects.iter().enumerate())
            .filter(|(_, rect)| rect.width > slack && rect.height > slack)
            .map(|(index, rect)| {
                let low = [rect.x + inset, rect.y + inset];
                let high = [rect.right() - inset, rect.top() - inset];
                (index, AABB::from_corners(low, high))
            })
            .collect();
        let entries = (boxes.iter())
            .map(|&(index, aabb)| GeomWithData::new(Rectangle::from_aabb(aabb), index))
            .collect();
        Self {
            boxes,
            tree: RTree::bulk_load(entries),
        }
    }

    /// Each overlapping pair once, in order.
    fn overlapping_pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.boxes.iter().flat_map(|&(first, aabb)| {
            let mut pairs: Vec<_> = (self.tree.locate_in_envelope_intersecting(aabb))
                .map(|other| (first, other.data))
                .filter(|(first, second)| first < second)
                .collect();
            pairs.sort_unstable();
            pairs
        })
    }
}
