//! The mirror images that a block's symmetry allows.

use serde::{Deserialize, Serialize};

use crate::model::Orientation::{self, E, FE, FN, FS, FW, N, S, W};

/// Whether a block may also lie on its side is a rule of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mirroring {
    #[default]
    Any,
    /// About the x axis.
    X,
    /// About the y axis.
    Y,
    /// About both axes at once.
    HalfTurn,
    Never,
}

impl Mirroring {
    pub fn is_any(&self) -> bool {
        *self == Self::Any
    }

    pub fn allows(self, orientation: Orientation) -> bool {
        self.nearest(orientation) == orientation
    }

    /// An allowed orientation that covers the same rectangle.
    #[inline]
    pub fn nearest(self, orientation: Orientation) -> Orientation {
        match (self, orientation) {
            (Self::Any, _) | (Self::HalfTurn, S | E) => orientation,
            (Self::X, FS | S) => FS,
            (Self::X, FE | E) => FE,
            (Self::Y, FN | S) => FN,
            (Self::Y, FW | E) => FW,
            _ if orientation.is_turned() => W,
            _ => N,
        }
    }
}
