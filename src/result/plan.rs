//! A floorplan with all that is needed to check and draw it.

use serde::{Deserialize, Serialize};

use super::Origin;
use super::check::check_metrics;
use super::{ParseError, Pursuit, check, file};
use crate::floorplan::Floorplan;
use crate::floorplan::Violation;
use crate::model::Problem;
use crate::objective::{MELTING_POINT, Metrics, Sample, evaluate};

/// The content of a `result.json`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// What was planned.
    pub problem: Problem,
    /// Where everything lies.
    pub floorplan: Floorplan,
    /// The floorplan's metrics, as they were recorded.
    pub metrics: Metrics,
    /// What the search spent.
    pub run: Run,
    /// How the search went.
    pub history: Vec<Sample>,
    pub(crate) pursuit: Option<Pursuit>,
    pub(crate) origin: Option<Origin>,
}

/// What a search spent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    /// The seed of the random numbers.
    pub seed: u64,
    /// The moves that were evaluated.
    pub moves: u64,
    /// The wall-clock time.
    pub seconds: f64,
}

impl Plan {
    /// Evaluates `floorplan` and keeps it with its problem.
    pub(crate) fn new(
        problem: Problem,
        floorplan: Floorplan,
        run: Run,
        mut history: Vec<Sample>,
    ) -> Self {
        // A state whose voltages are not yet allowed has no cost, and JSON has no infinity.
        history
            .retain(|own| (own.cost + own.temperature + own.acceptance + own.overflow).is_finite());
        let metrics = evaluate(&problem, &floorplan);
        Self {
            problem,
            floorplan,
            metrics,
            run,
            history,
            pursuit: None,
            origin: None,
        }
    }

    pub(crate) fn with_origin(self, origin: Option<Origin>) -> Self {
        Self { origin, ..self }
    }

    /// Decaps suit one placement and one set of voltages, so whatever changes those starts here.
    pub(crate) fn without_decaps(mut self) -> Self {
        self.floorplan.decaps.clear();
        self
    }

    /// A block's power at its voltage, less what sleep saves.
    pub(crate) fn mean_power(&self, block: usize) -> Option<f64> {
        (self.floorplan).mean_power(self.problem.power.as_ref()?, block)
    }

    /// Lists the rules that the floorplan breaks, and then the metrics that are not its own.
    pub fn check(&self) -> Vec<Violation> {
        let mut violations = check(&self.problem, &self.floorplan);
        if !violations.iter().any(leaves_metrics_undefined) {
            violations.extend(check_metrics(&self.problem, &self.floorplan, &self.metrics));
        }
        violations
    }

    /// The peak temperature, unless the chip runs away, for which the metric only stands in.
    pub(crate) fn steady_peak(&self) -> Option<f64> {
        let peak = self.metrics.peak_temperature?;
        let runs_away = || self.check().contains(&Violation::ThermalRunaway);
        (peak < MELTING_POINT || !runs_away()).then_some(peak)
    }

    /// The text of a `result.json`.
    pub fn to_json(&self) -> String {
        file::write(self)
    }

    /// Reads the text of a `result.json`. Whether the floorplan is legal is for [`Plan::check`].
    ///
    /// # Errors
    ///
    /// If the text is no result, is of a newer format, or holds a problem that makes no sense.
    pub fn from_json(text: &str) -> Result<Self, ParseError> {
        file::read(text)
    }
}

pub(crate) fn leaves_metrics_undefined(violation: &Violation) -> bool {
    matches!(
        violation,
        Violation::MissingBlock { .. }
            | Violation::UnknownBlock { .. }
            | Violation::RepeatedBlock { .. }
            | Violation::BlockOutOfOrder { .. }
            | Violation::DegenerateOutline { .. }
            | Violation::Degenerate { .. }
            | Violation::NoSuchDie { .. }
            | Violation::MissingVoltage { .. }
            | Violation::ForbiddenVoltage { .. }
    )
}
