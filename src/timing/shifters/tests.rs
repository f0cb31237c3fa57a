use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::floorplan::Island;
use crate::model::{BlockId, Level, Outline, Point};
use crate::objective::evaluate;
use crate::result::check;
use crate::result::testing::{hard_blocks, net, rect};

/// Blocks at `rects` in a die, the even ones at a low voltage and the odd ones at a high one.
fn chip(
    rects: &[Rect],
    die: Option<Size>,
    cell: [f64; 2],
    signals: &[(u32, u32, u32)],
) -> (Problem, Floorplan) {
    let (mut problem, mut floorplan) = hard_blocks(rects);
    let levels = [1.0, 1.5]
        .map(|voltage| Level::by_area(1.0, voltage))
        .to_vec();
    let signal = |&(from, to, bits): &(u32, u32, u32)| Signal {
        from: BlockId(from),
        to: BlockId(to),
        bits,
        registered: true,
        delay: 0.0,
    };
    problem.power = Some(PowerModel {
        signals: signals.iter().map(signal).collect(),
        level_shifter: Some(ShifterCell {
            anywhere: false,
            width: cell[0],
            height: cell[1],
            delay: 0.0,
            power: 0.0,
        }),
        ..PowerModel::new(1.5, vec![levels; rects.len()])
    });
    problem.settings.voltage.method = crate::model::Method::PerBlock;
    floorplan.background_voltage = Some(1.5);
    for (index, block) in floorplan.blocks.iter_mut().enumerate() {
        block.voltage = Some([1.0, 1.5][index % 2]);
    }
    if let Some(die @ Size { width, height }) = die {
        (problem.settings.outline, floorplan.outline) = (Outline::Absolute { width, height }, die);
    }
    (problem, floorplan)
}

fn die(width: f64, height: f64) -> Option<Size> {
    Some(Size { width, height })
}

/// The least summed detour of shifters between `ends`, each on a site of its own.
fn least_detour(ends: &[[Point; 2]], sites: &[Point]) -> f64 {
    let Some((&[from, to], others)) = ends.split_first() else {
        return 0.0;
    };
    let with_site = |(index, &site): (usize, &Point)| {
        let left = [&sites[..index], &sites[index + 1..]].concat();
        from.distance(site) + site.distance(to) - from.distance(to) + least_detour(others, &left)
    };
    sites
        .iter()
        .enumerate()
        .map(with_site)
        .fold(f64::INFINITY, f64::min)
}

#[test]
fn placement_equals_brute_force() {
    let mut detours = 0.0;
    for seed in 0..30 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut cells: Vec<Rect> = (0..20)
            .map(|cell| rect(f64::from(cell % 5), f64::from(cell / 5), 1.0, 1.0))
            .collect();
        let sites: Vec<Point> = (0..6)
            .map(|_| cells.swap_remove(rng.random_range(0..cells.len())).centre())
            .collect();
        let signals = [(0, 1), (2, 3), (4, 1)]
            .map(|(from, to)| (from, to, 1 + u32::from(from < 4 && rng.random())));
        let (problem, mut floorplan) = chip(&cells, die(5.0, 4.0), [1.0, 1.0], &signals);
        assert!(place_shifters(&problem, &mut floorplan).holds());
        assert_eq!(check(&problem, &floorplan), []);
        let ends: Vec<[Point; 2]> = (signals.iter())
            .flat_map(|&(from, to, bits)| {
                vec![[from, to].map(|block| cells[block as usize].centre()); bits as usize]
            })
            .collect();
        let least = least_detour(&ends, &sites);
        assert_eq!(
            evaluate(&problem, &floorplan).shifter_detour,
            Some(least),
            "seed {seed}"
        );
        detours += least;
    }
    assert!(detours > 30.0, "the cases were too easy");
}

#[test]
fn a_shifter_lies_on_its_side_if_it_must_and_avoids_keep_outs() {
    let blocks = [rect(0.0, 0.0, 4.0, 6.0), rect(5.0, 0.0, 4.0, 6.0)];
    let (mut problem, mut floorplan) = chip(&blocks, die(9.0, 6.0), [2.0, 1.0], &[(0, 1, 3)]);
    assert!(place_shifters(&problem, &mut floorplan).holds());
    assert_eq!(check(&problem, &floorplan), []);
    problem.constraints.keep_outs.push(rect(4.0, 0.0, 1.0, 1.0));
    assert_eq!(place_shifters(&problem, &mut floorplan).missing, 1);
}

#[test]
fn a_free_outline_grows_for_its_shifters_and_shrinks_without_them() {
    let blocks = [rect(0.0, 0.0, 4.0, 4.0), rect(4.0, 0.0, 4.0, 4.0)];
    let (problem, mut floorplan) = chip(&blocks, None, [1.0, 1.0], &[(0, 1, 9)]);
    assert!(place_shifters(&problem, &mut floorplan).holds());
    assert_eq!(
        (check(&problem, &floorplan), floorplan.outline.height),
        (vec![], 6.0)
    );
    floorplan.blocks[0].voltage = Some(1.5);
    assert!(place_shifters(&problem, &mut floorplan).holds());
    assert_eq!(floorplan.outline.height, 4.0);
}

#[test]
fn two_gaps_that_are_too_narrow_are_joined() {
    let blocks = [rect(0.0, 0.0, 4.0, 4.0), rect(4.6, 0.0, 4.0, 4.0)];
    let (problem, mut floorplan) = chip(&blocks, die(9.2, 4.0), [1.0, 1.0], &[(0, 1, 4)]);
    let fit = place_shifters(&problem, &mut floorplan);
    assert_eq!(fit.missing, 4);
    assert!(make_room(&problem, &mut floorplan, fit).holds());
    assert_eq!(check(&problem, &floorplan), []);
}

#[test]
fn shifters_share_out_the_islands_that_power_them() {
    // Three islands side by side, each with a block and two sites, and one site in the background.
    let blocks = [0.0, 3.0, 6.0].map(|x| rect(x, 0.0, 1.0, 1.0));
    let (mut problem, mut floorplan) =
        chip(&blocks, die(10.0, 1.0), [1.0, 1.0], &[(0, 1, 3), (2, 1, 4)]);
    problem.settings.voltage.method = crate::model::Method::Islands;
    for (index, block) in floorplan.blocks.iter_mut().enumerate() {
        block.island = Some(index);
        let (rect, voltage) = (
            Rect {
                width: 3.0,
                ..block.rect
            },
            block.voltage.unwrap(),
        );
        floorplan.islands.push(Island {
            rect,
            voltage,
            sleep_group: None,
            die: 0,
        });
    }
    assert!(place_shifters(&problem, &mut floorplan).holds());
    assert_eq!(check(&problem, &floorplan), []);

    floorplan.islands[0].sleep_group = Some("first".into());
    assert_eq!(place_shifters(&problem, &mut floorplan).missing, 2);
    assert!(
        floorplan
            .level_shifters
            .iter()
            .all(|cell| cell.rect.x >= 4.0)
    );
    problem
        .power
        .as_mut()
        .unwrap()
        .level_shifter
        .as_mut()
        .unwrap()
        .anywhere = true;
    assert!(place_shifters(&problem, &mut floorplan).holds());
}

#[test]
fn a_channel_is_set_aside_once_beside_a_sink_whose_shifters_have_only_slivers() {
    let rects = [0.0, 4.6, 9.2].map(|x| rect(x, 0.0, 4.0, 4.0));
    let (mut problem, mut floorplan) = chip(&rects, die(14.0, 4.0), [1.0, 1.0], &[(0, 1, 3)]);
    let fit = place_shifters(&problem, &mut floorplan);
    assert_eq!(fit.missing, 3);
    assert!(reserve_channels(&mut problem, &floorplan, fit));
    let halos = [0, 1, 2].map(|block| problem.constraints.halo_of(BlockId(block)));
    assert_eq!(halos, [[0.0; 2], [1.0, 0.0], [0.0; 2]]);
    assert!(!reserve_channels(&mut problem, &floorplan, fit));
}

#[test]
fn shifters_take_the_whitespace_of_their_sinks_die_that_its_vias_leave() {
    // The source fills die 1, and the sink leaves four sites on die 0.
    let blocks = [rect(0.0, 0.0, 5.0, 4.0), rect(0.0, 0.0, 4.0, 4.0)];
    let (mut problem, mut floorplan) = chip(&blocks, die(5.0, 4.0), [1.0, 1.0], &[(0, 1, 3)]);
    problem.design.nets.push(net(&[0, 1]));
    (problem.settings.stack.dies, floorplan.blocks[0].die) = (2, 1);
    for (pitch, room, missing) in [(0.0, 4, 0), (1.0, 3, 0), (1.5, 1, 2)] {
        problem.settings.stack.via_pitch = pitch;
        remove_shifters(&problem, &mut floorplan);
        assert_eq!(capacity(&problem, &floorplan), room);
        assert_eq!(place_shifters(&problem, &mut floorplan).missing, missing);
        assert_eq!(check(&problem, &floorplan).is_empty(), missing == 0);
    }
    (floorplan.blocks[0].voltage, floorplan.blocks[1].voltage) = (Some(1.5), Some(1.0));
    let signal = &mut problem.power.as_mut().unwrap().signals[0];
    (signal.from, signal.to) = (signal.to, signal.from);
    assert_eq!(place_shifters(&problem, &mut floorplan).missing, 3);
}
