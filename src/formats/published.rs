//! The public benchmark files that the configs use: where they are kept, and what they must be.

use std::path::Path;

/// Where the configs expect the files, from the project's root.
pub const FOLDER: &str = "benchmarks";

/// Lines of `sha256  path`, as `sha256sum` writes them.
const CHECKSUMS: &str = include_str!("../../benchmarks/SHA256SUMS");

/// A public file.
#[derive(Clone, Copy)]
pub struct Published {
    /// Within [`FOLDER`], such as `gsrc/hard/n100.nets`.
    pub path: &'static str,
    pub sha256: &'static str,
}

pub fn all() -> impl Iterator<Item = Published> {
    CHECKSUMS.lines().filter_map(|line| {
        let (sha256, path) = line.split_once("  ")?;
        Some(Published { path, sha256 })
    })
}

/// The command that makes `missing` exist, if it ends as a public file's path or stem does.
pub fn fetch_command(missing: &Path) -> Option<String> {
    let file = (all().map(|file| Path::new(file.path)))
        .find(|path| missing.ends_with(path) || missing.ends_with(path.with_extension("")))?;
    let folder = Path::new(".").join(missing.ancestors().nth(file.components().count())?);
    let is_default = (folder.canonicalize().ok())
        .is_some_and(|folder| Path::new(FOLDER).canonicalize().ok() == Some(folder));
    Some(match is_default {
        true => "voltplan fetch".into(),
        false => format!("voltplan fetch --out {}", folder.display()),
    })
}
