//! Liberty files grouped by their nominal voltage.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::library::{ArcKind, Cell, Library, Role};
use super::logic::Sense;
use super::lookup::Table;
use crate::error::{Error, Result, Warning};

/// Voltages that differ by less are the same.
const VOLTAGE_TOLERANCE: f64 = 5e-4;
/// A shifter is measured while it drives this many inputs like its own.
const SHIFTER_FANOUT: f64 = 4.0;
/// A shifter is a cross-coupled stage and an output stage.
const BUFFERS_IN_A_SHIFTER: f64 = 2.0;

#[derive(Clone, Debug)]
pub struct Corners {
    /// By rising voltage.
    pub(super) list: Vec<Corner>,
    /// Nanoseconds in the first library's unit of time, which an SDC file uses unless it has its own.
    pub(super) time_unit: f64,
    /// In °C, as the first library states it.
    pub temperature: Option<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Corner {
    pub voltage: f64,
    pub wire_load: Option<Table>,
    pub cells: BTreeMap<String, Cell>,
}

/// What it takes to raise one bit to a higher voltage.
#[derive(Clone, Debug, PartialEq)]
pub struct Shifter {
    /// The cell that it is, or from which it is derived.
    pub name: String,
    /// In ns.
    pub delay: f64,
    /// In pJ for each transition.
    pub energy: f64,
    /// In the library's unit, which is µm² as a rule.
    pub area: f64,
}

impl Corners {
    pub fn new(libraries: Vec<Library>, warnings: &mut Vec<Warning>) -> Result<Self> {
        let first = libraries.first();
        let temperature = first.and_then(|library| library.temperature);
        let time_unit = (first.ok_or_else(|| Error::new("there is no Liberty file"))?).time_unit;
        warnings.extend(other_conditions(&libraries));
        let mut list: Vec<Corner> = Vec::new();
        for library in libraries {
            let voltage = library.voltage;
            let index = list.iter().position(|corner| corner.is_at(voltage));
            let index = index.unwrap_or_else(|| {
                list.push(Corner {
                    voltage,
                    wire_load: None,
                    cells: BTreeMap::new(),
                });
                list.len() - 1
            });
            list[index].add(library, warnings);
        }
        list.sort_by(|a, b| a.voltage.total_cmp(&b.voltage));
        Ok(Self {
            list,
            time_unit,
            temperature,
        })
    }

    /// From the lowest to the highest.
    pub fn voltages(&self) -> Vec<f64> {
        self.list.iter().map(|corner| corner.voltage).collect()
    }

    /// The smallest cell that shifts from low to high, at the lowest voltage that has one.
    pub fn level_shifter(&self) -> Option<Shifter> {
        self.smallest(|cell| cell.role == Role::UpShifter)
    }

    /// A stand-in for a shifter: two of the smallest buffer, at the lowest voltage that has one.
    pub fn default_shifter(&self) -> Option<Shifter> {
        let buffer = self.smallest(|cell| {
            let follows = cell.arcs.iter().all(|arc| arc.sense == Sense::Positive);
            cell.role == Role::Plain && cell.pins.len() == 2 && follows
        })?;
        Some(Shifter {
            name: buffer.name,
            delay: BUFFERS_IN_A_SHIFTER * buffer.delay,
            energy: BUFFERS_IN_A_SHIFTER * buffer.energy,
            area: BUFFERS_IN_A_SHIFTER * buffer.area,
        })
    }

    fn smallest(&self, is_wanted: impl Fn(&Cell) -> bool) -> Option<Shifter> {
        self.list.iter().find_map(|corner| {
            let wanted = corner.cells.values().filter(|cell| is_wanted(cell));
            (wanted.filter_map(|cell| measure(cell, corner.voltage)))
                .min_by(|a, b| a.area.total_cmp(&b.area).then(a.delay.total_cmp(&b.delay)))
        })
    }
}

impl Corner {
    pub fn is_at(&self, voltage: f64) -> bool {
        (self.voltage - voltage).abs() < VOLTAGE_TOLERANCE
    }

    fn add(&mut self, library: Library, warnings: &mut Vec<Warning>) {
        self.wire_load = self.wire_load.take().or(library.wire_load);
        let mut repeated = None;
        for cell in library.cells {
            match self.cells.entry(cell.name.clone()) {
                Entry::Vacant(entry) => _ = entry.insert(cell),
                Entry::Occupied(_) => _ = repeated.get_or_insert(cell.name),
            }
        }
        if let Some(name) = repeated {
            let voltage = self.voltage;
            let message = format!("the cell `{name}` is already defined at {voltage} V");
            let warning = Error::new(message).at(library.place);
            warnings.push(warning.help("the first definition holds").into_warning());
        }
    }
}

/// A warning for the first library whose temperature or process is not that of an earlier one.
fn other_conditions(libraries: &[Library]) -> Option<Warning> {
    let differs = |what: &str, value: fn(&Library) -> Option<f64>| {
        let mut stated = (libraries.iter()).filter_map(|library| Some((library, value(library)?)));
        let (first, usual) = stated.next()?;
        let (other, own) = stated.find(|&(_, own)| own != usual)?;
        let message = format!(
            "the corners differ in more than voltage: `{}` has the {what} {own}, and `{}` has {usual}",
            other.name, first.name
        );
        let help = "give libraries of one process and temperature, or savings will mislead";
        Some(Error::new(message).at(other.place.clone()).help(help))
    };
    (differs("temperature", |library| library.temperature))
        .or_else(|| differs("process", |library| library.process))
        .map(Error::into_warning)
}

/// The cell's slowest way through, when another like it drives it.
fn measure(cell: &Cell, voltage: f64) -> Option<Shifter> {
    let greatest = |tables: &[Option<Table>], slew: f64, load: f64| {
        let values = tables.iter().flatten().map(|table| table.at(slew, load));
        values.fold(0.0, f64::max)
    };
    let arcs = (cell.arcs.iter()).filter(|arc| arc.kind == ArcKind::Combinational);
    let measured = arcs.map(|arc| {
        let [rise, fall] = cell.pins[arc.from].capacitance;
        let input = rise.max(fall);
        let load = SHIFTER_FANOUT * input;
        let slew = greatest(&arc.slew, 0.0, load);
        let groups = (cell.internal_power.iter()).filter(|group| group.cause == Some(arc.from));
        let inside = groups.map(|group| greatest(&group.energy, slew, load));
        Shifter {
            name: cell.name.clone(),
            delay: greatest(&arc.delay, slew, load),
            energy: inside.fold(0.0, f64::max) + 0.5 * input * voltage * voltage,
            area: cell.area,
        }
    });
    measured.max_by(|a, b| a.delay.total_cmp(&b.delay))
}
