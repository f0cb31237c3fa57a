//! Blocks, pads and the nets between them.

use serde::{Deserialize, Serialize};

use super::{Point, Size};

/// A block's place in [`Design::blocks`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct BlockId(pub u32);

impl BlockId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A pad's place in [`Design::pads`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct PadId(pub u32);

impl PadId {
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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Block {
    pub name: String,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Shape {
    Hard {
        width: f64,
        height: f64,
    },
    /// The bounds are on width / height before any rotation.
    Soft {
        area: f64,
        min_aspect: f64,
        max_aspect: f64,
    },
}

impl Shape {
    pub fn area(&self) -> f64 {
        match *self {
            Self::Hard { width, height } => width * height,
            Self::Soft { area, .. } => area,
        }
    }

    /// The least width and the least height, upright. Only a hard block has both at once.
    pub fn least_sides(&self) -> [f64; 2] {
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
    pub fn fits(&self, width: f64, height: f64) -> bool {
        let [narrowest, lowest] = self.least_sides();
        narrowest <= width && lowest <= height && self.area() <= width * height
    }

    /// The upright size whose width / height is as near to `aspect` as the block allows.
    pub fn nearest(&self, aspect: f64) -> Size {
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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pad {
    pub name: String,
    pub position: Point,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Net {
    pub name: Option<String>,
    /// The factor on the net's length in the wirelength. It is 0 for a net that is left out.
    pub weight: f64,
    pub pins: Vec<Pin>,
}

impl Net {
    /// A net with no name that counts once.
    pub fn new(pins: Vec<Pin>) -> Self {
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

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Pin {
    /// The offset is from the upright block's centre, as shares of its width and height.
    Block {
        block: BlockId,
        offset: Point,
    },
    Pad(PadId),
}
