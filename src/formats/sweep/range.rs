//! `{ from, to }` with a `step` or a `factor`. Both ends count.

use super::super::toml_tree::{Table, Value};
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

    pub fn read(table: &Table, whole: &Value) -> Result<Self> {
        table.allow(KEYS)?;
        let from = table.require("from")?.number(Domain::Signed)?;
        let to = table.require("to")?.number(Domain::Signed)?;
        let stride = match (table.get("step"), table.get("factor")) {
            (None, None) => Stride::Step(1.0),
            (Some(step), None) => Stride::Step(step.number(Domain::Signed)?),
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
