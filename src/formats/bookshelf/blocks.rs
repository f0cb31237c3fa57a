//! The `.blocks` file: hard blocks, soft blocks and the names of pads.

use std::collections::HashMap;

use super::header::{self, Count};
use crate::error::{Error, Result, Warning};
use crate::formats::source::Source;
use crate::formats::words::{Line, Word};
use crate::model::limits::{Domain, MAX_BLOCKS, MAX_PADS};
use crate::model::{Block, BlockId, Pad, PadId, Point, Shape};

const SOFT_COUNT: &[&str] = &["NumSoftRectangularBlocks", "NumSoftBlocks"];
const HARD_COUNT: &[&str] = &["NumHardRectilinearBlocks", "NumHardBlocks"];
const PAD_COUNT: &[&str] = &["NumTerminals"];
const KINDS: &[&str] = &["hardrectilinear", "softrectangular", "terminal"];

#[derive(Clone, Copy)]
pub enum Node {
    Block(BlockId),
    Pad(PadId),
}

/// The blocks and pads, which the other files refer to by name.
#[derive(Default)]
pub struct Nodes<'a> {
    pub blocks: Vec<Block>,
    pub pads: Vec<Pad>,
    by_name: HashMap<&'a str, (Node, Word<'a>)>,
}

impl<'a> Nodes<'a> {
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

    /// Adds a block, or a pad if there is no shape.
    fn add(&mut self, word: Word<'a>, shape: Option<Shape>) -> Result<()> {
        let name = word.text.to_owned();
        let node = match shape {
            Some(_) if self.blocks.len() == MAX_BLOCKS => {
                return Err(word.error(format!("more blocks than the limit of {MAX_BLOCKS}")));
            }
            None if self.pads.len() == MAX_PADS => {
                return Err(word.error(format!("more pads than the limit of {MAX_PADS}")));
            }
            Some(shape) => {
                self.blocks.push(Block { name, shape });
                Node::Block(BlockId(self.blocks.len() as u32 - 1))
            }
            None => {
                let position = Point::default();
                self.pads.push(Pad { name, position });
                Node::Pad(PadId(self.pads.len() as u32 - 1))
            }
        };
        match self.by_name.insert(word.text, (node, word)) {
            None => Ok(()),
            Some((_, first)) => Err(word
                .error(format!("`{}` is declared twice", word.text))
                .help(format!("the first is on line {}", first.line_number()))),
        }
    }
}

pub fn read<'a>(source: &'a Source, warnings: &mut Vec<Warning>) -> Result<Nodes<'a>> {
    let mut nodes = Nodes::default();
    let (mut soft_count, mut hard_count, mut pad_count) = (None, None, None);
    for mut line in header::records(source) {
        if let Some(count) = Count::header(line, SOFT_COUNT, MAX_BLOCKS)? {
            soft_count = Some(count);
        } else if let Some(count) = Count::header(line, HARD_COUNT, MAX_BLOCKS)? {
            hard_count = Some(count);
        } else if let Some(count) = Count::header(line, PAD_COUNT, MAX_PADS)? {
            pad_count = Some(count);
        } else {
            let name = line.expect("", "a name")?;
            nodes.add(name, shape(line)?)?;
        }
    }

    let is_soft = |block: &&Block| matches!(block.shape, Shape::Soft { .. });
    let soft = nodes.blocks.iter().filter(is_soft).count();
    let hard = nodes.blocks.len() - soft;
    // Blocks that were edited from hard to soft are miscounted, but not missing.
    let claimed = [soft_count, hard_count].into_iter().flatten();
    let some_missing = claimed.map(|count| count.claimed).sum::<usize>() > soft + hard;
    for (count, found, what, is_vital) in [
        (soft_count, soft, "soft blocks", some_missing),
        (hard_count, hard, "hard blocks", some_missing),
        (pad_count, nodes.pads.len(), "terminals", false),
    ] {
        if let Some(count) = count {
            count.compare(found, what, is_vital, warnings)?;
        }
    }
    if nodes.blocks.is_empty() {
        return Err(Error::new(format!("{} has no blocks", source.name)));
    }
    Ok(nodes)
}

/// What follows a name: a block's shape, or `None` for a pad.
fn shape(mut line: Line) -> Result<Option<Shape>> {
    let kind = line.expect("", "the kind of block")?;
    match kind.text.to_ascii_lowercase().as_str() {
        "hardrectilinear" => hard_shape(line).map(Some),
        "softrectangular" | "softrectilinear" => soft_shape(line).map(Some),
        "terminal" => line.finish("").map(|()| None),
        _ => Err(kind
            .error(format!("unknown kind of block `{}`", kind.text))
            .suggest_choice(kind.text, KINDS)),
    }
}

fn hard_shape(mut line: Line) -> Result<Shape> {
    const PUNCTUATION: &str = "(),";
    let count = line.expect(PUNCTUATION, "the number of corners")?;
    if count.count("the number of corners")? != 4 {
        let message = format!("a hard block must have 4 corners, but has {}", count.text);
        return Err(count.error(message).help("only rectangles can be placed"));
    }
    let mut corners = [(0.0, 0.0); 4];
    for (x, y) in &mut corners {
        *x = line.number(PUNCTUATION, "a corner's x", Domain::Signed)?;
        *y = line.number(PUNCTUATION, "a corner's y", Domain::Signed)?;
    }
    line.finish(PUNCTUATION)?;

    let starts_at_origin = corners[0] == (0.0, 0.0);
    corners.sort_by(|a, b| a.partial_cmp(b).expect("coordinates are finite"));
    let [(left, bottom), upper_left, lower_right, (right, top)] = corners;
    if upper_left != (left, top) || lower_right != (right, bottom) {
        return Err(line.error("the corners are not those of a rectangle"));
    }
    // Corners may be offset from the origin, but a rectangle drawn from it has its size there.
    let (width, height) = match starts_at_origin {
        true => (left + right, bottom + top),
        false => (right - left, top - bottom),
    };
    let side = |what: &str, length: f64| {
        let checked = Domain::Positive.check(length);
        checked.map_err(|rule| line.error(format!("the block's {what} {rule}, but is {length}")))
    };
    Ok(Shape::Hard {
        width: side("width", width)?,
        height: side("height", height)?,
    })
}

fn soft_shape(mut line: Line) -> Result<Shape> {
    let area = line.number("", "the block's area", Domain::Positive)?;
    let first = line.number("", "the first aspect bound", Domain::Factor)?;
    let second = line.number("", "the second aspect bound", Domain::Factor)?;
    line.finish("")?;
    // Some MCNC lines give the larger bound first.
    Ok(Shape::Soft {
        area,
        min_aspect: first.min(second),
        max_aspect: first.max(second),
    })
}
