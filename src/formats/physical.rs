//! What a design's files say of placement: obstacles, rows, symmetries, halos and the grid.
//!
//! These become constraints only after the config's, which may fix or free a block.

use rstar::RTree;
use rstar::primitives::Rectangle;

use super::words::Word;
use crate::error::{Error, Excerpt, Warning};
use crate::model::{
    BlockId, Constraints, Edge, Mirroring, Orientation, Point, Pose, Problem, Rect, Size, uncovered,
};

/// Lengths up to this share of a rectangle's longer side are rounding error.
const NOISE: f64 = 1e-9;

#[derive(Default)]
pub struct Physical {
    /// These bar everything but the blocks that the files fix.
    pub obstacles: Vec<Rect>,
    pub rows: Option<Rows>,
    pub symmetries: Vec<(BlockId, Symmetry)>,
    /// Each has the left, bottom, right and top of the upright block.
    pub halos: Vec<(BlockId, [f64; 4])>,
    /// The first halo of a movable block that a turn would change.
    pub uneven_halo: Option<Excerpt>,
    /// The manufacturing grid.
    pub grid: Option<(f64, Excerpt)>,
}

pub struct Rows {
    pub place: Excerpt,
    /// The outline for which they were laid.
    pub outline: Size,
    /// The box around them.
    pub core: Rect,
    /// The parts of that box which blocks must avoid.
    pub gaps: Vec<Rect>,
}

/// As LEF and Bookshelf write it.
#[derive(Clone, Copy, Default)]
pub struct Symmetry {
    x: bool,
    y: bool,
    pub r90: bool,
}

impl Symmetry {
    pub fn read<'a>(words: impl IntoIterator<Item = Word<'a>>) -> Result<Self, Error> {
        let mut symmetry = Self::default();
        for word in words {
            match word.text.to_ascii_uppercase().as_str() {
                "X" => symmetry.x = true,
                "Y" => symmetry.y = true,
                "R90" => symmetry.r90 = true,
                _ => {
                    let error = word.error(format!("unknown symmetry `{}`", word.text));
                    return Err(error.help("expected `X`, `Y` or `R90`"));
                }
            }
        }
        Ok(symmetry)
    }

    pub fn words(self) -> String {
        let all = [(self.x, "X"), (self.y, "Y"), (self.r90, "R90")];
        Vec::from_iter(all.iter().filter(|own| own.0).map(|own| own.1)).join(" ")
    }

    /// Turns and one mirror together give every orientation.
    fn mirroring(self) -> Mirroring {
        match (self.x, self.y, self.r90) {
            (false, false, false) => Mirroring::Never,
            (false, false, true) => Mirroring::HalfTurn,
            (true, false, false) => Mirroring::X,
            (false, true, false) => Mirroring::Y,
            _ => Mirroring::Any,
        }
    }
}

impl Physical {
    /// Adds the rules to the problem's. `given` holds the blocks that the files fix.
    pub fn impose(
        mut self,
        given: &Constraints,
        problem: &mut Problem,
        warnings: &mut Vec<Warning>,
    ) {
        let mut preplaced = Vec::new();
        for (block, pose) in given.fixed() {
            let rules = problem.constraints.blocks.entry(block).or_default();
            rules.is_preplaced = rules.fixed == Some(pose);
            preplaced.extend(rules.is_preplaced.then_some(pose.rect));
        }
        for &(block, symmetry) in &self.symmetries {
            let rules = problem.constraints.blocks.entry(block).or_default();
            if rules.fixed.is_none() {
                rules.mirroring = symmetry.mirroring();
                rules.rotate = rules.rotate.or((!symmetry.r90).then_some(false));
            }
        }
        (problem.constraints.blocks).retain(|_, rules| *rules != Default::default());
        self.impose_halos(problem, warnings);
        if let Some(rows) = &self.rows {
            self.obstacles.extend(rows.barred(problem, warnings));
        }
        self.impose_grid(&mut problem.constraints, warnings);

        let rest = |obstacle| uncovered(obstacle, &preplaced, noise(obstacle));
        let keep_outs = Vec::from_iter(self.obstacles.iter().flat_map(rest));
        if let Some(records) = problem
            .def_origin
            .as_mut()
            .and_then(|def| def.records.as_mut())
        {
            records.keep_outs = keep_outs.len();
        }
        problem.constraints.keep_outs.splice(..0, keep_outs);
    }

    /// A constraint has one halo along each of the die's axes, whichever way its block lies.
    fn impose_halos(&mut self, problem: &mut Problem, warnings: &mut Vec<Warning>) {
        let mut widened = 0;
        for &(block, sides) in &self.halos {
            let rules = problem.constraints.of(block);
            if rules.halo.is_some() {
                continue;
            }
            let halo = match rules.fixed {
                Some(pose) => {
                    let [left, bottom, right, top] = turned(sides, pose.orientation);
                    let is_lopsided = left != right || bottom != top;
                    if is_lopsided && rules.is_preplaced {
                        self.obstacles.push(with_halo(pose, sides));
                        [left.min(right), bottom.min(top)]
                    } else {
                        widest([left, bottom, right, top])
                    }
                }
                None => match widest(sides) {
                    [x, y] if x != y && problem.may_turn(block) => {
                        widened += 1;
                        [x.max(y); 2]
                    }
                    upright => upright,
                },
            };
            problem.constraints.blocks.entry(block).or_default().halo = Some(halo);
        }
        if let (1.., Some(place)) = (widened, self.uneven_halo.take()) {
            let message =
                format!("macros that may turn keep their widest halo all round: {widened}");
            let help = "`design.rotate = false` keeps each axis its own halo";
            warnings.push(Error::new(message).at(place).help(help).into_warning());
        }
    }

    fn impose_grid(&mut self, constraints: &mut Constraints, warnings: &mut Vec<Warning>) {
        let Some((pitch, place)) = self.grid.take() else {
            return;
        };
        let steps = *constraints.grid.get_or_insert(pitch) / pitch;
        if (steps - steps.round()).abs() > NOISE * steps {
            let message = "`constraints.grid` is no multiple of this grid, so blocks may miss it";
            warnings.push(Error::new(message).at(place).into_warning());
        }
    }
}

impl Rows {
    /// The parts of the outline that have no rows.
    fn barred(&self, problem: &Problem, warnings: &mut Vec<Warning>) -> Vec<Rect> {
        let mut warn = |message: String| {
            warnings.push(Error::new(message).at(self.place.clone()).into_warning());
        };
        let (mut core, die) = (self.core, Rect::of_size(self.outline));
        let slack = noise(&die);
        let is_own = |outline| {
            let outline = Rect::of_size(outline);
            outline.holds(&die, slack) && die.holds(&outline, slack)
        };
        if !problem.fixed_outline().is_some_and(is_own) {
            if !(self.gaps.is_empty() && core.holds(&die, slack)) {
                warn("the config has an outline of its own, so blocks may leave the rows".into());
            }
            return Vec::new();
        }
        for edge in Edge::ALL {
            let mut rules = problem.constraints.blocks.values();
            let is_wanted = rules.any(|rules| rules.edges.contains(&edge));
            if is_wanted && edge.distance(&core, self.outline) > slack {
                let side = edge.name();
                warn(format!(
                    "a block must touch the {side} edge, so blocks may leave the rows there"
                ));
                let mut corners = [[core.x, core.y], [core.right(), core.top()]];
                let (end, axis) = (usize::from(edge.is_far()), edge.axis());
                corners[end][axis] = die.span(axis)[end];
                core = Rect::between(corners[0], corners[1]);
            }
        }
        [uncovered(&die, &[core], slack), self.gaps.clone()].concat()
    }
}

pub fn noise(rect: &Rect) -> f64 {
    NOISE * rect.width.max(rect.height)
}

/// The wider side in x, and in y.
pub fn widest([left, bottom, right, top]: [f64; 4]) -> [f64; 2] {
    [left.max(right), bottom.max(top)]
}

/// The left, bottom, right and top of a halo, once its block has this orientation.
pub fn turned([left, bottom, right, top]: [f64; 4], orientation: Orientation) -> [f64; 4] {
    let sides = [(-1.0, 0.0), (0.0, -1.0), (1.0, 0.0), (0.0, 1.0)];
    sides.map(|(x, y)| match orientation.inverse().apply(Point { x, y }) {
        Point { x: -1.0, .. } => left,
        Point { x: 1.0, .. } => right,
        Point { y: -1.0, .. } => bottom,
        _ => top,
    })
}

pub fn with_halo(Pose { rect, orientation }: Pose, upright: [f64; 4]) -> Rect {
    let [left, bottom, right, top] = turned(upright, orientation);
    Rect::between(
        [rect.x - left, rect.y - bottom],
        [rect.right() + right, rect.top() + top],
    )
}

/// Which fixed macros cannot be blocks, since they leave the die or overlap a larger one.
pub fn misfits(
    fixed: &[(Word, Rect)],
    die: Option<Rect>,
    warnings: &mut Vec<Warning>,
) -> Vec<bool> {
    let mut order = Vec::from_iter(0..fixed.len());
    order.sort_by(|&a, &b| fixed[b].1.area().total_cmp(&fixed[a].1.area()));
    let die = die.unwrap_or(Rect::between([0.0; 2], [f64::MAX; 2]));
    let mut taken = RTree::new();
    let mut faults = vec![None; fixed.len()];
    for index in order {
        let (rect, slack) = (fixed[index].1, noise(&fixed[index].1));
        let inner = rect.grown([-slack; 2]);
        let inner = rstar::AABB::from_corners([inner.x, inner.y], [inner.right(), inner.top()]);
        if !die.holds(&rect, slack) {
            faults[index] = Some("are not wholly inside the outline");
        } else if taken
            .locate_in_envelope_intersecting(inner)
            .next()
            .is_some()
        {
            faults[index] = Some("overlap another");
        } else {
            taken.insert(Rectangle::from_aabb(inner));
        }
    }
    for fault in std::collections::BTreeSet::from_iter(faults.iter().flatten()) {
        let mut names = (fixed.iter().zip(&faults)).filter(|(_, own)| own.as_ref() == Some(fault));
        if let Some(((first, _), _)) = names.next() {
            let count = 1 + names.count();
            let error = first.error(format!("fixed macros that {fault} are no blocks: {count}"));
            let help = "each stays where it is, as a keep-out with a pad at its centre";
            warnings.push(error.help(help).into_warning());
        }
    }
    faults.iter().map(Option::is_some).collect()
}
