//! From a config or a design's files to a problem that is ready to plan.

use std::path::Path;
use std::sync::Arc;

use super::config::{Config, goal, ignored_nets};
use super::draft::Imported;
use super::recognise::{self, Format};
use super::source::{Location, Source};
use super::toml_design::TomlDesign;
use super::toml_tree::{OVERRIDE, Table, Value};
use super::units::DesignUnits;
use super::{lefdef, netlist, power, spreadsheet};
use crate::error::{Error, Result, Warning};
use crate::layout;
use crate::model::{Design, Outline, Problem, Size};

/// The built-in SoC.
pub(crate) const DEMO: &str = include_str!("../../configs/demo.toml");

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

/// Reads a config, a design file in any format, or the stem of a design's files.
///
/// Each of `overrides` is a `table.key=value`, as after the command's `--set`.
///
/// # Errors
///
/// If a file cannot be read or is malformed, or if the design cannot fit its outline.
pub fn load(input: impl AsRef<Path>, overrides: &[&str]) -> Result<Loaded, Error> {
    let mut warnings = Vec::new();
    let (format, source) = recognise::open(&Location::on_disk(input.as_ref()), &mut warnings)?;
    let name = source.location.stem();
    match format {
        Format::Design(_) | Format::Netlist => {
            let file = Some((format, source));
            assemble(name, Table::empty(), file, overrides, warnings)
        }
        _ => {
            let root = tree(format, source, &mut warnings)?;
            assemble(name, root, None, overrides, warnings)
        }
    }
}

/// The built-in, synthetic SoC, with `overrides` as for [`load`].
///
/// # Errors
///
/// If an override is malformed, or leaves a design that cannot fit its outline.
pub fn load_demo(overrides: &[&str]) -> Result<Loaded, Error> {
    let mut source = Source::inline("demo.toml", DEMO);
    // A design takes its name from its file.
    source.location = Location::on_disk("demo.toml");
    let root = Table::parse(source)?;
    assemble("demo".into(), root, None, overrides, Vec::new())
}

/// Reads a config or a design from TOML `text`, with `overrides` as for [`load`].
///
/// Paths in it are relative to the working directory. Messages quote the line at fault.
///
/// ```
/// let text = "[blocks]\ncpu = { width = 4, height = 3 }\ndsp = { area = 6 }";
/// let problem = voltplan::load_toml("chip", text, &["blocks.dsp.area=8"])?.problem;
/// assert_eq!(problem.blocks()[1].shape.area(), 8.0);
/// # Ok::<(), voltplan::Error>(())
/// ```
///
/// # Errors
///
/// As for [`load`], and if `name` could not be that of a file.
pub fn load_toml(name: &str, text: &str, overrides: &[&str]) -> Result<Loaded, Error> {
    let origins = ["the text", OVERRIDE];
    let mut source = Source::inline(origins[0], text);
    source.location = Location::on_disk(format!("{name}.toml"));
    if source.location.stem() != name {
        let error = Error::new(format!("`{name}` cannot name a design"));
        return Err(error.help("give a name that a file could have"));
    }
    let loaded = Table::parse(source)
        .and_then(|root| assemble(name.into(), root, None, overrides, Vec::new()));
    let mut loaded = loaded.map_err(|error| error.quoting(&origins))?;
    let warnings = loaded.warnings.into_iter();
    loaded.warnings = warnings.map(|own| own.quoting(&origins)).collect();
    Ok(loaded)
}

/// `file` is the design, unless `root` names one or is one.
pub(super) fn assemble(
    name: String,
    mut root: Table,
    mut file: Option<(Format, Source)>,
    overrides: &[&str],
    mut warnings: Vec<Warning>,
) -> Result<Loaded> {
    let path = design_path(&root, overrides)?;
    if let Some(path) = &path {
        file = follow(path, &mut root, &mut warnings)?;
    }
    root.apply_overrides(overrides)?;
    let mut units = DesignUnits::declared(&root, None)?;
    let is_def = file.iter().any(|(_, source)| lefdef::is_def(source));
    let is_netlist = netlist::is_wanted(&root, matches!(file, Some((Format::Netlist, _))), is_def)?;
    match &file {
        _ if is_netlist => units.assume_netlist(&root)?,
        _ if is_def => units.assume_micrometres(),
        Some(_) => units.note_plain_lengths(),
        None => {}
    }
    units.convert(&mut root)?;
    let amendments = root.take(&["timing", "level_shifter"]);
    let is_inline = file.is_none() && root.get("blocks").is_some();
    let inline = is_inline.then(|| TomlDesign::take_from(&mut root));
    let config = Config::new(root)?;
    let mut settings = config.settings(&mut warnings)?;

    let imported = match (&file, &inline) {
        (Some((Format::Design(read), source)), _) if !is_netlist => {
            match config.get("design.lef") {
                Some(libraries) => lefdef::read_with(source, libraries, &mut warnings),
                None => read(source, &settings, &mut warnings),
            }
        }
        (Some((_, source)), _) => {
            netlist::read(source, &config, &amendments, &mut settings, &mut warnings)
        }
        (None, Some(inline)) => inline.read(),
        (None, None) => Err(Error::new(format!("`{name}` has no `design.path`"))
            .help("name the design under `[design]`, or list its `[blocks]`: see `voltplan init`")),
    };
    let mut imported = blame(path.as_ref(), imported)?;
    let signals = (config.get("design.signals"))
        .map(|path| {
            blame(
                Some(path),
                spreadsheet::read_signals(path, &mut imported, &mut warnings),
            )
        })
        .transpose()?;
    ignored_nets::apply(&config, &mut imported, &mut warnings)?;
    let Imported { design, extras } = imported;
    if let (Some(Size { width, height }), false) = (extras.outline, config.has_outline()) {
        settings.outline = Outline::Absolute { width, height };
    }
    let table = match extras.power {
        Some(_) => None,
        None => power_table(&config, inline, &design, &mut warnings)?,
    };
    let power = match table {
        _ if extras.power.is_some() => extras.power,
        Some(mut table) => {
            if config.get("design.power").is_some() {
                units.convert(&mut table)?;
            }
            table.overlay(&amendments);
            if let Some(signals) = signals {
                if let Some(listed) = table.get("signals") {
                    return Err(listed
                        .error("the signals are given twice")
                        .help("keep either these, or `design.signals`"));
                }
                table.take(&["signals"]);
                table.push("signals", signals);
            }
            Some(power::from_table(table, &design, &mut warnings)?)
        }
        None => match amendments.entries().first() {
            Some(entry) => return Err(entry.key_span.error("there is no power table to apply to")),
            None => None,
        },
    };
    units.store(&mut settings.technology);
    let mut problem = Problem {
        constraints: extras.constraints.clone(),
        def_origin: extras.def_origin,
        nodes_origin: extras.nodes_origin,
        netlist_origin: extras.netlist_origin.map(Arc::new),
        design,
        power,
        settings,
    };
    problem.constraints = config.constraints(&problem, &mut warnings)?;
    (extras.physical).impose(&extras.constraints, &mut problem, &mut warnings);
    problem.validate().map_err(Error::new)?;
    problem.check_fit()?;
    problem.check_supply_needs()?;
    problem.check_cycle_time()?;
    config.check_yield_target(&problem)?;
    layout::check_feasibility(&problem).map_err(Error::new)?;
    config.check_weights(&problem)?;
    problem.settings.goal = goal::read(&config, &problem)?;
    warnings.extend(short_time_limit(&config, &problem));
    Ok(Loaded {
        problem,
        name,
        warnings,
    })
}

fn design_path(root: &Table, overrides: &[&str]) -> Result<Option<Value>> {
    let mut root = root.clone();
    root.apply_overrides(overrides)?;
    Ok(root.lookup("design.path").cloned())
}

/// Opens the design that `path` names. One in TOML or CSV is laid under the config instead.
fn follow(
    path: &Value,
    config: &mut Table,
    warnings: &mut Vec<Warning>,
) -> Result<Option<(Format, Source)>> {
    let (format, source) = blame(Some(path), recognise::open(&path.location()?, warnings))?;
    if let Format::Design(_) | Format::Netlist = format {
        return Ok(Some((format, source)));
    }
    let mut design = tree(format, source, warnings)?;
    if design.get("blocks").is_none() {
        return Err(path.error("this file has no `[blocks]`, so it is no design"));
    }
    // The two ways of giving an outline do not mix.
    if config.has("outline") {
        design.take(&["outline"]);
    }
    design.overlay(config);
    *config = design;
    Ok(None)
}

/// A warning if no search could end within the time limit.
fn short_time_limit(config: &Config, problem: &Problem) -> Option<Warning> {
    let least = problem.least_seconds();
    let value = config.get("search.time_limit")?;
    (problem.settings.search.time_limit? < least).then(|| {
        let blocks = problem.design.blocks.len();
        (value.error(format!("the time limit is too short for {blocks} blocks")))
            .help(format!(
                "the run may take longer or end illegal; allow at least {least:.2} seconds"
            ))
            .into_warning()
    })
}

/// The keys and values of a file in TOML, or of a spreadsheet that stands for one.
fn tree(format: Format, source: Source, warnings: &mut Vec<Warning>) -> Result<Table> {
    match format {
        Format::Spreadsheet => spreadsheet::read_design(source, warnings),
        _ => Table::parse(source),
    }
}

/// The power file that the config names, or else what a TOML design says of power.
pub(super) fn power_table(
    config: &Config,
    inline: Option<TomlDesign>,
    design: &Design,
    warnings: &mut Vec<Warning>,
) -> Result<Option<Table>> {
    let chip_voltage = config.get("voltage.chip_voltage");
    let mut table = match config.get("design.power") {
        None => inline.and_then(TomlDesign::into_power_table),
        Some(path) => {
            let source = blame(Some(path), path.location()?.read(warnings))?;
            let table = match recognise::is_toml(&source) {
                true => Table::parse(source),
                false => spreadsheet::read_power(source, design, warnings),
            };
            Some(blame(Some(path), table)?)
        }
    };
    match (&mut table, chip_voltage) {
        (Some(table), Some(voltage)) => {
            table.take(&["chip_voltage"]);
            table.push("chip_voltage", voltage.clone());
        }
        (None, Some(voltage)) => return Err(voltage.error("there is no power table to apply to")),
        (None, None) => warnings.extend(config.idle_voltage_key()),
        (Some(_), None) => {}
    }
    Ok(table)
}

/// Makes an error that has no line of its own point at the key that named the file.
fn blame<T>(path: Option<&Value>, result: Result<T>) -> Result<T> {
    result.map_err(|error| match path {
        Some(path) => error.at(path.span.excerpt()),
        None => error,
    })
}
