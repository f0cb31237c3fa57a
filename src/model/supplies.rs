//! What a config asks of the supplies beyond the method: how many, how compact, and where fed.

use serde::{Deserialize, Serialize};

use super::{Point, Size};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SupplySettings {
    /// The most distinct voltages in use.
    pub most: Option<usize>,
    /// The fewest blocks in a connected region of one voltage.
    pub min_region: Option<usize>,
    pub pins: Vec<SupplyPin>,
}

/// A place from which an island can be fed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SupplyPin {
    pub x: Coordinate,
    pub y: Coordinate,
}

impl SupplyPin {
    pub fn position(&self, outline: Size) -> Point {
        Point {
            x: self.x.along(outline.width),
            y: self.y.along(outline.height),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Coordinate {
    Length(f64),
    /// Of the outline's side, which a config need not know.
    Share(f64),
}

impl Coordinate {
    fn along(self, side: f64) -> f64 {
        match self {
            Self::Length(length) => length,
            Self::Share(share) => share * side,
        }
    }
}
