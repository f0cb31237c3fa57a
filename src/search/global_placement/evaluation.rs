//! What a global placement is worth: the slicing tree that it leads to, and that tree's cost.

use super::bisection::Bisection;
use super::state::GlobalPlacement;
use super::{Bounds, Position, on_grid};
use crate::objective::{BlockPlace, Placement, Sample, Tracker};
use crate::search::island_partitioning::Mode;
use crate::search::schedule::Parameters;

/// The price, in units of the cost's energy, for each typical side by which the tree puts a block
/// away from where a rule holds it. The annealer mends a miss of that many sides.
const MISS_PRICE: f32 = 2.0;
const FREE_MISS: f32 = 0.4;

impl GlobalPlacement<'_> {
    /// Gives each block to the nearest region that it can bear, and the blocks of a list to one.
    pub(super) fn assign(&mut self) {
        let bounds = self.regions.bounds(self.outline);
        let nearest = |blocks: &[usize]| {
            let remoteness = |&region: &usize| {
                let Bounds { low, high } = bounds[region];
                let distance = |&block: &usize| {
                    let place = self.places[block];
                    let [x, y] =
                        [0, 1].map(|i| (low[i] - place[i]).max(place[i] - high[i]).max(0.0));
                    (x + y) as u64
                };
                let is_barred = |&block: &usize| self.power(block, region).is_infinite();
                (
                    blocks.iter().any(is_barred),
                    blocks.iter().map(distance).sum::<u64>(),
                )
            };
            (0..bounds.len()).min_by_key(remoteness).unwrap_or(0)
        };
        let mut regions: Vec<usize> = (0..self.places.len())
            .map(|block| nearest(&[block]))
            .collect();
        for list in (self.instance.supplies.iter()).flat_map(|supplies| &supplies.island_lists) {
            let region = nearest(list);
            list.iter().for_each(|&block| regions[block] = region);
        }
        self.members.iter_mut().for_each(Vec::clear);
        for (block, region) in regions.into_iter().enumerate() {
            self.members[region].push(block);
        }
    }

    /// Cuts the tree, and prices the metrics at its values.
    pub(super) fn evaluate(&mut self) {
        let footprints = &self.instance.footprints;
        let bisection = Bisection::new(
            footprints,
            &self.places,
            &self.regions,
            &self.members,
            self.outline,
        );
        for (block, &centre) in bisection.centres.iter().enumerate() {
            self.cost.move_wires(block, on_grid(centre));
        }
        self.tokens = bisection.tokens;
        let regions = self.members.iter().enumerate();
        let power: f64 = (regions
            .flat_map(|(region, blocks)| blocks.iter().map(move |&block| (block, region))))
        .map(|(block, region)| self.power(block, region).min(1.0))
        .sum();
        self.cost.set_power(power as f32);
        self.cost.change();
        self.cost.commit();
        self.cost.reprice(&Parameters {
            temperature: 0.0,
            penalty_weight: 0.0,
            reach: 0.0,
            is_late: false,
        });
        // A global placement is never a legal floorplan.
        self.sample = Sample {
            overflow: f64::MAX,
            ..self.cost.sample()
        };
        let misses = (self.bodies.iter().zip(&bisection.centres))
            .map(|(body, &centre)| (body.miss(centre) / self.instance.side - FREE_MISS).max(0.0));
        self.sample.cost += f64::from(MISS_PRICE * self.cost.energy() * misses.sum::<f32>());
        if let Some(ir_drop) = &mut self.ir_drop {
            for (region, blocks) in self.members.iter().enumerate() {
                let supply = self.regions.mode(region).supply;
                (blocks.iter()).for_each(|&block| ir_drop.set_supply(block, supply));
            }
        }
        if !self.trackers.is_empty() {
            self.sample.cost += self.further_cost(&bisection.centres);
            self.supplies = self.instance.island_supplies().map(|all| {
                let modes: Vec<Mode> = self.used_modes().collect();
                [all.islands, self.used_islands()].map(|islands| all.restricted(&modes, islands))
            });
        }
    }

    /// The cost of the terms beyond wirelength, power and area.
    fn further_cost(&self, centres: &[Position]) -> f64 {
        let mut placement = Placement::new(self.places.len());
        for (region, blocks) in self.members.iter().enumerate() {
            for &block in blocks {
                let place = BlockPlace {
                    centre: on_grid(self.inside(block, centres[block])),
                    size: on_grid(self.bodies[block].half.map(|half| 2.0 * half)),
                    turned: false,
                };
                placement.places.set(block, place);
                (placement.supplies).set(block, self.regions.mode(region).supply as u8);
                (placement.islands).set(
                    block,
                    self.regions.is_island(region).then_some(region as u32),
                );
            }
        }
        let cost = |mut tracker: Box<dyn Tracker>| {
            tracker.update(&placement);
            tracker.cost()
        };
        self.trackers.iter().cloned().map(cost).sum()
    }

    fn used_regions(&self) -> impl Iterator<Item = usize> {
        (0..self.regions.len()).filter(|&region| !self.members[region].is_empty())
    }

    fn used_modes(&self) -> impl Iterator<Item = Mode> {
        self.used_regions().map(|region| self.regions.mode(region))
    }

    fn used_islands(&self) -> usize {
        let supplies = self.instance.supplies.as_ref();
        let is_bound = |&block: &usize| supplies.is_some_and(|all| all.stray_penalty(block) > 0.0);
        self.used_regions()
            .filter(|&region| {
                self.regions.is_island(region) || self.members[region].iter().any(is_bound)
            })
            .count()
    }
}
