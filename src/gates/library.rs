//! The cells of one Liberty file, in ns, pF, pJ, mW and V. Slews run from 20% to 80% of the swing.

use super::logic::{Function, Sense};
use super::lookup::Table;
use crate::error::Excerpt;

/// One value for a rising signal and one for a falling signal, in that order.
pub type RiseFall<T> = [T; 2];

#[derive(Clone, Debug)]
pub struct Library {
    pub name: String,
    /// Where it starts, for messages.
    pub place: Excerpt,
    pub voltage: f64,
    pub temperature: Option<f64>,
    pub process: Option<f64>,
    /// Nanoseconds in the file's unit of time.
    pub time_unit: f64,
    /// The default wire load model, as a net's capacitance by its fanout.
    pub wire_load: Option<Table>,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub name: String,
    pub area: f64,
    pub leakage: f64,
    pub role: Role,
    /// A bit of a bus is a pin named like `A[3]`.
    pub pins: Vec<Pin>,
    pub supply_pins: Vec<String>,
    pub arcs: Vec<TimingArc>,
    pub internal_power: Vec<InternalPower>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Gates, flip-flops and macros, whose arcs say all that matters.
    Plain,
    Latch,
    ClockGate,
    /// A level shifter that can raise a signal's voltage.
    UpShifter,
    DownShifter,
    Isolation,
}

#[derive(Clone, Debug)]
pub struct Pin {
    pub name: String,
    pub is_input: bool,
    pub is_output: bool,
    pub capacitance: RiseFall<f64>,
    /// The output's value, if it is known and always driven.
    pub function: Option<Function>,
}

/// A delay or a check from one pin to another, which are indices into the cell's pins.
#[derive(Clone, Debug)]
pub struct TimingArc {
    pub from: usize,
    pub to: usize,
    pub kind: ArcKind,
    pub sense: Sense,
    /// By the edge at `to`: a delay by input slew and load, or a setup time by clock and data slew.
    pub delay: RiseFall<Option<Table>>,
    pub slew: RiseFall<Option<Table>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ArcKind {
    Combinational,
    /// From a clock's edge to an output.
    Launch(Edge),
    /// From a clock's edge to an input that must be ready for it. Recovery is such a check too.
    Setup(Edge),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edge {
    Rising,
    Falling,
}

/// The energy that a cell takes inside when `pin` switches.
#[derive(Clone, Debug)]
pub struct InternalPower {
    pub pin: usize,
    /// The input that makes it switch.
    pub cause: Option<usize>,
    /// The share of all states in which this applies, if it has a condition.
    pub share: Option<f64>,
    /// By the slew of the cause, or else of the pin, and by the pin's load.
    pub energy: RiseFall<Option<Table>>,
}
