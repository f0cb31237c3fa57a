//! The power domains that a UPF file declares.

use crate::error::Excerpt;

#[derive(Clone, Debug, Default)]
pub struct PowerIntent {
    pub domains: Vec<Domain>,
    /// For each instance of the netlist, the innermost domain that holds it, if any does.
    pub domain_of: Vec<Option<u32>>,
}

#[derive(Clone, Debug)]
pub struct Domain {
    pub name: String,
    /// Whether a power switch can turn it off.
    pub is_switched: bool,
    /// Whether its outputs have an isolation strategy.
    pub is_isolated: bool,
    /// Where it is created, for messages.
    pub place: Excerpt,
}
