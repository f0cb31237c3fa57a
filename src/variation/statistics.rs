//! The means and deviations of leakage, temperature and delay over all chips.

use rayon::prelude::*;
use serde::Serialize;

use super::field::Field;
use super::leakage::Feedback;
use super::points::Points;
use super::timing::StatisticalTiming;
use crate::floorplan::Floorplan;
use crate::model::{Problem, Variation};
use crate::thermal::{Heating, Runaway, Steady};

/// The points of the quadrature, each of which stands for a chip.
const CHIPS: usize = 8192;
/// The peak is sought only in the cells where it lies on the nominal chip, or on one of so many.
const PILOTS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Moments {
    pub mean: f64,
    pub deviation: f64,
}

impl Moments {
    /// Of a quantity that differs from `nominal` by each of `changes` equally often.
    fn around(nominal: f64, changes: impl Iterator<Item = f64> + Clone) -> Self {
        let count = changes.clone().count() as f64;
        let mean = changes.clone().sum::<f64>() / count;
        let squares: f64 = changes.map(|own| (own - mean) * (own - mean)).sum();
        Self {
            mean: nominal + mean,
            deviation: (squares / count).sqrt(),
        }
    }
}

/// Whatever depends on temperature has its moments from the chips that do not run away.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Statistics {
    #[serde(rename = "leakage_watts")]
    pub leakage: Moments,
    /// In kelvin: the hottest cell's, and each block's.
    pub peak_temperature: Moments,
    #[serde(skip)]
    pub temperatures: Vec<Moments>,
    /// The share of chips that run away.
    pub runaway: f64,
    /// The share of chips within `thermal.limit`.
    pub thermal_yield: Option<f64>,
    pub critical_delay: Option<Moments>,
    pub timing_yield: Option<f64>,
}

struct Chip {
    /// See [`Feedback::excesses`].
    excesses: Result<Vec<f32>, Runaway>,
    critical_delay: Option<f64>,
}

impl Statistics {
    /// `steady` is the nominal chip's state under `heating`. It is an error if every chip runs away.
    pub fn new(
        problem: &Problem,
        floorplan: &Floorplan,
        variation: &Variation,
        heating: &Heating,
        steady: &Steady,
    ) -> Result<Self, Runaway> {
        let field = Field::new(variation, floorplan, problem.dies());
        let feedback = Feedback::new(floorplan, heating, steady);
        let timing = StatisticalTiming::new(problem, floorplan, variation);
        let (points, per_kelvin) = (Points::new(CHIPS), variation.delay_per_kelvin);
        let chip = |point: usize| {
            let variables = points.coordinates(point, 2 * field.dimensions());
            let [length, oxide] =
                [0, 1].map(|own| field.values(|index| variables[2 * index + own]));
            let shifted = |[by_length, by_oxide]: [f64; 2]| {
                let both = length.iter().zip(&oxide);
                Vec::from_iter(both.map(|(length, oxide)| by_length * length + by_oxide * oxide))
            };
            let excesses = feedback.excesses(&shifted(variation.leakage_shifts()));
            let critical_delay = timing.as_ref().and_then(|timing| {
                let mut slowing = shifted(variation.delay_shifts());
                if per_kelvin != 0.0 {
                    let excesses = excesses.as_ref().ok()?;
                    for (block, share) in slowing.iter_mut().enumerate() {
                        let kelvin =
                            steady.temperatures[block] + feedback.on_blocks.times(block, excesses);
                        *share += per_kelvin * (kelvin - heating.settings.leakage_temperature);
                    }
                }
                Some(timing.paths.critical_delay(&slowing))
            });
            Chip {
                excesses,
                critical_delay,
            }
        };
        let chips: Vec<Chip> = (0..CHIPS).into_par_iter().map(chip).collect();
        let settled = Vec::from_iter(chips.iter().filter_map(|own| own.excesses.as_deref().ok()));
        if settled.is_empty() {
            return Err(Runaway);
        }

        let extra_watts = settled.iter().map(|excesses| {
            let groups = excesses.iter().zip(&feedback.watts);
            groups
                .map(|(&excess, watts)| f64::from(excess) * watts)
                .sum::<f64>()
        });
        let sources = steady.watts.iter().zip(&heating.dynamic);
        let leakage = sources.map(|(watts, dynamic)| watts - dynamic).sum();
        let peaks = peak_changes(&feedback, steady, &settled);
        let delays = chips.iter().filter_map(|chip| chip.critical_delay);
        let share = |count: usize| count as f64 / CHIPS as f64;
        Ok(Self {
            leakage: Moments::around(leakage, extra_watts),
            peak_temperature: Moments::around(steady.peak, peaks.iter().copied()),
            temperatures: temperatures(
                &feedback,
                &steady.temperatures[..floorplan.blocks.len()],
                &settled,
            ),
            runaway: share(CHIPS - settled.len()),
            thermal_yield: (heating.settings.limit).map(|limit| {
                share(
                    peaks
                        .iter()
                        .filter(|&own| steady.peak + own <= limit)
                        .count(),
                )
            }),
            critical_delay: timing.as_ref().map(|timing| {
                let nominal = timing.nominal_delay;
                Moments::around(nominal, delays.clone().map(|delay| delay - nominal))
            }),
            // With heat a faster process can make a slower chip, so lines have no single crossing.
            timing_yield: timing.as_ref().map(|timing| match per_kelvin == 0.0 {
                true => timing.timing_yield(),
                false => share(
                    delays
                        .clone()
                        .filter(|&own| own <= timing.cycle_time)
                        .count(),
                ),
            }),
        })
    }
}

/// How much hotter than the nominal peak each chip's is.
fn peak_changes(feedback: &Feedback, steady: &Steady, chips: &[&[f32]]) -> Vec<f64> {
    let hottest = |cells: &[usize], excesses: &[f32]| {
        let rise = |&cell: &usize| {
            (
                steady.rises[cell] + feedback.on_cells.times(cell, excesses),
                cell,
            )
        };
        let rises = cells.iter().map(rise);
        rises.fold(
            (f64::MIN, 0),
            |best, next| if next.0 > best.0 { next } else { best },
        )
    };
    let all = Vec::from_iter(0..steady.rises.len());
    let (nominal, cell) = hottest(&all, &vec![0.0; feedback.watts.len()]);
    let pilots = chips.par_iter().take(PILOTS);
    let mut cells: Vec<usize> = pilots.map(|chip| hottest(&all, chip).1).collect();
    cells.push(cell);
    cells.sort_unstable();
    cells.dedup();
    (chips
        .par_iter()
        .map(|chip| hottest(&cells, chip).0 - nominal))
    .collect()
}

/// A block's temperature is linear in the groups' excesses, so its moments follow from theirs.
fn temperatures(feedback: &Feedback, nominal: &[f64], chips: &[&[f32]]) -> Vec<Moments> {
    let (groups, count) = (feedback.watts.len(), chips.len() as f64);
    let mean = |group: usize| chips.iter().map(|chip| f64::from(chip[group])).sum::<f64>() / count;
    let means = Vec::from_iter((0..groups).map(mean));
    let covariances_with = |group: usize| {
        let mut sums = vec![0.0; groups];
        for chip in chips {
            let own = (f64::from(chip[group]) - means[group]) / count;
            for ((sum, &other), mean) in sums.iter_mut().zip(*chip).zip(&means) {
                *sum += own * (f64::from(other) - mean);
            }
        }
        sums
    };
    let covariances: Vec<Vec<f64>> = (0..groups).into_par_iter().map(covariances_with).collect();
    let moments = |(block, nominal): (usize, &f64)| {
        let rises = feedback.on_blocks.row(block);
        let weighted = |values: &Vec<f64>| -> f64 {
            (rises
                .iter()
                .zip(values)
                .map(|(&rise, value)| f64::from(rise) * value))
            .sum()
        };
        Moments {
            mean: nominal + weighted(&means),
            deviation: weighted(&covariances.iter().map(weighted).collect())
                .max(0.0)
                .sqrt(),
        }
    };
    nominal.par_iter().enumerate().map(moments).collect()
}
