//! Partitions built in one pass.

use super::partition::{Partition, Rail};
use crate::supplies::selection::selections;
use crate::supplies::table::{PowerTable, cheapest};

/// When rounding, a rail is as good as the cheapest if it costs at most this much more.
const PRICE_MARGIN: f64 = 1.02;
const BISECTIONS: usize = 24;

/// Each block on its best of the best supplies. Rails to spare share the heaviest supplies' loads.
pub fn least_total(table: &PowerTable, rails: usize) -> Option<Partition> {
    let selection = selections(table, rails).pop()?;
    if selection.power == f64::INFINITY {
        return None;
    }
    let best = |block| cheapest(table.row(block), selection.supplies.iter().copied());
    let (mut loads, mut counts) = (vec![0.0; table.supplies()], vec![1.0; table.supplies()]);
    for block in 0..table.blocks() {
        loads[best(block)] += table.row(block)[best(block)];
    }
    let mut supplies = selection.supplies.clone();
    while supplies.len() < rails {
        let relief: Vec<f64> = loads.iter().zip(&counts).map(|(l, n)| -l / n).collect();
        let heaviest = cheapest(&relief, selection.supplies.iter().copied());
        counts[heaviest] += 1.0;
        supplies.push(heaviest);
    }
    let mut partition = largest_first(table, &supplies, |block| {
        let best = best(block);
        (0..rails).filter(|&rail| supplies[rail] == best).collect()
    });
    partition.choose_voltage(table);
    Some(partition)
}

/// Each block on a rail that is about its cheapest at `prices`.
pub fn rounded(table: &PowerTable, supplies: &[usize], prices: &[f64]) -> Partition {
    largest_first(table, supplies, |block| {
        let cost = |rail: usize| prices[rail] * table.row(block)[supplies[rail]];
        let least = (0..supplies.len()).map(cost).fold(f64::INFINITY, f64::min);
        let is_cheap = |&rail: &usize| cost(rail) <= PRICE_MARGIN * least;
        (0..supplies.len()).filter(is_cheap).collect()
    })
}

/// Blocks with few `choices` go first, then large ones, each to where the load ends up least.
fn largest_first(
    table: &PowerTable,
    supplies: &[usize],
    choices: impl Fn(usize) -> Vec<usize>,
) -> Partition {
    let power = |block: usize, rail: usize| table.row(block)[supplies[rail]];
    let mut blocks: Vec<_> = (0..table.blocks()).map(|b| (b, choices(b))).collect();
    blocks.sort_by(|(a, of_a), (b, of_b)| {
        let by_size = power(*b, of_b[0]).total_cmp(&power(*a, of_a[0]));
        of_a.len().cmp(&of_b.len()).then(by_size)
    });
    let mut partition = Partition::on(supplies);
    for (block, choices) in blocks {
        let loads = partition.rails.iter().enumerate();
        let loads: Vec<f64> = loads.map(|(i, rail)| rail.load + power(block, i)).collect();
        partition.rails[cheapest(&loads, choices)].add(table, block);
    }
    partition
}

/// Fills one rail after another with the blocks of the highest voltages, up to the least load
/// under `peak` at which none is left over.
pub fn filled_in_order(table: &PowerTable, rails: usize, peak: f64) -> Option<Partition> {
    let own = |block| cheapest(table.row(block), 0..table.supplies());
    let mut blocks: Vec<_> = (0..table.blocks()).map(|b| (own(b), b)).collect();
    blocks.sort_by(|&(supply_a, a), &(supply_b, b)| {
        let by_size = table.row(b)[supply_b].total_cmp(&table.row(a)[supply_a]);
        supply_b.cmp(&supply_a).then(by_size)
    });
    let fill = |limit: f64| {
        let mut left = blocks.clone();
        let rail = |_| {
            let mut rail = Rail::empty(left.first().map_or(0, |&(supply, _)| supply));
            left.retain(|&(_, block)| {
                let fits = rail.load + table.row(block)[rail.supply] <= limit;
                if fits {
                    rail.add(table, block);
                }
                !fits
            });
            rail
        };
        let rails = (0..rails).map(rail).collect();
        left.is_empty().then_some(Partition { rails })
    };
    let (mut low, mut high, mut best) = (0.0, peak, None);
    for _ in 0..BISECTIONS {
        let limit = f64::midpoint(low, high);
        match fill(limit) {
            Some(partition) => (high, best) = (limit, Some(partition)),
            None => low = limit,
        }
    }
    best
}
