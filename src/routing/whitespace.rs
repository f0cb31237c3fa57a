//! The room for buffers: what blocks, shifters and decaps leave of each tile, by supply.

use super::fabric::Tiling;
use super::router::Tile;
use crate::model::Rect;
use crate::model::routing::RoutingSettings;
use crate::result::Plan;

#[derive(Clone, Copy)]
pub struct Room {
    pub rect: Rect,
    /// The index of the island that it lies in.
    pub island: Option<usize>,
}

pub struct Whitespace {
    /// Of each tile.
    rooms: Vec<Vec<Room>>,
}

/// What a cell may not overlap.
pub fn obstacles(plan: &Plan, settings: &RoutingSettings) -> Vec<Rect> {
    let floorplan = &plan.floorplan;
    (floorplan.blocks.iter().map(|block| block.rect))
        .chain(floorplan.level_shifters.iter().map(|cell| cell.rect))
        .chain(floorplan.decaps.iter().map(|cell| cell.rect))
        .chain(plan.problem.constraints.keep_outs.iter().copied())
        .chain(settings.blockages.iter().copied())
        .collect()
}

impl Whitespace {
    pub fn new(plan: &Plan, settings: &RoutingSettings, tiling: &Tiling) -> Self {
        let grid = tiling.grid;
        let whole = |tile| {
            let (rect, island) = (tiling.rect(grid.place(tile)), None);
            vec![Room { rect, island }]
        };
        let mut rooms = Vec::from_iter((0..grid.tiles()).map(whole));
        let holes = obstacles(plan, settings).into_iter().map(|own| (own, None));
        let islands = (plan.floorplan.islands.iter().enumerate())
            .map(|(index, island)| (island.rect, Some(index)));
        // Each is cut out of the rooms. An island's part becomes a room of its own.
        for (hole, island) in holes.chain(islands) {
            let parts = |&room: &Room| {
                let inside = room.rect.intersection(&hole).filter(|_| island.is_some());
                let outside = (room.rect.without(&hole)).map(move |rect| Room { rect, ..room });
                outside.chain(inside.map(|rect| Room { rect, island }))
            };
            for tile in tiling.under(&hole).places().map(|place| grid.tile(place)) {
                rooms[tile] = rooms[tile].iter().flat_map(parts).collect();
            }
        }
        Self { rooms }
    }

    pub fn rooms(&self, tile: Tile) -> &[Room] {
        &self.rooms[tile]
    }

    /// Takes room for `cells` squares from the tile's part in `island`, if it has enough.
    pub fn take(&mut self, tile: Tile, island: Option<usize>, cells: Cells) -> Option<Rect> {
        let rooms = &mut self.rooms[tile];
        let fitting = (rooms.iter().enumerate()).filter(|(_, room)| room.island == island);
        let (index, rect) = fitting
            .filter_map(|(index, room)| Some((index, cells.in_corner_of(&room.rect)?)))
            .next()?;
        let left = rooms.swap_remove(index).rect.without(&rect);
        rooms.extend(left.map(|rect| Room { rect, island }));
        Some(rect)
    }

    pub fn give_back(&mut self, tile: Tile, room: Room) {
        self.rooms[tile].push(room);
    }
}

/// One square cell for each bit of a bundle.
#[derive(Clone, Copy)]
pub struct Cells {
    pub count: u32,
    pub side: f64,
}

impl Cells {
    /// Their array in the room's lower left corner, if it fits.
    pub fn in_corner_of(self, room: &Rect) -> Option<Rect> {
        let fitting = |length: f64| (length / self.side + 1e-9).floor();
        let columns = fitting(room.width).min(f64::from(self.count));
        let rows = (f64::from(self.count) / columns).ceil();
        (rows <= fitting(room.height)).then_some(Rect {
            width: columns * self.side,
            height: rows * self.side,
            ..*room
        })
    }
}
