//! A `.lcf`: seven lines for each layer of a stack.

use super::floorplan::{self, Units};
use crate::error::{Error, Result, Warning};
use crate::formats::source::{Location, Source};
use crate::formats::words::{Word, lines};
use crate::model::limits::Domain;
use crate::thermal::Layer;

const MOST_LAYERS: usize = 256;
/// HotSpot takes sides that differ by less, in metres, to be equal.
const TOLERANCE: f64 = 1e-6;

/// The layers in the order of their numbers, which is toward the sink.
pub fn read(source: &Source, warnings: &mut Vec<Warning>) -> Result<Vec<(Layer, Units)>> {
    let words = Vec::from_iter(lines(source).filter_map(|mut line| line.next("")));
    let (records, rest) = words.as_chunks::<7>();
    if let Some(last) = rest.last() {
        let error = last.error("the last layer is incomplete");
        return Err(error.help(
            "each has a line for its number, lateral flow, power, specific heat, resistivity, thickness and floorplan",
        ));
    }
    if let Some(extra) = records.get(MOST_LAYERS) {
        return Err(extra[0].error(format!("more layers than the limit of {MOST_LAYERS}")));
    }
    let mut layers = Vec::from_iter(records.iter().map(|_| None));
    let mut first_size = None;
    for &[number, lateral, powered, heat, resistivity, thickness, file] in records {
        heat.number("the specific heat", Domain::NonNegative)?;
        let layer = Layer {
            is_lateral: flag(lateral)?,
            is_powered: flag(powered)?,
            conductivity: resistivity
                .number("the resistivity", Domain::Factor)?
                .recip(),
            thickness: thickness.number("the thickness", Domain::Positive)?,
        };
        // HotSpot looks in the working directory.
        let places = [
            source.location.resolve(file.text),
            Location::on_disk(file.text),
        ];
        let place = places.iter().find(|own| own.exists()).unwrap_or(&places[0]);
        let units = place
            .read(warnings)
            .and_then(|own| floorplan::read(&own, warnings));
        let units = units.map_err(|error| error.at(file.excerpt()))?;
        let first = *first_size.get_or_insert(units.size);
        if (first.width - units.size.width)
            .abs()
            .max((first.height - units.size.height).abs())
            > TOLERANCE
        {
            return Err(file.error("this floorplan is not as large as that of the first layer"));
        }
        match layers.get_mut(number.count("a layer's number")?) {
            Some(free @ None) => *free = Some((layer, units)),
            _ => return Err(number.error("the layers must be numbered from 0, each number once")),
        }
    }
    let layers = Vec::from_iter(layers.into_iter().flatten());
    match layers.iter().any(|(layer, _)| layer.is_powered) {
        true => Ok(layers),
        false => Err(Error::new(format!(
            "{} has no layer with power",
            source.name
        ))),
    }
}

fn flag(word: Word) -> Result<bool> {
    match word.text.chars().next() {
        Some('Y' | 'y') => Ok(true),
        Some('N' | 'n') => Ok(false),
        _ => Err(word.error("expected `Y` or `N`")),
    }
}
