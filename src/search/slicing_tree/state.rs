//! A slicing floorplan under annealing.

use super::cut_rules::{CutRules, SiteBoxes};
use super::edit::Edit;
use super::moves::{Move, Needs, move_table};
use super::penalties::Penalties;
use super::penalty_factor::PenaltyFactor;
use super::rooms::{Room, Rooms, extent};
use super::shapes::Shapes;
use super::view::View;
use crate::anneal::{Moves, Random, Verdict};
use crate::floorplan::Floorplan;
use crate::floorplan::grid::{SPAN, Xy};
use crate::objective::BlockPlace;
use crate::search::annealer::Encoding;
use crate::search::incremental_cost::IncrementalCost;
use crate::search::instance::Instance;
use crate::search::island_partitioning::{IslandTables, Supplies};
use crate::search::polish_expression::Token;
use crate::search::polish_expression::Tree;
use crate::search::schedule::Parameters;

/// A move is refused early by its estimated wire cost times this weight, less this margin. The
/// margin is in units of what a typical move costs.
const ESTIMATE_WEIGHT: f32 = 0.9;
const MARGIN: f32 = 0.3;
const GRAFT_ESTIMATE_WEIGHT: f32 = 0.7;
const GRAFT_MARGIN: f32 = 0.6;
/// The most overflow that a move is expected to remove, in sides of a typical block.
const RELIEF: f32 = 0.1;
const TARGETED_RELIEF: f32 = 0.3;
/// Once the floorplan should be legal, one move in this many aims at an overflowing block.
const TARGETING_PERIOD: usize = 8;
/// The price, in temperatures, of one block lying one level deeper. Shallow trees make moves cheap.
const DEPTH_PRICE: f32 = 0.02;
/// The least penalty for each step by which the root's curve misses the outline.
const ROOT_PENALTY: f32 = 1.8;

#[derive(Clone)]
pub struct SlicingTree<'a> {
    instance: &'a Instance<'a>,
    tree: Tree,
    shapes: Shapes,
    sites: SiteBoxes,
    rooms: Rooms,
    tables: Option<IslandTables<'a>>,
    penalties: Penalties,
    cost: IncrementalCost<'a>,
    /// Whether the outline is simply the smallest box on the root's curve, and no rooms are kept.
    tightest: bool,
    temperature: f32,
    reach: f32,
    move_table: Vec<Move>,
    found: Vec<usize>,
    is_late: bool,
    penalty_factor: PenaltyFactor,
}

impl<'a> SlicingTree<'a> {
    /// The islands, of which there are at first at most `islands`, take their voltages from `supplies`.
    pub fn new(
        instance: &'a Instance<'a>,
        tokens: &[Token],
        supplies: Option<&'a Supplies>,
        islands: usize,
    ) -> Self {
        let mut tables = supplies.map(IslandTables::new);
        tables
            .iter_mut()
            .for_each(|tables| tables.islands = islands);
        let cost = IncrementalCost::new(instance);
        let shapes = Shapes::new(&instance.footprints);
        let tightest = instance.outline.is_none()
            && !cost.needs_places()
            && !instance.rules.has_borders()
            && instance.footprints.iter().all(|f| !f.soft);
        let mut state = Self {
            instance,
            tree: Tree::new(tokens),
            shapes,
            sites: SiteBoxes::new(&instance.rules),
            rooms: Rooms::new(instance.blocks()),
            tables,
            penalties: Penalties::new(instance),
            move_table: move_table(|needs| match needs {
                Needs::Cuts => instance.blocks() > 1,
                Needs::PinOffsets => cost.has_pin_offsets(),
                Needs::FreeOutline => instance.outline.is_none() && !tightest,
            }),
            cost,
            tightest,
            temperature: 0.0,
            reach: 0.0,
            found: Vec::new(),
            is_late: false,
            penalty_factor: PenaltyFactor::NONE,
        };
        state.update_power();
        for cut in state.tree.dirty_upwards() {
            state.shapes.update(&state.tree, cut);
        }
        state.cost.set_outline(if tightest {
            state.tightest_outline()
        } else {
            instance.first_outline()
        });
        state.update_rooms();
        state.place_blocks();
        state.cost.change();
        state.commit();
        state
    }

    fn rebuilt(&self) -> Self {
        let islands = self.tables.as_ref().map_or(0, |tables| tables.islands);
        let supplies = self.tables.as_ref().map(IslandTables::supplies);
        Self::new(self.instance, &self.tree.tokens(), supplies, islands)
    }

    /// The tables know only what islands save. If they also cost something, one more or one fewer
    /// may be better.
    fn choose_island_count(&mut self) {
        let Some(tables) = self.tables.as_ref().filter(|_| self.cost.needs_supplies()) else {
            return;
        };
        let (now, most) = (tables.islands, tables.supplies().islands);
        for islands in [now.wrapping_sub(1), now + 1]
            .into_iter()
            .filter(|&count| count <= most)
        {
            self.tables
                .iter_mut()
                .for_each(|tables| tables.islands = islands);
            self.update_power();
            if self.instance.rules.has_borders() {
                self.update_rooms();
            }
            self.place_blocks();
            if self.cost.change() < 0.0 {
                return self.commit();
            }
            self.undo();
        }
        self.tables
            .iter_mut()
            .for_each(|tables| tables.islands = now);
    }

    #[inline]
    fn update_power(&mut self) {
        if let Some(tables) = &mut self.tables {
            self.cost.set_power(tables.update(&self.tree));
        }
    }

    #[inline]
    fn tightest_outline(&self) -> Xy {
        self.shapes
            .curve(self.tree.root())
            .boxes()
            .map(|extent| self.cost.outline_around(extent))
            .min_by(|a, b| (a[0] * a[1]).total_cmp(&(b[0] * b[1])))
            .expect("a curve has a box")
            .map(|side| side as i32)
    }

    /// The penalty to expect from the length by which the root's curve misses the outline.
    #[inline]
    fn root_penalty(&self) -> i64 {
        if !self.shapes.has_curves() {
            return 0;
        }
        let curve = self.shapes.curve(self.tree.root());
        (curve.overflow(extent(self.cost.outline())) * ROOT_PENALTY) as i64
    }

    #[inline]
    fn update_rooms(&mut self) {
        let rules = &self.instance.rules;
        if rules.has_borders() {
            self.trace_islands();
        }
        if rules.has_borders() || !rules.sites.is_empty() {
            self.sites.update(&self.tree);
            let tables = self.tables.as_ref().filter(|_| rules.has_borders());
            let cut_rules = CutRules {
                tree: &self.tree,
                shapes: &self.shapes,
                sites: &self.sites,
                borders: tables.map(|tables| (tables, rules.border)),
            };
            self.rooms.divide_by_rules(&cut_rules, self.cost.outline());
        } else {
            (self.rooms).divide(&self.tree, &self.shapes, self.cost.outline());
        }
        for (block, room) in self.rooms.changed_leaves() {
            let overflow = match rules.site(block) {
                Some([low, high]) => room.protrusion(&Room { low, high }),
                None => self.instance.footprints[block].overflow(room.size()).0,
            };
            self.cost.add_penalty(self.penalties.set(block, overflow));
        }
    }

    #[inline]
    fn place_blocks(&mut self) {
        if self.cost.needs_rooms() {
            for (block, Room { low, high }) in self.rooms.changed_leaves() {
                self.cost.set_room(block, [low, high]);
            }
        }
        if !self.cost.needs_sizes() {
            return self
                .rooms
                .changed_leaves()
                .for_each(|(block, room)| self.cost.centre(block, room.centre()));
        }
        for (block, room) in self.rooms.changed_leaves() {
            let room =
                (self.instance.rules.site(block)).map_or(room, |[low, high]| Room { low, high });
            let footprint = &self.instance.footprints[block];
            let turned = footprint.overflow(room.size()).1;
            self.cost.place(
                block,
                BlockPlace {
                    centre: room.centre(),
                    size: footprint.size_in(room.size(), turned),
                    turned,
                },
            );
        }
        if self.cost.needs_supplies() && !self.instance.rules.has_borders() {
            self.trace_islands();
        }
    }

    #[inline]
    fn trace_islands(&mut self) {
        if let Some(tables) = &mut self.tables {
            tables.trace(&self.tree, |block, supply, island| {
                self.cost.set_supply(block, supply);
                self.cost.set_island(block, island);
            });
        }
    }

    /// Makes the edit, and gives up as soon as it seems to cost more than `limit`.
    #[inline]
    fn evaluate(&mut self, edit: Edit, is_targeted: bool, mut limit: f32) -> bool {
        let energy = self.cost.energy();
        let mut estimate = 0.0;
        if !self.tightest {
            edit.estimate_centres(&self.tree, &self.rooms, &mut self.found, |block, centre| {
                self.cost.move_wires(block, centre)
            });
            let (trust, margin) = match edit {
                Edit::Graft { .. } => (GRAFT_ESTIMATE_WEIGHT, GRAFT_MARGIN),
                _ => (ESTIMATE_WEIGHT, MARGIN),
            };
            estimate = self.cost.undo_wires() * trust - margin * energy;
            let possible_saving = match (&self.tables, edit) {
                (Some(tables), Edit::Swap([a, b])) => {
                    tables.possible_saving(a) + tables.possible_saving(b)
                }
                (Some(tables), Edit::Graft { node, .. }) => tables.possible_saving(node),
                _ => 0.0,
            };
            let relief = if is_targeted { TARGETED_RELIEF } else { RELIEF } * self.instance.side;
            let relief = self
                .cost
                .price_of_penalty(self.cost.penalty().min(relief as i64));
            estimate -= match edit {
                Edit::Swap([a, b]) => {
                    self.cost.possible_contact_saving(a) + self.cost.possible_contact_saving(b)
                }
                Edit::Graft { node, .. } => self.cost.possible_contact_saving(node),
                _ => 0.0,
            };
            if estimate - self.cost.price_of_power(possible_saving) - relief > limit {
                return false;
            }
            estimate -= relief;
        }
        let penalty = self.cost.penalty().max(self.root_penalty());
        edit.apply(&mut self.tree, &mut self.found);
        self.update_power();
        if !self.tightest && estimate + self.cost.change_before_wires() > limit {
            return false;
        }
        let mut depth = 0;
        for cut in self.tree.dirty_upwards() {
            depth += self.shapes.update(&self.tree, cut);
        }
        limit -= DEPTH_PRICE * self.temperature * depth as f32;
        if self.tightest {
            self.cost.set_outline(self.tightest_outline());
            return self.cost.is_within(limit);
        }
        let outline = match edit {
            Edit::Resize { to, snug: true } if self.shapes.has_curves() => {
                let curve = self.shapes.curve(self.tree.root());
                let width = curve.closest(extent(to), 0);
                [width, curve.need(1, width)].map(|side| (side as i32).min(SPAN - 1))
            }
            Edit::Resize { to, .. } => to,
            _ => self.cost.outline(),
        };
        let least = (self.cost).price_of_penalty(self.root_penalty() - penalty);
        if !matches!(edit, Edit::Resize { .. })
            && estimate + least + self.cost.change_before_wires() > limit
        {
            return false;
        }
        self.rooms_and_wires(edit, outline, estimate, limit)
    }

    #[inline]
    fn rooms_and_wires(&mut self, edit: Edit, outline: Xy, estimate: f32, limit: f32) -> bool {
        self.cost.set_outline(outline);
        self.update_rooms();
        if !matches!(edit, Edit::Resize { .. })
            && estimate + self.cost.change_before_wires() > limit
        {
            return false;
        }
        if let Edit::Mirror { block, axes } = edit {
            self.cost.mirror(block, axes);
        }
        self.place_blocks();
        self.cost.is_within(limit)
    }
}

impl Moves for SlicingTree<'_> {
    #[inline]
    fn try_move(&mut self, random: &mut Random, limit: f32) -> Verdict {
        // Under timing, early refusal must spare the moves that would reduce lateness.
        let limit = limit + self.cost.headroom();
        let is_targeted =
            self.is_late && self.cost.penalty() > 0 && random.below(TARGETING_PERIOD) == 0;
        let view = View {
            overflowing: if is_targeted {
                self.penalties.overflowing()
            } else {
                &[]
            },
            tree: &self.tree,
            subtrees: self.shapes.subtrees(),
            rooms: (!self.tightest).then_some(&self.rooms),
            reach: self.reach,
        };
        match self
            .move_table
            .get(random.below(self.move_table.len()))
            .and_then(|propose| propose(&view, random))
        {
            None => Verdict::NoMove,
            Some(edit) if self.evaluate(edit, is_targeted, limit) => Verdict::Accept,
            Some(_) => Verdict::Refuse,
        }
    }

    #[inline]
    fn commit(&mut self) {
        self.tree.commit();
        self.shapes.commit();
        self.sites.commit();
        self.rooms.commit();
        self.tables.iter_mut().for_each(IslandTables::commit);
        self.penalties.commit();
        self.cost.commit();
    }

    #[inline]
    fn undo(&mut self) {
        self.tree.undo();
        self.shapes.undo();
        self.sites.undo();
        self.rooms.undo();
        self.tables.iter_mut().for_each(IslandTables::undo);
        self.penalties.undo();
        self.cost.undo();
    }
}

impl<'a> Encoding<'a> for SlicingTree<'a> {
    fn begin_step(&mut self, parameters: &Parameters) -> f32 {
        if self.tightest {
            *self = self.rebuilt();
        }
        let penalty = self.cost.penalty() as f32 / self.instance.side;
        let parameters = &self
            .penalty_factor
            .adapt(parameters, penalty / self.instance.blocks() as f32);
        self.temperature = self.cost.reprice(parameters);
        self.choose_island_count();
        self.is_late = parameters.is_late;
        self.reach = parameters.reach * self.instance.side;
        self.temperature
    }

    fn cost(&self) -> &IncrementalCost<'a> {
        &self.cost
    }

    fn cost_mut(&mut self) -> &mut IncrementalCost<'a> {
        &mut self.cost
    }

    fn text(&self) -> String {
        self.tree.expression().to_string()
    }

    fn floorplan(&self) -> Floorplan {
        if !self.tightest {
            return super::export::floorplan(
                self.instance,
                &self.tree,
                &self.rooms,
                self.tables.as_ref(),
                &self.cost,
            );
        }
        let fresh = self.rebuilt();
        super::export::floorplan(
            self.instance,
            &fresh.tree,
            &fresh.rooms,
            self.tables.as_ref(),
            &self.cost,
        )
    }
}
