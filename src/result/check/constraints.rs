//! The rules that a config adds under `[constraints]`.

use super::Checker;
use super::overlaps::MOST_OVERLAPS;
use crate::model::{BlockId, Method, Rect, are_too_close, too_close};
use crate::result::{Part, Violation};

impl Checker<'_> {
    pub(super) fn check_constraints(&mut self) {
        if self.problem.constraints.is_empty() {
            return;
        }
        for index in 0..self.floorplan.blocks.len() {
            self.check_block_rules(index);
        }
        self.check_keep_outs();
        self.check_halos();
        self.check_island_gap();
        self.check_island_groups();
    }

    fn breach(&mut self, part: Part, fault: String) {
        self.report(Violation::BrokenConstraint { part, fault });
    }

    fn check_block_rules(&mut self, index: usize) {
        let (constraints, placed) = (&self.problem.constraints, &self.floorplan.blocks[index]);
        let (rules, rect) = (constraints.of(BlockId(index as u32)), &placed.rect);
        if let Some(pitch) = constraints.grid.filter(|_| !constraints.is_on_grid(rect)) {
            self.breach(self.block(index), format!("is off the grid of {pitch}"));
        }
        if let Some(pose) = rules.fixed {
            let is_there = self.is_inside(rect, &pose.rect) && self.is_inside(&pose.rect, rect);
            if !is_there || placed.orientation != pose.orientation {
                let (place, orientation) = (pose.rect, pose.orientation);
                let fault = format!("is fixed at {place}, in orientation {orientation:?}");
                self.breach(self.block(index), fault);
            }
        }
        for &edge in &rules.edges {
            if !constraints.touches(rect, edge, self.floorplan.outline, self.slack) {
                let fault = format!("does not touch the {} edge", edge.name());
                self.breach(self.block(index), fault);
            }
        }
    }

    /// An island may span a keep-out, since it is only a region.
    fn check_keep_outs(&mut self) {
        for (index, rect) in self.rects().iter().enumerate() {
            let mut keep_outs = self.problem.constraints.keep_outs.iter();
            let hit =
                keep_outs.find(|keep_out| are_too_close(rect, keep_out, [0.0; 2], self.slack));
            if let Some(keep_out) = hit
                && !matches!(self.part(index), Part::Island { .. })
            {
                let fault = format!("overlaps the keep-out at {keep_out}");
                self.breach(self.part(index), fault);
            }
        }
    }

    fn check_halos(&mut self) {
        let items: Vec<_> = (self.floorplan.blocks.iter().zip(0..))
            .map(|(placed, id)| (placed.rect, self.problem.constraints.halo_of(BlockId(id))))
            .collect();
        for (first, second, [x, y]) in too_close(&items, self.slack).take(MOST_OVERLAPS) {
            if !self.overlap(&items[first].0, &items[second].0) {
                let other = self.block(second);
                let fault = format!("is closer to {other} than their halo of {x} in x or {y} in y");
                self.breach(self.block(first), fault);
            }
        }
    }

    fn check_island_gap(&mut self) {
        let (gap, floorplan) = (self.problem.constraints.island_gap, self.floorplan);
        for (index, island) in floorplan.islands.iter().enumerate() {
            let is_near = |rect: &Rect| {
                are_too_close(&island.rect, rect, [gap; 2], self.slack)
                    && !self.overlap(&island.rect, rect)
            };
            let blocks = (floorplan.blocks.iter().enumerate())
                .filter(|(_, placed)| placed.island != Some(index) && is_near(&placed.rect))
                .map(|(block, _)| self.block(block));
            let islands = (index + 1..floorplan.islands.len())
                .filter(|&other| is_near(&floorplan.islands[other].rect))
                .map(|other| self.island(other));
            for part in blocks.chain(islands).collect::<Vec<_>>() {
                let fault = format!("is within the gap of {gap} around {}", self.island(index));
                self.breach(part, fault);
            }
        }
    }

    fn check_island_groups(&mut self) {
        let has_islands = self.problem.settings.voltage.method == Method::Islands;
        for group in &self.problem.constraints.same_island {
            let placed = |id: &BlockId| &self.floorplan.blocks[id.index()];
            let Some(first) = group.first().map(placed) else {
                continue;
            };
            for (id, member) in group.iter().map(|id| (id, placed(id))) {
                let fault = if has_islands && member.island.is_none() {
                    "is in no island, but must be in one".to_owned()
                } else if member.island != first.island {
                    format!("must share an island with block {:?}", first.name)
                } else if member.voltage != first.voltage {
                    format!("must share a voltage with block {:?}", first.name)
                } else {
                    continue;
                };
                self.breach(self.block(id.index()), fault);
            }
        }
    }

    /// An overlap is reported as such, and not again as a lack of distance.
    fn overlap(&self, a: &Rect, b: &Rect) -> bool {
        are_too_close(a, b, [0.0; 2], self.slack)
    }
}

#[cfg(test)]
mod tests {
    use crate::model::{BlockId, Constraints, Edge, Orientation, Pose};
    use crate::result::testing::{example, example_plan, rect};
    use crate::result::{Plan, check};

    const IO: BlockId = BlockId(2);

    fn faults(change: impl Fn(&mut Constraints)) -> Vec<String> {
        let (mut problem, floorplan) = example();
        change(&mut problem.constraints);
        let violations = check(&problem, &floorplan);
        violations.iter().map(ToString::to_string).collect()
    }

    /// Every kind of rule, each met with nothing to spare.
    fn just_met(constraints: &mut Constraints) {
        constraints.grid = Some(2.0);
        constraints.keep_outs = vec![rect(4.0, 0.0, 2.0, 5.0)];
        constraints.island_gap = 2.0;
        constraints.same_island = vec![vec![BlockId(0), BlockId(1)]];
        let (rect, orientation) = (rect(6.0, 0.0, 2.0, 4.0), Orientation::W);
        constraints.fix(IO, Pose { rect, orientation });
        let rules = constraints.blocks.entry(IO).or_default();
        rules.halo = Some([2.0, 7.0]);
        rules.edges = vec![Edge::Top];
    }

    #[test]
    fn rules_that_are_just_met_pass() {
        assert_eq!(faults(just_met), [""; 0]);
    }

    #[test]
    fn each_broken_rule_is_named() {
        type Change = fn(&mut Constraints);
        let cases: [(Change, &str); 8] = [
            (|c| c.grid = Some(3.0), "off the grid of 3"),
            (|c| c.keep_outs[0].width = 2.1, "overlaps the keep-out"),
            (|c| c.island_gap = 2.1, "within the gap of 2.1"),
            (|c| c.halo = [0.0, 0.1], "closer to block \"l2\""),
            (|c| c.same_island[0].push(IO), "is in no island"),
            (|c| c.grid = None, "does not touch the top edge"),
            (
                |c| c.blocks.get_mut(&IO).unwrap().rotate = Some(false),
                "is rotated",
            ),
            (
                |c| {
                    let (rect, orientation) = (rect(6.0, 0.0, 2.0, 4.0), Orientation::E);
                    c.fix(IO, Pose { rect, orientation });
                },
                "is fixed at (6, 0)-(8, 4), in orientation E",
            ),
        ];
        for (change, expected) in cases {
            let found = faults(|constraints| {
                just_met(constraints);
                change(constraints);
            });
            assert!(found.len() == 1 && found[0].contains(expected), "{found:?}");
        }
    }

    #[test]
    fn constraints_travel_in_the_result() {
        let mut plan = example_plan();
        just_met(&mut plan.problem.constraints);
        assert_eq!(Plan::from_json(&plan.to_json()), Ok(plan));
    }
}
