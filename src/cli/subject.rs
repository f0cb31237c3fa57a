//! What `check` and `plot` look at: a result, or another tool's placement of a config's design.

use std::path::PathBuf;

use super::terminal;
use crate::error::{Error, Result};
use crate::formats::{self, Location, placement};
use crate::result::Plan;
use crate::run::folder;

#[derive(clap::Args)]
pub struct Subject {
    /// A result.json or its folder; or, with --config, a Bookshelf .pl or a DEF
    pub result: PathBuf,

    /// The config or design that the .pl or DEF is a placement of
    #[arg(long, short, value_name = "INPUT")]
    config: Option<PathBuf>,

    /// Override a key of that config
    #[arg(long, value_name = "TABLE.KEY=VALUE", requires = "config")]
    set: Vec<String>,
}

impl Subject {
    pub fn read(&self) -> Result<Plan> {
        let Some(config) = &self.config else {
            let given = Location::on_disk(&self.result);
            if given.has_extension("pl") || given.has_extension("def") {
                let error = Error::new(format!("{} is only a placement", self.result.display()));
                return Err(error.help("name its config or design with `--config`"));
            }
            return folder::read(&self.result);
        };
        let overrides: Vec<&str> = self.set.iter().map(String::as_str).collect();
        let mut loaded = formats::load(config, &overrides)?;
        let plan = placement::read(&self.result, loaded.problem, &mut loaded.warnings);
        terminal::warnings(&loaded.warnings);
        plan
    }
}
