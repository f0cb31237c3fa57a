//! The `.nets` file: for each net, a `NetDegree` line and that many pin lines.

use super::header::{self, Count};
use crate::error::{Error, Result, Warning};
use crate::formats::draft::{Draft, Node};
use crate::formats::source::Source;
use crate::formats::words::{Line, Word};
use crate::model::limits::{Domain, MAX_PINS};
use crate::model::{Net, Pin, PinMode, Point, Shape};

/// The comment by which the MCNC circuits mark a supply net.
const SUPPLY_MARK: &str = "are of type \"PWR\"";

/// What a pin's offset is if it has no `%`.
#[derive(Clone, Copy, PartialEq)]
pub enum BareOffsets {
    Percentages,
    Lengths,
}

/// Returns each net's place in the file, in which a net without pins counts too.
pub fn read(
    source: &Source,
    draft: &mut Draft,
    bare_offsets: BareOffsets,
    pin_mode: PinMode,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<usize>> {
    let mut numbers = Vec::new();
    let mut reader = PinReader {
        bare_offsets,
        first_guess: None,
    };
    let (mut net_count, mut pin_count) = (None, None);
    let (mut nets, mut pins) = (0, 0);
    let mut lines = header::records(source).peekable();
    while let Some(line) = lines.next() {
        if let Some((degree, mut rest)) = Count::parse(line, &["NetDegree"])? {
            let mut net = Net::new(Vec::new());
            net.name = rest.next("").map(|name| name.text.into());
            rest.finish("")?;
            let mut last = line;
            while let Some(line) = lines.next_if(|line| !is_header(line)) {
                net.pins.push(reader.pin(line, draft)?);
                last = line;
            }
            let (claimed, found) = (degree.claimed, net.pins.len());
            if claimed != found {
                let message = format!("the net's degree is {claimed}, but it lists {found}");
                return Err(degree.word.error(message));
            }
            numbers.extend((found > 0).then_some(nets));
            (nets, pins) = (nets + 1, pins + found);
            let is_supply = degree.word.through(last.whole()).contains(SUPPLY_MARK);
            draft.add_net(degree.word, net, is_supply)?;
        } else if let Some(count) = Count::header(line, &["NumNets"], MAX_PINS)? {
            net_count = Some(count);
        } else if let Some(count) = Count::header(line, &["NumPins"], MAX_PINS)? {
            pin_count = Some(count);
        } else {
            return Err(line.error("expected a `NetDegree` line"));
        }
    }

    match net_count {
        Some(count) => count.compare(nets, "nets", true, warnings)?,
        None if nets == 0 => {
            let error = Error::new(format!("{} has no nets", source.name));
            return Err(error.help("if that is meant, write `NumNets : 0` in it"));
        }
        None => {}
    }
    if let Some(count) = pin_count {
        count.compare(pins, "pins", false, warnings)?;
    }
    if let (Some(offset), PinMode::Offsets) = (reader.first_guess, pin_mode) {
        let guess = offset.error("offsets with no `%` are read as percentages of the block's size");
        warnings.push(guess.into_warning());
    }
    Ok(numbers)
}

fn is_header(line: &Line) -> bool {
    let mut keywords = ["NetDegree", "NumNets", "NumPins"].into_iter();
    keywords.any(|keyword| line.starts_with(keyword))
}

struct PinReader<'a> {
    bare_offsets: BareOffsets,
    /// The first offset that was taken for a percentage without saying so.
    first_guess: Option<Word<'a>>,
}

impl<'a> PinReader<'a> {
    /// Reads `name [direction] [: x y]`.
    fn pin(&mut self, mut line: Line<'a>, draft: &Draft) -> Result<Pin> {
        let node = draft.find(line.expect("", "a name")?)?;
        let mut word = line.next(":");
        if word.is_some_and(|word| ["B", "I", "O"].iter().any(|direction| word.is(direction))) {
            word = line.next(":");
        }
        let Some(x) = word else {
            return Ok(node.pin(Point::default()));
        };
        let y = line.expect("", "the pin's y offset")?;
        line.finish("")?;
        let (width, height) = match node {
            Node::Block(block) => match draft.blocks[block.index()].shape {
                Shape::Hard { width, height } => (width, height),
                Shape::Soft { area, .. } => (area.sqrt(), area.sqrt()),
            },
            Node::Pad(_) => (1.0, 1.0),
        };
        Ok(node.pin(Point {
            x: self.share(x, width)?,
            y: self.share(y, height)?,
        }))
    }

    /// The offset as a share of the block's `side`.
    fn share(&mut self, word: Word<'a>, side: f64) -> Result<f64> {
        let digits = word.trim(|c| c == '%');
        let offset = digits.number("a pin's offset", Domain::Signed)?;
        if digits.text == word.text && offset != 0.0 {
            if self.bare_offsets == BareOffsets::Lengths {
                return Ok(offset / side);
            }
            self.first_guess.get_or_insert(word);
        }
        Ok(offset / 100.0)
    }
}
