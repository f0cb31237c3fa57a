//! A problem without constraints whose good floorplans nearly meet them.
//!
//! Halos and the grid become padding, keep-outs become blocks, and whatever must lie somewhere is
//! held there by an anchor net: a heavy net to pads of its own.

use super::starts::{centred, extent, likely_outline};
use crate::anneal::Budget;
use crate::floorplan::Floorplan;
use crate::floorplan::grid::Grid;
use crate::layout::rules_of;
use crate::model::{
    Block, BlockId, Constraints, Edge, Level, Method, Net, Outline, Pad, PadId, PadMode, Pin,
    PinMode, Point, Problem, Rect, Settings, Shape, Size,
};
use crate::objective::Sample;
use crate::search::context::Context;
use crate::search::instance::Instance;
use crate::search::netlist::Netlist;
use crate::search::outcome::Outcome;

/// An anchor net pulls this many times as hard as a typical block's nets.
const ANCHOR_WEIGHT: f64 = 2.0;
/// With islands, it pulls harder by this share for each unit of weight on power, up to that many.
const POWER_FACTOR: f64 = 0.5;
const MOST_POWER_RATIO: f64 = 8.0;
/// The factor on the pull for each degree of strictness.
const TIGHTENING: f64 = 2.0;
/// The pull of the net that keeps the blocks of one island together.
const GROUP_WEIGHT: f64 = 1.0;
/// Padding may bring the whitespace down to this. Beyond it, the relaxed outline is enlarged.
const LEAST_WHITESPACE: f64 = 0.08;
/// The reserve in each row: for this many island gaps, this many times the difference between the
/// halo's two sides, and this many typical sides for each degree of strictness.
const BORDERS: f64 = 3.0;
const SKEWS: f64 = 1.0;
const ALLOWANCE: f64 = 0.1;
/// A keep-out with less than this share of a typical block's area is left to the legaliser.
const LEAST_KEEP_OUT: f64 = 0.02;
/// The factor on the chip-voltage power of a block that must be in an island.
const BACKGROUND_PENALTY: f64 = 4.0;
/// Where wires do not count, anchor nets are priced as if they had this weight.
const ANCHOR_ONLY_WEIGHT: f64 = 0.3;

pub struct Relaxation<'a> {
    real: &'a Problem,
    plain: Problem,
    /// The real outline, or an estimate of it.
    outline: Size,
    /// Half the gap that most blocks keep. Their padding may leave the die by this much.
    margin: [f64; 2],
    /// The factors by which the outline's width and height have been changed.
    stretch: [f64; 2],
    strictness: f64,
    /// What each real block has gained in width and height, upright.
    padding: Vec<[f64; 2]>,
    /// The weight of a typical block's own nets.
    nets_per_block: f64,
    /// The length of the anchor nets that is not to count as wire.
    anchor_length: f64,
}

impl<'a> Relaxation<'a> {
    /// Each further degree of `strictness`, from 0, has heavier anchor nets and more reserve.
    pub fn new(real: &'a Problem, strictness: u32) -> Self {
        let mut relaxation = Self {
            real,
            plain: Problem {
                constraints: Constraints {
                    same_island: real.constraints.same_island.clone(),
                    ..Constraints::default()
                },
                ..real.clone()
            },
            outline: likely_outline(real),
            margin: [0, 1].map(|axis| usual_halo(real, axis) / 2.0),
            stretch: [1.0; 2],
            strictness: strictness.into(),
            padding: Vec::new(),
            nets_per_block: 0.0,
            anchor_length: 0.0,
        };
        relaxation.narrow_shapes();
        let mut sites = relaxation.pad_blocks();
        relaxation.add_keep_outs(&mut sites);
        relaxation.fit_outline();
        relaxation.fix_pads();
        relaxation.measure_nets();
        relaxation.add_anchors(&sites);
        relaxation.connect_groups();
        relaxation.carry_start();
        relaxation
    }

    /// The relaxed problem as the engines see it.
    pub fn instance(&self, budget: Budget) -> Instance<'_> {
        let mut instance = Instance::with_budget(&self.plain, budget);
        // Anchor nets must neither heat the schedule nor cheapen the real wires.
        instance.netlist.nets_per_block =
            (self.nets_per_block / instance.netlist.weight_unit) as f32;
        instance.netlist.beyond_grid -= self.anchor_length;
        instance
    }

    /// Runs a search of the relaxed problem, and turns its floorplans into those of the real one.
    pub fn solve(
        &self,
        context: Context,
        search: impl FnOnce(Context) -> Option<Outcome>,
    ) -> Option<Outcome> {
        let show =
            |sample: &Sample, plain: &Floorplan| context.show(sample, || self.restore(plain));
        let mut outcome = search(context.with_watcher(context.watcher().and(Some(&show))))?;
        outcome.best.floorplan = self.restore(&outcome.best.floorplan);
        Some(outcome)
    }

    fn narrow_shapes(&mut self) {
        let blocks = &mut self.plain.design.blocks;
        let mut shapes: Vec<Shape> = blocks.iter().map(|block| block.shape).collect();
        rules_of(self.real).for_each(|rule| (rule.narrow_shapes)(self.real, &mut shapes));
        for (block, shape) in blocks.iter_mut().zip(shapes) {
            block.shape = shape;
        }
    }

    /// A cost term may refer to the earlier result, so that moves with the outline.
    fn carry_start(&mut self) {
        let mut start = self.real.constraints.start.clone();
        for rect in start.values_mut().map(|earlier| &mut earlier.pose.rect) {
            let Point { x, y } = rect.centre();
            let [x, y] = [0, 1].map(|axis| ([x, y][axis] + self.margin[axis]) * self.stretch[axis]);
            *rect = centred(Point { x, y }, rect.size());
        }
        self.plain.constraints.start = start;
    }

    /// Returns the fixed blocks, each with its padded rectangle.
    fn pad_blocks(&mut self) -> Vec<(BlockId, Rect)> {
        let (real, mut sites) = (self.real, Vec::new());
        let pitch = real.constraints.grid;
        let (mut given, mut due) = ([0.0; 2], [0.0; 2]);
        for (block, id) in self.plain.design.blocks.iter_mut().zip((0..).map(BlockId)) {
            let (halo, fixed) = (real.constraints.halo_of(id), real.constraints.of(id).fixed);
            let turns = real.may_turn(id) && fixed.is_none();
            let mut padding = [0, 1].map(|i| 2.0 * (halo[i] - self.margin[i]).max(self.margin[i]));
            let side = block.shape.area().sqrt();
            due = [0, 1].map(|axis| due[axis] + side * (side + padding[axis]));
            if turns {
                // Padding turns with the block, and halos do not. The stretch makes up for that.
                padding = [f64::midpoint(padding[0], padding[1]); 2];
            }
            given = [0, 1].map(|axis| given[axis] + side * (side + padding[axis]));
            let size = fixed.map_or(block.shape.nearest(1.0), |pose| pose.rect.size());
            let sides = [size.width + padding[0], size.height + padding[1]];
            block.shape = match block.shape {
                Shape::Soft {
                    min_aspect,
                    max_aspect,
                    ..
                } if fixed.is_none() => Shape::Soft {
                    area: (sides.iter().map(|side| side + pitch.unwrap_or(0.0) / 2.0)).product(),
                    min_aspect,
                    max_aspect,
                },
                _ => {
                    let stride = |side: f64| pitch.map_or(side, |p| (side / p - 1e-6).ceil() * p);
                    let [width, height] = sides.map(|side| stride(side).max(side));
                    Shape::Hard { width, height }
                }
            };
            if let Some(pose) = fixed {
                sites.push((id, centred(pose.rect.centre(), block.shape.nearest(1.0))));
            }
            self.padding.push(padding);
            self.plain.constraints.blocks.entry(id).or_default().rotate = Some(turns);
        }
        self.stretch = [0, 1].map(|axis| given[axis] / due[axis]);
        sites
    }

    /// The side of a typical block.
    fn side(&self) -> f64 {
        let design = &self.real.design;
        (design.block_area() / design.blocks.len() as f64).sqrt()
    }

    /// Each keep-out becomes blocks that draw no power and may be in any island.
    fn add_keep_outs(&mut self, sites: &mut Vec<(BlockId, Rect)>) {
        let design = &self.real.design;
        let least = LEAST_KEEP_OUT * design.block_area() / design.blocks.len() as f64;
        let die = Rect::of_size(self.outline);
        let mut pending: Vec<Rect> = (self.real.constraints.keep_outs.iter())
            .filter_map(|keep_out| keep_out.intersection(&die))
            .map(|keep_out| keep_out.grown(self.margin.map(|margin| -margin)))
            .collect();
        pending.sort_by(|a, b| (a.width * a.height).total_cmp(&(b.width * b.height)));
        while let Some(rect) = pending.pop() {
            if rect.width <= 0.0 || rect.width * rect.height < least {
                continue;
            }
            if let Some(taken) = sites.iter().find_map(|(_, site)| site.intersection(&rect)) {
                pending.extend(remainder(&rect, &taken));
            } else if self.plain.design.blocks.len() < 2 * design.blocks.len() + 8 {
                sites.push((self.add_blank(rect.size()), rect));
            }
        }
    }

    fn add_blank(&mut self, Size { width, height }: Size) -> BlockId {
        let id = BlockId(self.plain.design.blocks.len() as u32);
        self.plain.design.blocks.push(Block {
            name: format!("keep-out {}", id.0),
            shape: Shape::Hard { width, height },
        });
        self.plain.constraints.blocks.entry(id).or_default().rotate = Some(false);
        if let Some(power) = &mut self.plain.power {
            let mut voltages: Vec<f64> = power.levels.iter().flatten().map(|l| l.voltage).collect();
            voltages.sort_by(f64::total_cmp);
            voltages.dedup();
            let levels = voltages.into_iter().map(|v| Level::by_area(0.0, v));
            power.levels.push(levels.collect());
            (power.sleep_groups.iter_mut()).for_each(|group| group.blocks.push(id));
        }
        id
    }

    fn fit_outline(&mut self) {
        let Some(outline) = self.real.fixed_outline() else {
            return;
        };
        let room = Rect::of_size(outline).grown(self.margin);
        let own = outline.width * outline.height / self.real.design.block_area();
        let needed = self.plain.design.block_area() * own.min(1.0 + LEAST_WHITESPACE);
        let reserve = self.reserve();
        let sides = [room.width, room.height];
        let shares = sides.map(|side| (1.0 - reserve / side).max(0.5));
        let offered = room.width * room.height * shares[0] * shares[1];
        let scale = (needed / offered).sqrt().max(1.0);
        self.stretch = [0, 1].map(|axis| self.stretch[axis] * shares[axis] * scale);
        self.plain.settings.outline = Outline::Absolute {
            width: room.width * self.stretch[0],
            height: room.height * self.stretch[1],
        };
    }

    /// The length that is kept back from every row of blocks, for what the relaxed problem only
    /// approximates.
    fn reserve(&self) -> f64 {
        let (constraints, voltage) = (&self.real.constraints, &self.real.settings.voltage);
        let has_islands = self.real.power.is_some() && voltage.method == Method::Islands;
        let borders = BORDERS.min(2.0 * voltage.islands as f64) * f64::from(has_islands);
        let skew = 2.0 * (self.margin[0] - self.margin[1]).abs();
        borders * constraints.island_gap + SKEWS * skew + ALLOWANCE * self.strictness * self.side()
    }

    /// Gives the pads and the fixed blocks' pins fixed places, since anchor nets need such pads.
    fn fix_pads(&mut self) {
        let real = self.real;
        let pads = real.pad_positions(self.outline);
        let mut nets = std::mem::take(&mut self.plain.design.nets);
        self.plain.design.pads.clear();
        self.plain.settings.pads = PadMode::Fixed;
        for &position in pads.iter().flatten() {
            self.add_pad(position);
        }
        for net in &mut nets {
            net.pins.retain_mut(|pin| match *pin {
                Pin::Pad(_) => pads.is_some(),
                Pin::Block { block, offset } => {
                    if let Some(pose) = real.constraints.of(block).fixed {
                        let mut at = pose.rect.centre();
                        if real.settings.pins == PinMode::Offsets {
                            let share = pose.orientation.apply(offset);
                            at.x += share.x * pose.rect.width;
                            at.y += share.y * pose.rect.height;
                        }
                        *pin = self.add_pad(at);
                    }
                    true
                }
            });
        }
        self.plain.design.nets = nets;
    }

    /// A new pad, at the image of a place on the real die.
    fn add_pad(&mut self, Point { x, y }: Point) -> Pin {
        let pads = &mut self.plain.design.pads;
        pads.push(Pad {
            name: String::new(),
            position: Point {
                x: (x + self.margin[0]) * self.stretch[0],
                y: (y + self.margin[1]) * self.stretch[1],
            },
        });
        Pin::Pad(PadId(pads.len() as u32 - 1))
    }

    fn measure_nets(&mut self) {
        let netlist = Netlist::new(self.real, Grid::new(self.real));
        self.nets_per_block = f64::from(netlist.nets_per_block) * netlist.weight_unit;
        if self.nets_per_block == 0.0 || self.real.settings.weights.wirelength == 0.0 {
            let design = &mut self.plain.design;
            design.nets.clear();
            self.plain.settings.weights.wirelength = ANCHOR_ONLY_WEIGHT;
            self.nets_per_block = 1.0;
            self.anchor_length = -(design.block_area() * design.blocks.len() as f64).sqrt();
        }
    }

    fn add_anchors(&mut self, sites: &[(BlockId, Rect)]) {
        for &(block, site) in sites {
            let pad = self.add_pad(site.centre());
            self.add_net(vec![centre_of(block), pad], self.strength(block));
        }
        let Size { width, height } = self.outline;
        for (&block, rules) in &self.real.constraints.blocks {
            for &edge in rules.edges.iter().filter(|_| rules.fixed.is_none()) {
                // A net to both ends of an edge is as long wherever along it the block lies.
                let ends = match edge {
                    Edge::Left => [[0.0, 0.0], [0.0, height]],
                    Edge::Right => [[width, 0.0], [width, height]],
                    Edge::Bottom => [[0.0, 0.0], [width, 0.0]],
                    Edge::Top => [[0.0, height], [width, height]],
                };
                let [first, second] = ends.map(|[x, y]| self.add_pad(Point { x, y }));
                let pins = vec![centre_of(block), first, second];
                let weight = self.add_net(pins, self.strength(block));
                self.anchor_length += weight * [height, width][edge.axis()];
            }
        }
    }

    /// How much islands count, against wires.
    fn power_ratio(&self) -> f64 {
        let Settings {
            weights, voltage, ..
        } = &self.plain.settings;
        let has_islands = self.plain.power.is_some() && voltage.method == Method::Islands;
        (weights.power / weights.wirelength * f64::from(has_islands)).min(MOST_POWER_RATIO)
    }

    /// Large blocks are pushed harder, and so are those that an island would rather have elsewhere.
    fn strength(&self, block: BlockId) -> f64 {
        let area = self.plain.design.blocks[block.index()].shape.area();
        ANCHOR_WEIGHT
            * (area.sqrt() / self.side()).max(1.0)
            * (1.0 + POWER_FACTOR * self.power_ratio())
    }

    /// Returns the net's weight.
    fn add_net(&mut self, pins: Vec<Pin>, strength: f64) -> f64 {
        let mut weight = strength * self.nets_per_block * libm::pow(TIGHTENING, self.strictness);
        // A whole weight keeps the wires' arithmetic as coarse as it is.
        if weight > 1.0 {
            weight = weight.round();
        }
        self.plain.design.nets.push(Net {
            weight,
            ..Net::new(pins)
        });
        weight
    }

    /// Draws each group together, and makes it pay to be in an island.
    fn connect_groups(&mut self) {
        if self.real.settings.voltage.method != Method::Islands {
            return;
        }
        for group in self.real.constraints.island_groups() {
            let pins = group.iter().copied().map(centre_of).collect();
            self.add_net(pins, GROUP_WEIGHT * (group.len() as f64).sqrt());
            let (Some(real), Some(plain)) = (&self.real.power, &mut self.plain.power) else {
                continue;
            };
            let is_common = |level: &Level| {
                (group.iter()).all(|&block| real.level(block, level.voltage).is_some())
            };
            for block in &group {
                let levels = &mut plain.levels[block.index()];
                levels.retain(is_common);
                let has_choice = levels.len() > 1;
                let chip = levels.iter_mut().find(|l| l.voltage == real.chip_voltage);
                if let Some(level) = chip.filter(|_| has_choice) {
                    level.power *= BACKGROUND_PENALTY;
                }
            }
        }
    }

    /// The real blocks, each at the centre of its padded block.
    fn restore(&self, annealed: &Floorplan) -> Floorplan {
        let mut floorplan = annealed.clone();
        floorplan.blocks.truncate(self.padding.len());
        let back = |rect: &Rect| Rect {
            x: rect.x / self.stretch[0] - self.margin[0],
            y: rect.y / self.stretch[1] - self.margin[1],
            width: rect.width / self.stretch[0],
            height: rect.height / self.stretch[1],
        };
        for (index, placed) in floorplan.blocks.iter_mut().enumerate() {
            let (turned, [x, y]) = (placed.orientation.is_turned(), self.padding[index]);
            let Size { width, height } = placed.rect.size().turned_if(turned);
            let aspect = (width - x).max(width / 2.0) / (height - y).max(height / 2.0);
            let size = self.real.design.blocks[index].shape.nearest(aspect);
            placed.rect = centred(back(&placed.rect).centre(), size.turned_if(turned));
        }
        for island in &mut floorplan.islands {
            island.rect = back(&island.rect);
        }
        let rects = floorplan.blocks.iter().map(|block| block.rect);
        floorplan.outline = self.real.fixed_outline().unwrap_or_else(|| extent(rects));
        floorplan
    }
}

fn centre_of(block: BlockId) -> Pin {
    Pin::Block {
        block,
        offset: Point::default(),
    }
}

/// The median halo. Blocks that have it pad themselves by half, and any with more by the rest.
fn usual_halo(problem: &Problem, axis: usize) -> f64 {
    let blocks = 0..problem.design.blocks.len() as u32;
    let mut halos: Vec<f64> = blocks
        .map(|block| problem.constraints.halo_of(BlockId(block))[axis])
        .collect();
    halos.sort_by(f64::total_cmp);
    halos[halos.len() / 2]
}

/// Disjoint pieces, perhaps of no area, that make up `rect` without `hole`, which lies in it.
fn remainder(rect: &Rect, hole: &Rect) -> [Rect; 4] {
    [
        Rect::between([rect.x, rect.y], [hole.x, rect.top()]),
        Rect::between([hole.right(), rect.y], [rect.right(), rect.top()]),
        Rect::between([hole.x, rect.y], [hole.right(), hole.y]),
        Rect::between([hole.x, hole.top()], [hole.right(), rect.top()]),
    ]
}
