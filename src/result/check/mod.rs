//! The legality check. It shares nothing with the search and trusts nothing in the floorplan.

mod aspects;
mod decaps;
mod geometry;
mod heat;
mod intent;
mod overlaps;
mod scope;
mod signals;
mod stack;
mod supplies;
#[cfg(test)]
mod tests;
mod voltages;

use std::collections::BTreeSet;

pub use self::scope::Scope;
use crate::floorplan::{Checker, Floorplan, Violation};
use crate::layout;
use crate::model::Problem;
use crate::objective::{Metrics, evaluate};

/// Relative to the outline's longer side for lengths, and otherwise to the value.
const TOLERANCE: f64 = 1e-6;

/// Lists every rule that `floorplan` breaks; none if it is legal.
///
/// Blocks that are not the design's, and then rectangles that are not finite or on no die, are
/// reported alone, since the other rules have no meaning until they are mended.
pub fn check(problem: &Problem, floorplan: &Floorplan) -> Vec<Violation> {
    Scope::Heat.check(problem, floorplan)
}

impl Scope {
    /// The same within this scope. The rules beyond it that are slow to check are not looked at.
    pub fn check(self, problem: &Problem, floorplan: &Floorplan) -> Vec<Violation> {
        let mut checker = Checker {
            problem,
            floorplan,
            slack: TOLERANCE * floorplan.outline.width.max(floorplan.outline.height)
                + problem.constraints.rounding(),
            violations: Vec::new(),
        };
        checker.check_block_list();
        if checker.violations.is_empty() {
            checker.check_numbers();
            checker.check_die_numbers();
        }
        if checker.violations.is_empty() {
            checker.check_outline();
            checker.check_aspects();
            checker.check_shapes();
            checker.check_overlaps();
            layout::check_rules(&mut checker);
            checker.check_vias();
            checker.check_decaps();
            checker.check_shifters();
            if let Some(power) = &problem.power {
                checker.check_voltages(power);
                checker.check_intent(power);
                checker.check_supplies();
                if self >= Scope::Timing {
                    checker.check_timing(power);
                }
            }
            if self >= Scope::Heat {
                checker.check_heat();
            }
        }
        (checker.violations).retain(|violation| Scope::of(violation) <= self);
        checker.violations
    }
}

/// Lists the metrics in `claimed` that differ from the floorplan's.
pub(super) fn check_metrics(
    problem: &Problem,
    floorplan: &Floorplan,
    claimed: &Metrics,
) -> Vec<Violation> {
    let agree = |claimed: Option<f64>, actual: Option<f64>| match (claimed, actual) {
        (Some(a), Some(b)) => (a - b).abs() <= TOLERANCE * a.abs().min(b.abs()).max(1.0),
        (a, b) => a == b,
    };
    (claimed.named().into_iter())
        .zip(evaluate(problem, floorplan).named())
        .filter(|&((_, claimed), (_, actual))| !agree(claimed, actual))
        .map(|((name, claimed), (_, actual))| Violation::WrongMetric {
            name,
            claimed,
            actual,
        })
        .collect()
}

impl Checker<'_> {
    fn check_block_list(&mut self) {
        let (wanted, placed) = (&self.problem.design.blocks, &self.floorplan.blocks);
        let known: BTreeSet<_> = wanted.iter().map(|block| &block.name).collect();
        let mut seen = BTreeSet::new();
        for (index, block) in placed.iter().enumerate() {
            if !known.contains(&block.name) {
                self.report(Violation::UnknownBlock {
                    block: self.block(index),
                });
            } else if !seen.insert(&block.name) {
                self.report(Violation::RepeatedBlock {
                    block: self.block(index),
                });
            }
        }
        for &name in known.difference(&seen) {
            self.report(Violation::MissingBlock { name: name.clone() });
        }
        if self.violations.is_empty()
            && let Some(index) = wanted
                .iter()
                .zip(placed)
                .position(|(a, b)| a.name != b.name)
        {
            self.report(Violation::BlockOutOfOrder {
                block: self.block(index),
            });
        }
    }
}
