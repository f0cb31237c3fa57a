//! Packing a tree: each block drops onto the contour of those before it.
//!
//! The contour is a list threaded through the blocks. A block's link is final once all that leans
//! on it is packed, so packing can resume at any node after relinking only the row that leads to it.

use super::tree::Node;
use super::undo_list::UndoList;
use crate::floorplan::grid::Xy;
use crate::search::placement_rules::Corners;

/// No block reaches further, so that sums cannot overflow.
const FAR: i32 = 1 << 29;

/// The first two entries, which are no blocks: the ground, and the wall on which column 0 leans.
const FLOOR: u32 = 0;
const WALL: u32 = 1;
const FIRST: usize = 2;

#[derive(Clone, Copy, Default)]
struct Packed {
    /// The upper right corner.
    high: Xy,
    leans_on: u32,
    /// The contour to its right when it was packed.
    overlooks: u32,
    /// Of this block and all before it.
    penalty: i64,
}

/// What a packing may not exceed.
#[derive(Clone, Copy)]
pub struct Bounds<'a> {
    /// Where the room lies on the die, and where the fixed blocks do.
    pub origin: Xy,
    pub sites: &'a [Option<Corners>],
    pub room: Xy,
    /// The penalty for a unit of area outside the room.
    pub penalty_per_area: f32,
    /// The penalty at which to give up.
    pub most_penalty: i64,
}

#[derive(Clone)]
pub struct Contour {
    packed: UndoList<Packed>,
    /// The next stretch of the contour to the right of each entry.
    links: UndoList<u32>,
    /// The entry on which each column leans.
    row: Vec<u32>,
}

impl Contour {
    pub fn new() -> Self {
        let floor = Packed {
            high: [i32::MAX, 0],
            ..Packed::default()
        };
        Self {
            packed: UndoList::new(vec![floor, Packed::default()]),
            links: UndoList::new(vec![FLOOR; FIRST]),
            row: Vec::new(),
        }
    }

    /// Packs the nodes from `start` on. Returns false, and must be undone, if it gave up.
    #[inline]
    pub fn pack(&mut self, nodes: &[Node], start: usize, bounds: Bounds) -> bool {
        let packed = self.packed.edit_from(FIRST + start);
        let links = self.links.edit_from(0);
        packed.resize(FIRST + nodes.len(), Packed::default());
        links.resize(FIRST + nodes.len(), FLOOR);
        self.row.resize(nodes.len() + 1, WALL);
        let (packed, links, row) = (&mut packed[..], &mut links[..], &mut self.row[..]);

        let mut entry = FIRST + start - 1;
        let (mut penalty, mut next) = (packed[entry].penalty, packed[entry].overlooks);
        let columns = start
            .checked_sub(1)
            .map_or(0, |last| nodes[last].column + 1);
        for leant_on in row[..=columns as usize].iter_mut().rev() {
            (*leant_on, links[entry]) = (entry as u32, next);
            (next, entry) = (entry as u32, packed[entry].leans_on as usize);
        }

        for (entry, node) in (FIRST + start..).zip(&nodes[start..]) {
            let [width, height] = node.form.size;
            let leans_on = row[node.column as usize];
            // A fixed block that falls short of its site goes there, and takes up the space between.
            let site = (bounds.sites.get(node.block as usize).copied().flatten())
                .map(|[_, high]| [0, 1].map(|axis| high[axis] - bounds.origin[axis]));
            let least = site.unwrap_or_default();
            let right = (packed[leans_on as usize].high[0] + width)
                .min(FAR)
                .max(least[0]);
            let (mut under, mut bottom) = (links[leans_on as usize], 0);
            loop {
                let [end, top] = packed[under as usize].high;
                bottom = bottom.max(top);
                if end <= right {
                    under = links[under as usize];
                }
                if end >= right {
                    break;
                }
            }
            let top = (bottom + height).min(FAR).max(least[1]);
            let most = site.map_or(bounds.room, |site| {
                [0, 1].map(|i| site[i].min(bounds.room[i]))
            });
            if right > most[0] || top > most[1] {
                let outside = (right - most[0]).max(0) as f32 * height as f32
                    + (top - most[1]).max(0) as f32 * width as f32;
                penalty += 1 + (outside * bounds.penalty_per_area) as i64;
                if penalty > bounds.most_penalty {
                    return false;
                }
            }
            packed[entry] = Packed {
                high: [right, top],
                leans_on,
                overlooks: under,
                penalty,
            };
            (links[entry], links[leans_on as usize]) = (under, entry as u32);
            row[node.column as usize + 1] = entry as u32;
        }
        true
    }

    /// The first node that has been packed since the last commit.
    #[inline]
    pub fn first_change(&self) -> Option<usize> {
        Some(self.packed.first_change()?.saturating_sub(FIRST))
    }

    /// A node's upper right corner.
    #[inline]
    pub fn high(&self, at: usize) -> Xy {
        self.packed[FIRST + at].high
    }

    /// How far the packing reaches along `axis`.
    pub fn extent(&self, axis: usize) -> i32 {
        let blocks = self.packed[FIRST..].iter();
        blocks.map(|block| block.high[axis]).fold(0, i32::max)
    }

    #[inline]
    pub fn penalty(&self) -> i64 {
        self.packed[self.packed.len() - 1].penalty
    }

    #[inline]
    pub fn commit(&mut self) {
        self.packed.commit();
        self.links.commit();
    }

    #[inline]
    pub fn undo(&mut self) {
        self.packed.undo();
        self.links.undo();
    }
}
