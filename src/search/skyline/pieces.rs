//! From blocks to pieces, and from the placed pieces back to a floorplan.

use super::fill::{Piece, PlacedPiece};
use crate::floorplan::Floorplan;
use crate::floorplan::grid::Extent;
use crate::model::{Orientation, Rect, Shape};
use crate::search::assemble::{IslandPlan, assemble};
use crate::search::instance::Instance;

/// A soft block is packed at its squarest.
fn upright_size(shape: Shape) -> [f64; 2] {
    let size = shape.nearest(1.0);
    [size.width, size.height]
}

pub fn pieces(instance: &Instance) -> Vec<Piece> {
    (instance
        .problem
        .design
        .blocks
        .iter()
        .zip(&instance.footprints))
    .map(|(block, footprint)| {
        let [width, height]: Extent =
            upright_size(block.shape).map(|side| instance.grid.cover(side) as f32);
        [
            [width, height],
            if footprint.turns {
                [height, width]
            } else {
                [f32::INFINITY; 2]
            },
        ]
    })
    .collect()
}

pub fn floorplan(instance: &Instance, placed_pieces: &[PlacedPiece]) -> Floorplan {
    let mut placed_pieces = placed_pieces.to_vec();
    placed_pieces.sort_by_key(|placed| placed.block);
    let blocks = placed_pieces.iter().map(|placed| {
        let [x, y] = placed
            .corner
            .map(|along| f64::from(along) * instance.grid.unit);
        let [width, height] = upright_size(instance.problem.design.blocks[placed.block].shape);
        if placed.turned {
            (
                Rect {
                    x,
                    y,
                    width: height,
                    height: width,
                },
                Orientation::W,
            )
        } else {
            (
                Rect {
                    x,
                    y,
                    width,
                    height,
                },
                Orientation::N,
            )
        }
    });
    let no_islands = instance.supplies.as_ref().map(|supplies| IslandPlan {
        background: supplies.backgrounds[0],
        islands: Vec::new(),
    });
    assemble(instance, blocks.collect(), no_islands)
}
