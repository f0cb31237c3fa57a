//! The public benchmark files that the configs use: where they are kept, and what they must be.

use std::path::Path;

/// Lines of `sha256 path`, with paths as under `benchmarks/`.
const CHECKSUMS: &str = include_str!("../../benchmarks/SHA256SUMS");

/// A public file.
pub struct Published {
    /// Under `benchmarks/`, such as `gsrc/hard/n100.nets`.
    pub path: &'static str,
    pub sha256: &'static str,
}

pub fn all() -> impl Iterator<Item = Published> {
    CHECKSUMS.lines().filter_map(|line| {
        let (sha256, path) = line.split_once("  ")?;
        Some(Published { path, sha256 })
    })
}

/// Whether `given` ends as the path or the stem of a public file does.
pub fn holds(given: &Path) -> bool {
    all().any(|file| {
        let path = Path::new(file.path);
        given.ends_with(path) || given.ends_with(path.with_extension(""))
    })
}
