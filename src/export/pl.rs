//! Bookshelf `.pl`. Voltages, for which it has no syntax, follow as comments that start with `#!`.

use super::put;
use crate::model::spelling::to_word;
use crate::model::{BlockId, Rect};
use crate::result::Plan;

pub fn write(plan: &Plan) -> String {
    let (problem, floorplan) = (&plan.problem, &plan.floorplan);
    let mut pl = String::from("UCLA pl 1.0\n\n");
    for (placed, id) in floorplan.blocks.iter().zip(0..) {
        let (name, orientation) = (to_word(&placed.name), placed.orientation);
        let Rect {
            x,
            y,
            width,
            height,
        } = placed.rect;
        let fixed = problem.constraints.of(BlockId(id)).fixed;
        let mark = fixed.map_or("", |_| " /FIXED");
        put!(
            pl,
            "{name}\t{x}\t{y}\tDIMS = ({width}, {height})\t: {orientation:?}{mark}"
        );
    }
    put!(pl);
    let places = problem.pad_positions(floorplan.outline);
    for (index, pad) in problem.design.pads.iter().enumerate() {
        let at = places.as_ref().map_or(pad.position, |places| places[index]);
        put!(pl, "{}\t{}\t{}\t: N", to_word(&pad.name), at.x, at.y);
    }
    let Some(background) = floorplan.background_voltage else {
        return pl;
    };
    let area = |r: &Rect| format!("{} {} {} {}", r.x, r.y, r.width, r.height);
    put!(pl, "\n#! background {background}");
    for island in &floorplan.islands {
        let group = (island.sleep_group.as_deref()).map(|name| format!(" {}", to_word(name)));
        let (area, group) = (area(&island.rect), group.unwrap_or_default());
        put!(pl, "#! island {area} {}{group}", island.voltage);
    }
    for placed in &floorplan.blocks {
        if let Some(voltage) = placed.voltage.filter(|&voltage| voltage != background) {
            put!(pl, "#! voltage {} {voltage}", to_word(&placed.name));
        }
    }
    for shifter in &floorplan.level_shifters {
        let (from, to) = (to_word(&shifter.from), to_word(&shifter.to));
        put!(pl, "#! shifter {} {from} {to}", area(&shifter.rect));
    }
    pl
}
