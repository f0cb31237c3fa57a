//! The layers of a chip and its package, in metres, watts and kelvin.

use crate::error::{Error, Result};
use crate::model::{Problem, Size};

const MICROMETRE: f64 = 1e-6;
const MILLIMETRE: f64 = 1e-3;
/// The silicon's thickness in µm and its conductivity, for a single die and for a thinned one.
const SILICON: [(f64, f64); 2] = [(150.0, 130.0), (50.0, 117.5)];
const USUAL_SPREADER: f64 = 30.0 * MILLIMETRE;
const USUAL_SINK: f64 = 60.0 * MILLIMETRE;
/// The side of a spreader that is made for a die, in sides of that die.
const OVERHANG: f64 = 1.05;
/// Under a sink that is more times as wide as the die, rounding spoils the solution.
const WIDEST_SINK: f64 = 1e6;

#[derive(Clone, Debug, PartialEq)]
pub struct Assembly {
    pub die: Size,
    /// Toward the sink, and without the package's.
    pub layers: Vec<Layer>,
    pub package: Package,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layer {
    pub thickness: f64,
    pub conductivity: f64,
    /// Whether heat also flows along the layer.
    pub is_lateral: bool,
    /// Whether it is a die's silicon, where power enters.
    pub is_powered: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Package {
    pub spreader: Plate,
    pub sink: Plate,
    pub convection_resistance: f64,
}

/// A square plate, centred on the die.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plate {
    pub side: f64,
    pub thickness: f64,
    pub conductivity: f64,
}

impl Layer {
    pub fn passive(thickness: f64, conductivity: f64) -> Self {
        Self {
            thickness,
            conductivity,
            is_lateral: true,
            is_powered: false,
        }
    }

    pub fn powered(thickness: f64, conductivity: f64) -> Self {
        Self {
            is_powered: true,
            ..Self::passive(thickness, conductivity)
        }
    }
}

impl Package {
    /// The sink's resistance to the air, times the area that it is taken over.
    pub(super) fn resistivity(&self) -> f64 {
        let sink = self.sink;
        sink.thickness / sink.conductivity + self.convection_resistance * sink.side * sink.side
    }
}

impl Assembly {
    /// The problem's dies with this outline, in its package. See [`check`](Self::check).
    pub fn of(problem: &Problem, outline: Size) -> Self {
        let given = &problem.settings.thermal;
        let metres = problem.units().micrometres_per_length * MICROMETRE;
        let die = Size {
            width: outline.width * metres,
            height: outline.height * metres,
        };
        let (thickness, conductivity) = SILICON[usize::from(problem.is_stacked())];
        let silicon = Layer::powered(
            given.silicon_thickness.unwrap_or(thickness) * MICROMETRE,
            given.silicon_conductivity.unwrap_or(conductivity),
        );
        let [metal, bond, interface] = [
            (given.metal_thickness, given.metal_conductivity),
            (given.bond_thickness, given.bond_conductivity),
            (given.interface_thickness, given.interface_conductivity),
        ]
        .map(|(thickness, conductivity)| Layer::passive(thickness * MICROMETRE, conductivity));
        let mut layers = match problem.dies() {
            1 => vec![silicon, bond],
            dies => [metal, silicon, bond].repeat(dies),
        };
        *layers.last_mut().expect("there is a die") = interface;

        let spreader = (given.spreader_side.map(|side| side * MILLIMETRE))
            .unwrap_or(USUAL_SPREADER.max(OVERHANG * die.width.max(die.height)));
        let sink = given.sink_side.map(|side| side * MILLIMETRE);
        let package = Package {
            spreader: Plate {
                side: spreader,
                thickness: given.spreader_thickness * MICROMETRE,
                conductivity: given.spreader_conductivity,
            },
            sink: Plate {
                side: sink.unwrap_or(USUAL_SINK.max(2.0 * spreader)),
                thickness: given.sink_thickness * MICROMETRE,
                conductivity: given.sink_conductivity,
            },
            convection_resistance: given.convection_resistance,
        };
        Self {
            die,
            layers,
            package,
        }
    }

    /// Refuses what the model cannot describe.
    pub fn check(&self) -> Result<()> {
        self.fault().map_or(Ok(()), |cause| {
            Err(Error::new(cause)
                .help("check the unit of length, and the sides of spreader and sink"))
        })
    }

    fn fault(&self) -> Option<String> {
        let (Size { width, height }, package) = (self.die, self.package);
        let (spreader, sink) = (package.spreader.side, package.sink.side);
        let mm = |metres: f64| {
            let rounded = format!("{:.3e}", metres / MILLIMETRE).parse();
            rounded.unwrap_or(metres / MILLIMETRE)
        };
        let die = format!("the die of {} x {} mm", mm(width), mm(height));
        if width.max(height) >= spreader {
            let side = mm(spreader);
            Some(format!(
                "{die} must be smaller than the spreader of {side} mm"
            ))
        } else if spreader > sink {
            let (spreader, sink) = (mm(spreader), mm(sink));
            Some(format!(
                "the spreader of {spreader} mm is larger than the sink of {sink} mm"
            ))
        } else {
            (width.min(height) * WIDEST_SINK < sink)
                .then(|| format!("{die} is too small beside the sink of {} mm", mm(sink)))
        }
    }

    /// With plates that are wide enough. A search passes through free outlines that outgrow the
    /// package, and must still compare them.
    pub(super) fn covered(mut self) -> Self {
        let (Package { spreader, sink, .. }, die) = (&mut self.package, self.die);
        if spreader.side <= die.width.max(die.height) {
            spreader.side = OVERHANG * die.width.max(die.height);
        }
        sink.side = sink.side.max(spreader.side);
        self
    }
}
