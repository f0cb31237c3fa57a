//! B*-trees under annealing.

use super::frame_power::FramePower;
use super::frames::{Frames, OUTLINE};
use super::moves::{Edit, Move, Needs, View, move_table};
use super::packing::{Packing, Slot};
use super::tree::{Side, Tree};
use crate::anneal::{Moves, Random, Verdict};
use crate::floorplan::Floorplan;
use crate::search::annealer::Encoding;
use crate::search::incremental_cost::IncrementalCost;
use crate::search::instance::Instance;
use crate::search::island_partitioning::Supplies;
use crate::search::schedule::Parameters;

/// The share of an estimate of a move's wires that is believed.
const ESTIMATE_WEIGHT: f32 = 1.0;
/// The most energy that a move is expected to win from the blocks that it pushes about.
const INDIRECT_GAIN: f32 = 0.1;
/// The most energy that a move is expected to win by easing overflow.
const RELIEF: f32 = 0.3;
/// The most energy that a move is expected to win from wires of which there is no estimate.
const UNESTIMATED_GAIN: f32 = 0.5;

#[derive(Clone)]
pub struct BStarTrees<'a> {
    instance: &'a Instance<'a>,
    packing: Packing,
    frame_power: Option<FramePower<'a>>,
    cost: IncrementalCost<'a>,
    reach: f32,
    move_table: Vec<Move>,
    /// Whether the move under evaluation has got as far as changing anything.
    is_edited: bool,
}

impl<'a> BStarTrees<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        frames: Frames,
        trees: Vec<Tree>,
        supplies: Option<&'a Supplies>,
    ) -> Self {
        let cost = IncrementalCost::new(instance);
        let mut state = Self {
            instance,
            frame_power: supplies.map(|supplies| FramePower::new(supplies, &trees)),
            move_table: move_table(|needs| match needs {
                Needs::Nothing => true,
                Needs::SoftBlocks => instance.footprints.iter().any(|footprint| footprint.soft),
                Needs::Lines => instance.outline.is_none() || trees.len() > 1,
                Needs::PinOffsets => cost.has_pin_offsets(),
            }),
            packing: Packing::new(frames, trees, instance.side),
            cost,
            reach: 0.0,
            is_edited: false,
        };
        state.cost.set_outline(state.packing.frames.outline());
        state.update_power();
        state.pack(i64::MAX);
        state.place_blocks();
        state.cost.change();
        state.commit();
        state
    }

    /// What the edit would do to the wires of the blocks that it names, if that tells anything.
    #[inline]
    fn estimate(&mut self, edit: &Edit) -> Option<f32> {
        let saving = |slot: Slot| self.cost.possible_contact_saving(slot.block as usize);
        let possible_saving = match *edit {
            Edit::Swap([(first, _), (second, _)]) => saving(first) + saving(second),
            Edit::Transfer { slot, .. } => saving(slot),
            _ => 0.0,
        };
        match *edit {
            Edit::Swap([(first, _), (second, _)]) => {
                self.cost.move_wires(first.block as usize, second.centre);
                self.cost.move_wires(second.block as usize, first.centre);
            }
            Edit::Transfer {
                slot,
                form,
                beside,
                side,
                ..
            } => {
                let ([x, y], [width, height]) = (beside.low(), beside.form.size);
                let low = match side {
                    Side::Left | Side::Below => [x, y],
                    Side::Above => [x, y + height],
                    Side::Right => [x + width, y],
                };
                let centre = [0, 1].map(|axis| low[axis] + form.size[axis] / 2);
                self.cost.move_wires(slot.block as usize, centre);
            }
            _ => return None,
        }
        Some(self.cost.undo_wires() - possible_saving)
    }

    #[inline]
    fn apply(&mut self, edit: &Edit) {
        let Packing { trees, frames, .. } = &mut self.packing;
        match *edit {
            Edit::Swap([(first, first_form), (second, second_form)]) => {
                trees[second.frame].put(second.at, first.block, first_form);
                trees[first.frame].put(first.at, second.block, second_form);
            }
            Edit::Reshape(slot, form) => trees[slot.frame].put(slot.at, slot.block, form),
            Edit::Transfer {
                slot,
                form,
                replacement,
                beside,
                side,
            } => {
                let moved_to = trees[slot.frame].remove(slot.at, replacement, beside.at);
                let at = if slot.frame == beside.frame {
                    moved_to
                } else {
                    beside.at
                };
                trees[beside.frame].insert(at, side, slot.block, form);
            }
            Edit::Shift { slot, right } => trees[slot.frame].shift(slot.at, right),
            Edit::Line { line, to } => {
                frames.lines.set(line, to);
                if line <= OUTLINE[1][1] {
                    self.cost.set_outline(frames.outline());
                }
            }
            Edit::Mirror { block, axes } => self.cost.mirror(block, axes),
        }
    }

    /// Follows the blocks of an applied edit into other frames.
    #[inline]
    fn change_supplies(&mut self, edit: &Edit) {
        let (Some(frame_power), Some((from, to))) = (&mut self.frame_power, edit.crossing()) else {
            return;
        };
        frame_power.transfer(from.block, from.frame, to.frame);
        if let Edit::Swap(_) = edit {
            frame_power.transfer(to.block, to.frame, from.frame);
        }
        for frame in [from.frame, to.frame] {
            frame_power.regroup(frame, &self.packing.trees[frame]);
        }
        self.update_power();
    }

    #[inline]
    fn update_power(&mut self) {
        let Some(frame_power) = &self.frame_power else {
            return;
        };
        let choice = frame_power.choice();
        self.cost.set_power(choice.power);
        if self.cost.needs_supplies() {
            for (frame, tree) in self.packing.trees.iter().enumerate() {
                let mode = frame_power.mode(frame, choice);
                let supply = mode.map_or(choice.background, |mode| mode.supply);
                for node in tree.nodes.iter() {
                    self.cost.set_supply(node.block as usize, supply);
                    self.cost
                        .set_island(node.block as usize, mode.map(|_| frame as u32));
                }
            }
        }
    }

    /// Returns false if the penalty grows by more than `most`.
    #[inline]
    fn pack(&mut self, most: i64) -> bool {
        let change = self.packing.pack(&self.instance.rules.sites, most);
        self.cost.add_penalty(change.unwrap_or(0));
        change.is_some()
    }

    #[inline]
    fn place_blocks(&mut self) {
        let cost = &mut self.cost;
        if cost.needs_rooms() {
            (self.packing).visit_packed(|block, slot| cost.set_room(block, slot.corners()));
        }
        if cost.needs_sizes() {
            (self.packing).visit_packed(|block, slot| cost.place(block, slot.place()));
        } else {
            (self.packing).visit_packed(|block, slot| cost.centre(block, slot.centre));
        }
    }

    /// Makes the edit, and gives up as soon as it seems to cost more than `limit`.
    #[inline]
    fn evaluate(&mut self, edit: &Edit, limit: f32) -> bool {
        let energy = self.cost.energy();
        let wires = match self.estimate(edit) {
            Some(estimate) => ESTIMATE_WEIGHT * estimate - INDIRECT_GAIN * energy,
            None if matches!(edit, Edit::Line { .. }) => f32::MIN,
            None => -UNESTIMATED_GAIN * energy,
        };
        let penalty = self.cost.price_of_penalty(self.cost.penalty());
        let least = wires - penalty.min(RELIEF * energy);
        if least > limit && edit.crossing().is_none() {
            return false;
        }
        self.is_edited = true;
        self.apply(edit);
        self.change_supplies(edit);
        let spent = self.cost.change_before_wires();
        if least + spent > limit {
            return false;
        }
        if !self.pack(((limit - spent - wires) / self.cost.price_of_penalty(1)) as i64) {
            return false;
        }
        self.place_blocks();
        self.cost.is_within(limit)
    }
}

impl Moves for BStarTrees<'_> {
    #[inline]
    fn try_move(&mut self, random: &mut Random, limit: f32) -> Verdict {
        // Under timing, early refusal must spare the moves that would reduce lateness.
        let limit = limit + self.cost.headroom();
        let view = View {
            instance: self.instance,
            packing: &self.packing,
            reach: self.reach,
        };
        match &self.move_table[random.below(self.move_table.len())](&view, random) {
            None => Verdict::NoMove,
            Some(edit) if self.evaluate(edit, limit) => Verdict::Accept,
            Some(_) => Verdict::Refuse,
        }
    }

    #[inline]
    fn commit(&mut self) {
        self.is_edited = false;
        self.packing.commit();
        self.frame_power.iter_mut().for_each(FramePower::commit);
        self.cost.commit();
    }

    #[inline]
    fn undo(&mut self) {
        if std::mem::take(&mut self.is_edited) {
            self.packing.undo();
            self.frame_power.iter_mut().for_each(FramePower::undo);
            self.cost.undo();
        }
    }
}

impl<'a> Encoding<'a> for BStarTrees<'a> {
    fn begin_step(&mut self, parameters: &Parameters) -> f32 {
        self.reach = parameters.reach * self.instance.side;
        self.cost.reprice(parameters)
    }

    fn cost(&self) -> &IncrementalCost<'a> {
        &self.cost
    }

    fn cost_mut(&mut self) -> &mut IncrementalCost<'a> {
        &mut self.cost
    }

    fn text(&self) -> String {
        let text = |tree: &Tree| {
            let nodes = tree
                .nodes
                .iter()
                .map(|node| format!("{}:{}", node.block, node.column));
            nodes.collect::<Vec<_>>().join(" ")
        };
        self.packing
            .trees
            .iter()
            .map(text)
            .collect::<Vec<_>>()
            .join(" | ")
    }

    fn floorplan(&self) -> Floorplan {
        let frame_power = self.frame_power.as_ref();
        super::export::floorplan(self.instance, &self.packing, frame_power, &self.cost)
    }
}
