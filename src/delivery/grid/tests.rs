use super::solution::penalty;
use super::{Pitch, Report, Solution, analyse};
use crate::delivery::Chip;
use crate::delivery::testing::small_chip;
use crate::error::Result;
use crate::floorplan::{Floorplan, LevelShifter};
use crate::model::{Point, Problem, ShifterCell, SupplyPad, SupplyPads};
use crate::objective::evaluate;
use crate::result::testing::{assert_close, hard_blocks, rect};

fn solve(problem: &Problem, floorplan: &Floorplan, pitch: Pitch) -> Result<Vec<Solution>> {
    analyse(&Chip::new(problem, floorplan)?, pitch)
}

fn pads(list: &[(f64, f64, Option<f64>)]) -> SupplyPads {
    let pad = |&(x, y, voltage)| SupplyPad {
        position: Point { x, y },
        voltage,
    };
    SupplyPads::Listed(list.iter().map(pad).collect())
}

/// One block in micrometres that draws `current` from 1 V, on a die of 40 x 40 with 3 x 3 nodes.
fn one_block(x: f64, y: f64, current: f64) -> (Problem, Floorplan) {
    let (mut problem, mut floorplan) = hard_blocks(&[rect(x - 0.5, y - 0.5, 1.0, 1.0)]);
    (floorplan.outline.width, floorplan.outline.height) = (40.0, 40.0);
    let technology = &mut problem.settings.technology;
    (technology.length_unit, technology.power_unit) = (Some(1e-6), Some(current));
    (technology.voltage, technology.pitch, technology.width) = (1.0, 20.0, 1.0);
    technology.pads = pads(&[(0.0, 0.0, None), (40.0, 40.0, None)]);
    (problem, floorplan)
}

#[test]
fn a_load_in_the_middle_of_a_mesh_of_one_ohm_wires() {
    let (mut problem, floorplan) = one_block(20.0, 20.0, 1.0);
    problem.settings.technology.sheet_resistance = 0.05;
    let solution = &solve(&problem, &floorplan, Pitch::Given).unwrap()[0];
    // Each pad carries half an ampere through half an ohm.
    let mesh = [0.0, 0.25, 0.25, 0.25, 0.5, 0.25, 0.25, 0.25, 0.0];
    for (drop, expected) in solution.drops.iter().zip(mesh) {
        assert_close(*drop, 0.25 + expected);
    }
    assert_close(solution.worst().0, 0.75);
    assert_eq!(solution.overloaded_segments().count(), 8);
}

/// Liu and Chang's example: 5 and 3 µm from a node at 1.78 V, half an ampere leaves 1.7675 V.
#[test]
fn a_strap_adds_its_longer_leg() {
    let (mut problem, floorplan) = one_block(25.0, 17.0, 0.5);
    problem.settings.technology.sheet_resistance = 0.005;
    let solution = &solve(&problem, &floorplan, Pitch::Given).unwrap()[0];
    assert_close(solution.worst().0 - solution.drops[4], 1.78 - 1.7675);
}

#[test]
fn a_pad_pays_for_its_way_to_the_mesh() {
    let (mut problem, floorplan) = one_block(20.0, 20.0, 0.01);
    let technology = &mut problem.settings.technology;
    (technology.sheet_resistance, technology.pads) = (0.05, pads(&[(26.0, 12.0, None)]));
    let chip = Chip::new(&problem, &floorplan).unwrap();
    let solutions = analyse(&chip, Pitch::Given).unwrap();
    // All 10 mA pass the pad's 0.5 Ω and a strap of 8 squares, which may carry only 6.8 mA.
    assert_close(solutions[0].worst().0, 0.01 * (0.5 + 8.0 * 0.05));
    let supply = &Report::new(&chip, &solutions).supplies[0];
    assert_close(supply.worst_current_density, 10.0);
    assert_eq!((supply.overloaded_segments, supply.passes), (1, false));
}

#[test]
fn liu_and_changs_penalty() {
    assert_close(
        penalty(1.0 / 12.0, &[0.30, 0.20, 0.35, 0.10], 0.25),
        7.0 / 60.0,
    );
}

#[test]
fn the_pads_carry_the_current_of_blocks_and_shifters() {
    let (mut problem, mut floorplan) = small_chip();
    problem.power.as_mut().unwrap().level_shifter = Some(ShifterCell {
        anywhere: false,
        width: 0.5,
        height: 0.5,
        delay: 0.0,
        power: 3.0,
    });
    floorplan.level_shifters = vec![LevelShifter {
        from: "cpu".into(),
        to: "io".into(),
        rect: rect(5.0, 1.0, 0.5, 0.5),
        die: 0,
    }];
    let solutions = solve(&problem, &floorplan, Pitch::Given).unwrap();
    assert_eq!(solutions.len(), 2);
    for (solution, expected) in solutions.iter().zip([0.16 + 0.015, 0.12 + 0.01]) {
        assert_close(solution.pads().map(|pad| pad.1).sum(), expected);
    }
}

#[test]
fn no_coarser_pitch_passes_than_the_coarsest() {
    let (mut problem, floorplan) = small_chip();
    problem.settings.technology.drop_limit = 0.035;
    let chip = Chip::new(&problem, &floorplan).unwrap();
    let (supply, found) = (
        &chip.supplies[0],
        &analyse(&chip, Pitch::Coarsest).unwrap()[0],
    );
    let gaps = found.mesh.lattice.gaps[0];
    assert!(found.mesh_passes() && gaps > 2, "{gaps}");
    for fewer in 1..gaps {
        let coarser = Solution::new(&chip, supply, 10_000.0 / fewer as f64).unwrap();
        assert!(coarser.worst().0 > 0.035);
    }
}

#[test]
fn the_coarsest_mesh_does_not_leave_the_work_to_the_straps() {
    let (mut problem, floorplan) = small_chip();
    let technology = &mut problem.settings.technology;
    (technology.pads, technology.pad_pitch) = (SupplyPads::Array, 250.0);
    (technology.drop_limit, technology.current_limit) = (1.0, 1e3);
    let chip = Chip::new(&problem, &floorplan).unwrap();
    let metal = |solution: &Solution| -> f64 {
        let lengths = solution.segments().map(|([from, to], _)| from.distance(to));
        lengths.sum()
    };
    let one_gap = Solution::new(&chip, &chip.supplies[0], 10_000.0).unwrap();
    let found = &analyse(&chip, Pitch::Coarsest).unwrap()[0];
    assert!(one_gap.mesh_passes() && metal(found) < metal(&one_gap) / 4.0);
}

#[test]
fn a_supply_without_a_pad_is_named() {
    let (mut problem, floorplan) = small_chip();
    problem.settings.technology.pads = pads(&[(0.0, 0.0, Some(1.5))]);
    let error = solve(&problem, &floorplan, Pitch::Given).err().unwrap();
    assert!(error.to_string().starts_with("the 1.0 V supply has no pad"));
}

#[test]
fn a_part_that_is_cut_off_is_named() {
    let (mut problem, floorplan) = small_chip();
    let technology = &mut problem.settings.technology;
    technology.pads = pads(&[(0.0, 0.0, None)]);
    technology.blockages = vec![rect(5.0, 1.0, 2.0, 3.0)];
    assert!(solve(&problem, &floorplan, Pitch::Given).is_ok());
    problem.settings.technology.blockages = vec![rect(5.0, -1.0, 2.0, 7.0)];
    let error = solve(&problem, &floorplan, Pitch::Given).err().unwrap();
    let expected = "the 1.0 V mesh is cut off from every pad within (8, 0)-(10, 5)";
    assert!(error.to_string().starts_with(expected), "{error}");
}

#[test]
fn blocks_that_bumps_leave_short_are_named() {
    let (mut problem, floorplan) = small_chip();
    let technology = &mut problem.settings.technology;
    (technology.pads, technology.pad_pitch) = (SupplyPads::Array, 2500.0);
    (technology.bump_reach, technology.pad_current) = (0.0, 50.0);
    let chip = Chip::new(&problem, &floorplan).unwrap();
    let report = Report::new(&chip, &analyse(&chip, Pitch::Given).unwrap());
    // Two bumps lie under each block, and io alone needs more than they can carry.
    assert_eq!((report.short_blocks.len(), report.passes), (1, false));
    assert_eq!(report.short_blocks[0].name, "io");
    assert_close(report.short_blocks[0].current, 0.02);
}

#[test]
fn the_searchs_estimate_is_close_to_the_solution() {
    let (mut problem, floorplan) = small_chip();
    problem.settings.weights.ir_drop = 1.0;
    let technology = &mut problem.settings.technology;
    (technology.pitch, technology.width, technology.pad_pitch) = (250.0, 12.5, 1000.0);
    let solutions = solve(&problem, &floorplan, Pitch::Given).unwrap();
    let worst = solutions.iter().map(|s| s.worst().0).fold(0.0, f64::max);
    let estimate = evaluate(&problem, &floorplan).ir_drop_estimate.unwrap();
    assert!((estimate / worst - 1.0).abs() < 0.1, "{estimate} {worst}");
}
