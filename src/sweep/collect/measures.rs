//! The names and units in which people read a sweep's figures.

use super::names::is_design;
use super::outcomes::Outcomes;
use crate::formats::sweep::Sweep;
use crate::render::labels;
use crate::render::units::{DesignUnits, Dimension, Unit};

/// Beyond this many designs, their units are not looked up, and none is shown.
const MOST_DESIGNS: usize = 1000;

pub struct Measures<'a> {
    outcomes: &'a Outcomes,
    /// Those that all the designs share.
    units: DesignUnits,
    /// The design's own name, if there is only one.
    design: Option<String>,
}

pub struct Measure {
    pub name: String,
    pub dimension: Dimension,
    pub unit: Unit,
}

impl<'a> Measures<'a> {
    pub fn new(sweep: &Sweep, outcomes: &'a Outcomes) -> Self {
        // A run for each value of a key that can change the units.
        let (mut runs, mut stride) = (vec![0], sweep.runs());
        for axis in &sweep.axes {
            stride /= axis.count();
            if is_design(axis) || axis.key.ends_with("_unit") {
                runs.extend((1..axis.count().min(MOST_DESIGNS + 1)).map(|at| at * stride));
            }
        }
        if runs.len() > MOST_DESIGNS {
            runs.clear();
        }
        let describe = |run| {
            let problem = sweep.config(run).ok()?.load().ok()?.problem;
            Some((DesignUnits::of(&problem), problem.design.name))
        };
        let (units, mut names): (Vec<_>, Vec<_>) = runs.into_iter().filter_map(describe).unzip();
        names.dedup();
        Self {
            outcomes,
            units: (units.into_iter().reduce(DesignUnits::shared_with)).unwrap_or_default(),
            design: names.pop().filter(|_| names.is_empty()),
        }
    }

    /// The design's name, or for several that of the sweep.
    pub fn title<'s>(&'s self, sweep: &'s Sweep) -> &'s str {
        self.design.as_deref().unwrap_or(&sweep.name)
    }

    pub fn of(&self, figure: &str) -> Measure {
        let (name, dimension) = labels::figure(figure);
        Measure {
            name,
            dimension,
            unit: self.units.suiting(dimension, self.outcomes.mean(figure)),
        }
    }
}

impl Measure {
    pub fn heading(&self) -> String {
        self.unit.heading(&self.name)
    }
}
