//! The last pass, which improves a finished floorplan of any representation.

mod body;
mod layout;
mod mirror;
mod positions;
mod programme;
#[cfg(test)]
mod tests;
mod wires;

use self::layout::Layout;
use self::positions::Order;
use self::wires::Wires;
use super::Control;
use crate::model::Problem;
use crate::result::{Floorplan, check, evaluate};

/// How far one linear programme moves a body, in sides of a typical block.
const REACH: f64 = 0.5;

/// Settling ends after this many rounds, or once one lowers the cost by less than this share.
const MOST_ROUNDS: usize = 12;
const LEAST_GAIN: f64 = 2e-5;

/// A legal floorplan that costs less, or else `floorplan` itself. Voltages stay as they are.
pub fn refine(problem: &Problem, floorplan: Floorplan, control: Control) -> Floorplan {
    let mut best = Best::new(problem, floorplan);
    if !control.is_stopped() {
        best.settle(Layout::new(problem, &best.floorplan));
    }
    best.floorplan
}

/// The cheapest legal floorplan so far, by the plain evaluator.
struct Best<'a> {
    problem: &'a Problem,
    floorplan: Floorplan,
    /// Infinite while the floorplan is illegal.
    cost: f64,
    wires: Wires,
}

impl<'a> Best<'a> {
    fn new(problem: &'a Problem, floorplan: Floorplan) -> Self {
        let metrics = evaluate(problem, &floorplan);
        let is_legal = check(problem, &floorplan).is_empty();
        Self {
            problem,
            wires: Wires::new(problem, &floorplan, &metrics),
            cost: if is_legal {
                metrics.cost
            } else {
                f64::INFINITY
            },
            floorplan,
        }
    }

    /// Removes the layout's overlaps, slides and mirrors its blocks while that pays, and offers it.
    fn settle(&mut self, mut layout: Layout) -> bool {
        let (wires, reach) = (&self.wires, REACH * layout.side);
        let (mut order, mut cost) = (Order::Nearest, f64::INFINITY);
        for _ in 0..MOST_ROUNDS {
            mirror::face_nets(&mut layout, wires);
            if positions::optimise(&mut layout, wires, order, reach).is_err() {
                return false;
            }
            let before = std::mem::replace(&mut cost, wires.cost(&layout));
            if cost >= before * (1.0 - LEAST_GAIN) {
                break;
            }
            order = Order::Facing;
        }
        self.offer(layout.floorplan(&self.floorplan))
    }

    /// Keeps `floorplan` if it is legal and cheaper.
    fn offer(&mut self, floorplan: Floorplan) -> bool {
        let cost = evaluate(self.problem, &floorplan).cost;
        let is_better = cost < self.cost && check(self.problem, &floorplan).is_empty();
        if is_better {
            (self.floorplan, self.cost) = (floorplan, cost);
        }
        is_better
    }
}
