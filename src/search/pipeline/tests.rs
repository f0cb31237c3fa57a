use std::sync::Mutex;

use crate::floorplan::Floorplan;
use crate::model::{Level, Outline, PowerModel, Problem, Representation};
use crate::objective::{Sample, evaluate};
use crate::result::check;
use crate::result::testing::{hard_blocks, rect};
use crate::search::control::Control;
use crate::search::testing::{self, random_problem};

fn planned(problem: &Problem, control: Control) -> Floorplan {
    testing::planned(problem, control).best.floorplan
}

fn puzzle(sizes: &[(u32, u32)], width: f64, height: f64) -> Problem {
    let size = |&(width, height): &(u32, u32)| rect(0.0, 0.0, width.into(), height.into());
    let mut problem = hard_blocks(&sizes.iter().map(size).collect::<Vec<_>>()).0;
    problem.settings.outline = Outline::Absolute { width, height };
    problem
}

/// Four blocks wheel around a fifth and fill the outline. No straight cut divides them.
fn wheel() -> Problem {
    let mut problem = puzzle(&[(3, 2), (2, 3), (3, 2), (2, 3), (1, 1)], 5.0, 5.0);
    problem.settings.search.effort = 0.005;
    problem
}

#[test]
fn a_packing_that_no_cut_divides_is_found_unless_cuts_are_asked_for() {
    for (representation, is_legal) in [
        (Representation::Auto, true),
        (Representation::Bstar, true),
        (Representation::Polish, false),
    ] {
        let mut problem = wheel();
        problem.settings.search.representation = representation;
        let floorplan = planned(&problem, Control::default());
        assert_eq!(check(&problem, &floorplan).is_empty(), is_legal);
    }
}

#[test]
fn a_perfect_packing_is_found_at_any_effort_and_gets_islands() {
    // Moroń's dissection into nine unequal squares.
    let sides = [1, 4, 7, 8, 9, 10, 14, 15, 18];
    let mut problem = puzzle(&sides.map(|side| (side, side)), 33.0, 32.0);
    let levels = sides.map(|side| {
        let voltages = if side >= 15 { &[1.0, 1.5][..] } else { &[1.5] };
        let level = |&voltage: &f64| Level::by_area((side * side).into(), voltage);
        voltages.iter().map(level).collect()
    });
    problem.power = Some(PowerModel::new(1.5, levels.into()));
    problem.settings.search.effort = 1e-5;
    let floorplan = planned(&problem, Control::default());
    assert_eq!(check(&problem, &floorplan), []);
    let saving = evaluate(&problem, &floorplan).power_saving.unwrap();
    let most = f64::from(15 * 15 + 18 * 18) / (33.0 * 32.0) * (1.0 - 1.0 / 2.25);
    assert!((saving - most).abs() < 1e-9, "{saving}");
}

#[test]
fn long_blocks_that_crowd_the_middle_are_refused_before_any_search() {
    let three = [(2, 6), (2, 6), (2, 6)];
    let refusal = puzzle(&three, 5.0, 11.0).check_fit().unwrap_err();
    assert!(refusal.to_string().contains("must all cross the middle"));
    assert!(puzzle(&three, 11.0, 5.0).check_fit().is_err());
    assert!(puzzle(&three, 5.0, 12.0).check_fit().is_ok());
    assert!(puzzle(&three, 6.0, 11.0).check_fit().is_ok());
}

#[test]
fn small_designs_end_legal_and_alike_whatever_the_threads_and_whoever_watches() {
    for blocks in [1, 2, 3, 6, 10, 15] {
        let mut problem = random_problem(blocks as u64, blocks);
        problem.settings.search.effort = 1e-3;
        if problem.check_fit().is_err() {
            problem.settings.outline = Outline::Free;
        }
        let shown = Mutex::new(0);
        let count = |_: &Sample, _: &Floorplan| *shown.lock().unwrap() += 1;
        let alone = Control {
            threads: 1,
            ..Control::default()
        };
        let watched = Control {
            threads: 2,
            on_step: Some(&count),
            ..Control::default()
        };
        let floorplan = planned(&problem, alone);
        assert_eq!(check(&problem, &floorplan), [], "{blocks} blocks");
        assert_eq!(planned(&problem, watched), floorplan);
        assert!(*shown.lock().unwrap() > 0);
    }
}
