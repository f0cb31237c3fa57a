//! The `.nets` file: for each net, a `NetDegree` line and that many pin lines.

use super::blocks::{Node, Nodes};
use super::header::{self, Count};
use crate::error::{Error, Result, Warning};
use crate::formats::source::Source;
use crate::formats::words::{Line, Word};
use crate::model::limits::{Domain, MAX_PINS};
use crate::model::{Net, Pin, PinMode, Point};

pub fn read(
    source: &Source,
    nodes: &Nodes,
    pin_mode: PinMode,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Net>> {
    let mut reader = Reader::default();
    let (mut net_count, mut pin_count) = (None, None);
    for line in header::records(source) {
        if let Some((degree, mut rest)) = Count::parse(line, &["NetDegree"])? {
            let _name = rest.next("");
            rest.finish("")?;
            reader.close_net()?;
            reader.open = Some((degree, Vec::new()));
        } else if let Some(count) = Count::header(line, &["NumNets"], MAX_PINS)? {
            net_count = Some(count);
        } else if let Some(count) = Count::header(line, &["NumPins"], MAX_PINS)? {
            pin_count = Some(count);
        } else {
            reader.add_pin(line, nodes)?;
        }
    }
    reader.close_net()?;

    let mut nets = reader.nets;
    match net_count {
        Some(count) => count.compare(nets.len(), "nets", true, warnings)?,
        None if nets.is_empty() => {
            let error = Error::new(format!("{} has no nets", source.name));
            return Err(error.help("if that is meant, write `NumNets : 0` in it"));
        }
        None => {}
    }
    if let Some(count) = pin_count {
        count.compare(reader.pins, "pins", false, warnings)?;
    }
    if let (Some(offset), PinMode::Offsets) = (reader.first_bare_offset, pin_mode) {
        let guess = offset.error("offsets with no `%` are read as percentages of the block's size");
        warnings.push(guess.into_warning());
    }
    nets.retain(|net| !net.pins.is_empty());
    Ok(nets)
}

#[derive(Default)]
struct Reader<'a> {
    nets: Vec<Net>,
    /// The net whose pins are being read, with its stated degree.
    open: Option<(Count<'a>, Vec<Pin>)>,
    pins: usize,
    first_bare_offset: Option<Word<'a>>,
}

impl<'a> Reader<'a> {
    fn close_net(&mut self) -> Result<()> {
        let Some((Count { claimed, word }, pins)) = self.open.take() else {
            return Ok(());
        };
        if pins.len() != claimed {
            let found = pins.len();
            return Err(word.error(format!(
                "the net's degree is {claimed}, but it lists {found}"
            )));
        }
        self.nets.push(Net::new(pins));
        Ok(())
    }

    /// Reads `name [direction] [: %x %y]`.
    fn add_pin(&mut self, mut line: Line<'a>, nodes: &Nodes) -> Result<()> {
        let Some((degree, mut pins)) = self.open.take() else {
            return Err(line.error("expected a `NetDegree` line"));
        };
        self.pins += 1;
        if self.pins > MAX_PINS {
            return Err(line.error(format!("more pins than the limit of {MAX_PINS}")));
        }
        let node = nodes.find(line.expect("", "a name")?)?;
        let mut word = line.next(":");
        if word.is_some_and(|word| ["B", "I", "O"].iter().any(|direction| word.is(direction))) {
            word = line.next(":");
        }
        let mut offset = Point::default();
        if let Some(x) = word {
            offset.x = self.share(x)?;
            offset.y = self.share(line.expect("", "the pin's y offset")?)?;
            line.finish("")?;
        }
        pins.push(match node {
            Node::Block(block) => Pin::Block { block, offset },
            Node::Pad(pad) => Pin::Pad(pad),
        });
        self.open = Some((degree, pins));
        Ok(())
    }

    fn share(&mut self, word: Word<'a>) -> Result<f64> {
        let digits = word.trim(|c| c == '%');
        let percent = digits.number("a pin's offset", Domain::Signed)?;
        if digits.text == word.text && percent != 0.0 {
            self.first_bare_offset.get_or_insert(word);
        }
        Ok(percent / 100.0)
    }
}
