//! The signals of a finished floorplan: their routes through the level shifters, and their timing.

use std::collections::BTreeMap;

use super::Floorplan;
use crate::model::{Arrivals, BlockId, Point, PowerModel, Problem, Signal, SignalGraph};

/// How a signal gets from its source to its sink.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Route {
    /// Indices into the floorplan's level shifters.
    pub shifters: Vec<usize>,
    /// The centre of the shifter that is farthest out of the way.
    pub by_way_of: Option<Point>,
    pub length: f64,
    /// The length that the shifters add, summed over all of them.
    pub detour: f64,
}

/// A route for each signal. Shifters that are on no signal are in none.
pub(crate) fn routes(power: &PowerModel, floorplan: &Floorplan) -> Vec<Route> {
    let mut shifters = BTreeMap::<_, Vec<usize>>::new();
    for (index, shifter) in floorplan.level_shifters.iter().enumerate() {
        let ends = (&shifter.from, &shifter.to);
        shifters.entry(ends).or_default().push(index);
    }
    let mut route = |from: BlockId, to: BlockId| {
        let source = floorplan.blocks.get(from.index())?;
        let sink = floorplan.blocks.get(to.index())?;
        let (start, end) = (source.rect.centre(), sink.rect.centre());
        let direct = start.distance(end);
        let mut route = Route {
            shifters: (shifters.remove(&(&source.name, &sink.name))).unwrap_or_default(),
            length: direct,
            ..Route::default()
        };
        for &index in &route.shifters {
            let site = floorplan.level_shifters[index].rect.centre();
            let length = start.distance(site) + site.distance(end);
            route.detour += (length - direct).max(0.0);
            if route.by_way_of.is_none() || length > route.length {
                (route.by_way_of, route.length) = (Some(site), length);
            }
        }
        Some(route)
    };
    (power.signals.iter())
        .map(|signal| route(signal.from, signal.to).unwrap_or_default())
        .collect()
}

/// Static timing analysis of a floorplan, with every shifter at its place.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TimingAnalysis {
    pub cycle_time: f64,
    pub routes: Vec<Route>,
    pub block_delays: Vec<f64>,
    /// Each signal's own, with its vias', its wire's and its shifter's.
    pub signal_delays: Vec<f64>,
    pub arrivals: Arrivals,
    /// How much longer each block could take before some path misses the cycle time.
    pub slacks: Vec<f64>,
}

impl TimingAnalysis {
    /// `None` without `[timing]`, or if a block is missing or at a voltage that it does not allow.
    pub fn new(problem: &Problem, floorplan: &Floorplan) -> Option<Self> {
        let power = problem.power.as_ref()?;
        let timing = power.timing?;
        let block_delays = (0..power.levels.len())
            .map(|index| {
                let voltage = floorplan.blocks.get(index)?.voltage?;
                Some(power.level(BlockId(index as u32), voltage)?.delay)
            })
            .collect::<Option<Vec<f64>>>()?;
        let routes = routes(power, floorplan);
        let shifting = power.level_shifter.map_or(0.0, |cell| cell.delay);
        let signal_delays: Vec<f64> = (power.signals.iter().zip(&routes))
            .map(|(signal, route)| {
                signal.delay
                    + floorplan.via_delay(problem, signal)
                    + timing.wire_delay * route.length
                    + route.by_way_of.map_or(0.0, |_| shifting)
            })
            .collect();
        let graph = SignalGraph::new(block_delays.len(), &power.signals).ok()?;
        let arrivals = graph.arrivals(&block_delays, &signal_delays);
        let tails = graph.tails(&block_delays, &signal_delays);
        let slacks = (arrivals.at.iter().zip(tails))
            .map(|(arrival, tail)| timing.cycle_time - arrival - tail)
            .collect();
        Some(Self {
            cycle_time: timing.cycle_time,
            routes,
            block_delays,
            signal_delays,
            arrivals,
            slacks,
        })
    }

    /// How much longer each signal could take before some path misses the cycle time.
    pub fn signal_slacks(&self, power: &PowerModel) -> Vec<f64> {
        let slack = |(signal, delay): (&Signal, &f64)| {
            let (at, sink) = (&self.arrivals.at, signal.to.index());
            let required = match signal.registered {
                true => self.cycle_time,
                false => at[sink] + self.slacks[sink] - self.block_delays[sink],
            };
            required - at[signal.from.index()] - delay
        };
        power
            .signals
            .iter()
            .zip(&self.signal_delays)
            .map(slack)
            .collect()
    }
}
