//! The clocks and the input and output delays of an SDC file. See `docs/netlist-formats.md`.

mod ports;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use super::source::Source;
use super::tcl::{self, Arguments, Dialect, Handler, Session, Value, Word, list};
use crate::error::{Result, Warning};
use crate::gates::{Clock, Direction, Netlist, PortDelay, TimingConstraints};
use ports::PortIndex;

const MAX_CLOCKS: usize = 1000;

pub fn read(
    source: &Source,
    netlist: &Netlist,
    warnings: &mut Vec<Warning>,
) -> Result<TimingConstraints> {
    let mut reader = Reader {
        netlist,
        ports: PortIndex::new(&netlist.ports),
        clocks: Vec::new(),
        input_delays: BTreeMap::new(),
        output_delays: BTreeMap::new(),
        time_unit: None,
    };
    tcl::run(source, &mut reader, warnings)?;
    Ok(reader.finish())
}

struct Reader<'a> {
    netlist: &'a Netlist,
    ports: PortIndex<'a>,
    clocks: Vec<NamedClock>,
    input_delays: Delays,
    output_delays: Delays,
    time_unit: Option<f64>,
}

struct NamedClock {
    clock: Clock,
    /// From its rising edge to its falling edge.
    high_time: f64,
    /// A generated clock is not, nor one that a later clock took all ports from.
    is_kept: bool,
}

type Delays = BTreeMap<u32, Vec<Delay>>;

struct Delay {
    clock: usize,
    is_from_falling_clock: bool,
    is_of_rising_data: bool,
    time: f64,
}

impl Dialect for Reader<'_> {
    fn command(name: &str) -> Option<Handler<Self>> {
        Some(match name {
            "create_clock" => Self::create_clock,
            "create_generated_clock" => Self::create_generated_clock,
            "set_clock_uncertainty" => Self::set_clock_uncertainty,
            "set_input_delay" => {
                |own, session, words| own.set_delay(session, words, Direction::Input)
            }
            "set_output_delay" => {
                |own, session, words| own.set_delay(session, words, Direction::Output)
            }
            "set_units" | "set_cmd_units" => Self::set_units,
            "get_ports" | "get_port" => Self::get_ports,
            "all_inputs" => |own, session, words| own.all_ports(session, words, Direction::Input),
            "all_outputs" => |own, session, words| own.all_ports(session, words, Direction::Output),
            "get_clocks" | "get_clock" | "all_clocks" => Self::get_clocks,
            "current_design" => |own, _, _| Ok(own.netlist.name.clone().into()),
            // An object is its name here.
            "get_name" | "get_full_name" | "get_object_name" => |_, _, words| {
                Ok(words
                    .get(1)
                    .map(|word| word.value.clone())
                    .unwrap_or_default())
            },
            _ => return None,
        })
    }
}

impl Reader<'_> {
    fn create_clock(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
        let arguments =
            Arguments::parse(session, words, "-add", "-name -period -waveform -comment")?;
        let period = arguments.get("-period");
        let period = period.ok_or_else(|| session.error("a clock needs a `-period`"))?;
        let period = match session.number(period)? {
            positive if positive > 0.0 => positive,
            _ => return Err(session.error_at(period, "a period must be positive")),
        };
        let mut ports = Vec::new();
        if !arguments.positional.is_empty() {
            let [sources] = arguments.exactly(session, "a list of ports")?;
            ports = self.clock_ports(session, sources, arguments.has("-name"))?;
        }
        let name = match (arguments.get("-name"), ports.first()) {
            (Some(name), _) => session.text(name)?.to_owned(),
            (None, Some(&port)) => self.netlist.ports[port as usize].name.clone(),
            (None, None) => return Err(session.error("a clock needs a port or a `-name`")),
        };
        let high_time = match arguments.get("-waveform") {
            Some(waveform) => high_time(session, waveform, period)?,
            None => period / 2.0,
        };
        if !arguments.has("-add") {
            for other in self
                .clocks
                .iter_mut()
                .filter(|own| !own.clock.ports.is_empty())
            {
                session.spend(other.clock.ports.len())?;
                other
                    .clock
                    .ports
                    .retain(|port| ports.binary_search(port).is_err());
                other.is_kept = !other.clock.ports.is_empty();
            }
        }
        let clock = self.define(session, name)?;
        (clock.clock.period, clock.clock.ports) = (period, ports);
        (clock.high_time, clock.is_kept) = (high_time, true);
        Ok(Value::default())
    }

    fn clock_ports(
        &mut self,
        session: &mut Session,
        sources: &Word,
        is_named: bool,
    ) -> Result<Vec<u32>> {
        if sources.known().is_none() && is_named {
            session.skip("the source of a clock that is on no port".into());
            return Ok(Vec::new());
        }
        let mut ports = self.ports.find(session, sources)?;
        ports.sort_unstable();
        ports.dedup();
        match ports.is_empty() {
            true => Err(self.ports.none_found(session, sources)),
            false => Ok(ports),
        }
    }

    /// Only its name is noted, so that what refers to it is skipped with it.
    fn create_generated_clock(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
        if let Some([_, name]) = words
            .array_windows()
            .find(|[own, _]| own.known() == Some("-name"))
        {
            let name = session.text(name)?.into();
            self.define(session, name)?;
        }
        Ok(session.skip_command(words, ""))
    }

    /// A blank clock, which replaces any other of its name.
    fn define(&mut self, session: &mut Session, name: String) -> Result<&mut NamedClock> {
        // Finding the line takes a quick pass over the file so far.
        session.spend(session.place.start / 16 + self.clocks.len())?;
        let earlier = self.clocks.iter().position(|own| own.clock.name == name);
        let blank = NamedClock {
            clock: Clock {
                name,
                period: 0.0,
                uncertainty: 0.0,
                ports: Vec::new(),
                place: session.source.excerpt(session.place.clone()),
            },
            high_time: 0.0,
            is_kept: false,
        };
        match earlier {
            Some(index) => {
                self.clocks[index] = blank;
                Ok(&mut self.clocks[index])
            }
            None if self.clocks.len() < MAX_CLOCKS => Ok(self.clocks.push_mut(blank)),
            None => Err(session.error(format!("there may be at most {MAX_CLOCKS} clocks"))),
        }
    }

    fn find_clocks(&self, session: &mut Session, patterns: &Word) -> Result<Vec<usize>> {
        let mut found = Vec::new();
        for pattern in session.names(patterns)? {
            for (index, own) in self.clocks.iter().enumerate() {
                if session.matches(&pattern, &own.clock.name)? {
                    session.spend(own.clock.name.len())?;
                    found.push(index);
                }
            }
        }
        Ok(found)
    }

    /// A name that is no clock's stays in the list, so that its user can say which it is.
    fn get_clocks(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
        let flags = "-quiet -regexp -nocase -include_generated_clocks";
        let arguments = Arguments::parse(session, words, flags, "-filter -of_objects")?;
        if arguments.has_any("-regexp -nocase -filter -of_objects") {
            return Ok(session.skip_command(words, " with a filter"));
        }
        let everything = Word {
            value: "*".to_owned().into(),
            span: words[0].span.clone(),
        };
        let patterns = arguments
            .positional
            .first()
            .map_or(&everything, |word| word);
        if patterns.known().is_none() {
            return Ok(patterns.value.clone());
        }
        Ok(match &self.find_clocks(session, patterns)?[..] {
            [] if !arguments.has("-quiet") && !self.clocks.is_empty() => patterns.value.clone(),
            found => list::of(found.iter().map(|&index| &self.clocks[index].clock.name)),
        })
    }

    fn set_clock_uncertainty(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
        let between = "-from -rise_from -fall_from -to -rise_to -fall_to";
        let arguments = Arguments::parse(session, words, "-setup -hold -rise -fall", between)?;
        if arguments.has("-hold") && !arguments.has("-setup") {
            return Ok(Value::default());
        }
        if arguments.has_any(between) {
            return Ok(session.skip_command(words, " between clocks"));
        }
        let [time, objects] = arguments.exactly(session, "a time and a list of clocks")?;
        let time = session.number(time)?;
        let mut clocks = Vec::new();
        if objects.known().is_some() {
            clocks = self.find_clocks(session, objects)?;
        }
        if clocks.is_empty() {
            return Ok(session.skip_command(words, " on no clock"));
        }
        for index in clocks {
            self.clocks[index].clock.uncertainty = time;
        }
        Ok(Value::default())
    }

    fn set_delay(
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

    fn set_units(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
        const NANOSECONDS: [(&str, f64); 6] = [
            ("fs", 1e-6),
            ("ps", 1e-3),
            ("ns", 1.0),
            ("us", 1e3),
            ("ms", 1e6),
            ("s", 1e9),
        ];
        let valued = "-time -capacitance -resistance -voltage -current -power -distance -digits";
        if let Some(word) = Arguments::parse(session, words, "", valued)?.get("-time") {
            let text = session.text(word)?.to_ascii_lowercase();
            let unit = NANOSECONDS.iter().find_map(|(suffix, nanoseconds)| {
                let count = match text.strip_suffix(suffix)?.trim() {
                    "" => 1.0,
                    count => count.parse().ok()?,
                };
                Some(count * nanoseconds).filter(|unit: &f64| unit.is_finite() && *unit > 0.0)
            });
            let unknown = || session.error_at(word, "expected a unit of time like `ns` or `10ps`");
            let unit = unit.ok_or_else(unknown)?;
            if self.time_unit.replace(unit).is_some_and(|old| old != unit) {
                return Err(session.error_at(word, "a file may have only one unit of time"));
            }
        }
        Ok(Value::default())
    }

    fn get_ports(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
        let flags = "-quiet -regexp -nocase -hierarchical";
        let arguments = Arguments::parse(session, words, flags, "-filter -of_objects")?;
        if arguments.has_any("-regexp -nocase -filter -of_objects") {
            return Ok(session.skip_command(words, " with a filter"));
        }
        let mut ports = Vec::new();
        if arguments.positional.is_empty() {
            ports.extend(0..self.netlist.ports.len() as u32);
        }
        for patterns in arguments.positional {
            if patterns.known().is_none() {
                return Ok(patterns.value.clone());
            }
            ports.extend(self.ports.find(session, patterns)?);
        }
        self.ports.list(session, &ports)
    }

    fn all_ports(
        &mut self,
        session: &mut Session,
        words: &[Word],
        side: Direction,
    ) -> Result<Value> {
        let flags = "-no_clocks -edge_triggered -level_sensitive";
        let arguments = Arguments::parse(session, words, flags, "-clock")?;
        if arguments.has_any("-clock -edge_triggered -level_sensitive") {
            return Ok(session.skip_command(words, " with a filter"));
        }
        let is_left_out = self.clock_mask().into_iter();
        let is_left_out = is_left_out.map(|is_clock| is_clock && arguments.has("-no_clocks"));
        let ports = (0..).zip(is_left_out);
        let ports =
            ports.filter(|&(port, is_left_out)| !is_left_out && self.ports.faces(port, side));
        let ports: Vec<u32> = ports.map(|(port, _)| port).collect();
        session.spend(self.netlist.ports.len())?;
        self.ports.list(session, &ports)
    }

    /// For each port, whether a clock enters by it.
    fn clock_mask(&self) -> Vec<bool> {
        let mut mask = vec![false; self.netlist.ports.len()];
        for &port in self.clocks.iter().flat_map(|own| &own.clock.ports) {
            mask[port as usize] = true;
        }
        mask
    }

    fn finish(self) -> TimingConstraints {
        let mut clocks = Vec::new();
        let mut keep = |own: &NamedClock| {
            clocks.push(own.clock.clone());
            clocks.len() - 1
        };
        let kept = self.clocks.iter().map(|own| own.is_kept.then(|| keep(own)));
        let kept: Vec<Option<usize>> = kept.collect();
        let is_clock = self.clock_mask();
        let greatest = |all: &Delays, side: Direction| {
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
        };
        TimingConstraints {
            input_delays: greatest(&self.input_delays, Direction::Input),
            output_delays: greatest(&self.output_delays, Direction::Output),
            clocks,
            time_unit: self.time_unit,
        }
    }
}

fn high_time(session: &mut Session, waveform: &Word, period: f64) -> Result<f64> {
    let edges = session.list(waveform)?;
    let edges: Option<Vec<f64>> = edges.iter().map(|edge| edge.parse().ok()).collect();
    match edges.as_deref() {
        Some(&[rise, fall, ref more @ ..]) if rise < fall && fall - rise < period => {
            if rise != 0.0 || !more.is_empty() {
                session.skip("the phase and the further edges of `-waveform`".into());
            }
            Ok(fall - rise)
        }
        _ => {
            let message = "expected the times of a rise and of a later fall, within one period";
            Err(session.error_at(waveform, message))
        }
    }
}
