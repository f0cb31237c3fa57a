//! The solver against the network written out node by node, and leakage against a scalar equation.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::assembly::{Package, Plate};
use super::*;
use crate::model::{Outline, Problem, Rect, Size};
use crate::result::testing::example;

fn random_assembly(rng: &mut ChaCha8Rng) -> Assembly {
    let mut plate = |side: f64| Plate {
        side,
        thickness: rng.random_range(1e-3..7e-3),
        conductivity: rng.random_range(100.0..400.0),
    };
    let (spreader, sink) = (plate(0.03), plate(0.05));
    let count = rng.random_range(1..5);
    let layers = Vec::from_iter((0..count).map(|index| Layer {
        thickness: rng.random_range(1e-5..2e-4),
        conductivity: rng.random_range(0.2..150.0),
        is_lateral: rng.random_bool(0.8),
        is_powered: index == count / 2 || rng.random_bool(0.4),
    }));
    Assembly {
        die: Size {
            width: rng.random_range(1e-3..0.029),
            height: rng.random_range(1e-3..0.029),
        },
        layers,
        package: Package {
            spreader,
            sink,
            convection_resistance: rng.random_range(0.0..2.0),
        },
    }
}

/// Every cell's rise by Gaussian elimination, from one equation for each node.
fn dense_rises(assembly: &Assembly, [columns, rows]: [usize; 2], watts: &[f64]) -> Vec<f64> {
    let Package { spreader, sink, .. } = assembly.package;
    let mut layers = assembly.layers.clone();
    layers.extend([spreader, sink].map(|own| Layer::passive(own.thickness, own.conductivity)));
    let (cells, die) = (columns * rows, assembly.die);
    let (w, h) = (die.width / columns as f64, die.height / rows as f64);
    let (s, big) = (spreader.side, sink.side);
    let rho =
        sink.thickness / sink.conductivity + assembly.package.convection_resistance * big * big;
    let air = layers.len() * cells + 12;
    let mut matrix = vec![vec![0.0; air + 1]; air + 1];
    let mut join = |a: usize, b: usize, conductance: f64| {
        for (from, to) in [(a, b), (b, a)] {
            matrix[from][from] += conductance;
            matrix[from][to] -= conductance;
        }
    };
    for node in 0..layers.len() * cells {
        let layer = layers[node / cells];
        let (k, t) = (layer.conductivity, layer.thickness);
        if layer.is_lateral && node % columns + 1 < columns {
            join(node, node + 1, k * t * h / w);
        }
        if layer.is_lateral && node % cells + columns < cells {
            join(node, node + columns, k * t * w / h);
        }
        match node / cells + 1 < layers.len() {
            true => join(node, node + cells, k * w * h / t),
            false => join(node, air, w * h / rho),
        }
    }
    let edges = [
        (die.height, die.width, 0, columns, rows),
        (die.height, die.width, columns - 1, columns, rows),
        (die.width, die.height, 0, 1, columns),
        (die.width, die.height, cells - columns, 1, columns),
    ];
    for (edge, (a, d, first, step, n)) in edges.into_iter().enumerate() {
        let [p, q, r] = [0, 1, 2].map(|own| air - 12 + 3 * edge + own);
        let squares = d / (2.0 * a) + n as f64 * (s - d) / (s + 3.0 * a);
        for cell in (0..n).map(|along| (layers.len() - 2) * cells + first + along * step) {
            join(
                cell,
                p,
                spreader.conductivity * spreader.thickness / squares,
            );
            join(
                cell + cells,
                q,
                sink.conductivity * sink.thickness / squares,
            );
        }
        let area = (s + a) * (s - d) / 4.0;
        let outward = (s - d) / (3.0 * s + a) + (big - s) / (big + 3.0 * s);
        join(p, q, spreader.conductivity * area / spreader.thickness);
        join(q, r, sink.conductivity * sink.thickness / outward);
        join(q, air, area / rho);
        join(r, air, (big * big - s * s) / (4.0 * rho));
    }
    // The air's column becomes the right-hand side.
    let mut given = watts.iter();
    for (node, row) in matrix.iter_mut().enumerate() {
        let is_powered = node < air - 12 && layers[node / cells].is_powered;
        row[air] = if is_powered {
            *given.next().unwrap()
        } else {
            0.0
        };
    }
    for pivot in 0..air {
        let own = matrix[pivot].clone();
        for row in (0..air).filter(|&row| row != pivot) {
            let factor = matrix[row][pivot] / own[pivot];
            (pivot..=air).for_each(|column| matrix[row][column] -= factor * own[column]);
        }
    }
    Vec::from_iter((0..air - 12).map(|node| matrix[node][air] / matrix[node][node]))
}

#[test]
fn every_cell_agrees_with_a_dense_solve_and_the_heat_leaves() {
    for seed in 0..40 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let assembly = random_assembly(&mut rng);
        let grid = [rng.random_range(1..7), rng.random_range(1..6)];
        let network = Network::new(&assembly, grid);
        let cells = network.dies() * network.cells();
        let watts = Vec::from_iter((0..cells).map(|_| rng.random_range(-0.5..1.0)));
        let (field, dense) = (network.field(&watts), dense_rises(&assembly, grid, &watts));
        assert_eq!(field.layers.concat().len(), dense.len());
        for (own, dense) in field.layers.concat().into_iter().zip(dense) {
            assert!(
                (own - dense).abs() < 1e-8 * (1.0 + dense.abs()),
                "{seed}: {own}, {dense}"
            );
        }
        assert!(
            (field.heat_out - watts.iter().sum::<f64>()).abs() < 1e-8,
            "{seed}"
        );
        let silicon = assembly
            .layers
            .iter()
            .zip(field.layers)
            .filter(|own| own.0.is_powered);
        assert_eq!(
            network.rises(&watts),
            Vec::from_iter(silicon.flat_map(|own| own.1))
        );
    }
}

#[test]
fn stored_responses_add_up_to_the_networks_rises() {
    let (mut problem, _) = example();
    problem.settings.stack.dies = 2;
    problem.settings.outline = Outline::Absolute {
        width: 10.0,
        height: 5.0,
    };
    let responses = Responses::of(&problem);
    let assembly = Assembly::of(&problem, expected_outline(&problem));
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let watts = Vec::from_iter((0..512).map(|_| rng.random_range(0.0..1.0_f64).powi(8)));
    let rises = Network::new(&assembly, [Responses::BINS; 2]).rises(&watts);
    for (cell, rise) in rises.into_iter().enumerate() {
        let from = |source: usize| watts[source] * f64::from(responses.row(source)[cell]);
        assert!(((0..512).map(from).sum::<f64>() / rise - 1.0).abs() < 1e-6);
        assert_eq!(responses.row(cell)[77], responses.row(77)[cell]);
    }
    assert!(std::sync::Arc::ptr_eq(&responses, &Responses::of(&problem)));
    problem.settings.thermal.bond_conductivity *= 2.0;
    assert!(Responses::of(&problem).row(0)[0] < responses.row(0)[0]);
}

#[test]
fn a_rectangle_keeps_its_power_wherever_it_lies() {
    let outline = Size {
        width: 8.0,
        height: 4.0,
    };
    let rects = [
        (Rect::between([1.0, 1.0], [4.0, 2.0]), 1),
        (Rect::between([7.0, -1.0], [9.0, 1.0]), 0),
        (Rect::between([20.0, 20.0], [21.0, 21.0]), 0),
    ];
    let footprints = Footprints::new(outline, [4, 2], 2, rects);
    let mut expected = [0.0; 16];
    (expected[8], expected[9], expected[3], expected[7]) = (1.0, 2.0, 5.0, 7.0);
    assert_eq!(footprints.spread(&[3.0, 5.0, 7.0]), expected);
    assert!((footprints.means(&expected)[0] - 5.0 / 3.0).abs() < 1e-12);
}

#[test]
fn the_sources_draw_the_floorplans_power() {
    let (mut problem, floorplan) = example();
    problem.settings.technology.power_unit = Some(0.5);
    // cpu and l2 sleep for a quarter of the time.
    assert_eq!(block_watts(&problem, &floorplan), [3.0, 3.0, 9.0]);
    problem.power = None;
    // The blocks cover 10 mm² at 0.1 W/mm².
    let total: f64 = block_watts(&problem, &floorplan).iter().sum();
    assert!((total - 1.0).abs() < 1e-12);
}

/// One block that fills a coarse die, with the rise of its mean for a watt.
fn single_block(problem: &Problem, dynamic: f64, leakage: f64) -> (Heating, f64) {
    let outline = expected_outline(problem);
    let network = Network::new(&Assembly::of(problem, outline), [4; 2]);
    let die = Rect::between([0.0; 2], [outline.width, outline.height]);
    let footprints = Footprints::new(outline, [4; 2], 1, [(die, 0)]);
    let resistance = footprints.means(&network.rises(&footprints.spread(&[1.0])))[0];
    let heating = Heating {
        network: network.into(),
        footprints,
        dynamic: vec![dynamic],
        leakage: vec![leakage],
        settings: problem.settings.thermal,
    };
    (heating, resistance)
}

#[test]
fn leakage_settles_where_bisection_says_and_runs_away_beyond_the_tangent() {
    let (problem, _) = example();
    let (resistance, ambient) = (single_block(&problem, 0.0, 0.0).1, 318.15);
    let dynamic = 20.0 / resistance;
    // At the brink, the rise is 50 K more than the dynamic power's, and the loop's gain is 1.
    let critical = 50.0 / resistance / (0.02_f64 * (ambient + 70.0 - 298.15)).exp();
    for share in [0.0, 0.1, 0.9, 0.99] {
        let excess = |rise: f64| {
            let leakage = share * critical * (0.02 * (ambient + rise - 298.15)).exp();
            resistance * (dynamic + leakage) - rise
        };
        let (low, _) = (0..60).fold((0.0, 70.0), |(low, high), _| {
            let middle = f64::midpoint(low, high);
            if excess(middle) > 0.0 {
                (middle, high)
            } else {
                (low, middle)
            }
        });
        let steady = single_block(&problem, dynamic, share * critical)
            .0
            .steady()
            .unwrap();
        assert!(
            (steady.temperatures[0] - ambient - low).abs() < 1e-4,
            "{share}"
        );
        assert_eq!(steady.rounds == 1, share == 0.0);
    }
    for share in [1.01, 5.0, 1e200] {
        assert_eq!(
            single_block(&problem, dynamic, share * critical).0.steady(),
            Err(Runaway)
        );
    }
}
