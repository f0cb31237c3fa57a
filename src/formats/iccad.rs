//! The ICCAD contest's form: `CHIP`, then `SOFTMODULE`, `FIXEDMODULE` and `CONNECTION` sections.

use super::bookshelf::Count;
use super::draft::{Draft, Imported};
use super::source::Source;
use super::words::{self, Line};
use crate::error::{Error, Result, Warning};
use crate::model::limits::{Domain, MAX_BLOCKS, MAX_PADS, MAX_PINS};
use crate::model::{Net, Point, Rect, Settings, Shape, Size};

/// The file gives only areas; a module may be up to this many times as wide as high, or the reverse.
const MOST_ASPECT: f64 = 2.0;

type AddRecord = for<'a> fn(Line<'a>, &mut Draft<'a>) -> Result<()>;

/// Each section's keyword, what it counts, the limit on that, and the reader of its lines.
const SECTIONS: [(&str, &str, usize, AddRecord); 3] = [
    ("SOFTMODULE", "soft modules", MAX_BLOCKS, add_soft),
    ("FIXEDMODULE", "fixed modules", MAX_PADS, add_fixed),
    ("CONNECTION", "connections", MAX_PINS, add_connection),
];

pub fn read(file: &Source, _: &Settings, warnings: &mut Vec<Warning>) -> Result<Imported> {
    let mut draft = Draft::default();
    let mut lines = words::lines(file).peekable();
    if let Some(mut line) = lines.next_if(|line| line.starts_with("CHIP")) {
        line.next("");
        draft.extras.outline = Some(Size {
            width: line.number("", "the chip's width", Domain::Positive)?,
            height: line.number("", "the chip's height", Domain::Positive)?,
        });
        line.finish("")?;
    }
    let section_of = |line: &Line| SECTIONS.iter().find(|(name, ..)| line.starts_with(name));
    let mut has_connections = false;
    while let Some(line) = lines.next() {
        let Some(&(keyword, what, limit, add)) = section_of(&line) else {
            return Err(line.error("expected `SOFTMODULE`, `FIXEDMODULE` or `CONNECTION`"));
        };
        let count = Count::header(line, &[keyword], limit)?;
        let mut found = 0;
        while let Some(line) = lines.next_if(|line| section_of(line).is_none()) {
            add(line, &mut draft)?;
            found += 1;
        }
        if let Some(count) = count {
            count.compare(found, what, true, warnings)?;
        }
        has_connections |= keyword == "CONNECTION";
    }
    if !has_connections {
        let error = Error::new(format!("{} has no `CONNECTION` section", file.name));
        return Err(error.help("the file may be cut short; if it is whole, add `CONNECTION 0`"));
    }
    draft.finish(file)
}

/// Reads `name area`.
fn add_soft<'a>(mut line: Line<'a>, draft: &mut Draft<'a>) -> Result<()> {
    let name = line.expect("", "a name")?;
    let shape = Shape::Soft {
        area: line.number("", "the module's area", Domain::Positive)?,
        min_aspect: 1.0 / MOST_ASPECT,
        max_aspect: MOST_ASPECT,
    };
    draft.add_block(name, shape)?;
    line.finish("")
}

/// Reads `name x y width height`. A module with no area is a pad.
fn add_fixed<'a>(mut line: Line<'a>, draft: &mut Draft<'a>) -> Result<()> {
    let name = line.expect("", "a name")?;
    let rect = Rect {
        x: line.number("", "the module's x", Domain::Signed)?,
        y: line.number("", "the module's y", Domain::Signed)?,
        width: line.number("", "the module's width", Domain::NonNegative)?,
        height: line.number("", "the module's height", Domain::NonNegative)?,
    };
    line.finish("")?;
    match rect.width.min(rect.height) > 0.0 {
        true => draft.add_fixed_block(name, rect),
        false => draft.add_pad(name, rect.centre()).map(drop),
    }
}

/// Reads `name name [name...] wires`.
fn add_connection<'a>(mut line: Line<'a>, draft: &mut Draft<'a>) -> Result<()> {
    let words: Vec<_> = std::iter::from_fn(|| line.next("")).collect();
    let [names @ .., wires] = words.as_slice() else {
        return Ok(());
    };
    if names.len() < 2 {
        return Err(line.error("a connection needs two modules and a number of wires"));
    }
    let pins = (names.iter()).map(|&name| Ok(draft.find(name)?.pin(Point::default())));
    let mut net = Net::new(pins.collect::<Result<_>>()?);
    net.weight = wires.number("the number of wires", Domain::Weight)?;
    draft.add_net(line.whole(), net, false)
}
