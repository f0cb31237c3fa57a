//! The content of `timing.json`: the critical path stage by stage, and every block's slack.

use serde::Serialize;

use super::Plan;
use crate::floorplan::TimingAnalysis;

const FORMAT_VERSION: u64 = 1;
/// The histogram's bins are a round number wide, and about this many.
const BINS: f64 = 12.0;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct TimingReport {
    format_version: u64,
    pub design: String,
    pub cycle_time: f64,
    pub critical_delay: f64,
    pub level_shifters: usize,
    pub power: Option<f64>,
    /// No voltages meet the cycle time with less power while the blocks stay where they are.
    pub power_bound: Option<f64>,
    pub critical_path: Vec<Stage>,
    /// The least slack first.
    pub blocks: Vec<BlockTiming>,
    pub histogram: Vec<Bin>,
}

/// One step along the critical path, which ends at `time`.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Stage {
    #[serde(flatten)]
    pub through: Through,
    pub delay: f64,
    pub time: f64,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Through {
    Block {
        name: String,
        voltage: f64,
    },
    /// What a signal takes besides its wire and its shifters.
    Logic,
    Wire {
        to: String,
        length: f64,
        registered: bool,
    },
    Vias {
        /// The number of dies crossed.
        dies: usize,
    },
    Shifters {
        bits: usize,
    },
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct BlockTiming {
    pub name: String,
    pub voltage: f64,
    pub delay: f64,
    pub arrival: f64,
    pub slack: f64,
}

/// The blocks whose slack is at least `from`, and less than `to`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Bin {
    pub from: f64,
    pub to: f64,
    pub blocks: usize,
}

impl TimingReport {
    /// `None` without `[timing]`, or if the floorplan is too broken to be timed.
    pub fn new(plan: &Plan, power_bound: Option<f64>) -> Option<Self> {
        let Plan {
            problem,
            floorplan,
            metrics,
            ..
        } = plan;
        let power = problem.power.as_ref()?;
        let analysis = TimingAnalysis::new(problem, floorplan)?;
        let mut blocks: Vec<BlockTiming> =
            (floorplan.blocks.iter().zip(&analysis.slacks).enumerate())
                .map(|(index, (block, &slack))| BlockTiming {
                    name: block.name.clone(),
                    voltage: block.voltage.unwrap_or(power.chip_voltage),
                    delay: analysis.block_delays[index],
                    arrival: analysis.arrivals.at[index],
                    // The order of a sum must not make a path that just fits look late.
                    slack: if slack.abs() < 1e-8 * analysis.cycle_time {
                        0.0
                    } else {
                        slack
                    },
                })
                .collect();

        let visit = |block: usize| {
            let BlockTiming {
                name,
                voltage,
                delay,
                ..
            } = blocks[block].clone();
            (Through::Block { name, voltage }, delay)
        };
        let mut steps = vec![visit(analysis.arrivals.start)];
        for &index in &analysis.arrivals.path {
            let (signal, route) = (power.signals[index], &analysis.routes[index]);
            let to = blocks[signal.to.index()].name.clone();
            let wire = Through::Wire {
                to,
                length: route.length,
                registered: signal.registered,
            };
            steps.extend((signal.delay > 0.0).then_some((Through::Logic, signal.delay)));
            steps.push((wire, power.timing?.wire_delay * route.length));
            let (dies, delay) = (
                floorplan.dies_crossed(&signal),
                floorplan.via_delay(problem, &signal),
            );
            steps.extend((dies > 0).then_some((Through::Vias { dies }, delay)));
            if let Some(cell) = power.level_shifter.filter(|_| route.by_way_of.is_some()) {
                steps.push((
                    Through::Shifters {
                        bits: route.shifters.len(),
                    },
                    cell.delay,
                ));
            }
            steps.extend((!signal.registered).then(|| visit(signal.to.index())));
        }
        let critical_path = (steps.into_iter())
            .scan(0.0, |time, (through, delay)| {
                *time += delay;
                Some(Stage {
                    through,
                    delay,
                    time: *time,
                })
            })
            .collect();

        blocks.sort_by(|a, b| a.slack.total_cmp(&b.slack));
        let slacks: Vec<f64> = blocks.iter().map(|block| block.slack).collect();
        Some(Self {
            format_version: FORMAT_VERSION,
            design: problem.design.name.clone(),
            cycle_time: analysis.cycle_time,
            critical_delay: analysis.arrivals.critical_delay,
            level_shifters: floorplan.level_shifters.len(),
            power: metrics.power,
            power_bound,
            critical_path,
            blocks,
            histogram: histogram(&slacks, analysis.cycle_time),
        })
    }
}

/// Bins over the rising `slacks`, and over 0, at which one of them starts.
fn histogram(slacks: &[f64], cycle_time: f64) -> Vec<Bin> {
    let [least, most] = [slacks.first(), slacks.last()].map(|slack| slack.copied().unwrap_or(0.0));
    let rough = (most.max(0.0) - least.min(0.0)).max(1e-3 * cycle_time) / BINS;
    if !rough.is_normal() {
        return Vec::new();
    }
    let decade = libm::exp10(libm::log10(rough).floor());
    let width = ([1.0, 2.0, 5.0].map(|step| step * decade).into_iter())
        .find(|&width| width >= rough)
        .unwrap_or(10.0 * decade);
    let bin = |slack: f64| (slack / width).floor() as i32;
    (bin(least).min(0)..=bin(most))
        .map(|index| Bin {
            from: f64::from(index) * width,
            to: f64::from(index + 1) * width,
            blocks: slacks.iter().filter(|&&slack| bin(slack) == index).count(),
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::result::Run;
    use crate::result::testing::{assert_close, timed_example};

    #[test]
    fn the_stages_add_up_to_the_critical_delay() {
        let (problem, floorplan) = timed_example();
        let plan = Plan::new(problem, floorplan, Run::default(), Vec::new());
        let report = TimingReport::new(&plan, None).unwrap();
        let stages = serde_json::to_value(&report.critical_path).unwrap();
        let kinds: Vec<_> = stages
            .as_array()
            .unwrap()
            .iter()
            .map(|stage| &stage["kind"])
            .collect();
        assert_eq!(
            kinds,
            [
                "block", "wire", "block", "wire", "shifters", "block", "wire"
            ]
        );
        assert_close(
            report.critical_path[6].time,
            plan.metrics.critical_delay.unwrap(),
        );
        assert_close(report.blocks[0].slack, 120.0 - report.critical_delay);
    }

    #[test]
    fn late_blocks_have_bins_of_their_own() {
        let bins = histogram(&[-0.1, 0.0, 19.9, 20.0, 130.0], 500.0);
        let counts: Vec<usize> = bins.iter().map(|bin| bin.blocks).collect();
        assert_eq!(counts, [1, 2, 1, 0, 0, 0, 0, 1]);
        assert_eq!((bins[0].from, bins[0].to), (-20.0, 0.0));
    }
}
