//! The cheapest wire between two parts of a route, by A* over tiles and axes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::canvas::Canvas;
use super::grid::{Axis, Edge, Grid, Tile, TileBox};

/// A state is a tile and the axis along which the wire enters it: 2 x tile + axis.
#[derive(Clone, Copy, Default)]
struct State {
    /// The search to which the rest belongs.
    search: u32,
    cost: f32,
    /// The state before, or this one at the start.
    previous: u32,
}

pub(super) struct Maze {
    grid: Grid,
    steps: [f32; 2],
    via_price: f32,
    search: u32,
    states: Vec<State>,
    /// For each tile, the last search in which it was a target.
    targets: Vec<u32>,
    /// The estimate's bits, and below them the state.
    open: BinaryHeap<Reverse<u64>>,
}

pub(super) struct Query<'a> {
    pub canvas: &'a Canvas,
    pub sources: &'a [Tile],
    pub targets: &'a [Tile],
    pub window: TileBox,
    /// Only a wire that costs less is of use.
    pub bound: f32,
}

impl Maze {
    pub fn new(grid: Grid, via_price: f32) -> Self {
        Self {
            grid,
            steps: grid.unit_steps(),
            via_price,
            search: 0,
            states: vec![State::default(); grid.edges()],
            targets: vec![0; grid.tiles()],
            open: BinaryHeap::new(),
        }
    }

    fn via(&self, is_needed: bool) -> f32 {
        if is_needed { self.via_price } else { 0.0 }
    }

    /// What the vias cost of a wire whose edges lead from the first of `ends` to the second.
    pub fn vias_along(&self, canvas: &Canvas, ends: [Tile; 2], path: &[Edge]) -> f32 {
        let bends = path.windows(2).filter(|pair| pair[0] % 2 != pair[1] % 2);
        bends.count() as f32 * self.via_price
            + self.via(canvas.needs_via(ends[0], path[0] % 2))
            + self.via(canvas.needs_via(ends[1], path[path.len() - 1] % 2))
    }

    /// No wire from this place and axis to the box costs less.
    #[inline]
    fn least_cost(&self, goal: &TileBox, place: [usize; 2], axis: Axis) -> f32 {
        let gaps = goal.gaps(place);
        gaps[0] as i32 as f32 * self.steps[0]
            + gaps[1] as i32 as f32 * self.steps[1]
            + self.via(gaps[1 - axis] > 0)
    }

    /// Puts the cheapest wire into `path`, and says whether there is one. An edge's price is at least
    /// its length in [`Grid::unit_steps`]. The wire touches sources and targets only at its ends.
    pub fn connect(
        &mut self,
        query: &Query,
        price: impl Fn(Edge) -> f32,
        path: &mut Vec<Edge>,
    ) -> bool {
        let (grid, canvas, window) = (self.grid, query.canvas, query.window);
        if self.search == u32::MAX {
            *self = Self::new(grid, self.via_price);
        }
        self.search += 1;
        let search = self.search;
        self.open.clear();
        for &tile in query.targets {
            self.targets[tile] = search;
        }
        let reachable = query.targets.iter().copied();
        let goal = grid.around(reachable.filter(|&tile| window.holds(grid.place(tile))));
        let (mut bound, mut arrival) = (query.bound, None);
        for &tile in query.sources {
            let place = grid.place(tile);
            for axis in (0..2).filter(|_| window.holds(place)) {
                let (state, cost) = (2 * tile + axis, self.via(canvas.needs_via(tile, axis)));
                self.states[state] = State {
                    search,
                    cost,
                    previous: state as u32,
                };
                let estimate = cost + self.least_cost(&goal, place, axis);
                if estimate < bound {
                    self.open.push(entry(estimate, state));
                }
            }
        }
        while let Some(Reverse(key)) = self.open.pop() {
            let (estimate, state) = (f32::from_bits((key >> 32) as u32), key as u32 as usize);
            if estimate >= bound {
                break;
            }
            let (tile, axis, place) = (state / 2, state % 2, grid.place(state / 2));
            let State { cost, previous, .. } = self.states[state];
            if estimate > cost + self.least_cost(&goal, place, axis) {
                continue;
            }
            for direction in (0..4).filter(|&direction| window.continues(place, direction)) {
                let ((next, edge), onward) = (grid.follow(tile, direction), direction % 2);
                let known = self.states[2 * next + onward];
                let mut reached = cost + self.via(onward != axis);
                let is_known = known.search == search;
                let is_closed = known.cost <= reached || known.previous as usize / 2 == next;
                if is_known && is_closed || next == previous as usize / 2 {
                    continue;
                }
                reached += price(edge);
                if self.targets[next] == search {
                    reached += self.via(canvas.needs_via(next, onward));
                    if reached < bound {
                        (bound, arrival) = (reached, Some((state, edge)));
                    }
                    continue;
                }
                let mut beyond = place;
                beyond[onward] = beyond[onward] + 1 - 2 * (direction / 2);
                let estimate = reached + self.least_cost(&goal, beyond, onward);
                if estimate < bound && !(is_known && known.cost <= reached) {
                    self.states[2 * next + onward] = State {
                        search,
                        cost: reached,
                        previous: state as u32,
                    };
                    self.open.push(entry(estimate, 2 * next + onward));
                }
            }
        }
        let Some((mut state, last)) = arrival else {
            return false;
        };
        path.clear();
        path.push(last);
        loop {
            let previous = self.states[state].previous as usize;
            if previous == state {
                return true;
            }
            path.push(grid.edge_between(previous / 2, state / 2));
            state = previous;
        }
    }
}

/// Numbers that are not negative are ordered as their bits are.
#[inline]
fn entry(estimate: f32, state: usize) -> Reverse<u64> {
    Reverse(u64::from(estimate.to_bits()) << 32 | state as u64)
}
