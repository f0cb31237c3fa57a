//! The content of `grid.json`, which `docs/delivery.md` describes.

use serde::Serialize;

use super::Solution;
use crate::delivery::Chip;
use crate::delivery::bumps::Bump;
use crate::model::{Point, Units};

const FORMAT_VERSION: u32 = 1;

#[derive(Serialize)]
pub struct Report {
    format_version: u32,
    pub passes: bool,
    units: Units,
    pub supplies: Vec<SupplyReport>,
    pub blocks: Vec<BlockReport>,
    pub short_blocks: Vec<Share>,
    bumps: Vec<BumpReport>,
}

#[derive(Serialize)]
pub struct SupplyReport {
    pub voltage: f64,
    pub passes: bool,
    pub worst_drop: f64,
    worst_at: Point,
    pub drop_limit: f64,
    pub current: f64,
    pub worst_current_density: f64,
    current_limit: f64,
    pub overloaded_segments: usize,
    pub pads: usize,
    pub worst_pad_current: f64,
    pub overloaded_pads: usize,
    pub noisy_bumps: usize,
    penalty: f64,
    pub pitch: f64,
    metal_share: f64,
    nodes: usize,
    pub spice: String,
    pub picture: String,
    pub segments: String,
}

#[derive(Serialize)]
pub struct BlockReport {
    pub name: String,
    pub voltage: f64,
    current: f64,
    pub drop: f64,
    pub passes: bool,
}

/// A part of a block's current.
#[derive(Serialize)]
pub struct Share {
    pub name: String,
    pub current: f64,
}

#[derive(Serialize)]
struct BumpReport {
    #[serde(flatten)]
    position: Point,
    voltage: f64,
    noise: f64,
    feeds: Vec<Share>,
}

impl Report {
    pub fn new(chip: &Chip, solutions: &[Solution]) -> Self {
        let shares = |list: &[(usize, f64)]| -> Vec<Share> {
            let share = |&(block, current)| Share {
                name: chip.name(block).to_owned(),
                current,
            };
            list.iter().map(share).collect()
        };
        let (mut supplies, mut blocks) = (Vec::new(), Vec::new());
        for (supply, solution) in chip.supplies.iter().zip(solutions) {
            supplies.push(SupplyReport::new(chip, solution));
            for (consumer, &(drop, _)) in supply.consumers.iter().zip(&solution.consumers) {
                blocks.push(BlockReport {
                    name: chip.name(consumer.block).to_owned(),
                    voltage: supply.voltage,
                    current: consumer.current(),
                    drop,
                    passes: drop <= solution.drop_limit,
                });
            }
        }
        blocks.sort_by(|a, b| (b.drop / b.voltage).total_cmp(&(a.drop / a.voltage)));
        let short_blocks = chip.bumps.as_ref().map(|bumps| shares(&bumps.short));
        let short_blocks = short_blocks.unwrap_or_default();
        Self {
            format_version: FORMAT_VERSION,
            passes: short_blocks.is_empty() && supplies.iter().all(|supply| supply.passes),
            units: chip.units,
            supplies,
            blocks,
            short_blocks,
            bumps: (chip.bumps.iter().flat_map(|array| &array.bumps))
                .map(|bump| BumpReport {
                    position: bump.position,
                    voltage: bump.voltage,
                    noise: bump.noise,
                    feeds: shares(&bump.feeds),
                })
                .collect(),
        }
    }
}

impl SupplyReport {
    fn new(chip: &Chip, solution: &Solution) -> Self {
        let (voltage, width) = (solution.voltage, chip.technology.width);
        let (worst_drop, worst_at) = solution.worst();
        let overloaded_pads = solution.overloaded_pads().count();
        let heaviest = solution.segments().map(|segment| segment.1);
        let die = chip.floorplan.outline;
        let straps =
            solution.strap_lengths().sum::<f64>() * width / chip.units.micrometres_per_length;
        // The wires take two layers, one for each direction.
        let strap_share = straps / (2.0 * die.width * die.height);
        let is_noisy = |bump: &&Bump| bump.noise > chip.technology.noise_limit * voltage;
        let bumps = chip.bumps.iter().flat_map(|array| &array.bumps);
        Self {
            voltage,
            noisy_bumps: bumps
                .filter(|bump| bump.voltage == voltage)
                .filter(is_noisy)
                .count(),
            passes: solution.mesh_passes() && overloaded_pads == 0,
            worst_drop,
            worst_at,
            drop_limit: solution.drop_limit,
            current: solution.currents.iter().sum(),
            worst_current_density: heaviest.fold(0.0, f64::max) * 1e3 / width,
            current_limit: chip.technology.current_limit,
            overloaded_segments: solution.overloaded_segments().count(),
            pads: solution.network.feeds.len(),
            worst_pad_current: solution.pads().map(|pad| pad.1).fold(0.0, f64::max),
            overloaded_pads,
            penalty: solution.penalty(),
            pitch: solution.pitch,
            metal_share: width / solution.pitch + strap_share,
            nodes: solution.network.nodes(),
            spice: format!("grid-{voltage:?}V.spice"),
            picture: format!("grid-{voltage:?}V.svg"),
            segments: format!("segments-{voltage:?}V.csv"),
        }
    }
}
