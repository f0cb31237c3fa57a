//! The content of `thermal.json`.

use serde::Serialize;

use super::Plan;
use crate::error::Result;
use crate::floorplan::Floorplan;
use crate::model::{Point, Problem};
use crate::objective::Metrics;
use crate::thermal::{Assembly, Field, Heating, Steady, watts_per_power};
use crate::variation::{Moments, Statistics};

const FORMAT_VERSION: u64 = 1;

/// A chip's heat, with its steady state unless it runs away.
pub struct ThermalAnalysis {
    pub heating: Heating,
    pub steady: Option<Steady>,
    /// The steady state in every layer of the package.
    pub field: Option<Field>,
    pub report: ThermalReport,
}

/// Temperatures are in kelvin. On runaway, what depends on them is null.
#[derive(Serialize)]
pub struct ThermalReport {
    format_version: u64,
    pub passes: bool,
    pub runaway: bool,
    pub ambient: f64,
    pub limit: Option<f64>,
    pub peak_temperature: Option<f64>,
    pub hottest: Option<HottestCell>,
    pub die_peaks: Vec<f64>,
    /// What the chip draws at its temperatures, the part that leaks, and what reaches the air.
    pub watts: Option<f64>,
    pub leakage_watts: Option<f64>,
    pub heat_out: Option<f64>,
    /// In the design's unit, like `power`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power_with_leakage: Option<f64>,
    /// Against every block awake at the chip voltage, at the temperatures that this would cause.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub saving_with_leakage: Option<f64>,
    /// The plan's other metrics.
    #[serde(flatten)]
    metrics: Option<Metrics>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variation: Option<Statistics>,
    pub blocks: Vec<BlockHeat>,
}

#[derive(Serialize)]
pub struct HottestCell {
    pub die: usize,
    #[serde(flatten)]
    pub centre: Point,
    /// The block that is nearest.
    pub block: Option<String>,
}

#[derive(Serialize)]
pub struct BlockHeat {
    pub name: String,
    pub die: usize,
    pub temperature: f64,
    pub watts: f64,
    pub leakage_watts: f64,
    /// Of its temperature.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variation: Option<Moments>,
}

impl ThermalAnalysis {
    /// The plan must be legal, but for its heat.
    pub fn of(plan: &Plan) -> Result<Self> {
        let Plan {
            problem, floorplan, ..
        } = plan;
        Assembly::of(problem, floorplan.outline).check()?;
        let mut analysis = Self::new(floorplan, Heating::of(problem, floorplan));
        let Self {
            heating,
            steady,
            report,
            ..
        } = &mut analysis;
        report.metrics = Some(Metrics {
            peak_temperature: None,
            ..plan.metrics
        });
        if let Some(watts) = report.watts.filter(|_| problem.power.is_some()) {
            report.power_with_leakage = Some(watts / watts_per_power(problem));
            report.saving_with_leakage =
                unsaved_watts(problem, floorplan).map(|all| 1.0 - watts / all);
        }
        if let Some((variation, steady)) = problem.settings.variation.zip(steady.as_ref()) {
            report.variation =
                Statistics::new(problem, floorplan, &variation, heating, steady).ok();
            let found = report.variation.as_ref().and_then(|own| own.timing_yield);
            let is_missed = found
                .zip(variation.timing_yield)
                .is_some_and(|(found, target)| found < target);
            report.passes &= report.variation.is_some() && !is_missed;
            let moments = report.variation.iter().flat_map(|own| &own.temperatures);
            for (block, moments) in report.blocks.iter_mut().zip(moments) {
                block.variation = Some(*moments);
            }
        }
        Ok(analysis)
    }

    /// Only the temperatures.
    pub fn new(floorplan: &Floorplan, heating: Heating) -> Self {
        let (settings, steady) = (heating.settings, heating.steady().ok());
        let state = steady.as_ref();
        let leakage = |own: &Steady, source: usize| own.watts[source] - heating.dynamic[source];
        let blocks = state.into_iter().flat_map(|own| {
            (floorplan.blocks.iter().enumerate()).map(|(index, block)| BlockHeat {
                name: block.name.clone(),
                die: block.die,
                temperature: own.temperatures[index],
                watts: own.watts[index],
                leakage_watts: leakage(own, index),
                variation: None,
            })
        });
        let dies = state
            .into_iter()
            .flat_map(|own| own.rises.chunks(heating.network.cells()));
        let field = state.map(|own| {
            heating
                .network
                .field(&heating.footprints.spread(&own.watts))
        });
        let report = ThermalReport {
            format_version: FORMAT_VERSION,
            passes: state.is_some_and(|own| settings.limit.is_none_or(|limit| own.peak <= limit)),
            runaway: state.is_none(),
            ambient: settings.ambient,
            limit: settings.limit,
            peak_temperature: state.map(|own| own.peak),
            hottest: state.map(|own| hottest(floorplan, &heating, own)),
            die_peaks: dies
                .map(|rises| settings.ambient + rises.iter().copied().fold(0.0, f64::max))
                .collect(),
            watts: state.map(|own| own.watts.iter().sum()),
            leakage_watts: state.map(|own| {
                (0..own.watts.len())
                    .map(|source| leakage(own, source))
                    .sum()
            }),
            heat_out: field.as_ref().map(|own| own.heat_out),
            power_with_leakage: None,
            saving_with_leakage: None,
            metrics: None,
            variation: None,
            blocks: blocks.collect(),
        };
        Self {
            heating,
            steady,
            field,
            report,
        }
    }
}

fn hottest(floorplan: &Floorplan, heating: &Heating, steady: &Steady) -> HottestCell {
    let cells = steady.rises.iter().enumerate();
    let (cell, _) = cells
        .max_by(|a, b| a.1.total_cmp(b.1))
        .expect("a grid has cells");
    let (die, rect) = heating.network.cell(floorplan.outline, cell);
    let blocks = floorplan
        .blocks_on(die)
        .map(|(_, own)| (own.rect.distance_to(rect.centre()), &own.name));
    HottestCell {
        die,
        centre: rect.centre(),
        block: blocks
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, name)| name.clone()),
    }
}

/// With every block awake at the chip voltage, unless that runs away.
fn unsaved_watts(problem: &Problem, floorplan: &Floorplan) -> Option<f64> {
    let mut unsaved = floorplan.clone();
    unsaved.level_shifters.clear();
    for block in &mut unsaved.blocks {
        (block.voltage, block.island) = (problem.power.as_ref().map(|own| own.chip_voltage), None);
    }
    Some(
        Heating::of(problem, &unsaved)
            .steady()
            .ok()?
            .watts
            .iter()
            .sum(),
    )
}
