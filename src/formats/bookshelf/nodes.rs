//! The `.nodes` file of the placement benchmarks: `name width height [terminal]`.

use std::collections::HashMap;

use super::header::{self, Count};
use super::positions::Entry;
use crate::error::{Result, Warning};
use crate::formats::draft::Draft;
use crate::formats::source::Source;
use crate::formats::words::{Line, Word};
use crate::model::limits::{Domain, MAX_BLOCKS, MAX_PADS};
use crate::model::{Point, Rect, Shape, Size};

pub struct Node<'a> {
    name: Word<'a>,
    size: Size,
    kind: Kind,
}

#[derive(PartialEq)]
enum Kind {
    Movable,
    Terminal,
    /// `terminal_NI`, which blocks may overlap.
    Overhead,
}

impl<'a> Node<'a> {
    pub fn is_terminal(&self) -> bool {
        self.kind != Kind::Movable
    }

    fn parse(mut line: Line<'a>) -> Result<Self> {
        let name = line.expect("", "a name")?;
        let width = line.expect("", "the width")?;
        let height = line.expect("", "the height")?;
        let (kind, domain) = match line.next("") {
            None => (Kind::Movable, Domain::Positive),
            Some(word) if word.is("terminal") => (Kind::Terminal, Domain::NonNegative),
            Some(word) if word.is("terminal_NI") => (Kind::Overhead, Domain::NonNegative),
            Some(word) => return Err(word.error(format!("unexpected `{}`", word.text))),
        };
        line.finish("")?;
        let size = Size {
            width: width.number("the width", domain)?,
            height: height.number("the height", domain)?,
        };
        Ok(Self { name, size, kind })
    }
}

pub fn read<'a>(source: &'a Source, warnings: &mut Vec<Warning>) -> Result<Vec<Node<'a>>> {
    let mut nodes = Vec::new();
    let (mut node_count, mut terminal_count) = (None, None);
    for line in header::records(source) {
        if let Some(count) = Count::header(line, &["NumNodes"], MAX_BLOCKS + MAX_PADS)? {
            node_count = Some(count);
        } else if let Some(count) = Count::header(line, &["NumTerminals"], MAX_PADS)? {
            terminal_count = Some(count);
        } else {
            nodes.push(Node::parse(line)?);
        }
    }
    if let Some(count) = node_count {
        count.compare(nodes.len(), "nodes", true, warnings)?;
    }
    if let Some(count) = terminal_count {
        let terminals = nodes.iter().filter(|node| node.is_terminal()).count();
        count.compare(terminals, "terminals", false, warnings)?;
    }
    Ok(nodes)
}

/// Makes blocks and pads of `nodes`, and brings `entries` to the outline's frame.
///
/// A terminal that takes up room in the core is a fixed block; any other is a pad at its centre.
pub fn sort_out<'a>(
    nodes: &[Node<'a>],
    entries: &mut [Entry],
    core: Option<Rect>,
) -> Result<Draft<'a>> {
    let mut draft = Draft::default();
    draft.extras.outline = core.map(|Rect { width, height, .. }| Size { width, height });
    let origin = core.unwrap_or_default();
    let mut entries: HashMap<&str, &mut Entry> = (entries.iter_mut())
        .map(|entry| {
            entry.corner.x -= origin.x;
            entry.corner.y -= origin.y;
            (entry.name.text, entry)
        })
        .collect();
    let takes_room = |rect: Rect| {
        let is_inside = |core: Rect| {
            rect.x.min(rect.y) >= 0.0 && rect.right() <= core.width && rect.top() <= core.height
        };
        rect.width.min(rect.height) > 0.0 && core.is_some_and(is_inside)
    };
    for node in nodes {
        let Size { width, height } = node.size;
        let mut is_block = !node.is_terminal();
        if let (false, Some(entry)) = (is_block, entries.get_mut(node.name.text)) {
            let rect = entry.covers(node.size);
            is_block = node.kind == Kind::Terminal && takes_room(rect);
            match is_block {
                true => entry.is_fixed = true,
                false => entry.corner = rect.centre(),
            }
        }
        match is_block {
            true => _ = draft.add_block(node.name, Shape::Hard { width, height })?,
            false => _ = draft.add_pad(node.name, Point::default())?,
        }
    }
    Ok(draft)
}
