//! Trying every way to put the blocks on rails of given supplies.

use super::partition::Partition;
use super::{Branch, Search};
use crate::supplies::work::Work;

/// With more blocks the search could not end, and the relaxation leaves little to gain.
const MOST_BLOCKS: usize = 500;

/// Improves the search's best partition. Returns whether the branch holds none below the cutoff.
pub fn improve(search: &mut Search, branch: &Branch, work: &mut Work) -> bool {
    let table = search.table;
    if table.blocks() > MOST_BLOCKS {
        return false;
    }
    let least_cost = |block: usize| {
        let rails = branch.supplies.iter().zip(&branch.relaxation.prices);
        let costs = rails.map(|(&supply, price)| price * table.row(block)[supply]);
        costs.fold(f64::INFINITY, f64::min)
    };
    let mut blocks: Vec<_> = (0..table.blocks()).map(|b| (b, least_cost(b))).collect();
    blocks.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut descent = Descent {
        cutoff: search.cutoff(),
        search,
        prices: &branch.relaxation.prices,
        partial: Partition::on(&branch.supplies),
        work,
    };
    descent.place(&blocks, branch.relaxation.bound);
    !work.is_spent()
}

struct Descent<'a, 'table> {
    search: &'a mut Search<'table>,
    cutoff: f64,
    prices: &'a [f64],
    partial: Partition,
    work: &'a mut Work,
}

impl Descent<'_, '_> {
    /// Each of `blocks` comes with its least cost. `bound` holds for all that follows from here.
    fn place(&mut self, blocks: &[(usize, f64)], bound: f64) {
        let table = self.search.table;
        let Some((&(block, least_cost), rest)) = blocks.split_first() else {
            self.search.offer(self.partial.clone());
            self.cutoff = self.search.cutoff();
            return;
        };
        let peak = self.partial.peak();
        for index in 0..self.prices.len() {
            let rails = &self.partial.rails;
            let (supply, load) = (rails[index].supply, rails[index].load);
            let power = table.row(block)[supply];
            let priced = bound - least_cost + self.prices[index] * power;
            let has_twin = || (rails[..index].iter()).any(|r| (r.supply, r.load) == (supply, load));
            if !self.work.spend(8) || peak >= self.cutoff {
                return;
            }
            if priced.max(load + power) < self.cutoff && !has_twin() {
                self.partial.rails[index].add(table, block);
                self.place(rest, priced);
                self.partial.rails[index].blocks.pop();
                self.partial.rails[index].load = load;
            }
        }
    }
}
