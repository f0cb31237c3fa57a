//! A `.ptrace`: a line of names, and then lines of watts.

use std::collections::HashMap;

use super::floorplan::Units;
use crate::error::{Error, Result};
use crate::formats::source::Source;
use crate::formats::words::lines;
use crate::model::limits::Domain;

/// The mean watts of the units of `dies`, in their order. The columns come die by die.
pub fn read(source: &Source, dies: &[Units]) -> Result<Vec<f64>> {
    let mut lines = lines(source).peekable();
    let (Some(mut header), Some(_)) = (lines.next(), lines.peek()) else {
        let cause = format!("{} needs a line of names and a line of watts", source.name);
        return Err(Error::new(cause));
    };
    let mut unit_of_column = Vec::new();
    for die in dies {
        let names = die.units.iter().map(|(name, _)| name.as_str());
        let mut waiting: HashMap<&str, usize> = names.clone().zip(unit_of_column.len()..).collect();
        while let Some(lacking) = (!waiting.is_empty()).then(|| header.next("")) {
            let Some(name) = lacking else {
                let name = names.clone().find(|own| waiting.contains_key(own));
                return Err(
                    header.error(format!("the unit `{}` has no column", name.unwrap_or("")))
                );
            };
            unit_of_column.push(waiting.remove(name.text).ok_or_else(|| {
                let error = name.error(format!("`{}` is no further unit of its layer", name.text));
                error.suggest_nearest(
                    name.text,
                    names.clone().filter(|own| waiting.contains_key(own)),
                )
            })?);
        }
    }
    if let Some(name) = header.next("") {
        return Err(name.error(format!("`{}` is no further unit", name.text)));
    }
    let (mut sums, mut rows) = (vec![0.0; unit_of_column.len()], 0.0);
    for mut line in lines {
        for &unit in &unit_of_column {
            sums[unit] += line.number("", "a unit's power", Domain::NonNegative)?;
        }
        line.finish("")?;
        rows += 1.0;
    }
    Ok(sums.iter().map(|sum| sum / rows).collect())
}
