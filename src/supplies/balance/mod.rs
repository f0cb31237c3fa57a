//! Sharing the blocks out over rails so that the most loaded rail draws least.
//!
//! The problem is Wang, Chen, Liao and Hu's. Their approximation scheme keeps its guarantee only at
//! rounding steps too fine to run, so this is a branch and bound that proves a bound as it goes:
//! first over the rails' voltages, with blocks that may be split, and then over whole blocks.

mod exact;
mod partition;
mod relaxation;
mod starts;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub use self::partition::Partition;
use self::relaxation::Relaxation;
use super::table::{PowerTable, cheapest};
use super::work::Work;

/// The steps for each of the two stages: about half a second.
const STEPS: u64 = 400_000_000;

pub struct Balance {
    pub least_peak: Partition,
    pub least_total: Partition,
    /// No partition has a lower peak than this.
    pub bound: f64,
}

/// Searches until the peak is within a factor of 1 + `tolerance` of the bound, or the work runs out.
///
/// `None` if so few rails cannot serve every block.
pub fn balance(table: &PowerTable, rails: usize, tolerance: f64) -> Option<Balance> {
    let least_total = starts::least_total(table, rails)?;
    let mut search = Search {
        table,
        rails,
        tolerance,
        best: least_total.clone(),
        bound: f64::INFINITY,
        work: Work(STEPS),
    };
    search.offer(least_total.clone());
    if let Some(filled) = starts::filled_in_order(table, rails, least_total.peak()) {
        search.offer(filled);
    }
    search.reuse_best_voltages();
    let floor = crowding_bound(table, rails);
    let open = search.choose_voltages(floor);
    search.place_blocks(open);
    search.best.trim_total(table);
    Some(Balance {
        bound: search.bound.min(search.best.peak()),
        least_peak: search.best,
        least_total,
    })
}

/// Some rail holds k + 1 of the k x `rails` + 1 hungriest blocks.
fn crowding_bound(table: &PowerTable, rails: usize) -> f64 {
    let least = |row: &[f64]| row[cheapest(row, 0..row.len())];
    let mut sizes: Vec<f64> = table.rows().map(least).collect();
    sizes.sort_by(|a, b| b.total_cmp(a));
    // Beyond a few blocks on each rail, the relaxation gives the better bound.
    (0..sizes.len().div_ceil(rails).min(8))
        .map(|k| sizes[k * rails - k..=k * rails].iter().sum())
        .fold(0.0, f64::max)
}

struct Search<'a> {
    table: &'a PowerTable,
    rails: usize,
    tolerance: f64,
    best: Partition,
    /// The least bound of any branch that has been left.
    bound: f64,
    work: Work,
}

/// A supply for every rail, with which the best partition might still be beaten.
struct Branch {
    supplies: Vec<usize>,
    relaxation: Relaxation,
    bound: f64,
}

impl Search<'_> {
    /// Only a peak below this is worth looking for.
    fn cutoff(&self) -> f64 {
        self.best.peak() / (1.0 + self.tolerance)
    }

    fn offer(&mut self, mut partition: Partition) {
        partition.level(self.table, &mut self.work);
        if partition.peak() < self.best.peak() {
            self.best = partition;
        }
    }

    /// Shares the blocks out anew over the rails of the best partition.
    fn reuse_best_voltages(&mut self) {
        let mut supplies: Vec<usize> = self.best.rails.iter().map(|rail| rail.supply).collect();
        supplies.sort_unstable();
        let relaxation = Relaxation::solve(
            self.table,
            &supplies,
            (0, &[]),
            f64::INFINITY,
            &mut self.work,
        );
        self.offer(starts::rounded(self.table, &supplies, &relaxation.prices));
    }

    /// Fixes the rails' supplies from the highest down, taking the lowest bound first.
    fn choose_voltages(&mut self, floor: f64) -> Vec<Branch> {
        let floors = self.table.floors();
        let mut open = Vec::new();
        // The bits of floats that are not negative are in their order.
        let mut queue = BinaryHeap::from([(Reverse(floor.to_bits()), Vec::new())]);
        while let Some((Reverse(bits), fixed)) = queue.pop() {
            let inherited = f64::from_bits(bits);
            if inherited >= self.cutoff() || (self.work.is_spent() && !fixed.is_empty()) {
                self.bound = self.bound.min(inherited);
                break;
            }
            let highest = fixed.last().map_or(floors.len() - 1, |&last| last);
            let rest = (self.rails - fixed.len(), &floors[highest][..]);
            let cutoff = self.cutoff();
            let relaxation = Relaxation::solve(self.table, &fixed, rest, cutoff, &mut self.work);
            let bound = relaxation.bound.max(inherited);
            if bound >= cutoff {
                self.bound = self.bound.min(bound);
            } else if fixed.len() < self.rails {
                let branch = |supply| (Reverse(bound.to_bits()), [&fixed[..], &[supply]].concat());
                queue.extend((0..=highest).map(branch));
            } else {
                self.offer(starts::rounded(self.table, &fixed, &relaxation.prices));
                open.push(Branch {
                    supplies: fixed,
                    relaxation,
                    bound,
                });
            }
        }
        open
    }

    fn place_blocks(&mut self, mut open: Vec<Branch>) {
        open.sort_by(|a, b| a.bound.total_cmp(&b.bound));
        let mut steps = STEPS;
        for (index, branch) in open.iter().enumerate() {
            let mut bound = branch.bound;
            if bound < self.cutoff() {
                let share = steps / (open.len() - index) as u64;
                let mut work = Work(share);
                if exact::improve(self, branch, &mut work) {
                    bound = bound.max(self.cutoff());
                }
                steps -= share - work.0;
            }
            self.bound = self.bound.min(bound);
        }
    }
}
