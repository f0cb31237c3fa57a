//! The macros of a LEF file. Its technology is passed over.

use std::collections::HashMap;

use super::tokens::{Statement, Tokens};
use crate::error::Result;
use crate::floorplan::bounding_box;
use crate::formats::source::Source;
use crate::formats::words::Word;
use crate::model::limits::Domain;
use crate::model::{Point, Size};

pub type Library = HashMap<String, Macro>;

pub struct Macro {
    pub class: Class,
    /// In microns.
    pub size: Size,
    /// Whether its `SYMMETRY` has `R90`.
    pub turns: bool,
    /// The middle of each pin's shapes, as shares of the size from the macro's centre.
    pub pins: HashMap<String, Point>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Block,
    Pad,
    /// Standard cells, end caps, rings and covers.
    Cell,
}

/// Adds the file's macros to `library`.
pub fn read(source: &Source, library: &mut Library) -> Result<()> {
    let mut tokens = Tokens::new(source);
    while let Some(word) = tokens.next()? {
        if word.is("BEGINEXT") {
            tokens.skip_text(word, "ENDEXT")?;
        } else if word.is("PROPERTYDEFINITIONS") {
            while !tokens.within(word)?.is("PROPERTYDEFINITIONS") {}
        } else if word.is("MACRO") {
            let name = tokens.within(word)?;
            let found = read_macro(&mut tokens, name)?;
            let size = found.size;
            if library.entry(name.text.into()).or_insert(found).size != size {
                let message = format!("macro `{}` is defined again, with another size", name.text);
                return Err(name.error(message));
            }
        }
    }
    Ok(())
}

fn read_macro<'a>(tokens: &mut Tokens<'a>, name: Word<'a>) -> Result<Macro> {
    let (mut class, mut size, mut origin) = (None, None, Point::default());
    let (mut turns, mut has_site, mut pins) = (false, false, Vec::new());
    loop {
        let head = tokens.within(name)?;
        match head.text.to_ascii_uppercase().as_str() {
            "END" => break tokens.close(name)?,
            "PIN" => {
                let pin = tokens.within(head)?;
                pins.push((pin, read_pin(tokens, pin)?));
            }
            "OBS" | "DENSITY" => read_shapes(tokens, head, &mut Vec::new())?,
            "TIMING" => while !tokens.within(head)?.is("TIMING") {},
            ";" => {}
            keyword => {
                let mut statement = tokens.statement(head)?;
                match keyword {
                    "CLASS" => class = Some(read_class(&mut statement)?),
                    "SIZE" => size = Some(read_size(&mut statement)?),
                    "ORIGIN" => origin = coordinates(&statement)?.pop().unwrap_or_default(),
                    "SYMMETRY" => turns = statement.rest().iter().any(|word| word.is("R90")),
                    "SITE" => has_site = true,
                    _ => {}
                }
            }
        }
    }
    let size = size.ok_or_else(|| name.error(format!("macro `{}` has no `SIZE`", name.text)))?;
    let class = class.unwrap_or(if has_site { Class::Cell } else { Class::Block });
    if class == Class::Block && size.width.min(size.height) <= 0.0 {
        return Err(name.error(format!("macro `{}` has no area", name.text)));
    }
    let share = |at: Point| Point {
        x: (at.x + origin.x) / size.width - 0.5,
        y: (at.y + origin.y) / size.height - 0.5,
    };
    let pins = (pins.into_iter())
        .map(|(pin, at)| (pin.text.to_owned(), at.map(share).unwrap_or_default()))
        .collect();
    Ok(Macro {
        class,
        size,
        turns,
        pins,
    })
}

fn read_class(statement: &mut Statement) -> Result<Class> {
    let word = statement.expect("a class")?;
    match word.text.to_ascii_uppercase().as_str() {
        "BLOCK" => Ok(Class::Block),
        "PAD" => Ok(Class::Pad),
        "CORE" | "ENDCAP" | "COVER" | "RING" => Ok(Class::Cell),
        _ => Err(word.error(format!("unknown class `{}`", word.text))),
    }
}

fn read_size(statement: &mut Statement) -> Result<Size> {
    let width = statement.number("the width", Domain::NonNegative)?;
    statement.require("BY")?;
    let height = statement.number("the height", Domain::NonNegative)?;
    match statement.next() {
        Some(word) => Err(word.error(format!("expected `;` before `{}`", word.text))),
        None => Ok(Size { width, height }),
    }
}

/// The middle of the pin's shapes, if it has any.
fn read_pin<'a>(tokens: &mut Tokens<'a>, name: Word<'a>) -> Result<Option<Point>> {
    let mut corners = Vec::new();
    loop {
        match tokens.within(name)? {
            head if head.is("END") => break tokens.close(name)?,
            head if head.is("PORT") => read_shapes(tokens, head, &mut corners)?,
            head => _ = tokens.statement(head)?,
        }
    }
    Ok(bounding_box(corners).map(|around| around.centre()))
}

fn read_shapes<'a>(tokens: &mut Tokens<'a>, opener: Word, corners: &mut Vec<Point>) -> Result<()> {
    loop {
        let head = tokens.within(opener)?;
        if head.is("END") {
            return Ok(());
        }
        let mut statement = tokens.statement(head)?;
        if opener.is("PORT")
            && ["RECT", "POLYGON", "PATH"]
                .iter()
                .any(|shape| head.is(shape))
        {
            if statement.accept("MASK") {
                statement.next();
            }
            statement.accept("ITERATE");
            corners.extend(coordinates(&statement)?);
        }
    }
}

/// The statement's pairs of numbers, with or without brackets, up to any `DO`.
fn coordinates(statement: &Statement) -> Result<Vec<Point>> {
    let numbers = (statement.rest().iter().take_while(|word| !word.is("DO")))
        .filter(|word| !matches!(word.text, "(" | ")"))
        .map(|word| word.number("a coordinate", Domain::Signed));
    match numbers.collect::<Result<Vec<f64>>>()?.as_chunks() {
        (pairs, []) => Ok(pairs.iter().map(|&[x, y]| Point { x, y }).collect()),
        _ => Err(statement.head.error("a point lacks its second coordinate")),
    }
}
