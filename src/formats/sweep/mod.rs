//! A config with a `[sweep]` table: a grid of configs, each made when it is asked for.

mod axis;
mod naming;
mod range;
#[cfg(test)]
mod tests;

use std::path::Path;

use serde::{Deserialize, Serialize};

pub use axis::{Axis, Label};

use super::config::{self, keys::path_keys};
use super::load::{self, Loaded};
use super::recognise::{self, Format};
use super::source::{Location, Source};
use super::toml_tree::{Table, Value};
use crate::error::{Error, Result, Warning};

const MAX_RUNS: usize = 10_000_000;
const EXAMPLE: &str = "add `[sweep]` and a line such as `\"search.seed\" = [1, 2, 3]`";

const ANALYSES: &[(&str, Analysis)] = &[
    ("route", Analysis::Route),
    ("grid", Analysis::Grid),
    ("decap", Analysis::Decap),
    ("thermal", Analysis::Thermal),
];

/// A command whose figures a sweep adds to those of each legal result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Analysis {
    Route,
    Grid,
    Decap,
    Thermal,
}

/// Every combination of the swept values, numbered from 0 with the last axis changing fastest.
pub struct Sweep {
    /// The file's name without its extension.
    pub name: String,
    /// In the file's order, but for the seed, which comes last.
    pub axes: Vec<Axis>,
    pub analyses: Vec<Analysis>,
    /// The file's other keys, which hold for every run.
    shared: Table,
    /// What `--set` says of keys other than those of `[sweep]`.
    overrides: Table,
}

/// One run's whole config.
pub struct RunConfig {
    name: String,
    root: Table,
    warnings: Vec<Warning>,
}

impl Sweep {
    /// Reads a sweep file. A key that one of `overrides` sets is not swept.
    pub fn read(path: &Path, overrides: &[&str], warnings: &mut Vec<Warning>) -> Result<Self> {
        Self::parse(Location::on_disk(path).read(warnings)?, overrides)
    }

    fn parse(source: Source, assignments: &[&str]) -> Result<Self> {
        let name = source.location.stem();
        let no_table = Error::new(format!("{} has no `[sweep]`", source.name)).help(EXAMPLE);
        let mut shared = Table::parse(source)?;
        let mut overrides = Table::empty();
        overrides.apply_overrides(assignments)?;
        let mut listed = shared.take(&["analyses"]);
        listed.overlay(&overrides.take(&["analyses"]));
        let analyses = listed.get("analyses").map(read_analyses).transpose()?;
        let (written, changes) = (shared.take(&["sweep"]), overrides.take(&["sweep"]));
        let latest = if changes.has("sweep") {
            &changes
        } else {
            &written
        };
        let table = latest.get("sweep").ok_or(no_table)?;
        let layers = [written.get("sweep"), changes.get("sweep")];
        let mut axes = Axis::read_all(layers.into_iter().flatten(), &overrides)?;
        if axes.iter().any(|axis| axis.key == "analyses") {
            let error = table.error("`analyses` cannot be swept");
            return Err(error.help("move it to the top of the file, before any table"));
        }
        axes.sort_by_key(Axis::is_seed);
        if axes.iter().filter(|axis| axis.is_suite()).count() > 1 {
            return Err(table.error("give `config` or `configs`, not both"));
        }
        let runs = axes.iter().map(Axis::count).fold(1, usize::saturating_mul);
        if runs > MAX_RUNS {
            return Err(table.error(format!("this sweep has more than {MAX_RUNS} runs")));
        }
        Ok(Self {
            name,
            axes,
            analyses: analyses.unwrap_or_default(),
            shared,
            overrides,
        })
    }

    pub fn runs(&self) -> usize {
        self.axes.iter().map(Axis::count).product()
    }

    /// Which of the values of the axis at `index` the run has.
    pub fn position(&self, run: usize, index: usize) -> usize {
        let faster: usize = self.axes[index + 1..].iter().map(Axis::count).product();
        run / faster % self.axes[index].count()
    }

    /// The run's value on each axis.
    pub fn labels(&self, run: usize) -> Vec<Label> {
        (self.point(run).map(|(axis, at)| axis.label(at))).collect()
    }

    /// The name of the run's folder.
    pub fn run_name(&self, run: usize) -> String {
        naming::run_name(self.point(run).map(|(axis, at)| {
            let word = axis.parts.last().map_or("", String::as_str);
            (word, axis.slug(at))
        }))
    }

    /// A suite's config, under the shared keys, under the swept ones, under the overrides.
    pub fn config(&self, run: usize) -> Result<RunConfig> {
        let mut config = RunConfig {
            name: self.name.clone(),
            root: Table::empty(),
            warnings: Vec::new(),
        };
        if let Some((axis, at)) = self.point(run).find(|(axis, _)| axis.is_suite()) {
            config.start_from(axis.value(at))?;
        }
        config::overlay(&mut config.root, &self.shared);
        for (axis, at) in self.point(run).filter(|(axis, _)| !axis.is_suite()) {
            let swept = Table::with_only(&axis.parts, axis.value(at))?;
            config::overlay(&mut config.root, &swept);
        }
        config::overlay(&mut config.root, &self.overrides);
        Ok(config)
    }

    fn point(&self, run: usize) -> impl Iterator<Item = (&Axis, usize)> {
        (self.axes.iter().enumerate()).map(move |(index, axis)| (axis, self.position(run, index)))
    }
}

fn read_analyses(listed: &Value) -> Result<Vec<Analysis>> {
    let names = listed.list().unwrap_or(std::slice::from_ref(listed));
    names.iter().map(|name| name.choice(ANALYSES)).collect()
}

impl RunConfig {
    /// Takes the config that `path` names, or else the design.
    fn start_from(&mut self, path: Value) -> Result<()> {
        let opened = recognise::open(&path.location()?, &mut self.warnings);
        let (format, source) = opened.map_err(|error| error.at(path.span.excerpt()))?;
        self.name = source.location.stem();
        self.root = match format {
            Format::Design(_) => Table::with_only(&["design", "path"], path)?,
            _ => Table::parse(source)?,
        };
        Ok(())
    }

    pub fn load(&self) -> Result<Loaded> {
        let (name, root) = (self.name.clone(), self.root.clone());
        load::assemble(name, root, None, &[], self.warnings.clone())
    }

    /// The config as a file that works from any folder.
    pub fn to_document(&self) -> String {
        let mut root = self.root.clone();
        for key in path_keys() {
            let anchored = root.lookup(&key).map(Value::with_absolute_paths);
            let parts = Vec::from_iter(key.split('.'));
            if let Some(Ok(layer)) = anchored.map(|value| Table::with_only(&parts, value)) {
                root.overlay(&layer);
            }
        }
        let removals = root.removed_keys().into_iter();
        let removals = String::from_iter(removals.map(|key| format!(" --set {key:?}=")));
        let body = root.to_document();
        format!("# One run of a sweep. To repeat it: voltplan run config.toml{removals}\n{body}")
    }
}
