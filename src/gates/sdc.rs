//! The clocks of a netlist, and what happens at its ports. Times are in the Liberty files' unit.

use crate::error::Excerpt;

#[derive(Clone, Debug, Default)]
pub struct TimingConstraints {
    pub clocks: Vec<Clock>,
    pub input_delays: Vec<PortDelay>,
    pub output_delays: Vec<PortDelay>,
    /// Nanoseconds in a unit of time, if `set_units` says so.
    pub time_unit: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Clock {
    pub name: String,
    pub period: f64,
    /// Taken off the period for setup checks.
    pub uncertainty: f64,
    /// Indices into the netlist's ports. A virtual clock has none.
    pub ports: Vec<u32>,
    /// Where it is created, for messages.
    pub place: Excerpt,
}

/// The greatest time that a path spends outside a port.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PortDelay {
    pub port: u32,
    /// An index into the clocks.
    pub clock: usize,
    pub delay: f64,
}
