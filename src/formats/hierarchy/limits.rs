//! How large a netlist may be. A few lines can describe more cells than any memory holds.

use super::{Fault, Span};

pub const MAX_BUS_BITS: u32 = 1 << 20;
const MAX_INSTANCES: u64 = 5_000_000;
const MAX_BITS: u64 = 100_000_000;
const MAX_NAME_BYTES: u64 = 1 << 31;

/// Counts the bits of wires and connections as a file is read.
#[derive(Default)]
pub struct BitBudget(Size);

impl BitBudget {
    pub fn spend(&mut self, bits: u64, span: Span) -> Result<(), Fault> {
        let size = Size {
            bits,
            ..Size::default()
        };
        self.0.add(size, span)
    }
}

/// What a module adds to the flat netlist.
#[derive(Clone, Copy, Default)]
pub struct Size {
    pub cells: u64,
    pub scopes: u64,
    pub bits: u64,
    pub name_bytes: u64,
}

impl Size {
    pub fn add(&mut self, more: Self, span: Span) -> Result<(), Fault> {
        self.cells += more.cells;
        self.scopes += more.scopes;
        self.bits = self.bits.saturating_add(more.bits);
        self.name_bytes += more.name_bytes;
        let (limit, what) = if self.cells + self.scopes > MAX_INSTANCES {
            (MAX_INSTANCES, "instances")
        } else if self.bits > MAX_BITS {
            (MAX_BITS, "bits of wires and connections")
        } else if self.name_bytes > MAX_NAME_BYTES {
            (MAX_NAME_BYTES, "bytes of names")
        } else {
            return Ok(());
        };
        Err(span.fault(format!(
            "the flattened netlist passes the limit of {limit} {what}"
        )))
    }
}
