//! What a placement rule consists of.

use super::audit::{Audit, Verdict};
use super::bodies::Layout;
use crate::floorplan::Checker;
use crate::model::{Constraints, Problem, Shape};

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
    pub(super) const NONE: Self = Self {
        block_lists: None,
        applies: |_| false,
        audit: |_| Ok(()),
        narrow_shapes: |_, _| {},
        constrain: |_, _| {},
        check: |_| {},
    };
}
