//! `status.json` and `failure.json`: what a run's folder says of itself.
//!
//! A record that cannot be read, or is of another format version, only means that the run is done
//! again.

use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Outcome;
use crate::atomic;
use crate::digest::digest;
use crate::error::Result;
use crate::formats::sweep::Analysis;
use crate::model::Problem;
use crate::result::Plan;

const FORMAT_VERSION: u64 = 1;

/// Written after the result, so it says that the result is complete.
pub const DONE: &str = "status.json";
/// A file of its own, so that news of a failure never replaces a result that came late.
pub const FAILURE: &str = "failure.json";

#[derive(Debug, Serialize, Deserialize)]
pub struct Record {
    format_version: u64,
    /// The version of voltplan that did the run. Version 0.1 wrote none.
    voltplan: Option<String>,
    /// The [`fingerprint`] of what was run.
    inputs: String,
    /// The length of `result.json` when it was written.
    pub result_bytes: u64,
    /// Those whose figures the outcome has.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub analyses: Vec<Analysis>,
    #[serde(flatten)]
    pub outcome: Outcome,
}

/// Changes with any input that can change a result, but not with comments, paths or dates.
pub fn fingerprint(problem: &Problem) -> String {
    // Version 0.1 hashed its number too. Keeping it keeps the folders that 0.1 wrote valid.
    let inputs = ("0.1.0", problem);
    digest(serde_json::to_vec(&inputs).expect("a problem is plain data"))
}

impl Record {
    pub fn new(inputs: &str, result_bytes: u64, outcome: Outcome) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            voltplan: Some(env!("CARGO_PKG_VERSION").to_owned()),
            inputs: inputs.to_owned(),
            result_bytes,
            analyses: Vec::new(),
            outcome,
        }
    }

    pub fn read(path: &Path) -> Option<Self> {
        let record: Self = serde_json::from_slice(&fs::read(path).ok()?).ok()?;
        (record.format_version == FORMAT_VERSION).then_some(record)
    }

    pub fn has_inputs(&self, fingerprint: &str) -> bool {
        self.inputs == fingerprint
    }

    pub fn is_from_version_0_1(&self) -> bool {
        self.voltplan.is_none()
    }

    /// Whether `plan` is the result whose figures are recorded here.
    pub fn describes(&self, plan: &Plan) -> bool {
        let recorded = ["cost", "seconds"].map(|name| self.outcome.figure(name));
        recorded == [plan.metrics.cost, plan.run.seconds].map(Some)
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let text = serde_json::to_string_pretty(self).expect("a record is plain data");
        atomic::write(path, text + "\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sweep::Status;

    #[test]
    fn version_1_is_read_for_its_own_inputs_only() {
        let path = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/fixtures/sweep-v1/runs/islands-2_seed-1/status.json");
        let record = Record::read(&path).unwrap();
        assert_eq!(record.outcome.status, Status::Ok);
        assert_eq!(record.outcome.figure("hpwl"), Some(231.5));
        assert!(record.has_inputs("5e1f") && !record.has_inputs("5e20"));
    }
}
