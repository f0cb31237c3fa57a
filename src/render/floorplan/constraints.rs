//! Keep-outs and fixed blocks.

use super::{Marks, Overlay};
use crate::render::palette::{ALARM, INK};
use crate::result::Plan;

pub fn overlays(plan: &Plan) -> Vec<Overlay> {
    let (problem, outline) = (&plan.problem, plan.floorplan.die());
    let keep_outs = (problem.constraints.keep_outs.iter())
        .filter_map(|rect| Some((rect.intersection(&outline)?, format!("keep-out {rect}"))));
    let on_each_die = |die| keep_outs.clone().map(move |mark| (die, mark));
    let keep_outs = (0..problem.dies()).flat_map(on_each_die);
    let fixed = problem.constraints.fixed().map(|(block, pose)| {
        let name = &problem.design.blocks[block.index()].name;
        let placed = plan.floorplan.blocks.get(block.index());
        (
            placed.map_or(0, |own| own.die),
            (pose.rect, format!("{name}, fixed")),
        )
    });
    [
        Overlay::per_die("keep-outs", "keep-out", keep_outs, |own| {
            Marks::Zones(ALARM, own)
        }),
        Overlay::per_die("fixed", "fixed block", fixed, |own| Marks::Zones(INK, own)),
    ]
    .concat()
}
