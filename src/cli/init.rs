//! `voltplan init`

use std::path::PathBuf;

use super::{Status, terminal};
use crate::api::{self, DEFAULT_DESIGN_FILE, InitOptions, Template};
use crate::error::Result;

const EXAMPLES: &str = "\
Examples:
  voltplan init && voltplan run chip.toml
  voltplan init soc.toml --demo
  voltplan init soc.toml --timed
  voltplan init soc.toml --stacked";

/// Write a small, commented design to start from
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file to write
    #[arg(default_value = DEFAULT_DESIGN_FILE)]
    file: PathBuf,

    /// Write the built-in SoC instead
    #[arg(long)]
    demo: bool,

    /// Write the built-in SoC with buses and a cycle time; its blocks go into a second file
    #[arg(long)]
    timed: bool,

    /// Write the built-in SoC on two dies, with a limit on its temperature
    #[arg(long, conflicts_with = "timed")]
    stacked: bool,

    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

pub fn execute(args: Args) -> Result<Status> {
    let template = match (args.timed, args.demo) {
        _ if args.stacked => Template::StackedDemo,
        (true, _) => Template::TimedDemo,
        (false, true) => Template::Demo,
        (false, false) => Template::Example,
    };
    let file = api::init(&InitOptions {
        file: args.file,
        template,
        force: args.force,
    })?;
    let name = file.display();
    terminal::note(format_args!(
        "wrote {name}; plan it with `voltplan run {name}`"
    ));
    Ok(Status::Success)
}
