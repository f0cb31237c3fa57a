//! A global placement under annealing.

use super::bisection::Bisection;
use super::body::Body;
use super::density::{Density, Patch};
use super::ir_drop_gradient::IrDropGradient;
use super::region_power::RegionPower;
use super::regions::Regions;
use super::{Bounds, Position};
use crate::anneal::{Moves, Random, Verdict, metropolis, tolerated_rise};
use crate::floorplan::grid::Xy;
use crate::objective::{self, BlockPlace, Placement, Sample, Tracker};
use crate::search::incremental_cost::IncrementalCost;
use crate::search::instance::Instance;
use crate::search::island_partitioning::{Mode, Supplies};
use crate::search::polish_expression::Token;
use crate::search::schedule::Parameters;

/// A bin's side, in sides of a block of the mean area.
const PITCH: f32 = 1.0;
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
/// The price, in units of the cost's energy, for each typical side by which the tree puts a block
/// away from where a rule holds it. The annealer mends a miss of that many sides.
const MISS_PRICE: f32 = 2.0;
const FREE_MISS: f32 = 0.4;
/// The sweeps between two updates of the IR drop's gradient.
const GRADIENT_PERIOD: usize = 8;

#[derive(Clone)]
pub struct GlobalPlacement<'a> {
    instance: &'a Instance<'a>,
    outline: Position,
    bodies: Vec<Body>,
    places: Vec<Position>,
    pub(super) regions: Regions,
    /// Each region's blocks, and their tree, as of the last appraisal.
    members: Vec<Vec<usize>>,
    tokens: Vec<Token>,
    /// The metrics of that tree, if blocks could take any shape.
    pub(super) sample: Sample,
    density_map: Density,
    density_price: f32,
    region_power: RegionPower,
    ir_drop: Option<IrDropGradient>,
    cost: IncrementalCost<'a>,
    /// The further terms' trackers, before they have seen any block.
    trackers: Vec<Box<dyn Tracker>>,
    /// If those terms exist, the supplies that the regions use: with any number of islands, and with
    /// no more than the regions have.
    supplies: Option<[Supplies; 2]>,
}

impl<'a> GlobalPlacement<'a> {
    /// Puts each block in one of the regions where it draws least: in the order of their `centres`, if
    /// they have any yet, and else anywhere.
    pub(super) fn new(
        instance: &'a Instance<'a>,
        regions: Regions,
        centres: Option<&[Position]>,
        random: &mut Random,
    ) -> Self {
        let outline = instance.first_outline();
        let mut cost = IncrementalCost::without_terms(instance);
        cost.set_outline(outline);
        let outline = outline.map(|side| side.max(1) as f32);
        let chip = outline[0] * outline[1];
        let pitch = PITCH * (chip / instance.blocks() as f32).sqrt();
        let mut placement = Self {
            instance,
            outline,
            bodies: Body::all(instance, outline, pitch),
            places: vec![[0.0; 2]; instance.blocks()],
            members: vec![Vec::new(); regions.len()],
            regions,
            tokens: Vec::new(),
            sample: Sample::default(),
            density_map: Density::new(outline, pitch),
            density_price: 0.0,
            region_power: RegionPower::default(),
            ir_drop: IrDropGradient::new(instance, outline),
            cost,
            trackers: objective::trackers(&instance.on_grid()),
            supplies: None,
        };
        for block in 0..instance.blocks() {
            let first = random.below(placement.regions.len());
            let regions =
                (0..placement.regions.len()).map(|i| (first + i) % placement.regions.len());
            let region = regions.min_by(|&a, &b| {
                placement
                    .power(block, a)
                    .total_cmp(&placement.power(block, b))
            });
            placement.members[region.unwrap_or(0)].push(block);
            placement.places[block] = match centres {
                Some(centres) => centres[block],
                None => outline.map(|side| side * (1.0 + random.signed()) / 2.0),
            };
        }
        let whole = Bounds {
            low: [0.0; 2],
            high: outline,
        };
        placement.resize_regions(&vec![whole; placement.regions.len()]);
        placement.evaluate();
        placement
    }

    /// The tree in postfix order.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// The supplies from which a tree may choose by power alone, without undoing what was chosen here
    /// by the whole cost.
    pub fn supplies(&self) -> Option<&Supplies> {
        (self.supplies.as_ref().map(|[any, _]| any)).or(self.instance.supplies.as_ref())
    }

    /// The same, with no more islands than were chosen here.
    pub fn counted_supplies(&self) -> Option<&Supplies> {
        (self.supplies.as_ref().map(|[_, counted]| counted)).or(self.instance.supplies.as_ref())
    }

    pub fn islands(&self) -> usize {
        self.counted_supplies()
            .map_or(0, |supplies| supplies.islands)
    }

    /// The blocks of each region. Those of one region form a subtree.
    pub fn groups(&self) -> &[Vec<usize>] {
        &self.members
    }

    /// A global placement that is little better than chance.
    pub fn random(instance: &'a Instance<'a>, random: &mut Random) -> Self {
        Self::new(
            instance,
            Regions::least_power(instance).shuffled(random),
            None,
            random,
        )
    }

    /// Moves a region, with its blocks.
    pub(super) fn rearrange(&mut self, random: &mut Random) {
        let mut bounds = self.regions.bounds(self.outline);
        let [a, b] = self.regions.rearrange(random);
        bounds.swap(a, b);
        self.members.swap(a, b);
        self.resize_regions(&bounds);
    }

    /// Sizes the regions for their blocks, and takes these along from the regions' former bounds.
    fn resize_regions(&mut self, former: &[Bounds]) {
        // An empty region gets some room, in which to show what it is worth.
        let least = self.instance.block_area / (4 * self.regions.len()) as f32;
        let area = |blocks: &Vec<usize>| {
            blocks
                .iter()
                .map(|&block| self.instance.footprints[block].area)
                .sum::<f32>()
                .max(least)
        };
        self.regions
            .share_out(self.members.iter().map(area).collect());
        for ((to, from), blocks) in self
            .regions
            .bounds(self.outline)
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

    /// Gives each block to the nearest region that it can bear, and the blocks of a list to one.
    fn assign(&mut self) {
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
    fn evaluate(&mut self) {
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

    fn power(&self, block: usize, region: usize) -> f64 {
        let supplies = self.instance.supplies.as_ref();
        supplies.map_or(0.0, |supplies| self.regions.power(supplies, block, region))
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

    #[inline]
    fn inside(&self, block: usize, place: Position) -> Position {
        self.bodies[block].confine(place)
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

#[inline]
fn on_grid(place: Position) -> Xy {
    place.map(|along| along as i32)
}
