//! `voltplan init`

use std::path::PathBuf;

use super::{Status, terminal};
use crate::atomic;
use crate::error::{Error, Result};
use crate::formats::DEMO;

const EXAMPLES: &str = "\
Examples:
  voltplan init && voltplan run chip.toml
  voltplan init soc.toml --demo";

const EXAMPLE_DESIGN: &str = include_str!("../../configs/example.toml");
const DEFAULT_NAME: &str = "chip.toml";

/// Write a small, commented design to start from
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file to write
    #[arg(default_value = DEFAULT_NAME)]
    file: PathBuf,

    /// Write the built-in SoC instead
    #[arg(long)]
    demo: bool,

    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

pub fn execute(Args { file, demo, force }: Args) -> Result<Status> {
    let file = match file.is_dir() {
        true => file.join(DEFAULT_NAME),
        false => file,
    };
    let name = file.display();
    if file.exists() && !force {
        let error = Error::new(format!("{name} exists"));
        return Err(error.help("give another name, or replace it with `--force`"));
    }
    atomic::write(&file, if demo { DEMO } else { EXAMPLE_DESIGN })?;
    terminal::note(format_args!(
        "wrote {name}; plan it with `voltplan run {name}`"
    ));
    Ok(Status::Success)
}
