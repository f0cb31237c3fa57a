//! The placement rules that a config adds under `[constraints]`.
//!
//! Each rule is one file, which refuses what can never meet it, checks a floorplan, and tells
//! legalisation and refinement what to keep. To add one, write such a file and list it in [`RULES`].

mod abut;
mod die;
mod edge;
mod fixed;
mod grid;
mod halo;
mod island_gap;
mod keep_out;
mod mirroring;
mod reserve;
mod same_island;
mod same_shape;

use super::audit::{Audit, Verdict};
use super::rule::Rule;
use crate::floorplan::Checker;
use crate::model::Problem;

pub const RULES: &[Rule] = &[
    fixed::FIXED,
    grid::GRID,
    keep_out::KEEP_OUT,
    halo::HALO,
    mirroring::MIRRORING,
    edge::EDGE,
    abut::ABUT,
    island_gap::ISLAND_GAP,
    same_island::SAME_ISLAND,
    same_shape::SAME_SHAPE,
    reserve::RESERVE,
];

/// The rules that the problem has.
pub fn rules_of(problem: &Problem) -> impl Iterator<Item = &'static Rule> {
    (RULES.iter()).filter(|rule| (rule.applies)(&problem.constraints))
}

/// Names the first contradiction in any one rule.
pub fn audit_rules(audit: &Audit) -> Verdict {
    die::audit(audit)?;
    rules_of(audit.problem).try_for_each(|rule| (rule.audit)(audit))
}

/// Reports the violations of every rule.
pub fn check_rules(checker: &mut Checker) {
    die::check(checker);
    rules_of(checker.problem).for_each(|rule| (rule.check)(checker));
}
