//! A `MODULE`: its box, its terminals and, in the parent, its instances.

use super::statements::{Statement, Statements};
use crate::error::{Result, Warning};
use crate::formats::draft;
use crate::formats::words::Word;
use crate::model::limits::Domain;
use crate::model::{Point, Rect};

const MODULE_TYPES: &[&str] = &["GENERAL", "STANDARD", "PAD", "FEEDTHROUGH", "PARENT"];
const TERMINAL_TYPES: &[&str] = &["I", "O", "B", "PI", "PO", "PB", "F", "PWR", "GND"];
const SIDES: &[&str] = &["LEFT", "RIGHT", "BOTTOM", "TOP"];
const SECTIONS: &[&str] = &[
    "TYPE",
    "DIMENSIONS",
    "IOLIST",
    "NETWORK",
    "PLACEMENT",
    "CRITICALNETS",
    "ENDMODULE",
];

pub struct Module<'a> {
    pub name: Word<'a>,
    pub is_parent: bool,
    pub frame: Option<Rect>,
    pub terminals: Vec<Terminal<'a>>,
    /// Each is `instance module signal...`.
    pub network: Vec<Statement<'a>>,
}

impl<'a> Module<'a> {
    /// Reads from after `MODULE name;` to `ENDMODULE;`.
    pub fn parse(
        name: Word<'a>,
        statements: &mut Statements<'a>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let mut module = Self {
            name,
            is_parent: false,
            frame: None,
            terminals: Vec::new(),
            network: Vec::new(),
        };
        while let Some(statement) = statements.next_within(name, "ENDMODULE")? {
            let head = statement.head;
            match keyword(head, SECTIONS, "statement")? {
                "TYPE" => {
                    let kind = keyword(statement.argument("a type")?, MODULE_TYPES, "type")?;
                    module.is_parent = kind == "PARENT";
                }
                "DIMENSIONS" => module.frame = Some(frame(&statement)?),
                "IOLIST" => {
                    for line in section(&statement, statements)? {
                        module.terminals.push(Terminal::parse(&line)?);
                    }
                }
                "NETWORK" => module.network.extend(section(&statement, statements)?),
                unused => {
                    section(&statement, statements)?;
                    let message = format!("the `{unused}` section is not used");
                    warnings.push(head.error(message).into_warning());
                }
            }
        }
        Ok(module)
    }
}

/// The statements up to the end of the section that `opener` begins.
fn section<'a>(opener: &Statement, statements: &mut Statements<'a>) -> Result<Vec<Statement<'a>>> {
    opener.stands_alone()?;
    let closer = format!("END{}", opener.head.text.to_ascii_uppercase());
    std::iter::from_fn(|| statements.next_within(opener.head, &closer).transpose()).collect()
}

fn keyword(word: Word, known: &[&'static str], what: &str) -> Result<&'static str> {
    let found = known.iter().copied().find(|keyword| word.is(keyword));
    found.ok_or_else(|| {
        let error = word.error(format!("unknown {what} `{}`", word.text));
        error.suggest_choice(word.text, known)
    })
}

fn frame(statement: &Statement) -> Result<Rect> {
    let numbers = statement.rest.iter();
    let numbers = numbers.map(|word| word.number("a corner's coordinate", Domain::Signed));
    match numbers.collect::<Result<Vec<_>>>()?[..] {
        [a, b, c, d, e, f, g, h] => {
            draft::rectangle([(a, b), (c, d), (e, f), (g, h)], statement.head)
        }
        ref other => Err(statement
            .error(format!("4 corners are 8 numbers, not {}", other.len()))
            .help("only rectangles can be placed")),
    }
}

/// `name type [x y | side [position]] ...`. Widths, layers, currents and voltages are not used.
pub struct Terminal<'a> {
    pub name: Word<'a>,
    pub is_supply: bool,
    pub is_feedthrough: bool,
    place: Place,
}

enum Place {
    At(Point),
    /// A side, and the coordinate along it.
    Side(&'static str, f64),
    Open,
}

impl<'a> Terminal<'a> {
    fn parse(line: &Statement<'a>) -> Result<Self> {
        let Some((&kind, rest)) = line.rest.split_first() else {
            return Err(line.error("the terminal has no type"));
        };
        let kind = keyword(kind, TERMINAL_TYPES, "type of terminal")?;
        let is_rating = |word: &Word| word.is("CURRENT") || word.is("VOLTAGE");
        let geometry = rest.split(is_rating).next().unwrap_or_default();
        let coordinate = |word: Word| word.number("a terminal's coordinate", Domain::Signed);
        let side = |word: Word| SIDES.iter().find(|side| word.is(side));
        let place = match *geometry {
            [] => Place::Open,
            [only] if side(only).is_some() => Place::Open,
            [_] => return Err(line.error("the terminal has an x but no y")),
            [_, _, _, _, extra, ..] => return Err(extra.error("expected `;`")),
            [first, second, ..] => match side(first) {
                Some(side) => Place::Side(side, coordinate(second)?),
                None => Place::At(Point {
                    x: coordinate(first)?,
                    y: coordinate(second)?,
                }),
            },
        };
        Ok(Self {
            name: line.head,
            is_supply: matches!(kind, "PWR" | "GND"),
            is_feedthrough: kind == "F",
            place,
        })
    }

    /// Where the terminal lies in the coordinates of its module, whose box is `frame`.
    pub fn position(&self, frame: Option<Rect>) -> Option<Point> {
        let (x, y) = match self.place {
            Place::At(point) => return Some(point),
            Place::Open => return None,
            Place::Side("LEFT", y) => (frame?.x, y),
            Place::Side("RIGHT", y) => (frame?.right(), y),
            Place::Side("BOTTOM", x) => (x, frame?.y),
            Place::Side(_, x) => (x, frame?.top()),
        };
        Some(Point { x, y })
    }
}
