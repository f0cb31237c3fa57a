//! The room that blocks and shifters leave, cut up by the mesh's cells.

use crate::delivery::Chip;
use crate::floorplan::Decap;
use crate::mesh::Mesh;
use crate::model::Rect;

#[derive(Clone)]
pub struct Whitespace {
    /// The free rectangles that each node serves, largest first.
    free: Vec<Vec<Rect>>,
    farads_per_area: f64,
    least_side: f64,
}

impl Whitespace {
    pub fn new(chip: &Chip, mesh: &Mesh) -> Self {
        let lattice = &mesh.lattice;
        let least_side = chip.technology.decap_width / chip.units.micrometres_per_length;
        let mut cells: Vec<Vec<Rect>> = (0..lattice.crossings())
            .map(|crossing| vec![lattice.cell(crossing)])
            .collect();
        let obstacles = (chip.floorplan.blocks.iter().map(|block| block.rect))
            .chain(chip.floorplan.level_shifters.iter().map(|cell| cell.rect))
            .chain(chip.problem.constraints.keep_outs.iter().copied())
            .chain(chip.technology.blockages.iter().copied());
        for obstacle in obstacles {
            for (crossing, _) in lattice.cut(obstacle) {
                cells[crossing] = (cells[crossing].iter())
                    .flat_map(|free| subtract(free, &obstacle))
                    .filter(|rest| rest.width.min(rest.height) >= least_side)
                    .collect();
            }
        }
        let mut free = vec![Vec::new(); mesh.crossings.len()];
        for (crossing, rects) in cells.into_iter().enumerate() {
            free[mesh.node_of(crossing) as usize].extend(rects);
        }
        for rects in &mut free {
            rects.sort_by(|a: &Rect, b| b.area().total_cmp(&a.area()));
        }
        Self {
            free,
            farads_per_area: chip.problem.decap_per_area(),
            least_side,
        }
    }

    /// The farads that each node has room for.
    pub fn capacities(&self) -> Vec<f64> {
        let area = |rects: &Vec<Rect>| rects.iter().map(Rect::area).sum::<f64>();
        let areas = self.free.iter().map(area);
        areas.map(|area| area * self.farads_per_area).collect()
    }

    /// Carves `wanted` farads at each node out of the room, as far as it goes.
    pub fn fill(&mut self, voltage: f64, wanted: &[f64]) -> Placed {
        let mut placed = Placed {
            decaps: Vec::new(),
            farads: vec![0.0; wanted.len()],
        };
        let least_area = self.least_side * self.least_side;
        for ((free, wanted), farads) in self.free.iter_mut().zip(wanted).zip(&mut placed.farads) {
            let mut area = wanted / self.farads_per_area;
            let mut left = Vec::new();
            for room in free.drain(..) {
                if area < least_area / 2.0 || room.width.min(room.height) < self.least_side {
                    left.push(room);
                    continue;
                }
                let rect = carve(room, area, self.least_side);
                left.extend(subtract(&room, &rect).filter(|rest| rest.area() >= least_area));
                area -= rect.area();
                let capacitance = rect.area() * self.farads_per_area;
                *farads += capacitance;
                placed.decaps.push(Decap {
                    rect,
                    voltage,
                    capacitance,
                });
            }
            *free = left;
        }
        placed
    }
}

/// One supply's decaps.
#[derive(Clone)]
pub struct Placed {
    pub decaps: Vec<Decap>,
    /// At each node.
    pub farads: Vec<f64>,
}

/// A rectangle of about `area` in the corner of `room`, across its whole shorter side if it can be.
fn carve(room: Rect, area: f64, least_side: f64) -> Rect {
    let (long, short) = (room.width.max(room.height), room.width.min(room.height));
    let along = (area / short).max(least_side).min(long);
    let across = (area / along).max(least_side).min(short);
    let (width, height) = match room.width >= room.height {
        true => (along, across),
        false => (across, along),
    };
    Rect {
        width,
        height,
        ..room
    }
}

/// What `hole` leaves of `rect`: the full height to its left and right, and what is below and above.
fn subtract(rect: &Rect, hole: &Rect) -> impl Iterator<Item = Rect> + use<> {
    let parts = match rect.intersection(hole) {
        None => vec![*rect],
        Some(hole) => vec![
            Rect::between([rect.x, rect.y], [hole.x, rect.top()]),
            Rect::between([hole.right(), rect.y], [rect.right(), rect.top()]),
            Rect::between([hole.x, rect.y], [hole.right(), hole.y]),
            Rect::between([hole.x, hole.top()], [hole.right(), rect.top()]),
        ],
    };
    (parts.into_iter()).filter(|part| part.width > 0.0 && part.height > 0.0)
}
