//! The records of a DEF file that bear on a floorplan, in database units.

use std::collections::BTreeMap;

use super::tokens::{self, Statement, Tokens};
use crate::error::{Error, Result, Warning};
use crate::floorplan::bounding_box;
use crate::formats::source::Source;
use crate::formats::words::Word;
use crate::model::limits::Domain;
use crate::model::{DefMarks, Orientation, Point};

/// The sections whose records start with `-`.
const SECTIONS: &str = "COMPONENTS PINS NETS BLOCKAGES REGIONS GROUPS SPECIALNETS VIAS STYLES \
                        NONDEFAULTRULES PINPROPERTIES SLOTS FILLS SCANCHAINS";

/// The options of a net that hold wherever its pins lie. Its weight is written anew.
const NET_OPTIONS: &str =
    "USE SOURCE ORIGINAL PATTERN ESTCAP FREQUENCY XTALK FIXEDBUMP NONDEFAULTRULE";
const COMPONENT_OPTIONS: &str = "EEQMASTER SOURCE WEIGHT HALO ROUTEHALO MASKSHIFT";
/// The properties that our own export writes anew.
const OWN_PROPERTIES: [&str; 3] = ["voltage", "netWeight", "backgroundVoltage"];

pub type Xy = [f64; 2];

#[derive(Default)]
pub struct Def<'a> {
    pub name: Option<Word<'a>>,
    pub units_per_micron: u32,
    pub marks: DefMarks,
    pub die: Option<Figure<'a>>,
    pub rows: Vec<Row<'a>>,
    /// The text of the rows, tracks and routing grids.
    pub lattices: Vec<String>,
    pub property_definitions: Vec<String>,
    /// The text of the vias and routing rules, by section.
    pub rules: BTreeMap<String, Vec<String>>,
    /// The sections with records of which nothing is kept.
    pub skipped: Vec<String>,
    /// The design's own.
    pub properties: Properties<'a>,
    pub components: Vec<Component<'a>>,
    pub pins: Vec<Port<'a>>,
    pub nets: Vec<Connection<'a>>,
    pub blockages: Vec<Blockage<'a>>,
    pub regions: Vec<(Figure<'a>, Properties<'a>)>,
}

/// A rectangle's two corners, or a polygon's.
pub struct Figure<'a> {
    pub place: Word<'a>,
    pub points: Vec<Xy>,
}

pub struct Row<'a> {
    pub site: Word<'a>,
    pub place: Place,
    /// The sites along x and along y.
    pub counts: Xy,
    pub steps: Xy,
}

pub struct Blockage<'a> {
    /// The text before its figures.
    pub kind: String,
    /// Whether it bars macros, as a hard one on placement does.
    pub is_hard: bool,
    pub component: Option<Word<'a>>,
    pub figures: Vec<Figure<'a>>,
}

#[derive(Default)]
pub struct Properties<'a>(Vec<(Word<'a>, Word<'a>)>);

#[derive(Clone, Copy)]
pub struct Place {
    pub corner: Xy,
    pub orientation: Orientation,
    /// `FIXED` or `COVER`.
    pub fixed_as: Option<&'static str>,
}

pub struct Component<'a> {
    pub name: Word<'a>,
    pub master: Word<'a>,
    pub place: Option<Place>,
    /// The left, bottom, right and top of the upright macro.
    pub halo: Option<[f64; 4]>,
    pub properties: Properties<'a>,
    /// The text of the options that hold wherever it lies.
    pub options: String,
}

pub struct Port<'a> {
    pub name: Word<'a>,
    /// The middle of the shapes of its first port that is placed.
    pub at: Option<Xy>,
    pub text: String,
}

pub struct Connection<'a> {
    pub name: Word<'a>,
    /// Each pin's component, or `PIN` or `*`, and its name.
    pub pins: Vec<[Word<'a>; 2]>,
    pub weight: f64,
    pub is_supply: bool,
    pub is_routed: bool,
    /// The text of the options that hold however it is routed.
    pub options: String,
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
                "DIVIDERCHAR" | "BUSBITCHARS" => {
                    tokens::read_marks(tokens.statement(head)?, &mut def.marks)?
                }
                "ROW" | "TRACKS" | "GCELLGRID" => {
                    let statement = tokens.statement(head)?;
                    def.lattices
                        .push(format!("{keyword} {}", tokens::text(statement.rest())));
                    if keyword == "ROW" {
                        def.rows.push(row(statement)?);
                    }
                }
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
            let statement = tokens.statement(head)?;
            let words = statement.rest();
            if let (true, &[name, _, value]) = (head.is("DESIGN"), words) {
                self.properties.0.push((name, value));
            }
            if words
                .first()
                .is_some_and(|name| !OWN_PROPERTIES.contains(&name.text))
            {
                let object = head.text.to_ascii_uppercase();
                (self.property_definitions).push(format!("{object} {}", tokens::text(words)));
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
            let record = tokens.statement(head)?;
            match section.as_str() {
                "COMPONENTS" => self.components.push(component(record)?),
                "PINS" => self.pins.push(port(record)?),
                "NETS" if !record.is_at("MUSTJOIN") => self.nets.push(connection(record)?),
                "BLOCKAGES" => self.blockages.push(blockage(record)?),
                "REGIONS" => self.regions.push(region(record)?),
                "VIAS" | "NONDEFAULTRULES" => {
                    let known = self.rules.entry(section.clone()).or_default();
                    known.push(tokens::text(record.rest()));
                }
                "NETS" => {}
                _ if found == 1 => self.skipped.push(section.clone()),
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

fn orientation(record: &mut Statement) -> Result<Orientation> {
    let word = record.expect("an orientation")?;
    let named = Orientation::NAMED.iter().find(|(name, _)| word.is(name));
    let unknown = || word.error(format!("unknown orientation `{}`", word.text));
    Ok(named.ok_or_else(unknown)?.1)
}

/// The place, if `keyword` gives one.
fn place(keyword: Word, record: &mut Statement) -> Result<Option<Place>> {
    let fixed_as = ["FIXED", "COVER"].into_iter().find(|own| keyword.is(own));
    if fixed_as.is_none() && !keyword.is("PLACED") {
        return Ok(None);
    }
    let [corner] = record.points()?[..] else {
        return Err(keyword.error("expected a point, such as `( 0 0 )`"));
    };
    Ok(Some(Place {
        corner,
        orientation: orientation(record)?,
        fixed_as,
    }))
}

fn row(mut statement: Statement) -> Result<Row> {
    statement.expect("a name")?;
    let site = statement.expect("a site")?;
    let mut coordinate = || statement.number("a coordinate", Domain::Signed);
    let place = Place {
        corner: [coordinate()?, coordinate()?],
        orientation: orientation(&mut statement)?,
        fixed_as: None,
    };
    let (mut counts, mut steps) = ([1.0; 2], [0.0; 2]);
    if statement.accept("DO") {
        counts[0] = statement.number("a count", Domain::NonNegative)?;
        statement.require("BY")?;
        counts[1] = statement.number("a count", Domain::NonNegative)?;
    }
    if statement.accept("STEP") {
        let mut step = || statement.number("a step", Domain::NonNegative);
        steps = [step()?, step()?];
    }
    Ok(Row {
        site,
        place,
        counts,
        steps,
    })
}

/// The text of the record's properties, and of its options whose keywords are among `kept`.
fn options(record: &Statement, kept: &str) -> String {
    let mut text = String::new();
    for option in record.rest().split(|word| word.text == "+").skip(1) {
        match option {
            [keyword, pairs @ ..] if keyword.is("PROPERTY") => {
                let pairs = pairs
                    .chunks(2)
                    .filter(|pair| !OWN_PROPERTIES.contains(&pair[0].text));
                text.extend(pairs.map(|pair| format!(" + PROPERTY {}", tokens::text(pair))));
            }
            [keyword, ..] if kept.split(' ').any(|own| keyword.is(own)) => {
                text += &format!(" + {}", tokens::text(option));
            }
            _ => {}
        }
    }
    text
}

fn component(mut record: Statement) -> Result<Component> {
    let mut component = Component {
        name: record.name("a name")?,
        master: record.name("a macro")?,
        place: None,
        halo: None,
        properties: Properties::default(),
        options: options(&record, COMPONENT_OPTIONS),
    };
    while let Some(keyword) = record.option()? {
        if keyword.is("HALO") && !record.is_at("SOFT") {
            let mut side = || record.number("a halo", Domain::NonNegative);
            component.halo = Some([side()?, side()?, side()?, side()?]);
        } else if keyword.is("PROPERTY") {
            component.properties.read(&mut record)?;
        }
        component.place = place(keyword, &mut record)?.or(component.place);
    }
    Ok(component)
}

fn port(mut record: Statement) -> Result<Port> {
    let text = tokens::text(record.rest());
    let name = record.name("a name")?;
    let mut ports = vec![(Vec::new(), None)];
    while let Some(keyword) = record.option()? {
        if keyword.is("PORT") {
            ports.push((Vec::new(), None));
        }
        let last = ports.len() - 1;
        let (corners, at) = &mut ports[last];
        if ["LAYER", "POLYGON", "VIA"]
            .iter()
            .any(|shape| keyword.is(shape))
        {
            while !record.is_at("(") && !record.is_at("+") && record.next().is_some() {}
            corners.extend(record.points()?.into_iter().map(|[x, y]| Point { x, y }));
        }
        *at = at.or(place(keyword, &mut record)?);
    }
    let at = ports.into_iter().find_map(|(corners, place)| {
        let Place {
            corner,
            orientation,
            ..
        } = place?;
        let offset = orientation.apply(bounding_box(corners).unwrap_or_default().centre());
        Some([corner[0] + offset.x, corner[1] + offset.y])
    });
    Ok(Port { name, at, text })
}

fn connection(mut record: Statement) -> Result<Connection> {
    let mut net = Connection {
        name: record.name("a name")?,
        pins: Vec::new(),
        weight: 1.0,
        is_supply: false,
        is_routed: false,
        options: String::new(),
    };
    while record.accept("(") {
        net.pins
            .push([record.name("a component")?, record.name("a pin")?]);
        if record.accept("+") {
            record.require("SYNTHESIZED")?;
        }
        record.require(")")?;
    }
    if let Some(word) = record.rest().first().filter(|word| !word.is("+")) {
        return Err(word.error(format!("expected `(`, `+` or `;` before `{}`", word.text)));
    }
    net.options = options(&record, NET_OPTIONS);
    let mut properties = Properties::default();
    while let Some(keyword) = record.option()? {
        net.is_routed |= ["ROUTED", "FIXED", "COVER"]
            .iter()
            .any(|own| keyword.is(own));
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

fn blockage(mut record: Statement) -> Result<Blockage> {
    let is_figure = |word: &Word| word.is("RECT") || word.is("POLYGON");
    let words = record.rest();
    let mut blockage = Blockage {
        kind: tokens::text(&words[..words.iter().position(is_figure).unwrap_or(0)]),
        is_hard: record.accept("PLACEMENT"),
        component: None,
        figures: Vec::new(),
    };
    while let Some(word) = record.next() {
        if word.is("SOFT") || word.is("PARTIAL") {
            blockage.is_hard = false;
        } else if word.is("COMPONENT") {
            blockage.component = Some(record.expect("a component")?);
        } else if is_figure(&word) {
            blockage.figures.push(figure(word, &mut record)?);
        } else if word.text == "-" {
            return Err(word.error("the record before this one has no `;`"));
        }
    }
    match blockage.figures.is_empty() {
        true => Err(record.head.error("the blockage has no `RECT`")),
        false => Ok(blockage),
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
