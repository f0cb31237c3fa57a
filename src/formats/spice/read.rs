//! The part of SPICE in which power grids are exchanged: R, L, C and constant V and I.

use std::collections::HashMap;

use crate::circuit::{Element, ElementKind, GROUND, Netlist};
use crate::error::{Error, Result, Warning};
use crate::formats::source::Source;
use crate::formats::words::{Word, lines};
use crate::model::limits::Domain;

/// Commands that have no bearing on the operating point of a linear circuit.
const HARMLESS: &[&str] = &[
    ".op", ".title", ".option", ".options", ".print", ".save", ".width",
];

/// Longer ones first. Any letters may follow.
const SCALES: &[(&str, f64)] = &[
    ("meg", 1e6),
    ("mil", 25.4e-6),
    ("t", 1e12),
    ("g", 1e9),
    ("k", 1e3),
    ("m", 1e-3),
    ("u", 1e-6),
    ("n", 1e-9),
    ("p", 1e-12),
    ("f", 1e-15),
];

/// Inductors become shorts and capacitors are left open, as they are at the operating point.
pub fn read(source: &Source, warnings: &mut Vec<Warning>) -> Result<Netlist> {
    let mut reader = Reader {
        netlist: Netlist {
            nodes: vec!["0".into()],
            elements: Vec::new(),
        },
        nodes: HashMap::from([("0".into(), GROUND), ("gnd".into(), GROUND)]),
    };
    let mut card: Vec<Word> = Vec::new();
    let mut has_ended = false;
    for (index, mut line) in lines(source).enumerate() {
        let words = words_before_comment(|| line.next(""));
        let Some(&first) = words.first() else {
            continue;
        };
        if first.text.starts_with('*') {
            continue;
        } else if has_ended {
            return Err(first.error("the deck goes on after `.end`"));
        } else if index == 0 && first.line_number() == 1 {
            if parse_element(&words).is_ok() {
                let doubt = first.error("the first line of a deck is its title, and is skipped");
                warnings.push(doubt.help("add a line above it").into_warning());
            }
        } else if first.text.starts_with('+') {
            let rest = first.trim(|c| c == '+');
            card.extend((!rest.text.is_empty()).then_some(rest));
            card.extend(&words[1..]);
        } else {
            reader.add(&card)?;
            has_ended = first.is(".end");
            card = words;
        }
    }
    if !has_ended {
        let end = source.text.trim_end().len();
        let error = source.error(end..end, "the deck has no `.end`");
        return Err(error.help("it may have been cut short"));
    }
    if reader.netlist.elements.is_empty() {
        return Err(Error::new(format!("{} has no elements", source.name)));
    }
    Ok(reader.netlist)
}

fn words_before_comment<'a>(mut next: impl FnMut() -> Option<Word<'a>>) -> Vec<Word<'a>> {
    let mut words = Vec::new();
    while let Some(mut word) = next().filter(|word| !word.text.starts_with([';', '$'])) {
        let comment = word.text.split_once(';');
        word.text = comment.map_or(word.text, |(before, _)| before);
        words.push(word);
        if comment.is_some() {
            break;
        }
    }
    words
}

struct Reader {
    netlist: Netlist,
    /// By name in lower case.
    nodes: HashMap<String, u32>,
}

impl Reader {
    fn add(&mut self, card: &[Word]) -> Result<()> {
        if card
            .first()
            .is_none_or(|first| HARMLESS.iter().any(|&name| first.is(name)))
        {
            return Ok(());
        }
        let (kind, value) = parse_element(card)?;
        let ends = [self.node(card[1].text), self.node(card[2].text)];
        self.netlist.elements.push(Element { kind, ends, value });
        Ok(())
    }

    fn node(&mut self, name: &str) -> u32 {
        let names = &mut self.netlist.nodes;
        *self
            .nodes
            .entry(name.to_ascii_lowercase())
            .or_insert_with(|| {
                names.push(name.to_owned());
                names.len() as u32 - 1
            })
    }
}

/// What the card stands for at the operating point. It has at least four words if it is good.
fn parse_element(card: &[Word]) -> Result<(ElementKind, f64)> {
    let name = card[0];
    let letter = name.text.chars().next().map(|c| c.to_ascii_lowercase());
    let Some(letter @ ('r' | 'l' | 'c' | 'v' | 'i')) = letter else {
        let error = name.error(format!("`{}` is not supported", name.text));
        return Err(error.help("a deck may hold R, L, C, constant V and I, `.op` and `.end`"));
    };
    let is_source = matches!(letter, 'v' | 'i');
    let at = 3 + usize::from(is_source && card.get(3).is_some_and(|word| word.is("dc")));
    let Some(&word) = card.get(at) else {
        return Err(name.error(format!("`{}` needs two nodes and a value", name.text)));
    };
    let value = number(word)?;
    if let Some(extra) = card.get(at + 1) {
        return Err(extra.error(format!("unexpected `{}` after the value", extra.text)));
    }
    Ok(match letter {
        'v' => (ElementKind::Voltage, value),
        'i' => (ElementKind::Current, value),
        'c' => (ElementKind::Current, 0.0),
        'r' if value != 0.0 => {
            let checked = Domain::Positive.check(value);
            let ohms = checked.map_err(|rule| word.error(format!("a resistance {rule}")))?;
            (ElementKind::Resistor, ohms)
        }
        _ => (ElementKind::Voltage, 0.0),
    })
}

fn number(word: Word) -> Result<f64> {
    let digits = word
        .text
        .trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let letters = word.text[digits.len()..].to_ascii_lowercase();
    let scale = SCALES
        .iter()
        .find(|(prefix, _)| letters.starts_with(prefix));
    match digits.parse::<f64>() {
        Ok(value) if !letters.starts_with('e') => Domain::Signed
            .check(value * scale.map_or(1.0, |&(_, factor)| factor))
            .map_err(|rule| word.error(format!("a value {rule}"))),
        _ => Err(word.error(format!("expected a number, but found `{}`", word.text))),
    }
}
