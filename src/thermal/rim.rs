//! The parts of the spreader and the sink that reach beyond the die.
//!
//! Beside each edge of the die lie three nodes: the spreader's, the sink's under it, and the sink's
//! beyond the spreader. The cells on that edge feed the first two.
//!
//! The heat that leaves through the edges is the only thing that couples the grid's cosine waves. It
//! is found first, from one dense system for each of the die's four mirror symmetries. That is the
//! capacitance matrix method (Buzbee, Dorr, George and Golub, 1971).

use super::assembly::{Assembly, Package};
use super::cosines::Waves;

/// A value for the spreader and one for the sink.
pub type Plates = [f64; 2];

/// What lies beside each of the two edges that cross one axis.
#[derive(Clone, Copy)]
struct Edge {
    cells: f64,
    /// From one of the edge's cells to its plate's node.
    conductances: Plates,
    /// From the spreader's node to the sink's, and from there to the air.
    between: f64,
    to_air: f64,
}

impl Edge {
    /// The edge is `length` long, and the die measures `across` from it to its opposite.
    fn new(package: &Package, length: f64, across: f64, cells: usize) -> Self {
        let Package { spreader, sink, .. } = *package;
        let (inner, outer, cells) = (spreader.side, sink.side, cells as f64);
        let area = (inner + length) * (inner - across) / 4.0;
        let squares = across / (2.0 * length) + cells * (inner - across) / (inner + 3.0 * length);
        let outward = sink.conductivity * sink.thickness
            / ((inner - across) / (3.0 * inner + length) + (outer - inner) / (outer + 3.0 * inner));
        let beyond = (outer * outer - inner * inner) / (4.0 * package.resistivity());
        Self {
            cells,
            conductances: [spreader, sink].map(|own| own.conductivity * own.thickness / squares),
            between: spreader.conductivity * area / spreader.thickness,
            to_air: area / package.resistivity() + outward * beyond / (outward + beyond),
        }
    }

    /// From the edge's cells to the air, for flows that vary along the edge as `wave`.
    fn resistances(&self, wave: usize) -> [Plates; 2] {
        // Only an even flow warms the nodes.
        let cells = if wave == 0 { self.cells } else { 0.0 };
        let shared = cells / self.to_air;
        let [spreader, sink] = self.conductances.map(|own| 1.0 / own + shared);
        [[spreader + cells / self.between, shared], [shared, sink]]
    }

    /// The heat that reaches the air, given the summed rises of the edge's cells.
    fn heat_out(&self, sums: Plates) -> f64 {
        let [upper, lower] = self.conductances;
        let passed = self.between / (self.between + self.cells * upper);
        let fed = passed * upper * sums[0] + lower * sums[1];
        self.to_air * fed / (self.to_air + self.cells * (passed * upper + lower))
    }
}

pub struct Rim {
    /// The edges that cross x, and those that cross y.
    edges: [Edge; 2],
    symmetries: Vec<Symmetry>,
}

/// The waves of one parity along x and one along y. Its unknowns are the flows out of the two
/// plates: through the edges that cross x for each wave along y, and then the other way round.
struct Symmetry {
    /// For each axis the waves, with the weight of both edges in each.
    waves: [Vec<(usize, f64)>; 2],
    columns: usize,
    system: Cholesky,
}

impl Rim {
    /// `response` gives the plates' rises in a wave for a unit of heat in either, without the rim.
    pub fn new(
        assembly: &Assembly,
        waves: &[Waves; 2],
        response: impl Fn(usize) -> [Plates; 2],
    ) -> Self {
        let sides = [assembly.die.width, assembly.die.height];
        let edge = |axis: usize| {
            let (length, cells) = (sides[1 - axis], waves[1 - axis].cells);
            Edge::new(&assembly.package, length, sides[axis], cells)
        };
        let edges = [edge(0), edge(1)];
        let symmetry = |parities| Symmetry::new(parities, waves, &edges, &response);
        Self {
            symmetries: [[0, 0], [0, 1], [1, 0], [1, 1]].map(symmetry).into(),
            edges,
        }
    }

    /// The heat that the rim takes from each wave, given the rises that it would have without it.
    pub fn drains(&self, rises: &[Plates]) -> Vec<Plates> {
        let mut drains = vec![[0.0; 2]; rises.len()];
        for symmetry in &self.symmetries {
            let mut flows = vec![0.0; symmetry.system.size];
            for_each_wave(&symmetry.waves, symmetry.columns, |wave, unknowns| {
                for (first, weight) in unknowns {
                    flows[first] += weight * rises[wave][0];
                    flows[first + 1] += weight * rises[wave][1];
                }
            });
            symmetry.system.solve(&mut flows);
            for_each_wave(&symmetry.waves, symmetry.columns, |wave, unknowns| {
                for (first, weight) in unknowns {
                    drains[wave][0] += weight * flows[first];
                    drains[wave][1] += weight * flows[first + 1];
                }
            });
        }
        drains
    }

    /// The heat that reaches the air by way of the rim, given the rises of the plates' cells.
    pub fn heat_out(&self, plates: [&[f64]; 2], columns: usize) -> f64 {
        let cells = plates[0].len();
        let through = |axis: usize, first: usize, step: usize| {
            let edge = &self.edges[axis];
            let along = |plate: &[f64]| {
                let rises = plate[first..].iter().step_by(step);
                rises.take(edge.cells as usize).sum()
            };
            edge.heat_out(plates.map(along))
        };
        let across_x = through(0, 0, columns) + through(0, columns - 1, columns);
        across_x + through(1, 0, 1) + through(1, cells - columns, 1)
    }
}

impl Symmetry {
    fn new(
        parities: [usize; 2],
        all: &[Waves; 2],
        edges: &[Edge; 2],
        response: impl Fn(usize) -> [Plates; 2],
    ) -> Self {
        let waves = [0, 1].map(|axis| {
            let weighted = |wave| (wave, std::f64::consts::SQRT_2 * all[axis].at_edge(wave));
            Vec::from_iter((parities[axis]..all[axis].cells).step_by(2).map(weighted))
        });
        let (size, columns) = (2 * (waves[0].len() + waves[1].len()), all[0].cells);
        let mut matrix = vec![0.0; size * size];
        let mut add = |row: usize, column: usize, factor: f64, block: [Plates; 2]| {
            for (down, right) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                matrix[(row + down) * size + column + right] += factor * block[down][right];
            }
        };
        let along = |axis: usize| waves[1 - axis].iter().map(move |&(wave, _)| (axis, wave));
        for (index, (axis, wave)) in along(0).chain(along(1)).enumerate() {
            add(2 * index, 2 * index, 1.0, edges[axis].resistances(wave));
        }
        for_each_wave(&waves, columns, |wave, unknowns| {
            let block = response(wave);
            for (row, weight) in unknowns {
                for (column, other) in unknowns {
                    add(row, column, weight * other, block);
                }
            }
        });
        Self {
            system: Cholesky::new(matrix, size),
            waves,
            columns,
        }
    }
}

/// Visits each wave of the grid with its two pairs of unknowns, and their weights in it.
fn for_each_wave(
    [along_x, along_y]: &[Vec<(usize, f64)>; 2],
    columns: usize,
    mut visit: impl FnMut(usize, [(usize, f64); 2]),
) {
    for (row, &(v, y_weight)) in along_y.iter().enumerate() {
        for (column, &(u, x_weight)) in along_x.iter().enumerate() {
            let across_y = 2 * (along_y.len() + column);
            visit(v * columns + u, [(2 * row, x_weight), (across_y, y_weight)]);
        }
    }
}

/// The upper factor of a dense, positive definite matrix, row by row.
struct Cholesky {
    size: usize,
    upper: Vec<f64>,
}

impl Cholesky {
    fn new(mut matrix: Vec<f64>, size: usize) -> Self {
        for pivot in 0..size {
            let (own, later) = matrix[pivot * size..].split_at_mut(size);
            let root = own[pivot].sqrt();
            own[pivot..].iter_mut().for_each(|value| *value /= root);
            for (row, values) in (pivot + 1..).zip(later.chunks_mut(size)) {
                if own[row] != 0.0 {
                    subtract(&mut values[row..], own[row], &own[row..]);
                }
            }
        }
        Self {
            size,
            upper: matrix,
        }
    }

    fn solve(&self, values: &mut [f64]) {
        let row = |index: usize| &self.upper[index * self.size..][index..self.size];
        for index in 0..self.size {
            let value = values[index] / row(index)[0];
            values[index] = value;
            subtract(&mut values[index + 1..], value, &row(index)[1..]);
        }
        for index in (0..self.size).rev() {
            let later = row(index)[1..].iter().zip(&values[index + 1..]);
            let known: f64 = later.map(|(factor, value)| factor * value).sum();
            values[index] = (values[index] - known) / row(index)[0];
        }
    }
}

fn subtract(from: &mut [f64], factor: f64, values: &[f64]) {
    for (own, value) in from.iter_mut().zip(values) {
        *own -= factor * value;
    }
}
