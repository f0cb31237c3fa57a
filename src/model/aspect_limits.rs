//! How elongated a free outline and an island may be.

use serde::{Deserialize, Serialize};

use super::Size;

/// Each limit is on the longer side divided by the shorter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct AspectLimits {
    pub outline: Option<f64>,
    pub island: Option<f64>,
}

impl AspectLimits {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// The least free outline that holds a packing of this size.
    pub fn outline_around(&self, Size { width, height }: Size) -> Size {
        let least_side = self.outline.map_or(0.0, |limit| width.max(height) / limit);
        Size {
            width: width.max(least_side),
            height: height.max(least_side),
        }
    }
}

impl Size {
    /// The longer side divided by the shorter.
    pub(crate) fn elongation(self) -> f64 {
        self.width.max(self.height) / self.width.min(self.height)
    }

    /// Whether that is beyond the limit by more than rounding.
    pub(crate) fn is_longer_than(self, limit: f64) -> bool {
        self.elongation() > limit * (1.0 + 1e-9)
    }
}
