//! The readers, on one small design that `tests/fixtures/designs` holds in every format.

mod configs;
mod designs;
mod mutations;
mod refusals;
mod spreadsheets;
mod units;

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{Loaded, load};
use crate::error::Result;
use crate::model::Problem;

/// Each input, with the files that are read for it.
const INPUTS: &[(&str, &[&str])] = &[
    (
        "shelf",
        &["shelf.blocks", "shelf.nets", "shelf.pl", "shelf.wts"],
    ),
    (
        "placed.aux",
        &[
            "placed.aux",
            "placed.nodes",
            "placed.nets",
            "placed.pl",
            "core.scl",
        ],
    ),
    ("nthu", &["nthu.hardblocks", "nthu.nets", "nthu.pl"]),
    ("ntu.block", &["ntu.block", "ntu.nets"]),
    ("contest.txt", &["contest.txt"]),
    ("mcnc.yal", &["mcnc.yal"]),
    ("whole.toml", &["whole.toml"]),
    ("with-csv.toml", &["with-csv.toml", "power.csv"]),
    ("with-toml.toml", &["power.toml"]),
];

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A copy of the fixtures that a test may change.
struct Files(TempDir);

impl Files {
    fn new() -> Self {
        let files = Self(tempfile::tempdir().unwrap());
        for entry in in_project("tests/fixtures/designs").read_dir().unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), files.0.path().join(entry.file_name())).unwrap();
        }
        files
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    #[track_caller]
    fn edit(&self, name: &str, old: &str, new: &str) -> &Self {
        let text = self.read(name);
        assert!(text.contains(old), "{name} has no {old:?}");
        self.write(name, text.replacen(old, new, 1))
    }

    fn load(&self, name: &str, overrides: &[&str]) -> Result<Loaded> {
        load(self.0.path().join(name), overrides)
    }

    /// The problem of an input that must give no warning.
    #[track_caller]
    fn problem(&self, name: &str, overrides: &[&str]) -> Problem {
        let loaded = self.load(name, overrides).unwrap();
        assert_eq!(loaded.warnings, []);
        loaded.problem
    }

    #[track_caller]
    fn assert_refused(&self, name: &str, overrides: &[&str], phrases: &[&str]) {
        let Err(error) = self.load(name, overrides) else {
            panic!("{name} was not refused with {phrases:?}");
        };
        for phrase in phrases {
            assert!(
                error.to_string().contains(phrase),
                "no {phrase:?} in {error}"
            );
        }
    }

    #[track_caller]
    fn assert_warns(&self, name: &str, overrides: &[&str], phrase: &str) -> Problem {
        let loaded = self.load(name, overrides).unwrap();
        let warnings: Vec<String> = loaded.warnings.iter().map(ToString::to_string).collect();
        assert!(warnings.iter().any(|w| w.contains(phrase)), "{warnings:?}");
        loaded.problem
    }
}
