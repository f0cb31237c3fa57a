//! How a run of a sweep ended, and its figures.

use std::collections::BTreeMap;
use std::fmt::Display;

use serde::{Deserialize, Serialize};

use crate::run::Finished;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Ok,
    /// The floorplan is legal, but short of the config's goal.
    GoalMissed,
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
            Self::GoalMissed => "goal_missed",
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
    /// By the names of [`super::analyses::figure_names`].
    pub figures: BTreeMap<String, f64>,
}

impl Outcome {
    pub(super) fn of(finished: &Finished) -> Self {
        let plan = &finished.plan;
        let (status, reason) = match finished.violations.first() {
            Some(violation) => (Status::Illegal, violation.to_string()),
            None if plan.meets_goal() => (Status::Ok, String::new()),
            None => (Status::GoalMissed, plan.goal_verdict().unwrap_or_default()),
        };
        let mut outcome = Self {
            status,
            reason,
            figures: BTreeMap::new(),
        };
        outcome.add_figures(plan.figures());
        outcome
    }

    pub(super) fn add_figures(&mut self, figures: Vec<(&str, Option<f64>)>) {
        let finite = (figures.into_iter())
            .filter_map(|(name, value)| Some((name.to_owned(), value.filter(|v| v.is_finite())?)));
        self.figures.extend(finite);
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

    pub fn runs(&self) -> usize {
        self.0.values().sum()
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
