//! Which file holds a design, and in which format. Content decides; an extension only stands in
//! for content that is too broken to tell.

use super::draft::Imported;
use super::source::{Location, Source};
use super::words::{self, Line};
use super::{bookshelf, iccad, lefdef, netlist, ntu, published, spreadsheet, yal};
use crate::error::{Error, Result, Warning};
use crate::model::Settings;

pub type Reader = fn(&Source, &Settings, &mut Vec<Warning>) -> Result<Imported>;

#[derive(Clone, Copy)]
pub enum Format {
    /// A config, a design, or both.
    Toml,
    /// A list of blocks, which stands for a design in TOML.
    Spreadsheet,
    Design(Reader),
    /// Gates, which become blocks by clustering.
    Netlist,
    /// A part of a design, whose main file has the same stem.
    Companion,
}

struct Signature {
    format: Format,
    /// The words that a file's first record may start with.
    openers: &'static [&'static str],
    extensions: &'static [&'static str],
}

/// In the order in which they are tried for a stem.
const SIGNATURES: &[Signature] = &[
    Signature {
        format: Format::Design(bookshelf::read_blocks),
        openers: bookshelf::BLOCKS_OPENERS,
        extensions: bookshelf::BLOCKS_EXTENSIONS,
    },
    Signature {
        format: Format::Design(ntu::read),
        openers: &["Outline", "NumBlocks"],
        extensions: &["block"],
    },
    Signature {
        format: Format::Design(yal::read),
        openers: &["MODULE"],
        extensions: &["yal"],
    },
    Signature {
        format: Format::Design(bookshelf::read_aux),
        openers: &["RowBasedPlacement", "BlockPacking"],
        extensions: &["aux"],
    },
    Signature {
        format: Format::Design(bookshelf::read_nodes),
        openers: &["NumNodes"],
        extensions: &["nodes"],
    },
    Signature {
        format: Format::Design(iccad::read),
        openers: &["CHIP"],
        extensions: &[],
    },
    Signature {
        format: Format::Design(lefdef::read),
        openers: &[],
        extensions: &["def"],
    },
    Signature {
        format: Format::Netlist,
        openers: &[],
        extensions: &["v", "vg", "sv"],
    },
    Signature {
        format: Format::Toml,
        openers: &[],
        extensions: &["toml"],
    },
    Signature {
        format: Format::Companion,
        openers: &["NumNets", "NetDegree", "NumRows"],
        extensions: &["nets", "pl", "wts", "scl", "lef"],
    },
];

const EXPECTED: &str = "give a config or a design in TOML, CSV, Bookshelf, YAL, LEF/DEF, Verilog, \
                        Yosys JSON, or the NTU, NTHU or ICCAD form";

const A_RESULT: &str = "this is a result, for `voltplan check` or `voltplan plot`";

/// Reads the main file of what `given` names: by that file, by a companion, or by their stem.
pub fn open(given: &Location, warnings: &mut Vec<Warning>) -> Result<(Format, Source)> {
    let mut stem = given.clone();
    if given.exists() {
        let mut own_warnings = Vec::new();
        let source = given.read(&mut own_warnings)?;
        match recognise(&source)? {
            Format::Companion => stem.path = given.unpacked().with_extension(""),
            format => {
                warnings.append(&mut own_warnings);
                return Ok((format, source));
            }
        };
    }
    let signatures = SIGNATURES.iter();
    let mains = signatures.filter(|signature| !matches!(signature.format, Format::Companion));
    let mut extensions = mains.flat_map(|signature| signature.extensions);
    let Some(main) = extensions.find_map(|extension| stem.find_with(extension)) else {
        return Err(no_design(given));
    };
    let source = main.read(warnings)?;
    match recognise(&source)? {
        Format::Companion => Err(no_design(&main)),
        format => Ok((format, source)),
    }
}

/// Whether the file opens as TOML does, or else is named so.
pub fn is_toml(source: &Source) -> bool {
    matches!(recognise(source), Ok(Format::Toml))
}

fn recognise(source: &Source) -> Result<Format> {
    let is_named = |signature: &&Signature| {
        let mut extensions = signature.extensions.iter();
        extensions.any(|extension| source.location.has_extension(extension))
    };
    let by_name = || Some(SIGNATURES.iter().find(is_named)?.format);
    by_content(source).or_else(by_name).ok_or_else(|| {
        let error = Error::new(format!("{} is not a design in a known format", source.name));
        error.help(if source.text.contains("\"format_version\"") {
            A_RESULT
        } else if source.location.has_extension("csv") {
            "a list of blocks needs the columns `block`, and `width` and `height` or `area`; \
             a power table goes with a design: name it in `design.power`"
        } else {
            EXPECTED
        })
    })
}

fn by_content(source: &Source) -> Option<Format> {
    if netlist::is_verilog(source) || netlist::is_yosys_json(source) {
        return Some(Format::Netlist);
    }
    if source.text.trim_start().starts_with("/*") {
        return Some(Format::Design(yal::read));
    }
    if lefdef::is_def(source) {
        return Some(Format::Design(lefdef::read));
    }
    if opens_toml(words::lines(source).next()?) {
        return Some(Format::Toml);
    }
    if spreadsheet::is_design(source) {
        return Some(Format::Spreadsheet);
    }
    // `NumTerminals` opens several formats, so the record after it tells.
    let mut line = bookshelf::records(source).find(|line| !line.starts_with("NumTerminals"))?;
    let first = line.next(":")?;
    let opens = |signature: &&Signature| signature.openers.iter().any(|word| first.is(word));
    if let Some(signature) = SIGNATURES.iter().find(opens) {
        return Some(signature.format);
    }
    let kind = line.next("")?;
    let is_block = bookshelf::KINDS.iter().any(|name| kind.is(name));
    is_block.then_some(Format::Design(bookshelf::read_blocks))
}

/// A table's header, or a key and its value.
fn opens_toml(line: Line) -> bool {
    let text = line.whole().text;
    let is_key = |key: &str| {
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || "_-.\"'".contains(c);
        !key.is_empty() && key.chars().all(is_allowed)
    };
    let key = text.split_once('=').map(|(key, _)| key.trim());
    let header = text.strip_prefix('[').and_then(|t| t.strip_suffix(']'));
    let header = header.map(|header| header.trim_matches(['[', ']', ' ']));
    key != Some("sep") && header.or(key).is_some_and(is_key)
}

fn no_design(given: &Location) -> Error {
    let path = given.path.display();
    if given.path.is_dir() {
        let error = Error::new(format!("{path} is a folder, not a design"));
        match given.path.join("result.json").exists() {
            true => error.help(A_RESULT),
            false => error.help("name one of the design's files in it"),
        }
    } else if given.exists() {
        Error::new(format!("{path} is only a part of a design"))
            .help("the file with the blocks must lie beside it, and have the same stem")
    } else {
        let error = Error::new(format!("cannot find the design {path}"));
        match published::fetch_command(&given.path) {
            Some(command) => error.help(format!("this is a public benchmark: `{command}` gets it")),
            None => given.suggest_neighbour(error),
        }
    }
}
