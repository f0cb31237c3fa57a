//! The conditions of each step, from melting to setting.

use super::simulation::Parameters;

/// Blocks flow past each other at `HOT`, and stop finding new neighbours at about `WARM`.
const HOT: Parameters = Parameters {
    compliance: 0.16,
    swap_temperature: 0.08,
    drift_temperature: 0.03,
    margin: 0.022,
};
const WARM: Parameters = Parameters {
    compliance: 0.03,
    swap_temperature: 0.03,
    drift_temperature: 0.005,
    margin: 0.009,
};
const COLD: Parameters = Parameters {
    compliance: 0.003,
    swap_temperature: 0.0005,
    drift_temperature: 0.0001,
    margin: 0.001,
};

/// A stretch of the way from hot (0) through warm (1) to cold (2).
#[derive(Clone, Copy, PartialEq)]
pub struct Cooling {
    pub from: f32,
    pub to: f32,
}

impl Cooling {
    /// Gives up the start's packing for a new one.
    pub const MELT: Self = Self { from: 0.0, to: 1.0 };
    /// Keeps most of the start's packing.
    pub const GENTLE: Self = Self { from: 0.8, to: 1.3 };

    /// What follows this stretch. Each further attempt goes back by `reheating`.
    pub fn quench(self, reheating: f32) -> Self {
        Self {
            from: (self.to - reheating).max(0.0),
            to: 2.0,
        }
    }

    pub fn at(self, done: f32) -> Parameters {
        match self.from + (self.to - self.from) * done {
            along @ ..1.0 => HOT.towards(WARM, along),
            along => WARM.towards(COLD, along - 1.0),
        }
    }
}
