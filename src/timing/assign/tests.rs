use super::*;
use crate::anneal::{Random, metropolis};
use crate::model::{BlockId, Level, PowerModel, ShifterCell, Signal, Timing};
use crate::result::testing::assert_close;
use crate::timing::bound::relaxed_bound;
use crate::timing::circuit::Circuit;
use crate::timing::testing::{Wiring, brute_force, judge, random_model};

/// The power of the assigner's answer, which must meet the cycle time.
#[track_caller]
fn solve(
    assigner: Assigner,
    thoroughness: Thoroughness,
    power: &PowerModel,
    lengths: &[f64],
) -> f64 {
    let circuit = Circuit::new(power);
    let task = Task::new(&circuit, lengths.iter().copied());
    let found = Solver::new(assigner, 1).solve(&task, &circuit.fastest(), thoroughness);
    let (delay, total) = judge(power, lengths, found.levels());
    assert!(delay <= circuit.cycle_time, "{assigner:?} takes {delay}");
    assert_close(found.cost(), total);
    total
}

#[test]
fn the_default_equals_brute_force_and_no_other_assigner_is_late() {
    for seed in 0..60 {
        let (power, lengths) = random_model(seed, 2 + seed as usize % 7, Wiring::Tangle);
        let least = brute_force(&power, &lengths);
        assert_close(
            solve(Assigner::Auto, Thoroughness::Full(0.01), &power, &lengths),
            least,
        );
        for other in [
            Assigner::Flow,
            Assigner::Curves,
            Assigner::Greedy,
            Assigner::DiscreteFlow,
        ] {
            assert!(solve(other, Thoroughness::Full(1.0), &power, &lengths) >= least);
        }
    }
}

/// Large designs have no exact search to fall back on.
#[test]
fn annealing_alone_finds_the_optimum_of_small_graphs() {
    for seed in 0..20 {
        let (power, lengths) = random_model(seed, 8, Wiring::Tangle);
        assert_close(
            solve(Assigner::Auto, Thoroughness::Local(1000), &power, &lengths),
            brute_force(&power, &lengths),
        );
    }
}

#[test]
fn the_relaxed_bound_is_below_the_optimum_and_near_it() {
    let (mut bounds, mut optima) = (0.0, 0.0);
    for seed in 0..20 {
        let (power, lengths) = random_model(seed, 7, Wiring::Tangle);
        let circuit = Circuit::new(&power);
        let bound = relaxed_bound(&Task::new(&circuit, lengths.iter().copied()), 1.0);
        let least = brute_force(&power, &lengths);
        assert!(
            bound <= least * (1.0 + 1e-9),
            "seed {seed}: {bound} is above {least}"
        );
        (bounds, optima) = (bounds + bound, optima + least);
    }
    assert!(bounds > 0.97 * optima, "{bounds} against {optima}");
}

#[test]
fn curves_are_optimal_on_trees() {
    for seed in 0..60 {
        let (power, lengths) = random_model(seed, 2 + seed as usize % 7, Wiring::Trees);
        assert_close(
            solve(Assigner::Curves, Thoroughness::Full(1.0), &power, &lengths),
            brute_force(&power, &lengths),
        );
    }
}

/// The points that the text of Lee, Liu and Chang works out for their figures 8 and 10: blocks m
/// and n feed f, and a shifter has a delay and a power of 2.
#[test]
fn curves_reproduce_the_example_in_the_paper() {
    let level = |voltage, delay, power| Level {
        voltage,
        power,
        delay,
        leakage: None,
    };
    let (m, n, f) = (
        vec![level(1.0, 4.0, 3.0), level(1.5, 3.0, 4.0)],
        vec![level(1.5, 2.0, 7.0)],
        vec![level(1.5, 1.0, 5.0)],
    );
    let curve_of_f = |feeds: &[u32], held: Option<usize>| {
        let feed = |&from: &u32| Signal {
            from: BlockId(from),
            to: BlockId(2),
            bits: 1,
            registered: false,
            delay: 0.0,
        };
        let circuit = Circuit::new(&PowerModel {
            signals: feeds.iter().map(feed).collect(),
            timing: Some(crate::model::Timing {
                cycle_time: 99.0,
                wire_delay: 0.0,
            }),
            level_shifter: Some(ShifterCell {
                anywhere: false,
                width: 1.0,
                height: 1.0,
                delay: 2.0,
                power: 2.0,
            }),
            ..PowerModel::new(1.5, vec![m.clone(), n.clone(), f.clone()])
        });
        let task = Task::new(&circuit, feeds.iter().map(|_| 0.0));
        let curves = curves::propagate(&task, |block| held.filter(|_| block == 0));
        curves[2][0]
            .iter()
            .map(|point| (point.delay, point.power))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        curve_of_f(&[0], Some(0)),
        [(7.0, 10.0)],
        "i21, by equations 10 and 11"
    );
    assert_eq!(
        curve_of_f(&[0], None),
        [(4.0, 9.0)],
        "i11, which dominates i21"
    );
    assert_eq!(curve_of_f(&[1], None), [(3.0, 12.0)], "j11");
    // Equation 15 has 21, since it counts f's own power in both of the joint curves.
    assert_eq!(curve_of_f(&[0, 1], None), [(4.0, 21.0 - 5.0)]);
}

/// With whole-numbered delays the relaxation has a whole-numbered optimum. So it equals the best
/// assignment of a model that offers each whole delay, at the least power that mixing levels gives.
fn relaxation_by_brute_force(power: &PowerModel, lengths: &[f64]) -> f64 {
    let mixtures = |levels: &Vec<Level>| {
        let mixed = |delay: f64| {
            let pairs = levels
                .iter()
                .flat_map(|slow| levels.iter().map(move |fast| (slow, fast)));
            let powers = pairs
                .filter(|(slow, fast)| fast.delay <= delay && delay <= slow.delay)
                .map(|(slow, fast)| {
                    let share = (delay - fast.delay) / (slow.delay - fast.delay).max(1.0);
                    fast.power + share * (slow.power - fast.power)
                });
            Level {
                voltage: 1.5,
                power: powers.fold(f64::INFINITY, f64::min),
                delay,
                leakage: None,
            }
        };
        (levels[levels.len() - 1].delay as u32..=levels[0].delay as u32)
            .map(f64::from)
            .map(mixed)
            .collect()
    };
    brute_force(
        &PowerModel {
            levels: power.levels.iter().map(mixtures).collect(),
            ..power.clone()
        },
        lengths,
    )
}

#[test]
fn the_flow_finds_the_optimum_of_the_relaxation_cold_and_warm() {
    for seed in 0..15 {
        let (mut power, lengths) = random_model(seed, 4, Wiring::Tangle);
        power.timing = power.timing.map(|timing| Timing {
            wire_delay: 1.0,
            ..timing
        });
        let circuit = Circuit::new(&power);
        let mut relaxation = None;
        for shrinking in [2.0, 4.0] {
            let lengths: Vec<f64> = lengths
                .iter()
                .map(|length| (length / shrinking).floor())
                .collect();
            let task = Task::new(&circuit, lengths.iter().copied());
            let found = relaxation
                .get_or_insert_with(|| Relaxation::new(&task))
                .solve(&task)
                .unwrap();
            let expected = relaxation_by_brute_force(&power, &lengths);
            assert!(
                (found - expected).abs() < 1e-5 * expected,
                "seed {seed}: {found} is not {expected}"
            );
        }
    }
}

#[test]
fn incremental_timing_equals_a_full_pass() {
    for seed in 0..6 {
        let (power, lengths) = random_model(seed, 70, Wiring::Tangle);
        let circuit = Circuit::new(&power);
        let task = Task::new(&circuit, lengths.iter().copied());
        let mut walk = Walk::new(Assignment::new(&task, circuit.fastest()), Some(1.0));
        let mut random = Random::new(seed, 0);
        let mut made = 0;
        for step in 0..300 {
            let has_moved = metropolis(&mut walk, 10.0, 1, &mut random).accepted == 1;
            made += usize::from(has_moved);
            if has_moved && step % 3 == 0 {
                walk.step_back();
            }
            let (kept, fresh) = (
                &walk.assignment,
                Assignment::new(&task, walk.assignment.levels().to_vec()),
            );
            assert_eq!(
                (kept.critical_delay(), kept.cost()),
                judge(&power, &lengths, kept.levels())
            );
            for change in kept.levels().iter().copied().enumerate() {
                assert_eq!(kept.longest_through(change), fresh.longest_through(change));
            }
        }
        assert!(made > 30, "only {made} moves were made");
    }
}
