use super::scenarios::scenarios;
use super::variation::Currents;
use super::worst_case::Search;
use super::{Cause, Goal, Outcome, Report, Variation, plan, plan_for_worst_case};
use crate::delivery::Chip;
use crate::delivery::testing::small_chip;
use crate::mesh::zhao_budget;
use crate::result::check;
use crate::result::testing::assert_close;

#[test]
fn zhaos_budget_for_one_pin() {
    assert_close(1e9 * zhao_budget(0.5e-9, 0.9, 0.25), 13.0 / 9.0);
    assert_eq!(zhao_budget(0.5e-9, 0.2, 0.25), 0.0);
}

#[test]
fn the_least_decap_just_passes_and_beats_both_baselines() {
    let (mut problem, floorplan) = small_chip();
    let technology = &mut problem.settings.technology;
    (technology.width, technology.pad_inductance) = (250.0, 0.5);
    let chip = Chip::new(&problem, &floorplan).unwrap();
    let outcome = plan(&chip, Goal::LeastDecap, None).unwrap();
    let report = Report::new(&chip, &outcome);
    for supply in &report.supplies {
        assert!(supply.noise_before > supply.noise_limit);
        assert!((0.99..=1.0).contains(&(supply.noise / supply.noise_limit)));
    }
    assert!(report.capacitance < report.zhao_capacitance.unwrap());
    assert!(report.capacitance < report.uniform_capacitance.unwrap());

    let mut placed = floorplan.clone();
    placed.decaps = outcome.decaps();
    assert_eq!(check(&problem, &placed), []);
    let area: f64 = placed.decaps.iter().map(|decap| decap.rect.area()).sum();
    assert_close(area * 5.0, 1e9 * report.capacitance);
}

#[test]
fn what_is_reported_missing_is_enough() {
    let (mut problem, floorplan) = small_chip();
    problem.settings.technology.decap_density = 0.01;
    let chip = Chip::new(&problem, &floorplan).unwrap();
    let outcome = plan(&chip, Goal::LeastDecap, None).unwrap();
    let report = Report::new(&chip, &outcome);
    assert!(!report.passes && report.uniform_capacitance.is_none());
    assert!(["cpu", "l2"].contains(&report.missing[0].block.as_str()));

    let island = &outcome.supplies[0];
    let noise_with = |share: f64| {
        let parts = island
            .placed
            .farads
            .iter()
            .zip(island.missing.as_ref().unwrap());
        let all: Vec<f64> = parts
            .map(|(placed, missing)| placed + share * missing)
            .collect();
        island.testbench.peak(&all).unwrap().drop
    };
    assert!(noise_with(1.0) <= 0.1 && noise_with(0.98) > 0.1);
    let mut placed = floorplan.clone();
    placed.decaps = outcome.decaps();
    assert_eq!(check(&problem, &placed), []);
}

#[test]
fn a_given_area_does_better_than_even_filling() {
    let (problem, floorplan) = small_chip();
    let chip = Chip::new(&problem, &floorplan).unwrap();
    let outcome = plan(&chip, Goal::LeastNoise(0.2), None).unwrap();
    assert!((0.19..=0.2).contains(&Report::new(&chip, &outcome).area));

    let room = super::whitespace::Whitespace::new(&chip, &outcome.mesh).capacities();
    assert_close(1e9 * room.iter().sum::<f64>(), 26.0 * 5.0);
    let even: Vec<f64> = room.iter().map(|farads| farads * 0.1 / 26.0).collect();
    let (mut sized, mut filled) = (0.0_f64, 0.0_f64);
    for supply in &outcome.supplies {
        sized = sized.max(supply.after.drop / supply.testbench.limit);
        filled = filled.max(supply.testbench.peak(&even).unwrap().drop / supply.testbench.limit);
    }
    assert!(sized < 0.9 * filled, "{sized} {filled}");
}

#[test]
fn no_decap_is_spent_on_a_static_drop() {
    let (mut problem, floorplan) = small_chip();
    problem.settings.technology.noise_limit = 0.01;
    let chip = Chip::new(&problem, &floorplan).unwrap();
    let outcome = plan(&chip, Goal::LeastDecap, None).unwrap();
    let report = Report::new(&chip, &outcome);
    assert!(!report.passes && report.capacitance == 0.0 && report.zhao_capacitance.is_none());
    assert_eq!(report.supplies[0].limited_by, Some(Cause::MeanCurrent));
}

#[test]
fn a_sudden_wake_up_is_the_worst_case() {
    let (mut problem, floorplan) = small_chip();
    problem.settings.technology.wake_time = 0.5;
    let chip = Chip::new(&problem, &floorplan).unwrap();
    let outcome = plan(&chip, Goal::LeastNoise(0.0), None).unwrap();
    let report = Report::new(&chip, &outcome);
    assert_eq!(report.supplies[0].scenario, "group core waking");
}

#[test]
fn a_trace_is_cut_into_overlapping_windows() {
    let (mut problem, floorplan) = small_chip();
    problem.settings.technology.cycles = 3;
    let chip = Chip::new(&problem, &floorplan).unwrap();
    let mut trace = vec![vec![0.5; 3]; 6];
    trace[5][2] = 2.0;
    let all = scenarios(&chip, Some(&trace)).unwrap();
    let names: Vec<&str> = all.iter().map(|scenario| &scenario.name[..]).collect();
    assert_eq!(
        names[..3],
        ["cycles 1 to 3", "cycles 3 to 5", "cycles 5 to 6"]
    );

    // io's 120 mA, at twice its mean, flow as a triangle for half of the 2 ns cycle.
    let stimulus = all[2].stimulus(&chip, &chip.supplies[1], &chip.mesh(2000.0).unwrap());
    assert_close(stimulus.loads[0].current.at(0.0), 0.06);
    assert_close(stimulus.loads[0].current.at(3e-9), 0.12 * 2.0 * 4.0);
}

#[test]
fn an_island_holds_only_the_decap_of_its_own_supply() {
    let (mut problem, mut floorplan) = small_chip();
    problem.settings.technology.decap_density = 0.01;
    floorplan.islands[0].rect.height = 5.0;
    let chip = Chip::new(&problem, &floorplan).unwrap();
    for goal in [Goal::LeastDecap, Goal::LeastNoise(25.0)] {
        let decaps = plan(&chip, goal, None).unwrap().decaps();
        let inside = |voltage| {
            (decaps.iter())
                .filter(|decap| decap.voltage == voltage && decap.rect.x < 4.0 - 1e-9)
                .count()
        };
        assert!(inside(1.0) > 0 && inside(1.5) == 0);
        assert!(decaps.iter().any(|decap| decap.voltage == 1.5));
    }
}

/// The whitespace holds about as much as tunes the pads' inductance to the clock.
#[test]
fn decap_that_would_raise_the_noise_is_withheld() {
    let mut withheld = 0;
    for density in [0.001, 0.003, 0.01] {
        let (mut problem, floorplan) = small_chip();
        let technology = &mut problem.settings.technology;
        (technology.width, technology.pad_resistance) = (2000.0, 0.05);
        (technology.pad_inductance, technology.cycles) = (3.0, 4);
        (technology.decap_density, technology.patterns) = (density, 0);
        let chip = Chip::new(&problem, &floorplan).unwrap();
        for goal in [Goal::LeastDecap, Goal::LeastNoise(20.0)] {
            for supply in plan(&chip, goal, None).unwrap().supplies {
                let noise = |farads: &[f64]| supply.testbench.peak(farads).unwrap().drop;
                assert!(noise(&supply.placed.farads) <= noise(&supply.testbench.no_decap()));
                assert!(supply.withheld == 0.0 || supply.placed.decaps.is_empty());
                withheld += usize::from(supply.withheld > 0.0);
            }
        }
    }
    assert!(withheld > 0);
}

#[test]
fn the_part_that_limits_the_noise_is_named() {
    for (width, ohms, nanohenries, cause) in [
        (2000.0, 0.05, 3.0, Cause::PadInductance),
        (2000.0, 2.0, 0.0, Cause::PadResistance),
        (100.0, 0.05, 0.0, Cause::MeshResistance),
    ] {
        let (mut problem, floorplan) = small_chip();
        let technology = &mut problem.settings.technology;
        technology.width = width;
        (technology.pad_resistance, technology.pad_inductance) = (ohms, nanohenries);
        let chip = Chip::new(&problem, &floorplan).unwrap();
        let outcome = plan(&chip, Goal::LeastNoise(0.0), None).unwrap();
        assert_eq!(outcome.supplies[0].cause.unwrap().0, cause);
    }
}

/// So far out that only the blocks' ranges bind.
const ANY_ACTIVITY: Variation = Variation {
    sigmas: 1e9,
    gate_length: 0.0,
};

/// The greatest drop is convex in the activities, so its maximum lies at a corner of their ranges.
#[test]
fn the_search_finds_the_worst_of_all_corners() {
    let (mut problem, floorplan) = small_chip();
    let technology = &mut problem.settings.technology;
    (technology.width, technology.pad_resistance) = (1000.0, 0.05);
    (technology.pad_inductance, technology.cycles) = (2.0, 3);
    let chip = Chip::new(&problem, &floorplan).unwrap();
    let outcome = Outcome::bare(&chip, &scenarios(&chip, None).unwrap()).unwrap();
    let (testbench, currents) = (
        &outcome.supplies[0].testbench,
        Currents::new(&chip, None, ANY_ACTIVITY),
    );
    for farads in [0.0, 5e-12, 3e-11] {
        let decap = vec![farads; testbench.network.nodes()];
        let search = Search::new(&chip, &outcome.mesh, testbench, &decap).unwrap();
        let corner = |bits: u32| {
            let level = |bit: u32| {
                if bits >> bit & 1 == 1 {
                    4.0 / 3.0
                } else {
                    2.0 / 3.0
                }
            };
            let cycles = [0, 2, 4].map(|bit| vec![level(bit), level(bit + 1), 1.0]);
            search.peak(&currents.scenario("", cycles.into())).drop
        };
        let worst = (0..64).map(corner).fold(0.0, f64::max);
        let (found, _) = search.worst(&currents, &decap).unwrap();
        assert!((found / worst - 1.0).abs() < 0.005, "{found} {worst}");
    }
}

#[test]
fn blocks_that_take_turns_are_never_at_their_most_together() {
    let (problem, floorplan) = small_chip();
    let chip = Chip::new(&problem, &floorplan).unwrap();
    let worst = |trace: &[[f64; 3]], sigmas, gate_length| {
        let trace = Vec::from_iter(trace.iter().map(Vec::from));
        let variation = Variation {
            sigmas,
            gate_length,
        };
        Currents::new(&chip, Some(&trace), variation)
            .worst(&[2.0, 1.0, 0.0])
            .concat()
    };
    let (in_turns, together) = ([[0.0, 2.0, 1.0], [2.0, 0.0, 1.0]], [[0.0; 3], [2.0; 3]]);
    assert_eq!(worst(&in_turns, 4.0, 0.0), [2.0, 0.0, 1.0]);
    assert_eq!(worst(&together, 4.0, 0.0), [2.0; 3]);
    assert_eq!(worst(&together, 0.5, 0.0), [1.5; 3]);
    // Gates that are 0.36 shorter draw 1 / 0.8 of the current.
    assert_close(worst(&[[1.0; 3]], 4.0, 0.09)[0], 1.25);
}

#[test]
fn decap_for_the_worst_case_passes_where_that_for_the_patterns_fails() {
    let (mut problem, mut floorplan) = small_chip();
    floorplan.islands[0].sleep_group = None;
    let technology = &mut problem.settings.technology;
    (technology.width, technology.pad_inductance) = (500.0, 0.5);
    let chip = Chip::new(&problem, &floorplan).unwrap();
    let usual = plan(&chip, Goal::LeastDecap, None).unwrap();
    let robust = plan_for_worst_case(&chip, Goal::LeastDecap, None, ANY_ACTIVITY).unwrap();
    let busiest = Currents::new(&chip, None, ANY_ACTIVITY).scenario("", vec![vec![4.0 / 3.0; 3]]);
    let passes = |mut outcome: Outcome| {
        assert!(outcome.supplies.iter().all(|supply| supply.passes()));
        (outcome.add_scenarios(&chip, std::slice::from_ref(&busiest))).unwrap();
        outcome.supplies.iter().all(|supply| supply.passes())
    };
    assert!(!passes(usual) && passes(robust));
}
