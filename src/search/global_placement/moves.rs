//! The moves that anneal a global placement: shifts and swaps of blocks, and steps of the cuts.

use super::body::Body;
use super::density::Patch;
use super::state::GlobalPlacement;
use super::{Position, on_grid};
use crate::anneal::{Moves, Random, Verdict, metropolis, tolerated_rise};
use crate::search::schedule::Parameters;

/// The price, in units of the cost's energy, of one mean block lying on another.
const DENSITY_PRICE: f32 = 2.5;
/// Of every hundred moves, this many are swaps.
const SWAPS: usize = 50;
/// A block feels the regions over this many times its side, which discourages slivers.
const REGION_MARGIN: f32 = 1.1;
/// The typical step of a cut between regions, in typical sides.
const CUT_STEP: f32 = 0.2;
/// The cuts that are tried after each sweep over the blocks.
const CUT_TRIES: usize = 2;
/// The most that a move is expected to gain by less density, in units of its price.
const MOST_RELIEF: f32 = 0.5;
/// The sweeps between two updates of the IR drop's gradient.
const GRADIENT_PERIOD: usize = 8;

impl GlobalPlacement<'_> {
    /// Tries each block, and some cuts, once in each step.
    pub(super) fn anneal(&mut self, steps: impl Iterator<Item = Parameters>, random: &mut Random) {
        let energy = self.cost.energy();
        self.region_power.set_rates(
            self.instance,
            &self.regions,
            self.cost.price_of_power(1.0),
            energy,
        );
        self.region_power
            .set_bounds(&self.regions.bounds(self.outline));
        let bins_per_block = self.outline[0] * self.outline[1]
            / self.density_map.bin_area()
            / self.places.len() as f32;
        self.density_price = DENSITY_PRICE * energy / bins_per_block;
        self.density_map.clear();
        for block in 0..self.places.len() {
            self.density_map
                .spread(&self.patch(block, self.places[block]), 1.0);
            self.cost.move_wires(block, on_grid(self.places[block]));
        }
        self.cost.change();
        self.cost.commit();
        for (sweep, parameters) in steps.enumerate() {
            if let Some(ir_drop) = self
                .ir_drop
                .as_mut()
                .filter(|_| sweep % GRADIENT_PERIOD == 0)
            {
                ir_drop.update(boxes(&self.places, &self.bodies));
            }
            let temperature = parameters.temperature * energy;
            let blocks = self.places.len() as u64;
            let mut sweep = Sweep {
                reach: parameters.reach * self.instance.side,
                next_block: 0,
                placement: self,
            };
            metropolis(&mut sweep, temperature, blocks, random);
            self.density_map.relax();
            self.try_cut(tolerated_rise(temperature, random), random);
        }
        self.assign();
        self.evaluate();
    }

    #[inline]
    fn shift_or_swap(&mut self, block: usize, reach: f32, limit: f32, random: &mut Random) -> bool {
        let from = self.places[block];
        *self.density_map.last_block_at(from) = block as u32;
        let reach = reach * random.exponential();
        let to = self.inside(block, from.map(|along| along + reach * random.signed()));
        let other = *self.density_map.last_block_at(to) as usize;
        if other != block && random.below(100) < SWAPS {
            let moves = [
                (block, self.inside(block, self.places[other])),
                (other, self.inside(other, from)),
            ];
            self.try_shifts(moves, limit)
        } else {
            self.try_shifts([(block, to)], limit)
        }
    }

    /// Moves the blocks if that costs no more than `limit`. Their wires await a commit or an undo.
    #[inline(always)]
    fn try_shifts<const N: usize>(&mut self, shifts: [(usize, Position); N], limit: f32) -> bool {
        let mut change = 0.0;
        for (block, to) in shifts {
            change += self.charge(block, to) - self.charge(block, self.places[block]);
            if let Some(ir_drop) = &self.ir_drop {
                change += ir_drop.charge(block, to) - ir_drop.charge(block, self.places[block]);
            }
            self.cost.move_wires(block, on_grid(to));
        }
        change += self.cost.change();
        if change - MOST_RELIEF * self.density_price > limit {
            return false;
        }
        let old = shifts.map(|(block, _)| self.patch(block, self.places[block]));
        let new = shifts.map(|(block, to)| self.patch(block, to));
        old.iter()
            .for_each(|patch| self.density_map.spread(patch, -1.0));
        for (old, new) in old.iter().zip(&new) {
            change += self.density_price
                * (self.density_map.load_under(new) - self.density_map.load_under(old));
        }
        let kept = if change <= limit {
            shifts
                .into_iter()
                .for_each(|(block, to)| self.places[block] = to);
            new
        } else {
            old
        };
        kept.iter()
            .for_each(|patch| self.density_map.spread(patch, 1.0));
        change <= limit
    }

    /// Moves a cut between regions; the blocks stay.
    fn try_cut(&mut self, limit: f32, random: &mut Random) {
        if self.regions.splits.is_empty() {
            return;
        }
        let total = |placement: &Self| -> f32 {
            (placement.places.iter().enumerate())
                .map(|(block, &place)| placement.charge(block, place))
                .sum()
        };
        let mut now = total(self);
        for _ in 0..CUT_TRIES {
            let index = random.below(self.regions.splits.len());
            let split = &mut self.regions.splits[index];
            let old = split.share;
            let step =
                CUT_STEP * self.instance.side / self.outline[split.axis] * random.exponential();
            split.share = (old + if random.coin() { step } else { -step }).clamp(0.0, 1.0);
            self.region_power
                .set_bounds(&self.regions.bounds(self.outline));
            let then = total(self);
            if then - now <= limit {
                now = then;
            } else {
                self.regions.splits[index].share = old;
            }
        }
        self.region_power
            .set_bounds(&self.regions.bounds(self.outline));
    }

    #[inline]
    fn charge(&self, block: usize, place: Position) -> f32 {
        self.region_power.charge(
            block,
            place,
            self.bodies[block].half.map(|half| half * REGION_MARGIN),
        )
    }

    #[inline]
    fn patch(&self, block: usize, place: Position) -> Patch {
        let Body { half, density, .. } = self.bodies[block];
        self.density_map.patch(place, half, density)
    }
}

fn boxes(centres: &[Position], bodies: &[Body]) -> impl Iterator<Item = (Position, Position)> {
    (centres.iter().zip(bodies)).map(|(&centre, body)| (centre, body.half))
}

/// One move of each block in turn.
struct Sweep<'p, 'a> {
    placement: &'p mut GlobalPlacement<'a>,
    reach: f32,
    next_block: usize,
}

impl Moves for Sweep<'_, '_> {
    #[inline]
    fn try_move(&mut self, random: &mut Random, limit: f32) -> Verdict {
        self.next_block += 1;
        let block = self.next_block - 1;
        Verdict::accept_if((self.placement).shift_or_swap(block, self.reach, limit, random))
    }

    #[inline]
    fn commit(&mut self) {
        self.placement.cost.commit();
    }

    #[inline]
    fn undo(&mut self) {
        self.placement.cost.undo();
    }
}
