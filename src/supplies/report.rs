//! The findings by name and voltage, as the commands' JSON files hold them.

use serde::Serialize;

use super::balance::{Balance, Partition};
use super::regroup::Regrouped;
use super::selection::Selection;
use super::table::{PowerTable, cheapest};
use crate::model::Design;
use crate::objective::Metrics;
use crate::result::Plan;

const FORMAT_VERSION: u32 = 1;

/// Blocks that share a supply.
#[derive(Clone, Serialize)]
pub struct Supplied {
    pub voltage: f64,
    pub power: f64,
    pub blocks: Vec<String>,
}

impl Supplied {
    fn new(design: &Design, table: &PowerTable, supply: usize, blocks: &[usize]) -> Self {
        Self {
            voltage: table.voltages[supply],
            power: blocks.iter().map(|&block| table.row(block)[supply]).sum(),
            blocks: (blocks
                .iter()
                .map(|&block| design.blocks[block].name.clone()))
            .collect(),
        }
    }
}

#[derive(Serialize)]
pub struct SuppliesReport {
    format_version: u32,
    pub name: String,
    #[serde(flatten)]
    pub chosen: Chosen,
    /// Without the counts that are too few to serve every block.
    pub curve: Vec<Choice>,
}

#[derive(Serialize)]
pub struct Chosen {
    #[serde(flatten)]
    pub choice: Choice,
    pub supplies: Vec<Supplied>,
}

#[derive(Clone, Serialize)]
pub struct Choice {
    pub count: usize,
    pub voltages: Vec<f64>,
    pub power: f64,
    pub power_saving: f64,
    pub optimal: bool,
}

impl SuppliesReport {
    /// `unsaved` is the power at the chip voltage. `None` if `count` supplies are too few.
    pub fn new(
        design: &Design,
        table: &PowerTable,
        unsaved: f64,
        selections: &[Selection],
        count: usize,
    ) -> Option<Self> {
        let choice = |(count, selection): (usize, &Selection)| {
            selection.power.is_finite().then(|| Choice {
                count,
                voltages: (selection.supplies.iter().map(|&s| table.voltages[s])).collect(),
                power: selection.power,
                power_saving: 1.0 - selection.power / unsaved,
                optimal: selection.is_optimal,
            })
        };
        let chosen = (1..=count).zip(selections).last()?;
        let among = || chosen.1.supplies.iter().copied();
        let supplied = |supply| {
            let blocks = (0..table.blocks()).filter(|&b| cheapest(table.row(b), among()) == supply);
            Supplied::new(design, table, supply, &blocks.collect::<Vec<_>>())
        };
        Some(Self {
            format_version: FORMAT_VERSION,
            name: design.name.clone(),
            chosen: Chosen {
                choice: choice(chosen)?,
                supplies: among().map(supplied).collect(),
            },
            curve: (1..).zip(selections).filter_map(choice).collect(),
        })
    }
}

#[derive(Serialize)]
pub struct BalanceReport {
    format_version: u32,
    pub name: String,
    /// No partition has a lower peak.
    pub peak_bound: f64,
    /// The share by which the peak exceeds the bound.
    pub gap: f64,
    pub least_peak: RailsReport,
    pub least_total: RailsReport,
}

#[derive(Serialize)]
pub struct RailsReport {
    pub peak: f64,
    pub total: f64,
    /// Those that carry blocks, the most loaded first.
    pub rails: Vec<Supplied>,
}

impl BalanceReport {
    pub fn new(design: &Design, table: &PowerTable, balance: &Balance) -> Self {
        let report = |partition: &Partition| RailsReport {
            peak: partition.peak(),
            total: partition.total(),
            rails: (partition
                .rails
                .iter()
                .filter(|rail| !rail.blocks.is_empty()))
            .map(|rail| Supplied::new(design, table, rail.supply, &rail.blocks))
            .collect(),
        };
        let (peak, bound) = (balance.least_peak.peak(), balance.bound);
        Self {
            format_version: FORMAT_VERSION,
            name: design.name.clone(),
            peak_bound: bound,
            gap: if peak > bound {
                peak / bound - 1.0
            } else {
                0.0
            },
            least_peak: report(&balance.least_peak),
            least_total: report(&balance.least_total),
        }
    }
}

#[derive(Serialize)]
pub struct RegroupReport {
    format_version: u32,
    pub name: String,
    pub islands: usize,
    pub power: f64,
    pub power_before: f64,
    pub raised_blocks: usize,
    /// Whether some rectangles or cuts were left untried.
    pub coarsened: bool,
    pub metrics: Metrics,
    pub curve: Vec<CurvePoint>,
}

#[derive(Serialize)]
pub struct CurvePoint {
    pub islands: usize,
    pub power: f64,
}

impl RegroupReport {
    pub fn new(before: &Plan, after: &Plan, regrouped: &Regrouped) -> Self {
        let blocks = (before.floorplan.blocks.iter()).zip(&after.floorplan.blocks);
        Self {
            format_version: FORMAT_VERSION,
            name: after.problem.design.name.clone(),
            islands: after.floorplan.islands.len(),
            power: after.metrics.power.unwrap_or(0.0),
            power_before: before.metrics.power.unwrap_or(0.0),
            raised_blocks: blocks
                .filter(|(old, new)| old.voltage != new.voltage)
                .count(),
            coarsened: !regrouped.is_exact,
            metrics: after.metrics,
            curve: (regrouped.curve.iter())
                .map(|&(islands, power)| CurvePoint { islands, power })
                .collect(),
        }
    }
}
