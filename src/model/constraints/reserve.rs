//! The room that stays free for cells that a later step of the flow places.

use serde::{Deserialize, Serialize};

use crate::model::{BlockId, PowerModel};

/// Areas are in the design's units, and 0 asks for nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Reserve {
    /// The area of one isolation cell. Each bit that leaves a sleeping island needs one outside it.
    pub isolation_area: f64,
    /// The area of the switches inside a sleeping island, for each unit of its power while awake.
    pub switch_area: f64,
    /// The area for decap, as a share of the blocks'.
    pub decap_share: f64,
}

impl Reserve {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The area of the isolation cells around a sleeping island of these blocks.
    pub fn isolation(&self, power: &PowerModel, blocks: &[BlockId]) -> f64 {
        let leaving = (power.signals.iter())
            .filter(|signal| blocks.contains(&signal.from) && !blocks.contains(&signal.to));
        leaving.fold(0.0, |area, signal| {
            area + self.isolation_area * f64::from(signal.bits)
        })
    }
}
