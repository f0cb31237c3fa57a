//! Options that several subcommands share.

use std::path::PathBuf;

use super::terminal;
use crate::error::Result;
use crate::formats::{self, Loaded};

/// A problem, and changes to its config.
#[derive(clap::Args)]
pub struct Input {
    /// A config (.toml) or a design file [default: the built-in SoC]
    #[arg(value_name = "INPUT")]
    pub path: Option<PathBuf>,

    /// Override a config key; no value removes it. May be repeated
    #[arg(long, value_name = "TABLE.KEY=VALUE")]
    pub set: Vec<String>,
}

impl Input {
    /// Reads the problem and shows its warnings.
    pub fn load(&self) -> Result<Loaded> {
        let overrides: Vec<&str> = self.set.iter().map(String::as_str).collect();
        let loaded = match &self.path {
            Some(path) => formats::load(path, &overrides)?,
            None => formats::load_demo(&overrides)?,
        };
        terminal::warnings(&loaded.warnings);
        Ok(loaded)
    }
}

/// How much to say, and to whom.
#[derive(clap::Args, Clone, Copy)]
pub struct Verbosity {
    /// Print the metrics as JSON instead of the summary
    #[arg(long)]
    pub json: bool,

    /// Show no progress and no summary
    #[arg(long, short)]
    pub quiet: bool,
}
