//! How one chip's leakage and temperatures differ from the nominal chip's.
//!
//! Heat flow is linear, so one solve for each group of leaking blocks gives every response. The
//! feedback is then iterated among the groups in full, with no further solve.

use rayon::prelude::*;

use super::matrix::Matrix;
use crate::floorplan::Floorplan;
use crate::thermal::{Heating, Runaway, Steady};

/// Up to this many leaking blocks, each is a group of its own.
const MOST_GROUPS: usize = 128;
/// The iteration ends at a change of this share of the greatest excess.
const SETTLED: f64 = 1e-4;
const MOST_ROUNDS: usize = 1000;
/// Leakage that heat has multiplied by e to this power is running away.
const RUNAWAY_EXPONENT: f64 = 10.0;

/// In these matrices, a column has the rises for a group that leaks twice as much as nominally.
pub struct Feedback {
    /// Each block with its share of its group's nominal leakage.
    groups: Vec<Vec<(usize, f64)>>,
    /// Each group's nominal leakage.
    pub watts: Vec<f64>,
    on_groups: Matrix,
    pub on_blocks: Matrix,
    pub on_cells: Matrix,
    leakage_scale: f64,
}

impl Feedback {
    pub fn new(floorplan: &Floorplan, heating: &Heating, steady: &Steady) -> Self {
        let blocks = floorplan.blocks.len();
        let leakage =
            Vec::from_iter((0..blocks).map(|own| steady.watts[own] - heating.dynamic[own]));
        let members = groups(floorplan, &leakage);
        let respond = |members: &Vec<usize>| {
            let mut watts = vec![0.0; blocks];
            members.iter().for_each(|&own| watts[own] = leakage[own]);
            let cells = heating.network.rises(&heating.footprints.spread(&watts));
            (heating.footprints.means(&cells), cells)
        };
        let (on_blocks, on_cells): (Vec<_>, Vec<_>) = members.par_iter().map(respond).unzip();

        let total = |members: &Vec<usize>| members.iter().map(|&own| leakage[own]).sum();
        let watts: Vec<f64> = members.iter().map(total).collect();
        let shares = |(members, total): (&Vec<usize>, &f64)| {
            Vec::from_iter(members.iter().map(|&own| (own, leakage[own] / total)))
        };
        let groups = Vec::from_iter(members.iter().zip(&watts).map(shares));
        let count = groups.len();
        Self {
            on_groups: Matrix::new(count, count, |group, source| {
                let rise = |&(block, share): &(usize, f64)| share * on_blocks[source][block];
                groups[group].iter().map(rise).sum()
            }),
            on_blocks: Matrix::new(blocks, count, |block, source| on_blocks[source][block]),
            on_cells: Matrix::new(steady.rises.len(), count, |cell, source| {
                on_cells[source][cell]
            }),
            groups,
            watts,
            leakage_scale: heating.settings.leakage_scale,
        }
    }

    /// The share by which each group leaks more than nominally, once the chip has settled, if the
    /// process multiplies each block's leakage by e to the power of its exponent.
    pub fn excesses(&self, exponents: &[f64]) -> Result<Vec<f32>, Runaway> {
        let by_process = |group: &Vec<(usize, f64)>| {
            let excess = |&(block, share): &(usize, f64)| share * libm::expm1(exponents[block]);
            group.iter().map(excess).sum::<f64>()
        };
        let by_process = Vec::from_iter(self.groups.iter().map(by_process));
        let mut excesses = Vec::from_iter(by_process.iter().map(|&excess| excess as f32));
        for _ in 0..MOST_ROUNDS {
            let (mut change, mut greatest) = (0.0_f64, 0.0_f64);
            for (group, own) in by_process.iter().enumerate() {
                let exponent = self.on_groups.times(group, &excesses) / self.leakage_scale;
                if exponent > RUNAWAY_EXPONENT {
                    return Err(Runaway);
                }
                let excess = own + (1.0 + own) * libm::expm1(exponent);
                change = change.max((excess - f64::from(excesses[group])).abs());
                greatest = greatest.max(excess.abs());
                excesses[group] = excess as f32;
            }
            if change <= SETTLED * greatest {
                return Ok(excesses);
            }
        }
        Err(Runaway)
    }
}

/// The leaking blocks in groups of neighbours on one die. The group in which most leakage lies
/// farthest apart is halved, until there are enough.
fn groups(floorplan: &Floorplan, leakage: &[f64]) -> Vec<Vec<usize>> {
    let blocks = &floorplan.blocks;
    let place = |block: usize, axis: usize| {
        let centre = blocks[block].rect.centre();
        [centre.x, centre.y][axis]
    };
    let with_spread = |members: Vec<usize>| {
        let watts: f64 = members.iter().map(|&own| leakage[own]).sum();
        let [x, y] = [0, 1].map(|axis| {
            let places = || members.iter().map(|&own| place(own, axis));
            places().fold(f64::MIN, f64::max) - places().fold(f64::MAX, f64::min)
        });
        (watts * (x + y), usize::from(y > x), members)
    };
    let mut leaking = Vec::from_iter((0..blocks.len()).filter(|&own| leakage[own] > 0.0));
    leaking.sort_by_key(|&own| blocks[own].die);
    let dies = leaking.chunk_by(|&a, &b| blocks[a].die == blocks[b].die);
    let mut groups = Vec::from_iter(dies.map(|members| with_spread(members.to_vec())));
    while groups.len() < MOST_GROUPS {
        let divisible = (0..groups.len()).filter(|&group| groups[group].2.len() > 1);
        let Some(widest) = divisible.max_by(|&a, &b| groups[a].0.total_cmp(&groups[b].0)) else {
            break;
        };
        let (_, axis, mut lower) = groups.swap_remove(widest);
        lower.sort_by(|&a, &b| place(a, axis).total_cmp(&place(b, axis)));
        let upper = lower.split_off(lower.len() / 2);
        groups.extend([lower, upper].map(with_spread));
    }
    groups.into_iter().map(|(.., members)| members).collect()
}
