//! The delays outside the ports.

use std::collections::BTreeMap;

use super::Reader;
use crate::error::Result;
use crate::formats::tcl::{Arguments, Session, Value, Word};
use crate::gates::{Direction, PortDelay};

/// By port.
pub type Delays = BTreeMap<u32, Vec<Delay>>;

pub struct Delay {
    clock: usize,
    is_from_falling_clock: bool,
    is_of_rising_data: bool,
    time: f64,
}

impl Reader<'_> {
    pub(super) fn set_delay(
        &mut self,
        session: &mut Session,
        words: &[Word],
        side: Direction,
    ) -> Result<Value> {
        let flags = "-rise -fall -max -min -clock_fall -add_delay -level_sensitive \
                     -source_latency_included -network_latency_included";
        let arguments = Arguments::parse(session, words, flags, "-clock -reference_pin")?;
        let [time, objects] = arguments.exactly(session, "a delay and a list of ports")?;
        if arguments.has("-min") && !arguments.has("-max") {
            return Ok(Value::default());
        }
        let time = session.number(time)?;
        let Some(name) = arguments
            .get("-clock")
            .filter(|name| name.known().is_some())
        else {
            return Ok(session.skip_command(words, " without a clock"));
        };
        let [clock] = self.find_clocks(session, name)?[..] else {
            let given = name.known().unwrap_or_default();
            let error = session.error_at(name, format!("`{given}` does not name one clock"));
            return Err(
                error.suggest_nearest(given, self.clocks.iter().map(|own| &*own.clock.name))
            );
        };
        if !self.clocks[clock].is_kept {
            return Ok(session.skip_command(words, " on a skipped clock"));
        }
        let mut ports = Vec::new();
        if objects.known().is_some() {
            ports = self.ports.find(session, objects)?;
        }
        let count = ports.len();
        ports.retain(|&port| self.ports.faces(port, side));
        if count == 0 {
            session.skip_command(words, " on no port");
        } else if ports.len() < count {
            session.skip_command(words, " on a port of the other direction");
        }
        let (rises, falls) = (arguments.has("-rise"), arguments.has("-fall"));
        let edges = [
            (rises || !falls).then_some(true),
            (falls || !rises).then_some(false),
        ];
        let is_from_falling_clock = arguments.has("-clock_fall");
        let is_added = arguments.has("-add_delay");
        let all = match side {
            Direction::Input => &mut self.input_delays,
            _ => &mut self.output_delays,
        };
        for port in ports {
            let delays = all.entry(port).or_default();
            session.spend(delays.len())?;
            if !is_added {
                delays.retain(|old| {
                    (old.clock, old.is_from_falling_clock) == (clock, is_from_falling_clock)
                        && !edges.contains(&Some(old.is_of_rising_data))
                });
            }
            delays.extend(edges.iter().flatten().map(|&is_of_rising_data| Delay {
                clock,
                is_from_falling_clock,
                is_of_rising_data,
                time,
            }));
        }
        Ok(Value::default())
    }

    /// One delay for each port and clock. `kept` has each clock's final index.
    pub(super) fn greatest(
        &self,
        all: &Delays,
        side: Direction,
        kept: &[Option<usize>],
    ) -> Vec<PortDelay> {
        let is_clock = self.clock_mask();
        let mut greatest: BTreeMap<(u32, usize), f64> = BTreeMap::new();
        let all = all
            .iter()
            .flat_map(|(&port, own)| own.iter().map(move |delay| (port, delay)));
        for (port, delay) in all.filter(|&(port, _)| !is_clock[port as usize]) {
            let (Some(clock), named) = (kept[delay.clock], &self.clocks[delay.clock]) else {
                continue;
            };
            // A falling edge launches later than the rising one, and captures earlier.
            let time = match (delay.is_from_falling_clock, side) {
                (false, _) => delay.time,
                (true, Direction::Input) => delay.time + named.high_time,
                (true, _) => delay.time + named.clock.period - named.high_time,
            };
            let entry = greatest.entry((port, clock)).or_insert(time);
            *entry = entry.max(time);
        }
        let delay = |((port, clock), delay)| PortDelay { port, clock, delay };
        greatest.into_iter().map(delay).collect()
    }
}
