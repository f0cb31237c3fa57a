//! From a config or a design's files to a problem that is ready to plan.

use std::path::Path;

use super::config::Config;
use super::source::Location;
use super::toml_tree::{Table, Value};
use super::{bookshelf, power};
use crate::error::{Error, Result, Warning};
use crate::model::{Design, Problem, Settings};

/// A problem, with what was noticed while reading it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The validated problem.
    pub problem: Problem,
    /// The name of the config or design file, without its extension.
    pub name: String,
    /// Oddities in the input that the user should see.
    pub warnings: Vec<Warning>,
}

/// Reads a config (`.toml`), a design file or a Bookshelf stem.
///
/// Each of `overrides` is a `table.key=value`, as after the command's `--set`.
///
/// # Errors
///
/// If a file cannot be read or is malformed, or if the design cannot fit its outline.
pub fn load(input: impl AsRef<Path>, overrides: &[&str]) -> Result<Loaded, Error> {
    load_from(&Location::on_disk(input.as_ref()), overrides)
}

pub(super) fn load_from(input: &Location, overrides: &[&str]) -> Result<Loaded> {
    let mut warnings = Vec::new();
    let is_config = input.has_extension("toml");
    let root = match is_config {
        true => Table::parse(input.read(&mut warnings)?)?,
        false => Table::empty(),
    };
    let config = Config::new(root, overrides)?;
    let settings = config.settings(&mut warnings)?;
    let design = match config.get("design.path") {
        Some(path) => blame(
            path,
            read_design(&path.location()?, &settings, &mut warnings),
        )?,
        None if is_config => {
            let error = Error::new(format!("{} has no `design.path`", input.path.display()));
            return Err(error.help("name the design under `[design]`, as `path = \"n100\"`"));
        }
        None => read_design(input, &settings, &mut warnings)?,
    };
    let power = match config.get("design.power") {
        Some(path) => {
            let source = blame(path, path.location()?.read(&mut warnings))?;
            Some(power::read(source, &design)?)
        }
        None => None,
    };
    let name = match is_config {
        true => input.stem(),
        false => design.name.clone(),
    };
    let problem = Problem {
        design,
        power,
        settings,
    };
    problem.validate().map_err(Error::new)?;
    problem.check_fit()?;
    Ok(Loaded {
        problem,
        name,
        warnings,
    })
}

/// Makes an error that has no line of its own point at the key that named the file.
fn blame<T>(path: &Value, result: Result<T>) -> Result<T> {
    result.map_err(|error| error.at(path.span.excerpt()))
}

fn read_design(
    given: &Location,
    settings: &Settings,
    warnings: &mut Vec<Warning>,
) -> Result<Design> {
    match bookshelf::find(given) {
        Some(blocks) => bookshelf::read(&blocks, settings, warnings),
        None => Err(no_design(given)),
    }
}

fn no_design(given: &Location) -> Error {
    const EXPECTED: &str = "give a config (`.toml`), a Bookshelf `.blocks` file, or that file's path without `.blocks`";
    let path = given.path.display();
    if given.path.is_dir() {
        Error::new(format!("{path} is a folder, not a design")).help(EXPECTED)
    } else if given.exists() {
        Error::new(format!("{path} is not a design in a known format")).help(EXPECTED)
    } else {
        given.suggest_neighbour(Error::new(format!("cannot find the design {path}")).help(EXPECTED))
    }
}
