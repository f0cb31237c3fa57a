//! The `.pl` file, of which only the pads' positions are an input.

use super::blocks::{Node, Nodes};
use super::header;
use crate::error::{Result, Warning};
use crate::formats::source::Source;
use crate::formats::words::Line;
use crate::model::Point;
use crate::model::limits::Domain;

pub const IGNORE_PADS: &str = "to plan without pads, add `--set design.pads=ignored`";

/// Gives the pads their positions, which all of them must have if `pads_matter`.
pub fn read(
    source: &Source,
    nodes: &mut Nodes,
    pads_matter: bool,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let mut positions = vec![None; nodes.pads.len()];
    let mut first_fixed_block = None;
    for mut line in header::records(source) {
        let name = line.expect("", "a name")?;
        let node = nodes.find(name)?;
        let position = Point {
            x: line.number("", "the x coordinate", Domain::Signed)?,
            y: line.number(":", "the y coordinate", Domain::Signed)?,
        };
        let is_fixed = read_extras(line)?;
        match node {
            Node::Block(_) if is_fixed => first_fixed_block = first_fixed_block.or(Some(name)),
            Node::Block(_) => {}
            Node::Pad(pad) => {
                if *positions[pad.index()].get_or_insert(position) != position {
                    return Err(name.error(format!("pad `{}` has two positions", name.text)));
                }
            }
        }
    }
    if let Some(name) = first_fixed_block {
        let ignored = name.error("blocks marked `/FIXED` are moved like any other");
        warnings.push(ignored.into_warning());
    }
    for (index, position) in positions.into_iter().enumerate() {
        match position {
            Some(position) => nodes.pads[index].position = position,
            None if pads_matter => {
                let name = &nodes.pads[index].name;
                let message = format!("pad `{name}` has no position in {}", source.name);
                return Err(nodes.declaration(name).error(message).help(IGNORE_PADS));
            }
            None => {}
        }
    }
    Ok(())
}

/// Reads `[DIMS = (w, h)] [: orientation] [/FIXED]`, and tells whether the last is there.
fn read_extras(mut line: Line) -> Result<bool> {
    const PUNCTUATION: &str = ":=(),";
    const ORIENTATIONS: [&str; 8] = ["N", "W", "S", "E", "FN", "FW", "FS", "FE"];
    let mut is_fixed = false;
    while let Some(word) = line.next(PUNCTUATION) {
        if word.is("DIMS") {
            line.number(PUNCTUATION, "the width", Domain::NonNegative)?;
            line.number(PUNCTUATION, "the height", Domain::NonNegative)?;
        } else if word.is("/FIXED") || word.is("/FIXED_NI") {
            is_fixed = true;
        } else if !ORIENTATIONS.iter().any(|name| word.is(name)) {
            return Err(word.error(format!("unexpected `{}`", word.text)));
        }
    }
    Ok(is_fixed)
}
