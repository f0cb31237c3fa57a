//! The `.blocks` file: hard blocks, soft blocks and the names of pads.

use super::header::{self, Count};
use crate::error::{Result, Warning};
use crate::formats::draft::{self, Draft, Node};
use crate::formats::source::Source;
use crate::formats::words::Line;
use crate::model::limits::{Domain, MAX_BLOCKS, MAX_PADS};
use crate::model::{Block, Point, Shape};

pub const OPENERS: &[&str] = &[SOFT_COUNT[0], SOFT_COUNT[1], HARD_COUNT[0], HARD_COUNT[1]];
pub const KINDS: &[&str] = &["hardrectilinear", "softrectangular", "softrectilinear"];

const SOFT_COUNT: &[&str] = &["NumSoftRectangularBlocks", "NumSoftBlocks"];
const HARD_COUNT: &[&str] = &["NumHardRectilinearBlocks", "NumHardBlocks"];

/// Also returns the header's count of terminals, which the `.pl` file may have to make up.
pub fn read<'a>(
    source: &'a Source,
    warnings: &mut Vec<Warning>,
) -> Result<(Draft<'a>, Option<Count<'a>>)> {
    let mut draft = Draft::default();
    let (mut soft_count, mut hard_count, mut pad_count) = (None, None, None);
    let mut repeats = Vec::new();
    for mut line in header::records(source) {
        if let Some(count) = Count::header(line, SOFT_COUNT, MAX_BLOCKS)? {
            soft_count = Some(count);
        } else if let Some(count) = Count::header(line, HARD_COUNT, MAX_BLOCKS)? {
            hard_count = Some(count);
        } else if let Some(count) = Count::header(line, &["NumTerminals"], MAX_PADS)? {
            pad_count = Some(count);
        } else {
            let name = line.expect("", "a name")?;
            match shape(line)? {
                Some(shape) => _ = draft.add_block(name, shape)?,
                None if draft.has(name.text) && matches!(draft.find(name)?, Node::Pad(_)) => {
                    repeats.push(name);
                }
                None => _ = draft.add_pad(name, Point::default())?,
            }
        }
    }

    if let Some(first) = repeats.first() {
        let message = format!(
            "terminals that are listed again count once: {}",
            repeats.len()
        );
        warnings.push(first.error(message).into_warning());
    }
    let is_soft = |block: &&Block| matches!(block.shape, Shape::Soft { .. });
    let soft = draft.blocks.iter().filter(is_soft).count();
    let hard = draft.blocks.len() - soft;
    // Blocks that were edited from hard to soft are miscounted, but not missing.
    let claimed = [soft_count, hard_count].into_iter().flatten();
    let some_missing = claimed.map(|count| count.claimed).sum::<usize>() > soft + hard;
    for (count, found, what, is_vital) in [
        (soft_count, soft, "soft blocks", some_missing),
        (hard_count, hard, "hard blocks", some_missing),
    ] {
        if let Some(count) = count {
            count.compare(found, what, is_vital, warnings)?;
        }
    }
    draft.require_blocks(source)?;
    // A header may count a repeated terminal once, or each time.
    if let Some(count) = &mut pad_count
        && count.claimed == draft.pads.len() + repeats.len()
    {
        count.claimed = draft.pads.len();
    }
    Ok((draft, pad_count))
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
            .suggest_choice(kind.text, &[KINDS[0], KINDS[1], "terminal"])),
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

    let rect = draft::rectangle(corners, line.whole())?;
    // Corners may be offset from the origin, but a rectangle drawn from it has its size there.
    if corners[0] == (0.0, 0.0) && rect.x.min(rect.y) < 0.0 {
        return Err(line.error("the block's width and height must be greater than 0"));
    }
    Ok(Shape::Hard {
        width: rect.width,
        height: rect.height,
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
