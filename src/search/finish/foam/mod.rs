//! Finds a better topology and better shapes by letting the bodies overlap a little.
//!
//! Nets pull, and neighbours push back like springs. The bodies follow these forces and a little
//! noise, so they slide past each other's corners and soft blocks are squeezed into shape. Between
//! drifts, blocks are swapped and turned by the Metropolis rule. Then it all cools and stiffens.

mod forces;
mod motion;
mod recipe;
mod springs;
mod swaps;

pub use self::recipe::RECIPES;

use self::forces::Load;
use self::motion::Motion;
use self::springs::Springs;
use super::body::Pair;
use super::layout::Layout;
use super::wires::Wires;
use crate::search::Control;
use crate::search::dice::Dice;

/// Springs join the bodies that are this near, in sides of a typical block.
const SPRING_REACH: f64 = 0.58;

/// The stages after which the springs are renewed.
const SPRING_LIFE: usize = 4;

/// The conditions of one stage, in sides of a typical block.
#[derive(Clone, Copy)]
struct Climate {
    /// How far a typical block's pull presses a spring in.
    give: f64,
    /// The temperature of swaps and turns: the distance that it pays for against that pull.
    heat: f64,
    /// Likewise, the temperature of the drift.
    stir: f64,
    /// The gap at which neighbours come to rest.
    margin: f64,
}

impl Climate {
    /// `share` of the way to `other`, in equal ratios.
    fn towards(self, other: Self, share: f64) -> Self {
        let between = |first: f64, last: f64| first * libm::pow(last / first, share);
        Self {
            give: between(self.give, other.give),
            heat: between(self.heat, other.heat),
            stir: between(self.stir, other.stir),
            margin: between(self.margin, other.margin),
        }
    }
}

struct Foam<'a> {
    layout: Layout,
    wires: &'a Wires,
    dice: Dice,
    /// Where each pin lies.
    places: Vec<Pair>,
    loads: Vec<Load>,
    motions: Vec<Motion>,
    springs: Springs,
    /// The most force that a typical block's nets exert.
    pull: f64,
    climate: Climate,
    stage: usize,
}

impl<'a> Foam<'a> {
    /// `None` if nothing pulls.
    fn new(layout: Layout, wires: &'a Wires, dice: Dice) -> Option<Self> {
        let weights = (0..layout.blocks).map(|block| wires.weight_on(block));
        let pull = weights.sum::<f64>() / layout.blocks as f64;
        pull.is_normal().then(|| Self {
            places: wires.places(&layout),
            loads: vec![Load::default(); layout.bodies.len()],
            motions: vec![Motion::default(); layout.bodies.len()],
            springs: Springs::new(&layout),
            climate: Climate {
                give: 0.0,
                heat: 0.0,
                stir: 0.0,
                margin: 0.0,
            },
            stage: 0,
            pull,
            layout,
            wires,
            dice,
        })
    }

    /// Goes from one climate to the other, unless the search is stopped.
    fn run(&mut self, from: Climate, to: Climate, stages: usize, control: Control) -> Option<()> {
        for stage in 0..stages {
            if control.is_stopped() {
                return None;
            }
            self.enter(from.towards(to, stage as f64 / stages as f64));
            self.swap_and_turn();
            self.drift();
        }
        Some(())
    }

    /// Begins a stage.
    fn enter(&mut self, climate: Climate) {
        let side = self.layout.side;
        if self.stage.is_multiple_of(SPRING_LIFE) {
            self.springs.renew(&self.layout, SPRING_REACH * side);
        }
        self.stage += 1;
        self.climate = climate;
        (self.springs.stiffness, self.springs.margin) =
            (self.pull / self.give(), climate.margin * side);
    }

    /// The climate's give as a length.
    fn give(&self) -> f64 {
        self.climate.give * self.layout.side
    }

    /// The work of a typical block's pull over so many of its sides.
    fn work(&self, sides: f64) -> f64 {
        sides * self.layout.side * self.pull
    }
}
