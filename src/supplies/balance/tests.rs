use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::result::testing::assert_close;
use crate::supplies::testing::{quadratic, random_irregular, random_quadratic};

/// The least peak and the least total, by a recurrence over all subsets of the blocks.
fn exhaustive(table: &PowerTable, rails: usize) -> [f64; 2] {
    let load = |set: usize| {
        let loads = table.sums((0..table.blocks()).filter(|block| set >> block & 1 == 1));
        loads.into_iter().fold(f64::INFINITY, f64::min)
    };
    let loads: Vec<f64> = (0..1 << table.blocks()).map(load).collect();
    [f64::max, |a, b| a + b].map(|combine: fn(f64, f64) -> f64| {
        let mut best = loads.clone();
        for set in (1..rails).flat_map(|_| (1..loads.len()).rev()) {
            let mut part = set;
            while part > 0 {
                best[set] = best[set].min(combine(loads[part], best[set ^ part]));
                part = (part - 1) & set;
            }
        }
        best[loads.len() - 1]
    })
}

fn assert_is_a_partition(table: &PowerTable, partition: &Partition, rails: usize) {
    assert_eq!(partition.rails.len(), rails);
    let mut blocks: Vec<usize> = Vec::new();
    for rail in &partition.rails {
        let powers = rail.blocks.iter().map(|&b| table.row(b)[rail.supply]);
        assert_close(rail.load, powers.sum());
        blocks.extend(&rail.blocks);
    }
    blocks.sort_unstable();
    assert!(blocks.into_iter().eq(0..table.blocks()));
}

#[test]
fn the_published_example() {
    let table = PowerTable::new(&quadratic(
        &[1.0, 3.0, 5.0, 2.0, 2.0, 2.0],
        &[0.8, 1.5, 1.2, 0.9, 1.2, 1.0],
    ));
    for (rails, peak, total) in [(2, 13.5, 24.03), (3, 8.64, 21.83), (4, 7.2, 21.26)] {
        let found = balance(&table, rails, 1e-3).unwrap();
        assert_close(found.least_peak.peak(), peak);
        assert_close(found.least_total.total(), total);
    }
}

#[test]
fn the_peak_is_within_the_tolerance_of_exhaustive_search() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for case in 0..120 {
        let model = [random_quadratic, random_irregular][case % 2](&mut random, 2 + case % 7, 4);
        let (table, rails) = (PowerTable::new(&model), 1 + case % 5);
        let [peak, total] = exhaustive(&table, rails);
        for tolerance in [0.0, 0.1] {
            let found = balance(&table, rails, tolerance).unwrap();
            assert_is_a_partition(&table, &found.least_peak, rails);
            assert_is_a_partition(&table, &found.least_total, rails);
            assert_close(found.least_total.total(), total);
            assert!(found.bound <= peak + 1e-9, "case {case}");
            let promised = (1.0 + tolerance) * found.bound;
            assert!(found.least_peak.peak() <= promised + 1e-9, "case {case}");
        }
    }
}

#[test]
fn many_blocks_are_proven_close_by_the_relaxation_alone() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for generate in [random_quadratic, random_irregular] {
        let table = PowerTable::new(&generate(&mut random, 600, 4));
        let found = balance(&table, 3, 0.01).unwrap();
        assert!(found.least_peak.peak() <= 1.01 * found.bound + 1e-9);
    }
}
