//! What keeps a supply's noise over its limit, found by taking the package away part by part.

use serde::Serialize;

use super::Testbench;
use crate::error::Result;

/// Of a pad's resistance, so that the network stays solvable.
const NEARLY_ALL: f64 = 0.999;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    /// No decap lowers the drop of the mean currents.
    MeanCurrent,
    /// The supply would pass without it.
    PadInductance,
    /// The supply would pass without this and the inductance.
    PadResistance,
    /// The supply would fail even with ideal pads.
    MeshResistance,
}

impl Cause {
    /// For a supply that fails with `decap`. Also returns the drop that shows it: that of the mean
    /// currents, without inductance, or with ideal pads.
    pub fn find(testbench: &Testbench, decap: &[f64], pad_resistance: f64) -> Result<(Self, f64)> {
        let mean = testbench.static_drop();
        if mean >= testbench.limit {
            return Ok((Self::MeanCurrent, mean));
        }
        let noise = |ohms| Ok(testbench.with_pads_relieved(ohms)?.peak(decap)?.drop);
        let resistive: f64 = noise(0.0)?;
        if resistive <= testbench.limit {
            return Ok((Self::PadInductance, resistive));
        }
        Ok(match noise(NEARLY_ALL * pad_resistance)? {
            ideal if ideal <= testbench.limit => (Self::PadResistance, ideal),
            ideal => (Self::MeshResistance, ideal),
        })
    }
}
