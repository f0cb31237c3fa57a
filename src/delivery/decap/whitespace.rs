//! The room that blocks and shifters leave, cut up by the mesh's cells.

use crate::delivery::Chip;
use crate::floorplan::Decap;
use crate::mesh::Mesh;
use crate::model::Rect;

#[derive(Clone)]
pub struct Whitespace {
    /// The free rectangles that each node serves, those in islands first, and then the largest.
    free: Vec<Vec<Room>>,
    farads_per_area: f64,
    least_side: f64,
}

#[derive(Clone, Copy)]
struct Room {
    rect: Rect,
    /// The voltage of the island that it lies in, which alone may use it.
    voltage: Option<f64>,
}

impl Room {
    fn suits(&self, voltage: f64) -> bool {
        self.voltage.is_none_or(|own| own == voltage)
    }

    fn without(self, hole: &Rect) -> impl Iterator<Item = Self> + use<> {
        self.rect
            .without(hole)
            .map(move |rect| Self { rect, ..self })
    }
}

impl Whitespace {
    pub fn new(chip: &Chip, mesh: &Mesh) -> Self {
        let lattice = &mesh.lattice;
        let least_side = chip.technology.decap_width / chip.units.micrometres_per_length;
        let mut cells: Vec<Vec<Room>> = (0..lattice.crossings())
            .map(|crossing| {
                vec![Room {
                    rect: lattice.cell(crossing),
                    voltage: None,
                }]
            })
            .collect();
        let obstacles = (chip.floorplan.blocks.iter().map(|block| block.rect))
            .chain(chip.floorplan.level_shifters.iter().map(|cell| cell.rect))
            .chain(chip.problem.constraints.keep_outs.iter().copied())
            .chain(chip.technology.blockages.iter().copied());
        // Each hole is cut out of the rooms. An island's becomes a room of its own.
        let islands = chip
            .floorplan
            .islands
            .iter()
            .map(|island| (island.rect, Some(island.voltage)));
        for (hole, voltage) in obstacles.map(|rect| (rect, None)).chain(islands) {
            let parts = |room: &Room| {
                let inside = room.rect.intersection(&hole).filter(|_| voltage.is_some());
                room.without(&hole)
                    .chain(inside.map(|rect| Room { rect, voltage }))
            };
            for (crossing, _) in lattice.cut(hole) {
                cells[crossing] = (cells[crossing].iter().flat_map(parts))
                    .filter(|Room { rect, .. }| rect.width.min(rect.height) >= least_side)
                    .collect();
            }
        }
        let mut free = vec![Vec::new(); mesh.crossings.len()];
        for (crossing, rects) in cells.into_iter().enumerate() {
            free[mesh.node_of(crossing) as usize].extend(rects);
        }
        for rects in &mut free {
            rects.sort_by(|a: &Room, b| {
                a.voltage
                    .is_none()
                    .cmp(&b.voltage.is_none())
                    .then(b.rect.area().total_cmp(&a.rect.area()))
            });
        }
        Self {
            free,
            farads_per_area: chip.problem.decap_per_area(),
            least_side,
        }
    }

    /// The farads that each node has room for.
    pub fn capacities(&self) -> Vec<f64> {
        self.capacities_where(|_| true)
    }

    /// The same, for the decap of one supply.
    pub fn capacities_for(&self, voltage: f64) -> Vec<f64> {
        self.capacities_where(|room| room.suits(voltage))
    }

    /// The same, in the islands of one voltage alone, or with `None` outside all islands.
    pub fn capacities_in(&self, voltage: Option<f64>) -> Vec<f64> {
        self.capacities_where(|room| room.voltage == voltage)
    }

    fn capacities_where(&self, counts: impl Fn(&Room) -> bool) -> Vec<f64> {
        let area = |rooms: &Vec<Room>| {
            rooms
                .iter()
                .filter(|room| counts(room))
                .map(|room| room.rect.area())
                .sum::<f64>()
        };
        self.free
            .iter()
            .map(|rooms| area(rooms) * self.farads_per_area)
            .collect()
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
                if area < least_area / 2.0
                    || room.rect.width.min(room.rect.height) < self.least_side
                    || !room.suits(voltage)
                {
                    left.push(room);
                    continue;
                }
                let rect = carve(room.rect, area, self.least_side);
                left.extend(
                    room.without(&rect)
                        .filter(|rest| rest.rect.area() >= least_area),
                );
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
