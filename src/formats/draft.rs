//! A design as its reader puts it together, with the checks that every format needs.

use std::collections::HashMap;

use super::physical::Physical;
use super::source::Source;
use super::words::Word;
use crate::error::{Error, Result};
use crate::model::limits::{Domain, MAX_BLOCKS, MAX_PADS, MAX_PINS};
use crate::model::{
    Block, BlockId, Constraints, DefOrigin, Design, Net, NetlistOrigin, NodesOrigin, Orientation,
    Pad, PadId, Pin, Point, Pose, PowerModel, Rect, Shape, Size,
};

/// All that a design's files say.
pub struct Imported {
    pub design: Design,
    pub extras: Extras,
}

/// What only some formats say.
#[derive(Default)]
pub struct Extras {
    /// Used unless the config gives one.
    pub outline: Option<Size>,
    /// The indices of the nets that are marked as power or ground.
    pub supply_nets: Vec<usize>,
    /// The blocks that are fixed.
    pub constraints: Constraints,
    pub physical: Physical,
    pub def_origin: Option<DefOrigin>,
    pub nodes_origin: Option<NodesOrigin>,
    pub netlist_origin: Option<NetlistOrigin>,
    /// What follows from a netlist's libraries.
    pub power: Option<PowerModel>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Node {
    Block(BlockId),
    Pad(PadId),
}

impl Node {
    /// A pin at `offset` from the centre, in shares of a block's size. A pad is a point.
    pub fn pin(self, offset: Point) -> Pin {
        match self {
            Self::Block(block) => Pin::Block { block, offset },
            Self::Pad(pad) => Pin::Pad(pad),
        }
    }
}

#[derive(Default)]
pub struct Draft<'a> {
    pub blocks: Vec<Block>,
    pub pads: Vec<Pad>,
    pub nets: Vec<Net>,
    pub extras: Extras,
    by_name: HashMap<String, (Node, Word<'a>)>,
    pins: usize,
}

impl<'a> Draft<'a> {
    pub fn add_block(&mut self, name: Word<'a>, shape: Shape) -> Result<BlockId> {
        self.add_block_as(name.text.into(), name, shape)
    }

    /// Adds the block that `word` declares under another name.
    pub fn add_block_as(&mut self, name: String, word: Word<'a>, shape: Shape) -> Result<BlockId> {
        if self.blocks.len() == MAX_BLOCKS {
            return Err(word.error(format!("more blocks than the limit of {MAX_BLOCKS}")));
        }
        let id = BlockId(self.blocks.len() as u32);
        let name = self.declare(name, word, Node::Block(id))?;
        self.blocks.push(Block { name, shape });
        Ok(id)
    }

    /// Adds a hard block that stays at `rect`.
    pub fn add_fixed_block(&mut self, name: Word<'a>, rect: Rect) -> Result<()> {
        let Rect { width, height, .. } = rect;
        let block = self.add_block(name, Shape::Hard { width, height })?;
        let orientation = Orientation::N;
        self.extras
            .constraints
            .fix(block, Pose { rect, orientation });
        Ok(())
    }

    pub fn add_pad(&mut self, name: Word<'a>, position: Point) -> Result<PadId> {
        self.add_pad_as(name.text.into(), name, position)
    }

    /// Adds the pad that `word` declares under another name.
    pub fn add_pad_as(&mut self, name: String, word: Word<'a>, position: Point) -> Result<PadId> {
        if self.pads.len() == MAX_PADS {
            return Err(word.error(format!("more pads than the limit of {MAX_PADS}")));
        }
        let id = PadId(self.pads.len() as u32);
        let name = self.declare(name, word, Node::Pad(id))?;
        self.pads.push(Pad { name, position });
        Ok(id)
    }

    /// Adds the net that starts at `place`, unless it has no pins.
    pub fn add_net(&mut self, place: Word, net: Net, is_supply: bool) -> Result<()> {
        self.pins += net.pins.len();
        if self.pins > MAX_PINS {
            return Err(place.error(format!("more pins than the limit of {MAX_PINS}")));
        }
        if !net.pins.is_empty() {
            (self.extras.supply_nets).extend(is_supply.then_some(self.nets.len()));
            self.nets.push(net);
        }
        Ok(())
    }

    pub fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    pub fn find(&self, name: Word) -> Result<Node> {
        let found = self.by_name.get(name.text).map(|&(node, _)| node);
        found.ok_or_else(|| {
            let blocks = self.blocks.iter().map(|block| block.name.as_str());
            let pads = self.pads.iter().map(|pad| pad.name.as_str());
            name.error(format!("no block or pad is named `{}`", name.text))
                .suggest_nearest(name.text, blocks.chain(pads))
        })
    }

    /// The word that declares `name`, which is a block or pad of the design.
    pub fn declaration(&self, name: &str) -> Word<'a> {
        self.by_name[name].1
    }

    pub fn require_blocks(&self, file: &Source) -> Result<()> {
        match self.blocks.is_empty() {
            true => Err(Error::new(format!("{} has no blocks", file.name))),
            false => Ok(()),
        }
    }

    /// The design, named after `file`.
    pub fn finish(self, file: &Source) -> Result<Imported> {
        self.require_blocks(file)?;
        Ok(Imported {
            design: Design {
                name: file.location.stem(),
                blocks: self.blocks,
                pads: self.pads,
                nets: self.nets,
            },
            extras: self.extras,
        })
    }

    fn declare(&mut self, name: String, word: Word<'a>, node: Node) -> Result<String> {
        match self.by_name.insert(name.clone(), (node, word)) {
            None => Ok(name),
            Some((_, first)) => Err(word
                .error(format!("`{name}` is declared twice"))
                .help(format!("the first is on line {}", first.line_number()))),
        }
    }
}

/// The rectangle with these corners, which are written at `place` in any order.
pub fn rectangle(mut corners: [(f64, f64); 4], place: Word) -> Result<Rect> {
    corners.sort_by(|a, b| a.partial_cmp(b).expect("coordinates are finite"));
    let [(left, bottom), upper_left, lower_right, (right, top)] = corners;
    if upper_left != (left, top) || lower_right != (right, bottom) {
        return Err(place.error("the corners are not those of a rectangle"));
    }
    let side = |what: &str, length: f64| {
        let checked = Domain::Positive.check(length);
        checked.map_err(|rule| place.error(format!("the {what} {rule}, but is {length}")))
    };
    Ok(Rect {
        x: left,
        y: bottom,
        width: side("width", right - left)?,
        height: side("height", top - bottom)?,
    })
}
