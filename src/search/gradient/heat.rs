//! What the blocks' places add to the peak temperature.
//!
//! The peak is taken as a weighted mean of the hottest blocks' temperatures. Each of those is a sum
//! over the blocks that heat it, so the cost is one between pairs, and a hot spot moves with its block.

use std::sync::Arc;

use crate::floorplan::Floorplan;
use crate::layout::Pair;
use crate::model::{Problem, Rect, Size};
use crate::objective::{Metrics, TEMPERATURE, minds_temperature};
use crate::thermal::{Responses, block_watts};

const BINS: usize = Responses::BINS;
/// A block whose rise is less than the peak by this share counts 1/e as much.
const SOFTNESS: f64 = 0.03;
/// The weight of the latest floorplan in the running mean of the blocks' shares. The hottest block
/// changes with every step towards a lower peak.
const NEWEST_SHARE: f64 = 0.3;
const MOST_HOT_BLOCKS: usize = 24;
/// The search aims this share of the rise below a limit, since the last steps are not priced anew.
const MARGIN: f64 = 0.015;
/// The weight that stands in for a limit starts here, and stays within these bounds.
const FIRST_WEIGHT: f64 = 0.3;
const WEIGHTS: [f64; 2] = [0.01, 30.0];
/// Each pricing changes its logarithm by this many times the share by which the aim is missed, but by
/// no more than that.
const ADAPTATION: f64 = 10.0;
const MOST_ADAPTATION: f64 = 0.4;

/// The prices of heat, as they are learnt from one floorplan after another.
#[derive(Clone)]
pub struct HeatPrices {
    responses: Arc<Responses>,
    shares: Vec<f64>,
    limit_weight: f64,
}

impl HeatPrices {
    /// `None` if temperature has neither a weight nor a limit.
    pub fn new(problem: &Problem) -> Option<Self> {
        let has_limit = problem.settings.thermal.limit.is_some();
        minds_temperature(problem).then(|| Self {
            responses: Responses::of(problem),
            shares: Vec::new(),
            limit_weight: FIRST_WEIGHT * f64::from(has_limit),
        })
    }

    /// The cost near a floorplan with these metrics.
    pub fn near(&mut self, problem: &Problem, floorplan: &Floorplan, metrics: &Metrics) -> Heat {
        let watts = block_watts(problem, floorplan);
        let covers = Vec::from_iter(
            (floorplan.blocks.iter()).map(|own| cover(&own.rect, own.die, floorplan.outline)),
        );
        let cells = Vec::from_iter(floorplan.blocks.iter().map(|block| {
            let centre = block.rect.centre();
            let Size { width, height } = floorplan.outline;
            cell_at([centre.x / width, centre.y / height], block.die as u8)
        }));
        let mut heating = vec![0.0; problem.dies() * BINS * BINS];
        for (cover, watts) in covers.iter().zip(&watts) {
            (cover.iter()).for_each(|&(cell, share)| heating[cell] += share * watts);
        }
        let mut known = vec![None; heating.len()];
        let rises = Vec::from_iter(cells.iter().map(|&cell| {
            let parts = self.responses.row(cell).iter().zip(&heating);
            *known[cell].get_or_insert_with(|| parts.map(|(&r, w)| f64::from(r) * w).sum::<f64>())
        }));
        let estimate = rises.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        self.learn_shares(&rises, estimate);

        let thermal = &problem.settings.thermal;
        let rise = (metrics.peak_temperature).map_or(estimate, |peak| peak - thermal.ambient);
        if let Some(limit) = thermal.limit {
            self.adapt(rise / ((limit - thermal.ambient) * (1.0 - MARGIN)) - 1.0);
        }
        let price = (TEMPERATURE.weight(problem) + self.limit_weight) / (1.0 + estimate);
        let sources = (covers.iter().zip(&cells).zip(watts)).map(|((cover, &cell), watts)| {
            let row = self.responses.row(cell);
            let own: f64 = (cover.iter().map(|&(at, share)| share * f64::from(row[at]))).sum();
            Source {
                cell,
                watts: watts as f32,
                spread: own as f32 / row[cell],
                price: 0.0,
            }
        });
        let mut heat = Heat {
            responses: self.responses.clone(),
            sources: sources.collect(),
            hot: self.hottest(),
        };
        let total: f64 = heat.hot.iter().map(|&block| self.shares[block]).sum();
        for &block in &heat.hot {
            heat.sources[block].price = (price * self.shares[block] / total) as f32;
        }
        heat
    }

    fn learn_shares(&mut self, rises: &[f64], peak: f64) {
        let nearness = |rise: &f64| libm::exp((rise / peak - 1.0) / SOFTNESS);
        let total: f64 = rises.iter().map(nearness).sum();
        self.shares.resize(rises.len(), 0.0);
        for (share, rise) in self.shares.iter_mut().zip(rises) {
            *share += NEWEST_SHARE * (nearness(rise) / total - *share);
        }
    }

    /// `excess` is the share by which the rise exceeds the aim.
    fn adapt(&mut self, excess: f64) {
        let step = (ADAPTATION * excess).clamp(-MOST_ADAPTATION, MOST_ADAPTATION);
        self.limit_weight = (self.limit_weight * libm::exp(step)).clamp(WEIGHTS[0], WEIGHTS[1]);
    }

    fn hottest(&self) -> Vec<usize> {
        let mut blocks = Vec::from_iter(0..self.shares.len());
        blocks.sort_by(|&a, &b| self.shares[b].total_cmp(&self.shares[a]));
        blocks.truncate(MOST_HOT_BLOCKS);
        blocks
    }
}

/// The bin at a place that is given in shares of the outline.
#[inline]
pub fn cell_at(place: Pair, die: u8) -> usize {
    let [column, row] = place.map(|share| ((share * BINS as f64) as usize).min(BINS - 1));
    (usize::from(die) * BINS + row) * BINS + column
}

/// The bins under a rectangle, each with its share of that. The outermost bins reach beyond the outline.
fn cover(rect: &Rect, die: usize, outline: Size) -> Vec<(usize, f64)> {
    let along = |axis: usize, side: f64| {
        let [low, high] = rect.span(axis).map(|at| at / side * BINS as f64);
        let below = move |edge: usize| match edge {
            0 => 0.0,
            BINS => 1.0,
            _ => ((edge as f64 - low) / (high - low)).clamp(0.0, 1.0),
        };
        let shares = (0..BINS).map(move |bin| (bin, below(bin + 1) - below(bin)));
        shares.filter(|&(_, share)| share > 0.0)
    };
    let in_row = |(row, high): (usize, f64)| {
        along(0, outline.width)
            .map(move |(column, wide)| ((die * BINS + row) * BINS + column, wide * high))
    };
    along(1, outline.height).flat_map(in_row).collect()
}

#[derive(Clone)]
pub struct Heat {
    responses: Arc<Responses>,
    sources: Vec<Source>,
    /// The blocks whose temperature has a price.
    hot: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Source {
    cell: usize,
    watts: f32,
    /// How much it heats its own centre, as a share of what it would if it lay all in that bin.
    spread: f32,
    /// The cost of one kelvin at its centre.
    price: f32,
}

impl Heat {
    #[inline]
    pub fn place(&mut self, block: usize, cell: usize) {
        self.sources[block].cell = cell;
    }

    /// Takes the block to the same place on `die`, and returns what that adds to the cost.
    pub fn shift_to_die(&mut self, block: usize, die: u8) -> f32 {
        let from = self.sources[block].cell;
        let to = usize::from(die) * BINS * BINS + from % (BINS * BINS);
        let rise = self.potential(block, to, block) - self.potential(block, from, block);
        self.place(block, to);
        rise
    }

    /// What it would add to the cost if two blocks changed places. They heat each other as before.
    #[inline]
    pub fn swap_rise(&self, [a, b]: [usize; 2]) -> f32 {
        let rise = |own: usize, other: usize| {
            self.potential(own, self.sources[other].cell, other)
                - self.potential(own, self.sources[own].cell, other)
        };
        rise(a, b) + rise(b, a)
    }

    /// What the cost rises by if the block moves right, and up, by a whole side of the outline.
    pub fn slope(&self, block: usize) -> [f32; 2] {
        let cell = self.sources[block].cell;
        [1, BINS].map(|stride| {
            let bin = cell / stride % BINS;
            let (back, forth) = (usize::from(bin > 0), usize::from(bin + 1 < BINS));
            let at = |cell: usize| self.potential(block, cell, block);
            (at(cell + forth * stride) - at(cell - back * stride)) * BINS as f32
                / (back + forth) as f32
        })
    }

    pub fn cost(&self) -> f64 {
        let cost = |&block: &usize| {
            let own = &self.sources[block];
            f64::from(own.price * self.rise_of(block, own.cell, block))
        };
        self.hot.iter().map(cost).sum()
    }

    /// The part of the cost that depends on the block, if it lay in `cell` and `absent` nowhere.
    #[inline]
    fn potential(&self, block: usize, cell: usize, absent: usize) -> f32 {
        let own = &self.sources[block];
        let others = (self.hot.iter()).filter(|&&other| other != block && other != absent);
        let heats = others.map(|&other| {
            let other = &self.sources[other];
            let row = self.responses.row(other.cell);
            other.price * row[cell].min(other.spread * row[other.cell])
        });
        let is_heated = match own.price > 0.0 {
            true => own.price * self.rise_of(block, cell, absent),
            false => 0.0,
        };
        own.watts * heats.sum::<f32>() + is_heated
    }

    /// A watt in another block, however near, heats a block's centre no more than one of its own.
    fn rise_of(&self, block: usize, cell: usize, absent: usize) -> f32 {
        let (own, row) = (&self.sources[block], self.responses.row(cell));
        let most = own.spread * row[cell];
        let others = (self.sources.iter().enumerate())
            .filter(|&(other, _)| other != block && other != absent)
            .map(|(_, other)| other.watts * row[other.cell].min(most));
        own.watts * most + others.sum::<f32>()
    }
}
