//! How a run of a sweep ended, and its figures.

use std::collections::BTreeMap;
use std::fmt::Display;

use serde::{Deserialize, Serialize};

use crate::result::Metrics;
use crate::run::Finished;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Ok,
    /// The search found no legal floorplan.
    Illegal,
    /// There is no result, and the reason is known.
    Failed,
    /// The run has not been done with its present inputs.
    Missing,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Illegal => "illegal",
            Self::Failed => "failed",
            Self::Missing => "missing",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    /// Why the status is not `Ok`.
    pub reason: String,
    /// By the names of [`Outcome::figure_names`].
    pub figures: BTreeMap<String, f64>,
}

impl Outcome {
    /// Every figure that a run can have, in the order of a table's columns.
    pub fn figure_names() -> Vec<&'static str> {
        let metrics = Metrics::default().named().into_iter().map(|(name, _)| name);
        metrics.chain(["moves", "seconds"]).collect()
    }

    pub(super) fn of(finished: &Finished) -> Self {
        let plan = &finished.plan;
        let (status, reason) = match finished.violations.first() {
            Some(violation) => (Status::Illegal, violation.to_string()),
            None => (Status::Ok, String::new()),
        };
        let spent = [
            ("moves", Some(plan.run.moves as f64)),
            ("seconds", Some(plan.run.seconds)),
        ];
        let figures = (plan.metrics.named().into_iter().chain(spent))
            .filter_map(|(name, value)| Some((name.to_owned(), value.filter(|v| v.is_finite())?)))
            .collect();
        Self {
            status,
            reason,
            figures,
        }
    }

    pub(super) fn failed(reason: impl Display) -> Self {
        Self {
            status: Status::Failed,
            reason: reason.to_string(),
            figures: BTreeMap::new(),
        }
    }

    pub(super) fn missing() -> Self {
        Self {
            status: Status::Missing,
            ..Self::failed("not run yet")
        }
    }

    pub fn figure(&self, name: &str) -> Option<f64> {
        self.figures.get(name).copied()
    }

    /// The figure, if the run counts towards averages and fronts.
    pub(super) fn valid_figure(&self, name: &str) -> Option<f64> {
        self.figure(name).filter(|_| self.status == Status::Ok)
    }
}

/// How many runs have each status.
#[derive(Default)]
pub struct Tally(BTreeMap<Status, usize>);

impl Tally {
    pub fn add(&mut self, status: Status) {
        *self.0.entry(status).or_default() += 1;
    }

    pub fn not_ok(&self) -> usize {
        let others = self.0.iter().filter(|&(&status, _)| status != Status::Ok);
        others.map(|(_, runs)| runs).sum()
    }
}

/// Such as "34 ok, 2 failed".
impl Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let parts = (self.0.iter()).map(|(status, runs)| format!("{runs} {}", status.name()));
        f.write_str(&Vec::from_iter(parts).join(", "))
    }
}
