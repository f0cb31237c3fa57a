//! Finds the top module's ports by name, bus, range and pattern.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::formats::tcl::{Session, Value, Word, list};
use crate::gates::{Direction, Port};

pub struct PortIndex<'a> {
    ports: &'a [Port],
    /// Has each bit, and each bus.
    by_name: HashMap<&'a str, Vec<u32>>,
    last_unmatched: Option<String>,
}

impl<'a> PortIndex<'a> {
    pub fn new(ports: &'a [Port]) -> Self {
        let mut by_name: HashMap<&str, Vec<u32>> = HashMap::new();
        for (port, index) in ports.iter().zip(0..) {
            let bus = split_select(&port.name).map(|(bus, _)| bus);
            for name in bus.into_iter().chain([port.name.as_str()]) {
                by_name.entry(name).or_default().push(index);
            }
        }
        Self {
            ports,
            by_name,
            last_unmatched: None,
        }
    }

    /// Whether `port` has the direction `side`, or both.
    pub fn faces(&self, port: u32, side: Direction) -> bool {
        [side, Direction::Inout].contains(&self.ports[port as usize].direction)
    }

    pub fn list(&self, session: &mut Session, ports: &[u32]) -> Result<Value> {
        let names = ports.iter().map(|&port| &self.ports[port as usize].name);
        session.spend(names.clone().map(String::len).sum())?;
        Ok(list::of(names))
    }

    /// A pattern that matches nothing goes into the warning.
    pub fn find(&mut self, session: &mut Session, patterns: &Word) -> Result<Vec<u32>> {
        let mut found = Vec::new();
        for pattern in session.names(patterns)? {
            let ports = self.matching(session, &pattern)?;
            if ports.is_empty() {
                session.skip(format!("the unknown port `{pattern}`"));
                self.last_unmatched = Some(pattern);
            }
            session.spend(size_of_val(ports.as_slice()))?;
            found.extend(ports);
        }
        Ok(found)
    }

    pub fn none_found(&self, session: &Session, patterns: &Word) -> Error {
        match &self.last_unmatched {
            Some(name) => (session.error_at(patterns, format!("there is no port `{name}`")))
                .suggest_nearest(name, self.ports.iter().map(|port| port.name.as_str())),
            None => session.error_at(patterns, "this list has no port"),
        }
    }

    fn matching(&self, session: &mut Session, pattern: &str) -> Result<Vec<u32>> {
        if let Some(ports) = self.by_name.get(pattern) {
            return Ok(ports.clone());
        }
        let mut found = Vec::new();
        if pattern.contains(['*', '?']) {
            for (Port { name, .. }, index) in self.ports.iter().zip(0..) {
                let bus = split_select(name).map_or(name.as_str(), |(bus, _)| bus);
                if session.matches(pattern, name)? || session.matches(pattern, bus)? {
                    found.push(index);
                }
            }
        } else if let Some((bus, select)) = split_select(pattern)
            && let (left, right) = select.split_once(':').unwrap_or((select, select))
            && let (Ok(left), Ok(right)) = (left.parse::<i64>(), right.parse::<i64>())
            && let Some(bits) = self.by_name.get(bus)
        {
            session.spend(bits.len())?;
            found.extend(bits.iter().filter(|&&bit| {
                // Some netlists have no range on a bus of one bit.
                let index = split_select(&self.ports[bit as usize].name).map_or("0", |cut| cut.1);
                let range = left.min(right)..=left.max(right);
                index.parse().is_ok_and(|index| range.contains(&index))
            }));
        }
        Ok(found)
    }
}

/// `data[7:0]` as `data` and `7:0`.
fn split_select(name: &str) -> Option<(&str, &str)> {
    name.strip_suffix(']')?.rsplit_once('[')
}
