//! The content of `decap.json`, which `docs/decap.md` describes.

use std::collections::BTreeMap;

use serde::Serialize;

use super::planner::SupplyOutcome;
use super::{Cause, Outcome};
use crate::delivery::Chip;
use crate::mesh::Mesh;
use crate::model::{Point, Units};

const FORMAT_VERSION: u32 = 1;

#[derive(Serialize)]
pub struct Report {
    format_version: u32,
    pub passes: bool,
    units: Units,
    pub capacitance: f64,
    pub area: f64,
    pub whitespace_capacitance: f64,
    pub missing_capacitance: f64,
    pub missing_area: f64,
    pub uniform_capacitance: Option<f64>,
    pub zhao_capacitance: Option<f64>,
    pub supplies: Vec<SupplyReport>,
    pub missing: Vec<Shortage>,
    pub scenarios: Vec<String>,
}

#[derive(Serialize)]
pub struct SupplyReport {
    pub voltage: f64,
    pub passes: bool,
    pub noise_before: f64,
    pub noise: f64,
    pub noise_limit: f64,
    static_drop: f64,
    pub limited_by: Option<Cause>,
    /// The drop that shows the cause.
    #[serde(skip)]
    pub telling_drop: f64,
    pub scenario: String,
    worst_at: Point,
    worst_time: f64,
    time_step: f64,
    pub capacitance: f64,
    pub withheld_capacitance: f64,
    decaps: usize,
    pub spice: String,
    pub picture: String,
}

/// Decap that is needed where there is no room for it, by the block that is in its way.
#[derive(Serialize)]
pub struct Shortage {
    pub voltage: f64,
    pub block: String,
    /// The centre of gravity of what is missing.
    #[serde(flatten)]
    pub position: Point,
    pub capacitance: f64,
    pub area: f64,
}

impl Report {
    pub fn new(chip: &Chip, outcome: &Outcome) -> Self {
        let supplies: Vec<SupplyReport> = (outcome.supplies.iter())
            .map(|supply| SupplyReport::new(outcome, supply))
            .collect();
        let mut missing: Vec<Shortage> = (outcome.supplies.iter())
            .flat_map(|supply| shortages(chip, &outcome.mesh, supply))
            .collect();
        missing.sort_by(|a, b| b.capacitance.total_cmp(&a.capacitance));
        let capacitance = supplies.iter().fold(0.0, |sum, own| sum + own.capacitance);
        let missing_capacitance = missing.iter().fold(0.0, |sum, own| sum + own.capacitance);
        let per_area = chip.problem.decap_per_area();
        Self {
            format_version: FORMAT_VERSION,
            passes: supplies.iter().all(|supply| supply.passes),
            units: chip.units,
            capacitance,
            area: capacitance / per_area,
            whitespace_capacitance: outcome.room,
            missing_capacitance,
            missing_area: missing_capacitance / per_area,
            uniform_capacitance: outcome.uniform,
            zhao_capacitance: outcome.zhao,
            supplies,
            missing,
            scenarios: outcome.scenarios.clone(),
        }
    }
}

impl SupplyReport {
    fn new(outcome: &Outcome, supply: &SupplyOutcome) -> Self {
        let SupplyOutcome {
            testbench, after, ..
        } = supply;
        let voltage = testbench.supply.voltage;
        Self {
            voltage,
            passes: supply.passes(),
            noise_before: supply.before.drop,
            noise: after.drop,
            noise_limit: testbench.limit,
            static_drop: testbench.static_drop(),
            limited_by: supply.cause.map(|(cause, _)| cause),
            telling_drop: supply.cause.map_or(0.0, |(_, drop)| drop),
            scenario: outcome.scenarios[after.scenario].clone(),
            worst_at: outcome.mesh.position(after.node),
            worst_time: after.time,
            time_step: testbench.fine_step,
            capacitance: supply.placed.farads.iter().sum(),
            withheld_capacitance: supply.withheld,
            decaps: supply.placed.decaps.len(),
            spice: format!("noise-{voltage:?}V.spice"),
            picture: format!("noise-{voltage:?}V.svg"),
        }
    }
}

fn shortages(chip: &Chip, mesh: &Mesh, supply: &SupplyOutcome) -> Vec<Shortage> {
    let blocks = &chip.floorplan.blocks;
    let per_area = chip.problem.decap_per_area();
    let mut by_block = BTreeMap::<usize, Vec<(Point, f64)>>::new();
    for (node, &farads) in (0..).zip(supply.missing.iter().flatten()) {
        if farads > 0.0 {
            let place = mesh.position(node);
            let distance = |&block: &usize| blocks[block].rect.distance_to(place);
            let nearest = (0..blocks.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            by_block
                .entry(nearest.unwrap_or(0))
                .or_default()
                .push((place, farads));
        }
    }
    let shortage = |(block, parts): (usize, Vec<(Point, f64)>)| {
        let capacitance: f64 = parts.iter().map(|&(_, farads)| farads).sum();
        let mean = |along: fn(&Point) -> f64| {
            let moments = parts.iter().map(|(place, farads)| along(place) * farads);
            moments.sum::<f64>() / capacitance
        };
        Shortage {
            voltage: supply.testbench.supply.voltage,
            block: chip.name(block).to_owned(),
            position: Point {
                x: mean(|place| place.x),
                y: mean(|place| place.y),
            },
            capacitance,
            area: capacitance / per_area,
        }
    };
    by_block.into_iter().map(shortage).collect()
}
