//! The tiles over a floorplan, and the wires that fit between them.

use super::router::{Edge, Grid, Layer, Tile, TileBox};
use crate::model::routing::{LayerTracks, RoutingSettings};
use crate::model::{Point, Rect, Size};
use crate::result::Plan;

/// Equal tiles that cover the outline. The grid's steps are in the design's unit.
#[derive(Clone, Copy)]
pub struct Tiling {
    pub grid: Grid,
}

impl Tiling {
    pub fn new(outline: Size, settings: &RoutingSettings) -> Self {
        let size = [settings.columns, settings.rows];
        let step = [
            outline.width / size[0] as f64,
            outline.height / size[1] as f64,
        ];
        Self {
            grid: Grid { size, step },
        }
    }

    /// A point outside the outline lies in the nearest tile.
    pub fn tile_of(&self, point: Point) -> Tile {
        let Grid { size, step } = self.grid;
        let index = |axis: usize, at: f64| ((at / step[axis]) as usize).min(size[axis] - 1);
        self.grid.tile([index(0, point.x), index(1, point.y)])
    }

    fn middle(&self, axis: usize, index: usize) -> f64 {
        (index as f64 + 0.5) * self.grid.step[axis]
    }

    pub fn centre(&self, [column, row]: [usize; 2]) -> Point {
        Point {
            x: self.middle(0, column),
            y: self.middle(1, row),
        }
    }

    pub fn rect(&self, [column, row]: [usize; 2]) -> Rect {
        let [width, height] = self.grid.step;
        Rect {
            x: column as f64 * width,
            y: row as f64 * height,
            width,
            height,
        }
    }

    /// The tiles whose centres lie in `rect`, if there are any.
    pub fn centres_in(&self, rect: &Rect) -> Option<TileBox> {
        let TileBox { low, high } = self.under(rect);
        let inside = |axis: usize| {
            let [from, to] = rect.span(axis);
            (low[axis]..=high[axis]).filter(move |&at| (from..=to).contains(&self.middle(axis, at)))
        };
        Some(TileBox {
            low: [inside(0).next()?, inside(1).next()?],
            high: [inside(0).next_back()?, inside(1).next_back()?],
        })
    }

    /// The tiles that `rect` touches.
    pub fn under(&self, rect: &Rect) -> TileBox {
        (self.grid).around(crate::floorplan::corners(rect).map(|corner| self.tile_of(corner)))
    }

    /// The centres of the two tiles that an edge joins.
    pub fn ends(&self, edge: Edge) -> [Point; 2] {
        (self.grid.ends(edge)).map(|tile| self.centre(self.grid.place(tile)))
    }

    /// For each edge, whether it exists and passes through no blockage.
    pub fn open_edges(&self, blockages: &[Rect]) -> Vec<bool> {
        let is_open = |edge: Edge| {
            let [from, to] = self.ends(edge);
            let blocks = |own: &Rect| {
                own.x < to.x && from.x < own.right() && own.y < to.y && from.y < own.top()
            };
            self.grid.has_edge(edge) && !blockages.iter().any(blocks)
        };
        (0..self.grid.edges()).map(is_open).collect()
    }
}

pub struct Fabric {
    pub tiling: Tiling,
    pub layers: Vec<LayerTracks>,
    /// The tracks of all layers on each edge.
    pub capacity: Vec<u32>,
}

impl Fabric {
    /// There is none if nothing says how many wires fit.
    pub fn new(plan: &Plan, settings: &RoutingSettings) -> Option<Self> {
        let outline = plan.floorplan.outline;
        let mut fabric = Self {
            tiling: Tiling::new(outline, settings),
            layers: plan.problem.layer_tracks(settings, outline)?,
            capacity: Vec::new(),
        };
        let (tracks, open) = (
            fabric.tracks(),
            fabric.tiling.open_edges(&settings.blockages),
        );
        let capacity = |(edge, is_open): (Edge, bool)| u32::from(is_open) * tracks[edge % 2];
        fabric.capacity = open.into_iter().enumerate().map(capacity).collect();
        Some(fabric)
    }

    /// Of an open edge along each axis.
    pub fn tracks(&self) -> [u32; 2] {
        [0, 1].map(|axis| {
            let along = self.layers.iter().filter(|layer| layer.axis == axis);
            along.map(|layer| layer.tracks).sum()
        })
    }

    pub fn router_layers(&self) -> Vec<Layer> {
        let layer = |own: &LayerTracks| Layer {
            capacity: Vec::from_iter(self.capacity.iter().map(|&all| all.min(own.tracks))),
            runs_along: [0, 1].map(|axis| axis == own.axis),
        };
        self.layers.iter().map(layer).collect()
    }
}
