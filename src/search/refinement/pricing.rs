//! The objective's gradient for layouts that come from one floorplan, with what signals' lengths cost.

use crate::floorplan::Floorplan;
use crate::layout::Layout;
use crate::model::{Net, Pin, Point, Problem};
use crate::objective::{self, POWER, WIRELENGTH, evaluate};
use crate::search::gradient::{Crossing, DieLoads, Heat, HeatPrice, Wires};
use crate::timing::{self, LengthPrices};

/// The weight of the latest prices of signals in their running mean. They jump from path to path.
const NEWEST_SHARE: f64 = 0.2;
/// No signal weighs more than this share of all nets on a typical block.
const HEAVIEST: f64 = 1.0;
/// The relaxation knows neither shifters nor whole levels, and so finds time too cheap.
const PRICE_FACTOR: f64 = 2.0;
/// A via counts as at most this many sides of the blocks' area, also where wires take no time.
const LONGEST_VIA: f64 = 100.0;

/// What the signals of a timed design count as, besides its nets.
#[derive(Clone, Copy)]
pub enum Signals<'a> {
    /// Nets of these weights, one for each signal, or of none if the list is empty.
    Weighted(&'a [f64]),
    /// Nets that weigh as much as the power that their delay costs, if voltages are chosen later.
    Priced,
}

#[derive(Clone)]
pub struct Pricing<'a> {
    pub problem: &'a Problem,
    pub floorplan: &'a Floorplan,
    /// The cost of the layout that was last priced.
    pub cost: f64,
    weights: Vec<f64>,
    length_prices: Option<LengthPrices>,
    heat_price: Option<HeatPrice>,
}

impl<'a> Pricing<'a> {
    pub fn new(problem: &'a Problem, floorplan: &'a Floorplan, signals: Signals) -> Self {
        let (weights, length_prices) = match signals {
            Signals::Weighted(weights) => (weights.to_vec(), None),
            Signals::Priced => (Vec::new(), LengthPrices::new(problem, floorplan)),
        };
        Self {
            problem,
            floorplan,
            cost: 0.0,
            weights,
            length_prices,
            heat_price: HeatPrice::new(problem),
        }
    }

    /// Whether the gradient differs from one layout to another, beyond a common factor.
    pub fn varies(&self) -> bool {
        self.length_prices.is_some()
            || self.problem.is_stacked()
            || self.problem.fixed_outline().is_none()
            || objective::tracked_terms(self.problem).next().is_some()
    }

    /// The cost near the layout.
    pub fn wires(&mut self, layout: &Layout) -> Wires {
        let (problem, floorplan) = (self.problem, layout.floorplan(self.floorplan));
        let mut metrics = evaluate(problem, &floorplan);
        if let Some((prices, model)) = self.length_prices.as_mut().zip(problem.power.as_ref())
            && let Some((power, prices)) = prices.at(&timing::lengths(model, &floorplan))
        {
            let exchange = PRICE_FACTOR * POWER.price(problem).slope(power)
                / WIRELENGTH.price(problem).slope(metrics.hpwl);
            metrics.power = Some(power);
            let most = HEAVIEST * weight_on_typical_block(problem);
            self.weights.resize(prices.len(), 0.0);
            for (weight, price) in self.weights.iter_mut().zip(prices) {
                *weight += NEWEST_SHARE * ((price * exchange).min(most) - *weight);
            }
        }
        let signal_nets = signal_nets(problem, &self.weights);
        let mut wires = Wires::new(problem, &floorplan, &metrics, &signal_nets);
        wires.dies = problem.is_stacked().then(|| {
            let crossings = self.crossings(WIRELENGTH.price(problem).slope(metrics.hpwl));
            DieLoads::new(problem, &floorplan, &metrics, &crossings, 1.0)
        });
        let rise = metrics
            .peak_temperature
            .map(|peak| peak - problem.settings.thermal.ambient);
        wires.heat = (self.heat_price.as_mut().zip(rise))
            .map(|(price, rise)| Heat::new(problem, &floorplan, price.at(rise)));
        self.cost = objective::priced(problem, metrics).cost;
        wires
    }

    /// If a finished layout exceeds `thermal.limit`, the cost near it with heat at a higher price.
    pub fn if_too_hot(&mut self, layout: &Layout) -> Option<Wires> {
        let limit = self.problem.settings.thermal.limit?;
        let peak = evaluate(self.problem, &layout.floorplan(self.floorplan)).peak_temperature?;
        self.heat_price.as_mut().filter(|_| peak > limit)?.raise();
        Some(self.wires(layout))
    }

    /// A via costs a signal as much as the wire that takes as long. `slope` is the cost of unit length.
    fn crossings(&self, slope: f64) -> Vec<Crossing> {
        let (problem, delay) = (self.problem, self.problem.settings.stack.via_delay);
        let Some(power) = problem.power.as_ref().filter(|_| delay > 0.0) else {
            return Vec::new();
        };
        let length = (power.timing).map_or(0.0, |timing| delay / timing.wire_delay);
        let price = slope * length.min(LONGEST_VIA * problem.design.block_area().sqrt());
        (power.signals.iter().zip(&self.weights))
            .filter(|&(_, &weight)| weight > 0.0)
            .map(|(signal, weight)| ([signal.from.index(), signal.to.index()], weight * price))
            .collect()
    }
}

pub fn weight_on_typical_block(problem: &Problem) -> f64 {
    let total: f64 = problem.design.nets.iter().map(|net| 2.0 * net.weight).sum();
    total / problem.design.blocks.len() as f64
}

/// A net between the centres of the two blocks of each signal that has a weight.
pub fn signal_nets(problem: &Problem, weights: &[f64]) -> Vec<Net> {
    let signals = problem.power.iter().flat_map(|power| &power.signals);
    let weighted = signals.zip(weights).filter(|&(_, &weight)| weight > 0.0);
    let centre = |block| Pin::Block {
        block,
        offset: Point::default(),
    };
    weighted
        .map(|(signal, &weight)| Net {
            weight,
            ..Net::new(vec![centre(signal.from), centre(signal.to)])
        })
        .collect()
}
