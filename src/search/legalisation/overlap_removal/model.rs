//! A layout as overlap removal sees it: by how much each pair of bodies misses its distance.

use crate::floorplan::Floorplan;
use crate::layout::{Body, Kind, Layout, Pair, greater, lesser};
use crate::model::{EdgeRule, Problem, Rect};
use crate::search::legalisation::islands;
use crate::search::legalisation::starts::extent;

/// How far the two must part along `axis` to be `gap` apart.
#[inline]
pub fn penetration(a: &Body, b: &Body, axis: usize, gap: Pair) -> f64 {
    -a.clearance(b, gap)[axis]
}

/// How far the body sticks out of `outer`, on all four sides together.
#[inline]
fn protrusion(body: &Body, outer: &Body) -> f64 {
    let along = |axis: usize| {
        greater(outer.low(axis) - body.low(axis), 0.0)
            + greater(body.high(axis) - outer.high(axis), 0.0)
    };
    along(0) + along(1)
}

/// What one body owes another.
#[derive(Clone, Copy)]
pub enum Relation {
    None,
    /// To be this far away in x, or else in y.
    Apart(Pair),
    Inside,
    Around,
}

pub struct OverlapModel<'a> {
    pub problem: &'a Problem,
    /// What the layout was made from.
    original: Floorplan,
    pub layout: Layout,
    /// The side of a block of the mean area, which is the unit of every distance.
    pub side: f64,
    /// A smaller depth counts as none.
    pub slack: f64,
}

impl<'a> OverlapModel<'a> {
    /// Each movable block is put on the grid, inside the die and at its edges.
    pub fn new(problem: &'a Problem, floorplan: &Floorplan) -> Self {
        let layout = Layout::new(problem, floorplan);
        let mut model = Self {
            problem,
            original: floorplan.clone(),
            side: (problem.design.block_area() / layout.blocks as f64).sqrt(),
            slack: islands::SLACK * greater(floorplan.outline.width, floorplan.outline.height),
            layout,
        };
        for block in 0..model.layout.blocks {
            if !model.layout.bodies[block].is_still() {
                model.layout.bodies[block] = model.confine(block, model.layout.bodies[block]);
            }
        }
        model
    }

    pub fn die(&self) -> &Body {
        &self.layout.bodies[self.layout.die()]
    }

    /// What body `index`, as `body`, owes body `other`.
    #[inline]
    pub fn relation(&self, index: usize, body: &Body, other: usize) -> Relation {
        let them = &self.layout.bodies[other];
        match (body.kind, them.kind) {
            _ if index == other || other == them.die => Relation::None,
            (Kind::Island, Kind::KeepOut) | (Kind::KeepOut, Kind::Island | Kind::KeepOut) => {
                Relation::None
            }
            (Kind::KeepOut, _) | (_, Kind::KeepOut) => Relation::Apart([0.0; 2]),
            (_, Kind::Island) if body.parent == other => Relation::Inside,
            (Kind::Island, _) if them.parent == index => Relation::Around,
            (Kind::Island, _) => Relation::Apart(body.halo),
            (_, Kind::Island) => Relation::Apart(them.halo),
            _ => Relation::Apart([0, 1].map(|axis| greater(body.halo[axis], them.halo[axis]))),
        }
    }

    /// The length by which the rule between the two is missed; 0 if it is met.
    #[inline]
    pub fn depth(&self, index: usize, body: &Body, other: usize) -> f64 {
        let them = &self.layout.bodies[other];
        let depth = match self.relation(index, body, other) {
            Relation::None => 0.0,
            Relation::Apart(gap) => lesser(
                penetration(body, them, 0, gap),
                penetration(body, them, 1, gap),
            ),
            Relation::Inside => protrusion(body, them),
            Relation::Around => protrusion(them, body),
        };
        self.beyond_slack(depth)
    }

    /// Visits each pair whose halos come within `reach`, and each island with every other body.
    pub fn neighbours(&self, reach: f64, mut visit: impl FnMut(usize, usize)) {
        let bodies = &self.layout.bodies[..self.layout.die()];
        let is_island = |&body: &usize| bodies[body].kind == Kind::Island;
        let (islands, mut others): (Vec<_>, Vec<_>) = (0..bodies.len()).partition(is_island);
        let low = |body: usize, axis: usize| bodies[body].low(axis) - bodies[body].halo[axis];
        let high = |body: usize, axis| bodies[body].high(axis) + bodies[body].halo[axis] + reach;
        others.sort_by(|&a, &b| low(a, 0).total_cmp(&low(b, 0)));
        for (rank, &a) in others.iter().enumerate() {
            (others[rank + 1..].iter().copied())
                .take_while(|&b| low(b, 0) < high(a, 0))
                .filter(|&b| low(b, 1) < high(a, 1) && low(a, 1) < high(b, 1))
                .for_each(|b| visit(a, b));
        }
        for island in islands {
            (0..island).for_each(|other| visit(island, other));
        }
    }

    /// The length by which a block leaves the die, which only one that is too large does.
    pub fn overhang(&self, body: &Body) -> f64 {
        self.beyond_slack(protrusion(body, &self.layout.bodies[body.die]))
    }

    #[inline]
    pub fn beyond_slack(&self, depth: f64) -> f64 {
        if depth > self.slack { depth } else { 0.0 }
    }

    /// The least and the greatest place for the corner of a block of this extent.
    pub fn range(&self, block: usize, axis: usize, extent: f64) -> [f64; 2] {
        let far = greater(self.round_down(self.die().size(axis) - extent), 0.0);
        let is_own =
            |rule: &&EdgeRule| rule.is_hard && rule.block == block && rule.edge.axis() == axis;
        match self.layout.edge_rules.iter().find(is_own) {
            Some(rule) if rule.edge.is_far() => [far; 2],
            Some(_) => [0.0; 2],
            None => [0.0, far],
        }
    }

    /// The body of the island at a point, if there is one.
    pub fn island_at(&self, point: Pair) -> Option<usize> {
        let holds = |body: &Body| (0..2).all(|i| (body.low(i)..body.high(i)).contains(&point[i]));
        let islands = self.layout.bodies[self.layout.blocks..]
            .iter()
            .take_while(|body| body.kind == Kind::Island);
        islands
            .zip(self.layout.blocks..)
            .find_map(|(body, index)| holds(body).then_some(index))
    }

    /// `body` at the nearest place that the block may take.
    pub fn confine(&self, block: usize, mut body: Body) -> Body {
        let half_step = self.problem.constraints.grid.unwrap_or(0.0) / 2.0;
        for axis in 0..2 {
            let [least, most] = self.range(block, axis, body.size(axis));
            body.slide_to(
                axis,
                self.round_down(body.low(axis) + half_step)
                    .clamp(least, most),
            );
        }
        body
    }

    #[inline]
    pub fn round_down(&self, at: f64) -> f64 {
        let snap = |pitch: f64| ((at + self.slack / 4.0) / pitch).floor() * pitch;
        self.problem.constraints.grid.map_or(at, snap)
    }

    #[inline]
    pub fn round_up(&self, at: f64) -> f64 {
        -self.round_down(-at)
    }

    /// The numbers that these islands have in [`Self::floorplan`], which drops the empty ones.
    pub fn renumbered(&self, islands: Vec<usize>) -> Vec<usize> {
        let (blocks, bodies) = (self.layout.blocks, &self.layout.bodies);
        let is_used = |&island: &usize| {
            (bodies[..blocks].iter()).any(|body| body.island() == Some(blocks + island))
        };
        let number = |island: usize| (0..island).filter(is_used).count();
        islands.into_iter().filter(is_used).map(number).collect()
    }

    /// The floorplan with the blocks where they now lie, and the islands and a free outline around
    /// them.
    pub fn floorplan(&self) -> Floorplan {
        let mut floorplan = self.original.clone();
        for (placed, body) in floorplan.blocks.iter_mut().zip(&self.layout.bodies) {
            if body.is_movable_block() {
                // A body holds its centre, so its corner may be a rounding error off the grid.
                let [x, y] = [0, 1].map(|axis| self.round_down(body.low(axis)) + 0.0);
                (placed.rect, placed.orientation) = (
                    Rect {
                        x,
                        y,
                        ..body.rect()
                    },
                    body.orientation,
                );
            }
            placed.island = body.island().map(|home| home - self.layout.blocks);
        }
        islands::normalise(self.problem, &mut floorplan);
        if self.problem.fixed_outline().is_none() {
            floorplan.outline = extent(floorplan.blocks.iter().map(|block| block.rect));
        }
        floorplan
    }
}
