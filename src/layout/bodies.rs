//! All the bodies of a floorplan, and the contacts between them.

use super::body::{Body, Kind, Pair, greater};
use crate::floorplan::grid::Grid;
use crate::floorplan::{Floorplan, bounding_box, corners};
use crate::model::{AbutRule, AspectLimits, BlockId, EdgeRule, Problem, Rect, Shape, Size};

/// The slack, as a share of the pitch.
const ROUNDING: f64 = 1e-4;
/// Where blocks must touch, the pitch is this many times finer, and the slack is two steps.
const CONTACT_RESOLUTION: f64 = 65536.0;

#[derive(Clone)]
pub struct Layout {
    /// The blocks in the design's order, then the islands, the keep-outs, and last the
    /// outline, which the dies of a stack share.
    pub bodies: Vec<Body>,
    pub blocks: usize,
    /// Whether each block may leave its die for another.
    pub may_change_tier: Vec<bool>,
    pub edge_rules: Vec<EdgeRule>,
    pub abut_rules: Vec<AbutRule>,
    /// The side of a typical block: the unit of every distance.
    pub side: f64,
    /// Lower left corners end on multiples of this.
    pub pitch: f64,
    /// Whether a rule sets the pitch. Otherwise it is too fine to matter.
    pub has_grid: bool,
    /// A gap or an overlap up to this length is rounding error.
    pub slack: f64,
    aspects: AspectLimits,
}

/// Two bodies that must keep `spacing` apart, in x or else in y.
#[derive(Clone, Copy)]
pub struct Contact {
    pub bodies: [usize; 2],
    pub spacing: Pair,
}

impl Contact {
    #[inline]
    pub fn clearance(&self, bodies: &[Body]) -> Pair {
        bodies[self.bodies[0]].clearance(&bodies[self.bodies[1]], self.spacing)
    }
}

impl Layout {
    /// The layout before any placement rule has been put into it.
    pub(super) fn unconstrained(problem: &Problem, floorplan: &Floorplan) -> Self {
        let blocks = floorplan.blocks.len();
        let die = blocks + floorplan.islands.len();
        let mut bodies = Vec::with_capacity(die + 1);
        for (id, placed) in (0..).map(BlockId).zip(&floorplan.blocks) {
            let kind = kind_of(problem.design.blocks[id.index()].shape);
            bodies.push(Body {
                parent: placed.island.map_or(die, |island| blocks + island),
                tier: Some(placed.die as u8),
                orientation: placed.orientation,
                may_turn: problem.may_turn(id),
                ..Body::new(&placed.rect, die, kind)
            });
        }
        let islands = floorplan.islands.iter();
        bodies.extend(islands.map(|island| Body {
            tier: Some(island.die as u8),
            ..Body::new(&island.rect, die, Kind::Island)
        }));
        let die_kind = (problem.fixed_outline()).map_or(Kind::FreeDie, |_| Kind::FixedDie);
        bodies.push(Body::new(&floorplan.die(), die, die_kind));
        let sides = (problem.design.blocks.iter()).map(|block| block.shape.area().sqrt());
        Self {
            bodies,
            blocks,
            may_change_tier: (0..blocks as u32)
                .map(|id| problem.constraints.die_of(BlockId(id)).is_none())
                .collect(),
            edge_rules: Vec::new(),
            abut_rules: Vec::new(),
            side: sides.sum::<f64>() / blocks as f64,
            pitch: Grid::new(problem).unit,
            has_grid: false,
            slack: 0.0,
            aspects: problem.settings.aspects,
        }
    }

    /// Adds a body that lies directly on the die.
    pub(super) fn add(&mut self, rect: &Rect, kind: Kind) {
        let die = self.die();
        self.bodies.insert(die, Body::new(rect, die, kind));
        for body in &mut self.bodies {
            body.parent += usize::from(body.parent >= die);
            body.die += 1;
        }
    }

    pub fn die(&self) -> usize {
        self.bodies.len() - 1
    }

    /// Whether some blocks are to touch more closely than any grid would let them.
    pub fn needs_exact_contact(&self) -> bool {
        !self.has_grid && (!self.edge_rules.is_empty() || !self.abut_rules.is_empty())
    }

    /// Whether rules hold any body in its place or against another, so that the blocks cannot all
    /// follow a moving die.
    pub fn is_pinned(&self) -> bool {
        let has_contacts = !self.edge_rules.is_empty() || !self.abut_rules.is_empty();
        has_contacts || self.bodies[..self.die()].iter().any(Body::is_still)
    }

    /// Sets the pitch and the slack, once all rules are in.
    pub(super) fn refine_pitch(&mut self) {
        self.slack = ROUNDING * self.pitch;
        if self.needs_exact_contact() {
            self.pitch /= CONTACT_RESOLUTION;
            self.slack = 2.0 * self.pitch;
        }
    }

    /// Puts the blocks that must touch a side of the die back against it.
    pub fn align_to_edges(&mut self) {
        for &EdgeRule {
            block,
            edge,
            is_hard,
        } in &self.edge_rules
        {
            if !is_hard || self.bodies[block].is_still() {
                continue;
            }
            let die = self.bodies[self.bodies[block].die];
            let (body, axis) = (&mut self.bodies[block], edge.axis());
            body.centre[axis] = if edge.is_far() {
                die.high(axis) - body.half[axis]
            } else {
                body.half[axis]
            };
        }
    }

    /// Every contact whose clearance is below `reach` along both axes.
    pub fn contacts(&self, reach: f64) -> Vec<Contact> {
        let start = |body: &Body| body.low(0) - body.halo[0];
        let mut sweep: Vec<_> = (self.bodies.iter().enumerate())
            .filter(|&(index, body)| body.die != index)
            .collect();
        sweep.sort_by(|(_, a), (_, b)| start(a).total_cmp(&start(b)));
        let spans: Vec<[f64; 3]> = (sweep.iter())
            .map(|(_, body)| [start(body), body.centre[1], body.half[1] + body.halo[1]])
            .collect();
        let mut contacts = Vec::new();
        for (rank, &(first, a)) in sweep.iter().enumerate() {
            let (end, [_, middle, half]) = (a.high(0) + a.halo[0] + reach, spans[rank]);
            let later = spans.iter().zip(&sweep).skip(rank + 1);
            for (span, &(second, b)) in later.take_while(|(span, _)| span[0] < end) {
                if (span[1] - middle).abs() - span[2] < half + reach
                    && let Some(spacing) = a.spacing(b)
                    && let [x, y] = a.clearance(b, spacing)
                    && greater(x, y) < reach
                {
                    contacts.push(Contact {
                        bodies: [first, second],
                        spacing,
                    });
                }
            }
        }
        contacts
    }

    /// The summed depth by which bodies collide.
    pub fn overlap(&self) -> f64 {
        let depth = |contact: &Contact| {
            -contact
                .clearance(&self.bodies)
                .into_iter()
                .fold(f64::MIN, greater)
        };
        self.contacts(0.0).iter().map(depth).sum()
    }

    /// `original` with the blocks where they now lie. Islands and a free outline fit tightly.
    pub fn floorplan(&self, original: &Floorplan) -> Floorplan {
        // Adding zero turns -0 into 0.
        let snap = |at: f64| (at / self.pitch).round() * self.pitch + 0.0;
        let mut floorplan = original.clone();
        for (placed, body) in floorplan.blocks.iter_mut().zip(&self.bodies) {
            if body.is_movable_block() {
                let [width, height] = body.half.map(|half| 2.0 * half);
                placed.rect = Rect {
                    x: snap(body.low(0)),
                    y: snap(body.low(1)),
                    width,
                    height,
                };
                placed.orientation = body.orientation;
                placed.die = body.tier.map_or(0, usize::from);
            }
            let island = body.island().map(|island| island - self.blocks);
            if body.is_movable_block() && island != placed.island {
                let voltage = island.map(|island| original.islands[island].voltage);
                (placed.island, placed.voltage) = (island, voltage.or(original.background_voltage));
            }
        }
        for (index, island) in floorplan.islands.iter_mut().enumerate() {
            let members = floorplan
                .blocks
                .iter()
                .filter(|block| block.island == Some(index));
            island.rect =
                bounding_box(members.flat_map(|block| corners(&block.rect))).unwrap_or(island.rect);
        }
        if self.bodies[self.die()].kind == Kind::FreeDie {
            let rects = || floorplan.blocks.iter().map(|block| &block.rect);
            floorplan.outline = self.aspects.outline_around(Size {
                width: rects().map(Rect::right).fold(0.0, f64::max),
                height: rects().map(Rect::top).fold(0.0, f64::max),
            });
        }
        floorplan
    }
}

fn kind_of(shape: Shape) -> Kind {
    match shape {
        Shape::Hard { .. } => Kind::Hard,
        Shape::Soft {
            area,
            min_aspect,
            max_aspect,
        } => Kind::Soft {
            quarter: area / 4.0,
            half_widths: [min_aspect, max_aspect].map(|aspect| (area * aspect).sqrt() / 2.0),
        },
    }
}
