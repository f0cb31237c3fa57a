//! A quick proof that a cycle time cannot be met.

use super::fit::short;
use super::{Design, Level, Method, Problem, Signal, SignalGraph};
use crate::error::{Error, Result};

impl Problem {
    /// Refuses a cycle time that the fastest voltages miss even with no wire.
    pub(crate) fn check_cycle_time(&self) -> Result<()> {
        let Some((power, timing)) =
            (self.power.as_ref()).and_then(|power| Some((power, power.timing?)))
        else {
            return Ok(());
        };
        let is_single = self.settings.voltage.method == Method::Single;
        let fastest = |levels: &Vec<Level>| {
            (levels
                .iter()
                .filter(|level| !is_single || level.voltage == power.chip_voltage))
            .fold(f64::INFINITY, |least, level| least.min(level.delay))
        };
        let delays: Vec<f64> = power.levels.iter().map(fastest).collect();
        let graph =
            SignalGraph::new(delays.len(), &power.signals).expect("a valid model has no loop");
        let least_delay = |signal: &Signal| {
            let dies = (self.certain_die(signal.from)).zip(self.certain_die(signal.to));
            let crossed = dies.map_or(0, |(from, to)| from.abs_diff(to));
            signal.delay + self.settings.stack.via_delay * crossed as f64
        };
        let own = Vec::from_iter(power.signals.iter().map(least_delay));
        let least = graph.arrivals(&delays, &own);
        if least.critical_delay <= timing.cycle_time * (1.0 + 1e-9) {
            return Ok(());
        }
        let path = self
            .design
            .spell_path(&power.signals, least.start, &least.path);
        let voltages = if is_single {
            "the chip voltage"
        } else {
            "the fastest voltages"
        };
        Err(Error::new(format!(
            "the cycle time of {} cannot be met: at {voltages} and with no wire, the path {path} takes {}",
            timing.cycle_time,
            short(least.critical_delay),
        ))
        .help("raise `timing.cycle_time`, or mark a signal on this path `registered`"))
    }
}

impl Design {
    /// The blocks from `start` along the signals of `path`, for a message.
    pub(crate) fn spell_path(&self, signals: &[Signal], start: usize, path: &[usize]) -> String {
        let blocks =
            std::iter::once(start).chain(path.iter().map(|&signal| signals[signal].to.index()));
        let names: Vec<String> = blocks
            .map(|block| format!("`{}`", self.blocks[block].name))
            .collect();
        names.join(" -> ")
    }
}
