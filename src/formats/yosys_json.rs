//! The netlist that Yosys's `write_json` writes. See `docs/netlist-formats.md`.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, Unexpected, Visitor};
use serde_json::value::RawValue;

use super::hierarchy::{Assignment, Binding, Bit, BitBudget, Bus, Cell, Fault, Hierarchy};
use super::hierarchy::{MAX_BUS_BITS, Module, ModulePort, Span, Symbols};
use super::source::Source;
use crate::error::{Result, Warning};
use crate::gates::{Direction, Netlist};

/// Flattens the module `top`, or else the one that nothing instantiates.
///
/// `leaf_pins` gives the pin names of a LEF macro, with a bit of a bus like `A[3]`.
pub fn read(
    source: &Source,
    top: Option<&str>,
    leaf_pins: &dyn Fn(&str) -> Option<Vec<String>>,
    warnings: &mut Vec<Warning>,
) -> Result<Netlist> {
    let hierarchy = parse(&source.text).map_err(|fault| fault.locate(source))?;
    hierarchy.elaborate(source, top, leaf_pins, warnings)
}

fn parse(text: &str) -> Result<Hierarchy<'_>, Fault> {
    let mut reader = Reader {
        text,
        symbols: Symbols::default(),
        budget: BitBudget::default(),
        module: Module::default(),
        bit_of_signal: HashMap::new(),
    };
    let file: JsonFile = reader.decode(text)?;
    let modules = file.modules.0.into_iter();
    let modules = modules.map(|(name, module)| reader.module(name, module));
    Ok(Hierarchy {
        modules: modules.collect::<Result<_, _>>()?,
        symbols: reader.symbols,
    })
}

#[derive(Deserialize)]
#[serde(expecting = "a Yosys netlist")]
struct JsonFile<'a> {
    #[serde(borrow)]
    modules: Entries<'a, JsonModule<'a>>,
}

/// Cells and nets stay text until their turn, which keeps a large netlist small in memory.
#[derive(Default, Deserialize)]
#[serde(default, expecting = "a module")]
struct JsonModule<'a> {
    #[serde(borrow)]
    parameter_default_values: Entries<'a>,
    #[serde(borrow)]
    ports: Entries<'a>,
    #[serde(borrow)]
    cells: Entries<'a>,
    #[serde(borrow)]
    netnames: Entries<'a>,
}

#[derive(Deserialize)]
#[serde(expecting = "a port or a net")]
struct JsonWire {
    direction: Option<JsonDirection>,
    bits: Vec<JsonBit>,
    #[serde(default)]
    offset: i32,
    #[serde(default)]
    upto: u8,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum JsonDirection {
    Input,
    Output,
    Inout,
}

#[derive(Deserialize)]
#[serde(expecting = "a cell")]
struct JsonCell<'a> {
    #[serde(borrow, rename = "type")]
    master: &'a RawValue,
    #[serde(borrow, default)]
    parameters: Entries<'a>,
    #[serde(borrow)]
    connections: Entries<'a, Vec<JsonBit>>,
}

#[derive(Clone, Copy)]
enum JsonBit {
    Signal(u64),
    Constant(Bit),
}

struct Reader<'a> {
    text: &'a str,
    symbols: Symbols<'a>,
    budget: BitBudget,
    module: Module<'a>,
    /// The first wire bit of the module that carries each of Yosys's signal numbers.
    bit_of_signal: HashMap<u64, Bit>,
}

impl<'a> Reader<'a> {
    fn module(&mut self, name: &'a RawValue, json: JsonModule<'a>) -> Result<Module<'a>, Fault> {
        self.bit_of_signal = HashMap::new();
        self.module.span = self.span(name.get());
        let name = self.name(name)?;
        self.module.name = self.symbols.intern(name);
        self.module.uses_parameters = !json.parameter_default_values.0.is_empty();
        for (name, port) in json.ports.0 {
            self.port(name, self.decode(port.get())?)?;
        }
        // A name from the RTL is better than one of those that Yosys makes up.
        let mut nets = json.netnames.0;
        nets.sort_by_key(|(name, _)| name.get().starts_with("\"$"));
        for (name, net) in nets {
            let net: JsonWire = self.decode(net.get())?;
            let is_new = |bit: &JsonBit| matches!(bit, JsonBit::Signal(signal) if !self.bit_of_signal.contains_key(signal));
            if net.bits.iter().any(is_new) {
                self.wire(name, &net)?;
            }
        }
        for (name, cell) in json.cells.0 {
            self.cell(name, self.decode(cell.get())?)?;
        }
        Ok(std::mem::take(&mut self.module))
    }

    /// Adds a wire, and gives its range.
    fn wire(&mut self, name: &'a RawValue, json: &JsonWire) -> Result<Option<Bus>, Fault> {
        let (span, width, low) = (self.span(name.get()), json.bits.len(), json.offset);
        let high = (width <= MAX_BUS_BITS as usize).then(|| low.checked_add(width as i32 - 1));
        let too_wide = || span.fault(format!("a bus may have at most {MAX_BUS_BITS} bits"));
        let high = high.flatten().ok_or_else(too_wide)?;
        let (left, right) = if json.upto == 0 {
            (high, low)
        } else {
            (low, high)
        };
        let bus = ((left, right) != (0, 0)).then_some(Bus { left, right });
        self.budget.spend(width as u64, span)?;
        let name = self.name(name)?;
        let first = self.module.add_wire(name, bus).first;
        for (bit, own) in json.bits.iter().zip(first..) {
            if let JsonBit::Signal(signal) = *bit {
                self.bit_of_signal.entry(signal).or_insert(Bit(own));
            }
        }
        Ok(bus)
    }

    fn port(&mut self, name: &'a RawValue, json: JsonWire) -> Result<(), Fault> {
        let span = self.span(name.get());
        let direction = match json.direction {
            Some(JsonDirection::Input) => Direction::Input,
            Some(JsonDirection::Output) => Direction::Output,
            Some(JsonDirection::Inout) => Direction::Inout,
            None => return Err(span.fault("this port has no direction")),
        };
        let (mut bus, mut bits) = (None, 0..0);
        if !json.bits.is_empty() {
            let (start, first) = (self.module.bits.len(), self.module.wire_bits);
            bus = self.wire(name, &json)?;
            self.module
                .bits
                .extend((first..self.module.wire_bits).map(Bit));
            bits = self.module.bits_since(start);
            let (left, right) = (bits.clone(), self.bits(&json.bits, span)?);
            if self.module.bits(&left) != self.module.bits(&right) {
                self.module
                    .assignments
                    .push(Assignment { span, left, right });
            }
        }
        let name = self.name(name)?;
        self.module.ports.push(ModulePort {
            name: self.symbols.intern(name),
            direction,
            bus,
            bits,
        });
        Ok(())
    }

    fn cell(&mut self, name: &'a RawValue, json: JsonCell<'a>) -> Result<(), Fault> {
        let master = self.name(json.master)?;
        // `flatten` leaves one of these as a note of each module that it removes.
        if master == "$scopeinfo" {
            return Ok(());
        }
        let start = self.module.bindings.len() as u32;
        for (port, bits) in json.connections.0 {
            let (span, port) = (self.span(port.get()), self.name(port)?);
            if port == "$1" {
                let fault = span.fault("this cell's pins are given by position");
                return Err(fault.help("run Yosys's `hierarchy` with the library read"));
            }
            let bits = self.bits(&bits, span)?;
            let port = Some(self.symbols.intern(port));
            self.module.bindings.push(Binding { port, span, bits });
        }
        self.module.cells.push(Cell {
            name: self.name(name)?,
            master: self.symbols.intern(master),
            span: self.span(json.master.get()),
            array: None,
            bindings: start..self.module.bindings.len() as u32,
            overrides_parameters: !json.parameters.0.is_empty(),
        });
        Ok(())
    }

    fn bits(&mut self, bits: &[JsonBit], span: Span) -> Result<std::ops::Range<u32>, Fault> {
        self.budget.spend(bits.len() as u64, span)?;
        let start = self.module.bits.len();
        for &bit in bits {
            let bit = match bit {
                JsonBit::Constant(bit) => bit,
                JsonBit::Signal(signal) => *self.bit_of_signal.entry(signal).or_insert_with(|| {
                    Bit(self
                        .module
                        .add_wire(format!("${signal}").into(), None)
                        .first)
                }),
            };
            self.module.bits.push(bit);
        }
        Ok(self.module.bits_since(start))
    }

    /// Yosys keeps the backslash of a name that would otherwise look like one of its own.
    fn name(&self, string: &'a RawValue) -> Result<Cow<'a, str>, Fault> {
        let quoted = string.get().strip_prefix('"');
        match quoted.and_then(|rest| rest.strip_suffix('"')) {
            Some(plain) if !plain.contains('\\') => Ok(plain.into()),
            _ => {
                let name: String = self.decode(string.get())?;
                Ok(name.strip_prefix('\\').unwrap_or(&name).to_owned().into())
            }
        }
    }

    /// Where `part`, which is a slice of the text, lies in it.
    fn span(&self, part: &str) -> Span {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        Span::new(start..start + part.len())
    }

    fn decode<T: Deserialize<'a>>(&self, part: &'a str) -> Result<T, Fault> {
        serde_json::from_str(part).map_err(|error| {
            let lines_before = part
                .split_inclusive('\n')
                .take(error.line().saturating_sub(1));
            let offset = lines_before.map(str::len).sum::<usize>() + error.column();
            let start = self.span(part).start as usize + offset.saturating_sub(1);
            let message = error.to_string();
            let cause = message
                .rsplit_once(" at line ")
                .map_or(&*message, |cut| cut.0);
            Span::new(start..start + 1).fault(format!("not a Yosys JSON netlist: {cause}"))
        })
    }
}

/// An object's members in their order. A key stays raw, which tells where it is.
struct Entries<'a, T = &'a RawValue>(Vec<(&'a RawValue, T)>);

impl<T> Default for Entries<'_, T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de: 'a, 'a, T: Deserialize<'de>> Deserialize<'de> for Entries<'a, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Members<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Members<T> {
            type Value = Vec<(&'de RawValue, T)>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Self::Value, M::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect()
            }
        }
        deserializer.deserialize_map(Members(PhantomData)).map(Self)
    }
}

impl<'de> Deserialize<'de> for JsonBit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct NumberOrLevel;
        impl Visitor<'_> for NumberOrLevel {
            type Value = JsonBit;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(r#"a signal's number, "0", "1", "x" or "z""#)
            }

            fn visit_u64<E>(self, signal: u64) -> Result<JsonBit, E> {
                Ok(JsonBit::Signal(signal))
            }

            fn visit_str<E: de::Error>(self, level: &str) -> Result<JsonBit, E> {
                match level {
                    "0" => Ok(JsonBit::Constant(Bit::ZERO)),
                    "1" => Ok(JsonBit::Constant(Bit::ONE)),
                    "x" | "z" => Ok(JsonBit::Constant(Bit::OPEN)),
                    _ => Err(E::invalid_value(Unexpected::Str(level), &self)),
                }
            }
        }
        deserializer.deserialize_any(NumberOrLevel)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::verilog::tests::{library, netlist, ports, survives_mutation, wiring};

    const JSON: &str = r#"{"creator": "Yosys", "modules": {
"$paramod\\half": {
  "ports": {"i": {"direction": "input", "bits": [2]},
            "o": {"direction": "output", "bits": [3, 2, "1"]}},
  "cells": {"g": {"type": "INV", "connections": {"A": [2], "Y": [4]}},
            "h": {"type": "NAND", "connections": {"A": [4], "B": ["x"], "Y": [3]}}},
  "netnames": {"$auto$1": {"bits": [4]}, "n": {"bits": [4], "offset": 7}}},
"chip": {
  "ports": {"a": {"direction": "input", "bits": [2, 3], "offset": 1, "upto": 1},
            "y": {"direction": "output", "bits": [4, 5, 6]}},
  "cells": {"note": {"type": "$scopeinfo", "connections": {}},
            "\\0r": {"type": "RAM", "connections": {"D": [2, 3, "0"], "Q": []}},
            "u": {"type": "$paramod\\half", "connections": {"i": [3], "o": [4, 5, 6]}}}}}}"#;

    fn from_json(text: &str) -> Result<Netlist> {
        read(
            &Source::inline("a.json", text),
            None,
            &library,
            &mut Vec::new(),
        )
    }

    #[test]
    fn json_and_verilog_give_the_same_netlist() {
        let verilog = netlist(
            r"module half (input i, output [2:0] o);
                wire [7:7] n;
                INV g (.A(i), .Y(n));
                NAND h (.A(n), .B(1'bx), .Y(o[0]));
                assign o[2:1] = {1'b1, i};
              endmodule
              module chip (input [1:2] a, output [2:0] y);
                RAM \0r (.D({1'b0, a}), .Q());
                half u (.i(a[1]), .o(y));
              endmodule",
        );
        let json = from_json(JSON).unwrap();
        let expected = [
            "0r D[0]=a[2] D[2]=1'b0 D[1]=a[1]",
            "u/g Y=u/n[7] A=a[1]",
            "u/h A=u/n[7] Y=y[0]",
        ];
        for netlist in [json, verilog] {
            assert_eq!(wiring(&netlist), expected);
            assert_eq!(
                ports(&netlist),
                "a[2]=a[2] a[1]=a[1] y[0]=y[0] y[1]=a[1] y[2]=1'b1"
            );
        }
    }

    #[test]
    fn bad_json_gets_its_line_and_cause() {
        for (good, bad, expected) in [
            (
                "\"INV\"",
                "\"$not\"",
                "a.json:5: cell `$not` is in no LEF file (synthesise",
            ),
            ("\"B\"", "\"C\"", "a.json:6: `NAND` has no pin `C`"),
            (
                "\"B\"",
                "\"$1\"",
                "a.json:6: this cell's pins are given by position",
            ),
            (
                "\"x\"",
                "\"q\"",
                "a.json:6: not a Yosys JSON netlist: invalid value",
            ),
            (
                "\"RAM\"",
                "7",
                "a.json:12: not a Yosys JSON netlist: invalid type",
            ),
            (
                "\"chip\":",
                "\"chip\"",
                "a.json:8: not a Yosys JSON netlist: expected `:`",
            ),
            (
                "modules",
                "blocks",
                "a.json:13: not a Yosys JSON netlist: missing field",
            ),
        ] {
            let error = from_json(&JSON.replace(good, bad)).unwrap_err().to_string();
            assert!(error.starts_with(expected), "{error}");
        }
    }

    #[test]
    fn mutants_do_not_panic() {
        survives_mutation(JSON, |source| read(source, None, &library, &mut Vec::new()));
    }
}
