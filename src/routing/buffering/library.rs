//! What wires and cells cost in time and energy.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CellKind {
    /// Its input is at its own voltage or above.
    Buffer,
    /// It takes a lower voltage too.
    Converter,
}

/// A cell at the library's voltage.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub delay: f64,
    pub resistance: f64,
    pub input_capacitance: f64,
    /// What it switches inside.
    pub internal_capacitance: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Library {
    /// Of a µm of wire.
    pub resistance: f64,
    pub capacitance: f64,
    /// Of the output that drives a net, at any voltage.
    pub driver_resistance: f64,
    /// Of each input on a net.
    pub load: f64,
    pub voltage: f64,
    pub buffer: Cell,
    pub converter: Cell,
}

impl Library {
    /// The cell on a supply. It is slower in proportion as that is lower.
    pub fn cell(&self, kind: CellKind, voltage: f64) -> Cell {
        let cell = match kind {
            CellKind::Buffer => self.buffer,
            CellKind::Converter => self.converter,
        };
        let slowdown = self.voltage / voltage;
        Cell {
            delay: cell.delay * slowdown,
            resistance: cell.resistance * slowdown,
            ..cell
        }
    }

    /// Elmore's delay of a wire into a load.
    pub fn wire_delay(&self, length: f64, load: f64) -> f64 {
        self.resistance * length * (self.capacitance * length / 2.0 + load)
    }
}

/// The energy of one transition.
pub fn switching_energy(capacitance: f64, voltage: f64) -> f64 {
    capacitance * voltage * voltage / 2.0
}
