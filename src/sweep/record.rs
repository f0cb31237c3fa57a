//! `status.json` and `failure.json`: what a run's folder says of itself.
//!
//! A record that cannot be read, or is of another version, only means that the run is done again.

use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Outcome;
use crate::atomic;
use crate::digest::digest;
use crate::error::Result;
use crate::model::Problem;

const FORMAT_VERSION: u64 = 1;

/// Written after the result, and vouching for it.
pub const DONE: &str = "status.json";
/// A file of its own, so that news of a failure never replaces a result that came late.
pub const FAILURE: &str = "failure.json";

#[derive(Debug, Serialize, Deserialize)]
pub struct Record {
    format_version: u64,
    /// The [`fingerprint`] of what was run.
    inputs: String,
    /// The length of `result.json` when it was written.
    pub result_bytes: u64,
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
            inputs: inputs.to_owned(),
            result_bytes,
            outcome,
        }
    }

    /// The record at `path`, if it is of these `inputs`.
    pub fn read(path: &Path, inputs: &str) -> Option<Self> {
        let record: Self = serde_json::from_slice(&fs::read(path).ok()?).ok()?;
        (record.format_version == FORMAT_VERSION && record.inputs == inputs).then_some(record)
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
        let record = Record::read(&path, "5e1f").unwrap();
        assert_eq!(record.outcome.status, Status::Ok);
        assert_eq!(record.outcome.figure("hpwl"), Some(231.5));
        assert!(Record::read(&path, "5e20").is_none());
    }
}
