//! The macros and sites of a LEF file, with its manufacturing grid and the names of its layers.

use std::collections::HashMap;

use super::layers::routing_layer;
use super::tokens::{self, Statement, Tokens};
use crate::error::{Excerpt, Result};
use crate::floorplan::bounding_box;
use crate::formats::physical::Symmetry;
use crate::formats::source::Source;
use crate::formats::words::Word;
use crate::model::limits::Domain;
use crate::model::routing::RoutingLayer;
use crate::model::{DefMarks, Point, Size};

#[derive(Default)]
pub struct Library {
    pub macros: HashMap<String, Macro>,
    pub sites: HashMap<String, Macro>,
    /// The manufacturing grid, in microns.
    pub grid: Option<(f64, Excerpt)>,
    /// Names and types.
    pub layers: Vec<[String; 2]>,
    /// From the lowest up, with their pitches in microns.
    pub routing_layers: Vec<RoutingLayer>,
}

/// A macro, or a site, which is one without pins.
pub struct Macro {
    pub class: Class,
    /// The class and subclass, as LEF writes them.
    pub class_words: String,
    /// In microns.
    pub size: Size,
    pub symmetry: Symmetry,
    /// The middle of each pin's shapes, as shares of the size from the macro's centre.
    /// The names have the default marks.
    pub pins: HashMap<String, Point>,
}

impl Macro {
    /// In a fixed order, with the bits of a bus by rising index.
    pub fn pin_names(&self) -> Vec<String> {
        let mut names = Vec::from_iter(self.pins.keys().cloned());
        names.sort_by_cached_key(|name| {
            let bus = name.split('[').next().map(str::to_owned);
            (bus, name.len(), name.clone())
        });
        names
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Block,
    Pad,
    /// The corner of the pad ring.
    Corner,
    /// Standard cells, the end caps of their rows, rings and covers.
    Cell,
}

/// Adds what the file defines to `library`.
pub fn read(source: &Source, library: &mut Library) -> Result<()> {
    let (mut tokens, mut marks) = (Tokens::new(source), DefMarks::default());
    while let Some(word) = tokens.next()? {
        // Vias and rules name layers and sites too, but only a definition goes on with these.
        let defines = |keywords: &[&str]| {
            (tokens.peek(1)).is_some_and(|next| keywords.iter().any(|keyword| next.is(keyword)))
        };
        if word.is("BEGINEXT") {
            tokens.skip_text(word, "ENDEXT")?;
        } else if word.is("PROPERTYDEFINITIONS") {
            while !tokens.within(word)?.is("PROPERTYDEFINITIONS") {}
        } else if word.is("BUSBITCHARS") || word.is("DIVIDERCHAR") {
            tokens::read_marks(tokens.statement(word)?, &mut marks)?;
        } else if word.is("MANUFACTURINGGRID") {
            let pitch = tokens
                .statement(word)?
                .number("the grid", Domain::NonNegative)?;
            if pitch > library.grid.as_ref().map_or(0.0, |grid| grid.0) {
                library.grid = Some((pitch, word.excerpt()));
            }
        } else if word.is("LAYER") && defines(&["TYPE"]) {
            let [name, _, kind] = [
                tokens.within(word)?,
                tokens.within(word)?,
                tokens.within(word)?,
            ];
            if !library.layers.iter().any(|[known, _]| known == name.text) {
                library
                    .layers
                    .push([name.text.into(), kind.text.to_ascii_uppercase()]);
                let routed = routing_layer(tokens, name).filter(|_| kind.is("ROUTING"));
                library.routing_layers.extend(routed);
            }
        } else if word.is("SITE") && defines(&["CLASS", "SIZE", "SYMMETRY", "ROWPATTERN"]) {
            let name = tokens.within(word)?;
            let site = read_macro(&mut tokens, name, marks, Some(Class::Cell))?;
            library.sites.entry(name.text.into()).or_insert(site);
        } else if word.is("MACRO") {
            let name = tokens.within(word)?;
            let found = read_macro(&mut tokens, name, marks, None)?;
            let size = found.size;
            if library.macros.entry(name.text.into()).or_insert(found).size != size {
                let message = format!("macro `{}` is defined again, with another size", name.text);
                return Err(name.error(message));
            }
        }
    }
    Ok(())
}

/// `usual` is its class if it names none, and if that does not follow from the rest.
fn read_macro<'a>(
    tokens: &mut Tokens<'a>,
    name: Word<'a>,
    marks: DefMarks,
    mut usual: Option<Class>,
) -> Result<Macro> {
    let (mut class, mut size, mut origin) = (None, None, Point::default());
    let (mut symmetry, mut pins) = (Symmetry::default(), Vec::new());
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
                    "CLASS" => {
                        let words = tokens::text(statement.rest()).to_ascii_uppercase();
                        class = Some((read_class(&mut statement)?, words));
                    }
                    "SIZE" => size = Some(read_size(&mut statement)?),
                    "ORIGIN" => {
                        origin = coordinates(statement.rest(), head)?
                            .pop()
                            .unwrap_or_default()
                    }
                    "SYMMETRY" => symmetry = Symmetry::read(statement.rest().iter().copied())?,
                    "SITE" => usual = Some(Class::Cell),
                    _ => {}
                }
            }
        }
    }
    let size = size.ok_or_else(|| name.error(format!("`{}` has no `SIZE`", name.text)))?;
    let (class, class_words) = class.unwrap_or_else(|| match usual {
        Some(class) => (class, "CORE".into()),
        None => (Class::Block, "BLOCK".into()),
    });
    if class == Class::Block && size.width.min(size.height) <= 0.0 {
        return Err(name.error(format!("macro `{}` has no area", name.text)));
    }
    let share = |at: Point| Point {
        x: (at.x + origin.x) / size.width - 0.5,
        y: (at.y + origin.y) / size.height - 0.5,
    };
    let usual_name = |pin: Word| marks.respell(pin.text, DefMarks::default());
    let pins = (pins.into_iter())
        .map(|(pin, at)| (usual_name(pin), at.map(share).unwrap_or_default()))
        .collect();
    Ok(Macro {
        class,
        class_words,
        size,
        symmetry,
        pins,
    })
}

fn read_class(statement: &mut Statement) -> Result<Class> {
    const CORNERS: [&str; 4] = ["TOPLEFT", "TOPRIGHT", "BOTTOMLEFT", "BOTTOMRIGHT"];
    let word = statement.expect("a class")?;
    match word.text.to_ascii_uppercase().as_str() {
        "BLOCK" => Ok(Class::Block),
        "PAD" => Ok(Class::Pad),
        "ENDCAP" if CORNERS.iter().any(|corner| statement.is_at(corner)) => Ok(Class::Corner),
        "CORE" | "ENDCAP" | "COVER" | "RING" | "VIRTUAL" => Ok(Class::Cell),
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
            && ["RECT", "POLYGON", "PATH", "VIA"]
                .iter()
                .any(|shape| head.is(shape))
        {
            statement.accept("ITERATE");
            if statement.accept("MASK") {
                statement.next();
            }
            statement.accept("ITERATE");
            let words = statement.rest();
            let end = words
                .iter()
                .position(|word| word.is("DO"))
                .unwrap_or(words.len());
            // A via's name follows its place.
            let end = end.saturating_sub(usize::from(head.is("VIA")));
            corners.extend(coordinates(&words[..end], head)?);
        }
    }
}

/// The pairs of numbers after `head`, with or without brackets.
fn coordinates(words: &[Word], head: Word) -> Result<Vec<Point>> {
    let numbers = (words.iter())
        .filter(|word| !matches!(word.text, "(" | ")"))
        .map(|word| word.number("a coordinate", Domain::Signed));
    match numbers.collect::<Result<Vec<f64>>>()?.as_chunks() {
        (pairs, []) => Ok(pairs.iter().map(|&[x, y]| Point { x, y }).collect()),
        _ => Err(head.error("a point lacks its second coordinate")),
    }
}
