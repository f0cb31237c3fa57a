//! What a design from LEF and DEF must remember, so that exports fit the flow that it came from.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Design, Point, Rect};

/// The DEF's own frame and spellings. Each list runs parallel to the design's.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DefOrigin {
    pub units_per_micron: u32,
    /// The die's lower left corner, in microns. The design has it at (0, 0).
    pub corner: Point,
    pub components: Vec<DefComponent>,
    pub pins: Vec<String>,
    pub nets: Vec<DefNet>,
    #[serde(default)]
    pub marks: DefMarks,
    /// A result of version 0.1 has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub records: Option<DefRecords>,
}

/// The characters that mark a level of the hierarchy and a bit of a bus in a file's names.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct DefMarks {
    pub divider: char,
    pub bus: [char; 2],
}

impl Default for DefMarks {
    fn default() -> Self {
        Self {
            divider: '/',
            bus: ['[', ']'],
        }
    }
}

impl DefMarks {
    /// `name` as a file with the `other` marks writes it. An escaped character marks nothing.
    pub fn respell(self, name: &str, other: Self) -> String {
        let all = |marks: Self| [marks.divider, marks.bus[0], marks.bus[1]];
        let mut is_escaped = false;
        let respelt = name.chars().map(|c| {
            let mark = all(self).iter().position(|&own| own == c && !is_escaped);
            is_escaped = c == '\\' && !is_escaped;
            mark.map_or(c, |mark| all(other)[mark])
        });
        respelt.collect()
    }
}

/// What an export repeats of the input. Text is as the DEF has it, without the `-` and the `;`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct DefRecords {
    pub property_definitions: Vec<String>,
    /// The corners of `DIEAREA`, and the outline that it gives.
    pub die: Option<(Vec<[f64; 2]>, Rect)>,
    /// The box around the rows, in the design's frame.
    pub core: Option<Rect>,
    /// The rows and tracks, which belong to that die.
    pub lattices: Vec<String>,
    /// The vias and routing rules that pins and nets name, by section.
    pub rules: BTreeMap<String, Vec<String>>,
    pub fixtures: Vec<DefFixture>,
    pub pins: Vec<String>,
    pub blockages: Vec<DefBlockage>,
    /// So many of the first keep-outs follow from these records.
    pub keep_outs: usize,
    /// What the DEF has besides, in words.
    pub left_out: Vec<String>,
    /// The rest comes from the LEF, in microns.
    pub manufacturing_grid: Option<f64>,
    /// Names and types.
    pub layers: Vec<[String; 2]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub routing_layers: Vec<super::routing::RoutingLayer>,
    pub sites: BTreeMap<String, DefMaster>,
    pub masters: BTreeMap<String, DefMaster>,
}

/// A component that is no block but stays in the design, such as a pad cell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DefFixture {
    pub name: String,
    pub master: String,
    pub options: String,
    /// The pad that stands for it.
    pub pad: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DefBlockage {
    /// All before its figures.
    pub kind: String,
    /// Each rectangle's two corners, or a polygon's.
    pub figures: Vec<Vec<[f64; 2]>>,
    /// The block that it moves with. The figures are then in microns from the centre of the upright block.
    pub block: Option<usize>,
}

/// A macro or a site.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DefMaster {
    pub class: String,
    pub size: [f64; 2],
    pub symmetry: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DefComponent {
    pub name: String,
    pub master: String,
    /// `FIXED` or `COVER`, if the DEF has it so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fixed_as: Option<String>,
    /// Those that hold wherever it lies.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub options: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DefNet {
    pub name: String,
    /// The name of each pin on its macro.
    pub pins: Vec<String>,
    /// Those that hold however it is routed.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub options: String,
}

impl DefOrigin {
    /// Whether there is a name for everything in `design`, and each is one word of DEF.
    pub fn describes(&self, design: &Design) -> bool {
        let components = self.components.iter().flat_map(|c| [&c.name, &c.master]);
        let nets = (self.nets.iter()).flat_map(|net| net.pins.iter().chain([&net.name]));
        let is_word = |name: &String| {
            !name.is_empty() && !name.contains(|c: char| c.is_whitespace() || c == ';')
        };
        let is_sound = |records: &DefRecords| {
            let mut blocks = records.blockages.iter().filter_map(|own| own.block);
            let mut pads = records.fixtures.iter().filter_map(|own| own.pad);
            blocks.all(|block| block < design.blocks.len())
                && pads.all(|pad| pad < design.pads.len())
        };
        self.units_per_micron > 0
            && self.records.iter().all(is_sound)
            && self.components.len() == design.blocks.len()
            && self.pins.len() == design.pads.len()
            && (self.nets.iter().map(|net| net.pins.len()))
                .eq(design.nets.iter().map(|net| net.pins.len()))
            && components.chain(nets).chain(&self.pins).all(is_word)
    }
}
