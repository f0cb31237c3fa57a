//! The records of a DEF file that bear on a floorplan, in database units.

use super::tokens::{Statement, Tokens};
use crate::error::{Error, Result, Warning};
use crate::formats::source::Source;
use crate::formats::words::Word;
use crate::model::Orientation;
use crate::model::limits::Domain;

/// The sections whose records start with `-`.
const SECTIONS: &str = "COMPONENTS PINS NETS BLOCKAGES REGIONS GROUPS SPECIALNETS VIAS STYLES \
                        NONDEFAULTRULES PINPROPERTIES SLOTS FILLS SCANCHAINS";

pub type Xy = [f64; 2];

#[derive(Default)]
pub struct Def<'a> {
    pub name: Option<Word<'a>>,
    pub units_per_micron: u32,
    pub die: Option<Figure<'a>>,
    /// The design's own.
    pub properties: Properties<'a>,
    pub components: Vec<Component<'a>>,
    pub pins: Vec<Port<'a>>,
    pub nets: Vec<Connection<'a>>,
    /// Only those that bar macros: hard ones, on placement, that belong to no component.
    pub blockages: Vec<Figure<'a>>,
    pub regions: Vec<(Figure<'a>, Properties<'a>)>,
}

/// A rectangle's two corners, or a polygon's.
pub struct Figure<'a> {
    pub place: Word<'a>,
    pub points: Vec<Xy>,
}

#[derive(Default)]
pub struct Properties<'a>(Vec<(Word<'a>, Word<'a>)>);

#[derive(Clone, Copy)]
pub struct Place {
    pub corner: Xy,
    pub orientation: Orientation,
    pub is_fixed: bool,
}

pub struct Component<'a> {
    pub name: Word<'a>,
    pub master: Word<'a>,
    pub place: Option<Place>,
    /// The wider side in x, and in y.
    pub halo: Option<Xy>,
    pub properties: Properties<'a>,
}

pub struct Port<'a> {
    pub name: Word<'a>,
    /// The middle of its first shape, if it is placed.
    pub at: Option<Xy>,
}

pub struct Connection<'a> {
    pub name: Word<'a>,
    /// Each pin's component, or `PIN` or `*`, and its name.
    pub pins: Vec<[Word<'a>; 2]>,
    pub weight: f64,
    pub is_supply: bool,
}

impl<'a> Def<'a> {
    pub fn parse(source: &'a Source, warnings: &mut Vec<Warning>) -> Result<Self> {
        let (mut def, mut tokens) = (Self::default(), Tokens::new(source));
        let lacks = |what: &str| Error::new(format!("{} has no `{what}`", source.name));
        loop {
            let cut_short = || lacks("END DESIGN").help("the file may have been cut short");
            let head = tokens.next()?.ok_or_else(cut_short)?;
            let keyword = head.text.to_ascii_uppercase();
            match keyword.as_str() {
                "END" => match tokens.within(head)? {
                    name if name.is("DESIGN") => break,
                    name => return Err(name.error(format!("no section `{}` is open", name.text))),
                },
                "HISTORY" => tokens.skip_text(head, ";")?,
                "BEGINEXT" => tokens.skip_text(head, "ENDEXT")?,
                "PROPERTYDEFINITIONS" => def.definitions(&mut tokens, head)?,
                "DESIGN" => def.name = Some(tokens.statement(head)?.expect("a name")?),
                "UNITS" => def.units_per_micron = units(tokens.statement(head)?)?,
                "DIEAREA" => def.die = Some(figure(head, &mut tokens.statement(head)?)?),
                "-" => return Err(head.error("this record is in no known section")),
                ";" => {}
                _ if SECTIONS.split(' ').any(|section| section == keyword) => {
                    def.section(&mut tokens, head, warnings)?;
                }
                _ => _ = tokens.statement(head)?,
            }
        }
        match def.units_per_micron {
            0 => Err(lacks("UNITS DISTANCE MICRONS")),
            _ => Ok(def),
        }
    }

    /// A property of the design has its value in its definition.
    fn definitions(&mut self, tokens: &mut Tokens<'a>, opener: Word) -> Result<()> {
        loop {
            let head = tokens.within(opener)?;
            if head.is("END") {
                return tokens.close(opener);
            }
            if let (true, &[name, _, value]) = (head.is("DESIGN"), tokens.statement(head)?.rest()) {
                self.properties.0.push((name, value));
            }
        }
    }

    fn section(
        &mut self,
        tokens: &mut Tokens<'a>,
        opener: Word<'a>,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let count = tokens.statement(opener)?.expect("a count")?;
        let (declared, mut found) = (count.count("the count")?, 0);
        let section = opener.text.to_ascii_uppercase();
        loop {
            let head = tokens.within(opener)?;
            match head.text {
                "-" => found += 1,
                _ if head.is("END") => break tokens.close(opener)?,
                _ => return Err(head.error(format!("expected `-` or `END {section}`"))),
            }
            let mut record = tokens.statement(head)?;
            match section.as_str() {
                "COMPONENTS" => self.components.push(component(record)?),
                "PINS" => self.pins.push(port(record)?),
                "NETS" if !record.is_at("MUSTJOIN") => self.nets.push(connection(record)?),
                "BLOCKAGES" if record.accept("PLACEMENT") => {
                    self.blockages.extend(blockage(record)?)
                }
                "REGIONS" => self.regions.push(region(record)?),
                _ => {}
            }
        }
        if declared != found {
            let message = format!("`{section}` announces {declared} records, but has {found}");
            warnings.push(count.error(message).into_warning());
        }
        Ok(())
    }
}

impl<'a> Properties<'a> {
    pub fn text(&self, name: &str) -> Option<Word<'a>> {
        let (_, value) = self.0.iter().find(|(own, _)| own.text == name)?;
        Some(value.trim(|c| c == '"'))
    }

    pub fn number(&self, name: &str, domain: Domain) -> Result<Option<f64>> {
        self.text(name)
            .map(|value| value.number(name, domain))
            .transpose()
    }

    fn read(&mut self, record: &mut Statement<'a>) -> Result<()> {
        while !record.rest().is_empty() && !record.is_at("+") {
            self.0
                .push((record.expect("a name")?, record.expect("a value")?));
        }
        Ok(())
    }
}

fn units(mut statement: Statement) -> Result<u32> {
    statement.require("DISTANCE")?;
    statement.require("MICRONS")?;
    let word = statement.expect("the units in a micron")?;
    let units = u32::try_from(word.count("the units in a micron")?).ok();
    let out_of_range = || word.error("the units in a micron are out of range");
    units.filter(|&units| units > 0).ok_or_else(out_of_range)
}

fn figure<'a>(place: Word<'a>, statement: &mut Statement) -> Result<Figure<'a>> {
    let points = statement.points()?;
    match points.len() {
        0 | 1 => Err(place.error("expected two corners, such as `( 0 0 ) ( 100 100 )`")),
        _ => Ok(Figure { place, points }),
    }
}

/// The place, if `keyword` gives one.
fn place(keyword: Word, record: &mut Statement) -> Result<Option<Place>> {
    if !["PLACED", "FIXED", "COVER"]
        .iter()
        .any(|status| keyword.is(status))
    {
        return Ok(None);
    }
    let [corner] = record.points()?[..] else {
        return Err(keyword.error("expected a point, such as `( 0 0 )`"));
    };
    let word = record.expect("an orientation")?;
    let named = Orientation::NAMED.iter().find(|(name, _)| word.is(name));
    let unknown = || word.error(format!("unknown orientation `{}`", word.text));
    Ok(Some(Place {
        corner,
        orientation: named.ok_or_else(unknown)?.1,
        is_fixed: !keyword.is("PLACED"),
    }))
}

fn component(mut record: Statement) -> Result<Component> {
    let mut component = Component {
        name: record.expect("a name")?,
        master: record.expect("a macro")?,
        place: None,
        halo: None,
        properties: Properties::default(),
    };
    while let Some(keyword) = record.option()? {
        if keyword.is("HALO") && !record.is_at("SOFT") {
            let mut side = || record.number("a halo", Domain::NonNegative);
            let [left, bottom, right, top] = [side()?, side()?, side()?, side()?];
            component.halo = Some([left.max(right), bottom.max(top)]);
        } else if keyword.is("PROPERTY") {
            component.properties.read(&mut record)?;
        }
        component.place = place(keyword, &mut record)?.or(component.place);
    }
    Ok(component)
}

fn port(mut record: Statement) -> Result<Port> {
    let (name, mut middle, mut first_place) = (record.expect("a name")?, None, None);
    while let Some(keyword) = record.option()? {
        if keyword.is("LAYER") {
            while !record.is_at("(") && !record.is_at("+") && record.next().is_some() {}
            if let [a, b] = record.points()?[..] {
                middle = middle.or(Some([0, 1].map(|axis| (a[axis] + b[axis]) / 2.0)));
            }
        }
        first_place = first_place.or(place(keyword, &mut record)?);
    }
    let [x, y] = middle.unwrap_or_default();
    let at = first_place.map(
        |Place {
             corner,
             orientation,
             ..
         }| {
            let offset = orientation.apply(crate::model::Point { x, y });
            [corner[0] + offset.x, corner[1] + offset.y]
        },
    );
    Ok(Port { name, at })
}

fn connection(mut record: Statement) -> Result<Connection> {
    let mut net = Connection {
        name: record.expect("a name")?,
        pins: Vec::new(),
        weight: 1.0,
        is_supply: false,
    };
    while record.accept("(") {
        net.pins
            .push([record.expect("a component")?, record.expect("a pin")?]);
        if record.accept("+") {
            record.require("SYNTHESIZED")?;
        }
        record.require(")")?;
    }
    if let Some(word) = record.rest().first().filter(|word| !word.is("+")) {
        return Err(word.error(format!("expected `(`, `+` or `;` before `{}`", word.text)));
    }
    let mut properties = Properties::default();
    while let Some(keyword) = record.option()? {
        if keyword.is("USE") {
            net.is_supply = record.is_at("POWER") || record.is_at("GROUND");
        } else if keyword.is("WEIGHT") {
            net.weight = record.number("a weight", Domain::Weight)?;
        } else if keyword.is("PROPERTY") {
            properties.read(&mut record)?;
        }
    }
    net.weight = properties
        .number("netWeight", Domain::Weight)?
        .unwrap_or(net.weight);
    Ok(net)
}

fn blockage(mut record: Statement) -> Result<Vec<Figure>> {
    let mut figures = Vec::new();
    while let Some(word) = record.next() {
        if ["SOFT", "PARTIAL", "COMPONENT"]
            .iter()
            .any(|kind| word.is(kind))
        {
            return Ok(Vec::new());
        } else if word.is("RECT") || word.is("POLYGON") {
            figures.push(figure(word, &mut record)?);
        }
    }
    match figures.is_empty() {
        true => Err(record.head.error("the blockage has no `RECT`")),
        false => Ok(figures),
    }
}

fn region(mut record: Statement) -> Result<(Figure, Properties)> {
    let name = record.expect("a name")?;
    let (figure, mut properties) = (figure(name, &mut record)?, Properties::default());
    while let Some(keyword) = record.option()? {
        if keyword.is("PROPERTY") {
            properties.read(&mut record)?;
        }
    }
    Ok((figure, properties))
}
