//! The steps from a netlist to a circuit that can be timed.

use super::circuit::Circuit;
use super::constants::constants;
use super::order::in_signal_order;
use crate::error::{Result, Warning};
use crate::gates::{Corners, Netlist};

impl<'a> Circuit<'a> {
    pub fn new(
        netlist: &'a Netlist,
        corners: &'a Corners,
        block_of: &'a [Option<u32>],
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let mut circuit = Self::of_cells(netlist, corners, block_of, warnings)?;
        circuit.constants = constants(&circuit);
        circuit.hops = in_signal_order(&circuit.active_hops(), netlist)?;
        Ok(circuit)
    }
}
