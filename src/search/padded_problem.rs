//! A problem with placement constraints, as the engines take it.
//!
//! Halos and the grid become padding, and keep-outs become fixed blocks. The other constraints become
//! [`PlacementRules`].

use std::sync::Arc;

use super::instance::Instance;
use super::legalisation::impose_rules;
use super::legalisation::starts::{centred, extent, likely_outline};
use super::netlist::Netlist;
use super::outcome::Candidate;
use super::placement_rules::{Corners, PlacementRules};
use crate::anneal::Budget;
use crate::floorplan::Floorplan;
use crate::floorplan::grid::{Grid, SPAN};
use crate::layout::rules_of;
use crate::model::{
    Block, BlockId, Constraints, Level, Method, Net, Outline, Pad, PadId, PadMode, Padding, Pin,
    PinMode, Point, Problem, Rect, Shape, Size,
};
use crate::objective::BROKEN_RULES;

/// The pull of a net that keeps the blocks of a `same_island` or an `abut` list together, as a
/// multiple of that of a typical block's nets.
const ISLAND_NET: f64 = 1.0;
const ABUT_NET: f64 = 0.3;
/// A keep-out with less than this share of a typical block's area is left to refinement.
const LEAST_KEEP_OUT: f64 = 0.02;

pub struct PaddedProblem<'a> {
    pub real: &'a Problem,
    padded: Problem,
    /// The real outline, or an estimate of it.
    outline: Size,
    /// Half the gap that most blocks keep. Their padding may leave the die by this much.
    margin: [f64; 2],
    /// The factor by which the outline has been enlarged.
    scale: f64,
    /// What each real block has gained in width and height.
    padding: Vec<[f64; 2]>,
    /// Each hard block's padded size on its side. Halos and the grid do not turn with it.
    turned_sizes: Vec<(usize, Size)>,
    /// The fixed blocks and the keep-outs, each with its padded rectangle on the real die.
    sites: Vec<(usize, Rect)>,
}

impl<'a> PaddedProblem<'a> {
    /// A fixed outline is enlarged until the padded blocks have the least whitespace.
    pub fn new(real: &'a Problem, least_whitespace: f64) -> Self {
        let mut problem = Self {
            real,
            padded: Problem {
                constraints: Constraints {
                    same_island: real.constraints.same_island.clone(),
                    ..Constraints::default()
                },
                ..real.clone()
            },
            outline: likely_outline(real),
            margin: [0, 1].map(|axis| usual_halo(real, axis) / 2.0),
            scale: 1.0,
            padding: Vec::new(),
            turned_sizes: Vec::new(),
            sites: Vec::new(),
        };
        problem.narrow_shapes();
        problem.pad_blocks();
        problem.add_keep_outs();
        problem.fit_outline(least_whitespace);
        problem.fix_pads();
        problem.connect_lists();
        problem.carry_start();
        problem.carry_custom_terms();
        problem
    }

    pub fn instance(&self, budget: Budget) -> Instance<'_> {
        let mut instance = Instance::with_budget(&self.padded, budget);
        let grid = instance.grid;
        for &(block, Size { width, height }) in &self.turned_sizes {
            instance.footprints[block].turned = [width, height].map(|side| grid.cover(side));
        }
        instance.rules = self.rules(&instance);
        instance
    }

    /// The real blocks, each at the centre of its padded block. They may overlap a little.
    pub fn restore(&self, padded: &Floorplan) -> Floorplan {
        let mut floorplan = padded.clone();
        floorplan.blocks.truncate(self.padding.len());
        let back = |rect: &Rect| Rect {
            x: rect.x / self.scale - self.margin[0],
            y: rect.y / self.scale - self.margin[1],
            width: rect.width / self.scale,
            height: rect.height / self.scale,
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

    /// An engine's candidate as one for the real problem, with its fixed blocks in their places.
    pub fn restored(&self, candidate: Candidate) -> Candidate {
        let mut floorplan = self.restore(&candidate.floorplan);
        impose_rules(self.real, &mut floorplan);
        Candidate::checked(self.real, floorplan, candidate.rating.overflow)
            .with_tree(candidate.tree)
    }

    fn narrow_shapes(&mut self) {
        let blocks = &mut self.padded.design.blocks;
        let mut shapes: Vec<Shape> = blocks.iter().map(|block| block.shape).collect();
        rules_of(self.real).for_each(|rule| (rule.narrow_shapes)(self.real, &mut shapes));
        for (block, shape) in blocks.iter_mut().zip(shapes) {
            block.shape = shape;
        }
    }

    fn pad_blocks(&mut self) {
        let constraints = &self.real.constraints;
        let pitch = constraints.grid;
        for (block, id) in self.padded.design.blocks.iter_mut().zip((0..).map(BlockId)) {
            let (halo, fixed) = (constraints.halo_of(id), constraints.of(id).fixed);
            let padding = [0, 1].map(|i| 2.0 * (halo[i] - self.margin[i]).max(self.margin[i]));
            let size = fixed.map_or(block.shape.nearest(1.0), |pose| pose.rect.size());
            let padded = |Size { width, height }: Size| [width + padding[0], height + padding[1]];
            let on_grid = |sides: [f64; 2]| {
                let stride = |side: f64| pitch.map_or(side, |p| (side / p - 1e-6).ceil() * p);
                let [width, height] = sides.map(|side| stride(side).max(side));
                Size { width, height }
            };
            block.shape = match block.shape {
                Shape::Soft {
                    min_aspect,
                    max_aspect,
                    ..
                } if fixed.is_none() => Shape::Soft {
                    area: (padded(size)
                        .iter()
                        .map(|side| side + pitch.unwrap_or(0.0) / 4.0))
                    .product(),
                    min_aspect,
                    max_aspect,
                },
                _ => {
                    (self.turned_sizes).push((id.index(), on_grid(padded(size.turned_if(true)))));
                    let Size { width, height } = on_grid(padded(size));
                    Shape::Hard { width, height }
                }
            };
            if let Some(pose) = fixed {
                let low = [
                    pose.rect.x - padding[0] / 2.0,
                    pose.rect.y - padding[1] / 2.0,
                ];
                let Size { width, height } = on_grid(padded(size));
                let site = Rect::between(low, [low[0] + width, low[1] + height]);
                self.sites.push((id.index(), site));
            }
            self.padding.push(padding);
            let turns = self.real.may_turn(id) && fixed.is_none();
            let rules = self.padded.constraints.blocks.entry(id).or_default();
            (rules.rotate, rules.mirroring) = (Some(turns), constraints.of(id).mirroring);
        }
    }

    /// Each keep-out becomes blocks that draw no power and may be in any island.
    fn add_keep_outs(&mut self) {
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
            // An overlap that is only rounding error would be cut off for ever.
            let is_real =
                |taken: &Rect| taken.width.min(taken.height) > 1e-9 * (die.width + die.height);
            let mut sites = self.sites.iter();
            if let Some(taken) =
                sites.find_map(|(_, site)| site.intersection(&rect).filter(is_real))
            {
                pending.extend(rect.without(&taken));
            } else if self.padded.design.blocks.len() < 2 * design.blocks.len() + 8 {
                let blank = self.add_blank(rect.size());
                self.sites.push((blank.index(), rect));
            }
        }
    }

    fn add_blank(&mut self, Size { width, height }: Size) -> BlockId {
        let id = BlockId(self.padded.design.blocks.len() as u32);
        self.padded.design.blocks.push(Block {
            name: format!("keep-out {}", id.0),
            shape: Shape::Hard { width, height },
        });
        self.padded.constraints.blocks.entry(id).or_default().rotate = Some(false);
        if let Some(power) = &mut self.padded.power {
            let mut voltages: Vec<f64> = power.levels.iter().flatten().map(|l| l.voltage).collect();
            voltages.sort_by(f64::total_cmp);
            voltages.dedup();
            let levels = voltages.into_iter().map(|v| Level::by_area(0.0, v));
            power.levels.push(levels.collect());
            (power.sleep_groups.iter_mut()).for_each(|group| group.blocks.push(id));
        }
        id
    }

    fn fit_outline(&mut self, least_whitespace: f64) {
        let Some(outline) = self.real.fixed_outline() else {
            return;
        };
        let room = Rect::of_size(outline).grown(self.margin);
        let own = outline.width * outline.height / self.real.design.block_area();
        let needed = self.padded.design.block_area() * own.min(1.0 + least_whitespace);
        self.scale = (needed / (room.width * room.height)).sqrt().max(1.0);
        self.padded.settings.outline = Outline::Absolute {
            width: room.width * self.scale,
            height: room.height * self.scale,
        };
    }

    /// Where a place on the real die lies on the padded one.
    fn image(&self, Point { x, y }: Point) -> Point {
        Point {
            x: (x + self.margin[0]) * self.scale,
            y: (y + self.margin[1]) * self.scale,
        }
    }

    /// Gives the pads fixed places, and makes pads of the fixed blocks' pins.
    fn fix_pads(&mut self) {
        let real = self.real;
        let pads = real.pad_positions(self.outline);
        let mut nets = std::mem::take(&mut self.padded.design.nets);
        self.padded.design.pads.clear();
        self.padded.settings.pads = PadMode::Fixed;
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
        self.padded.design.nets = nets;
    }

    fn add_pad(&mut self, at: Point) -> Pin {
        let (name, position) = (String::new(), self.image(at));
        let pads = &mut self.padded.design.pads;
        pads.push(Pad { name, position });
        Pin::Pad(PadId(pads.len() as u32 - 1))
    }

    /// Draws the blocks of each list together from afar, where the price of their rule no longer changes.
    fn connect_lists(&mut self) {
        let (real, constraints) = (self.real, &self.real.constraints);
        let netlist = Netlist::new(real, Grid::new(real));
        let nets_per_block = f64::from(netlist.nets_per_block) * netlist.weight_unit;
        let islands = (constraints.island_groups().into_iter())
            .filter(|_| real.settings.voltage.method == Method::Islands)
            .map(|group| (group, ISLAND_NET));
        let abutting = constraints.abut_rules().map(|rule| {
            let blocks = rule.blocks.iter().map(|&block| BlockId(block as u32));
            (blocks.collect(), ABUT_NET)
        });
        for (blocks, pull) in islands
            .chain(abutting)
            .filter(|(blocks, _)| blocks.len() > 1)
        {
            let offset = Point::default();
            let pins = blocks.iter().map(|&block| Pin::Block { block, offset });
            let weight = pull * nets_per_block * (blocks.len() as f64).sqrt();
            self.padded.design.nets.push(Net {
                // A whole weight keeps the wires' arithmetic as coarse as it is.
                weight: if weight > 1.0 { weight.round() } else { weight },
                ..Net::new(pins.collect())
            });
        }
    }

    /// A cost term may refer to the earlier result, so that moves with the outline.
    fn carry_start(&mut self) {
        let mut start = self.real.constraints.start.clone();
        for rect in start.values_mut().map(|earlier| &mut earlier.pose.rect) {
            *rect = centred(self.image(rect.centre()), rect.size());
        }
        self.padded.constraints.start = start;
    }

    /// A caller's term is shown the real die.
    fn carry_custom_terms(&mut self) {
        for term in &mut self.padded.settings.custom_terms {
            term.padding = Some(Arc::new(Padding {
                margin: self.margin,
                scale: self.scale,
                gains: self.padding.clone(),
            }));
        }
    }

    fn rules(&self, instance: &Instance) -> PlacementRules {
        let (constraints, grid) = (&self.real.constraints, instance.grid);
        let mut sites = vec![None; instance.blocks() * usize::from(!self.sites.is_empty())];
        for &(block, rect) in &self.sites {
            sites[block] = Some(self.corners(instance, block, rect));
        }
        let stop = |axis: usize| {
            let (rule, _) = constraints.outline_stop(axis)?;
            sites[rule.block].map(|[_, high]| high[axis])
        };
        let mut outline_stops =
            [0, 1].map(|axis| stop(axis).filter(|_| instance.outline.is_none()));
        let Size { width, height } = self.outline;
        let area = (width * height * self.padded.design.block_area()
            / self.real.design.block_area())
            / (grid.unit * grid.unit);
        if let [Some(width), Some(height)] = outline_stops
            && (width as f32) * (height as f32) < instance.block_area
        {
            outline_stops[usize::from(height < width)] = None;
        }
        let likely_outline = match outline_stops {
            [Some(width), Some(height)] => [width, height],
            [Some(width), None] => [width, (area / f64::from(width)) as i32],
            [None, Some(height)] => [(area / f64::from(height)) as i32, height],
            [None, None] => {
                [width / height, height / width].map(|ratio| (area * ratio).sqrt() as i32)
            }
        };
        let gap = constraints.island_gap * f64::from(self.real.seeks_islands());
        PlacementRules {
            edge_rules: (constraints.edge_rules())
                .filter(|rule| !constraints.is_fixed(rule.block))
                .collect(),
            abut_rules: constraints.abut_rules().collect(),
            preference_price: BROKEN_RULES.price(self.real).slope(0.0) as f32,
            border: self
                .margin
                .map(|margin| grid.within((gap - 2.0 * margin).max(0.0)).min(SPAN)),
            likely_outline: Some(likely_outline.map(|side| side.clamp(1, SPAN - 1))),
            outline_stops,
            sites,
        }
    }

    /// A site on the search's grid, without any padding that leaves the outline.
    fn corners(&self, instance: &Instance, block: usize, site: Rect) -> Corners {
        let Rect { x, y, .. } = centred(self.image(site.centre()), site.size());
        let low = [x, y].map(|at| instance.grid.within(at).min(SPAN));
        let high = [0, 1].map(|axis| low[axis] + instance.footprints[block].least[axis]);
        let most = instance.outline.unwrap_or([SPAN - 1; 2]);
        [low, high].map(|corner| [0, 1].map(|axis| corner[axis].clamp(0, most[axis])))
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
