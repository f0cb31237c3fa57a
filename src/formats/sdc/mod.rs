//! The clocks and the input and output delays of an SDC file. See `docs/netlist-formats.md`.

mod clocks;
mod delays;
mod ports;
#[cfg(test)]
mod tests;

use super::source::Source;
use super::tcl::{self, Arguments, Dialect, Handler, Session, Value, Word};
use crate::error::{Result, Warning};
use crate::gates::{Direction, Netlist, TimingConstraints};
use clocks::NamedClock;
use delays::Delays;
use ports::PortIndex;

pub fn read(
    source: &Source,
    netlist: &Netlist,
    warnings: &mut Vec<Warning>,
) -> Result<TimingConstraints> {
    let mut reader = Reader {
        netlist,
        ports: PortIndex::new(&netlist.ports),
        clocks: Vec::new(),
        input_delays: Delays::new(),
        output_delays: Delays::new(),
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

    fn finish(self) -> TimingConstraints {
        let mut clocks = Vec::new();
        let mut keep = |own: &NamedClock| {
            clocks.push(own.clock.clone());
            clocks.len() - 1
        };
        let kept = self.clocks.iter().map(|own| own.is_kept.then(|| keep(own)));
        let kept: Vec<Option<usize>> = kept.collect();
        TimingConstraints {
            input_delays: self.greatest(&self.input_delays, Direction::Input, &kept),
            output_delays: self.greatest(&self.output_delays, Direction::Output, &kept),
            clocks,
            time_unit: self.time_unit,
        }
    }
}
