//! The `.nodes` file of the placement benchmarks: `name width height [terminal] [: symmetry]`.

use std::collections::{HashMap, HashSet};

use super::header::{self, Count};
use super::positions::Entry;
use crate::error::{Result, Warning};
use crate::formats::draft::Draft;
use crate::formats::physical::{Rows, Symmetry, misfits};
use crate::formats::source::Source;
use crate::formats::words::{Line, Word};
use crate::model::limits::{Domain, MAX_BLOCKS, MAX_PADS};
use crate::model::{NodesOrigin, Point, Rect, Shape, Size, Terminal};

pub struct Node<'a> {
    name: Word<'a>,
    size: Size,
    kind: Kind,
    symmetry: Option<Symmetry>,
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
        let height = line.expect(":", "the height")?;
        let (mut kind, mut listed) = (Kind::Movable, Vec::new());
        let mut has_colon = false;
        let mut before = height;
        while let Some(word) = line.next(":") {
            has_colon |= before.through(word).contains(':');
            before = word;
            if word.is("terminal") {
                kind = Kind::Terminal;
            } else if word.is("terminal_NI") {
                kind = Kind::Overhead;
            } else if has_colon {
                listed.push(word);
            } else {
                return Err(word.error(format!("unexpected `{}`", word.text)));
            }
        }
        has_colon |= line.whole().text.ends_with(':');
        let symmetry = has_colon.then(|| Symmetry::read(listed)).transpose()?;
        let domain = match kind {
            Kind::Movable => Domain::Positive,
            _ => Domain::NonNegative,
        };
        let size = Size {
            width: width.number("the width", domain)?,
            height: height.number("the height", domain)?,
        };
        Ok(Self {
            name,
            size,
            kind,
            symmetry,
        })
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
/// A terminal that takes up room in the core is a fixed block if it can be one. Any other is a pad
/// at its centre.
pub fn sort_out<'a>(
    nodes: &[Node<'a>],
    entries: &mut [Entry],
    rows: Option<(Point, Rows)>,
    warnings: &mut Vec<Warning>,
) -> Result<Draft<'a>> {
    let mut draft = Draft::default();
    let (corner, rows) = rows.unzip();
    let (corner, core) = (
        corner.unwrap_or_default(),
        rows.as_ref().map(|rows| rows.core),
    );
    draft.extras.outline = core.map(|core| core.size());
    draft.extras.physical.rows = rows;
    let mut entries: HashMap<&str, &mut Entry> = (entries.iter_mut())
        .map(|entry| {
            entry.corner.x -= corner.x;
            entry.corner.y -= corner.y;
            (entry.name.text, entry)
        })
        .collect();

    let takes_room = |node: &Node<'a>| {
        let entry = entries.get(node.name.text)?;
        let is_solid = node.kind != Kind::Overhead && !entry.is_overhead;
        let rect = entry.covers(node.size);
        core?.intersection(&rect)?;
        (is_solid && (node.is_terminal() || entry.is_fixed)).then_some((node.name, rect))
    };
    let solid = Vec::from_iter(nodes.iter().filter_map(takes_room));
    let mut fixed = HashSet::new();
    for (&(name, rect), is_misfit) in solid.iter().zip(misfits(&solid, core, warnings)) {
        match is_misfit {
            true => draft.extras.physical.obstacles.push(rect),
            false => _ = fixed.insert(name.text),
        }
    }
    if core.is_none() {
        warnings.extend(large_terminal(nodes));
    }

    let mut terminals = Vec::new();
    for node in nodes {
        let entry = entries.get_mut(node.name.text);
        let is_still =
            node.is_terminal() || core.is_some() && entry.as_ref().is_some_and(|e| e.is_fixed);
        if !is_still || fixed.contains(node.name.text) {
            let Size { width, height } = node.size;
            let block = draft.add_block(node.name, Shape::Hard { width, height })?;
            (draft.extras.physical.symmetries).extend(node.symmetry.map(|own| (block, own)));
            entry
                .into_iter()
                .for_each(|entry| entry.is_fixed |= is_still);
            continue;
        }
        draft.add_pad(node.name, Point::default())?;
        terminals.push(entry.map_or_else(Terminal::default, |entry| {
            let rect: Rect = entry.covers(node.size);
            entry.corner = rect.centre();
            Terminal {
                half: [rect.width / 2.0, rect.height / 2.0],
                orientation: entry.orientation,
                is_overhead: node.kind == Kind::Overhead || entry.is_overhead,
            }
        }));
    }
    draft.extras.nodes_origin = Some(NodesOrigin { corner, terminals });
    Ok(draft)
}

/// Without rows nothing tells a fixed macro from a pad, but one as large as a block is suspect.
fn large_terminal(nodes: &[Node]) -> Option<Warning> {
    let area = |node: &Node| node.size.width * node.size.height;
    let movable = || nodes.iter().filter(|node| !node.is_terminal());
    let mean = movable().map(area).sum::<f64>() / movable().count() as f64;
    let large = (nodes.iter()).find(|node| node.kind == Kind::Terminal && area(node) >= mean)?;
    let error = large
        .name
        .error("there is no `.scl` file, so terminals are pads that take no room");
    Some(error.into_warning())
}
