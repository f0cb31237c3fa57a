//! Finds a better topology and better shapes by letting the bodies overlap a little.
//!
//! Nets pull, and neighbours push back like springs. The bodies follow these forces and a little
//! noise, so they slide past each other's corners and soft blocks are squeezed into shape. Between
//! drifts, blocks are swapped and turned by the Metropolis rule. Then it all cools and stiffens.

mod forces;
mod motion;
mod schedule;
mod springs;
mod swaps;

pub use self::schedule::SCHEDULES;

use self::forces::Load;
use self::motion::Motion;
use self::springs::Springs;
use super::wires::Wires;
use crate::anneal::Random;
use crate::layout::Layout;
use crate::layout::Pair;
use crate::search::context::Context;

/// Springs join the bodies that are this near, in sides of a typical block.
const SPRING_REACH: f64 = 0.58;

/// The steps after which the springs are renewed.
const SPRING_LIFE: usize = 4;

/// The conditions of one step, in sides of a typical block.
#[derive(Clone, Copy)]
struct Parameters {
    /// How far a typical block's pull presses a spring in.
    compliance: f64,
    /// The temperature of swaps and turns: the distance that it pays for against that pull.
    swap_temperature: f64,
    /// Likewise, the temperature of the drift.
    drift_temperature: f64,
    /// The gap at which neighbours come to rest.
    margin: f64,
}

impl Parameters {
    /// `share` of the way to `other`, in equal ratios.
    fn towards(self, other: Self, share: f64) -> Self {
        let between = |first: f64, last: f64| first * libm::pow(last / first, share);
        Self {
            compliance: between(self.compliance, other.compliance),
            swap_temperature: between(self.swap_temperature, other.swap_temperature),
            drift_temperature: between(self.drift_temperature, other.drift_temperature),
            margin: between(self.margin, other.margin),
        }
    }
}

struct Simulation<'a> {
    layout: Layout,
    wires: &'a Wires,
    random: Random,
    /// Where each pin lies.
    places: Vec<Pair>,
    loads: Vec<Load>,
    motions: Vec<Motion>,
    springs: Springs,
    /// The most force that a typical block's nets exert.
    pull: f64,
    parameters: Parameters,
    step: usize,
}

impl<'a> Simulation<'a> {
    /// `None` if nothing pulls.
    fn new(layout: Layout, wires: &'a Wires, random: Random) -> Option<Self> {
        let weights = (0..layout.blocks).map(|block| wires.weight_on(block));
        let pull = weights.sum::<f64>() / layout.blocks as f64;
        pull.is_normal().then(|| Self {
            places: wires.places(&layout),
            loads: vec![Load::default(); layout.bodies.len()],
            motions: vec![Motion::default(); layout.bodies.len()],
            springs: Springs::new(&layout),
            parameters: Parameters {
                compliance: 0.0,
                swap_temperature: 0.0,
                drift_temperature: 0.0,
                margin: 0.0,
            },
            step: 0,
            pull,
            layout,
            wires,
            random,
        })
    }

    /// Goes from one set of parameters to the other, unless the search is stopped.
    fn run(
        &mut self,
        from: Parameters,
        to: Parameters,
        steps: usize,
        context: Context,
    ) -> Option<()> {
        for step in 0..steps {
            if context.is_stopped() {
                return None;
            }
            self.enter(from.towards(to, step as f64 / steps as f64));
            self.swap_and_turn();
            self.drift();
        }
        Some(())
    }

    /// Begins a step.
    fn enter(&mut self, parameters: Parameters) {
        let side = self.layout.side;
        if self.step.is_multiple_of(SPRING_LIFE) {
            self.springs.renew(&self.layout, SPRING_REACH * side);
        }
        self.step += 1;
        self.parameters = parameters;
        (self.springs.stiffness, self.springs.margin) =
            (self.pull / self.compliance(), parameters.margin * side);
    }

    /// The present compliance as a length.
    fn compliance(&self) -> f64 {
        self.parameters.compliance * self.layout.side
    }

    /// The work of a typical block's pull over so many of its sides.
    fn work(&self, sides: f64) -> f64 {
        sides * self.layout.side * self.pull
    }
}
