//! Blocks, pads and the nets between them.

use serde::{Deserialize, Serialize};

use super::{Point, Size};

/// A block's place in [`Problem::blocks`](crate::Problem::blocks).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct BlockId(pub u32);

impl BlockId {
    /// The place, to index with.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A pad's place in [`Problem::pads`](crate::Problem::pads).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct PadId(pub u32);

impl PadId {
    /// The place, to index with.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Design {
    pub name: String,
    pub blocks: Vec<Block>,
    pub pads: Vec<Pad>,
    pub nets: Vec<Net>,
}

impl Design {
    pub fn block_area(&self) -> f64 {
        self.blocks.iter().map(|block| block.shape.area()).sum()
    }
}

/// A rectangle to place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Block {
    /// No other block or pad has it.
    pub name: String,
    /// The sizes that it may have.
    pub shape: Shape,
}

/// The sizes that a block may have, before any rotation.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Shape {
    /// One size.
    Hard {
        /// Along x.
        width: f64,
        /// Along y.
        height: f64,
    },
    /// Any size within these bounds.
    Soft {
        /// The least area.
        area: f64,
        /// The least width / height.
        min_aspect: f64,
        /// The greatest width / height.
        max_aspect: f64,
    },
}

impl Shape {
    /// The area that the block needs.
    pub fn area(&self) -> f64 {
        match *self {
            Self::Hard { width, height } => width * height,
            Self::Soft { area, .. } => area,
        }
    }

    /// The least width and the least height, upright. Only a hard block has both at once.
    pub(crate) fn least_sides(&self) -> [f64; 2] {
        match *self {
            Self::Hard { width, height } => [width, height],
            Self::Soft {
                area,
                min_aspect,
                max_aspect,
            } => [(area * min_aspect).sqrt(), (area / max_aspect).sqrt()],
        }
    }

    /// Whether the block can stand upright in a room of the given size.
    pub(crate) fn fits(&self, width: f64, height: f64) -> bool {
        let [narrowest, lowest] = self.least_sides();
        narrowest <= width && lowest <= height && self.area() <= width * height
    }

    /// The upright size whose width / height is as near to `aspect` as the block allows.
    pub(crate) fn nearest(&self, aspect: f64) -> Size {
        match *self {
            Self::Hard { width, height } => Size { width, height },
            Self::Soft {
                area,
                min_aspect,
                max_aspect,
            } => {
                let aspect = aspect.clamp(min_aspect, max_aspect);
                Size {
                    width: (area * aspect).sqrt(),
                    height: (area / aspect).sqrt(),
                }
            }
        }
    }
}

/// A point that does not move.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pad {
    /// No other block or pad has it.
    pub name: String,
    /// Where the design has it.
    pub position: Point,
}

/// Pins that are wired together.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Net {
    /// Not every format gives one.
    pub name: Option<String>,
    /// The factor on the net's length in the wirelength. It is 0 for a net that is left out.
    pub weight: f64,
    /// There is at least one.
    pub pins: Vec<Pin>,
}

impl Net {
    /// A net with no name that counts once.
    pub(crate) fn new(pins: Vec<Pin>) -> Self {
        Self {
            name: None,
            weight: 1.0,
            pins,
        }
    }

    /// The block of each pin that is on one.
    pub fn blocks(&self) -> impl Iterator<Item = BlockId> {
        self.pins.iter().filter_map(|pin| match *pin {
            Pin::Block { block, .. } => Some(block),
            Pin::Pad(_) => None,
        })
    }
}

/// An end of a net.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Pin {
    /// On a block.
    Block {
        /// The block.
        block: BlockId,
        /// From the upright block's centre, as shares of its width and height.
        offset: Point,
    },
    /// On a pad.
    Pad(PadId),
}
