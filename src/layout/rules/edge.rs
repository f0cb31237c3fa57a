//! A block touches a side of the outline, or two that meet in a corner.

use crate::floorplan::Checker;
use crate::layout::audit::{Audit, Verdict, ensure};
use crate::layout::bodies::Layout;
use crate::layout::rule::Rule;
use crate::model::{BlockId, Confined, Edge, Pose, Problem, Size};

pub const EDGE: Rule = Rule {
    applies: |constraints| constraints.edge_rules().next().is_some(),
    audit,
    constrain,
    check,
    ..Rule::NONE
};

fn audit(audit: &Audit) -> Verdict {
    let (constraints, outline) = (&audit.problem.constraints, audit.problem.fixed_outline());
    for (block, Pose { rect, .. }) in constraints.fixed() {
        for &edge in &constraints.of(block).edges {
            let is_open = outline.is_none() && edge.is_far();
            let touches = constraints.touches(&rect, edge, audit.outline_or_endless(), audit.slack);
            ensure(is_open || touches, || {
                let fixed = audit.fixed_at(block, &rect);
                format!("{fixed}, but must touch the {} edge", edge.name())
            })?;
        }
    }
    audit_lists(audit)?;
    for set in &audit.problem.confined_sets() {
        audit_corners(audit, set)?;
        outline.map_or(Ok(()), |outline| audit_lengths(audit, set, outline))?;
    }
    Ok(())
}

fn audit_lists(audit: &Audit) -> Verdict {
    for block in audit.problem.constraints.blocks.keys() {
        let edges = &audit.problem.constraints.of(*block).edges;
        let is_sound = match edges[..] {
            [] | [_] => true,
            [first, second] => first.axis() != second.axis(),
            _ => false,
        };
        ensure(is_sound, || {
            let name = audit.names([*block]);
            format!("{name} may keep to one edge, or to two that meet in a corner")
        })?;
    }
    Ok(())
}

fn audit_corners(audit: &Audit, set: &Confined) -> Verdict {
    for upright in [Edge::Left, Edge::Right] {
        for level in [Edge::Bottom, Edge::Top] {
            let rivals = on_edges(audit, set, &[upright, level]);
            ensure(rivals.len() <= set.dies, || {
                let (names, level, upright) = (audit.names(rivals), level.name(), upright.name());
                format!(
                    "{names} cannot share the {level} {upright} corner{}",
                    set.place
                )
            })?;
        }
    }
    Ok(())
}

fn audit_lengths(audit: &Audit, set: &Confined, outline: Size) -> Verdict {
    for edge in Edge::ALL {
        let (blocks, along) = (on_edges(audit, set, &[edge]), 1 - edge.axis());
        let halo = |&block: &BlockId| audit.problem.constraints.halo_of(block)[along];
        // On each die, the block with the widest halo may come last.
        let mut halos = Vec::from_iter(blocks.iter().map(halo));
        halos.sort_by(|a, b| b.total_cmp(a));
        let gaps: f64 = halos.iter().skip(set.dies).sum();
        let sides = blocks.iter().map(|&block| least_side(audit, block, along));
        let (needed, offered) = (
            sides.sum::<f64>() + gaps,
            set.dies as f64 * [outline.width, outline.height][along],
        );
        ensure(needed <= offered + audit.slack, || {
            let (names, edge) = (audit.names(blocks), edge.name());
            format!(
                "{names} need {needed:.6} of the {edge} edge, which has {offered:.6}{}",
                set.place
            )
        })?;
    }
    Ok(())
}

fn on_edges(audit: &Audit, set: &Confined, edges: &[Edge]) -> Vec<BlockId> {
    let own = |block: BlockId| &audit.problem.constraints.of(block).edges;
    (set.blocks.iter().copied())
        .filter(|&block| edges.iter().all(|edge| own(block).contains(edge)))
        .collect()
}

fn least_side(audit: &Audit, block: BlockId, axis: usize) -> f64 {
    if let Some(Pose { rect, .. }) = audit.problem.constraints.of(block).fixed {
        return [rect.width, rect.height][axis];
    }
    let sides = audit.shape(block).least_sides();
    match audit.problem.may_turn(block) {
        true => sides[0].min(sides[1]),
        false => sides[axis],
    }
}

fn constrain(problem: &Problem, layout: &mut Layout) {
    let constraints = &problem.constraints;
    let movable = (constraints.edge_rules()).filter(|rule| !constraints.is_fixed(rule.block));
    layout.edge_rules.extend(movable);
    if problem.fixed_outline().is_none() {
        let stops = (0..2).filter_map(|axis| constraints.outline_stop(axis));
        layout.edge_rules.extend(stops.map(|(rule, _)| rule));
    }
}

fn check(checker: &mut Checker) {
    let (constraints, floorplan) = (&checker.problem.constraints, checker.floorplan);
    for (block, rules) in &constraints.blocks {
        let rect = &floorplan.blocks[block.index()].rect;
        for &edge in &rules.edges {
            if !constraints.touches(rect, edge, floorplan.outline, checker.slack) {
                let fault = format!("does not touch the {} edge", edge.name());
                checker.breach(checker.block(block.index()), fault);
            }
        }
    }
}
