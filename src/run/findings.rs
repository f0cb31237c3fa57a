//! What analyses have found of a result, kept beside it so that each can add to the one report.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::derived;
use crate::digest::digest;
use crate::render::{Check, Findings};
use crate::result::Plan;

const FORMAT_VERSION: u64 = 1;
const SUFFIX: &str = ".findings.json";

#[derive(Serialize, Deserialize)]
struct Stored {
    format_version: u64,
    /// The [`subject`] of the analysis.
    floorplan: String,
    findings: Findings,
}

/// The contents of the files, by their names.
pub type Files = BTreeMap<String, String>;

/// The name and the content of the file for an `analysis`, such as "grid".
pub fn file(plan: &Plan, analysis: &str, findings: Findings) -> (String, String) {
    let stored = Stored {
        format_version: FORMAT_VERSION,
        floorplan: subject(plan),
        findings,
    };
    let content = serde_json::to_string(&stored).expect("findings are plain data");
    (format!("{analysis}{SUFFIX}"), content + "\n")
}

/// Changes when a block, an island or a shifter does. Placing decaps leaves it as it is.
pub(super) fn subject(plan: &Plan) -> String {
    let own = &plan.floorplan;
    let parts = (own.outline, &own.blocks, &own.islands, &own.level_shifters);
    digest(serde_json::to_vec(&parts).expect("a floorplan is plain data"))
}

pub(super) fn is_named(file: &str) -> bool {
    file.ends_with(SUFFIX)
}

pub fn stored_in(folder: &Path) -> Files {
    let read = |path: PathBuf| {
        let name = path.file_name()?.to_str()?.to_owned();
        Some((name, fs::read_to_string(path).unwrap_or_default()))
    };
    let paths = derived::files(folder, is_named).into_iter();
    paths.filter_map(read).collect()
}

/// Those that are about `plan`. A damaged file fails, as it may have held a failure.
pub fn of(plan: &Plan, files: &Files) -> Vec<Findings> {
    let subject = subject(plan);
    let parse = |(name, content): (&String, &String)| match serde_json::from_str(content) {
        Ok(Stored {
            format_version: FORMAT_VERSION,
            floorplan,
            findings,
        }) => (floorplan == subject).then_some(findings),
        _ => Some(unreadable(name)),
    };
    files.iter().filter_map(parse).collect()
}

fn unreadable(file: &str) -> Findings {
    let found = "cannot be read: repeat the analysis".to_owned();
    Findings {
        title: file.trim_end_matches(SUFFIX).to_owned(),
        checks: vec![Check::new(file, found, String::new(), false)],
        layers: Vec::new(),
    }
}

pub(super) fn remove(folder: &Path) {
    for path in derived::files(folder, is_named) {
        let _ = fs::remove_file(path);
    }
}
