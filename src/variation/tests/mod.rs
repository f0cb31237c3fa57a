mod monte_carlo;

use self::monte_carlo::{critical_delays, errors, share_within};
use super::normal::probability_below;
use super::{StatisticalTiming, Statistics};
use crate::floorplan::{Floorplan, TimingAnalysis};
use crate::model::{Problem, Variation};
use crate::result::testing::{hard_blocks, rect};
use crate::thermal::Heating;
use crate::timing::testing::{Wiring, random_model};

/// Squares of 1 mm in rows, with tangled signals and a cycle time that is 5% over the critical delay.
fn chip(seed: u64, side: usize, dies: usize) -> (Problem, Floorplan) {
    let square = |at: usize| rect((at % side) as f64, (at / side % side) as f64, 1.0, 1.0);
    let blocks = side * side * dies;
    let (mut problem, mut floorplan) = hard_blocks(&Vec::from_iter((0..blocks).map(square)));
    for (index, block) in floorplan.blocks.iter_mut().enumerate() {
        (block.voltage, block.die) = (Some(1.5), index / (side * side));
    }
    problem.power = Some(random_model(seed, blocks, Wiring::Tangle).0);
    let settings = &mut problem.settings;
    (
        settings.technology.length_unit,
        settings.technology.power_unit,
    ) = (Some(1e-3), Some(4e-3));
    (settings.stack.dies, settings.thermal.leakage_share) = (dies, 0.05);
    settings.variation = Some(Variation::default());
    let critical = TimingAnalysis::new(&problem, &floorplan)
        .unwrap()
        .arrivals
        .critical_delay;
    problem
        .power
        .as_mut()
        .unwrap()
        .timing
        .as_mut()
        .unwrap()
        .cycle_time = 1.05 * critical;
    (problem, floorplan)
}

fn statistics(problem: &Problem, floorplan: &Floorplan) -> Statistics {
    let (heating, variation) = (
        Heating::of(problem, floorplan),
        problem.settings.variation.unwrap(),
    );
    Statistics::new(
        problem,
        floorplan,
        &variation,
        &heating,
        &heating.steady().unwrap(),
    )
    .unwrap()
}

/// Means within 0.5%, deviations within 2%, and shares of chips within a point.
fn assert_agrees(problem: &Problem, floorplan: &Floorplan, chips: usize) {
    let oracle = monte_carlo::statistics(problem, floorplan, chips);
    let found = errors(
        &statistics(problem, floorplan),
        &oracle,
        problem.settings.thermal.ambient,
    );
    println!("errors of means, deviations and yields: {found:.3?}");
    assert!(
        found[0] < 0.5 && found[1] < 2.0 && found[2] < 1.0,
        "{found:?}"
    );
}

#[test]
fn the_statistics_agree_with_monte_carlo() {
    for (seed, side, dies) in [(1, 4, 1), (2, 3, 2)] {
        let (mut problem, floorplan) = chip(seed, side, dies);
        let peak = Heating::of(&problem, &floorplan).steady().unwrap().peak;
        problem.settings.thermal.limit = Some(peak + 0.2);
        problem
            .settings
            .variation
            .as_mut()
            .unwrap()
            .delay_per_kelvin = 1e-3 * (dies - 1) as f64;
        assert_agrees(&problem, &floorplan, 60_000);
    }
}

#[test]
fn a_chip_without_leakage_agrees_with_monte_carlo() {
    let (mut problem, floorplan) = chip(1, 3, 1);
    problem.settings.thermal.leakage_share = 0.0;
    assert_agrees(&problem, &floorplan, 60_000);
}

#[test]
#[ignore = "needs a result with a `[variation]`, named by `RESULT`"]
fn a_stored_result_agrees_with_monte_carlo() {
    let text = std::fs::read_to_string(std::env::var("RESULT").unwrap()).unwrap();
    let plan = crate::Plan::from_json(&text).unwrap();
    assert_agrees(&plan.problem, &plan.floorplan, 200_000);
}

#[test]
fn without_variation_the_statistics_are_the_plain_figures() {
    let (mut problem, floorplan) = chip(3, 3, 2);
    let variation = problem.settings.variation.as_mut().unwrap();
    (variation.length, variation.oxide) = (0.0, 0.0);
    let (found, steady) = (
        statistics(&problem, &floorplan),
        Heating::of(&problem, &floorplan).steady().unwrap(),
    );
    let plain = TimingAnalysis::new(&problem, &floorplan)
        .unwrap()
        .arrivals
        .critical_delay;
    let (peak, delay) = (found.peak_temperature, found.critical_delay.unwrap());
    assert_eq!(
        [peak.mean, peak.deviation, found.leakage.deviation],
        [steady.peak, 0.0, 0.0]
    );
    assert!((delay.mean - plain).abs() < 1e-9 && delay.deviation < 1e-9);
    assert_eq!(found.timing_yield, Some(1.0));
    assert!(
        found
            .temperatures
            .iter()
            .map(|own| own.mean)
            .eq(steady.temperatures)
    );
}

#[test]
fn the_yield_of_one_block_is_a_normal_probability() {
    let (problem, floorplan) = chip(4, 1, 1);
    let expected = probability_below(0.05 / Variation::default().delay_sigma());
    let found = StatisticalTiming::of(&problem, &floorplan)
        .unwrap()
        .timing_yield();
    assert!((found - expected).abs() < 1e-4, "{found} {expected}");
}

#[test]
fn the_delay_at_a_high_yield_is_met_by_that_share_of_chips() {
    let (problem, floorplan) = chip(5, 4, 1);
    let delay = StatisticalTiming::of(&problem, &floorplan)
        .unwrap()
        .delay_at_yield(0.99);
    let share = share_within(&critical_delays(&problem, &floorplan, 50_000), delay);
    assert!((share - 0.99).abs() < 0.002, "{share}");
}
