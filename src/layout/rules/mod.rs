//! The placement rules that a config adds under `[constraints]`.
//!
//! Each rule is one file, which refuses what can never meet it, checks a floorplan, and tells
//! legalisation and refinement what to keep. To add one, write such a file and list it in [`RULES`].

mod edge;
mod fixed;
mod grid;
mod halo;
mod island_gap;
mod keep_out;
mod same_island;
mod same_shape;

use super::Layout;
use super::audit::{Audit, Verdict};
use crate::floorplan::Checker;
use crate::model::{Constraints, Problem, Shape};

pub const RULES: &[Rule] = &[
    fixed::FIXED,
    grid::GRID,
    keep_out::KEEP_OUT,
    halo::HALO,
    edge::EDGE,
    island_gap::ISLAND_GAP,
    same_island::SAME_ISLAND,
    same_shape::SAME_SHAPE,
];

pub struct Rule {
    /// The config key and the description of a rule that is given as lists of blocks. The lists are
    /// then read and stored in [`Constraints::block_lists`].
    pub block_lists: Option<(&'static str, &'static str)>,
    /// Whether the problem has this rule. The other functions are called only if so.
    pub applies: fn(&Constraints) -> bool,
    /// Names a contradiction that no floorplan can resolve, before any search.
    pub audit: fn(&Audit) -> Verdict,
    /// Narrows the shapes that the engines may give the blocks.
    pub narrow_shapes: fn(&Problem, &mut [Shape]),
    /// Puts the rule into a layout's bodies, which legalisation and refinement then obey.
    pub constrain: fn(&Problem, &mut Layout),
    /// Reports each violation in a floorplan.
    pub check: fn(&mut Checker),
}

impl Rule {
    /// For the fields that a rule has no use for.
    const NONE: Self = Self {
        block_lists: None,
        applies: |_| false,
        audit: |_| Ok(()),
        narrow_shapes: |_, _| {},
        constrain: |_, _| {},
        check: |_| {},
    };
}

/// The rules that the problem has.
pub fn rules_of(problem: &Problem) -> impl Iterator<Item = &'static Rule> {
    (RULES.iter()).filter(|rule| (rule.applies)(&problem.constraints))
}

/// Reports the violations of every rule.
pub fn check_rules(checker: &mut Checker) {
    rules_of(checker.problem).for_each(|rule| (rule.check)(checker));
}
