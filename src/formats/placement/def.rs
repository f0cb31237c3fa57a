//! A placement in DEF, with the voltages that our own export adds as properties.

use super::Sketch;
use crate::error::{Result, Warning};
use crate::floorplan::{Decap, Island};
use crate::formats::lefdef::def::{Def, Figure};
use crate::formats::lefdef::figures::Scale;
use crate::formats::lefdef::{library, own_library};
use crate::formats::source::Source;
use crate::model::limits::Domain;
use crate::model::spelling::from_word;
use crate::model::{Point, Rect, Shape, Size};

pub fn read(source: &Source, sketch: &mut Sketch, warnings: &mut Vec<Warning>) -> Result<()> {
    let def = Def::parse(source, warnings)?;
    let library = library(own_library(source).as_slice(), warnings)?;
    let problem = sketch.problem;
    let microns = problem.length_unit().map_or(1.0, |metres| metres / 1e-6);
    let scale = match &problem.def_origin {
        Some(origin) => Scale::at(&def, origin.corner),
        None => Scale::of(&def, None),
    };
    let scale = scale.in_units_of(microns);
    sketch.marks = def.marks;
    sketch.resolution = scale.length(1.0);
    sketch.background = def
        .properties
        .number("backgroundVoltage", Domain::Positive)?;
    let mut strangers = Vec::new();
    for component in &def.components {
        let (name, properties) = (component.name, &component.properties);
        let Some(place) = component.place else {
            continue;
        };
        let corner @ Point { x, y } = scale.point(place.corner);
        let size = library.macros.get(component.master.text).map(|master| {
            let Size { width, height } = master.size.turned_if(place.orientation.is_turned());
            let [width, height] = [width, height].map(|side| side / microns);
            Size { width, height }
        });
        let shifter = problem.power.as_ref().and_then(|power| power.level_shifter);
        if let Some(block) = sketch.find(name) {
            let is_soft = matches!(problem.design.blocks[block].shape, Shape::Soft { .. });
            let size = size.filter(|_| is_soft);
            let placed = sketch.place(name, corner, place.orientation, size)?;
            placed.voltage = properties.number("voltage", Domain::Positive)?;
        } else if let (Some(cell), Some(from), Some(to)) = (
            shifter,
            properties.text("signalFrom"),
            properties.text("signalTo"),
        ) {
            let (width, height) = (cell.width, cell.height);
            sketch.add_shifter(
                Rect {
                    x,
                    y,
                    width,
                    height,
                },
                from,
                to,
            )?;
        } else if let (Some(_), Some(voltage), Some(size)) = (
            properties.number("picofarads", Domain::NonNegative)?,
            properties.number("voltage", Domain::Positive)?,
            size,
        ) {
            let rect = Rect::between([x, y], [x + size.width, y + size.height]);
            sketch.decaps.push(Decap {
                rect,
                voltage,
                capacitance: rect.area() * problem.decap_per_area(),
            });
        } else {
            strangers.push(name);
        }
    }
    if let Some(first) = strangers.first() {
        let message = format!(
            "components that are no blocks are left out: {}",
            strangers.len()
        );
        warnings.push(first.error(message).into_warning());
    }
    for (figure, properties) in &def.regions {
        if let Some(voltage) = properties.number("voltage", Domain::Positive)? {
            let rectangles = figure.points.chunks_exact(2).map(|corners| Figure {
                place: figure.place,
                points: corners.to_vec(),
            });
            sketch.islands.extend(rectangles.map(|rectangle| {
                Island {
                    rect: scale.around(&rectangle),
                    voltage,
                    sleep_group: properties
                        .text("sleepGroup")
                        .map(|name| from_word(name.text)),
                    die: 0,
                }
            }));
        }
    }
    Ok(())
}
