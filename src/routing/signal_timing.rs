//! Static timing analysis with the delays of routed wires.

use super::buffering::{Cell, Library};
use super::demand::{Leg, Wire};
use crate::floorplan::TimingAnalysis;
use crate::model::routing::{RepeaterCell, RoutingSettings};
use crate::model::{PowerModel, SignalGraph};
use crate::result::Plan;

/// A slack of less than this many ps below zero is rounding.
pub const SLACK_TOLERANCE: f64 = 1e-6;

pub fn library(plan: &Plan, settings: &RoutingSettings) -> Library {
    let cell = |own: RepeaterCell| Cell {
        delay: own.delay,
        resistance: own.resistance * 1e-3,
        input_capacitance: own.input_capacitance,
        internal_capacitance: own.internal_capacitance,
    };
    Library {
        resistance: settings.resistance * 1e-3,
        capacitance: settings.capacitance,
        driver_resistance: settings.driver_resistance * 1e-3,
        load: settings.load,
        voltage: plan.problem.nominal_voltage(),
        buffer: cell(settings.buffer),
        converter: cell(settings.converter),
    }
}

pub struct SignalTiming<'a> {
    power: &'a PowerModel,
    graph: SignalGraph<'a>,
    analysis: TimingAnalysis,
    /// In the design's unit of time.
    picoseconds: f64,
    /// In ps: each signal's slowest wire on either leg, and its slack.
    legs: Vec<[f64; 2]>,
    slacks: Vec<f64>,
}

impl<'a> SignalTiming<'a> {
    /// There is none without `[timing]`.
    pub fn new(plan: &'a Plan) -> Option<Self> {
        let power = plan.problem.power.as_ref()?;
        let analysis = TimingAnalysis::new(&plan.problem, &plan.floorplan)?;
        let picoseconds = 1e12 * plan.problem.units().clock_period / analysis.cycle_time;
        picoseconds.is_finite().then_some(Self {
            power,
            graph: SignalGraph::new(power.levels.len(), &power.signals).ok()?,
            analysis,
            picoseconds,
            legs: Vec::new(),
            slacks: Vec::new(),
        })
    }

    /// `delays` has the ps from each wire's driver to each of its terminals.
    pub fn update(&mut self, wires: &[Wire], delays: &[Vec<f64>]) {
        self.legs = vec![[0.0; 2]; self.power.signals.len()];
        let terminals = wires.iter().flat_map(|wire| &wire.terminals);
        for (terminal, &delay) in terminals.zip(delays.iter().flatten()) {
            if let Some(leg) = terminal.leg {
                let slowest = &mut self.legs[leg.signal][usize::from(leg.is_after_shifter)];
                *slowest = slowest.max(delay);
            }
        }
        let (analysis, picoseconds) = (&mut self.analysis, self.picoseconds);
        let shifting = self.power.level_shifter.map_or(0.0, |cell| cell.delay);
        for (signal, [first, second]) in self.legs.iter().enumerate() {
            let shifter = analysis.routes[signal].by_way_of.map_or(0.0, |_| shifting);
            let own = self.power.signals[signal].delay;
            analysis.signal_delays[signal] = own + (first + second) / picoseconds + shifter;
        }
        let (blocks, signals) = (&analysis.block_delays, &analysis.signal_delays);
        analysis.arrivals = self.graph.arrivals(blocks, signals);
        let ends = (analysis.arrivals.at.iter()).zip(self.graph.tails(blocks, signals));
        analysis.slacks = (ends.map(|(at, tail)| analysis.cycle_time - at - tail)).collect();
        self.slacks = analysis.signal_slacks(self.power);
        (self.slacks.iter_mut()).for_each(|slack| *slack *= picoseconds);
    }

    /// In the design's unit of time.
    pub fn critical_delay(&self) -> f64 {
        self.analysis.arrivals.critical_delay
    }

    /// The most ps that a wire may take on this leg, while all else stays as it is.
    pub fn required(&self, leg: Leg) -> f64 {
        self.legs[leg.signal][usize::from(leg.is_after_shifter)] + self.slacks[leg.signal]
    }

    /// The least slack of a wire's terminals, in ps. It is infinite if the wire carries no signal.
    pub fn slack(&self, wire: &Wire, delays: &[f64]) -> f64 {
        let terminals = wire.terminals.iter().zip(delays);
        let slacks = terminals.filter_map(|(own, delay)| Some(self.required(own.leg?) - delay));
        slacks.fold(f64::INFINITY, f64::min)
    }
}
