//! The choices that a config makes.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::routing::RoutingSettings;
use super::{
    AspectLimits, CustomTerm, Goal, Size, Stack, SupplySettings, Technology, ThermalSettings,
    Variation,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub pads: PadMode,
    pub pins: PinMode,
    pub rotate: bool,
    pub outline: Outline,
    #[serde(default, skip_serializing_if = "AspectLimits::is_default")]
    pub aspects: AspectLimits,
    #[serde(default, skip_serializing_if = "Stack::is_default")]
    pub stack: Stack,
    pub voltage: VoltageSettings,
    #[serde(default)]
    pub supplies: SupplySettings,
    pub weights: Weights,
    /// Code cannot be stored, so only a caller of the library adds these.
    #[serde(skip)]
    pub custom_terms: Vec<CustomTerm>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub goal: Option<Goal>,
    pub search: SearchSettings,
    #[serde(default, skip_serializing_if = "Technology::is_default")]
    pub technology: Technology,
    #[serde(default, skip_serializing_if = "RoutingSettings::is_default")]
    pub routing: RoutingSettings,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub variation: Option<Variation>,
    #[serde(default, skip_serializing_if = "ThermalSettings::is_default")]
    pub thermal: ThermalSettings,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            pads: PadMode::Fixed,
            pins: PinMode::Center,
            rotate: true,
            outline: Outline::Free,
            aspects: AspectLimits::default(),
            stack: Stack::default(),
            voltage: VoltageSettings {
                method: Method::Islands,
                islands: 4,
                rectangles: single(),
                background: Background::Chip,
                assigner: Assigner::Auto,
            },
            supplies: SupplySettings::default(),
            weights: Weights {
                wirelength: 1.0,
                power: 1.0,
                power_network: 0.0,
                area: 1.0,
                fragmentation: 0.0,
                pin_distance: 0.0,
                ir_drop: 0.0,
                decap: 0.0,
                broken_rules: one(),
                tsvs: TSV_WEIGHT,
                further: BTreeMap::new(),
            },
            custom_terms: Vec::new(),
            goal: None,
            search: SearchSettings {
                representation: Representation::Auto,
                preset: Preset::Default,
                seed: 1,
                effort: 1.0,
                time_limit: None,
                stages: Stages::default(),
            },
            technology: Technology::default(),
            routing: RoutingSettings::default(),
            variation: None,
            thermal: ThermalSettings::default(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PadMode {
    Fixed,
    /// The pads' bounding box is stretched onto the outline.
    Scaled,
    Ignored,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PinMode {
    Center,
    Offsets,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outline {
    /// The packing's bounding box, whose area is scored.
    Free,
    /// Block area x (1 + whitespace), with `aspect` as height / width.
    Relative {
        whitespace: f64,
        aspect: f64,
    },
    Absolute {
        width: f64,
        height: f64,
    },
}

impl Outline {
    /// Its size around blocks of this area, unless it is free.
    pub fn size(self, block_area: impl FnOnce() -> f64) -> Option<Size> {
        match self {
            Self::Free => None,
            Self::Absolute { width, height } => Some(Size { width, height }),
            Self::Relative { whitespace, aspect } => {
                let area = block_area() * (1.0 + whitespace);
                Some(Size {
                    width: (area / aspect).sqrt(),
                    height: (area * aspect).sqrt(),
                })
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct VoltageSettings {
    pub method: Method,
    /// The most islands.
    pub islands: usize,
    /// The most rectangles of one island.
    #[serde(default = "single", skip_serializing_if = "is_single")]
    pub rectangles: usize,
    pub background: Background,
    #[serde(default)]
    pub assigner: Assigner,
}

fn single() -> usize {
    1
}

fn is_single(rectangles: &usize) -> bool {
    *rectangles == single()
}

impl VoltageSettings {
    /// The most rectangles of all islands together that the search uses.
    pub fn most_rectangles(&self) -> usize {
        (self.islands * self.rectangles).min(super::limits::MAX_ISLANDS.max(self.islands))
    }

    /// What a floorplan has to save power with, such as "4 islands".
    pub fn means(&self) -> String {
        match (self.method, self.islands) {
            (Method::Single, _) => "a single supply".to_owned(),
            (Method::PerBlock, _) => "a voltage per block".to_owned(),
            (Method::Islands, 1) => "1 island".to_owned(),
            (Method::Islands, islands) => format!("{islands} islands"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    Single,
    Islands,
    /// Each block has a voltage of its own, and there are no rectangles.
    PerBlock,
}

/// How the `per-block` method chooses the voltages on a finished floorplan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Assigner {
    #[default]
    Auto,
    /// Ma's convex-cost dual network flow.
    Flow,
    /// Lee's delay-power curves.
    Curves,
    /// By sensitivity.
    Greedy,
    /// Ren's option selection by discretized network flow.
    DiscreteFlow,
}

/// The voltage of the blocks in no island.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Background {
    Chip,
    Free,
}

/// The factor on the logarithm of each metric in the cost.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Weights {
    pub wirelength: f64,
    pub power: f64,
    pub power_network: f64,
    pub area: f64,
    #[serde(default)]
    pub fragmentation: f64,
    #[serde(default)]
    pub pin_distance: f64,
    #[serde(default)]
    pub ir_drop: f64,
    #[serde(default)]
    pub decap: f64,
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub broken_rules: f64,
    #[serde(default = "tsv_weight", skip_serializing_if = "is_tsv_weight")]
    pub tsvs: f64,
    /// The weights of further terms, by their keys. They are 0 unless given, and stored only then.
    #[serde(flatten)]
    pub further: BTreeMap<String, f64>,
}

fn one() -> f64 {
    1.0
}

fn is_one(weight: &f64) -> bool {
    *weight == one()
}

/// Vias are priced unless the config says otherwise, since each takes room that wires do not.
const TSV_WEIGHT: f64 = 0.15;

fn tsv_weight() -> f64 {
    TSV_WEIGHT
}

fn is_tsv_weight(weight: &f64) -> bool {
    *weight == TSV_WEIGHT
}

impl Weights {
    pub fn get(&self, key: &str) -> f64 {
        match key {
            "wirelength" => self.wirelength,
            "power" => self.power,
            "power_network" => self.power_network,
            "area" => self.area,
            "fragmentation" => self.fragmentation,
            "pin_distance" => self.pin_distance,
            "ir_drop" => self.ir_drop,
            "decap" => self.decap,
            "broken_rules" => self.broken_rules,
            "tsvs" => self.tsvs,
            _ => self.further.get(key).copied().unwrap_or(0.0),
        }
    }

    pub fn get_mut(&mut self, key: &str) -> &mut f64 {
        match key {
            "wirelength" => &mut self.wirelength,
            "power" => &mut self.power,
            "power_network" => &mut self.power_network,
            "area" => &mut self.area,
            "fragmentation" => &mut self.fragmentation,
            "pin_distance" => &mut self.pin_distance,
            "ir_drop" => &mut self.ir_drop,
            "decap" => &mut self.decap,
            "broken_rules" => &mut self.broken_rules,
            "tsvs" => &mut self.tsvs,
            _ => self.further.entry(key.to_owned()).or_default(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SearchSettings {
    pub representation: Representation,
    pub preset: Preset,
    pub seed: u64,
    pub effort: f64,
    /// In seconds.
    pub time_limit: Option<f64>,
    #[serde(default, skip_serializing_if = "Stages::is_default")]
    pub stages: Stages,
}

/// Which stages of the search run. Each can be left out, to measure what it gains.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stages {
    pub global_placement: bool,
    pub tree_annealing: bool,
    pub refinement: bool,
    pub force_directed: bool,
}

impl Default for Stages {
    fn default() -> Self {
        Self {
            global_placement: true,
            tree_annealing: true,
            refinement: true,
            force_directed: true,
        }
    }
}

impl Stages {
    fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Representation {
    Auto,
    Polish,
    Bstar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Preset {
    Default,
    /// Ma's annealer as published, for comparison.
    Paper,
}
