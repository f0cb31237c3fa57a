//! Bookshelf `.pl`. Voltages and dies, for which it has no syntax, follow as comments that start with `#!`.
//!
//! Parquet refuses `/FIXED`, and Capo skips whatever follows `DIMS`. So a design from `.nodes` gets
//! Capo's form, and any other Parquet's.

use super::put;
use crate::error::Error;
use crate::model::spelling::to_word;
use crate::model::{BlockId, Point, Rect, Terminal};
use crate::result::Plan;

pub fn write(plan: &Plan, doubts: &mut Vec<Error>) -> String {
    let (problem, floorplan) = (&plan.problem, &plan.floorplan);
    let nodes = problem.nodes_origin.as_ref();
    let corner = nodes.map_or(Point::default(), |origin| origin.corner);
    let (mut pl, mut fixed) = (String::from("UCLA pl 1.0\n\n"), String::new());
    for (placed, id) in floorplan.blocks.iter().zip(0..) {
        let (name, orientation) = (word(&placed.name), placed.orientation.in_bookshelf());
        let Rect {
            x,
            y,
            width,
            height,
        } = placed.rect;
        let (x, y) = (x + corner.x, y + corner.y);
        let is_fixed = problem.constraints.of(BlockId(id)).fixed.is_some();
        if nodes.is_some() {
            let mark = if is_fixed { " /FIXED" } else { "" };
            put!(pl, "{name}\t{x}\t{y}\t: {orientation:?}{mark}");
        } else {
            put!(
                pl,
                "{name}\t{x}\t{y}\tDIMS = ({width}, {height})\t: {orientation:?}"
            );
            fixed.extend(is_fixed.then(|| format!("#! fixed {name}\n")));
        }
    }
    put!(pl);
    let places = problem.pad_positions(floorplan.outline);
    for (index, pad) in problem.design.pads.iter().enumerate() {
        let at = places.as_ref().map_or(pad.position, |places| places[index]);
        let terminal = nodes.map(|origin| origin.terminals[index]);
        let mark = terminal.map_or("", |own| {
            [" /FIXED", " /FIXED_NI"][usize::from(own.is_overhead)]
        });
        let Terminal {
            half, orientation, ..
        } = terminal.unwrap_or_default();
        let (x, y) = (at.x - half[0] + corner.x, at.y - half[1] + corner.y);
        put!(
            pl,
            "{}\t{x}\t{y}\t: {:?}{mark}",
            word(&pad.name),
            orientation.in_bookshelf()
        );
    }
    pl += &fixed;
    // What follows such a line lies on that die.
    let mut latest = None;
    let mut enter = |pl: &mut String, die: usize| {
        if problem.is_stacked() && latest.replace(die) != Some(die) {
            put!(pl, "#! die {die}");
        }
    };
    if problem.is_stacked() {
        let doubt = Error::new("a `.pl` has the dies only as comments, so other tools see one die");
        doubts.push(doubt.help("`--format def` writes a file for each"));
        for (_, placed) in (0..problem.dies()).flat_map(|die| floorplan.blocks_on(die)) {
            enter(&mut pl, placed.die);
            put!(pl, "#! block {}", word(&placed.name));
        }
    }
    let Some(background) = floorplan.background_voltage else {
        return pl;
    };
    let area = |r: &Rect| {
        format!(
            "{} {} {} {}",
            r.x + corner.x,
            r.y + corner.y,
            r.width,
            r.height
        )
    };
    put!(pl, "\n#! background {background}");
    for island in &floorplan.islands {
        let group = (island.sleep_group.as_deref()).map(|name| format!(" {}", to_word(name)));
        let (area, group) = (area(&island.rect), group.unwrap_or_default());
        enter(&mut pl, island.die);
        put!(pl, "#! island {area} {}{group}", island.voltage);
    }
    for placed in &floorplan.blocks {
        if let Some(voltage) = placed.voltage.filter(|&voltage| voltage != background) {
            put!(pl, "#! voltage {} {voltage}", word(&placed.name));
        }
    }
    for shifter in &floorplan.level_shifters {
        let (from, to) = (word(&shifter.from), word(&shifter.to));
        enter(&mut pl, shifter.die);
        put!(pl, "#! shifter {} {from} {to}", area(&shifter.rect));
    }
    pl
}

/// A name that is one word of Bookshelf stays as it is, so that it matches the design's other files.
fn word(name: &str) -> String {
    let breaks = |c: char| c.is_whitespace() || c.is_control();
    match name.starts_with('#') || name.contains(breaks) || name.contains("_x") {
        true => to_word(name),
        false => name.into(),
    }
}
