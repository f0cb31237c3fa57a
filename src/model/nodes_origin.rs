//! What a design from a Bookshelf `.nodes` file must remember, so that a `.pl` fits its rows.

use serde::{Deserialize, Serialize};

use super::{Orientation, Point};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct NodesOrigin {
    /// The lower left corner of the rows. The design has it at (0, 0).
    pub corner: Point,
    /// One for each of the design's pads.
    pub terminals: Vec<Terminal>,
}

/// A pad is a point, but its terminal may have a size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Terminal {
    /// From the lower left corner to the pad.
    pub half: [f64; 2],
    pub orientation: Orientation,
    /// Whether blocks may overlap it.
    pub is_overhead: bool,
}
