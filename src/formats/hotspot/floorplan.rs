//! A `.flp`: each unit's name, width, height, x and y, in metres.

use std::collections::HashSet;

use crate::error::{Error, Result, Warning};
use crate::floorplan::{bounding_box, corners};
use crate::formats::source::Source;
use crate::formats::words::lines;
use crate::model::limits::Domain;
use crate::model::{Rect, Size};

/// As in HotSpot, the die is the box around the units, and they are moved into its corner.
pub struct Units {
    pub size: Size,
    pub units: Vec<(String, Rect)>,
}

pub fn read(source: &Source, warnings: &mut Vec<Warning>) -> Result<Units> {
    let (mut units, mut seen, mut own_material) = (Vec::new(), HashSet::new(), None);
    for mut line in lines(source) {
        let name = line.expect("", "a name")?;
        let fields = Vec::from_iter(std::iter::from_fn(|| line.next("")));
        let (width, height, x, y) = match fields[..] {
            // Two units and the density of the wires between them.
            [other, _] if seen.contains(name.text) && seen.contains(other.text) => continue,
            [width, height, x, y] => (width, height, x, y),
            [width, height, x, y, _, resistivity] => {
                own_material.get_or_insert(resistivity);
                (width, height, x, y)
            }
            _ => return Err(line.error("expected a unit's name, width, height, x and y")),
        };
        if !seen.insert(name.text) {
            return Err(name.error(format!("the unit `{}` is listed twice", name.text)));
        }
        let rect = Rect {
            width: width.number("a width", Domain::Positive)?,
            height: height.number("a height", Domain::Positive)?,
            x: x.number("x", Domain::Signed)?,
            y: y.number("y", Domain::Signed)?,
        };
        units.push((name.text.to_owned(), rect));
    }
    warnings.extend(own_material.map(|word| {
        let cause = "a unit's own material is ignored, as in HotSpot without `-detailed_3D`";
        word.error(cause).into_warning()
    }));
    let die = bounding_box(units.iter().flat_map(|(_, rect)| corners(rect)))
        .ok_or_else(|| Error::new(format!("{} has no units", source.name)))?;
    for (_, rect) in &mut units {
        (rect.x, rect.y) = (rect.x - die.x, rect.y - die.y);
    }
    let (width, height) = (die.width, die.height);
    Ok(Units {
        size: Size { width, height },
        units,
    })
}
