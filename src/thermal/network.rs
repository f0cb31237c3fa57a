//! HotSpot's grid of thermal conductances, solved directly.
//!
//! Each layer is uniform, so a cosine transform leaves one chain of layers for each wave. The
//! [`Rim`] adds the package beyond the die. Nothing is iterated, and the rises are exact to rounding.

use std::sync::Arc;

use super::assembly::{Assembly, Layer};
use super::cosines::{Waves, inverse, transform};
use super::memo::Memo;
use super::rim::{Plates, Rim};
use crate::model::{Problem, Rect, Size};

/// Maps hold one value for each cell: die by die, row by row from y = 0, and from left to right.
pub struct Network {
    waves: [Waves; 2],
    /// Toward the sink. The last two are the spreader and the sink.
    layers: Vec<Eliminated>,
    rim: Rim,
}

/// A layer into which those farther from the sink have been eliminated.
struct Eliminated {
    is_powered: bool,
    /// From a cell to the next layer's, or to the air.
    onward: f64,
    /// For each wave, the rise for a unit of heat while the next layer is held at 0.
    resistances: Vec<f64>,
}

/// Every layer's rises, with the spreader's and the sink's last.
pub struct Field {
    pub layers: Vec<Vec<f64>>,
    /// The watts that those rises drive into the air.
    pub heat_out: f64,
}

impl Network {
    /// The cells along each side of the grid on which results are judged.
    pub const SIDE: usize = 64;

    /// The problem's network for this outline, with [`SIDE`](Self::SIDE) cells along each side. It
    /// is remembered.
    pub fn of(problem: &Problem, outline: Size) -> Arc<Self> {
        static KNOWN: Memo<Assembly, Network> = Memo::new();
        let build = |assembly: &Assembly| Self::new(assembly, [Self::SIDE; 2]);
        KNOWN.get(Assembly::of(problem, outline).covered(), build)
    }

    /// `grid` has the columns and the rows. The assembly must have no fault.
    pub fn new(assembly: &Assembly, grid: [usize; 2]) -> Self {
        let (waves, package) = (grid.map(Waves::new), &assembly.package);
        let width = assembly.die.width / grid[0] as f64;
        let height = assembly.die.height / grid[1] as f64;
        let [along_x, along_y] = [(0, height / width), (1, width / height)].map(|(axis, shape)| {
            Vec::from_iter((0..grid[axis]).map(|wave| shape * waves[axis].eigenvalue(wave)))
        });
        let curvatures = along_y
            .iter()
            .flat_map(|y| along_x.iter().map(move |x| x + y));
        let curvatures = Vec::from_iter(curvatures);

        let plates = [package.spreader, package.sink];
        let plates = plates.map(|plate| Layer::passive(plate.thickness, plate.conductivity));
        let all = [&assembly.layers[..], &plates].concat();
        // The conductance to 0 that the layers so far add to the next.
        let mut behind = vec![0.0; curvatures.len()];
        let eliminate = |(index, layer): (usize, &Layer)| {
            let resistivity = match index + 1 == all.len() {
                true => package.resistivity(),
                false => layer.thickness / layer.conductivity,
            };
            let onward = width * height / resistivity;
            let sheet = f64::from(layer.is_lateral) * layer.conductivity * layer.thickness;
            let resistance = |(behind, curvature): (&mut f64, &f64)| {
                let own = *behind + sheet * curvature;
                let resistance = 1.0 / (own + onward);
                *behind = own * onward * resistance;
                resistance
            };
            Eliminated {
                is_powered: layer.is_powered,
                onward,
                resistances: behind.iter_mut().zip(&curvatures).map(resistance).collect(),
            }
        };
        let layers = Vec::from_iter(all.iter().enumerate().map(eliminate));
        let response = |wave| [[1.0, 0.0], [0.0, 1.0]].map(|heat| plate_rises(&layers, wave, heat));
        Self {
            rim: Rim::new(assembly, &waves, response),
            waves,
            layers,
        }
    }

    /// The columns and the rows.
    pub fn grid(&self) -> [usize; 2] {
        self.waves.each_ref().map(|waves| waves.cells)
    }

    /// Of one die.
    pub fn cells(&self) -> usize {
        self.grid().iter().product()
    }

    /// The die and the rectangle of a map's cell, in the units of `outline`.
    pub fn cell(&self, outline: Size, cell: usize) -> (usize, Rect) {
        let [columns, rows] = self.grid();
        let (width, height) = (outline.width / columns as f64, outline.height / rows as f64);
        let (x, y) = (
            (cell % columns) as f64 * width,
            (cell / columns % rows) as f64 * height,
        );
        (
            cell / self.cells(),
            Rect {
                x,
                y,
                width,
                height,
            },
        )
    }

    pub fn dies(&self) -> usize {
        self.layers.iter().filter(|layer| layer.is_powered).count()
    }

    /// The silicon's rises over the ambient for a map of watts, which may be negative.
    pub fn rises(&self, watts: &[f64]) -> Vec<f64> {
        let layers = self.layers.iter().zip(self.solve(watts));
        let silicon = layers.filter(|(layer, _)| layer.is_powered);
        Vec::from_iter(silicon.map(|(_, waves)| inverse(&self.waves, &waves))).concat()
    }

    /// As [`rises`](Self::rises), for every layer.
    pub fn field(&self, watts: &[f64]) -> Field {
        let waves = self.solve(watts);
        let layers = Vec::from_iter(waves.iter().map(|own| inverse(&self.waves, own)));
        let (spreader, sink) = (&layers[layers.len() - 2], &layers[layers.len() - 1]);
        let under_die = self.layers[layers.len() - 1].onward * sink.iter().sum::<f64>();
        Field {
            heat_out: under_die + self.rim.heat_out([spreader, sink], self.grid()[0]),
            layers,
        }
    }

    /// Each layer's rises, as waves.
    fn solve(&self, watts: &[f64]) -> Vec<Vec<f64>> {
        let cells = self.cells();
        assert_eq!(watts.len(), self.dies() * cells, "a map covers every die");
        let (chip, mut maps) = (&self.layers[..self.layers.len() - 2], watts.chunks(cells));

        // Toward the sink: each layer's rise with the next held at 0, and the heat that it passes on.
        let (mut rises, mut heat) = (Vec::new(), vec![0.0; cells]);
        for layer in chip {
            let map = layer.is_powered.then(|| maps.next()).flatten();
            if let Some(map) = map.filter(|map| map.iter().any(|&watts| watts != 0.0)) {
                let own = transform(&self.waves, map);
                heat.iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
            }
            let held = heat
                .iter_mut()
                .zip(&layer.resistances)
                .map(|(heat, resistance)| {
                    let rise = *heat * resistance;
                    *heat = rise * layer.onward;
                    rise
                });
            rises.push(Vec::from_iter(held));
        }

        let in_plates = |wave: usize, [upper, lower]: Plates| {
            plate_rises(&self.layers, wave, [heat[wave] - upper, -lower])
        };
        let without_rim = Vec::from_iter((0..cells).map(|wave| in_plates(wave, [0.0; 2])));
        let drains = self.rim.drains(&without_rim).into_iter().enumerate();
        let (spreader, sink): (Vec<f64>, Vec<f64>) =
            (drains.map(|(wave, drain)| in_plates(wave, drain).into())).unzip();
        rises.extend([spreader, sink]);

        for (index, layer) in chip.iter().enumerate().rev() {
            let (own, later) = rises[index..].split_at_mut(1);
            for ((rise, next), resistance) in
                own[0].iter_mut().zip(&later[0]).zip(&layer.resistances)
            {
                *rise += layer.onward * resistance * next;
            }
        }
        rises
    }
}

/// The rises of the spreader and the sink in one wave, for this heat in each and without the rim.
#[inline]
fn plate_rises(layers: &[Eliminated], wave: usize, heat: Plates) -> Plates {
    let [.., spreader, sink] = layers else {
        unreachable!("the package has two layers")
    };
    let passed = spreader.onward * spreader.resistances[wave];
    let lower = (heat[1] + passed * heat[0]) * sink.resistances[wave];
    [heat[0] * spreader.resistances[wave] + passed * lower, lower]
}
