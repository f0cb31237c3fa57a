//! A design in DEF, with its macros in LEF.

pub mod def;
pub mod design;
pub mod figures;
mod layers;
pub mod lef;
pub mod netlist;
mod records;
mod rows;
#[cfg(test)]
mod tests;
pub mod text;
mod tokens;

use self::def::Def;
use self::lef::Library;
use self::tokens::Tokens;
use super::draft::Imported;
use super::source::{Location, Source};
use super::toml_tree::Value;
use super::words::Word;
use crate::error::{Error, Result, Warning};
use crate::model::Settings;

/// Whether the text is DEF. LEF opens the same way, but never has a `DESIGN`.
pub fn is_def(source: &Source) -> bool {
    const HEADER: &str = "VERSION NAMESCASESENSITIVE DIVIDERCHAR BUSBITCHARS TECHNOLOGY UNITS";
    let is_header = |word: Word| HEADER.split(' ').any(|keyword| word.is(keyword));
    let (mut tokens, mut has_header) = (Tokens::new(source), false);
    while let Ok(Some(head)) = tokens.next() {
        if head.is("DESIGN") {
            // A config may start with `design =`, and a sheet with the title `Design review;`.
            let is_statement = tokens.peek(1).is_some_and(|word| word.text == ";");
            let is_followed = tokens.peek(2).is_some_and(is_header);
            return has_header || is_statement && (is_followed || head.text == "DESIGN");
        }
        if !(is_header(head) || head.is("HISTORY")) || tokens.skip_text(head, ";").is_err() {
            return false;
        }
        has_header = true;
    }
    false
}

/// Reads a DEF with the LEF files beside it.
pub fn read(source: &Source, _: &Settings, warnings: &mut Vec<Warning>) -> Result<Imported> {
    read_design(source, &library_files(source, None)?, warnings)
}

/// Reads a DEF with the LEF files that a config lists.
pub fn read_with(source: &Source, listed: &Value, warnings: &mut Vec<Warning>) -> Result<Imported> {
    if !is_def(source) {
        return Err(listed.error(format!(
            "`design.lef` is given, but {} is no DEF and no netlist",
            source.name
        )));
    }
    read_design(source, &library_files(source, Some(listed))?, warnings)
}

/// Those that are `listed`, or else the LEF of the design's stem, or else every LEF in its folder.
pub fn library_files(design: &Source, listed: Option<&Value>) -> Result<Vec<Location>> {
    let files = match (listed, own_library(design)) {
        (Some(listed), _) => return listed.one_or_list().iter().map(Value::location).collect(),
        (None, Some(own)) => vec![own],
        (None, None) => neighbours(&design.location),
    };
    if files.is_empty() {
        let error = Error::new(format!("there is no LEF file beside {}", design.name));
        return Err(error.help("name the libraries in `design.lef`"));
    }
    Ok(files)
}

fn read_design(
    source: &Source,
    files: &[Location],
    warnings: &mut Vec<Warning>,
) -> Result<Imported> {
    let def = Def::parse(source, warnings)?;
    design::build(&def, &library(files, warnings)?, source, warnings)
}

pub fn library(files: &[Location], warnings: &mut Vec<Warning>) -> Result<Library> {
    let mut library = Library::default();
    for file in files {
        lef::read(&file.read(warnings)?, &mut library)?;
    }
    Ok(library)
}

fn neighbours(file: &Location) -> Vec<Location> {
    let folder = std::path::Path::new(".").join(file.path.with_file_name(""));
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut found: Vec<Location> = entries
        .map(|entry| Location::on_disk(file.path.with_file_name(entry.file_name())))
        .filter(|location| location.has_extension("lef"))
        .collect();
    found.sort_by(|a, b| a.path.cmp(&b.path));
    found
}

/// The LEF with the stem of `def`, if there is one.
pub fn own_library(def: &Source) -> Option<Location> {
    Location::on_disk(def.location.unpacked().with_extension("")).find_with("lef")
}
