//! Modules as Verilog and Yosys JSON describe them, and their elaboration into a flat netlist.

mod flatten;
mod interface;
mod limits;
mod link;
mod top;

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Display;
use std::ops::Range;

use super::source::Source;
use crate::error::{Error, Excerpt, Result, Warning};
use crate::gates::{Direction, Netlist};

pub(super) use limits::{BitBudget, MAX_BUS_BITS};

/// The pin names of a LEF macro, or `None` if no LEF has it.
pub(super) type LeafPins<'a> = &'a dyn Fn(&str) -> Option<Vec<String>>;

/// All the modules of one file.
#[derive(Default)]
pub(super) struct Hierarchy<'a> {
    pub modules: Vec<Module<'a>>,
    pub symbols: Symbols<'a>,
}

impl Hierarchy<'_> {
    pub fn elaborate(
        self,
        source: &Source,
        top: Option<&str>,
        leaf_pins: LeafPins,
        warnings: &mut Vec<Warning>,
    ) -> Result<Netlist> {
        let located = |fault: Fault| fault.locate(source);
        let by_name = top::index_by_name(&self).map_err(located)?;
        let top = top::choose(&self, source, top, leaf_pins)?;
        let linked = link::link(self, &by_name, top, source, leaf_pins).map_err(located)?;
        warnings.extend(linked.width_warning(source));
        Ok(Netlist {
            file: source.name.clone(),
            text: source.text.clone(),
            ..flatten::flatten(linked).map_err(located)?
        })
    }
}

#[derive(Default)]
pub(super) struct Module<'a> {
    pub name: Symbol,
    pub span: Span,
    pub ports: Vec<ModulePort>,
    /// In the order of their bits.
    pub wires: Vec<Wire<'a>>,
    pub wire_bits: u32,
    pub cells: Vec<Cell<'a>>,
    pub bindings: Vec<Binding>,
    pub assignments: Vec<Assignment>,
    /// What ports, bindings and assignments refer to, each from its least significant bit.
    pub bits: Vec<Bit>,
    /// Whether a width or an index depends on a parameter.
    pub uses_parameters: bool,
    /// Why the rest could not be read. It does not matter in a cell's model or an unused module.
    pub fault: Option<Fault>,
}

impl<'a> Module<'a> {
    pub fn add_wire(&mut self, name: Cow<'a, str>, bus: Option<Bus>) -> &Wire<'a> {
        let first = self.wire_bits;
        self.wire_bits += Bus::width_of(bus);
        self.wires.push_mut(Wire { name, bus, first })
    }

    pub fn bits(&self, range: &Range<u32>) -> &[Bit] {
        &self.bits[range.start as usize..range.end as usize]
    }

    /// The range of the bits that were added since there were `start`.
    pub fn bits_since(&self, start: usize) -> Range<u32> {
        start as u32..self.bits.len() as u32
    }

    fn is_empty(&self) -> bool {
        self.cells.is_empty() && self.assignments.is_empty() && self.fault.is_none()
    }

    /// Whether it promises outputs and has nothing to drive them.
    fn is_black_box(&self) -> bool {
        self.is_empty() && (self.ports.iter()).any(|port| port.direction != Direction::Input)
    }

    fn bit_name(&self, bit: u32) -> String {
        let wire = &self.wires[self.wires.partition_point(|wire| wire.first <= bit) - 1];
        Bus::bit_name(wire.bus, &wire.name, bit - wire.first)
    }
}

pub(super) struct ModulePort {
    pub name: Symbol,
    pub direction: Direction,
    pub bus: Option<Bus>,
    pub bits: Range<u32>,
}

pub(super) struct Wire<'a> {
    pub name: Cow<'a, str>,
    pub bus: Option<Bus>,
    /// The number of its least significant bit among the module's wire bits.
    pub first: u32,
}

/// An instance of a module or of a LEF macro.
pub(super) struct Cell<'a> {
    pub name: Cow<'a, str>,
    pub master: Symbol,
    /// Where its master is named.
    pub span: Span,
    pub array: Option<Bus>,
    pub bindings: Range<u32>,
    pub overrides_parameters: bool,
}

/// What one port of a cell is connected to.
pub(super) struct Binding {
    /// `None` in a list by position.
    pub port: Option<Symbol>,
    pub span: Span,
    pub bits: Range<u32>,
}

pub(super) struct Assignment {
    pub span: Span,
    pub left: Range<u32>,
    pub right: Range<u32>,
}

/// A constant, or the number of one of a module's wire bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bit(pub u32);

impl Bit {
    pub const ZERO: Self = Self(u32::MAX - 2);
    pub const ONE: Self = Self(u32::MAX - 1);
    /// `x` or `z`, which connects to nothing.
    pub const OPEN: Self = Self(u32::MAX);

    pub fn is_constant(self) -> bool {
        self.0 >= Self::ZERO.0
    }
}

/// The range `[left:right]`, whose right end is the least significant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bus {
    pub left: i32,
    pub right: i32,
}

impl Bus {
    pub fn width_of(bus: Option<Self>) -> u32 {
        bus.map_or(1, |bus| bus.left.abs_diff(bus.right).saturating_add(1))
    }

    /// How far `index` is from the right end, if it is in the range.
    pub fn offset_of(self, index: i32) -> Option<u32> {
        let indices = self.left.min(self.right)..=self.left.max(self.right);
        indices.contains(&index).then(|| index.abs_diff(self.right))
    }

    fn bit_name(bus: Option<Self>, name: &str, offset: u32) -> String {
        match bus {
            None => name.into(),
            Some(Self { left, right }) => {
                let step = if left < right { -1 } else { 1 };
                format!("{name}[{}]", i64::from(right) + step * i64::from(offset))
            }
        }
    }
}

/// A module's or a port's name, of which a netlist has few and repeats them often.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Symbol(u32);

#[derive(Default)]
pub(super) struct Symbols<'a> {
    names: Vec<Cow<'a, str>>,
    by_name: HashMap<Cow<'a, str>, Symbol>,
}

impl<'a> Symbols<'a> {
    pub fn intern(&mut self, name: Cow<'a, str>) -> Symbol {
        *self.by_name.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            Symbol(self.names.len() as u32 - 1)
        })
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize]
    }
}

/// A range of the source's bytes, in half the room of a `Range<usize>`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(range: Range<usize>) -> Self {
        let (start, end) = (range.start as u32, range.end as u32);
        Self { start, end }
    }

    pub fn fault(self, message: impl Display) -> Fault {
        let error = Error::new(message);
        Fault { span: self, error }
    }

    /// A whole netlist may be on one line, so a long line is cut down to what is near the span.
    fn excerpt(self, source: &Source) -> Excerpt {
        const CONTEXT_BYTES: usize = 200;
        let text = &source.text;
        let start = text.floor_char_boundary(self.start as usize);
        let from = text.floor_char_boundary(start.saturating_sub(CONTEXT_BYTES));
        let to = text.floor_char_boundary(start + CONTEXT_BYTES);
        let length = (self.end - self.start) as usize;
        if from == 0 || text[from..start].contains('\n') {
            return Excerpt::new(&source.name, &text[..to], start..start + length);
        }
        let lines_before = text[..from].bytes().filter(|&byte| byte == b'\n').count();
        let window = "\n".repeat(lines_before) + &text[from..to];
        let start = lines_before + start - from;
        Excerpt::new(&source.name, &window, start..start + length)
    }
}

/// An error whose line is not looked up until it is reported, since that takes a pass over the file.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    span: Span,
    error: Error,
}

impl Fault {
    pub fn help(self, help: impl Display) -> Self {
        let error = self.error.help(help);
        Self { error, ..self }
    }

    fn suggest_nearest<'a>(self, given: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let error = self.error.suggest_nearest(given, known);
        Self { error, ..self }
    }

    pub fn locate(self, source: &Source) -> Error {
        self.error.at(self.span.excerpt(source))
    }
}

pub(super) const SYNTHESISE_IT_FIRST: &str =
    "synthesise it first, and map it to the cells of the LEF files";
