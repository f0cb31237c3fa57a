//! A slicing floorplan under annealing.

use super::edit::Edit;
use super::moves::{Move, Needs, deck};
use super::rooms::{Rooms, extent};
use super::shapes::Shapes;
use super::strains::Strains;
use super::view::View;
use super::zeal::Zeal;
use crate::result::Floorplan;
use crate::search::anneal::{Climate, Landscape, Verdict};
use crate::search::cost::{Objective, Spot};
use crate::search::dice::Dice;
use crate::search::grid::{SPAN, Xy};
use crate::search::instance::Instance;
use crate::search::islands::Tables;
use crate::search::polish::Token;
use crate::search::polish::Tree;

/// The share of a guess at a move's wires that is believed, and the energy then taken off it.
const TRUST: f32 = 0.9;
const MARGIN: f32 = 0.3;
const GRAFT_TRUST: f32 = 0.7;
const GRAFT_MARGIN: f32 = 0.6;
/// The most strain, in typical sides, that a move is expected to ease; more if it aims to.
const RELIEF: f32 = 0.1;
const URGENT_RELIEF: f32 = 0.3;
/// Once the floorplan should be legal, one move in this many aims at a strained block.
const URGENCY: usize = 8;
/// The price, in temperatures, of one block lying one level deeper. Shallow trees make moves cheap.
const DEPTH_PRICE: f32 = 0.02;
/// The least strain for each step by which the root's curve misses the outline.
const ROOT_STRAIN: f32 = 1.8;

#[derive(Clone)]
pub struct Slicing<'a> {
    instance: &'a Instance<'a>,
    tree: Tree,
    shapes: Shapes,
    rooms: Rooms,
    tables: Option<Tables<'a>>,
    strains: Strains,
    objective: Objective<'a>,
    /// Whether the outline is simply the smallest box on the root's curve, and no rooms are kept.
    tightest: bool,
    temperature: f32,
    reach: f32,
    deck: Vec<Move>,
    found: Vec<usize>,
    strict: bool,
    zeal: Zeal,
}

impl<'a> Slicing<'a> {
    pub fn new(instance: &'a Instance<'a>, tokens: &[Token], outline: Xy) -> Self {
        let objective = Objective::new(instance);
        let shapes = Shapes::new(&instance.footprints);
        let tightest = instance.outline.is_none()
            && !objective.needs_places()
            && instance.footprints.iter().all(|f| !f.soft);
        let mut state = Self {
            instance,
            tree: Tree::new(tokens),
            shapes,
            rooms: Rooms::new(instance.blocks()),
            tables: instance.supplies.as_ref().map(Tables::new),
            strains: Strains::new(instance),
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
            strict: false,
            zeal: Zeal::NONE,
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
            .min_by(|a, b| (a[0] * a[1]).total_cmp(&(b[0] * b[1])))
            .expect("a curve has a box")
            .map(|side| side as i32)
    }

    /// The strain to expect from the length by which the root's curve misses the outline.
    #[inline]
    fn root_strain(&self) -> i64 {
        if !self.shapes.has_curves() {
            return 0;
        }
        let curve = self.shapes.curve(self.tree.root());
        (curve.overflow(extent(self.objective.outline())) * ROOT_STRAIN) as i64
    }

    #[inline]
    fn update_rooms(&mut self) {
        self.rooms
            .divide(&self.tree, &self.shapes, self.objective.outline());
        for (block, room) in self.rooms.changed_leaves() {
            let footprint = &self.instance.footprints[block];
            let overflow = footprint.overflow(room.size()).0;
            self.objective.add_strain(self.strains.set(block, overflow));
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
            tables.trace(&self.tree, |block, supply, island| {
                self.objective.set_supply(block, supply);
                self.objective.set_island(block, island);
            });
        }
    }

    /// Makes the edit, and gives up as soon as it seems to cost more than `limit`.
    #[inline]
    fn evaluate(&mut self, edit: Edit, urgent: bool, mut limit: f32) -> bool {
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
            let relief = if urgent { URGENT_RELIEF } else { RELIEF } * self.instance.side;
            let relief = self
                .objective
                .price_of_strain(self.objective.strain().min(relief as i64));
            if guess - self.objective.price_of_power(stake) - relief > limit {
                return false;
            }
            guess -= relief;
        }
        let strain = self.objective.strain().max(self.root_strain());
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
            return self.objective.is_within(limit);
        }
        let outline = match edit {
            Edit::Resize { to, snug: true } if self.shapes.has_curves() => {
                let curve = self.shapes.curve(self.tree.root());
                let width = curve.closest(extent(to), 0);
                [width, curve.need(1, width)].map(|side| (side as i32).min(SPAN - 1))
            }
            Edit::Resize { to, .. } => to,
            _ => self.objective.outline(),
        };
        let least = (self.objective).price_of_strain(self.root_strain() - strain);
        if !matches!(edit, Edit::Resize { .. })
            && guess + least + self.objective.change_before_wires() > limit
        {
            return false;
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
        self.objective.is_within(limit)
    }
}

impl<'a> Landscape<'a> for Slicing<'a> {
    fn acclimatise(&mut self, climate: &Climate) -> f32 {
        if self.tightest {
            *self = Self::new(self.instance, &self.tree.tokens(), self.objective.outline());
        }
        let strain = self.objective.strain() as f32 / self.instance.side;
        let climate = &self
            .zeal
            .adapt(climate, strain / self.instance.blocks() as f32);
        self.temperature = self.objective.reprice(climate);
        self.strict = climate.strict;
        self.reach = climate.reach * self.instance.side;
        self.temperature
    }

    #[inline]
    fn try_move(&mut self, dice: &mut Dice, limit: f32) -> Verdict {
        let urgent = self.strict && self.objective.strain() > 0 && dice.below(URGENCY) == 0;
        let view = View {
            strained: if urgent { self.strains.strained() } else { &[] },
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
            Some(edit) if self.evaluate(edit, urgent, limit) => Verdict::Accept,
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

    fn objective_mut(&mut self) -> &mut Objective<'a> {
        &mut self.objective
    }

    fn floorplan(&self) -> Floorplan {
        if !self.tightest {
            return super::export::floorplan(
                self.instance,
                &self.tree,
                &self.rooms,
                &self.objective,
            );
        }
        let fresh = Self::new(self.instance, &self.tree.tokens(), self.objective.outline());
        super::export::floorplan(self.instance, &fresh.tree, &fresh.rooms, &self.objective)
    }
}
