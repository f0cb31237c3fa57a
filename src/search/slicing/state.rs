//! A slicing floorplan under annealing.

use super::edit::Edit;
use super::expression::Token;
use super::moves::{Move, Needs, deck};
use super::rooms::Rooms;
use super::shapes::Shapes;
use super::start::first_tree;
use super::tree::Tree;
use super::view::View;
use crate::result::Floorplan;
use crate::search::anneal::{Climate, Landscape, Verdict};
use crate::search::cost::{Objective, Spot};
use crate::search::dice::Dice;
use crate::search::footprint::area_of;
use crate::search::grid::{SPAN, Xy};
use crate::search::instance::Instance;
use crate::search::islands::Tables;
use crate::search::journal::Journal;

/// Cuts keep to a pitch of about this share of a typical side.
const PITCH: f32 = 0.1;
/// An overflow of a typical side costs this much more, for its length, than a slight one.
const KNEE: f32 = 8.0;
/// The share of a guess at a move's wires that is believed, and the energy then taken off it.
const TRUST: f32 = 0.9;
const MARGIN: f32 = 0.1;
const GRAFT_TRUST: f32 = 0.7;
const GRAFT_MARGIN: f32 = 0.2;
/// The most energy that a move is expected to win by easing overflow.
const RELIEF: f32 = 0.3;
/// The price, in temperatures, of one block lying one level deeper. Shallow trees make moves cheap.
const DEPTH_PRICE: f32 = 0.05;
/// The least strain for each step by which the root's curve misses the outline.
const ROOT_STRAIN: f32 = 1.0;

/// Curves keep `N` boxes.
#[derive(Clone)]
pub struct Slicing<'a, const N: usize> {
    instance: &'a Instance<'a>,
    tree: Tree,
    shapes: Shapes<N>,
    rooms: Rooms,
    tables: Option<Tables<'a>>,
    /// Each block's penalised overflow of its room.
    strains: Journal<i64>,
    objective: Objective<'a>,
    /// Whether the outline is simply the smallest box on the root's curve, and no rooms are kept.
    tightest: bool,
    temperature: f32,
    reach: f32,
    deck: Vec<Move>,
    found: Vec<usize>,
}

impl<'a, const N: usize> Slicing<'a, N> {
    pub fn start(instance: &'a Instance<'a>, dice: &mut Dice) -> Self {
        let outline = instance
            .outline
            .unwrap_or([(instance.block_area * 1.2).sqrt() as i32; 2]);
        Self::new(instance, &first_tree(instance, outline, dice), outline)
    }

    pub fn new(instance: &'a Instance<'a>, tokens: &[Token], outline: Xy) -> Self {
        let objective = Objective::new(instance);
        let shapes = Shapes::new(&instance.footprints);
        let tightest = instance.outline.is_none()
            && !objective.needs_places()
            && instance.footprints.iter().all(|f| !f.soft);
        let pitch = 1 << ((instance.side * PITCH) as u32).max(1).ilog2();
        let mut state = Self {
            instance,
            tree: Tree::new(tokens),
            shapes,
            rooms: Rooms::new(instance.blocks(), pitch),
            tables: instance.supplies.as_ref().map(Tables::new),
            strains: Journal::new(vec![0; instance.blocks()]),
            deck: deck(|needs| match needs {
                Needs::Cuts => instance.blocks() > 1,
                Needs::PinOffsets => objective.has_pin_offsets(),
                Needs::FreeOutline => instance.outline.is_none() && !tightest,
            }),
            objective,
            tightest,
            temperature: 0.0,
            reach: 0.0,
            found: Vec::new(),
        };
        state.update_power();
        for cut in state.tree.dirty_upwards() {
            state.shapes.update(&state.tree, cut);
        }
        state.objective.set_outline(if tightest {
            state.tightest_outline()
        } else {
            outline
        });
        state.update_rooms();
        state.place_blocks();
        state.objective.change();
        state.commit();
        state
    }

    #[inline]
    fn update_power(&mut self) {
        if let Some(tables) = &mut self.tables {
            self.objective.set_power(tables.update(&self.tree));
        }
    }

    #[inline]
    fn tightest_outline(&self) -> Xy {
        self.shapes
            .curve(self.tree.root())
            .boxes()
            .min_by(|a, b| area_of(*a).total_cmp(&area_of(*b)))
            .expect("a curve has a box")
    }

    #[inline]
    fn strain(&self, overflow: i32, area: f32) -> i64 {
        let (overflow, side) = (overflow as f32, self.instance.side);
        let heft = (area.sqrt() / side).max(1.0);
        (heft * overflow * (1.0 + overflow * KNEE / side)) as i64
    }

    #[inline]
    fn update_rooms(&mut self) {
        self.rooms
            .divide(&self.tree, &self.shapes, self.objective.outline());
        for (block, room) in self.rooms.changed_leaves() {
            let footprint = &self.instance.footprints[block];
            let overflow = footprint.overflow(room.size()).0;
            if overflow != 0 || self.strains[block] != 0 {
                let strain = self.strain(overflow, footprint.area);
                self.objective.add_strain(strain - self.strains[block]);
                self.strains.set(block, strain);
            }
        }
    }

    #[inline]
    fn place_blocks(&mut self) {
        if !self.objective.needs_spots() {
            return self
                .rooms
                .changed_leaves()
                .for_each(|(block, room)| self.objective.centre(block, room.centre()));
        }
        for (block, room) in self.rooms.changed_leaves() {
            let footprint = &self.instance.footprints[block];
            let turned = footprint.overflow(room.size()).1;
            self.objective.place(
                block,
                Spot {
                    centre: room.centre(),
                    size: footprint.size_in(room.size(), turned),
                    turned,
                },
            );
        }
        if let Some(tables) = self
            .tables
            .as_mut()
            .filter(|_| self.objective.needs_supplies())
        {
            tables.trace(&self.tree, |block, supply| {
                self.objective.set_supply(block, supply)
            });
        }
    }

    /// Makes the edit, and gives up as soon as it seems to cost more than `limit`.
    #[inline]
    fn evaluate(&mut self, edit: Edit, mut limit: f32) -> bool {
        let energy = self.objective.energy();
        let mut guess = 0.0;
        if !self.tightest {
            edit.foresee(&self.tree, &self.rooms, &mut self.found, |block, centre| {
                self.objective.sketch(block, centre)
            });
            let (trust, margin) = match edit {
                Edit::Graft { .. } => (GRAFT_TRUST, GRAFT_MARGIN),
                _ => (TRUST, MARGIN),
            };
            guess = self.objective.retract() * trust - margin * energy;
            let stake = match (&self.tables, edit) {
                (Some(tables), Edit::Swap([a, b])) => tables.stake(a) + tables.stake(b),
                (Some(tables), Edit::Graft { node, .. }) => tables.stake(node),
                _ => 0.0,
            };
            let relief = self
                .objective
                .price_of_strain(self.objective.strain())
                .min(RELIEF * energy);
            if guess - self.objective.price_of_power(stake) - relief > limit {
                return false;
            }
            guess -= relief;
        }
        edit.apply(&mut self.tree, &mut self.found);
        self.update_power();
        if !self.tightest && guess + self.objective.change_before_wires() > limit {
            return false;
        }
        let mut depth = 0;
        for cut in self.tree.dirty_upwards() {
            depth += self.shapes.update(&self.tree, cut);
        }
        limit -= DEPTH_PRICE * self.temperature * depth as f32;
        if self.tightest {
            self.objective.set_outline(self.tightest_outline());
            return self.objective.change() <= limit;
        }
        let outline = match edit {
            Edit::Resize { to, snug: true } if self.shapes.has_curves() => self
                .shapes
                .curve(self.tree.root())
                .closest(to)
                .0
                .map(|side| side.min(SPAN - 1)),
            Edit::Resize { to, .. } => to,
            _ => self.objective.outline(),
        };
        if self.shapes.has_curves() && !matches!(edit, Edit::Resize { .. }) {
            let overflow = self.shapes.curve(self.tree.root()).closest(outline).1;
            let least = self
                .objective
                .price_of_strain((overflow as f32 * ROOT_STRAIN) as i64 - self.objective.strain());
            if guess + least + self.objective.change_before_wires() > limit {
                return false;
            }
        }
        self.rooms_and_wires(edit, outline, guess, limit)
    }

    #[inline]
    fn rooms_and_wires(&mut self, edit: Edit, outline: Xy, guess: f32, limit: f32) -> bool {
        self.objective.set_outline(outline);
        self.update_rooms();
        if !matches!(edit, Edit::Resize { .. })
            && guess + self.objective.change_before_wires() > limit
        {
            return false;
        }
        if let Edit::Mirror { block, axes } = edit {
            self.objective.mirror(block, axes);
        }
        self.place_blocks();
        self.objective.change() <= limit
    }
}

impl<'a, const N: usize> Landscape<'a> for Slicing<'a, N> {
    fn acclimatise(&mut self, climate: &Climate) -> f32 {
        if self.tightest {
            *self = Self::new(self.instance, &self.tree.tokens(), self.objective.outline());
        }
        self.temperature = self.objective.reprice(climate);
        self.reach = climate.reach * self.instance.side;
        self.temperature
    }

    #[inline]
    fn try_move(&mut self, dice: &mut Dice, limit: f32) -> Verdict {
        let view = View {
            tree: &self.tree,
            bulks: self.shapes.bulks(),
            rooms: (!self.tightest).then_some(&self.rooms),
            reach: self.reach,
        };
        match self
            .deck
            .get(dice.below(self.deck.len()))
            .and_then(|propose| propose(&view, dice))
        {
            None => Verdict::NoMove,
            Some(edit) if self.evaluate(edit, limit) => Verdict::Accept,
            Some(_) => Verdict::Refuse,
        }
    }

    #[inline]
    fn commit(&mut self) {
        self.tree.commit();
        self.shapes.commit();
        self.rooms.commit();
        self.tables.iter_mut().for_each(Tables::commit);
        self.strains.commit();
        self.objective.commit();
    }

    #[inline]
    fn undo(&mut self) {
        self.tree.undo();
        self.shapes.undo();
        self.rooms.undo();
        self.tables.iter_mut().for_each(Tables::undo);
        self.strains.undo();
        self.objective.undo();
    }

    fn objective(&self) -> &Objective<'a> {
        &self.objective
    }

    fn floorplan(&self) -> Floorplan {
        let fresh = Self::new(self.instance, &self.tree.tokens(), self.objective.outline());
        super::export::floorplan(self.instance, &fresh.tree, &fresh.rooms, &self.objective)
    }
}
