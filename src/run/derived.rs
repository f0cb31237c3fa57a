//! The files that other commands make from a result, and that would pass for those of the next.

use std::fs;
use std::path::{Path, PathBuf};

/// Names of files, in which `*` stands for a voltage.
pub type Names = &'static [&'static str];

pub const GRID: Names = &[
    "grid.json",
    "grid-*V.svg",
    "grid-*V.spice",
    "segments-*V.csv",
];
/// What depends on the decaps, as do routes, whose buffers share the whitespace with them.
pub const DECAP: Names = &[
    "decap.json",
    "decap.findings.json",
    "noise-*V.svg",
    "noise-*V.spice",
    "floorplan.png",
    "floorplan.pdf",
    "routes.json",
    "routes.svg",
    "routes.guide",
    "congestion.svg",
    "routes.findings.json",
];
pub const OTHERS: Names = &[
    "animation.svg",
    "animation.gif",
    "convergence.png",
    "convergence.pdf",
    "diff.svg",
    "regroup.json",
    "regroup.svg",
    "thermal.json",
    "thermal.svg",
];
/// These may have been made from a config instead.
const STUDIES: Names = &[
    "supplies.json",
    "supplies.svg",
    "balance.json",
    "balance.svg",
];

pub(super) fn files(folder: &Path, is_wanted: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(".").join(folder));
    let names = entries.into_iter().flatten().flatten();
    let names = names.filter_map(|entry| entry.file_name().into_string().ok());
    let wanted = names.filter(|name| is_wanted(name));
    let mut paths = Vec::from_iter(wanted.map(|name| folder.join(name)));
    paths.sort();
    paths
}

fn matches(name: &str, pattern: &str) -> bool {
    let Some((start, end)) = pattern.split_once('*') else {
        return name == pattern;
    };
    let middle = (name.strip_prefix(start)).and_then(|rest| rest.strip_suffix(end));
    middle.is_some_and(|text| {
        text.parse()
            .is_ok_and(|volts: f64| format!("{volts:?}") == text)
    })
}

pub fn remove(folder: &Path, names: &[&str]) {
    for path in files(folder, |name| names.iter().any(|own| matches(name, own))) {
        let _ = fs::remove_file(path);
    }
}

/// The exports and studies that were written after `result`. They stay, as another flow may read
/// them or the user may have edited them.
pub fn kept_beside(result: &Path) -> Vec<PathBuf> {
    let is_kept = |name: &str| match name.strip_prefix("floorplan.") {
        Some(extension) => !["svg", "png", "pdf"].contains(&extension),
        None => STUDIES.contains(&name),
    };
    let time = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
    let mut kept = files(&result.with_file_name(""), is_kept);
    kept.retain(|path| time(path) >= time(result));
    kept
}
