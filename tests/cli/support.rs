//! A scratch folder in which to run the command.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A config for four blocks, two pads and two voltages, with a search that ends at once.
pub const TINY: &str = "tiny.toml";

pub struct Sandbox {
    folder: TempDir,
}

impl Sandbox {
    pub fn empty() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { folder }
    }

    /// A sandbox with a copy of the files in `tests/fixtures/tiny`.
    pub fn new() -> Self {
        let sandbox = Self::empty();
        sandbox.copy_in(&fixture("tiny"), Path::new(""));
        sandbox
    }

    /// A sandbox in which [`TINY`] has been planned into the folder `result`.
    pub fn planned() -> Self {
        let sandbox = Self::new();
        sandbox.run(&["run", TINY, "--out", "result"]).succeeds();
        sandbox
    }

    /// Copies all that is in the folder `source` to `name`.
    pub fn copy_in(&self, source: &Path, name: &Path) {
        fs::create_dir_all(self.path(name)).unwrap();
        for entry in source.read_dir().unwrap() {
            let entry = entry.unwrap();
            let (source, name) = (entry.path(), name.join(entry.file_name()));
            if source.is_dir() {
                self.copy_in(&source, &name);
            } else {
                fs::copy(source, self.path(name)).unwrap();
            }
        }
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The command with `args`, ready to start in the sandbox.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_voltplan"));
        command.args(args).current_dir(self.folder.path());
        command
    }

    pub fn run(&self, args: &[&str]) -> Output {
        self.command(args).output().unwrap().into()
    }
}

pub fn fixture(name: &str) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    root.join("tests/fixtures").join(name)
}

#[derive(Debug)]
pub struct Output {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Output {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0, &[])
    }

    /// Asserts exit status 2, with each of `phrases` in the message.
    #[track_caller]
    pub fn refuses(self, phrases: &[&str]) -> Self {
        self.exits(2, phrases)
    }

    /// Asserts the exit status, and that standard error holds each of `phrases`.
    #[track_caller]
    pub fn exits(self, code: i32, phrases: &[&str]) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        for phrase in phrases {
            let stderr = &self.stderr;
            assert!(stderr.contains(phrase), "no {phrase:?} in:\n{stderr}");
        }
        self
    }

    /// Standard output as JSON.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}
