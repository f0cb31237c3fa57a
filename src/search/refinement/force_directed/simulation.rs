//! The state of the bodies, and the order of the work in one step.

use wide::f32x4;

use super::IslandPower;
use super::partners::Partners;
use super::site::{Occupant, Proposal, Site, SiteTie};
use super::springs::{Elasticity, Push, Spring, Springs};
use crate::anneal::{Random, Tally};
use crate::layout::{Kind, Layout};
use crate::search::gradient::{
    DieLoads, Frame, Heat, NetForces, Rectangle, Shape, Wires, sides, task_length,
};

/// Springs join the bodies that are this near.
const SPRING_REACH: f32 = 0.8;
/// How far a swap or a turn may take a block, as a share of that reach.
const ROOM: f32 = 0.7;
/// The steps after which the springs, and the partners for swaps, are chosen again.
const SPRING_LIFE: usize = 6;
const PARTNER_LIFE: usize = 48;
/// A net that is shorter than this many compliances pulls in proportion to its length.
const SMOOTHING: f32 = 1.3;
/// A fixed die's walls are at most this far from the blocks' middle, for the sake of precision.
const FARTHEST_WALL: f32 = 2000.0;
/// Around pinned blocks, a free die presses with this share of its price. All of it would make rows
/// slip, and compaction takes up what slack is left.
const PINNED_PRESSURE: f32 = 0.3;

/// The conditions of one step. Lengths are in sides of a typical block, and forces in the most that
/// its nets pull.
#[derive(Clone, Copy)]
pub struct Parameters {
    /// How far a unit of force presses a spring in.
    pub compliance: f32,
    pub swap_temperature: f32,
    pub drift_temperature: f32,
    /// The gap at which neighbours come to rest.
    pub margin: f32,
}

impl Parameters {
    /// `share` of the way to `other`, in equal ratios.
    pub fn towards(self, other: Self, share: f32) -> Self {
        let between = |first: f32, last: f32| first * libm::powf(last / first, share);
        Self {
            compliance: between(self.compliance, other.compliance),
            swap_temperature: between(self.swap_temperature, other.swap_temperature),
            drift_temperature: between(self.drift_temperature, other.drift_temperature),
            margin: between(self.margin, other.margin),
        }
    }

    pub fn elasticity(self) -> Elasticity {
        Elasticity {
            stiffness: 1.0 / self.compliance,
            margin: self.margin,
        }
    }

    pub fn smoothing(self) -> f32 {
        SMOOTHING * self.compliance
    }
}

/// What one share of the blocks' sites needs in order to be worked on beside the others.
#[derive(Clone)]
pub struct Task {
    pub random: Random,
    /// What its blocks do to each body after the blocks.
    pub reactions: Vec<Push>,
    pub proposals: Vec<Proposal>,
}

#[derive(Clone)]
pub struct Simulation<'a> {
    /// As of the last renewal of the springs.
    pub(super) layout: Layout,
    pub(super) is_pinned: bool,
    pub(super) frame: Frame,
    pub(super) nets: NetForces,
    pub(super) dies: Option<DieLoads>,
    pub(super) heat: Option<Heat>,
    /// The force of heat on each block. It is empty if heat has no price.
    pub(super) heat_forces: Vec<Rectangle>,
    pub(super) power: &'a IslandPower,
    /// A site for each body. Only those of blocks change their occupants.
    pub(super) sites: Vec<Site>,
    /// Where each site lies, and where it will after the drift in progress.
    pub(super) rectangles: Vec<Rectangle>,
    pub(super) next: Vec<Rectangle>,
    pub(super) partners: Partners,
    pub(super) ties: Vec<SiteTie>,
    pub(super) tasks: Vec<Task>,
    /// The force that holds a free die's right and top sides back.
    pub(super) outline_prices: [f32; 2],
    pub(super) steps: usize,
    /// The swaps and turns since this was last taken.
    pub(super) tally: Tally,
}

impl<'a> Simulation<'a> {
    /// `None` if nothing pulls.
    pub fn new(mut layout: Layout, wires: &Wires, power: &'a IslandPower) -> Option<Self> {
        layout.align_to_edges();
        let classes = layout.rule_classes();
        let frame = Frame::new(&layout);
        let nets = NetForces::new(wires, &layout, &frame)?;
        let bodies = layout.bodies.iter();
        let sites = bodies.clone().enumerate().map(|(index, body)| Site {
            occupant: Occupant {
                body: index,
                shape: Shape::new(body, &frame),
                is_still: body.is_still(),
                may_change_tier: layout.may_change_tier.get(index) == Some(&true)
                    && (layout.abut_rules.iter()).all(|rule| !rule.blocks.contains(&index)),
                class: classes.get(index).copied().unwrap_or_default(),
            },
            parent: body.parent,
            tier: body.tier.unwrap_or(0),
            springs: Springs::default(),
            room: f32x4::ZERO,
            velocity: f32x4::ZERO,
            pull: f32x4::ZERO,
            push: Push::default(),
            ties: Push::default(),
        });
        let mut rectangles: Vec<Rectangle> = bodies.map(|body| frame.rectangle(body)).collect();
        if let die = &layout.bodies[layout.die()]
            && die.kind == Kind::FixedDie
        {
            let corner = |at| (frame.point(at)).map(|at| at.clamp(-FARTHEST_WALL, FARTHEST_WALL));
            let ([left, bottom], [right, top]) =
                (corner([0.0; 2]), corner([0, 1].map(|axis| die.high(axis))));
            rectangles[layout.die()] =
                f32x4::from_array([right + left, top + bottom, right - left, top - bottom]) / 2.0;
        }
        Some(Self {
            outline_prices: outline_prices(wires, &nets, &layout),
            is_pinned: layout.is_pinned(),
            sites: sites.collect(),
            next: rectangles.clone(),
            rectangles,
            partners: Partners::default(),
            ties: Vec::new(),
            tasks: Vec::new(),
            steps: 0,
            tally: Tally::default(),
            frame,
            nets,
            dies: wires.dies.clone(),
            heat: wires.heat.clone(),
            heat_forces: Vec::new(),
            power,
            layout,
        })
    }

    /// Gives the simulation random numbers of its own. It needs them before its first step.
    pub fn seed(&mut self, random: &mut Random) {
        let blocks = self.layout.blocks;
        let task = |_| Task {
            random: random.fork(),
            reactions: vec![Push::default(); self.sites.len() - blocks],
            proposals: Vec::new(),
        };
        self.tasks = (0..blocks.div_ceil(task_length(blocks)))
            .map(task)
            .collect();
    }

    /// Follows another gradient from now on, if anything pulls in it.
    pub fn reprice(&mut self, wires: &Wires) {
        if let Some(nets) = NetForces::new(wires, &self.layout, &self.frame) {
            self.outline_prices = outline_prices(wires, &nets, &self.layout);
            self.nets = nets;
            (self.dies, self.heat) = (wires.dies.clone(), wires.heat.clone());
            self.renew_heat();
        }
    }

    pub fn step(&mut self, parameters: Parameters, with_swaps: bool) {
        let blocks = self.layout.blocks;
        if self.steps.is_multiple_of(SPRING_LIFE) {
            self.renew_springs();
            self.renew_heat();
        }
        if self.steps.is_multiple_of(PARTNER_LIFE) {
            self.partners = Partners::new(&self.sites[..blocks], &self.rectangles);
        }
        self.steps += 1;
        self.measure_nets(parameters);
        if with_swaps {
            self.swap_and_turn(parameters);
        }
        self.drift(parameters);
    }

    pub(super) fn measure_nets(&mut self, parameters: Parameters) {
        for (site, &at) in self.sites[..self.layout.blocks]
            .iter()
            .zip(&self.rectangles)
        {
            let Occupant { body, shape, .. } = site.occupant;
            self.nets.place(body, at, shape.orientation);
        }
        self.nets.measure(parameters.smoothing());
    }

    /// The layout with the bodies where they now lie.
    pub fn layout(&mut self) -> &Layout {
        for (site, &at) in self.sites.iter().zip(&self.rectangles) {
            let body = &mut self.layout.bodies[site.occupant.body];
            body.parent = site.parent;
            body.tier = body.tier.and(Some(site.tier));
            body.orient(site.occupant.shape.orientation);
            self.frame.place(body, at);
        }
        &self.layout
    }

    /// Gives each soft block its last shape, which suits the grid.
    pub fn fit_to_grid(&mut self) {
        self.layout();
        for (site, at) in self.sites.iter_mut().zip(&mut self.rectangles) {
            let block = site.occupant.body;
            if matches!(self.layout.bodies[block].kind, Kind::Soft { .. }) {
                self.layout.fit_to_grid(block);
                let body = &self.layout.bodies[block];
                (site.occupant.shape, *at) =
                    (Shape::new(body, &self.frame), self.frame.rectangle(body));
            }
        }
    }

    /// The cost of the wires, the vias, the heat, the power and a free outline, but for a constant. The springs' energy
    /// counts too, since it tells of rows that are too long.
    pub fn cost(&mut self, parameters: Parameters) -> f64 {
        self.measure_nets(parameters);
        let [.., across, up] = self.rectangles[self.layout.die()].to_array();
        let outline = 2.0 * (across * self.outline_prices[0] + up * self.outline_prices[1]);
        let blocks = 0..self.layout.blocks;
        let springs: f32 = (blocks.map(|site| self.energy_at(site, parameters.elasticity()))).sum();
        let sites = self.sites[..self.layout.blocks].iter();
        let power: f32 = sites
            .map(|site| self.power.cost(site.occupant.body, site.parent))
            .sum();
        (self.nets.cost() + f64::from(outline + springs)) * self.nets.unit_cost
            + f64::from(power)
            + self.dies.as_ref().map_or(0.0, DieLoads::cost)
            + self.heat.as_ref().map_or(0.0, Heat::cost)
    }

    fn renew_springs(&mut self) {
        let reach = f64::from(SPRING_REACH) * self.layout.side;
        let contacts = self.layout().contacts(reach);
        let mut site_of = vec![0; self.sites.len()];
        for (index, site) in self.sites.iter().enumerate() {
            site_of[site.occupant.body] = index;
        }
        // A counting sort by site.
        let mut ends = vec![0; self.sites.len() + 1];
        for body in contacts.iter().flat_map(|contact| contact.bodies) {
            ends[site_of[body] + 1] += 1;
        }
        for site in 0..self.sites.len() {
            ends[site + 1] += ends[site];
        }
        let mut springs = vec![Spring::default(); 2 * contacts.len()];
        for contact in &contacts {
            let [a, b] = contact.bodies.map(|body| site_of[body]);
            let spacing = (self.layout.rounded_spacing(contact)).map(|gap| self.frame.length(gap));
            for (own, other) in [(a, b), (b, a)] {
                springs[ends[own]].other = other as u32;
                springs[ends[own]].spacing = spacing;
                ends[own] += 1;
            }
        }
        let mut start = 0;
        for ((site, &at), end) in self.sites.iter_mut().zip(&self.rectangles).zip(ends) {
            site.springs.renew(&mut springs[start..end]);
            site.room = sides(at) + ROOM * SPRING_REACH;
            start = end;
            let rounding = self.layout.wall_rounding(site.occupant.body);
            let [right, top] = rounding.map(|gap| self.frame.length(gap));
            site.springs.wall_spacing = f32x4::from_array([right, top, 0.0, 0.0]);
        }
        self.renew_ties(&site_of);
    }
}

fn outline_prices(wires: &Wires, nets: &NetForces, layout: &Layout) -> [f32; 2] {
    let share = if layout.is_pinned() {
        PINNED_PRESSURE
    } else {
        1.0
    };
    (wires.outline_prices).map(|price| share * (price * layout.side / nets.unit_cost) as f32)
}
