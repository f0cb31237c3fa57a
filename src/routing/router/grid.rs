//! Tiles, the edges between them, and the nets to route.

/// Tiles are numbered row by row.
pub type Tile = usize;
/// Edge 2t leads from tile t to the right, and edge 2t + 1 upwards.
pub type Edge = usize;
/// 0 is horizontal and 1 is vertical.
pub type Axis = usize;
/// Right, up, left and down. Its lowest bit is its axis.
pub(super) type Direction = usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// The columns and the rows.
    pub size: [usize; 2],
    /// The length of an edge along each axis.
    pub step: [f64; 2],
}

impl Grid {
    pub fn tiles(&self) -> usize {
        self.size[0] * self.size[1]
    }

    /// This counts the numbers that would lead out of the grid, too.
    pub fn edges(&self) -> usize {
        2 * self.tiles()
    }

    #[inline]
    pub fn tile(&self, [column, row]: [usize; 2]) -> Tile {
        row * self.size[0] + column
    }

    #[inline]
    pub fn place(&self, tile: Tile) -> [usize; 2] {
        let (tile, columns) = (tile as u32, self.size[0] as u32);
        [(tile % columns) as usize, (tile / columns) as usize]
    }

    pub fn has_edge(&self, edge: Edge) -> bool {
        self.place(edge / 2)[edge % 2] + 1 < self.size[edge % 2]
    }

    pub fn ends(&self, edge: Edge) -> [Tile; 2] {
        [edge / 2, self.follow(edge / 2, edge % 2).0]
    }

    /// The edge between two neighbours.
    pub fn edge_between(&self, a: Tile, b: Tile) -> Edge {
        2 * a.min(b) + usize::from(a.abs_diff(b) == self.size[0])
    }

    /// The neighbour in a direction, which must exist, and the edge to it.
    #[inline]
    pub(super) fn follow(&self, tile: Tile, direction: Direction) -> (Tile, Edge) {
        let axis = direction % 2;
        let stride = if axis == 0 { 1 } else { self.size[0] };
        match direction < 2 {
            true => (tile + stride, 2 * tile + axis),
            false => (tile - stride, 2 * (tile - stride) + axis),
        }
    }

    /// The neighbours of a tile that lie in `window`, each with the edge to it.
    pub fn neighbours(&self, tile: Tile, window: TileBox) -> impl Iterator<Item = (Tile, Edge)> {
        let place = self.place(tile);
        (0..4)
            .filter(move |&direction| window.continues(place, direction))
            .map(move |direction| self.follow(tile, direction))
    }

    /// The box around `tiles`, of which there is at least one.
    pub fn around(&self, tiles: impl IntoIterator<Item = Tile>) -> TileBox {
        let (mut low, mut high) = ([usize::MAX; 2], [0; 2]);
        for place in tiles.into_iter().map(|tile| self.place(tile)) {
            low = [0, 1].map(|axis| low[axis].min(place[axis]));
            high = [0, 1].map(|axis| high[axis].max(place[axis]));
        }
        TileBox { low, high }
    }

    pub fn grown(&self, TileBox { low, high }: TileBox, margin: usize) -> TileBox {
        TileBox {
            low: low.map(|at| at.saturating_sub(margin)),
            high: [0, 1].map(|axis| high[axis].saturating_add(margin).min(self.size[axis] - 1)),
        }
    }

    /// The edges' lengths in units of their mean, in which prices are reckoned.
    pub(super) fn unit_steps(&self) -> [f32; 2] {
        (self.step).map(|step| (2.0 * step / (self.step[0] + self.step[1])) as f32)
    }
}

/// The columns and rows from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TileBox {
    pub low: [usize; 2],
    pub high: [usize; 2],
}

impl TileBox {
    #[inline]
    pub fn holds(&self, place: [usize; 2]) -> bool {
        (0..2).all(|axis| (self.low[axis]..=self.high[axis]).contains(&place[axis]))
    }

    pub fn half_perimeter(&self) -> usize {
        (self.high[0] - self.low[0]) + (self.high[1] - self.low[1])
    }

    pub fn places(self) -> impl Iterator<Item = [usize; 2]> {
        let row = move |row| (self.low[0]..=self.high[0]).map(move |column| [column, row]);
        (self.low[1]..=self.high[1]).flat_map(row)
    }

    /// Whether a step from a place in the box stays in it.
    #[inline]
    pub(super) fn continues(&self, place: [usize; 2], direction: Direction) -> bool {
        let axis = direction % 2;
        match direction < 2 {
            true => place[axis] < self.high[axis],
            false => place[axis] > self.low[axis],
        }
    }

    /// The steps along each axis from a place to the box.
    #[inline]
    pub(super) fn gaps(&self, place: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| {
            self.low[axis].saturating_sub(place[axis]) + place[axis].saturating_sub(self.high[axis])
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pin {
    pub tile: Tile,
    /// The axis of its layer, if leaving along the other takes a via.
    pub axis: Option<Axis>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Net {
    /// There is at least one. The first is the root of the net's tree.
    pub pins: Vec<Pin>,
    /// The tracks that it takes on an edge.
    pub tracks: u32,
    /// It takes none between two tiles of one of these boxes.
    pub own_boxes: Vec<TileBox>,
}

impl Net {
    #[inline]
    pub fn tracks_on(&self, grid: &Grid, edge: Edge) -> u32 {
        if self.own_boxes.is_empty() {
            return self.tracks;
        }
        let place = grid.place(edge / 2);
        let covers = |own: &TileBox| own.holds(place) && own.continues(place, edge % 2);
        match self.own_boxes.iter().any(covers) {
            true => 0,
            false => self.tracks,
        }
    }
}
