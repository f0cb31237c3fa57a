//! `voltplan solve`

use std::path::PathBuf;

use super::console::Console;
use super::{Status, terminal};
use crate::api::{self, SolveOptions};
use crate::error::Result;

const EXAMPLES: &str = "\
Examples:
  voltplan solve out/demo/grid-1.5V.spice
  voltplan solve ibmpg1.spice --out voltages.txt";

/// Find the node voltages of a power grid that is given as a SPICE deck
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A deck of R, L, C, V and I
    deck: PathBuf,

    /// The file for the voltages [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn execute(Args { deck, out }: Args) -> Result<Status> {
    let options = SolveOptions { deck, out };
    let outcome = api::solve(&options, &Console::default())?;
    if options.out.is_none() {
        terminal::print(outcome.text().trim_end())?;
    }
    Ok(Status::Success)
}
