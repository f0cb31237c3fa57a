//! One die of a stack as a flat problem, in which the blocks of the other dies are pads.

use std::collections::BTreeMap;

use crate::floorplan::{Floorplan, Island, PinPlaces, PlacedBlock, bounding_box, corners};
use crate::layout::{Body, Kind, Layout, check_feasibility};
use crate::model::{
    ABUT, Block, BlockId, BlockRules, Constraints, Design, Earlier, Method, Net, Outline, Pad,
    PadId, Pin, PowerModel, Preferred, Problem, Shape, Size, SleepGroup,
};
use crate::objective::{TEMPERATURE, TERMS};
use crate::search::instance::Instance;

/// In a free outline each die is nearly square, so that the outline around all wastes little.
const FREE_ELONGATION: f64 = 1.1;

pub struct DieProblems<'a> {
    problem: &'a Problem,
    /// Under timing, the power model by which the whole stack would choose its islands.
    power: Option<&'a PowerModel>,
    /// Soft blocks that must share a shape have been given one, since they may lie on different dies.
    shapes: Vec<Shape>,
}

/// The blocks of one die.
struct Members {
    blocks: Vec<usize>,
    /// For each block of the stack, its place among those.
    ids: Vec<Option<BlockId>>,
}

impl Members {
    fn of(stack: &Floorplan, die: usize) -> Self {
        let blocks = (0..stack.blocks.len()).filter(|&block| stack.blocks[block].die == die);
        let (blocks, mut ids) = (Vec::from_iter(blocks), vec![None; stack.blocks.len()]);
        (blocks.iter().zip(0..)).for_each(|(&block, id)| ids[block] = Some(BlockId(id)));
        Self { blocks, ids }
    }

    fn list(&self, list: &[BlockId]) -> Vec<BlockId> {
        (list.iter().filter_map(|block| self.ids[block.index()])).collect()
    }

    fn lists(&self, lists: &[Vec<BlockId>]) -> Vec<Vec<BlockId>> {
        let own = lists.iter().map(|list| self.list(list));
        own.filter(|list| !list.is_empty()).collect()
    }

    fn map<T: Clone>(&self, map: &BTreeMap<BlockId, T>) -> BTreeMap<BlockId, T> {
        (map.iter())
            .filter_map(|(block, value)| Some((self.ids[block.index()]?, value.clone())))
            .collect()
    }
}

impl<'a> DieProblems<'a> {
    pub fn new(instance: &'a Instance, stack: &Floorplan) -> Self {
        let problem = instance.problem;
        let layout = Layout::new(problem, stack);
        let shape = |(block, body): (&Block, &Body)| match (block.shape, body.kind) {
            (Shape::Soft { .. }, Kind::Hard) => {
                let size = body.rect().size().turned_if(body.orientation.is_turned());
                let Size { width, height } = size;
                Shape::Hard { width, height }
            }
            (shape, _) => shape,
        };
        let guide = (instance.timing_estimate.as_ref()).map(|estimate| &estimate.guide);
        Self {
            problem,
            power: (guide.or(problem.power.as_ref()))
                .filter(|_| problem.settings.voltage.method == Method::Islands),
            shapes: (problem.design.blocks.iter().zip(&layout.bodies).map(shape)).collect(),
        }
    }

    /// The problem of a die that has blocks. `None` if they plainly cannot be planned there.
    pub fn of(&self, stack: &Floorplan, die: usize, islands: usize) -> Option<Problem> {
        let (members, given) = (Members::of(stack, die), &self.problem.settings);
        let mut own = Problem::of_design(self.design(stack, &members));
        own.power = (self.power.zip(stack.background_voltage))
            .map(|(power, background)| power_of(power, background, &members));
        own.constraints = self.constraints(&members, die);

        let Size { width, height } = stack.outline;
        let settings = &mut own.settings;
        match self.problem.fixed_outline() {
            Some(_) => settings.outline = Outline::Absolute { width, height },
            None => settings.aspects.outline = Some(FREE_ELONGATION),
        }
        (settings.pins, settings.rotate) = (given.pins, given.rotate);
        (settings.aspects.island, settings.search) = (given.aspects.island, given.search);
        settings.supplies.pins.clone_from(&given.supplies.pins);
        settings.voltage.islands = islands;
        // The die has only a share of each metric, so a change in its logarithm counts that much less.
        let area_share = own.design.block_area() / self.problem.design.block_area();
        // Heat depends on the other dies, and is left to refinement.
        for term in TERMS.iter().filter(|term| term.key != TEMPERATURE.key) {
            *own.settings.weights.get_mut(term.key) = area_share * term.weight(self.problem);
        }
        own.settings.weights.wirelength =
            given.weights.wirelength * self.wire_share(stack, &members);

        let lacks_island = islands == 0 && !own.constraints.same_island.is_empty();
        let is_sound = !lacks_island
            && own.check_fit().is_ok()
            && own.check_supply_needs().is_ok()
            && check_feasibility(&own).is_ok();
        is_sound.then(|| own.with_needs_as_constraints().into_owned())
    }

    /// Puts the floorplan of a die into the stack.
    pub fn merge(&self, planned: Floorplan, die: usize, stack: &mut Floorplan) {
        let first_island = stack.islands.len();
        for (block, placed) in Members::of(stack, die)
            .blocks
            .into_iter()
            .zip(planned.blocks)
        {
            stack.blocks[block] = PlacedBlock {
                voltage: placed.voltage.or(stack.blocks[block].voltage),
                island: placed.island.map(|island| first_island + island),
                die,
                ..placed
            };
        }
        let islands = planned.islands.into_iter();
        (stack.islands).extend(islands.map(|island| Island { die, ..island }));
    }

    /// Of a net's pins elsewhere, only the corners of their box count.
    fn design(&self, stack: &Floorplan, members: &Members) -> Design {
        let (design, places) = (&self.problem.design, PinPlaces::new(self.problem, stack));
        let (mut pads, mut nets) = (Vec::new(), Vec::new());
        for net in design.nets.iter().filter(|net| net.weight > 0.0) {
            let (mut own, mut elsewhere) = (Vec::new(), Net::new(Vec::new()));
            for &pin in &net.pins {
                match pin {
                    Pin::Block { block, offset }
                        if let Some(block) = members.ids[block.index()] =>
                    {
                        own.push(Pin::Block { block, offset });
                    }
                    _ => elsewhere.pins.push(pin),
                }
            }
            if own.is_empty() {
                continue;
            }
            let mut ends =
                Vec::from_iter(bounding_box(places.of(&elsewhere)).iter().flat_map(corners));
            ends.dedup();
            for position in ends {
                own.push(Pin::Pad(PadId(pads.len() as u32)));
                let name = String::new();
                pads.push(Pad { name, position });
            }
            nets.push(Net {
                weight: net.weight,
                ..Net::new(own)
            });
        }
        let block = |&block: &usize| Block {
            name: design.blocks[block].name.clone(),
            shape: self.shapes[block],
        };
        Design {
            name: design.name.clone(),
            blocks: members.blocks.iter().map(block).collect(),
            pads,
            nets,
        }
    }

    /// The share of the wirelength that is in nets with a pin on the die.
    fn wire_share(&self, stack: &Floorplan, members: &Members) -> f64 {
        let places = PinPlaces::new(self.problem, stack);
        let (mut own, mut all) = (0.0, 0.0);
        for net in &self.problem.design.nets {
            let length = places.hpwl(std::slice::from_ref(net));
            own += length
                * f64::from(
                    net.blocks()
                        .any(|block| members.ids[block.index()].is_some()),
                );
            all += length;
        }
        if own > 0.0 { own / all } else { 1.0 }
    }

    fn constraints(&self, members: &Members, die: usize) -> Constraints {
        let given = &self.problem.constraints;
        let mut blocks = members.map(&given.blocks);
        blocks.retain(|_, rules| {
            rules.die = None;
            *rules != BlockRules::default()
        });
        let abut = members.lists(given.lists(ABUT));
        Constraints {
            grid: given.grid,
            halo: given.halo,
            keep_outs: given.keep_outs.clone(),
            island_gap: given.island_gap,
            same_island: match self.power {
                Some(_) => members.lists(&given.same_island),
                None => Vec::new(),
            },
            blocks,
            block_lists: BTreeMap::from_iter((!abut.is_empty()).then(|| (ABUT.to_owned(), abut))),
            preferred: Preferred {
                edges: members.map(&given.preferred.edges),
                abut: members.lists(&given.preferred.abut),
                same_shape: Vec::new(),
            },
            reserve: given.reserve,
            rounding: given.rounding,
            start: renumbered(members.map(&given.start), die),
        }
    }
}

/// The earlier places, with the islands that were on the die numbered from 0.
fn renumbered(mut start: BTreeMap<BlockId, Earlier>, die: usize) -> BTreeMap<BlockId, Earlier> {
    let mut numbers = BTreeMap::new();
    for earlier in start.values_mut() {
        let (island, next) = (earlier.island.filter(|_| earlier.die == die), numbers.len());
        earlier.island = island.map(|island| *numbers.entry(island).or_insert(next));
        earlier.die = 0;
    }
    start
}

/// The die's blocks without their signals. The stack's background stands in for the chip voltage.
fn power_of(power: &PowerModel, background: f64, members: &Members) -> PowerModel {
    let group = |group: &SleepGroup| SleepGroup {
        blocks: members.list(&group.blocks),
        ..group.clone()
    };
    let levels = members.blocks.iter().map(|&own| power.levels[own].clone());
    let groups = power.sleep_groups.iter().map(group);
    PowerModel {
        sleep_groups: groups.filter(|group| !group.blocks.is_empty()).collect(),
        ..PowerModel::new(background, levels.collect())
    }
}
