//! Where the blocks are, as cost terms see it.

use std::collections::BTreeMap;

use crate::anneal::Journal;
use crate::floorplan::grid::Xy;
use crate::model::Orientation;

/// A block's place on the grid.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BlockPlace {
    pub centre: Xy,
    /// As placed.
    pub size: Xy,
    pub turned: bool,
}

impl BlockPlace {
    /// The lower left and the upper right corner.
    #[inline]
    pub fn corners(&self) -> [Xy; 2] {
        [-1, 1].map(|sign| [0, 1].map(|axis| self.centre[axis] + sign * (self.size[axis] / 2)))
    }

    /// Those corners as shares of an outline's sides.
    #[inline]
    pub fn shares_of(&self, outline: Xy) -> [[f32; 2]; 2] {
        [-0.5, 0.5].map(|side: f32| {
            [0, 1].map(|axis| {
                let along = self.centre[axis] as f32 + side * self.size[axis] as f32;
                along / outline[axis] as f32
            })
        })
    }
}

/// The upper right corner of the box around the blocks.
pub fn extent(places: &[BlockPlace]) -> Xy {
    [0, 1].map(|axis| {
        let ends = places
            .iter()
            .map(|place| place.centre[axis] + place.size[axis] / 2);
        ends.fold(1, i32::max)
    })
}

/// Each journal lists what the move under evaluation has changed.
#[derive(Clone)]
pub struct Placement {
    pub places: Journal<BlockPlace>,
    /// Which of the four mirror images each block shows.
    pub mirrors: Journal<u8>,
    /// Indices into the supplies' voltages.
    pub supplies: Journal<u8>,
    /// A label that the blocks of one island share.
    pub islands: Journal<Option<u32>>,
}

impl Placement {
    pub fn new(blocks: usize) -> Self {
        Self {
            places: Journal::new(vec![BlockPlace::default(); blocks]),
            mirrors: Journal::new(vec![0; blocks]),
            supplies: Journal::new(vec![0; blocks]),
            islands: Journal::new(vec![None; blocks]),
        }
    }

    #[inline]
    pub fn orientation(&self, block: usize) -> Orientation {
        use Orientation::{E, FE, FN, FS, FW, N, S, W};
        [[N, FN, FS, S], [W, FW, FE, E]][usize::from(self.places[block].turned)]
            [usize::from(self.mirrors[block])]
    }

    /// For each island's label, the corners of the box around its blocks, and one of those.
    pub fn island_boxes(&self) -> BTreeMap<u32, ([Xy; 2], usize)> {
        let mut boxes = BTreeMap::new();
        for (block, (place, island)) in self.places.iter().zip(self.islands.iter()).enumerate() {
            let Some(island) = *island else { continue };
            let own = place.corners();
            let ([low, high], _) = boxes.entry(island).or_insert((own, block));
            *low = [0, 1].map(|axis| low[axis].min(own[0][axis]));
            *high = [0, 1].map(|axis| high[axis].max(own[1][axis]));
        }
        boxes
    }

    #[inline]
    pub fn commit(&mut self) {
        self.places.commit();
        self.mirrors.commit();
        self.supplies.commit();
        self.islands.commit();
    }

    #[inline]
    pub fn undo(&mut self) {
        self.places.undo();
        self.mirrors.undo();
        self.supplies.undo();
        self.islands.undo();
    }
}
