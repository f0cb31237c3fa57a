use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::result::testing::{hard_blocks, rect};

/// A square grid of unit cells, in each of which a block leaves `margin` free all round.
fn grid(voltages: &[u8], margin: f64) -> Floorplan {
    let side = voltages.len().isqrt();
    let size = 1.0 - 2.0 * margin;
    let corner = |place: usize| place as f64 + margin;
    let rects: Vec<_> = (0..voltages.len())
        .map(|cell| rect(corner(cell % side), corner(cell / side), size, size))
        .collect();
    let (_, mut floorplan) = hard_blocks(&rects);
    for (block, &voltage) in floorplan.blocks.iter_mut().zip(voltages) {
        block.voltage = Some(voltage.into());
    }
    floorplan
}

#[test]
fn an_enclosed_block_makes_five_rectangles() {
    let domains = Domains::new(&grid(&[2, 2, 2, 2, 1, 2, 2, 2, 2], 0.1));
    assert_eq!(domains.fragmentation, 4);
    assert_eq!(domains.total(|domain| domain.regions), 2);
    assert_eq!(domains.total(Domain::corners), 12);
    assert_eq!(domains.total(Domain::rectangles), 5);
}

#[test]
fn counts_equal_those_of_the_cells_whatever_the_whitespace() {
    const SIDE: usize = 5;
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for case in 0..200 {
        let cells: Vec<u8> = (0..SIDE * SIDE)
            .map(|_| random.random_range(1..=2 + case % 2))
            .collect();
        let across = (0..cells.len())
            .filter(|a| a % SIDE > 0)
            .map(|a| (a - 1, a));
        let up = (SIDE..cells.len()).map(|a| (a - SIDE, a));
        let (alike, unlike): (Vec<_>, Vec<_>) =
            across.chain(up).partition(|&(a, b)| cells[a] == cells[b]);
        let mut labels: Vec<_> = (0..cells.len()).collect();
        for &(a, b) in alike.iter().cycle().take(alike.len() * cells.len()) {
            labels[a] = labels[a].min(labels[b]);
            labels[b] = labels[a];
        }
        let regions = (0..cells.len()).filter(|&cell| labels[cell] == cell);
        // Runs within a row, merged with identical runs of the row below, tile the domains.
        let runs = |row: &[u8]| -> Vec<_> {
            let runs = row.chunk_by(|a, b| a == b).scan(0, |end, run| {
                *end += run.len();
                Some((*end, run.len(), run[0]))
            });
            runs.collect()
        };
        let (mut strips, mut below) = (0, Vec::new());
        for row in cells.chunks(SIDE).map(runs) {
            strips += row.iter().filter(|run| !below.contains(*run)).count();
            below = row;
        }

        let domains = Domains::new(&grid(&cells, 0.0));
        assert_eq!(domains.fragmentation, unlike.len());
        assert_eq!(domains.total(|domain| domain.regions), regions.count());
        assert!(domains.total(Domain::rectangles) >= strips);
        assert_eq!(domains, Domains::new(&grid(&cells, 0.3)));
    }
}

#[test]
fn a_pinwheels_hole_goes_to_the_block_below() {
    let (_, floorplan) = hard_blocks(&[
        rect(0.0, 0.0, 2.0, 1.0),
        rect(2.0, 0.0, 1.0, 2.0),
        rect(1.0, 2.0, 2.0, 1.0),
        rect(0.0, 1.0, 1.0, 2.0),
    ]);
    let pairs = Neighbours::new(&floorplan).pairs;
    assert_eq!(pairs, [[0, 1], [0, 2], [0, 3], [1, 2], [2, 3]]);
}

#[test]
fn broken_floorplans_are_still_counted() {
    let mut floorplan = grid(&[1, 2, 1, 2], 0.0);
    floorplan.blocks[0].rect.x = f64::NAN;
    floorplan.blocks[1].rect = floorplan.blocks[2].rect;
    floorplan.blocks[3].voltage = None;
    assert_eq!(Domains::new(&floorplan).total(|domain| domain.blocks), 3);
}
