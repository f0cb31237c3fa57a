//! Lookup tables and their templates, with the axes in one order whatever the file's.

use std::collections::BTreeMap;

use super::syntax::{Statement, Word};
use super::units::Units;
use crate::error::Result;
use crate::gates::lookup::Table;

const AXES: [(&str, &str); 3] = [
    ("variable_1", "index_1"),
    ("variable_2", "index_2"),
    ("variable_3", "index_3"),
];
/// Points that are closer would make the slope between them overflow.
const LEAST_STEP: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Delay,
    Slew,
    Setup,
    Energy,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Row,
    Column,
    /// The load on another output, along which the greatest value is taken.
    Worst,
}

pub struct Templates<'a> {
    units: Units,
    timing: BTreeMap<&'a str, &'a Statement<'a>>,
    power: BTreeMap<&'a str, &'a Statement<'a>>,
}

impl<'a> Templates<'a> {
    pub fn of(library: &'a Statement<'a>, units: Units) -> Result<Self> {
        let named = |kind| -> Result<_> {
            let templates = library.all(kind);
            templates.map(|own| Ok((own.label()?.text, own))).collect()
        };
        Ok(Self {
            units,
            timing: named("lu_table_template")?,
            power: named("power_lut_template")?,
        })
    }

    pub fn table(&self, group: &Statement, quantity: Quantity) -> Result<Table> {
        let axes = self.axes(group, quantity)?;
        let values = group.last("values");
        let values = values.ok_or_else(|| group.error("this table has no `values`"))?;
        let numbers = values.numbers()?;
        let expected = (axes.iter()).fold(1, |count, axis| axis.1.len().saturating_mul(count));
        if numbers.len() != expected {
            let found = numbers.len();
            return Err(values.error(format!("expected {expected} values, found {found}")));
        }
        let points = |wanted| match axes.iter().find(|(used, _)| *used == wanted) {
            Some((_, points)) => &points[..],
            None => &[0.0],
        };
        let (rows, columns) = (points(Use::Row), points(Use::Column));
        let unit = match quantity {
            Quantity::Delay | Quantity::Setup => self.units.time,
            Quantity::Slew => self.units.slew,
            Quantity::Energy => self.units.energy,
        };
        let mut ordered = vec![f64::NEG_INFINITY; rows.len() * columns.len()];
        for (mut rest, number) in numbers.into_iter().enumerate() {
            let mut place = 0;
            for (used, points) in axes.iter().rev() {
                place += match used {
                    Use::Row => rest % points.len() * columns.len(),
                    Use::Column => rest % points.len(),
                    Use::Worst => 0,
                };
                rest /= points.len();
            }
            ordered[place] = ordered[place].max(number * unit);
        }
        Ok(Table::new(rows, columns, &ordered))
    }

    fn axes(&self, group: &Statement, quantity: Quantity) -> Result<Vec<(Use, Vec<f64>)>> {
        let name = group.label()?;
        let (usual, other) = match quantity {
            Quantity::Energy => (&self.power, &self.timing),
            _ => (&self.timing, &self.power),
        };
        let template = match usual.get(name.text).or_else(|| other.get(name.text)) {
            Some(template) => template,
            None if name.text == "scalar" => return Ok(Vec::new()),
            None => {
                let error = name.error(format!("there is no template `{}`", name.text));
                return Err(error.suggest_nearest(name.text, usual.keys().copied()));
            }
        };
        let mut axes: Vec<(Use, Vec<f64>)> = Vec::new();
        for (variable, index) in AXES {
            let Some(variable) = template.word(variable) else {
                continue;
            };
            let (used, unit) = self.meaning(variable, quantity)?;
            if axes.iter().any(|(earlier, _)| *earlier == used) {
                return Err(variable.error("the template has this variable twice"));
            }
            let missing = || group.error(format!("this table has no `{index}`"));
            let index = (group.last(index).or(template.last(index))).ok_or_else(missing)?;
            let points = Vec::from_iter(index.numbers()?.iter().map(|point| point * unit));
            if !rises(&points) {
                return Err(index.error("the points of an index must rise"));
            }
            axes.push((used, points));
        }
        Ok(axes)
    }

    fn meaning(&self, variable: Word, quantity: Quantity) -> Result<(Use, f64)> {
        let (slew, load) = (self.units.slew, self.units.capacitance);
        match (variable.text, quantity == Quantity::Setup) {
            ("input_net_transition" | "input_transition_time", false)
            | ("related_pin_transition", true) => Ok((Use::Row, slew)),
            ("total_output_net_capacitance", false) => Ok((Use::Column, load)),
            ("constrained_pin_transition", true) => Ok((Use::Column, slew)),
            (
                "related_out_total_output_net_capacitance"
                | "equal_or_opposite_output_net_capacitance",
                _,
            ) => Ok((Use::Worst, load)),
            (name, _) => Err(variable.error(format!(
                "`{name}` is not supported in the tables that use this template"
            ))),
        }
    }
}

fn rises(points: &[f64]) -> bool {
    !points.is_empty() && points.is_sorted_by(|a, b| b - a >= LEAST_STEP)
}

/// The capacitance of a net by its fanout, under the library's `default_wire_load`.
pub fn wire_load(library: &Statement, units: Units) -> Result<Option<Table>> {
    let Some(name) = library.word("default_wire_load") else {
        return Ok(None);
    };
    let is_named = |group: &&Statement| group.label().is_ok_and(|own| own.text == name.text);
    let Some(model) = library.all("wire_load").find(is_named) else {
        return match name.text {
            "" => Ok(None),
            text => Err(name.error(format!("there is no `wire_load` called `{text}`"))),
        };
    };
    let mut lengths = Vec::new();
    for entry in model.all("fanout_length") {
        match entry.numbers()?[..] {
            [fanout, length, ..] if fanout >= 0.0 && length >= 0.0 => {
                lengths.push((fanout, length))
            }
            _ => return Err(entry.error("expected a fanout and a length")),
        }
    }
    lengths.sort_by(|a, b| a.0.total_cmp(&b.0));
    if lengths.first().is_none_or(|&(fanout, _)| fanout > 0.0) {
        lengths.insert(0, (0.0, 0.0));
    }
    let (fanout, length) = lengths[lengths.len() - 1];
    lengths.push((fanout + 1.0, length + model.amount("slope")?.unwrap_or(0.0)));
    let per_length = model.amount("capacitance")?.unwrap_or(0.0) * units.capacitance;
    let (fanouts, loads): (Vec<f64>, Vec<f64>) = (lengths.iter())
        .map(|&(fanout, length)| (fanout, length * per_length))
        .unzip();
    if !rises(&fanouts) {
        return Err(model.error("this wire load has a fanout twice"));
    }
    Ok(Some(Table::new(&fanouts, &[0.0], &loads)))
}
