//! The config: which design to plan, and how.

use super::technology;
use super::toml_design::{DESIGN_KEYS, POWER_KEYS};
use super::toml_tree::{Table, Value};
use crate::error::{Result, Warning};
use crate::model::limits::{Domain, MAX_ISLANDS};
use crate::model::{
    Assigner, Background, Constraints, Design, Method, Outline, PadMode, PinMode, Preset,
    Representation, Settings,
};

/// Every table and its keys.
pub const KEYS: &[(&str, &[&str])] = &[
    (
        "design",
        &[
            "path",
            "lef",
            "power",
            "pads",
            "pins",
            "rotate",
            "supply_nets",
            "ignore_nets",
        ],
    ),
    (
        "outline",
        &["whitespace", "aspect", "width", "height", "free"],
    ),
    (
        "voltage",
        &[
            "method",
            "islands",
            "background",
            "chip_voltage",
            "supplies",
            "min_region",
            "pins",
            "assigner",
        ],
    ),
    (
        "weights",
        &[
            "wirelength",
            "power",
            "power_network",
            "area",
            "fragmentation",
            "pin_distance",
            "ir_drop",
            "decap",
        ],
    ),
    ("goal", GOAL_KEYS),
    ("constraints", super::constraints::KEYS),
    (
        "search",
        &["representation", "preset", "seed", "effort", "time_limit"],
    ),
    ("technology", technology::KEYS),
];

const GOAL_KEYS: &[&str] = &["min_power_saving", "max_wirelength_overhead"];

/// The keys whose values are paths, or lists of them.
pub const PATH_KEYS: &[&str] = &[
    "design.path",
    "design.lef",
    "design.power",
    "constraints.start_from",
];

/// The ways of giving an outline, which do not mix.
const OUTLINE_WAYS: &[&[&str]] = &[&["whitespace", "aspect"], &["width", "height"], &["free"]];

const PADS: &[(&str, PadMode)] = &[
    ("fixed", PadMode::Fixed),
    ("scaled", PadMode::Scaled),
    ("ignored", PadMode::Ignored),
];
const PINS: &[(&str, PinMode)] = &[("center", PinMode::Center), ("offsets", PinMode::Offsets)];
const METHODS: &[(&str, Method)] = &[
    ("single", Method::Single),
    ("islands", Method::Islands),
    ("per-block", Method::PerBlock),
];
const ASSIGNERS: &[(&str, Assigner)] = &[
    ("auto", Assigner::Auto),
    ("flow", Assigner::Flow),
    ("curves", Assigner::Curves),
    ("greedy", Assigner::Greedy),
];
const BACKGROUNDS: &[(&str, Background)] =
    &[("chip", Background::Chip), ("free", Background::Free)];
const REPRESENTATIONS: &[(&str, Representation)] = &[
    ("auto", Representation::Auto),
    ("polish", Representation::Polish),
    ("bstar", Representation::Bstar),
];
const PRESETS: &[(&str, Preset)] = &[("default", Preset::Default), ("paper", Preset::Paper)];

const DEFAULT_WHITESPACE: f64 = 0.10;
/// From here on, whitespace is more likely a percentage than a share.
const SUSPECT_WHITESPACE: f64 = 2.0;

/// A config, all of whose keys are known.
pub struct Config {
    root: Table,
}

impl Config {
    pub fn new(root: Table) -> Result<Self> {
        let tables: Vec<&str> = KEYS.iter().map(|&(name, _)| name).collect();
        refuse_unknown(&root, &tables)?;
        for (name, keys) in KEYS {
            if let Some(table) = root.get(name) {
                let example = format!("write it as `[{name}]`, with keys such as `{}`", keys[0]);
                refuse_unknown(table.table().map_err(|error| error.help(example))?, keys)?;
            }
        }
        Ok(Self { root })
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
        let design = self.root.get("design").and_then(|value| value.table().ok());
        let is_dropped = design.is_some_and(|design| design.has("power"));
        let key = self.get("voltage.islands").filter(|_| !is_dropped)?;
        let doubt = key.error("there is no power table, so there will be no islands");
        Some(
            (doubt.help("name one in `design.power`; `voltplan gen power` makes one up"))
                .into_warning(),
        )
    }

    /// Adds the config's constraints to those `given` by the design's own files.
    pub fn constraints(&self, design: &Design, mut given: Constraints) -> Result<Constraints> {
        if let Some(table) = self.root.get("constraints") {
            super::constraints::read(table.table()?, design, &mut given)?;
        }
        Ok(given)
    }

    pub fn settings(&self, warnings: &mut Vec<Warning>) -> Result<Settings> {
        let mut settings = Settings::default();
        self.read("design.pads", &mut settings.pads, |v| v.choice(PADS))?;
        self.read("design.pins", &mut settings.pins, |v| v.choice(PINS))?;
        self.read("design.rotate", &mut settings.rotate, Value::boolean)?;
        settings.outline = self.outline(warnings)?;
        self.read_choices(&mut settings)?;
        Ok(settings)
    }

    /// Reads `[voltage]`, `[weights]` and `[search]` over what `settings` holds.
    pub fn read_choices(&self, settings: &mut Settings) -> Result<()> {
        let voltage = &mut settings.voltage;
        let islands = |v: &Value| Ok(v.whole_number(MAX_ISLANDS as u64)? as usize);
        let background = |v: &Value| v.choice(BACKGROUNDS);
        self.read("voltage.method", &mut voltage.method, |v| v.choice(METHODS))?;
        self.read("voltage.assigner", &mut voltage.assigner, |v| {
            v.choice(ASSIGNERS)
        })?;
        self.read("voltage.islands", &mut voltage.islands, islands)?;
        self.read("voltage.background", &mut voltage.background, background)?;

        let weights = &mut settings.weights;
        let weight = |v: &Value| v.number(Domain::Weight);
        self.read("weights.wirelength", &mut weights.wirelength, weight)?;
        self.read("weights.power", &mut weights.power, weight)?;
        self.read("weights.power_network", &mut weights.power_network, weight)?;
        self.read("weights.area", &mut weights.area, weight)?;
        self.read("weights.fragmentation", &mut weights.fragmentation, weight)?;
        self.read("weights.pin_distance", &mut weights.pin_distance, weight)?;
        self.read("weights.ir_drop", &mut weights.ir_drop, weight)?;
        self.read("weights.decap", &mut weights.decap, weight)?;
        super::supplies::read(&self.root, settings)?;

        let search = &mut settings.search;
        let factor = |v: &Value| v.number(Domain::Factor);
        self.read("search.representation", &mut search.representation, |v| {
            v.choice(REPRESENTATIONS)
        })?;
        self.read("search.preset", &mut search.preset, |v| v.choice(PRESETS))?;
        self.read("search.seed", &mut search.seed, |v| {
            v.whole_number(u64::MAX)
        })?;
        self.read("search.effort", &mut search.effort, factor)?;
        search.time_limit = self.get("search.time_limit").map(factor).transpose()?;
        if let Some(table) = self.root.get("technology") {
            technology::read(table.table()?, &mut settings.technology)?;
        }
        Ok(())
    }

    /// Replaces the default in `setting` if the key is given.
    fn read<T>(
        &self,
        path: &str,
        setting: &mut T,
        parse: impl Fn(&Value) -> Result<T>,
    ) -> Result<()> {
        if let Some(value) = self.get(path) {
            *setting = parse(value)?;
        }
        Ok(())
    }

    fn outline(&self, warnings: &mut Vec<Warning>) -> Result<Outline> {
        let Some(table) = self.root.get("outline") else {
            return Ok(Outline::Free);
        };
        let table = table.table()?;
        if table.get("free").map(Value::boolean).transpose()? == Some(true) {
            return Ok(Outline::Free);
        }
        let latest = |keys: [&str; 2]| {
            let given = keys.into_iter().filter_map(|key| table.get(key));
            given.max_by_key(|value| value.is_override())
        };
        // The command line may replace one way of giving the outline by the other.
        let is_absolute = match (
            latest(["width", "height"]),
            latest(["whitespace", "aspect"]),
        ) {
            (Some(size), Some(share)) if size.is_override() == share.is_override() => {
                return Err(share
                    .error("the outline is given in two ways")
                    .help("keep either `width` and `height`, or `whitespace` and `aspect`"));
            }
            (Some(size), Some(_)) => size.is_override(),
            (size, _) => size.is_some(),
        };
        if is_absolute {
            return Ok(Outline::Absolute {
                width: table.require("width")?.number(Domain::Positive)?,
                height: table.require("height")?.number(Domain::Positive)?,
            });
        }
        let (mut whitespace, mut aspect) = (DEFAULT_WHITESPACE, 1.0);
        self.read("outline.aspect", &mut aspect, |v| v.number(Domain::Factor))?;
        if let Some(value) = table.get("whitespace") {
            whitespace = value.number(Domain::Weight)?;
            if whitespace >= SUSPECT_WHITESPACE {
                let (times, share) = (1.0 + whitespace, whitespace / 100.0);
                let doubt = value
                    .error(format!(
                        "the outline will be {times} times the blocks' area"
                    ))
                    .help(format!("for {whitespace}% whitespace, write {share}"));
                warnings.push(doubt.into_warning());
            }
        }
        Ok(Outline::Relative { whitespace, aspect })
    }
}

/// Lays the config `layer` over `root`. Its way of giving the outline replaces any other, and so
/// does its goal.
pub fn overlay(root: &mut Table, layer: &Table) {
    let goals = layer.get("goal").and_then(|goals| goals.table().ok());
    if goals.is_some_and(|goals| GOAL_KEYS.iter().any(|key| goals.get(key).is_some())) {
        root.take(&["goal"]);
    }
    let is_given = |key: &&str| layer.lookup(&format!("outline.{key}")).is_some();
    let (given, others): (Vec<&[&str]>, _) =
        (OUTLINE_WAYS.iter()).partition(|way| way.iter().any(is_given));
    if let (Some(outline), false) = (root.table_mut("outline"), given.is_empty()) {
        outline.take(&others.concat());
    }
    root.overlay(layer);
}

/// Each `table.key` whose last part is `key`.
pub fn keys_named(key: &str) -> impl Iterator<Item = String> {
    let homes = KEYS.iter().filter(move |(_, keys)| keys.contains(&key));
    homes.map(move |(home, _)| format!("{home}.{key}"))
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
        "sweep" => error.help("this is a sweep: run it with `voltplan sweep`"),
        _ if homes.is_empty() => error,
        _ => error.help(format!("did you mean {}?", homes.join(" or "))),
    })
}
