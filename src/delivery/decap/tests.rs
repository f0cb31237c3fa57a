use super::scenarios::scenarios;
use super::{Goal, Report, plan};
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
