//! An oracle that shares nothing with the analysis: random chips from the Cholesky factor of the
//! full covariance, leakage iterated block by block from the ambient, and the plain timing.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::floorplan::{Floorplan, TimingAnalysis};
use crate::model::{Problem, SignalGraph, Variation};
use crate::thermal::Heating;
use crate::variation::{Moments, Statistics};

/// So many chips are also put through the solver itself, to hold superposition to it.
const SOLVED: usize = 2;

/// Chips come in pairs of opposite deviations.
pub struct Chips {
    factor: Vec<Vec<f64>>,
    rng: ChaCha8Rng,
    opposite: Option<[Vec<f64>; 2]>,
    variation: Variation,
}

impl Chips {
    pub fn new(variation: Variation, floorplan: &Floorplan) -> Self {
        let (blocks, outline) = (&floorplan.blocks, floorplan.outline);
        let covariance = |a: usize, b: usize| {
            let [p, q] = [a, b].map(|block| blocks[block].rect.centre());
            let distance = (p.x - q.x).abs() / outline.width + (p.y - q.y).abs() / outline.height;
            let within = (-distance / variation.correlation_length).exp();
            let on_one_die = variation.die_to_die + (1.0 - variation.die_to_die) * within;
            on_one_die * f64::from(blocks[a].die == blocks[b].die)
        };
        let mut factor: Vec<Vec<f64>> = Vec::new();
        for a in 0..blocks.len() {
            let mut row = Vec::new();
            for (b, above) in factor.iter().enumerate() {
                row.push((covariance(a, b) - dot(&row, above)) / above[b]);
            }
            row.push((1.0 - dot(&row, &row)).max(1e-12).sqrt());
            factor.push(row);
        }
        Self {
            factor,
            rng: ChaCha8Rng::seed_from_u64(1),
            opposite: None,
            variation,
        }
    }

    /// Each block's relative change in length and in oxide.
    pub fn draw(&mut self) -> [Vec<f64>; 2] {
        if let Some(opposite) = self.opposite.take() {
            return opposite;
        }
        let chip = [self.variation.length, self.variation.oxide].map(|sigma| {
            let mut normal = |_| {
                let [radius, turn]: [f64; 2] = [self.rng.random(), self.rng.random()];
                (-2.0 * (1.0 - radius).ln()).sqrt() * (std::f64::consts::TAU * turn).cos()
            };
            let normals = Vec::from_iter((0..self.factor.len()).map(&mut normal));
            Vec::from_iter(self.factor.iter().map(|row| sigma * dot(row, &normals)))
        });
        self.opposite = Some(chip.each_ref().map(|own| own.iter().map(|x| -x).collect()));
        chip
    }
}

/// The critical delay of a chip, given how much hotter than stated each block is.
fn timer<'a>(
    problem: &'a Problem,
    floorplan: &Floorplan,
) -> Option<impl Fn(&[Vec<f64>; 2], &[f64]) -> f64 + use<'a>> {
    let (power, variation) = (problem.power.as_ref()?, problem.settings.variation?);
    let plain = TimingAnalysis::new(problem, floorplan)?;
    let graph = SignalGraph::new(plain.block_delays.len(), &power.signals).ok()?;
    Some(move |[length, oxide]: &[Vec<f64>; 2], warming: &[f64]| {
        let slowing = Vec::from_iter((0..length.len()).map(|block| {
            variation.delay_per_length * length[block]
                + variation.delay_per_oxide * oxide[block]
                + variation.delay_per_kelvin * warming[block]
        }));
        let blocks = plain.block_delays.iter().zip(&slowing);
        let blocks = Vec::from_iter(blocks.map(|(delay, share)| delay * (1.0 + share)));
        let mut signals = plain.signal_delays.clone();
        for ((delay, signal), route) in signals.iter_mut().zip(&power.signals).zip(&plain.routes) {
            *delay += signal.delay * slowing[signal.from.index()];
            if !route.shifters.is_empty() {
                *delay += power.level_shifter.unwrap().delay * slowing[signal.to.index()];
            }
        }
        graph.arrivals(&blocks, &signals).critical_delay
    })
}

/// The critical delays of so many chips, with no regard to heat.
pub fn critical_delays(problem: &Problem, floorplan: &Floorplan, count: usize) -> Vec<f64> {
    let mut chips = Chips::new(problem.settings.variation.unwrap(), floorplan);
    let (time, cold) = (
        timer(problem, floorplan).unwrap(),
        vec![0.0; floorplan.blocks.len()],
    );
    (0..count).map(|_| time(&chips.draw(), &cold)).collect()
}

pub fn share_within(values: &[f64], limit: f64) -> f64 {
    values.iter().filter(|&&own| own <= limit).count() as f64 / values.len() as f64
}

/// The rises for a watt in each block, on top of those that no leakage causes.
struct Superposition {
    heating: Heating,
    /// For each block and for each cell: the rise without leakage, and the responses.
    blocks: Vec<(f64, Vec<f64>)>,
    /// From the hottest cell down, by its rise at the stated leakage, which comes first.
    cells: Vec<(f64, f64, Vec<f64>)>,
}

impl Superposition {
    fn new(heating: Heating, count: usize) -> Self {
        let solve = |watts: &[f64]| heating.network.rises(&heating.footprints.spread(watts));
        let unit = |block| Vec::from_iter((0..count).map(|own| f64::from(own == block)));
        let on_cells = Vec::from_iter((0..count).map(|block| solve(&unit(block))));
        let on_blocks = Vec::from_iter(on_cells.iter().map(|own| heating.footprints.means(own)));
        let row =
            |columns: &[Vec<f64>], at: usize| Vec::from_iter(columns.iter().map(|own| own[at]));
        let base = solve(&heating.dynamic);
        let means = heating.footprints.means(&base);
        let mut cells = Vec::from_iter(base.iter().enumerate().map(|(cell, &base)| {
            let responses = row(&on_cells, cell);
            (dot(&responses, &heating.leakage), base, responses)
        }));
        cells.sort_by(|a, b| (b.0 + b.1).total_cmp(&(a.0 + a.1)));
        Self {
            blocks: (0..count)
                .map(|own| (means[own], row(&on_blocks, own)))
                .collect(),
            cells,
            heating,
        }
    }

    /// Each block's temperature and its leakage, unless the chip runs away.
    fn settle(&self, stated: &[f64]) -> Option<[Vec<f64>; 2]> {
        let settings = self.heating.settings;
        let mut kelvins = vec![settings.ambient; stated.len()];
        for _ in 0..1000 {
            let leak = |(watts, kelvin): (&f64, &f64)| {
                watts * ((kelvin - settings.leakage_temperature) / settings.leakage_scale).exp()
            };
            let watts = Vec::from_iter(stated.iter().zip(&kelvins).map(leak));
            let mut warming = 0.0_f64;
            for (kelvin, (base, responses)) in kelvins.iter_mut().zip(&self.blocks) {
                let next = settings.ambient + base + dot(responses, &watts);
                warming = warming.max(next - std::mem::replace(kelvin, next));
            }
            match warming {
                ..1e-3 => return Some([kelvins, watts]),
                1e3.. => break,
                _ => {}
            }
        }
        None
    }

    fn peak(&self, watts: &[f64]) -> f64 {
        // No cell's rise from leakage grows by more than the leakage of the block that grows most.
        let growths = watts
            .iter()
            .zip(&self.heating.leakage)
            .map(|(now, stated)| now / stated);
        let (growth, mut peak) = (growths.fold(0.0, f64::max), 0.0);
        for (stated, base, responses) in &self.cells {
            if base + growth * stated > peak {
                peak = f64::max(peak, base + dot(responses, watts));
            }
        }
        self.heating.settings.ambient + peak
    }
}

pub fn statistics(problem: &Problem, floorplan: &Floorplan, count: usize) -> Statistics {
    let (variation, settings) = (
        problem.settings.variation.unwrap(),
        problem.settings.thermal,
    );
    let blocks = floorplan.blocks.len();
    let model = Superposition::new(Heating::of(problem, floorplan), blocks);
    let (mut chips, time) = (Chips::new(variation, floorplan), timer(problem, floorplan));
    let (mut leakages, mut peaks, mut delays) = (Vec::new(), Vec::new(), Vec::new());
    let mut temperatures = vec![Vec::new(); blocks];
    for index in 0..count {
        let chip = chips.draw();
        let stated = Vec::from_iter((0..blocks).map(|block| {
            let exponent = variation.leakage_per_length * chip[0][block]
                + variation.leakage_per_oxide * chip[1][block];
            model.heating.leakage[block] * (-exponent).exp()
        }));
        let state = model.settle(&stated);
        let mut warming = vec![0.0; blocks];
        if let Some([kelvins, watts]) = &state {
            leakages.push(watts.iter().sum());
            peaks.push(model.peak(watts));
            for (block, &kelvin) in kelvins.iter().enumerate() {
                temperatures[block].push(kelvin);
                warming[block] = kelvin - settings.leakage_temperature;
            }
        }
        if index < SOLVED {
            let mut heating = model.heating.clone();
            heating.leakage[..blocks].copy_from_slice(&stated);
            let solved = heating.steady().ok();
            assert_eq!(solved.is_some(), state.is_some());
            assert!(solved.is_none_or(|own| (own.peak - peaks.last().unwrap()).abs() < 0.02));
        }
        if state.is_some() || variation.delay_per_kelvin == 0.0 {
            delays.extend(time.as_ref().map(|time| time(&chip, &warming)));
        }
    }
    let of_all =
        |values: &[f64], limit| share_within(values, limit) * values.len() as f64 / count as f64;
    let timing = problem.power.as_ref().and_then(|power| power.timing);
    Statistics {
        leakage: moments(&leakages),
        peak_temperature: moments(&peaks),
        temperatures: temperatures.iter().map(|own| moments(own)).collect(),
        runaway: 1.0 - peaks.len() as f64 / count as f64,
        thermal_yield: settings.limit.map(|limit| of_all(&peaks, limit)),
        critical_delay: timing.map(|_| moments(&delays)),
        timing_yield: timing.map(|timing| of_all(&delays, timing.cycle_time)),
    }
}

/// The greatest errors among all figures: of a mean and of a deviation in percent, and of a share
/// of chips in points. A temperature's mean counts by its rise over the ambient.
pub fn errors(found: &Statistics, oracle: &Statistics, ambient: f64) -> [f64; 3] {
    let temperatures = (found.temperatures.iter().zip(&oracle.temperatures))
        .chain([(&found.peak_temperature, &oracle.peak_temperature)]);
    let others = (found.critical_delay.iter().zip(&oracle.critical_delay))
        .chain([(&found.leakage, &oracle.leakage)]);
    let mut worst = [0.0_f64; 3];
    let mut note = |kind: usize, error: f64| {
        assert!(error.is_finite());
        worst[kind] = worst[kind].max(100.0 * error.abs());
    };
    let pairs = (temperatures.map(|pair| (pair, ambient))).chain(others.map(|pair| (pair, 0.0)));
    for ((found, oracle), zero) in pairs {
        // Without leakage, its own figures and the temperatures' deviations are 0 but for rounding.
        let share = |difference: f64, of: f64| match difference.abs() <= 1e-9 * oracle.mean {
            true => 0.0,
            false => difference / of,
        };
        note(0, share(found.mean - oracle.mean, oracle.mean - zero));
        note(
            1,
            share(found.deviation - oracle.deviation, oracle.deviation),
        );
    }
    let shares = |own: &Statistics| [Some(own.runaway), own.thermal_yield, own.timing_yield];
    for (found, oracle) in shares(found).into_iter().zip(shares(oracle)) {
        assert_eq!(found.is_some(), oracle.is_some());
        note(2, found.unwrap_or(0.0) - oracle.unwrap_or(0.0));
    }
    worst
}

fn moments(values: &[f64]) -> Moments {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares: f64 = values.iter().map(|own| (own - mean).powi(2)).sum();
    Moments {
        mean,
        deviation: (squares / (values.len() - 1) as f64).sqrt(),
    }
}

/// Over the shorter of the two, in four sums that need not wait for each other.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let count = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..count].as_chunks::<4>(), b[..count].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = [
            sums[0] + a[0] * b[0],
            sums[1] + a[1] * b[1],
            sums[2] + a[2] * b[2],
            sums[3] + a[3] * b[3],
        ];
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
