//! Blocks, pads and the nets between them.

use serde::{Deserialize, Serialize};

use super::Point;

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
