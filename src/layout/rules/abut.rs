//! The blocks of a list form one connected piece, in which neighbours share a length of edge.

use crate::floorplan::Checker;
use crate::layout::audit::{Audit, Verdict, ensure};
use crate::layout::rule::Rule;
use crate::model::{self, BlockId};

pub const ABUT: Rule = Rule {
    block_lists: Some((
        model::ABUT,
        "Each list of blocks forms one connected piece, in which neighbours share a length of edge.",
    )),
    applies: |constraints| constraints.abut_rules().next().is_some(),
    audit,
    constrain: |problem, layout| layout.abut_rules.extend(problem.constraints.abut_rules()),
    check,
    ..Rule::NONE
};

fn audit(audit: &Audit) -> Verdict {
    let constraints = &audit.problem.constraints;
    for rule in constraints.abut_rules().filter(|rule| rule.is_hard) {
        let blocks = || rule.blocks.iter().map(|&block| BlockId(block as u32));
        for block in blocks() {
            ensure(constraints.halo_of(block).contains(&0.0), || {
                let (names, own) = (audit.names(blocks()), audit.names([block]));
                format!("{names} must abut, but {own} has a halo on every side")
            })?;
        }
    }
    Ok(())
}

fn check(checker: &mut Checker) {
    let floorplan = checker.floorplan;
    for rule in (checker.problem.constraints.abut_rules()).filter(|rule| rule.is_hard) {
        let pieces = floorplan.pieces(&rule.blocks);
        let name = &floorplan.blocks[pieces[0][0]].name;
        for piece in &pieces[1..] {
            let fault =
                format!("must be joined to block {name:?} by abutting blocks of their list");
            checker.breach(checker.block(piece[0]), fault);
        }
    }
}
