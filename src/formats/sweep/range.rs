//! `{ from, to }` with a `step` or a `factor`. Both ends count.

use super::super::toml_tree::{Table, Value};
use super::super::units::Amount;
use super::MAX_RUNS;
use crate::error::Result;
use crate::model::limits::Domain;

const KEYS: &[&str] = &["from", "to", "step", "factor"];
/// An end that the last step misses by this share of a step is still reached.
const SLACK: f64 = 1e-9;
/// Steps must be this much of the values, or rounding would merge them.
const FINEST_STEP: f64 = 1e-12;

pub struct Range {
    from: f64,
    stride: Stride,
    pub count: usize,
    /// The one that the ends and the step are written in.
    pub unit: Option<String>,
}

#[derive(Clone, Copy)]
enum Stride {
    Step(f64),
    Factor(f64),
}

impl Range {
    pub fn is_meant(table: &Table) -> bool {
        KEYS.iter().any(|key| table.has(key))
    }

    /// `change`, unless it gives only a part of a range and `earlier` the rest.
    pub fn amended(earlier: &Value, change: &Value) -> Value {
        match (earlier.table(), change.table()) {
            (Ok(range), Ok(part)) if !(part.has("from") && part.has("to")) => {
                let mut range = range.clone();
                if part.has("step") || part.has("factor") {
                    range.take(&["step", "factor"]);
                }
                range.overlay(part);
                Value::from_table(range)
            }
            _ => change.clone(),
        }
    }

    pub fn read(table: &Table, whole: &Value) -> Result<Self> {
        table.allow(KEYS)?;
        let (from, to) = (table.require("from")?, table.require("to")?);
        let unit = Amount::of(from).map(|amount| amount.unit);
        let number = |value: &Value| match (Amount::of(value), unit) {
            (None, None) => value.number(Domain::Signed),
            (Some(amount), Some(unit)) if amount.unit == unit => {
                (Domain::Signed.check(amount.number)).map_err(|rule| value.breaks(&rule))
            }
            _ => Err(value.error("a range has one unit, in `from`, `to` and `step`")),
        };
        let (from, to) = (number(from)?, number(to)?);
        let stride = match (table.get("step"), table.get("factor")) {
            (None, None) => Stride::Step(1.0),
            (Some(step), None) => Stride::Step(number(step)?),
            (None, Some(factor)) => Stride::Factor(factor.number(Domain::Factor)?),
            (Some(_), Some(factor)) => {
                return Err(factor.error("give `step` or `factor`, not both"));
            }
        };
        let (strides, fineness) = match stride {
            Stride::Step(step) => ((to - from) / step, step / from.abs().max(to.abs())),
            Stride::Factor(factor) => (libm::log(to / from) / libm::log(factor), factor - 1.0),
        };
        if !(strides.is_finite() && strides >= 0.0) {
            let error = whole.error(format!("this range never gets from {from} to {to}"));
            return Err(error.help("`step` is added to each value, or `factor` multiplies it"));
        }
        if strides >= MAX_RUNS as f64 {
            return Err(whole.error(format!("this range has more than {MAX_RUNS} values")));
        }
        if fineness.abs() < FINEST_STEP {
            return Err(whole.error("the steps are too fine for such values; list them instead"));
        }
        let count = (strides + SLACK) as usize + 1;
        Ok(Self {
            from,
            stride,
            count,
            unit: unit.map(str::to_owned),
        })
    }

    pub fn at(&self, position: usize) -> f64 {
        let position = position as f64;
        let value = match self.stride {
            Stride::Step(step) => match self.from + position * step {
                near_zero if near_zero.abs() < SLACK * step.abs() && position > 0.0 => 0.0,
                value => value,
            },
            Stride::Factor(factor) => self.from * libm::pow(factor, position),
        };
        // Three steps of 0.1 make 0.3, as the user would have typed it.
        format!("{value:.13e}").parse().unwrap_or(value)
    }
}
