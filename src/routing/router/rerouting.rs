//! Laying a net's first route, and replacing its branches by cheaper ones.

use super::canvas::Canvas;
use super::grid::{Edge, Grid, Net, Tile};
use super::maze::{Maze, Query};
use super::steiner::steiner_points;
use super::tree::Tree;

/// A branch gives way only to one that saves more than rounding could.
const LEAST_GAIN: f32 = 1e-4;

/// Every net's route in the plane.
#[derive(Clone, Debug, PartialEq)]
pub struct Routing {
    pub routes: Vec<Vec<Edge>>,
    /// The tracks taken on each edge.
    pub usage: Vec<u32>,
}

impl Routing {
    pub fn overflow(&self, capacity: &[u32]) -> u64 {
        let excess = |(usage, capacity): (&u32, &u32)| u64::from(usage.saturating_sub(*capacity));
        self.usage.iter().zip(capacity).map(excess).sum()
    }

    pub fn trees(&self, grid: Grid, nets: &[Net]) -> Vec<Tree> {
        let (mut canvas, mut node_of) = (Canvas::new(grid), vec![0; grid.tiles()]);
        let (mut edges, mut tiles) = (Vec::new(), Vec::new());
        let tree = |(net, route): (&Net, &Vec<Edge>)| {
            canvas.load(net, route);
            let tree = canvas.tree(net, &mut node_of);
            canvas.unload(net, &mut edges, &mut tiles);
            tree
        };
        nets.iter().zip(&self.routes).map(tree).collect()
    }
}

/// What the edges cost the net that is being routed.
pub(super) trait Prices {
    /// At least the edge's length in [`Grid::unit_steps`]. The net would add `tracks` to `usage`.
    fn price(&self, edge: Edge, usage: u32, tracks: u32) -> f32;

    /// Learns that the net has taken the edge, or with a `sign` of -1 that it has left it.
    fn book(&mut self, _edge: Edge, _sign: f64) {}

    /// Whether the net may take this wire, having left the one before.
    fn admits(&self, _path: &[Edge]) -> bool {
        true
    }
}

pub(super) struct Router<'a> {
    pub grid: Grid,
    pub nets: &'a [Net],
    pub routing: Routing,
    canvas: Canvas,
    maze: Maze,
    /// The edges of the present net whose branch has been tried.
    tried: Vec<bool>,
    parts: [Vec<Tile>; 2],
    old: Vec<Edge>,
    new: Vec<Edge>,
}

impl<'a> Router<'a> {
    /// A via costs as much as `via_price` edges.
    pub fn new(grid: Grid, nets: &'a [Net], via_price: f32) -> Self {
        Self {
            grid,
            nets,
            routing: Routing {
                routes: vec![Vec::new(); nets.len()],
                usage: vec![0; grid.edges()],
            },
            canvas: Canvas::new(grid),
            maze: Maze::new(grid, via_price),
            tried: vec![false; grid.edges()],
            parts: Default::default(),
            old: Vec::new(),
            new: Vec::new(),
        }
    }

    /// Joins the points of the net's Steiner tree, one by one, to what is already laid.
    pub fn lay(&mut self, index: usize, prices: &impl Prices) {
        let (grid, net) = (self.grid, &self.nets[index]);
        let mut tiles = Vec::from_iter(net.pins.iter().map(|pin| pin.tile));
        tiles.sort_unstable();
        tiles.dedup();
        let places = Vec::from_iter(tiles.iter().map(|&tile| grid.place(tile)));
        let scaled = |place: &[usize; 2]| [0, 1].map(|axis| place[axis] as f64 * grid.step[axis]);
        let points = steiner_points(&Vec::from_iter(places.iter().map(scaled)));
        let points = points.iter().map(|&[x, y]| [places[x][0], places[y][1]]);
        let points = Vec::from_iter(points.map(|place| grid.tile(place)));

        self.canvas.load(net, &[]);
        let window = grid.around(tiles);
        let [laid, _] = &mut self.parts;
        for &point in &points[1..] {
            if point == points[0] || self.canvas.degree(point) > 0 {
                continue;
            }
            self.canvas.flood(points[0], laid);
            let query = Query {
                canvas: &self.canvas,
                sources: laid,
                targets: &[point],
                window,
                bound: f32::INFINITY,
            };
            let usage = &self.routing.usage;
            let price = |edge| prices.price(edge, usage[edge], net.tracks_on(&grid, edge));
            let is_found = self.maze.connect(&query, price, &mut self.new);
            assert!(is_found, "a first route pays a finite price on any edge");
            self.new.iter().for_each(|&edge| self.canvas.toggle(edge));
        }
        // A fork that no later wire has used is a loose end.
        self.old.clear();
        for &point in &points {
            self.canvas.trim(point, &mut self.old);
        }
        let route = &mut self.routing.routes[index];
        self.canvas.unload(net, route, laid);
        for &edge in route.iter() {
            self.routing.usage[edge] += net.tracks_on(&grid, edge);
        }
    }

    /// Tries anew each branch, from pin or fork to pin or fork, that has an edge for which `is_due`
    /// holds, given its usage. A new branch strays at most `margin` tiles from the old one's box.
    pub fn reroute(
        &mut self,
        index: usize,
        prices: &mut impl Prices,
        margin: usize,
        is_due: impl Fn(Edge, u32) -> bool,
    ) {
        let net = &self.nets[index];
        let Routing { routes, usage } = &mut self.routing;
        if !routes[index].iter().any(|&edge| is_due(edge, usage[edge])) {
            return;
        }
        let mut route = std::mem::take(&mut routes[index]);
        self.canvas.load(net, &route);
        route.iter().for_each(|&edge| self.tried[edge] = false);
        for &edge in &route {
            if !self.tried[edge] && self.canvas.has(edge) && is_due(edge, self.routing.usage[edge])
            {
                self.reroute_branch(net, edge, prices, margin);
            }
        }
        self.canvas.unload(net, &mut route, &mut self.parts[0]);
        self.routing.routes[index] = route;
    }

    fn reroute_branch(
        &mut self,
        net: &Net,
        through: Edge,
        prices: &mut impl Prices,
        margin: usize,
    ) {
        let (grid, usage, old) = (self.grid, &mut self.routing.usage, &mut self.old);
        let [low, high] = grid.ends(through);
        self.canvas.toggle(through);
        old.clear();
        let start = self.canvas.trim(low, old);
        old.reverse();
        old.push(through);
        let ends = [start, self.canvas.trim(high, old)];
        for &edge in old.iter() {
            usage[edge] -= net.tracks_on(&grid, edge);
            prices.book(edge, -1.0);
            self.tried[edge] = true;
        }

        let price = |edge| prices.price(edge, usage[edge], net.tracks_on(&grid, edge));
        let cost = old.iter().map(|&edge| price(edge)).sum::<f32>()
            + self.maze.vias_along(&self.canvas, ends, old);
        for (end, part) in ends.into_iter().zip(&mut self.parts) {
            self.canvas.flood(end, part);
        }
        // The box around the smaller part guides the search better.
        let smaller = usize::from(self.parts[1].len() < self.parts[0].len());
        let query = Query {
            canvas: &self.canvas,
            sources: &self.parts[1 - smaller],
            targets: &self.parts[smaller],
            window: grid.grown(
                grid.around(old.iter().map(|edge| edge / 2).chain(ends)),
                margin,
            ),
            bound: cost * (1.0 - LEAST_GAIN),
        };
        let is_better = self.maze.connect(&query, price, &mut self.new) && prices.admits(&self.new);
        for &edge in if is_better { &self.new } else { &*old } {
            self.canvas.toggle(edge);
            usage[edge] += net.tracks_on(&grid, edge);
            prices.book(edge, 1.0);
            self.tried[edge] = true;
        }
    }
}
