//! Where the pins lie, and the boxes around them.

use super::{Floorplan, PlacedBlock};
use crate::model::{Net, Pin, PinMode, Point, Problem, Rect};

/// Where the nets' pins lie in a floorplan.
pub(crate) struct PinPlaces<'a> {
    blocks: &'a [PlacedBlock],
    pads: Vec<Point>,
    mode: PinMode,
}

impl<'a> PinPlaces<'a> {
    pub(crate) fn new(problem: &Problem, floorplan: &'a Floorplan) -> Self {
        Self {
            blocks: &floorplan.blocks,
            pads: problem.pad_positions(floorplan.outline).unwrap_or_default(),
            mode: problem.settings.pins,
        }
    }

    /// The weighted sum of the nets' half perimeters.
    pub(crate) fn hpwl(&self, nets: &[Net]) -> f64 {
        (nets.iter()).fold(0.0, |sum, net| {
            sum + net.weight * half_perimeter(self.of(net))
        })
    }

    /// The pins of `net`, without any on ignored pads.
    pub(crate) fn of(&self, net: &Net) -> impl Iterator<Item = Point> {
        net.pins.iter().filter_map(|pin| match *pin {
            Pin::Pad(pad) => self.pads.get(pad.index()).copied(),
            Pin::Block { block, offset } => {
                let block = self.blocks.get(block.index())?;
                Some(match self.mode {
                    PinMode::Center => block.rect.centre(),
                    PinMode::Offsets => block.pin(offset),
                })
            }
        })
    }
}

pub(crate) fn half_perimeter(points: impl IntoIterator<Item = Point>) -> f64 {
    bounding_box(points).map_or(0.0, |rect| rect.width + rect.height)
}

/// The least rectangle around `points`, if there are any.
pub(crate) fn bounding_box(points: impl IntoIterator<Item = Point>) -> Option<Rect> {
    let mut points = points.into_iter();
    let mut low = points.next()?;
    let mut high = low;
    for Point { x, y } in points {
        (low.x, low.y) = (low.x.min(x), low.y.min(y));
        (high.x, high.y) = (high.x.max(x), high.y.max(y));
    }
    Some(Rect {
        x: low.x,
        y: low.y,
        width: high.x - low.x,
        height: high.y - low.y,
    })
}

/// The lower left and the upper right corner.
pub(crate) fn corners(rect: &Rect) -> [Point; 2] {
    [
        Point {
            x: rect.x,
            y: rect.y,
        },
        Point {
            x: rect.right(),
            y: rect.top(),
        },
    ]
}
