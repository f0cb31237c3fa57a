//! One supply: who draws which current from it, and its pads.

use crate::circuit::{Network, Steady, Unsolvable};
use crate::error::{Error, Result};
use crate::floorplan::bounding_box;
use crate::mesh::Mesh;
use crate::model::{Point, Rect};

pub struct Supply {
    pub voltage: f64,
    pub consumers: Vec<Consumer>,
    pub pads: Vec<Point>,
}

/// A block, together with its side of the level shifters on its signals.
pub struct Consumer {
    pub block: usize,
    /// Each rectangle with the mean amperes that it draws while awake. The block's own is first.
    pub parts: Vec<(Rect, f64)>,
}

impl Consumer {
    pub fn rect(&self) -> Rect {
        self.parts[0].0
    }

    pub fn current(&self) -> f64 {
        self.parts.iter().map(|&(_, current)| current).sum()
    }
}

impl Supply {
    pub fn current(&self) -> f64 {
        self.consumers.iter().map(Consumer::current).sum()
    }

    /// The consumers that draw any current.
    pub fn drawing(&self) -> impl Iterator<Item = &Consumer> {
        self.consumers.iter().filter(|own| own.current() > 0.0)
    }

    /// Factors `network`, which is this supply's on `mesh`, or says where it is at fault.
    pub fn factor(&self, mesh: &Mesh, network: &Network) -> Result<Steady> {
        let voltage = self.voltage;
        network.steady().map_err(|why| match why {
            Unsolvable::CutOff(nodes) => {
                let on_mesh = nodes
                    .iter()
                    .filter(|&&n| (n as usize) < mesh.crossings.len());
                let rect = bounding_box(on_mesh.map(|&node| mesh.position(node)));
                let rect = rect.unwrap_or_default();
                Error::new(format!(
                    "the {voltage:?} V mesh is cut off from every pad within {rect}"
                ))
                .help("leave a gap in `technology.blockages`, or add a pad there")
            }
            why => Error::new(format!("the {voltage:?} V mesh cannot be solved: {why}"))
                .help("check the resistances and units in `[technology]`"),
        })
    }
}
