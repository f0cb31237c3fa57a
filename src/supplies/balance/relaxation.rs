//! A bound on the peak from letting blocks be split among rails.
//!
//! Take any prices for the rails that sum to 1. The peak is at least the priced sum of the loads,
//! and that is at least what the blocks pay if each goes where it is cheapest. Good prices are
//! those at which the loads come out even. They are found by letting the blocks choose softly, and
//! ever more sharply, while each price follows its load.

use crate::supplies::table::PowerTable;
use crate::supplies::work::Work;

/// In stage s, a block's share on a rail goes with its cost there to the power of -2^s.
const STAGES: u32 = 12;
/// The rounds in a stage while some supplies are open, and once all are fixed and precision pays.
const ROUNDS: [usize; 2] = [6, 32];
/// The rounds without a turn after which a pace quickens.
const STREAK: u32 = 3;
/// The most by which a price changes in one round.
const LONGEST_STEP: f64 = 8.0;
/// Keeps the prices of idle rails from vanishing.
const LEAST_PRICE: f64 = 1e-12;

pub struct Relaxation {
    pub bound: f64,
    /// The prices that prove it, for each rail whose supply is fixed.
    pub prices: Vec<f64>,
}

impl Relaxation {
    /// There is a rail for each of the sorted supplies `fixed`, and so many others, on which each
    /// block draws at least so much. Stops as soon as the bound reaches `cutoff`.
    pub fn solve(
        table: &PowerTable,
        fixed: &[usize],
        (others, floors): (usize, &[f64]),
        cutoff: f64,
        work: &mut Work,
    ) -> Self {
        let alike = || fixed.chunk_by(|a, b| a == b);
        let counts: Vec<f64> = (alike().map(<[_]>::len).chain([others]))
            .filter(|&count| count > 0)
            .map(|count| count as f64)
            .collect();
        let mut powers = Vec::new();
        for (block, row) in table.rows().enumerate() {
            powers.extend(alike().map(|rails| row[rails[0]]));
            powers.extend((others > 0).then(|| floors[block]));
        }

        let mut prices = vec![1.0; counts.len()];
        let mut paces = vec![Pace::default(); counts.len()];
        let (mut bound, mut proof) = (f64::NEG_INFINITY, Vec::new());
        let rounds = ROUNDS[usize::from(others == 0)];
        for stage in (0..STAGES).flat_map(|stage| std::iter::repeat_n(stage, rounds)) {
            let sum: f64 = prices.iter().zip(&counts).map(|(p, count)| p * count).sum();
            prices.iter_mut().for_each(|price| *price /= sum);
            let (paid, loads) = choose_softly(&powers, &prices, stage);
            work.spend(powers.len() * (4 + stage as usize / 2) + 50);
            if paid > bound {
                (bound, proof) = (paid, prices.clone());
            }
            if bound >= cutoff || work.is_spent() {
                break;
            }
            let mean: f64 = loads
                .iter()
                .zip(&prices)
                .map(|(load, price)| load * price)
                .sum();
            for (kind, pace) in paces.iter_mut().enumerate() {
                let relative = loads[kind] / counts[kind] / mean.max(f64::MIN_POSITIVE);
                prices[kind] = f64::max(prices[kind] * pace.step(relative), LEAST_PRICE);
            }
        }
        let prices = (alike().zip(proof)).flat_map(|(rails, price)| vec![price; rails.len()]);
        Self {
            bound,
            prices: prices.collect(),
        }
    }
}

/// How briskly a price follows its load: faster while the load errs to one side, slower after a turn.
#[derive(Clone, Copy, Default)]
struct Pace {
    halvings: u32,
    was_high: Option<bool>,
    streak: u32,
}

impl Pace {
    /// The factor for the price of a rail whose load is `relative` to the mean.
    fn step(&mut self, relative: f64) -> f64 {
        let is_high = relative > 1.0;
        if self.was_high.replace(is_high) == Some(!is_high) {
            (self.halvings, self.streak) = (self.halvings + 1, 0);
        } else {
            self.streak += 1;
            self.halvings = self
                .halvings
                .saturating_sub(u32::from(self.streak >= STREAK));
        }
        let full = relative.clamp(1.0 / LONGEST_STEP, LONGEST_STEP);
        (0..self.halvings).fold(full, |root, _| root.sqrt())
    }
}

/// What the blocks pay at their cheapest, and the load on each kind of rail.
fn choose_softly(powers: &[f64], prices: &[f64], stage: u32) -> (f64, Vec<f64>) {
    let (mut paid, mut loads) = (0.0, vec![0.0; prices.len()]);
    let mut shares = loads.clone();
    for row in powers.chunks(prices.len()) {
        let costs = || row.iter().zip(prices).map(|(power, price)| power * price);
        let least = costs().fold(f64::INFINITY, f64::min);
        paid += least;
        if least == 0.0 || least == f64::INFINITY {
            continue;
        }
        for (share, cost) in shares.iter_mut().zip(costs()) {
            // Tiny shares are dropped before they become subnormal, which is slow.
            let square = |share: f64, _| if share < 1e-9 { 0.0 } else { share * share };
            *share = (0..stage).fold(least / cost, square);
        }
        let whole: f64 = shares.iter().sum();
        for ((load, &share), power) in loads.iter_mut().zip(&shares).zip(row) {
            if share > 0.0 {
                *load += share / whole * power;
            }
        }
    }
    (paid, loads)
}
