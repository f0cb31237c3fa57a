//! `voltplan init`

use std::path::PathBuf;

use super::{Status, terminal};
use crate::atomic::Batch;
use crate::error::{Error, Result};
use crate::formats::DEMO;
use crate::generate::power::quoted;

const EXAMPLES: &str = "\
Examples:
  voltplan init && voltplan run chip.toml
  voltplan init soc.toml --demo
  voltplan init soc.toml --timed";

const EXAMPLE_DESIGN: &str = include_str!("../../configs/example.toml");
const TIMED_DEMO: &str = include_str!("../../configs/demo-timed.toml");
/// The design that [`TIMED_DEMO`] names.
const DEMO_NAME: &str = "demo.toml";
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

    /// Write the built-in SoC with buses and a cycle time; its blocks go into a second file
    #[arg(long)]
    timed: bool,

    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

pub fn execute(
    Args {
        file,
        demo,
        timed,
        force,
    }: Args,
) -> Result<Status> {
    let file = match file.is_dir() {
        true => file.join(DEFAULT_NAME),
        false => file,
    };
    let files = match timed {
        false => vec![(
            file.clone(),
            if demo { DEMO } else { EXAMPLE_DESIGN }.to_owned(),
        )],
        true => {
            let design = file.with_extension("design.toml");
            let name = quoted(&design.file_name().unwrap_or_default().to_string_lossy());
            vec![
                (design, DEMO.to_owned()),
                (file.clone(), TIMED_DEMO.replace(&quoted(DEMO_NAME), &name)),
            ]
        }
    };
    let mut batch = Batch::default();
    for (path, text) in files {
        if path.exists() && !force {
            let error = Error::new(format!("{} exists", path.display()));
            return Err(error.help("give another name, or replace it with `--force`"));
        }
        batch.add(&path, text)?;
    }
    batch.commit()?;
    let name = file.display();
    terminal::note(format_args!(
        "wrote {name}; plan it with `voltplan run {name}`"
    ));
    Ok(Status::Success)
}
