use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::model::{BlockId, ShifterCell, Signal, Timing};
use crate::objective::evaluate;
use crate::result::check;
use crate::result::testing::assert_close;
use crate::search::Control;
use crate::supplies::testing::{cells, scattered};

#[test]
fn local_counts_follow_the_plain_ones() {
    let (_, floorplan) = scattered(&cells(5, 25, 0.1), &[1.0; 25]);
    let neighbours = Neighbours::new(&floorplan);
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for least in 1..7 {
        let mut adjacency = Adjacency::new(neighbours.lists(25), least);
        let mut voltages = [0.0; 25];
        for _ in 0..200 {
            let patch: Vec<usize> = (0..25).filter(|_| random.random_bool(0.1)).collect();
            // What lies beyond the patch's reach must not change with it.
            let mut beyond = |voltages: &[f64]| {
                let regions = neighbours.regions(voltages);
                let small_regions = regions.iter().filter(|region| region.len() < least).count();
                let voltage = |block: usize| voltages[block];
                (
                    neighbours.fragmentation(voltages) - adjacency.unlike_pairs(&patch, voltage),
                    small_regions - adjacency.small_regions(&patch, voltage),
                )
            };
            let before = beyond(&voltages);
            for &block in &patch {
                voltages[block] = random.random_range(0..3).into();
            }
            assert_eq!(beyond(&voltages), before);
        }
    }
}

/// Six blocks at the chip voltage with a choice of three, in a chain of signals under a cycle time.
fn timed_case(random: &mut ChaCha8Rng) -> (Problem, Floorplan) {
    let mut needs = [0; 6].map(|_| f64::from(random.random_range(1..=3)));
    needs[random.random_range(0..6)] = 3.0;
    let (mut problem, mut floorplan) = scattered(&cells(3, 6, 0.2), &needs);
    floorplan
        .blocks
        .iter_mut()
        .for_each(|block| block.voltage = Some(3.0));
    let model = problem.power.as_mut().unwrap();
    for level in model.levels.iter_mut().flatten() {
        level.delay = 4.0 - level.voltage;
    }
    let signal = |from| Signal {
        from: BlockId(from),
        to: BlockId(from + 1),
        bits: 1,
        registered: false,
        delay: 0.0,
    };
    model.signals = (0..5).map(signal).collect();
    model.level_shifter = Some(ShifterCell {
        anywhere: false,
        width: 0.2,
        height: 0.2,
        delay: 0.5,
        power: 1.0,
    });
    model.timing = Some(Timing {
        cycle_time: random.random_range(7.0..14.0),
        wire_delay: 0.0,
    });
    (problem, floorplan)
}

fn least_legal_cost(problem: &Problem, floorplan: &Floorplan) -> f64 {
    let cost = |choice: usize| {
        let mut floorplan = floorplan.clone();
        let levels = &problem.power.as_ref()?.levels;
        for (place, (block, levels)) in (0..).zip(floorplan.blocks.iter_mut().zip(levels)) {
            block.voltage = Some(levels.get(choice / 3_usize.pow(place) % 3)?.voltage);
        }
        place_shifters(problem, &mut floorplan);
        Some(Rank::of(problem, &floorplan))
            .filter(Rank::is_legal)
            .map(|rank| rank.cost)
    };
    (0..3_usize.pow(6))
        .filter_map(cost)
        .fold(f64::INFINITY, f64::min)
}

#[test]
fn small_cases_equal_exhaustive_search() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for case in 0..24 {
        let (mut problem, floorplan) = timed_case(&mut random);
        let (least, weight) = [(1, 0.3), (2, 0.0), (3, 0.0), (2, 0.1)][case % 4];
        problem.settings.supplies.min_region = Some(least);
        problem.settings.weights.fragmentation = weight;
        problem.settings.search.effort = 0.1;
        let simple = simplify(
            &problem,
            floorplan.clone(),
            Context::new(&problem, Control::default()),
        );
        assert_eq!(check(&problem, &simple), []);
        assert_close(
            evaluate(&problem, &simple).cost,
            least_legal_cost(&problem, &floorplan),
        );
    }
}

#[test]
fn tied_blocks_keep_one_voltage() {
    let (mut problem, mut floorplan) = scattered(&cells(4, 4, 0.0), &[1.0, 1.0, 2.0, 2.0]);
    problem.constraints.same_island = vec![vec![BlockId(0), BlockId(3)]];
    floorplan.blocks[0].voltage = Some(2.0);
    problem.settings.supplies.min_region = Some(2);
    problem.settings.search.effort = 0.1;
    let simple = simplify(
        &problem,
        floorplan,
        Context::new(&problem, Control::default()),
    );
    assert_eq!(simple.voltages(), [2.0]);
}
