//! The die and the rectangles on it, with the rules between them.

use crate::floorplan::Floorplan;
use crate::model::{BlockId, Orientation, Problem, Rect};
use crate::search::legalisation::islands;
use crate::search::legalisation::starts::extent;

/// A pair of lengths in the design's unit, for x and y.
pub type Pair = [f64; 2];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// With the body of its island, if it has one.
    Block {
        home: Option<usize>,
    },
    Island,
    KeepOut,
}

#[derive(Clone, Copy)]
pub struct Body {
    pub low: Pair,
    pub size: Pair,
    pub halo: Pair,
    pub kind: Kind,
    pub orientation: Orientation,
    pub is_fixed: bool,
}

impl Body {
    fn new(rect: &Rect, kind: Kind) -> Self {
        Self {
            low: [rect.x, rect.y],
            size: [rect.width, rect.height],
            halo: [0.0; 2],
            kind,
            orientation: Orientation::N,
            is_fixed: kind == Kind::KeepOut,
        }
    }

    #[inline]
    pub fn high(&self, axis: usize) -> f64 {
        self.low[axis] + self.size[axis]
    }

    #[inline]
    pub fn centre(&self) -> Pair {
        [0, 1].map(|axis| self.low[axis] + self.size[axis] / 2.0)
    }

    /// The body of the block's island, if it has one.
    pub fn home(&self) -> Option<usize> {
        match self.kind {
            Kind::Block { home } => home,
            Kind::Island | Kind::KeepOut => None,
        }
    }

    pub fn rect(&self) -> Rect {
        let ([x, y], [width, height]) = (self.low, self.size);
        Rect {
            x,
            y,
            width,
            height,
        }
    }

    /// How far the two must part along `axis` to be `gap` apart.
    #[inline]
    pub fn penetration(&self, other: &Self, axis: usize, gap: Pair) -> f64 {
        lesser(
            self.high(axis) - other.low[axis],
            other.high(axis) - self.low[axis],
        ) + gap[axis]
    }

    /// How far the body sticks out of `outer` along `axis`.
    #[inline]
    pub fn protrusion(&self, outer: &Self, axis: usize) -> f64 {
        greater(outer.low[axis] - self.low[axis], 0.0)
            + greater(self.high(axis) - outer.high(axis), 0.0)
    }
}

/// One instruction, where `f64::min` spends three on NaN.
#[inline(always)]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// What one body owes another.
#[derive(Clone, Copy)]
pub enum Rule {
    None,
    /// To be this far away in x, or else in y.
    Apart(Pair),
    Inside,
    Around,
}

/// The bodies are the blocks in the design's order, then the islands, then the keep-outs.
pub struct Site<'a> {
    pub problem: &'a Problem,
    /// What the site was made from. The bodies count islands as it does.
    draft: Floorplan,
    pub bodies: Vec<Body>,
    pub blocks: usize,
    pub die: Body,
    /// The side of a typical block: the yardstick for every distance.
    pub side: f64,
    pub slack: f64,
}

impl<'a> Site<'a> {
    /// Each movable block is put on the grid, inside the die and at its edges.
    pub fn new(problem: &'a Problem, floorplan: &Floorplan) -> Self {
        let (constraints, blocks) = (&problem.constraints, floorplan.blocks.len());
        let mut bodies: Vec<Body> = (floorplan.blocks.iter().zip((0..).map(BlockId)))
            .map(|(placed, id)| {
                let home = placed.island.map(|island| blocks + island);
                Body {
                    halo: constraints.halo_of(id),
                    orientation: placed.orientation,
                    is_fixed: constraints.of(id).fixed.is_some(),
                    ..Body::new(&placed.rect, Kind::Block { home })
                }
            })
            .collect();
        bodies
            .extend((floorplan.islands.iter()).map(|island| Body::new(&island.rect, Kind::Island)));
        bodies.extend((constraints.keep_outs.iter()).map(|rect| Body::new(rect, Kind::KeepOut)));
        let die = Body::new(&floorplan.die(), Kind::KeepOut);
        let mut site = Self {
            problem,
            draft: floorplan.clone(),
            bodies,
            blocks,
            side: (problem.design.block_area() / blocks as f64).sqrt(),
            slack: islands::SLACK * greater(die.size[0], die.size[1]),
            die,
        };
        for block in 0..blocks {
            if !site.bodies[block].is_fixed {
                site.bodies[block] = site.confine(block, site.bodies[block]);
            }
        }
        site
    }

    /// What body `index`, as `body`, owes body `other`.
    #[inline]
    pub fn rule(&self, index: usize, body: &Body, other: usize) -> Rule {
        let them = &self.bodies[other];
        match (body.kind, them.kind) {
            _ if index == other => Rule::None,
            (Kind::Block { .. }, Kind::Block { .. }) => {
                Rule::Apart([0, 1].map(|axis| greater(body.halo[axis], them.halo[axis])))
            }
            (Kind::Block { home }, Kind::Island) if home == Some(other) => Rule::Inside,
            (Kind::Island, Kind::Block { home }) if home == Some(index) => Rule::Around,
            (Kind::Block { .. }, Kind::KeepOut) | (Kind::KeepOut, Kind::Block { .. }) => {
                Rule::Apart([0.0; 2])
            }
            (Kind::KeepOut, _) | (_, Kind::KeepOut) => Rule::None,
            _ => Rule::Apart([self.problem.constraints.island_gap; 2]),
        }
    }

    /// The length by which the rule between the two is missed; 0 if it is met.
    #[inline]
    pub fn depth(&self, index: usize, body: &Body, other: usize) -> f64 {
        let them = &self.bodies[other];
        let depth = match self.rule(index, body, other) {
            Rule::None => 0.0,
            Rule::Apart(gap) => lesser(
                body.penetration(them, 0, gap),
                body.penetration(them, 1, gap),
            ),
            Rule::Inside => body.protrusion(them, 0) + body.protrusion(them, 1),
            Rule::Around => them.protrusion(body, 0) + them.protrusion(body, 1),
        };
        self.beyond_slack(depth)
    }

    /// Visits each pair whose halos come within `reach`, and each island with every other body.
    pub fn neighbours(&self, reach: f64, mut visit: impl FnMut(usize, usize)) {
        let bodies = &self.bodies;
        let is_island = |&body: &usize| bodies[body].kind == Kind::Island;
        let (islands, mut others): (Vec<_>, Vec<_>) = (0..bodies.len()).partition(is_island);
        let low = |body: usize, axis: usize| bodies[body].low[axis] - bodies[body].halo[axis];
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
        self.beyond_slack(body.protrusion(&self.die, 0) + body.protrusion(&self.die, 1))
    }

    #[inline]
    pub fn beyond_slack(&self, depth: f64) -> f64 {
        if depth > self.slack { depth } else { 0.0 }
    }

    /// The least and the greatest place for the corner of a block of this extent.
    pub fn range(&self, block: usize, axis: usize, extent: f64) -> [f64; 2] {
        let far = greater(self.round_down(self.die.size[axis] - extent), 0.0);
        let edges = &self.problem.constraints.of(BlockId(block as u32)).edges;
        match edges.iter().find(|edge| edge.axis() == axis) {
            Some(edge) if edge.is_far() => [far; 2],
            Some(_) => [0.0; 2],
            None => [0.0, far],
        }
    }

    /// The body of the island at a point, if there is one.
    pub fn island_at(&self, point: Pair) -> Option<usize> {
        let holds = |body: &Body| (0..2).all(|i| (body.low[i]..body.high(i)).contains(&point[i]));
        let islands = self.bodies[self.blocks..]
            .iter()
            .take_while(|body| body.kind == Kind::Island);
        islands
            .zip(self.blocks..)
            .find_map(|(body, index)| holds(body).then_some(index))
    }

    /// `body` at the nearest place that the block may take.
    pub fn confine(&self, block: usize, mut body: Body) -> Body {
        let half_step = self.problem.constraints.grid.unwrap_or(0.0) / 2.0;
        for axis in 0..2 {
            let [least, most] = self.range(block, axis, body.size[axis]);
            body.low[axis] = self
                .round_down(body.low[axis] + half_step)
                .clamp(least, most);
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

    /// The draft with the blocks where they now lie, and the islands and a free outline around them.
    pub fn floorplan(&self) -> Floorplan {
        let mut floorplan = self.draft.clone();
        for (placed, body) in floorplan.blocks.iter_mut().zip(&self.bodies) {
            (placed.rect, placed.orientation) = (body.rect(), body.orientation);
            placed.island = body.home().map(|home| home - self.blocks);
            // Adding zero turns -0 into 0.
            (placed.rect.x, placed.rect.y) = (placed.rect.x + 0.0, placed.rect.y + 0.0);
        }
        islands::normalise(self.problem, &mut floorplan);
        if self.problem.fixed_outline().is_none() {
            floorplan.outline = extent(floorplan.blocks.iter().map(|block| block.rect));
        }
        floorplan
    }
}
