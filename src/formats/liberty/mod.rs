//! Liberty files with table-lookup delays. See `docs/gate-timing.md`.

mod cell;
mod expression;
mod pins;
mod syntax;
mod tables;
#[cfg(test)]
mod tests;
mod units;

use std::collections::BTreeSet;

use self::cell::CellReader;
use self::syntax::Statement;
use self::tables::Templates;
use self::units::Units;
use super::source::Source;
use crate::error::{Result, Warning};
use crate::gates::library::{Cell, Library};

/// Buses may expand to this many pins and arcs, beyond what the file has room to spell out.
const MOST_FROM_BUSES: usize = 1 << 20;
const LEAST_BYTES_OF_AN_ARC: usize = 32;

pub fn read(source: &Source, warnings: &mut Vec<Warning>) -> Result<Library> {
    let library = syntax::parse(source)?;
    if let Some(model) = library.word("delay_model")
        && model.text != "table_lookup"
    {
        let error = model.error(format!("the delay model `{}` is not supported", model.text));
        return Err(error.help("give a library with `table_lookup` (NLDM) delays"));
    }
    let units = Units::of(&library)?;
    if library.last("capacitive_load_unit").is_none() {
        let guess = library.error("there is no `capacitive_load_unit`, so loads are read as pF");
        warnings.push(guess.into_warning());
    }
    let stated = |nominal, operating| {
        let conditions = || operating_conditions(&library)?.word(operating);
        library.word(nominal).or_else(conditions)
    };
    let number = |nominal, operating| stated(nominal, operating).map(|word| word.number());
    let voltage = stated("nom_voltage", "voltage");
    let voltage = voltage.ok_or_else(|| library.error("the library has no `nom_voltage`"))?;
    // Rounding keeps 1200 mV equal to 1.2 V.
    let volts = (voltage.number()? * units.voltage * 1e6).round() / 1e6;
    if volts <= 0.0 {
        return Err(voltage.error("the nominal voltage must be positive"));
    }
    Ok(Library {
        name: library.label()?.text.into(),
        place: source.excerpt(library.name.span()),
        voltage: volts,
        temperature: number("nom_temperature", "temperature").transpose()?,
        process: number("nom_process", "process").transpose()?,
        time_unit: units.time,
        wire_load: tables::wire_load(&library, units)?,
        cells: cells(&library, units, source.text.len())?,
    })
}

fn operating_conditions<'a>(library: &'a Statement<'a>) -> Option<&'a Statement<'a>> {
    let default = library.text("default_operating_conditions");
    let mut all = library.all("operating_conditions");
    all.find(|own| default.is_none() || own.values.first().map(|name| name.text) == default)
}

fn cells(library: &Statement, units: Units, file_bytes: usize) -> Result<Vec<Cell>> {
    let mut reader = CellReader {
        library,
        units,
        templates: Templates::of(library, units)?,
        room: MOST_FROM_BUSES + file_bytes / LEAST_BYTES_OF_AN_ARC,
    };
    let mut names = BTreeSet::new();
    let read = |group: &Statement| {
        let name = group.label()?;
        match names.insert(name.text.to_owned()) {
            true => reader.cell(group),
            false => Err(name.error(format!("the cell `{}` is defined twice", name.text))),
        }
    };
    library.all("cell").map(read).collect()
}
