//! The cost of the move under evaluation, built up as a representation reports what it changed.
//!
//! The cost is a sum of logarithms. Within one temperature step each of the three main
//! metrics is priced at its logarithm's slope, so a move costs a few multiplications.

use super::contacts::Contacts;
use super::timing::Timing;
use super::wires::Wires;
use crate::anneal::Staged;
use crate::floorplan::grid::Xy;
use crate::floorplan::grid::{Extent, POSITION_SHIFT, greater, position};
use crate::model::{BlockId, Orientation, PadMode, PinMode, Point};
use crate::objective::Sample;
use crate::objective::{self, BlockPlace, Metrics, Placement, Tracker};
use crate::search::footprint::area_of;
use crate::search::instance::Instance;
use crate::search::placement_rules::Corners;
use crate::search::schedule::Parameters;

/// The shares of a block's power and area that a typical move puts at stake.
const POWER_ENERGY: f32 = 0.1;
const AREA_ENERGY: f32 = 0.3;

/// Cost per unit of each measure.
#[derive(Clone, Copy, Default)]
struct Prices {
    /// For twice the wirelength, which stays a whole number when a net is split into half links.
    wire: f32,
    power: f32,
    area: f32,
    penalty: f32,
}

/// What the representation measures itself.
#[derive(Clone, Copy, Default)]
struct Measures {
    outline: Xy,
    /// As a share of the power at the chip voltage.
    power: f32,
    /// The penalised overflow, in grid steps; 0 exactly if the floorplan is legal.
    penalty: i64,
    /// The cost of the further terms.
    terms: f64,
}

#[derive(Clone)]
pub struct IncrementalCost<'a> {
    pub(super) instance: &'a Instance<'a>,
    wires: Wires,
    pub(super) placement: Placement,
    /// The trackers of the terms beyond wirelength, power and area.
    terms: Vec<Box<dyn Tracker>>,
    pub(super) timing: Option<Timing<'a>>,
    contacts: Option<Contacts<'a>>,
    measures: Staged<Measures>,
    prices: Prices,
    /// What it costs to move a typical block the wrong way by its own side.
    energy: f32,
    pin_offsets: bool,
    /// Power below this earns nothing.
    enough_power: f32,
    /// The outline's shorter side is at least this share of its longer.
    least_side_share: f32,
}

impl<'a> IncrementalCost<'a> {
    /// The representation must set the outline, place every block and commit before the first move.
    pub fn new(instance: &'a Instance<'a>) -> Self {
        let mut cost = Self::without_terms(instance);
        cost.timing = Timing::new(instance, &mut cost.placement);
        cost.contacts = Contacts::new(instance);
        cost.terms = objective::trackers(&instance.on_grid());
        cost
    }

    /// Scores wirelength, power and area alone.
    pub fn without_terms(instance: &'a Instance<'a>) -> Self {
        Self {
            instance,
            timing: None,
            contacts: None,
            wires: Wires::new(&instance.netlist),
            placement: Placement::new(instance.blocks()),
            terms: Vec::new(),
            measures: Staged::default(),
            prices: Prices::default(),
            energy: 1.0,
            pin_offsets: instance.problem.settings.pins == PinMode::Offsets,
            enough_power: instance.problem.enough_power() as f32,
            least_side_share: (instance.problem.settings.aspects.outline)
                .map_or(0.0, |limit| 1.0 / limit as f32),
        }
    }

    /// Prices the metrics at their present values, and returns the temperature in units of cost.
    pub fn reprice(&mut self, parameters: &Parameters) -> f32 {
        let Instance {
            problem,
            netlist,
            side,
            ..
        } = self.instance;
        let weights = &problem.settings.weights;
        let Measures { outline, power, .. } = self.measures.now;
        let power = power + self.timing.as_ref().map_or(0.0, Timing::surcharge);
        let blocks = self.instance.blocks() as f32;
        let pull = 2.0 * netlist.nets_per_block * side / (1 << POSITION_SHIFT) as f32;
        let slope = |weight: f64, value: f32| {
            if value > 0.0 {
                weight as f32 / value
            } else {
                0.0
            }
        };
        let wire = slope(weights.wirelength, (self.doubled_length() as f32).max(pull));
        let area = if self.instance.outline.is_none() {
            slope(weights.area, area_of(outline))
        } else {
            0.0
        };
        let power_price = if self.instance.supplies.is_some() {
            slope(weights.power, power.max(0.01))
        } else {
            0.0
        };
        let others = POWER_ENERGY * power_price * power
            + AREA_ENERGY * area * area_of(outline)
            + 0.1 * weights.power_network as f32;
        self.energy = (wire * pull).max(others / blocks);
        if self.energy == 0.0 {
            self.energy = 1.0 / blocks;
        }
        self.prices = Prices {
            wire,
            power: power_price,
            area,
            penalty: parameters.penalty_weight * self.energy / side,
        };
        if let Some(timing) = &mut self.timing {
            timing.reprice(parameters.penalty_weight, self.energy, power_price);
        }
        if let Some(contacts) = &mut self.contacts {
            contacts.reprice(parameters.penalty_weight, self.energy);
        }
        parameters.temperature * self.energy
    }

    /// What it costs to move a typical block the wrong way by its own side.
    pub fn energy(&self) -> f32 {
        self.energy
    }

    /// Whether the cost depends on where the blocks are.
    pub fn needs_places(&self) -> bool {
        let has_wires = self.instance.netlist.nets_per_block > 0.0
            && self.instance.problem.settings.weights.wirelength > 0.0;
        has_wires || self.needs_rooms() || !self.terms.is_empty() || self.timing.is_some()
    }

    /// Whether blocks must be reported by [`place`](Self::place), and not just by their centres.
    #[inline]
    pub fn needs_sizes(&self) -> bool {
        self.pin_offsets || !self.terms.is_empty() || self.timing.is_some()
    }

    /// Whether any rule says where a block is to lie.
    #[inline]
    pub fn needs_rooms(&self) -> bool {
        self.contacts.is_some() || !self.instance.rules.sites.is_empty()
    }

    /// Whether the blocks' supplies must be reported.
    #[inline]
    pub fn needs_supplies(&self) -> bool {
        let is_priced = !self.terms.is_empty() || self.instance.rules.has_borders();
        (self.timing.as_ref()).map_or(is_priced, |timing| !timing.is_per_block())
    }

    pub fn has_pin_offsets(&self) -> bool {
        self.pin_offsets
    }

    /// The least free outline that holds a packing of this extent.
    #[inline]
    pub fn outline_around(&self, [width, height]: Extent) -> Extent {
        let least = greater(width, height) * self.least_side_share;
        [greater(width, least), greater(height, least)]
    }

    pub fn set_outline(&mut self, outline: Xy) {
        let outline = self
            .outline_around(outline.map(|side| side as f32))
            .map(|side| side as i32);
        let stops = self.instance.rules.outline_stops;
        let outline = [0, 1].map(|axis| stops[axis].unwrap_or(outline[axis]));
        let old = std::mem::replace(&mut self.measures.now.outline, outline);
        let Instance {
            problem,
            netlist,
            grid,
            ..
        } = self.instance;
        if old == [0; 2] || (old != outline && problem.settings.pads == PadMode::Scaled) {
            let pads = problem
                .pad_positions(grid.size(outline))
                .unwrap_or_default();
            for (point, Point { x, y }) in netlist.pad_points().zip(pads) {
                self.wires
                    .shift(netlist, point, position([grid.within(x), grid.within(y)]));
            }
        }
    }

    #[inline]
    pub fn outline(&self) -> Xy {
        self.measures.now.outline
    }

    #[inline]
    pub fn set_power(&mut self, power: f32) {
        self.measures.now.power = power;
    }

    #[inline]
    pub fn add_penalty(&mut self, change: i64) {
        self.measures.now.penalty += change;
    }

    #[inline]
    pub fn penalty(&self) -> i64 {
        self.measures.now.penalty
    }

    #[inline]
    pub fn set_supply(&mut self, block: usize, supply: usize) {
        if usize::from(self.placement.supplies[block]) != supply {
            self.placement.supplies.set(block, supply as u8);
        }
    }

    /// Any label will do that the island's blocks share.
    #[inline]
    pub fn set_island(&mut self, block: usize, island: Option<u32>) {
        if self.placement.islands[block] != island {
            self.placement.islands.set(block, island);
        }
    }

    /// Reports the rectangle within which a block may slide, for the rules that ask for contact.
    #[inline]
    pub fn set_room(&mut self, block: usize, room: Corners) {
        if let Some(contacts) = &mut self.contacts {
            contacts.set_room(block, room);
        }
    }

    /// The most that moving a block could save by making its contacts. It is 0 for a subtree.
    #[inline]
    pub fn possible_contact_saving(&self, node: usize) -> f32 {
        (self.contacts.as_ref()).map_or(0.0, |contacts| contacts.possible_saving(node))
    }

    /// Moves a block where only centres matter.
    #[inline]
    pub fn centre(&mut self, block: usize, centre: Xy) {
        let to = position(centre);
        if self.wires.position(block) != to {
            self.wires.shift(&self.instance.netlist, block, to);
        }
    }

    /// Moves a block. Call it at most once for each block of a move.
    #[inline]
    pub fn place(&mut self, block: usize, place: BlockPlace) {
        if self.placement.places[block] != place {
            self.placement.places.set(block, place);
            self.shift_pins(block, place);
        }
    }

    /// Mirrors the block, if its symmetry allows. `axes` is a bit mask of the axes to flip.
    pub fn mirror(&mut self, block: usize, axes: u8) {
        use Orientation::{FN, FS, N, S};
        let rules = self.instance.problem.constraints.of(BlockId(block as u32));
        if !rules.mirroring.allows([N, FN, FS, S][usize::from(axes)]) {
            return;
        }
        self.placement
            .mirrors
            .set(block, self.placement.mirrors[block] ^ axes);
        self.shift_pins(block, self.placement.places[block]);
    }

    pub fn orientation(&self, block: usize) -> Orientation {
        self.placement.orientation(block)
    }

    /// Moves a block's wires alone, to estimate what a move would do.
    /// [`undo_wires`](Self::undo_wires) must follow.
    #[inline]
    pub fn move_wires(&mut self, block: usize, centre: Xy) {
        if self.pin_offsets {
            self.shift_pins(
                block,
                BlockPlace {
                    centre,
                    ..self.placement.places[block]
                },
            );
        } else {
            self.wires
                .shift(&self.instance.netlist, block, position(centre));
        }
    }

    /// Takes those moves back, and returns what their wires would have cost.
    #[inline]
    pub fn undo_wires(&mut self) -> f32 {
        let change = self.wires.update(&self.instance.netlist);
        self.wires.undo();
        self.prices.wire * change as f32
    }

    fn shift_pins(
        &mut self,
        block: usize,
        BlockPlace {
            centre,
            size,
            turned,
        }: BlockPlace,
    ) {
        if !self.pin_offsets {
            return self.centre(block, centre);
        }
        let orientation = self.placement.orientation(block);
        let [width, height] = if turned { [size[1], size[0]] } else { size }.map(f64::from);
        for (point, offset) in self.instance.netlist.pins(block) {
            let Point { x, y } = orientation.apply(Point {
                x: offset.x * width,
                y: offset.y * height,
            });
            let at = [
                centre[0].saturating_add(x as i32),
                centre[1].saturating_add(y as i32),
            ];
            self.wires
                .shift(&self.instance.netlist, point, position(at));
        }
    }

    #[inline]
    pub fn price_of_power(&self, power: f32) -> f32 {
        self.prices.power * power
    }

    #[inline]
    pub fn price_of_penalty(&self, penalty: i64) -> f32 {
        self.prices.penalty * penalty as f32
    }

    /// The cost of the changes in outline, power and penalty reported so far.
    #[inline]
    pub fn change_before_wires(&self) -> f32 {
        let Staged { now, committed } = &self.measures;
        let scored = |power: f32| power.max(self.enough_power);
        self.prices.area * (area_of(now.outline) - area_of(committed.outline))
            + self.price_of_power(scored(now.power) - scored(committed.power))
            + self.price_of_penalty(now.penalty - committed.penalty)
    }

    /// Ends the move's reports, and returns its whole cost.
    #[inline]
    pub fn change(&mut self) -> f32 {
        let untimed = self.change_before_timing();
        untimed + (self.timing.as_mut()).map_or(0.0, |timing| timing.change(&self.placement))
    }

    /// Whether [`change`](Self::change) is at most `limit`. No path is timed if that cannot matter.
    #[inline]
    pub fn is_within(&mut self, limit: f32) -> bool {
        let left = limit - self.change_before_timing();
        match &mut self.timing {
            None => left >= 0.0,
            Some(timing) => timing.is_within(&self.placement, left),
        }
    }

    #[inline]
    pub(super) fn change_before_timing(&mut self) -> f32 {
        let wires = self.prices.wire * self.wires.update(&self.instance.netlist) as f32;
        self.measures.now.terms = 0.0;
        for term in &mut self.terms {
            term.update(&self.placement);
            self.measures.now.terms += term.cost();
        }
        let outline = self.measures.now.outline;
        self.change_before_wires()
            + wires
            + (self.contacts.as_mut()).map_or(0.0, |contacts| contacts.update(outline))
            + (self.measures.now.terms - self.measures.committed.terms) as f32
    }

    #[inline]
    pub fn commit(&mut self) {
        self.wires.commit();
        self.placement.commit();
        self.measures.commit();
        self.contacts.iter_mut().for_each(Contacts::commit);
        self.timing.iter_mut().for_each(Timing::commit);
        self.terms.iter_mut().for_each(|term| term.commit());
    }

    #[inline]
    pub fn undo(&mut self) {
        self.wires.undo();
        self.placement.undo();
        self.measures.undo();
        self.contacts.iter_mut().for_each(Contacts::undo);
        self.timing.iter_mut().for_each(Timing::undo);
        self.terms.iter_mut().for_each(|term| term.undo());
    }

    /// The trackers' cost as it stands, and that of new trackers of the same placement.
    #[cfg(test)]
    pub fn terms_tracked_and_anew(&self) -> (f64, f64) {
        let mut placement = Placement::new(self.instance.blocks());
        for block in 0..self.instance.blocks() {
            placement.places.set(block, self.placement.places[block]);
            placement
                .supplies
                .set(block, self.placement.supplies[block]);
            placement.islands.set(block, self.placement.islands[block]);
        }
        let anew = objective::trackers(&self.instance.on_grid()).into_iter();
        let anew = anew.map(|mut tracker| {
            tracker.update(&placement);
            tracker.cost()
        });
        (self.measures.now.terms, anew.sum())
    }

    fn doubled_length(&self) -> f64 {
        self.wires.doubled_length() as f64
            + 2.0 * self.instance.netlist.beyond_grid / self.wire_step()
    }

    fn wire_step(&self) -> f64 {
        self.instance.grid.length(1 << POSITION_SHIFT) * self.instance.netlist.weight_unit
    }

    /// The cost with the penalties for overflow and lateness, for comparing floorplans at one
    /// temperature.
    pub fn penalised_cost(&self) -> f64 {
        let lateness = self.timing.as_ref().map_or(0.0, Timing::penalty);
        self.sample().cost + f64::from(self.price_of_penalty(self.penalty()) + lateness)
    }

    /// The present metrics in the design's units, and their cost.
    pub fn sample(&self) -> Sample {
        let Instance {
            problem,
            grid,
            supplies,
            ..
        } = self.instance;
        let Measures {
            outline,
            power,
            penalty,
            terms,
        } = self.measures.now;
        let (power, fault) = (self.timing.as_ref()).map_or((power, 0.0), |timing| {
            (power + timing.surcharge(), timing.fault())
        });
        let outline = problem.fixed_outline().unwrap_or(grid.size(outline));
        let hpwl = self.doubled_length() / 2.0 * self.wire_step();
        let area = outline.width * outline.height;
        let [power, scored_power] = [power, power.max(self.enough_power)]
            .map(|share| Some(supplies.as_ref()?.baseline * f64::from(share)));
        let main = Metrics {
            hpwl,
            area,
            power: scored_power,
            ..Metrics::default()
        };
        let contacts = self.contacts.as_ref().map_or(0.0, Contacts::rating);
        let cost = objective::priced(problem, main).cost + terms + contacts;
        let mut sample = Sample {
            cost,
            hpwl,
            area,
            power,
            overflow: (penalty as f64 + fault) * grid.unit,
            ..Sample::default()
        };
        self.terms.iter().for_each(|term| term.record(&mut sample));
        sample
    }
}
