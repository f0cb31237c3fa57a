use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use voltplan::{
    ExportFormat, Floorplan, Island, LevelShifter, PlacedBlock, Plan, Rect, Violation, analysis,
};

use crate::{TIMED, chain, legal_plan};

#[test]
fn the_bare_places_of_a_plan_give_that_plan_again() {
    let plan = legal_plan(&chain(8, TIMED));
    let given = &plan.floorplan;
    assert!(!given.islands.is_empty());
    let bare = |block: &PlacedBlock| {
        let mut bare = PlacedBlock::new(&block.name, block.rect);
        bare.orientation = block.orientation;
        bare
    };
    let island = |own: &Island| Island::new(own.rect, own.voltage);
    let shifter = |own: &LevelShifter| LevelShifter::new(&own.from, &own.to, own.rect);
    let made = plan.problem.floorplan(
        given.blocks.iter().rev().map(bare).collect(),
        given.islands.iter().map(island).collect(),
        given.level_shifters.iter().map(shifter).collect(),
    );
    assert_eq!(&made, given);
    assert_eq!(plan.problem.evaluate(&made), plan.metrics);
}

#[test]
fn an_exported_placement_reads_back() {
    let (plan, folder) = (legal_plan(&chain(6, &[])), tempfile::tempdir().unwrap());
    let file = folder.path().join("chain.pl");
    let export = plan.export("pl".parse().unwrap(), &Default::default());
    std::fs::write(&file, &export.unwrap().files[0].1).unwrap();
    let (read, warnings) = voltplan::read_placement(&plan.problem, &file).unwrap();
    assert_eq!((read.check(), warnings), (vec![], vec![]));
    assert!((read.metrics.cost - plan.metrics.cost).abs() < 1e-6);
}

#[test]
fn a_floorplan_that_lacks_a_block_has_no_metrics() {
    let Plan {
        problem,
        mut floorplan,
        ..
    } = legal_plan(&chain(6, &[]));
    floorplan.blocks.remove(2);
    let plan = Plan::of(problem, floorplan);
    assert!(plan.metrics.hpwl.is_nan() && plan.metrics.cost.is_nan());
    assert_eq!(
        plan.check(),
        [Violation::MissingBlock { name: "b2".into() }]
    );
    let folder = tempfile::tempdir().unwrap();
    assert!(plan.save(folder.path()).is_err());
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

/// Makes one change, which may be nonsense.
fn damage(floorplan: &mut Floorplan, random: &mut ChaCha8Rng) {
    let numbers = [
        f64::NAN,
        f64::INFINITY,
        -1e300,
        1e150,
        1e12,
        1e-300,
        0.0,
        -3.0,
        0.9,
    ];
    let number = numbers[random.random_range(0..numbers.len())];
    let index = [1, 7, usize::MAX][random.random_range(0..3)];
    let side = random.random_range(0..4);
    let spoil = |rect: &mut Rect| {
        *[&mut rect.x, &mut rect.y, &mut rect.width, &mut rect.height][side] = number
    };
    let block = random.random_range(0..floorplan.blocks.len());
    let (island, shifter) = (
        floorplan.islands.first_mut(),
        floorplan.level_shifters.first_mut(),
    );
    match (random.random_range(0..17), island, shifter) {
        (0, ..) => drop(floorplan.blocks.remove(block)),
        (1, ..) => floorplan.blocks.push(floorplan.blocks[block].clone()),
        (2, ..) => floorplan.blocks.swap(0, block),
        (3, ..) => floorplan.blocks[block].name.push('x'),
        (4, ..) => floorplan.blocks[block].island = Some(index),
        (5, ..) => floorplan.blocks[block].die = index,
        (6, ..) => floorplan.blocks[block].voltage = Some(number).filter(|&own| own != 0.0),
        (7, ..) => floorplan.outline.width = number,
        (8, ..) => floorplan.background_voltage = Some(number).filter(|&own| own != 0.0),
        (9, ..) => floorplan.islands.clear(),
        (10, Some(island), _) => spoil(&mut island.rect),
        (11, Some(island), _) => island.voltage = number,
        (12, Some(island), _) => island.die = index,
        (13, _, Some(shifter)) => spoil(&mut shifter.rect),
        (14, _, Some(shifter)) => shifter.from.push('x'),
        (15, _, Some(shifter)) => shifter.die = index,
        _ => spoil(&mut floorplan.blocks[block].rect),
    }
}

#[test]
fn no_floorplan_makes_anything_panic() {
    let sound = legal_plan(&chain(8, TIMED));
    let terms = [
        "weights={fragmentation=1,ir_drop=1,decap=1,congestion=1,power_network=1,pin_distance=1}",
        "voltage.pins=[{x=0,y=0}]",
        "routing.tracks=10",
        "constraints.preferred.abut=[['b0','b5']]",
    ];
    let problems = [sound.problem.clone(), chain(8, &[TIMED, &terms].concat())];
    let (mut random, mut refused) = (ChaCha8Rng::seed_from_u64(1), 0);
    for round in 0..300 {
        let (problem, mut floorplan) = (&problems[round % 2], sound.floorplan.clone());
        (0..random.random_range(1..3)).for_each(|_| damage(&mut floorplan, &mut random));
        let Floorplan {
            blocks,
            islands,
            level_shifters,
            ..
        } = floorplan.clone();
        problem.evaluate(&problem.floorplan(blocks, islands, level_shifters));
        let plan = Plan::of(problem.clone(), floorplan);
        assert!(voltplan::floorplan_svg(&plan, &Default::default()).contains("</svg>"));
        assert!(voltplan::report_html(&plan).contains("</html>"));
        assert!(analysis::diff(&sound, &plan).passes);
        if !plan.check().is_empty() {
            refused += 1;
            let _ = (analysis::timing(&plan), plan.to_json(), plan.figures());
            assert!(plan.export(ExportFormat::Def, &Default::default()).is_err());
            assert!(analysis::route(&plan, &[]).is_err());
            assert!(analysis::grid(&plan, &[], &Default::default()).is_err());
            if round % 10 == 0 {
                let _ = (
                    analysis::assign(&plan, &[]),
                    analysis::regroup(&plan, &Default::default()),
                );
            }
        }
    }
    assert!(refused > 200, "{refused}");
}
