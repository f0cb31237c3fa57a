//! The NTU course form: a `.block` file with the outline, and Bookshelf's `.nets`.

use super::bookshelf::{self, Count};
use super::draft::{Draft, Imported};
use super::source::Source;
use super::words::{self, Line};
use crate::error::{Result, Warning};
use crate::model::limits::{Domain, MAX_BLOCKS, MAX_PADS};
use crate::model::{Point, Settings, Shape, Size};

pub fn read(file: &Source, settings: &Settings, warnings: &mut Vec<Warning>) -> Result<Imported> {
    let mut draft = Draft::default();
    let (mut block_count, mut pad_count) = (None, None);
    for mut line in words::lines(file) {
        if let Some(count) = Count::header(line, &["NumBlocks"], MAX_BLOCKS)? {
            block_count = Some(count);
        } else if let Some(count) = Count::header(line, &["NumTerminals"], MAX_PADS)? {
            pad_count = Some(count);
        } else if line.starts_with("Outline") && draft.extras.outline.is_none() {
            line.next(":");
            draft.extras.outline = Some(Size {
                width: line.number(":", "the outline's width", Domain::Positive)?,
                height: line.number("", "the outline's height", Domain::Positive)?,
            });
            line.finish("")?;
        } else {
            add_node(line, &mut draft)?;
        }
    }
    if let Some(count) = block_count {
        count.compare(draft.blocks.len(), "blocks", true, warnings)?;
    }
    if let Some(count) = pad_count {
        count.compare(draft.pads.len(), "terminals", false, warnings)?;
    }
    draft.require_blocks(file)?;
    bookshelf::read_nets_beside(file, &mut draft, settings, warnings)?;
    draft.finish(file)
}

/// Reads `name width height` or `name terminal x y`.
fn add_node<'a>(mut line: Line<'a>, draft: &mut Draft<'a>) -> Result<()> {
    let name = line.expect("", "a name")?;
    let second = line.expect("", "the block's width")?;
    if second.is("terminal") {
        let x = line.number("", "the pad's x", Domain::Signed)?;
        let y = line.number("", "the pad's y", Domain::Signed)?;
        draft.add_pad(name, Point { x, y })?;
    } else {
        let width = second.number("the block's width", Domain::Positive)?;
        let height = line.number("", "the block's height", Domain::Positive)?;
        draft.add_block(name, Shape::Hard { width, height })?;
    }
    line.finish("")
}
