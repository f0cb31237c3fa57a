//! A draft under annealing.

use super::crowding::{Crowding, Patch};
use super::cutting::Cutting;
use super::tariff::Tariff;
use super::toll::Toll;
use super::zones::Zones;
use super::{Place, Plot};
use crate::result::Sample;
use crate::search::anneal::Climate;
use crate::search::cost::Objective;
use crate::search::dice::Dice;
use crate::search::grid::{Xy, greater, lesser};
use crate::search::instance::Instance;
use crate::search::polish::Token;

/// A bin's side, in sides of a block of the mean area.
const PITCH: f32 = 1.0;
/// The price, in units of the objective's energy, of one mean block lying on another.
const CROWDING: f32 = 2.5;
/// Of every hundred moves, this many are swaps.
const SWAPS: usize = 50;
/// A block feels the zones over this many times its side, which discourages slivers.
const ZONE_FEEL: f32 = 1.1;
/// The typical step of a cut between zones, in typical sides.
const CUT_STEP: f32 = 0.2;
/// The cuts that are tried after each sweep over the blocks.
const CUT_TRIES: usize = 2;
/// The most that a move is expected to gain by less crowding, in units of its price.
const MOST_RELIEF: f32 = 0.5;
/// The sweeps between two revisions of the toll.
const TOLL_PERIOD: usize = 8;

/// A block as a square that holds its share of the whitespace, and is no smaller than a bin.
#[derive(Clone, Copy)]
struct Body {
    half: Place,
    density: f32,
}

#[derive(Clone)]
pub struct Draft<'a> {
    instance: &'a Instance<'a>,
    outline: Place,
    bodies: Vec<Body>,
    places: Vec<Place>,
    pub(super) zones: Zones,
    /// Each zone's blocks, and their tree, as of the last appraisal.
    members: Vec<Vec<usize>>,
    tokens: Vec<Token>,
    /// The metrics of that tree, if blocks could take any shape.
    pub(super) sample: Sample,
    crowding: Crowding,
    crowding_price: f32,
    tariff: Tariff,
    toll: Option<Toll>,
    objective: Objective<'a>,
}

impl<'a> Draft<'a> {
    /// Scatters the blocks, each in one of the zones where it draws least.
    pub(super) fn new(instance: &'a Instance<'a>, zones: Zones, dice: &mut Dice) -> Self {
        let outline = instance.first_outline();
        let mut objective = Objective::without_terms(instance);
        objective.set_outline(outline);
        let outline = outline.map(|side| side.max(1) as f32);
        let chip = outline[0] * outline[1];
        let pitch = PITCH * (chip / instance.blocks() as f32).sqrt();
        let body = |area: f32| {
            let side = area.sqrt().max(pitch);
            // A square that the outline cuts off grows the other way.
            let width = greater(side, side * side / outline[1]).min(outline[0]);
            let size = [width, (side * side / width).min(outline[1])];
            Body {
                half: size.map(|side| side / 2.0),
                density: area / (size[0] * size[1]),
            }
        };
        let mut draft = Self {
            instance,
            outline,
            bodies: (instance.footprints.iter())
                .map(|block| body(block.area / instance.block_area * chip))
                .collect(),
            places: vec![[0.0; 2]; instance.blocks()],
            members: vec![Vec::new(); zones.len()],
            zones,
            tokens: Vec::new(),
            sample: Sample::default(),
            crowding: Crowding::new(outline, pitch),
            crowding_price: 0.0,
            tariff: Tariff::default(),
            toll: Toll::new(instance, outline),
            objective,
        };
        for block in 0..instance.blocks() {
            let first = dice.below(draft.zones.len());
            let zones = (0..draft.zones.len()).map(|i| (first + i) % draft.zones.len());
            let zone =
                zones.min_by(|&a, &b| draft.power(block, a).total_cmp(&draft.power(block, b)));
            draft.members[zone.unwrap_or(0)].push(block);
            draft.places[block] = outline.map(|side| side * (1.0 + dice.signed()) / 2.0);
        }
        let whole = Plot {
            low: [0.0; 2],
            high: outline,
        };
        draft.carry(&vec![whole; draft.zones.len()]);
        draft.appraise();
        draft
    }

    /// The tree in postfix order.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// The blocks of each zone. Those of one zone form a subtree.
    pub fn groups(&self) -> &[Vec<usize>] {
        &self.members
    }

    /// A draft that is little better than chance.
    #[cfg(test)]
    pub fn random(instance: &'a Instance<'a>, dice: &mut Dice) -> Self {
        Self::new(instance, Zones::thriftiest(instance).shuffled(dice), dice)
    }

    /// Moves a zone, with its blocks.
    pub(super) fn rearrange(&mut self, dice: &mut Dice) {
        let mut plots = self.zones.plots(self.outline);
        let [a, b] = self.zones.rearrange(dice);
        plots.swap(a, b);
        self.members.swap(a, b);
        self.carry(&plots);
    }

    /// Sizes the zones for their blocks, and takes these along from the zones' former plots.
    fn carry(&mut self, former: &[Plot]) {
        // An empty zone gets some room, in which to show what it is worth.
        let least = self.instance.block_area / (4 * self.zones.len()) as f32;
        let area = |blocks: &Vec<usize>| {
            blocks
                .iter()
                .map(|&block| self.instance.footprints[block].area)
                .sum::<f32>()
                .max(least)
        };
        self.zones
            .share_out(self.members.iter().map(area).collect());
        for ((to, from), blocks) in self
            .zones
            .plots(self.outline)
            .iter()
            .zip(former)
            .zip(&self.members)
        {
            for &block in blocks {
                let place = [0, 1].map(|axis| {
                    let share =
                        (self.places[block][axis] - from.low[axis]) / from.size()[axis].max(1.0);
                    to.low[axis] + share.clamp(0.0, 1.0) * to.size()[axis]
                });
                self.places[block] = self.inside(block, place);
            }
        }
    }

    /// Tries each block, and some cuts, once in each climate.
    pub(super) fn anneal(&mut self, climates: impl Iterator<Item = Climate>, dice: &mut Dice) {
        let energy = self.objective.energy();
        self.tariff.set_rates(
            self.instance,
            &self.zones,
            self.objective.price_of_power(1.0),
            energy,
        );
        self.tariff.set_plots(&self.zones.plots(self.outline));
        let bins_per_block =
            self.outline[0] * self.outline[1] / self.crowding.bin_area() / self.places.len() as f32;
        self.crowding_price = CROWDING * energy / bins_per_block;
        self.crowding.clear();
        for block in 0..self.places.len() {
            self.crowding
                .spread(&self.patch(block, self.places[block]), 1.0);
            self.objective.sketch(block, on_grid(self.places[block]));
        }
        self.objective.change();
        self.objective.commit();
        for (sweep, climate) in climates.enumerate() {
            if let Some(toll) = self.toll.as_mut().filter(|_| sweep % TOLL_PERIOD == 0) {
                toll.revise(boxes(&self.places, &self.bodies));
            }
            let temperature = climate.temperature * energy;
            for block in 0..self.places.len() {
                let limit = temperature * dice.exponential();
                self.try_move(block, climate.reach * self.instance.side, limit, dice);
            }
            self.crowding.relax();
            self.try_cut(temperature * dice.exponential(), dice);
        }
        self.assign();
        self.appraise();
    }

    #[inline]
    fn try_move(&mut self, block: usize, reach: f32, limit: f32, dice: &mut Dice) {
        let from = self.places[block];
        *self.crowding.visitor(from) = block as u32;
        let reach = reach * dice.exponential();
        let to = self.inside(block, from.map(|along| along + reach * dice.signed()));
        let other = *self.crowding.visitor(to) as usize;
        if other != block && dice.below(100) < SWAPS {
            let moves = [
                (block, self.inside(block, self.places[other])),
                (other, self.inside(other, from)),
            ];
            self.try_shifts(moves, limit);
        } else {
            self.try_shifts([(block, to)], limit);
        }
    }

    #[inline(always)]
    fn try_shifts<const N: usize>(&mut self, shifts: [(usize, Place); N], limit: f32) {
        let mut change = 0.0;
        for (block, to) in shifts {
            change += self.charge(block, to) - self.charge(block, self.places[block]);
            if let Some(toll) = &self.toll {
                change += toll.charge(block, to) - toll.charge(block, self.places[block]);
            }
            self.objective.sketch(block, on_grid(to));
        }
        change += self.objective.change();
        if change - MOST_RELIEF * self.crowding_price > limit {
            return self.objective.undo();
        }
        let old = shifts.map(|(block, _)| self.patch(block, self.places[block]));
        let new = shifts.map(|(block, to)| self.patch(block, to));
        old.iter()
            .for_each(|patch| self.crowding.spread(patch, -1.0));
        for (old, new) in old.iter().zip(&new) {
            change += self.crowding_price * (self.crowding.feel(new) - self.crowding.feel(old));
        }
        let kept = if change <= limit {
            shifts
                .into_iter()
                .for_each(|(block, to)| self.places[block] = to);
            self.objective.commit();
            new
        } else {
            self.objective.undo();
            old
        };
        kept.iter()
            .for_each(|patch| self.crowding.spread(patch, 1.0));
    }

    /// Moves a cut between zones; the blocks stay.
    fn try_cut(&mut self, limit: f32, dice: &mut Dice) {
        if self.zones.splits.is_empty() {
            return;
        }
        let total = |draft: &Self| -> f32 {
            (draft.places.iter().enumerate())
                .map(|(block, &place)| draft.charge(block, place))
                .sum()
        };
        let mut now = total(self);
        for _ in 0..CUT_TRIES {
            let index = dice.below(self.zones.splits.len());
            let split = &mut self.zones.splits[index];
            let old = split.share;
            let step =
                CUT_STEP * self.instance.side / self.outline[split.axis] * dice.exponential();
            split.share = (old + if dice.coin() { step } else { -step }).clamp(0.0, 1.0);
            self.tariff.set_plots(&self.zones.plots(self.outline));
            let then = total(self);
            if then - now <= limit {
                now = then;
            } else {
                self.zones.splits[index].share = old;
            }
        }
        self.tariff.set_plots(&self.zones.plots(self.outline));
    }

    /// Gives each block to the nearest zone that it can bear.
    fn assign(&mut self) {
        let plots = self.zones.plots(self.outline);
        self.members.iter_mut().for_each(Vec::clear);
        for (block, place) in self.places.iter().enumerate() {
            let remoteness = |&zone: &usize| {
                let Plot { low, high } = plots[zone];
                let beyond = |axis: usize| {
                    (low[axis] - place[axis])
                        .max(place[axis] - high[axis])
                        .max(0.0)
                };
                (
                    self.power(block, zone).is_infinite(),
                    (beyond(0) + beyond(1)) as u32,
                )
            };
            let zone = (0..plots.len()).min_by_key(remoteness).unwrap_or(0);
            self.members[zone].push(block);
        }
    }

    /// Cuts the tree, and prices the metrics at its values.
    fn appraise(&mut self) {
        let footprints = &self.instance.footprints;
        let cutting = Cutting::new(
            footprints,
            &self.places,
            &self.zones,
            &self.members,
            self.outline,
        );
        for (block, &centre) in cutting.centres.iter().enumerate() {
            self.objective.sketch(block, on_grid(centre));
        }
        self.tokens = cutting.tokens;
        let zones = self.members.iter().enumerate();
        let power: f64 = (zones
            .flat_map(|(zone, blocks)| blocks.iter().map(move |&block| (block, zone))))
        .map(|(block, zone)| self.power(block, zone).min(1.0))
        .sum();
        self.objective.set_power(power as f32);
        self.objective.change();
        self.objective.commit();
        self.objective.reprice(&Climate {
            temperature: 0.0,
            stiffness: 0.0,
            reach: 0.0,
            strict: false,
        });
        // A draft is never a legal floorplan.
        self.sample = Sample {
            overflow: f64::MAX,
            ..self.objective.sample()
        };
        if let Some(toll) = &mut self.toll {
            for (zone, blocks) in self.members.iter().enumerate() {
                let supply = self.zones.mode(zone).supply;
                blocks
                    .iter()
                    .for_each(|&block| toll.set_supply(block, supply));
            }
            self.sample.cost += toll.cost(boxes(&cutting.centres, &self.bodies));
        }
    }

    fn power(&self, block: usize, zone: usize) -> f64 {
        let supplies = self.instance.supplies.as_ref();
        supplies.map_or(0.0, |supplies| {
            supplies.power_in(block, self.zones.mode(zone))
        })
    }

    #[inline]
    fn charge(&self, block: usize, place: Place) -> f32 {
        self.tariff.charge(
            block,
            place,
            self.bodies[block].half.map(|half| half * ZONE_FEEL),
        )
    }

    #[inline]
    fn patch(&self, block: usize, place: Place) -> Patch {
        let Body { half, density } = self.bodies[block];
        self.crowding.patch(place, half, density)
    }

    /// The nearest place at which the block lies inside the outline.
    #[inline]
    fn inside(&self, block: usize, place: Place) -> Place {
        let half = self.bodies[block].half;
        [0, 1].map(|axis| {
            greater(
                lesser(place[axis], self.outline[axis] - half[axis]),
                half[axis],
            )
        })
    }
}

fn boxes(centres: &[Place], bodies: &[Body]) -> impl Iterator<Item = (Place, Place)> {
    (centres.iter().zip(bodies)).map(|(&centre, body)| (centre, body.half))
}

#[inline]
fn on_grid(place: Place) -> Xy {
    place.map(|along| along as i32)
}
