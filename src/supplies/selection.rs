//! The few supply voltages with which a design draws least.
//!
//! If each block's power falls to its best voltage and rises after it, a block takes one of the two
//! chosen supplies around that voltage. The choice is then an ordered partition (Liu, Lee and
//! Chang, DAC 2007), found here by trying every cut. Other tables make the problem a p-median, for
//! which the partition only starts a branch and bound.

use super::table::{PowerTable, cheapest};
use super::work::Work;

/// About a tenth of a second of branch and bound for each count.
const STEPS_PER_COUNT: u64 = 50_000_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Selection {
    /// Rising, and each the best for some block.
    pub supplies: Vec<usize>,
    /// Infinite if so few supplies cannot serve every block.
    pub power: f64,
    /// Whether no other choice draws less.
    pub is_optimal: bool,
}

/// The best selection of at most 1, 2, ... supplies, up to `most` or to all that there are.
pub fn selections(table: &PowerTable, most: usize) -> Vec<Selection> {
    let is_ordered = table.rows().all(has_one_valley);
    let mut curve: Vec<Selection> = Vec::new();
    for mut supplies in ordered_partitions(table, most.min(table.supplies())) {
        let mut is_optimal = true;
        if !is_ordered {
            let fewer = curve.last().map_or(&[][..], |last| &last.supplies);
            let starts = (0..table.supplies()).map(|added| [fewer, &[added]].concat());
            let start = least_drawing(table, starts.chain([supplies]));
            (supplies, is_optimal) = BranchAndBound::solve(table, start, curve.len() + 1);
        }
        let used = (table.rows()).map(|row| cheapest(row, supplies.iter().copied()));
        let mut supplies: Vec<usize> = used.collect();
        supplies.sort_unstable();
        supplies.dedup();
        curve.push(Selection {
            power: table.power_with(&supplies),
            supplies,
            is_optimal,
        });
    }
    curve
}

/// Every way to replace one of `supplies` by another supply.
pub fn exchanges(table: &PowerTable, supplies: &[usize]) -> Vec<Vec<usize>> {
    let mut sets = Vec::new();
    for added in (0..table.supplies()).filter(|supply| !supplies.contains(supply)) {
        for place in 0..supplies.len() {
            let mut set = supplies.to_vec();
            set[place] = added;
            set.sort_unstable();
            sets.push(set);
        }
    }
    sets
}

fn least_drawing(table: &PowerTable, sets: impl Iterator<Item = Vec<usize>>) -> Vec<usize> {
    let priced = sets.map(|set| (table.power_with(&set), set));
    let least = priced.min_by(|a, b| a.0.total_cmp(&b.0));
    least.expect("there is a supply").1
}

fn has_one_valley(row: &[f64]) -> bool {
    let best = cheapest(row, 0..row.len());
    row[..=best].iter().rev().is_sorted() && row[best..].is_sorted()
}

/// For each count from 1 to `most`, the supplies of the best ordered partition.
fn ordered_partitions(table: &PowerTable, most: usize) -> Vec<Vec<usize>> {
    // A partition is a path over the places 0..=end. Supply s is at s + 1; no block runs at the ends.
    let end = table.supplies() + 1;
    let mut spans = vec![vec![0.0; end + 1]; end];
    for row in table.rows() {
        let best = 1 + cheapest(row, 0..row.len());
        let padded = [&[f64::INFINITY], row, &[f64::INFINITY]].concat();
        for low in 0..best {
            for high in best..=end {
                spans[low][high] += padded[low].min(padded[high]);
            }
        }
    }
    // For each supply, the best partition of the blocks up to it that has it as its highest.
    let mut paths: Vec<_> = (1..end).map(|top| (spans[0][top], vec![top - 1])).collect();
    let extend = |paths: &[(f64, Vec<usize>)], to: usize| {
        let totals = (paths[..to - 1].iter().zip(&spans[1..]))
            .map(|((power, supplies), span)| (power + span[to], supplies));
        let least = totals.min_by(|a, b| a.0.total_cmp(&b.0));
        least.map(|(power, supplies)| (power, supplies.clone()))
    };
    let mut partitions = Vec::new();
    for _ in 0..most {
        partitions.extend(extend(&paths, end).map(|(_, supplies)| supplies));
        for top in (1..end).rev() {
            if let Some((power, lower)) = extend(&paths, top)
                && power < paths[top - 1].0
            {
                paths[top - 1] = (power, [&lower[..], &[top - 1]].concat());
            }
        }
    }
    partitions
}

struct BranchAndBound<'a> {
    table: &'a PowerTable,
    /// For each supply, each block's least power at it or below.
    floors: Vec<Vec<f64>>,
    chosen: Vec<usize>,
    best: (f64, Vec<usize>),
    work: Work,
}

impl<'a> BranchAndBound<'a> {
    /// The best set found, and whether the search was complete.
    fn solve(table: &'a PowerTable, start: Vec<usize>, count: usize) -> (Vec<usize>, bool) {
        let mut search = Self {
            table,
            floors: table.floors(),
            chosen: Vec::new(),
            best: (table.power_with(&start), start),
            work: Work(STEPS_PER_COUNT),
        };
        search.exchange_while_better();
        let unserved = vec![f64::INFINITY; table.blocks()];
        search.descend(&unserved, table.supplies(), count);
        (search.best.1, !search.work.is_spent())
    }

    fn exchange_while_better(&mut self) {
        while let Some(better) = (exchanges(self.table, &self.best.1).into_iter())
            .take_while(|set| self.work.spend(set.len() * self.table.blocks()))
            .map(|set| (self.table.power_with(&set), set))
            .find(|(power, _)| *power < self.best.0)
        {
            self.best = better;
        }
    }

    /// Adds up to `count` supplies under `below` to those chosen, with which the blocks draw `now`.
    fn descend(&mut self, now: &[f64], below: usize, count: usize) {
        let power: f64 = now.iter().sum();
        if power < self.best.0 {
            self.best = (power, self.chosen.clone());
        }
        for supply in (0..below).rev().filter(|_| count > 0) {
            let floors = now.iter().zip(&self.floors[supply]);
            let bound: f64 = floors.map(|(now, &floor)| now.min(floor)).sum();
            if bound >= self.best.0 || !self.work.spend(3 * now.len()) {
                return;
            }
            let rows = now.iter().zip(self.table.rows());
            let next: Vec<f64> = rows.map(|(now, row)| now.min(row[supply])).collect();
            self.chosen.push(supply);
            self.descend(&next, supply, count - 1);
            self.chosen.pop();
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::result::testing::assert_close;
    use crate::supplies::testing::{quadratic, random_irregular, random_quadratic};

    #[test]
    fn the_published_example() {
        let model = quadratic(
            &[2.0, 0.2, 3.0, 1.0, 1.5, 1.5],
            &[0.8, 1.0, 1.0, 1.0, 1.1, 1.2],
        );
        let curve = selections(&PowerTable::new(&model), 9);
        assert_eq!(curve.len(), 4);
        assert_close(curve[1].power, 10.52);
        assert_close(curve[2].power, 9.80);
        assert_eq!(curve[2].supplies, [0, 1, 3]);
    }

    #[test]
    fn every_count_equals_exhaustive_search() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for case in 0..300 {
            let mut model = [random_quadratic, random_irregular][case % 2](&mut random, 12, 7);
            if case % 4 == 0 {
                // Leakage puts the best voltage above the lowest.
                for (block, levels) in model.levels.iter_mut().enumerate() {
                    for level in levels {
                        level.power += 3.0 * block as f64 / level.voltage;
                    }
                }
            }
            let table = PowerTable::new(&model);
            for (count, selection) in (1..).zip(selections(&table, 7)) {
                let sets = (0..1_u32 << table.supplies()).filter(|set| set.count_ones() == count);
                let power = |set: u32| -> f64 {
                    let least = |row: &[f64]| {
                        let allowed = row.iter().enumerate().filter(|(i, _)| set >> i & 1 == 1);
                        allowed.fold(f64::INFINITY, |least, (_, &power)| least.min(power))
                    };
                    table.rows().map(least).sum()
                };
                assert_close(selection.power, sets.map(power).fold(f64::MAX, f64::min));
                assert!(selection.is_optimal && selection.supplies.len() <= count as usize);
            }
        }
    }
}
