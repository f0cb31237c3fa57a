//! How the search went.

use serde::{Deserialize, Serialize};

/// The search's state at the end of one temperature step, in the design's units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sample {
    /// Moves evaluated so far.
    pub moves: u64,
    /// In units of cost.
    pub temperature: f64,
    /// The share of the step's moves that were accepted.
    pub acceptance: f64,
    /// The cost, without the penalty for overflow.
    pub cost: f64,
    /// The wirelength.
    pub hpwl: f64,
    /// The outline's area.
    pub area: f64,
    /// The power, with a power file.
    pub power: Option<f64>,
    /// The power network's half perimeter, if it has a weight.
    pub power_network_hpwl: Option<f64>,
    /// The summed length by which blocks do not fit; 0 in a legal floorplan.
    pub overflow: f64,
}
