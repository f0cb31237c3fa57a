//! A floorplan as nested rectangles: each lies inside its parent and clear of its siblings.
//!
//! Legalisation and refinement both move the bodies of a layout. The placement [`rules`] say which
//! bodies there are and what they must keep.

mod audit;
mod bodies;
mod body;
mod feasibility;
mod rounding;
mod rule;
mod rules;
#[cfg(test)]
mod tests;
mod ties;

pub use self::bodies::{Contact, Layout};
pub use self::body::{Body, Kind, Pair, greater, lesser};
pub use self::feasibility::check_feasibility;
pub use self::rules::{RULES, check_rules, rules_of};
pub use self::ties::{Purpose, Side, Tie};
use crate::floorplan::Floorplan;
use crate::model::Problem;

impl Layout {
    /// The floorplan's layout under the problem's rules.
    pub fn new(problem: &Problem, floorplan: &Floorplan) -> Self {
        let mut layout = Self::unconstrained(problem, floorplan);
        rules_of(problem).for_each(|rule| (rule.constrain)(problem, &mut layout));
        layout.refine_pitch();
        layout
    }
}
