//! A placement in a Bookshelf `.pl`, with the voltages and dies that our own export adds as `#!` comments.

use std::collections::HashSet;

use super::Sketch;
use crate::error::Result;
use crate::floorplan::Island;
use crate::formats::bookshelf::positions;
use crate::formats::source::Source;
use crate::formats::words::Line;
use crate::model::limits::Domain;
use crate::model::spelling::from_word;
use crate::model::{Point, Rect};

/// The pads stay where the config puts them, so that every tool is judged against the same ones.
pub fn read(source: &Source, sketch: &mut Sketch) -> Result<()> {
    let pads: HashSet<&str> = sketch
        .problem
        .design
        .pads
        .iter()
        .map(|pad| pad.name.as_str())
        .collect();
    for entry in positions::read(source)? {
        let name = entry.name;
        if !sketch.is_gone(name)
            && !pads.contains(name.text)
            && !pads.contains(from_word(name.text).as_str())
        {
            sketch.place(
                name,
                in_frame(entry.corner, sketch),
                entry.orientation,
                entry.size,
            )?;
        }
    }
    positions::annotations(source).try_for_each(|line| annotation(line, sketch))
}

/// A `.pl` is in the frame of the design's rows, if it has any.
fn in_frame(Point { x, y }: Point, sketch: &Sketch) -> Point {
    let origin = sketch.problem.nodes_origin.as_ref();
    let corner = origin.map_or(Point::default(), |origin| origin.corner);
    Point {
        x: x - corner.x,
        y: y - corner.y,
    }
}

fn annotation(mut line: Line, sketch: &mut Sketch) -> Result<()> {
    let voltage = |line: &mut Line| line.number("", "a voltage", Domain::Positive);
    match line.next("").map(|word| word.text) {
        Some("background") => sketch.background = Some(voltage(&mut line)?),
        Some("island") => sketch.islands.push(Island {
            rect: rect(&mut line, sketch)?,
            voltage: voltage(&mut line)?,
            sleep_group: line.next("").map(|name| from_word(name.text)),
            die: sketch.die.unwrap_or(0),
        }),
        Some("die") => sketch.die = Some(line.expect("", "a die")?.count("a die")?),
        Some("block") => {
            let name = line.expect("", "a block")?;
            if !sketch.is_gone(name) {
                let (block, die) = (sketch.require(name)?, sketch.die.unwrap_or(0));
                sketch.blocks[block]
                    .iter_mut()
                    .for_each(|placed| placed.die = die);
            }
        }
        Some("voltage") => {
            let name = line.expect("", "a block")?;
            if sketch.is_gone(name) {
                return Ok(());
            }
            let block = sketch.require(name)?;
            let voltage = voltage(&mut line)?;
            sketch.blocks[block]
                .iter_mut()
                .for_each(|placed| placed.voltage = Some(voltage));
        }
        Some("shifter") => {
            let rect = rect(&mut line, sketch)?;
            sketch.add_shifter(
                rect,
                line.expect("", "a source")?,
                line.expect("", "a sink")?,
            )?;
        }
        _ => return Ok(()),
    }
    line.finish("")
}

fn rect(line: &mut Line, sketch: &Sketch) -> Result<Rect> {
    let corner = Point {
        x: line.number("", "the x coordinate", Domain::Signed)?,
        y: line.number("", "the y coordinate", Domain::Signed)?,
    };
    let Point { x, y } = in_frame(corner, sketch);
    Ok(Rect {
        x,
        y,
        width: line.number("", "the width", Domain::Positive)?,
        height: line.number("", "the height", Domain::Positive)?,
    })
}
