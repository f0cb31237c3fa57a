//! Reading a config by the table of keys.

use super::keys::{SECTIONS, keys_named, section};
use super::{outline, start, supplies, technology, thermal, variation};
use crate::error::{Result, Warning};
use crate::formats::block_names::BlockNames;
use crate::formats::toml_design::{DESIGN_KEYS, POWER_KEYS};
use crate::formats::toml_tree::{Table, Value};
use crate::model::{Constraints, Problem, Settings};

/// A config, all of whose keys are known.
pub struct Config {
    root: Table,
}

impl Config {
    pub fn new(root: Table) -> Result<Self> {
        let tables = Vec::from_iter(SECTIONS.iter().map(|section| section.name));
        refuse_unknown(&root, &tables)?;
        for section in SECTIONS.iter() {
            if let Some(table) = root.get(section.name) {
                let (name, keys) = (section.name, section.names());
                let example = format!("write it as `[{name}]`, with keys such as `{}`", keys[0]);
                refuse_unknown(table.table().map_err(|error| error.help(example))?, &keys)?;
            }
        }
        Ok(Self { root })
    }

    pub fn table(&self, name: &str) -> Option<&Table> {
        self.root.get(name)?.table().ok()
    }

    /// The value of `table.key`.
    pub fn get(&self, path: &str) -> Option<&Value> {
        self.root.lookup(path)
    }

    /// Whether the config says anything of the outline, be it only that it is free.
    pub fn has_outline(&self) -> bool {
        self.root.has("outline")
    }

    /// For a design with no power table: a warning if the config seems to expect one.
    pub fn idle_voltage_key(&self) -> Option<Warning> {
        let design = self.table("design");
        let is_dropped = design.is_some_and(|design| design.has("power"));
        let key = self.get("voltage.islands").filter(|_| !is_dropped)?;
        let doubt = key.error("there is no power table, so there will be no islands");
        Some(
            (doubt.help("name one in `design.power`; `voltplan gen power` makes one up"))
                .into_warning(),
        )
    }

    /// Adds the config's constraints to those that the problem has from its design's own files.
    pub fn constraints(
        &self,
        problem: &Problem,
        warnings: &mut Vec<Warning>,
    ) -> Result<Constraints> {
        let mut given = problem.constraints.clone();
        if let Some(table) = self.table("constraints") {
            let names = BlockNames::new(&problem.design);
            // Freezing comes first, so that a block's own `fixed` overrides it.
            start::read(table, problem, &names, &mut given, warnings)?;
            section("constraints").read_constraints(table, &names, &mut given)?;
        }
        Ok(given)
    }

    pub fn settings(&self, warnings: &mut Vec<Warning>) -> Result<Settings> {
        let mut settings = Settings::default();
        if let Some(table) = self.table("outline") {
            settings.outline = outline::read(table, warnings)?;
        }
        self.update(&mut settings)?;
        Ok(settings)
    }

    /// Refuses the weights, the nets and the package that the problem cannot have.
    pub fn check_weights(&self, problem: &Problem) -> Result<()> {
        super::routing::check_nets(&self.root, problem)?;
        thermal::check_package(&self.root, problem)?;
        super::weights::check(&self.root, problem)
    }

    /// Refuses a timing yield that the problem cannot have.
    pub fn check_yield_target(&self, problem: &Problem) -> Result<()> {
        variation::check_target(&self.root, problem)
    }

    /// Replaces each field of `settings` whose key is given.
    pub fn update(&self, settings: &mut Settings) -> Result<()> {
        for section in SECTIONS.iter() {
            if let Some(table) = self.table(section.name) {
                section.read_settings(table, settings)?;
            }
        }
        // A weight of 0 is the same problem as none, also to a sweep that resumes.
        (settings.weights.further).retain(|_, weight| *weight != 0.0);
        supplies::check(&self.root, settings)?;
        if let Some(table) = self.table("thermal") {
            thermal::check(table, &settings.thermal)?;
        }
        if let Some(table) = self.table("variation") {
            variation::read(table, settings)?;
        }
        (self.table("technology")).map_or(Ok(()), |table| {
            technology::check(table, &settings.technology)
        })
    }
}

/// Lays the config `layer` over `root`. Its way of giving the outline replaces any other, and so
/// does its goal.
pub fn overlay(root: &mut Table, layer: &Table) {
    let goals = layer.get("goal").and_then(|goals| goals.table().ok());
    if goals
        .is_some_and(|goals| (section("goal").keys.iter()).any(|key| goals.get(key.name).is_some()))
    {
        root.take(&["goal"]);
    }
    let is_given = |key: &&str| layer.lookup(&format!("outline.{key}")).is_some();
    let (given, others): (Vec<&[&str]>, _) =
        (outline::WAYS.iter()).partition(|way| way.iter().any(is_given));
    if let (Some(outline), false) = (root.table_mut("outline"), given.is_empty()) {
        outline.take(&others.concat());
    }
    root.overlay(layer);
}

/// Like [`Table::allow`], but knows where a key belongs that is in the wrong table.
fn refuse_unknown(table: &Table, known: &[&str]) -> Result<()> {
    let Some(entry) = table.first_unknown(known) else {
        return Ok(());
    };
    let key = entry.key.as_str();
    let homes: Vec<String> = keys_named(key).map(|path| format!("`{path}`")).collect();
    let mut error = table.unknown(entry, known);
    if table.is_root() {
        // It may have been meant as a part of a design.
        error = error.suggest_nearest(key, [known, DESIGN_KEYS, POWER_KEYS].concat());
    }
    Err(match key {
        _ if table.is_root() && [DESIGN_KEYS, POWER_KEYS].concat().contains(&key) => {
            error.help("this belongs in a power file, or in a TOML design with `[blocks]`")
        }
        "sweep" | "analyses" => error.help("this is a sweep: run it with `voltplan sweep`"),
        _ if homes.is_empty() => error,
        _ => error.help(format!("did you mean {}?", homes.join(" or "))),
    })
}
