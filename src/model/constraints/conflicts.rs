//! Quick proofs that no floorplan can meet the constraints.

use super::{Edge, FreeSpace, Pose, are_too_close, too_close};
use crate::model::{BlockId, Method, PowerModel, Problem, Rect, Shape, Size};

type Verdict = Result<(), String>;

/// Relative to the die's longer side for lengths, and otherwise to the value, as in the check.
const TOLERANCE: f64 = 1e-6;
/// With more obstacles than this, finding the room between them is no longer quick.
const MOST_OBSTACLES: usize = 2000;
/// A message names no more blocks than this.
const MOST_NAMES: usize = 8;

impl Problem {
    /// Names the first contradiction, and its blocks. Passing does not promise a legal floorplan.
    pub(crate) fn check_constraints(&self) -> Verdict {
        if self.constraints.is_empty() {
            return Ok(());
        }
        let outline = self.fixed_outline();
        let side = outline.map_or(self.design.block_area().sqrt(), |s| s.width.max(s.height));
        let audit = Audit {
            problem: self,
            slack: TOLERANCE * side,
        };
        for (block, pose) in self.constraints.fixed() {
            audit.check_shape(block, pose)?;
            audit.check_place(block, &pose.rect)?;
        }
        audit.check_spacing()?;
        audit.check_corners()?;
        if let Some(outline) = outline {
            audit.check_area(outline)?;
            audit.check_edges(outline)?;
            audit.check_rooms(outline)?;
        }
        audit.check_groups()
    }
}

struct Audit<'a> {
    problem: &'a Problem,
    slack: f64,
}

impl Audit<'_> {
    fn check_shape(&self, block: BlockId, Pose { rect, orientation }: Pose) -> Verdict {
        let name = self.names([block]);
        if orientation.is_turned() && !self.problem.may_turn(block) {
            return Err(format!("{name} is fixed on its side, but may not rotate"));
        }
        let (width, height) = match orientation.is_turned() {
            false => (rect.width, rect.height),
            true => (rect.height, rect.width),
        };
        let is_own = match self.shape(block) {
            Shape::Hard {
                width: own_width,
                height: own_height,
            } => (width - own_width).abs() + (height - own_height).abs() <= self.slack,
            Shape::Soft {
                area,
                min_aspect,
                max_aspect,
            } => {
                let aspects = min_aspect * (1.0 - TOLERANCE)..=max_aspect * (1.0 + TOLERANCE);
                width * height >= area * (1.0 - TOLERANCE) && aspects.contains(&(width / height))
            }
        };
        ensure(is_own, || {
            let (width, height) = (rect.width, rect.height);
            format!("{name} is fixed at a size of {width} x {height}, which it cannot take")
        })
    }

    fn check_place(&self, block: BlockId, rect: &Rect) -> Verdict {
        let constraints = &self.problem.constraints;
        let fault = |what: String| format!("{} is fixed at {rect}, {what}", self.names([block]));
        ensure(constraints.is_on_grid(rect), || {
            let pitch = constraints.grid.unwrap_or_default();
            fault(format!("which is off the grid of {pitch}"))
        })?;
        let outline = self.problem.fixed_outline();
        let endless = Size {
            width: f64::MAX,
            height: f64::MAX,
        };
        let die = Rect::of_size(outline.unwrap_or(endless));
        ensure(die.holds(rect, self.slack), || match outline {
            Some(_) => fault(format!("which leaves the outline, {die}")),
            None => fault("which leaves the outline, whose corner is (0, 0)".into()),
        })?;
        for keep_out in &constraints.keep_outs {
            ensure(!are_too_close(rect, keep_out, [0.0; 2], self.slack), || {
                fault(format!("which overlaps the keep-out at {keep_out}"))
            })?;
        }
        for &edge in &constraints.of(block).edges {
            let is_open = outline.is_none() && edge.is_far();
            let size = outline.unwrap_or(endless);
            let touches = is_open || constraints.touches(rect, edge, size, self.slack);
            ensure(touches, || {
                fault(format!("but must touch the {} edge", edge.name()))
            })?;
        }
        Ok(())
    }

    fn check_spacing(&self) -> Verdict {
        let constraints = &self.problem.constraints;
        let (blocks, items): (Vec<_>, Vec<_>) = (constraints.fixed())
            .map(|(block, pose)| (block, (pose.rect, constraints.halo_of(block))))
            .unzip();
        let Some((first, second, [x, y])) = too_close(&items, self.slack).next() else {
            return Ok(());
        };
        let (a, b) = (items[first].0, items[second].0);
        let how = match are_too_close(&a, &b, [0.0; 2], self.slack) {
            true => "which overlap".to_owned(),
            false => format!("closer than their halo of {x} in x or {y} in y"),
        };
        let names = self.names([blocks[first], blocks[second]]);
        Err(format!("{names} are fixed at {a} and {b}, {how}"))
    }

    fn check_corners(&self) -> Verdict {
        for block in self.problem.constraints.blocks.keys() {
            let edges = &self.problem.constraints.of(*block).edges;
            let is_sound = match edges[..] {
                [] | [_] => true,
                [first, second] => first.axis() != second.axis(),
                _ => false,
            };
            ensure(is_sound, || {
                let name = self.names([*block]);
                format!("{name} may keep to one edge, or to two that meet in a corner")
            })?;
        }
        for upright in [Edge::Left, Edge::Right] {
            for level in [Edge::Bottom, Edge::Top] {
                let rivals = self.on_edges(&[upright, level]);
                ensure(rivals.len() < 2, || {
                    let (names, level, upright) =
                        (self.names(rivals), level.name(), upright.name());
                    format!("{names} cannot share the {level} {upright} corner")
                })?;
            }
        }
        Ok(())
    }

    /// Grown by half the least halo all round, blocks still do not overlap.
    fn check_area(&self, outline: Size) -> Verdict {
        let constraints = &self.problem.constraints;
        let least = |axis: usize| {
            (self.blocks().map(|block| constraints.halo_of(block)[axis])).fold(f64::MAX, f64::min)
        };
        let (x, y) = (least(0), least(1));
        let grown = |block| match self.shape(block) {
            Shape::Hard { width, height } => {
                let area = |w: f64, h: f64| self.stride(w + x) * self.stride(h + y);
                match self.problem.may_turn(block) {
                    true => area(width, height).min(area(height, width)),
                    false => area(width, height),
                }
            }
            Shape::Soft { area, .. } => area + 2.0 * (area * x * y).sqrt() + x * y,
        };
        let needed: f64 = self.blocks().map(grown).sum();
        let offered = self.stride(outline.width + x) * self.stride(outline.height + y);
        let percent = |needed: f64, offered: f64| (100.0 * needed / offered).ceil();
        ensure(needed <= offered * (1.0 + TOLERANCE), || {
            let share = percent(needed, offered);
            format!("with their halos and the grid, the blocks need {share}% of the outline")
        })?;
        let die = Rect::of_size(outline);
        let needed = self.problem.design.block_area() + covered(&constraints.keep_outs, &die);
        let offered = outline.width * outline.height;
        ensure(needed <= offered * (1.0 + TOLERANCE), || {
            let share = percent(needed, offered);
            format!("the blocks and the keep-outs need {share}% of the outline")
        })
    }

    /// `length` rounded up to the grid.
    fn stride(&self, length: f64) -> f64 {
        let grid = self.problem.constraints.grid;
        grid.map_or(length, |pitch| (length / pitch - TOLERANCE).ceil() * pitch)
    }

    fn check_edges(&self, outline: Size) -> Verdict {
        for edge in Edge::ALL {
            let (blocks, along) = (self.on_edges(&[edge]), 1 - edge.axis());
            let halo = |&block: &BlockId| self.problem.constraints.halo_of(block)[along];
            let gaps =
                blocks.iter().map(halo).sum::<f64>() - blocks.iter().map(halo).fold(0.0, f64::max);
            let sides = blocks.iter().map(|&block| self.least_side(block, along));
            let (needed, offered) = (
                sides.sum::<f64>() + gaps,
                [outline.width, outline.height][along],
            );
            ensure(needed <= offered + self.slack, || {
                let (names, edge) = (self.names(blocks), edge.name());
                format!("{names} need {needed:.6} of the {edge} edge, which has {offered:.6}")
            })?;
        }
        Ok(())
    }

    /// Each movable block must fit somewhere between the fixed blocks and the keep-outs.
    fn check_rooms(&self, outline: Size) -> Verdict {
        let constraints = &self.problem.constraints;
        let fixed = constraints.fixed();
        let fixed = fixed.map(|(block, pose)| pose.rect.grown(constraints.halo_of(block)));
        let obstacles: Vec<Rect> = fixed.chain(constraints.keep_outs.iter().copied()).collect();
        if obstacles.len() > MOST_OBSTACLES {
            return Ok(());
        }
        let mut space = FreeSpace::new(Rect::of_size(outline), self.slack);
        for obstacle in &obstacles {
            space.remove(obstacle, 0.0);
        }
        for block in self.blocks() {
            let rules = constraints.of(block);
            let suits = |room: &Rect| {
                let touches = |&edge: &Edge| constraints.touches(room, edge, outline, self.slack);
                let (width, height) = (room.width + self.slack, room.height + self.slack);
                let fits = self.shape(block).fits(width, height)
                    || self.problem.may_turn(block) && self.shape(block).fits(height, width);
                fits && rules.edges.iter().all(touches)
            };
            let has_room = rules.fixed.is_some() || space.rooms().iter().any(suits);
            ensure(has_room, || {
                let name = self.names([block]);
                let place = if rules.edges.is_empty() {
                    ""
                } else {
                    " on its edge"
                };
                match obstacles.is_empty() {
                    true => format!("{name} fits the outline only on its side, but may not rotate"),
                    false => {
                        format!("the fixed blocks and keep-outs leave no room for {name}{place}")
                    }
                }
            })?;
        }
        Ok(())
    }

    fn check_groups(&self) -> Verdict {
        let groups = self.problem.constraints.island_groups();
        let Some(first) = groups.first() else {
            return Ok(());
        };
        let must_share = |group: &[BlockId]| {
            let names = self.names(group.iter().copied());
            format!("{names} must share an island")
        };
        let Some(power) = &self.problem.power else {
            return Err(format!("{}, but there is no power file", must_share(first)));
        };
        let voltage = &self.problem.settings.voltage;
        if voltage.method != Method::Islands {
            return Ok(());
        }
        let mut rivals: Vec<&[BlockId]> = Vec::new();
        for group in &groups {
            ensure(can_be_island(power, group), || {
                format!(
                    "{}, but have no voltage below the chip's and no sleep group in common",
                    must_share(group)
                )
            })?;
            if (rivals.iter()).all(|rival| !can_be_island(power, &[rival, &group[..]].concat())) {
                rivals.push(group);
            }
            ensure(rivals.len() <= voltage.islands, || {
                let (needed, limit) = (rivals.len(), voltage.islands);
                let group = must_share(group);
                format!("{group}, which makes {needed}, but `voltage.islands` is {limit}")
            })?;
        }
        Ok(())
    }

    fn blocks(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.problem.design.blocks.len() as u32).map(BlockId)
    }

    fn shape(&self, block: BlockId) -> Shape {
        self.problem.design.blocks[block.index()].shape
    }

    fn on_edges(&self, edges: &[Edge]) -> Vec<BlockId> {
        (self.problem.constraints.blocks.iter())
            .filter(|(_, rules)| edges.iter().all(|edge| rules.edges.contains(edge)))
            .map(|(&block, _)| block)
            .collect()
    }

    fn least_side(&self, block: BlockId, axis: usize) -> f64 {
        if let Some(Pose { rect, .. }) = self.problem.constraints.of(block).fixed {
            return [rect.width, rect.height][axis];
        }
        let sides = self.shape(block).least_sides();
        match self.problem.may_turn(block) {
            true => sides[0].min(sides[1]),
            false => sides[axis],
        }
    }

    /// "`a`, `b` and `c`"
    fn names(&self, blocks: impl IntoIterator<Item = BlockId>) -> String {
        let quote =
            |block: BlockId| format!("`{}`", self.problem.design.blocks[block.index()].name);
        let mut names: Vec<String> = blocks.into_iter().map(quote).collect();
        if names.len() > MOST_NAMES {
            let more = names.len() - (MOST_NAMES - 1);
            names.splice(MOST_NAMES - 1.., [format!("{more} more")]);
        }
        match &names[..] {
            [others @ .., last] if !others.is_empty() => {
                format!("{} and {last}", others.join(", "))
            }
            _ => names.concat(),
        }
    }
}

/// Whether an island of these blocks could differ from the rest of the chip.
fn can_be_island(power: &PowerModel, blocks: &[BlockId]) -> bool {
    let all_bear = |voltage| (blocks.iter()).all(|&block| power.level(block, voltage).is_some());
    let mut voltages = power.levels[blocks[0].index()].iter().map(|l| l.voltage);
    voltages.any(|voltage| voltage != power.chip_voltage && all_bear(voltage))
        || (power.sleep_groups.iter())
            .any(|group| blocks.iter().all(|block| group.blocks.contains(block)))
}

/// A lower bound on the area of `die` under `rects`: one that overlaps an earlier one is left out.
fn covered(rects: &[Rect], die: &Rect) -> f64 {
    let items: Vec<_> = rects.iter().map(|&rect| (rect, [0.0; 2])).collect();
    let mut areas: Vec<f64> = rects.iter().map(|rect| rect.shared_area(die)).collect();
    if items.len() > MOST_OBSTACLES {
        return areas.into_iter().fold(0.0, f64::max);
    }
    too_close(&items, 0.0).for_each(|(_, later, _)| areas[later] = 0.0);
    areas.iter().sum()
}

fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(fault()) }
}
