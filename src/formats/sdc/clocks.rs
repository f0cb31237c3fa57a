//! The commands that create, find and qualify clocks.

use super::Reader;
use crate::error::Result;
use crate::formats::tcl::{Arguments, Session, Value, Word, list};
use crate::gates::Clock;

const MAX_CLOCKS: usize = 1000;

pub struct NamedClock {
    pub clock: Clock,
    /// From its rising edge to its falling edge.
    pub high_time: f64,
    /// A generated clock is not, nor one that a later clock took all ports from.
    pub is_kept: bool,
}

impl Reader<'_> {
    pub(super) fn create_clock(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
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
    pub(super) fn create_generated_clock(
        &mut self,
        session: &mut Session,
        words: &[Word],
    ) -> Result<Value> {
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

    pub(super) fn find_clocks(&self, session: &mut Session, patterns: &Word) -> Result<Vec<usize>> {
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
    pub(super) fn get_clocks(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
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
            [] if !arguments.has("-quiet") && !arguments.positional.is_empty() => {
                patterns.value.clone()
            }
            found => list::of(found.iter().map(|&index| &self.clocks[index].clock.name)),
        })
    }

    pub(super) fn set_clock_uncertainty(
        &mut self,
        session: &mut Session,
        words: &[Word],
    ) -> Result<Value> {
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

    /// For each port, whether a clock enters by it.
    pub(super) fn clock_mask(&self) -> Vec<bool> {
        let mut mask = vec![false; self.netlist.ports.len()];
        for &port in self.clocks.iter().flat_map(|own| &own.clock.ports) {
            mask[port as usize] = true;
        }
        mask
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
