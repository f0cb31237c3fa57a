//! What a design from LEF and DEF must remember, so that exports fit the flow that it came from.

use serde::{Deserialize, Serialize};

use super::{Design, Point};

/// The DEF's own frame and spellings. Each list runs parallel to the design's.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DefOrigin {
    pub units_per_micron: u32,
    /// The die's lower left corner, in microns. The design has it at (0, 0).
    pub corner: Point,
    pub components: Vec<DefComponent>,
    pub pins: Vec<String>,
    pub nets: Vec<DefNet>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DefComponent {
    pub name: String,
    pub master: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DefNet {
    pub name: String,
    /// The name of each pin on its macro.
    pub pins: Vec<String>,
}

impl DefOrigin {
    /// Whether there is a name for everything in `design`, and each is one word of DEF.
    pub fn describes(&self, design: &Design) -> bool {
        let components = self.components.iter().flat_map(|c| [&c.name, &c.master]);
        let nets = (self.nets.iter()).flat_map(|net| net.pins.iter().chain([&net.name]));
        let is_word = |name: &String| {
            !name.is_empty() && !name.contains(|c: char| c.is_whitespace() || c == ';')
        };
        self.units_per_micron > 0
            && self.components.len() == design.blocks.len()
            && self.pins.len() == design.pads.len()
            && (self.nets.iter().map(|net| net.pins.len()))
                .eq(design.nets.iter().map(|net| net.pins.len()))
            && components.chain(nets).chain(&self.pins).all(is_word)
    }
}
