//! Keep-outs and fixed blocks.

use super::{Marks, Overlay};
use crate::render::palette::{ALARM, INK};
use crate::result::Plan;

pub fn overlays(plan: &Plan) -> [Overlay; 2] {
    let (constraints, die) = (&plan.problem.constraints, plan.floorplan.die());
    let keep_outs = (constraints.keep_outs.iter())
        .filter_map(|rect| Some((rect.intersection(&die)?, format!("keep-out {rect}"))));
    let fixed = constraints.fixed().map(|(block, pose)| {
        let name = &plan.problem.design.blocks[block.index()].name;
        (pose.rect, format!("{name}, fixed"))
    });
    [
        Overlay {
            id: "keep-outs",
            name: "keep-out".into(),
            marks: Marks::Zones(ALARM, keep_outs.collect()),
        },
        Overlay {
            id: "fixed",
            name: "fixed block".into(),
            marks: Marks::Zones(INK, fixed.collect()),
        },
    ]
}
