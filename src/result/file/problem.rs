//! The problem as a result stores it: by names, and apart from the model's own layout.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::constraints::StoredConstraints;
use super::error::Fault;
use super::lookup::{Names, each, require};
use super::signals::{StoredSignal, to_signals};
use crate::model::{
    Block, BlockId, DefOrigin, Design, Level, Net, NetlistOrigin, NodesOrigin, Pad, PadId, Pin,
    Point, PowerModel, Problem, Settings, Shape, ShifterCell, SleepGroup, Timing,
};

#[derive(Serialize, Deserialize)]
pub(super) struct StoredProblem {
    name: String,
    settings: Settings,
    blocks: Vec<StoredBlock>,
    pads: Vec<StoredPad>,
    nets: Vec<StoredNet>,
    power: Option<StoredPower>,
    #[serde(skip_serializing_if = "Option::is_none")]
    constraints: Option<StoredConstraints>,
    #[serde(skip_serializing_if = "Option::is_none")]
    def_origin: Option<DefOrigin>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nodes_origin: Option<NodesOrigin>,
    #[serde(skip_serializing_if = "Option::is_none")]
    netlist_origin: Option<Arc<NetlistOrigin>>,
}

#[derive(Serialize, Deserialize)]
struct StoredBlock {
    name: String,
    #[serde(flatten)]
    shape: StoredShape,
}

#[derive(Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "a block needs width and height, or area, min_aspect and max_aspect"
)]
enum StoredShape {
    Hard {
        width: f64,
        height: f64,
    },
    Soft {
        area: f64,
        min_aspect: f64,
        max_aspect: f64,
    },
}

#[derive(Serialize, Deserialize)]
struct StoredPad {
    name: String,
    x: f64,
    y: f64,
}

#[derive(Serialize, Deserialize)]
struct StoredNet {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    weight: Option<f64>,
    pins: Vec<StoredPin>,
}

#[derive(Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "a pin is a block's name, {block, dx, dy} or {pad}"
)]
enum StoredPin {
    Centre(String),
    Offset { block: String, dx: f64, dy: f64 },
    Pad { pad: String },
}

#[derive(Serialize, Deserialize)]
struct StoredPower {
    chip_voltage: f64,
    blocks: Vec<StoredLevels>,
    sleep_groups: Vec<StoredGroup>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    signals: Vec<StoredSignal>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    timing: Option<Timing>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    level_shifter: Option<ShifterCell>,
    #[serde(default = "crate::model::unrestricted")]
    decap_anywhere: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredLevels {
    name: String,
    voltages: Vec<f64>,
    power: Vec<f64>,
    delay: Vec<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    leakage: Option<Vec<f64>>,
}

#[derive(Serialize, Deserialize)]
struct StoredGroup {
    name: String,
    idle: f64,
    blocks: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    required: bool,
}

impl StoredProblem {
    pub fn new(problem: &Problem) -> Self {
        let Design {
            name,
            blocks,
            pads,
            nets,
        } = &problem.design;
        Self {
            name: name.clone(),
            settings: problem.settings.clone(),
            constraints: StoredConstraints::new(&problem.constraints, blocks),
            def_origin: problem.def_origin.clone(),
            nodes_origin: problem.nodes_origin.clone(),
            netlist_origin: problem.netlist_origin.clone(),
            blocks: blocks.iter().map(StoredBlock::new).collect(),
            pads: (pads.iter().cloned())
                .map(
                    |Pad {
                         name,
                         position: Point { x, y },
                     }| StoredPad { name, x, y },
                )
                .collect(),
            nets: nets
                .iter()
                .map(|net| StoredNet::new(net, &problem.design))
                .collect(),
            power: problem
                .power
                .as_ref()
                .map(|power| StoredPower::new(power, blocks)),
        }
    }

    pub fn into_problem(self) -> Result<Problem, Fault> {
        require(!self.blocks.is_empty(), "the design has no blocks")
            .map_err(|f| f.within("blocks"))?;
        let blocks = Names::new("block", self.blocks.iter().map(|block| &block.name))?;
        let pads = Names::new("pad", self.pads.iter().map(|pad| &pad.name))?;
        let power = self.power.as_ref().map(|power| power.to_model(&blocks));
        let problem = Problem {
            design: Design {
                name: self.name,
                blocks: each("blocks", &self.blocks, StoredBlock::to_block)?,
                pads: (self.pads.iter())
                    .map(|pad| Pad {
                        name: pad.name.clone(),
                        position: Point { x: pad.x, y: pad.y },
                    })
                    .collect(),
                nets: each("nets", &self.nets, |net| net.to_net(&blocks, &pads))?,
            },
            power: power.transpose().map_err(|fault| fault.within("power"))?,
            settings: self.settings,
            constraints: (self.constraints.unwrap_or_default().into_model(&blocks))
                .map_err(|fault| fault.within("constraints"))?,
            def_origin: self.def_origin,
            nodes_origin: self.nodes_origin,
            netlist_origin: self.netlist_origin,
        };
        (problem.constraints.validate()).map_err(|why| Fault::new(why).within("constraints"))?;
        let is_described = problem
            .def_origin
            .iter()
            .all(|def| def.describes(&problem.design));
        require(is_described, "the names do not match the design")
            .map_err(|f| f.within("def_origin"))?;
        let pads = problem.design.pads.len();
        let is_described = (problem.nodes_origin.iter()).all(|nodes| nodes.terminals.len() == pads);
        require(is_described, "the terminals do not match the design")
            .map_err(|f| f.within("nodes_origin"))?;
        let mut netlists = problem.netlist_origin.iter();
        let is_described = netlists.all(|netlist| netlist.describes(&problem.design));
        require(is_described, "the cells do not match the design")
            .map_err(|f| f.within("netlist_origin"))?;
        let outline = problem.fixed_outline();
        let is_sound = outline.is_none_or(|size| are_positive(&[size.width, size.height]));
        require(is_sound, "the outline must have a positive size")
            .map_err(|fault| fault.within("outline").within("settings"))?;
        problem.validate().map_err(Fault::new)?;
        Ok(problem)
    }
}

impl StoredBlock {
    fn new(block: &Block) -> Self {
        let shape = match block.shape {
            Shape::Hard { width, height } => StoredShape::Hard { width, height },
            Shape::Soft {
                area,
                min_aspect,
                max_aspect,
            } => StoredShape::Soft {
                area,
                min_aspect,
                max_aspect,
            },
        };
        Self {
            name: block.name.clone(),
            shape,
        }
    }

    fn to_block(&self) -> Result<Block, Fault> {
        let shape = match self.shape {
            StoredShape::Hard { width, height } => {
                require(
                    are_positive(&[width, height]),
                    "width and height must be positive",
                )?;
                Shape::Hard { width, height }
            }
            StoredShape::Soft {
                area,
                min_aspect,
                max_aspect,
            } => {
                require(
                    are_positive(&[area, min_aspect]),
                    "area and min_aspect must be positive",
                )?;
                require(
                    min_aspect <= max_aspect,
                    "min_aspect must not exceed max_aspect",
                )?;
                Shape::Soft {
                    area,
                    min_aspect,
                    max_aspect,
                }
            }
        };
        Ok(Block {
            name: self.name.clone(),
            shape,
        })
    }
}

impl StoredNet {
    fn new(Net { name, weight, pins }: &Net, design: &Design) -> Self {
        let store = |pin: &Pin| match *pin {
            Pin::Pad(pad) => StoredPin::Pad {
                pad: design.pads[pad.index()].name.clone(),
            },
            Pin::Block { block, offset } => {
                let block = design.blocks[block.index()].name.clone();
                if offset == Point::default() {
                    StoredPin::Centre(block)
                } else {
                    StoredPin::Offset {
                        block,
                        dx: offset.x,
                        dy: offset.y,
                    }
                }
            }
        };
        Self {
            name: name.clone(),
            weight: Some(*weight).filter(|&weight| weight != 1.0),
            pins: pins.iter().map(store).collect(),
        }
    }

    fn to_net(&self, blocks: &Names, pads: &Names) -> Result<Net, Fault> {
        let on_block = |name, x, y| {
            Ok(Pin::Block {
                block: BlockId(blocks.find(name)?),
                offset: Point { x, y },
            })
        };
        let pins = each("pins", &self.pins, |pin| match pin {
            StoredPin::Centre(block) => on_block(block, 0.0, 0.0),
            StoredPin::Offset { block, dx, dy } => on_block(block, *dx, *dy),
            StoredPin::Pad { pad } => Ok(Pin::Pad(PadId(pads.find(pad)?))),
        })?;
        let weight = self.weight.unwrap_or(1.0);
        require(weight >= 0.0, "a net's weight must not be negative")?;
        Ok(Net {
            name: self.name.clone(),
            weight,
            pins,
        })
    }
}

impl StoredPower {
    fn new(power: &PowerModel, blocks: &[Block]) -> Self {
        let PowerModel {
            chip_voltage,
            levels,
            sleep_groups,
            signals,
            timing,
            level_shifter,
            decap_anywhere,
        } = power;
        Self {
            chip_voltage: *chip_voltage,
            signals: signals
                .iter()
                .map(|signal| StoredSignal::new(signal, blocks))
                .collect(),
            timing: *timing,
            level_shifter: *level_shifter,
            decap_anywhere: *decap_anywhere,
            blocks: (blocks.iter().zip(levels))
                .map(|(block, levels)| StoredLevels {
                    name: block.name.clone(),
                    voltages: levels.iter().map(|level| level.voltage).collect(),
                    power: levels.iter().map(|level| level.power).collect(),
                    delay: levels.iter().map(|level| level.delay).collect(),
                    leakage: levels.iter().map(|level| level.leakage).collect(),
                })
                .collect(),
            sleep_groups: (sleep_groups.iter())
                .map(|group| StoredGroup {
                    name: group.name.clone(),
                    idle: group.idle,
                    required: group.required,
                    blocks: group
                        .blocks
                        .iter()
                        .map(|id| blocks[id.index()].name.clone())
                        .collect(),
                })
                .collect(),
        }
    }

    fn to_model(&self, blocks: &Names) -> Result<PowerModel, Fault> {
        let mut levels = vec![Vec::new(); blocks.places.len()];
        each("blocks", &self.blocks, |stored| {
            let levels = &mut levels[blocks.find(&stored.name)? as usize];
            require(levels.is_empty(), "the block is listed twice")?;
            *levels = stored.to_levels()?;
            Ok(())
        })?;
        if let Some((name, _)) =
            (blocks.places.iter()).find(|&(_, &id)| levels[id as usize].is_empty())
        {
            return Err(Fault::new(format!("block {name:?} has no voltages")).within("blocks"));
        }
        Names::new(
            "sleep_group",
            self.sleep_groups.iter().map(|group| &group.name),
        )?;
        let sleep_groups = each("sleep_groups", &self.sleep_groups, |group| {
            require(
                (0.0..=1.0).contains(&group.idle),
                "idle must be from 0 to 1",
            )?;
            Ok(SleepGroup {
                name: group.name.clone(),
                idle: group.idle,
                required: group.required,
                blocks: each("blocks", &group.blocks, |name| {
                    blocks.find(name).map(BlockId)
                })?,
            })
        })?;
        Ok(PowerModel {
            chip_voltage: self.chip_voltage,
            signals: to_signals(&self.signals, blocks, self.timing.is_some())?,
            timing: self.timing,
            level_shifter: self.level_shifter,
            decap_anywhere: self.decap_anywhere,
            levels,
            sleep_groups,
        })
    }
}

impl StoredLevels {
    fn to_levels(&self) -> Result<Vec<Level>, Fault> {
        let Self {
            voltages,
            power,
            delay,
            leakage,
            ..
        } = self;
        require(
            power.len() == voltages.len() && delay.len() == voltages.len(),
            "each voltage needs one power and one delay",
        )?;
        require(
            are_positive(voltages) && voltages.is_sorted_by(|a, b| a < b),
            "the voltages must be positive and rising",
        )?;
        require(
            power.iter().chain(delay).all(|&value| value >= 0.0),
            "power and delay must not be negative",
        )?;
        require(
            leakage.iter().all(|own| own.len() == voltages.len()),
            "each voltage needs one leakage",
        )?;
        Ok((voltages.iter().zip(power).zip(delay).enumerate())
            .map(|(index, ((&voltage, &power), &delay))| Level {
                voltage,
                power,
                delay,
                leakage: leakage.as_ref().map(|own| own[index]),
            })
            .collect())
    }
}

fn are_positive(values: &[f64]) -> bool {
    values.iter().all(|&value| value > 0.0 && value.is_finite())
}
