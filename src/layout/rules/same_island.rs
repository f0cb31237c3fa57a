//! The blocks of a list are members of one island or, where there are none, share a voltage.
//!
//! Island partitioning and legalisation choose the members, so a layout needs nothing for it.

use crate::floorplan::{Checker, PlacedBlock};
use crate::layout::audit::{Audit, Verdict, ensure};
use crate::layout::rule::Rule;
use crate::model::{BlockId, Method, PowerModel};

pub const SAME_ISLAND: Rule = Rule {
    applies: |constraints| !constraints.same_island.is_empty(),
    audit,
    check,
    ..Rule::NONE
};

fn audit(audit: &Audit) -> Verdict {
    let groups = audit.problem.constraints.island_groups();
    let Some(first) = groups.first() else {
        return Ok(());
    };
    let must_share = |group: &[BlockId]| {
        let names = audit.names(group.iter().copied());
        format!("{names} must share an island")
    };
    let Some(power) = &audit.problem.power else {
        return Err(format!("{}, but there is no power file", must_share(first)));
    };
    let voltage = &audit.problem.settings.voltage;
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

/// Whether an island of these blocks could differ from the rest of the chip.
fn can_be_island(power: &PowerModel, blocks: &[BlockId]) -> bool {
    let all_bear = |voltage| (blocks.iter()).all(|&block| power.level(block, voltage).is_some());
    let mut voltages = power.levels[blocks[0].index()].iter().map(|l| l.voltage);
    voltages.any(|voltage| voltage != power.chip_voltage && all_bear(voltage))
        || (power.sleep_groups.iter())
            .any(|group| blocks.iter().all(|block| group.blocks.contains(block)))
}

fn check(checker: &mut Checker) {
    let has_islands = checker.problem.settings.voltage.method == Method::Islands;
    let firsts = checker.floorplan.first_rectangles(checker.problem);
    let island = |placed: &PlacedBlock| placed.island.map(|island| firsts.get(island).copied());
    for group in &checker.problem.constraints.same_island {
        let placed = |id: &BlockId| &checker.floorplan.blocks[id.index()];
        let Some(first) = group.first().map(placed) else {
            continue;
        };
        for (id, member) in group.iter().map(|id| (id, placed(id))) {
            let fault = if has_islands && member.island.is_none() {
                "is in no island, but must be in one".to_owned()
            } else if island(member) != island(first) {
                format!("must share an island with block {:?}", first.name)
            } else if member.voltage != first.voltage {
                format!("must share a voltage with block {:?}", first.name)
            } else {
                continue;
            };
            checker.breach(checker.block(id.index()), fault);
        }
    }
}
