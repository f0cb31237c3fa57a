//! The rectangles that could be islands, grown from single blocks a neighbour at a time.
//!
//! Scattered voltages leave few. Where aligned blocks leave too many, the rectangles are coarsened:
//! their edges keep to a grid whose pitch grows with their size.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::block_map::{BlockMap, Bounds, Candidate};
use crate::floorplan::{Floorplan, Neighbours};
use crate::supplies::work::Work;

/// With so few blocks, all count as neighbours, and no rectangle is missed.
const FEW_BLOCKS: usize = 40;
/// The grid's resolution in one attempt after another.
const RESOLUTIONS: [Option<f64>; 3] = [None, Some(4.0), Some(1.0)];
const REGIONS_ON_GRID: usize = 8;
/// How often an attempt may visit each block, unless it is the last.
const VISITS: u64 = 3000;

/// The candidates that save power, the largest first, and whether none was left out by coarsening.
pub fn candidates(block_map: &BlockMap, floorplan: &Floorplan) -> (Vec<Candidate>, bool) {
    let blocks = block_map.blocks.len();
    let neighbours = Neighbours::new(floorplan);
    let lists = match blocks {
        ..=FEW_BLOCKS => vec![(0..blocks).collect(); blocks],
        _ => neighbours.lists(blocks),
    };
    // The domains that the floorplan has already should survive any coarsening.
    let voltages: Vec<_> = floorplan.blocks.iter().map(|b| b.voltage).collect();
    let mut regions = neighbours.regions(&voltages);
    regions.sort_by_key(|region| Reverse(region.len()));
    let regions: Vec<Bounds> = regions
        .into_iter()
        .filter_map(|r| around(block_map, r))
        .collect();
    let islands = floorplan.islands.iter().map(|i| Bounds::of(&i.rect));
    let seeds: Vec<Bounds> = (block_map.blocks.iter().chain(&regions).copied())
        .chain(islands)
        .collect();
    let grid = |resolution| Grid {
        sides: [floorplan.outline.width, floorplan.outline.height],
        borders: [0, 1].map(|axis| {
            let largest = regions.iter().take(REGIONS_ON_GRID);
            largest.flat_map(|r| [r.low[axis], r.high[axis]]).collect()
        }),
        resolution,
    };

    let attempt = |resolution: Option<f64>| {
        let is_last = Some(&resolution) == RESOLUTIONS.last();
        let mut growth = Growth {
            block_map,
            seen: HashSet::new(),
            found: Vec::new(),
            work: Work(if is_last {
                u64::MAX
            } else {
                VISITS * blocks.max(FEW_BLOCKS) as u64
            }),
        };
        seeds.iter().for_each(|&seed| growth.close(seed));
        growth.grow(&lists, resolution.map(grid));
        (!growth.work.is_spent()).then_some((growth.found, resolution.is_none()))
    };
    let (mut found, is_complete) =
        (RESOLUTIONS.into_iter().find_map(attempt)).expect("the last attempt has no limit");
    found.retain(|candidate| candidate.saving > 0.0);
    found.sort_by_key(|candidate| Reverse(candidate.members.len()));
    (found, is_complete)
}

fn around(block_map: &BlockMap, blocks: impl IntoIterator<Item = usize>) -> Option<Bounds> {
    let boxes = blocks.into_iter().map(|block| block_map.blocks[block]);
    boxes.reduce(Bounds::union)
}

struct Growth<'a> {
    block_map: &'a BlockMap<'a>,
    /// Rectangles that have been closed, and windows that have been looked into.
    seen: HashSet<(bool, [[u64; 2]; 2])>,
    found: Vec<Candidate>,
    work: Work,
}

impl Growth<'_> {
    fn is_new(&mut self, is_window: bool, Bounds { low, high }: Bounds) -> bool {
        let edges = [low, high].map(|corner| corner.map(f64::to_bits));
        self.seen.insert((is_window, edges))
    }

    fn grow(&mut self, neighbours: &[Vec<usize>], grid: Option<Grid>) {
        let mut last_seen_from = vec![usize::MAX; neighbours.len()];
        let mut next = 0;
        while let Some(Candidate {
            bounds, members, ..
        }) = self.found.get(next).cloned()
            && self.work.spend(members.len())
        {
            members.iter().for_each(|&m| last_seen_from[m] = next);
            for &block in members.iter().flat_map(|&member| &neighbours[member]) {
                if std::mem::replace(&mut last_seen_from[block], next) != next {
                    let wider = bounds.union(self.block_map.blocks[block]);
                    match &grid {
                        None => self.close(wider),
                        Some(grid) => self.fill(grid.snap(wider)),
                    }
                }
            }
            next += 1;
        }
    }

    /// Starts from the blocks whose centres lie in `window`.
    fn fill(&mut self, window: Bounds) {
        if self.is_new(true, window) {
            let mut blocks = self.block_map.blocks_in(window);
            self.work.spend(blocks.len());
            blocks.retain(|&block| {
                let Bounds { low, high } = self.block_map.blocks[block];
                let middle = |axis: usize| f64::midpoint(low[axis], high[axis]);
                (0..2).all(|axis| (window.low[axis]..window.high[axis]).contains(&middle(axis)))
            });
            if let Some(bounds) = around(self.block_map, blocks) {
                self.close(bounds);
            }
        }
    }

    /// Widens `bounds` until it cuts no block, and keeps the result if it can be an island.
    fn close(&mut self, mut bounds: Bounds) {
        while self.is_new(false, bounds) {
            let blocks = self.block_map.blocks_in(bounds);
            self.work.spend(blocks.len() + 8);
            match self.block_map.island(blocks) {
                Some(island) if island.bounds == bounds => return self.found.push(island),
                Some(island) => bounds = island.bounds,
                None => return,
            }
        }
    }
}

/// Lines that halve the die again and again, and lines along its largest regions.
struct Grid {
    sides: [f64; 2],
    borders: [Vec<f64>; 2],
    /// The least number of pitches that a rectangle spans.
    resolution: f64,
}

impl Grid {
    /// Moves each edge outwards to the next line.
    fn snap(&self, bounds: Bounds) -> Bounds {
        let mut snapped = bounds;
        for (axis, mut pitch) in self.sides.into_iter().enumerate() {
            while pitch * self.resolution > bounds.extent(axis) && pitch > f64::MIN_POSITIVE {
                pitch /= 2.0;
            }
            let (low, high) = (bounds.low[axis], bounds.high[axis]);
            let borders = || self.borders[axis].iter().copied();
            let (below, above) = ((low / pitch).floor() * pitch, (high / pitch).ceil() * pitch);
            snapped.low[axis] = borders().filter(|&at| at <= low).fold(below, f64::max);
            snapped.high[axis] = borders().filter(|&at| at >= high).fold(above, f64::min);
        }
        snapped
    }
}
