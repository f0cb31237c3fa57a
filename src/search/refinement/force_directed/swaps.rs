//! The moves that no force makes: swapping two blocks, and turning one.
//!
//! Few are accepted. So all are first priced side by side on the state as it stands, and only those
//! that pay are priced again and made, one after another.

use rayon::prelude::*;
use wide::f32x4;

use super::simulation::{Parameters, Simulation, Task};
use super::site::{Change, Proposal};
use super::springs::{Elasticity, Strain};
use crate::anneal::{Random, tolerated_rise};
use crate::model::Orientation;
use crate::search::gradient::{Rectangle, sides, task_length};

/// The swaps that each block tries in a step, and the chance that it tries a turn.
const SWAPS: usize = 2;
const TURN_CHANCE: f32 = 0.5;
/// A swap is refused early if it loses more than this many compliances to first order.
const EARLY_REFUSAL: f32 = 0.5;
/// Sliding is expected to remove no more than this share of the springs' energy.
const MOST_RELIEF: f32 = 0.8;

impl Simulation<'_> {
    pub(super) fn swap_and_turn(&mut self, parameters: Parameters) {
        let (blocks, mut tasks) = (self.layout.blocks, std::mem::take(&mut self.tasks));
        let length = task_length(blocks);
        let propose = |(index, task): (usize, &mut Task)| {
            for site in index * length..blocks.min((index + 1) * length) {
                self.propose(site, parameters, task);
            }
        };
        tasks.par_iter_mut().enumerate().for_each(propose);
        let mut has_changed = vec![false; blocks];
        for proposal in tasks.iter_mut().flat_map(|task| task.proposals.drain(..)) {
            match proposal {
                Proposal::Swap(changes, allowance) => {
                    self.make(changes, allowance, &mut has_changed)
                }
                Proposal::Turn(change, allowance) => {
                    self.make([change], allowance, &mut has_changed)
                }
            }
        }
        self.tasks = tasks;
        self.tally.priced += ((SWAPS as f32 + TURN_CHANCE) * blocks as f32) as u64;
        if has_changed.contains(&true) {
            self.nets.measure(parameters.smoothing());
        }
    }

    #[inline]
    fn propose(&self, site: usize, parameters: Parameters, task: &mut Task) {
        let random = &mut task.random;
        if self.sites[site].occupant.is_still {
            return;
        }
        for _ in 0..SWAPS {
            let sites = [site, self.partners.any(site, random)];
            let allowance = tolerated_rise(parameters.swap_temperature, random);
            if let Some(swap) = self.swap(sites, allowance, parameters) {
                return task.proposals.push(swap);
            }
        }
        if random.signed().abs() < TURN_CHANCE {
            task.proposals.extend(self.turn(site, parameters, random));
        }
    }

    /// The swap, if it costs less than `allowance`.
    #[inline]
    fn swap(
        &self,
        [a, b]: [usize; 2],
        mut allowance: f32,
        parameters: Parameters,
    ) -> Option<Proposal> {
        let [from_a, from_b] =
            [a, b].map(|site| (self.sites[site].occupant.body, self.sites[site].parent));
        if from_a.1 != from_b.1 {
            let rise = |(block, from): (usize, usize), to: usize| {
                self.power.cost(block, to) - self.power.cost(block, from)
            };
            allowance -=
                (rise(from_a, from_b.1) + rise(from_b, from_a.1)) / self.nets.unit_cost as f32;
        }
        let class = |site: usize| self.sites[site].occupant.class;
        if a == b || allowance == f32::NEG_INFINITY || class(a) != class(b) {
            return None;
        }
        let mut changes = [self.moved(b, a), self.moved(a, b)];
        let mut wires = self.wire_estimate(&changes[0]) + self.wire_estimate(&changes[1]);
        if self.sites[a].tier != self.sites[b].tier {
            wires += self.via_estimate(&changes)?;
        }
        if let Some(heat) = &self.heat {
            wires += heat.estimate([from_a.0, from_b.0]) / self.nets.unit_cost as f32;
        }
        let pressed = |change: &Change| {
            let growth = change.to - self.rectangles[change.site];
            -(growth * self.sites[change.site].push.force).reduce_add()
        };
        let first_order = wires + pressed(&changes[0]) + pressed(&changes[1]);
        if first_order > allowance + EARLY_REFUSAL * parameters.compliance {
            return None;
        }
        let elasticity = parameters.elasticity();
        allowance += self.energy_at(a, elasticity) + self.energy_at(b, elasticity);
        for own in 0..2 {
            let other = changes[1 - own];
            allowance -=
                self.slide_to_rest(&mut changes[own], &other, allowance - wires, elasticity)?;
        }
        Some(Proposal::Swap(changes, allowance))
    }

    /// The block of one site at the centre of another, as near to its proportions as it may be.
    #[inline(always)]
    fn moved(&self, from: usize, site: usize) -> Change {
        let mut occupant = self.sites[from].occupant;
        let [.., own_across, own_up] = self.rectangles[from].to_array();
        let [x, y, across, up] = self.rectangles[site].to_array();
        let turns = occupant.shape.may_turn & ((own_across > own_up) != (across > up));
        occupant.shape =
            std::hint::select_unpredictable(turns, occupant.shape.turned(), occupant.shape);
        let [across, up] = match occupant.shape.is_soft() {
            true => (occupant.shape).nearest((occupant.shape.quarter * across / up).sqrt()),
            false => {
                std::hint::select_unpredictable(turns, [own_up, own_across], [own_across, own_up])
            }
        };
        Change {
            site,
            occupant,
            to: f32x4::from_array([x, y, across, up]),
        }
    }

    /// A random other orientation, or for a soft block the transposed shape, if it pays.
    fn turn(&self, site: usize, parameters: Parameters, random: &mut Random) -> Option<Proposal> {
        let (mut occupant, [x, y, across, up]) =
            (self.sites[site].occupant, self.rectangles[site].to_array());
        let old = occupant.shape;
        let has_offsets = self.nets.has_offsets(occupant.body);
        occupant.shape = match has_offsets {
            true => old.oriented(Orientation::NAMED[random.below(8)].1),
            false if old.may_turn => old.turned(),
            false => old,
        };
        let turns = occupant.shape.orientation.is_turned() != old.orientation.is_turned();
        if turns && !old.may_turn || !(turns || has_offsets || old.is_soft()) {
            return None;
        }
        let [across, up] = occupant
            .shape
            .nearest(if has_offsets { across } else { up });
        let mut change = Change {
            site,
            occupant,
            to: f32x4::from_array([x, y, across, up]),
        };
        let elasticity = parameters.elasticity();
        let allowance =
            tolerated_rise(parameters.swap_temperature, random) + self.energy_at(site, elasticity);
        let wires = if has_offsets {
            self.wire_estimate(&change)
        } else {
            0.0
        };
        let unslid = change;
        let energy = self.slide_to_rest(&mut change, &unslid, allowance - wires, elasticity)?;
        Some(Proposal::Turn(change, allowance - energy))
    }

    /// Makes the changes if their sites are as they were, and their wires cost less than `allowance`.
    fn make<const N: usize>(
        &mut self,
        changes: [Change; N],
        allowance: f32,
        has_changed: &mut [bool],
    ) {
        if changes.iter().any(|change| has_changed[change.site]) {
            return;
        }
        let wires: f32 = changes.iter().map(|&change| self.shift(change)).sum();
        let swapped = (N == 2).then(|| [0, N - 1].map(|own| changes[own].occupant.body));
        let heat = swapped.map_or(0.0, |blocks| self.exchange_heat(blocks));
        let is_accepted = wires + heat < allowance;
        if let Some(blocks) = swapped.filter(|_| !is_accepted) {
            self.exchange_heat(blocks);
        }
        for Change { site, occupant, to } in changes {
            if is_accepted {
                (self.sites[site].occupant, self.rectangles[site]) = (occupant, to);
                has_changed[site] = true;
            } else {
                let (occupant, to) = (self.sites[site].occupant, self.rectangles[site]);
                self.shift(Change { site, occupant, to });
            }
        }
        self.tally.accepted += u64::from(is_accepted);
    }

    /// Takes a block's pins to a site, and returns what its wires and vias then cost more.
    fn shift(&mut self, Change { site, occupant, to }: Change) -> f32 {
        let (block, tier) = (occupant.body, self.sites[site].tier);
        let vias = (self.dies.as_mut()).map_or(0.0, |dies| dies.shift(block, tier));
        self.nets.shift(block, to, occupant.shape.orientation) + (vias / self.nets.unit_cost) as f32
    }

    /// What the vias would cost more after a swap between dies. `None` if a block must keep its die.
    fn via_estimate(&self, changes: &[Change; 2]) -> Option<f32> {
        let dies = self.dies.as_ref()?;
        let rise = |&Change { site, occupant, .. }: &Change| {
            let rise = || dies.estimate(occupant.body, self.sites[site].tier);
            occupant.may_change_tier.then(rise)
        };
        Some(((rise(&changes[0])? + rise(&changes[1])?) / self.nets.unit_cost) as f32)
    }

    #[inline(always)]
    fn wire_estimate(&self, Change { occupant, to, .. }: &Change) -> f32 {
        (self.nets).estimate(occupant.body, *to, occupant.shape.orientation)
    }

    /// Shifts a changed block to where its site's springs about balance, and returns their energy.
    /// `None` if that is above `limit`, or the block might meet one that no spring joins it to.
    #[inline]
    fn slide_to_rest(
        &self,
        own: &mut Change,
        other: &Change,
        limit: f32,
        elasticity: Elasticity,
    ) -> Option<f32> {
        let strain = |at: Rectangle| self.strain(own.site, at, other.site, other.to, elasticity);
        let Strain { mut energy, slide } = strain(own.to);
        if energy * (1.0 - MOST_RELIEF) > limit {
            return None;
        }
        let slid = strain(own.to + slide).energy;
        if slid < energy {
            (own.to, energy) = (own.to + slide, slid);
        }
        let is_in_room = sides(own.to).simd_le(self.sites[own.site].room).all();
        (is_in_room && energy < limit).then_some(energy)
    }

    #[inline]
    pub(super) fn energy_at(&self, site: usize, elasticity: Elasticity) -> f32 {
        let at = self.rectangles[site];
        self.strain(site, at, site, at, elasticity).energy
    }

    /// What a site's springs would do to a block `at` it, with another site's block at `other_at`.
    #[inline(always)]
    fn strain(
        &self,
        site: usize,
        at: Rectangle,
        other: usize,
        other_at: Rectangle,
        elasticity: Elasticity,
    ) -> Strain {
        let all = &self.rectangles[..];
        let rectangle_of =
            |index: usize| *std::hint::select_unpredictable(index == other, &other_at, &all[index]);
        let site = &self.sites[site];
        site.springs
            .strain(at, all[site.parent], rectangle_of, elasticity)
    }
}
