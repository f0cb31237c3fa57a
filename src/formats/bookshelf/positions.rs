//! The `.pl` file. A design takes from it the places of its pads and of its fixed blocks.

use std::collections::HashSet;

use super::header;
use crate::error::Result;
use crate::formats::draft::{Draft, Node};
use crate::formats::source::Source;
use crate::formats::words::{Line, Word};
use crate::model::limits::Domain;
use crate::model::{Orientation, Point, Pose, Rect, Shape, Size};

pub const IGNORE_PADS: &str = "to plan without pads, add `--set design.pads=ignored`";

/// `name x y [DIMS = (w, h)] [: orientation] [/FIXED]`
pub struct Entry<'a> {
    pub name: Word<'a>,
    pub corner: Point,
    /// As placed.
    pub size: Option<Size>,
    pub orientation: Orientation,
    pub is_fixed: bool,
    /// `/FIXED_NI`, which blocks may overlap.
    pub is_overhead: bool,
}

pub fn read(source: &Source) -> Result<Vec<Entry<'_>>> {
    let mut entries = (header::records(source).map(Entry::parse)).collect::<Result<Vec<_>>>()?;
    let marked = annotations(source).filter(|line| line.starts_with("fixed"));
    let fixed = HashSet::<&str>::from_iter(marked.filter_map(|mut line| {
        line.next("");
        Some(line.next("")?.text)
    }));
    for entry in &mut entries {
        entry.is_fixed |= fixed.contains(entry.name.text);
    }
    Ok(entries)
}

/// The comments in which our own export says what other readers would refuse.
pub fn annotations(source: &Source) -> impl Iterator<Item = Line<'_>> {
    const MARK: &str = "\n#! ";
    source.text.match_indices(MARK).map(|(start, _)| {
        let start = start + MARK.len();
        let text = source.text[start..].lines().next().unwrap_or_default();
        Line::new(Word::new(source, start, text))
    })
}

impl<'a> Entry<'a> {
    fn parse(mut line: Line<'a>) -> Result<Self> {
        const PUNCTUATION: &str = ":=(),";
        let mut entry = Self {
            name: line.expect("", "a name")?,
            corner: Point {
                x: line.number("", "the x coordinate", Domain::Signed)?,
                y: line.number(":", "the y coordinate", Domain::Signed)?,
            },
            size: None,
            orientation: Orientation::N,
            is_fixed: false,
            is_overhead: false,
        };
        while let Some(word) = line.next(PUNCTUATION) {
            if word.is("DIMS") {
                entry.size = Some(Size {
                    width: line.number(PUNCTUATION, "the width", Domain::NonNegative)?,
                    height: line.number(PUNCTUATION, "the height", Domain::NonNegative)?,
                });
            } else if word.is("/FIXED") || word.is("/FIXED_NI") {
                (entry.is_fixed, entry.is_overhead) = (true, word.is("/FIXED_NI"));
            } else if let Some(&(_, turn)) =
                Orientation::NAMED.iter().find(|(name, _)| word.is(name))
            {
                entry.orientation = turn.in_bookshelf();
            } else {
                return Err(word.error(format!("unexpected `{}`", word.text)));
            }
        }
        Ok(entry)
    }

    /// What something of this upright size covers.
    pub fn covers(&self, Size { width, height }: Size) -> Rect {
        let Point { x, y } = self.corner;
        let (width, height) = match self.orientation.is_turned() {
            true => (height, width),
            false => (width, height),
        };
        Rect {
            x,
            y,
            width,
            height,
        }
    }
}

/// Fixes the blocks marked so and places the pads, all of which must be there if `pads_matter`.
pub fn apply(
    entries: &[Entry],
    source: &Source,
    draft: &mut Draft,
    pads_matter: bool,
) -> Result<()> {
    let mut positions = vec![None; draft.pads.len()];
    let mut is_fixed = vec![false; draft.blocks.len()];
    for entry in entries {
        let name = entry.name;
        let is_repeated = match draft.find(name)? {
            Node::Pad(pad) => *positions[pad.index()].get_or_insert(entry.corner) != entry.corner,
            Node::Block(block) if entry.is_fixed => {
                let rect = entry.covers(upright_size(entry, draft.blocks[block.index()].shape)?);
                let orientation = entry.orientation;
                draft
                    .extras
                    .constraints
                    .fix(block, Pose { rect, orientation });
                std::mem::replace(&mut is_fixed[block.index()], true)
            }
            Node::Block(_) => false,
        };
        if is_repeated {
            return Err(name.error(format!("`{}` has two positions", name.text)));
        }
    }
    for (index, position) in positions.into_iter().enumerate() {
        match position {
            Some(position) => draft.pads[index].position = position,
            None if pads_matter => {
                let name = &draft.pads[index].name;
                let message = format!("pad `{name}` has no position in {}", source.name);
                return Err(draft.declaration(name).error(message).help(IGNORE_PADS));
            }
            None => {}
        }
    }
    Ok(())
}

fn upright_size(entry: &Entry, shape: Shape) -> Result<Size> {
    match shape {
        Shape::Hard { width, height } => Ok(Size { width, height }),
        Shape::Soft { .. } => entry
            .size
            .map(|size| size.turned_if(entry.orientation.is_turned()))
            .ok_or_else(|| {
                let error = entry.name.error("a soft block needs a size to be fixed");
                error.help("add `DIMS = (width, height)`")
            }),
    }
}
