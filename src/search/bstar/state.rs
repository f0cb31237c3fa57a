//! B*-trees under annealing.

use super::frames::{Frames, OUTLINE};
use super::layout::Layout;
use super::ledger::Ledger;
use super::moves::{Edit, Move, Needs, View, deck};
use super::tree::{Joint, Tree};
use crate::result::Floorplan;
use crate::search::anneal::{Climate, Landscape, Verdict};
use crate::search::cost::Objective;
use crate::search::dice::Dice;
use crate::search::instance::Instance;

/// The share of a guess at a move's wires that is believed.
const TRUST: f32 = 1.0;
/// The most energy that a move is expected to win from the blocks that it pushes about.
const WINDFALL: f32 = 0.1;
/// The most energy that a move is expected to win by easing overflow.
const RELIEF: f32 = 0.3;
/// The most energy that a move is expected to win from wires of which there is no guess.
const UNGUESSED: f32 = 0.5;

#[derive(Clone)]
pub struct Forest<'a> {
    instance: &'a Instance<'a>,
    layout: Layout,
    ledger: Option<Ledger<'a>>,
    objective: Objective<'a>,
    reach: f32,
    deck: Vec<Move>,
    /// Whether the move under evaluation has got as far as changing anything.
    is_edited: bool,
}

impl<'a> Forest<'a> {
    pub fn new(instance: &'a Instance<'a>, frames: Frames, trees: Vec<Tree>) -> Self {
        let objective = Objective::new(instance);
        let mut state = Self {
            instance,
            ledger: (instance.supplies.as_ref()).map(|supplies| Ledger::new(supplies, &trees)),
            deck: deck(|needs| match needs {
                Needs::Nothing => true,
                Needs::SoftBlocks => instance.footprints.iter().any(|footprint| footprint.soft),
                Needs::Lines => instance.outline.is_none() || trees.len() > 1,
                Needs::PinOffsets => objective.has_pin_offsets(),
            }),
            layout: Layout::new(frames, trees, instance.side),
            objective,
            reach: 0.0,
            is_edited: false,
        };
        state.objective.set_outline(state.layout.frames.outline());
        state.update_power();
        state.pack(i64::MAX);
        state.place_blocks();
        state.objective.change();
        state.commit();
        state
    }

    /// What the edit would do to the wires of the blocks that it names, if that tells anything.
    #[inline]
    fn guess(&mut self, edit: &Edit) -> Option<f32> {
        match *edit {
            Edit::Swap([(first, _), (second, _)]) => {
                self.objective.sketch(first.block as usize, second.centre);
                self.objective.sketch(second.block as usize, first.centre);
            }
            Edit::Transfer {
                seat,
                form,
                beside,
                joint,
                ..
            } => {
                let ([x, y], [width, height]) = (beside.low(), beside.form.size);
                let low = match joint {
                    Joint::Left | Joint::Below => [x, y],
                    Joint::Above => [x, y + height],
                    Joint::Right => [x + width, y],
                };
                let centre = [0, 1].map(|axis| low[axis] + form.size[axis] / 2);
                self.objective.sketch(seat.block as usize, centre);
            }
            _ => return None,
        }
        Some(self.objective.retract())
    }

    #[inline]
    fn apply(&mut self, edit: &Edit) {
        let Layout { trees, frames, .. } = &mut self.layout;
        match *edit {
            Edit::Swap([(first, first_form), (second, second_form)]) => {
                trees[second.frame].put(second.at, first.block, first_form);
                trees[first.frame].put(first.at, second.block, second_form);
            }
            Edit::Reshape(seat, form) => trees[seat.frame].put(seat.at, seat.block, form),
            Edit::Transfer {
                seat,
                form,
                heir,
                beside,
                joint,
            } => {
                let moved_to = trees[seat.frame].remove(seat.at, heir, beside.at);
                let at = if seat.frame == beside.frame {
                    moved_to
                } else {
                    beside.at
                };
                trees[beside.frame].insert(at, joint, seat.block, form);
            }
            Edit::Shift { seat, right } => trees[seat.frame].shift(seat.at, right),
            Edit::Line { line, to } => {
                frames.lines.set(line, to);
                if line <= OUTLINE[1][1] {
                    self.objective.set_outline(frames.outline());
                }
            }
            Edit::Mirror { block, axes } => self.objective.mirror(block, axes),
        }
    }

    /// Follows the blocks of an applied edit into other frames.
    #[inline]
    fn change_supplies(&mut self, edit: &Edit) {
        let (Some(ledger), Some((from, to))) = (&mut self.ledger, edit.crossing()) else {
            return;
        };
        ledger.transfer(from.block, from.frame, to.frame);
        if let Edit::Swap(_) = edit {
            ledger.transfer(to.block, to.frame, from.frame);
        }
        for frame in [from.frame, to.frame] {
            ledger.regroup(frame, &self.layout.trees[frame]);
        }
        self.update_power();
    }

    #[inline]
    fn update_power(&mut self) {
        let Some(ledger) = &self.ledger else { return };
        let budget = ledger.budget();
        self.objective.set_power(budget.power);
        if self.objective.needs_supplies() {
            for (frame, tree) in self.layout.trees.iter().enumerate() {
                let mode = ledger.mode(frame, budget);
                let supply = mode.map_or(budget.background, |mode| mode.supply);
                for node in tree.nodes.iter() {
                    self.objective.set_supply(node.block as usize, supply);
                    self.objective
                        .set_island(node.block as usize, mode.map(|_| frame as u32));
                }
            }
        }
    }

    /// Returns false if the strain grows by more than `most`.
    #[inline]
    fn pack(&mut self, most: i64) -> bool {
        let change = self.layout.pack(most);
        self.objective.add_strain(change.unwrap_or(0));
        change.is_some()
    }

    #[inline]
    fn place_blocks(&mut self) {
        let objective = &mut self.objective;
        if objective.needs_spots() {
            (self.layout).visit_packed(|block, spot| objective.place(block, spot));
        } else {
            (self.layout).visit_packed(|block, spot| objective.centre(block, spot.centre));
        }
    }

    /// Makes the edit, and gives up as soon as it seems to cost more than `limit`.
    #[inline]
    fn evaluate(&mut self, edit: &Edit, limit: f32) -> bool {
        let energy = self.objective.energy();
        let wires = match self.guess(edit) {
            Some(guess) => TRUST * guess - WINDFALL * energy,
            None if matches!(edit, Edit::Line { .. }) => f32::MIN,
            None => -UNGUESSED * energy,
        };
        let strain = self.objective.price_of_strain(self.objective.strain());
        let least = wires - strain.min(RELIEF * energy);
        if least > limit && edit.crossing().is_none() {
            return false;
        }
        self.is_edited = true;
        self.apply(edit);
        self.change_supplies(edit);
        let spent = self.objective.change_before_wires();
        if least + spent > limit {
            return false;
        }
        if !self.pack(((limit - spent - wires) / self.objective.price_of_strain(1)) as i64) {
            return false;
        }
        self.place_blocks();
        self.objective.is_within(limit)
    }
}

impl<'a> Landscape<'a> for Forest<'a> {
    fn acclimatise(&mut self, climate: &Climate) -> f32 {
        self.reach = climate.reach * self.instance.side;
        self.objective.reprice(climate)
    }

    #[inline]
    fn try_move(&mut self, dice: &mut Dice, limit: f32) -> Verdict {
        let view = View {
            instance: self.instance,
            layout: &self.layout,
            reach: self.reach,
        };
        match &self.deck[dice.below(self.deck.len())](&view, dice) {
            None => Verdict::NoMove,
            Some(edit) if self.evaluate(edit, limit) => Verdict::Accept,
            Some(_) => Verdict::Refuse,
        }
    }

    #[inline]
    fn commit(&mut self) {
        self.is_edited = false;
        self.layout.commit();
        self.ledger.iter_mut().for_each(Ledger::commit);
        self.objective.commit();
    }

    #[inline]
    fn undo(&mut self) {
        if std::mem::take(&mut self.is_edited) {
            self.layout.undo();
            self.ledger.iter_mut().for_each(Ledger::undo);
            self.objective.undo();
        }
    }

    fn objective(&self) -> &Objective<'a> {
        &self.objective
    }

    fn objective_mut(&mut self) -> &mut Objective<'a> {
        &mut self.objective
    }

    fn floorplan(&self) -> Floorplan {
        let ledger = self.ledger.as_ref();
        super::export::floorplan(self.instance, &self.layout, ledger, &self.objective)
    }
}
