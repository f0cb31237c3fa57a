//! `voltplan solve`

use std::path::PathBuf;

use super::{Status, terminal};
use crate::atomic;
use crate::error::{Error, Result, printable};
use crate::formats::{Location, spice};

const EXAMPLES: &str = "\
Examples:
  voltplan solve out/demo/grid-1.5V.spice
  voltplan solve ibmpg1.spice --out voltages.txt";

/// Find the node voltages of a power grid that is given as a SPICE deck
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A deck of R, L, C and constant V and I
    deck: PathBuf,

    /// The file for the voltages [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn execute(args: Args) -> Result<Status> {
    let mut warnings = Vec::new();
    let netlist = spice::read(
        &Location::on_disk(&args.deck).read(&mut warnings)?,
        &mut warnings,
    )?;
    terminal::warnings(&warnings);
    let voltages = netlist.operating_point();
    let voltages = voltages.map_err(|why| Error::io("solve", &args.deck, why))?;
    let lines: Vec<String> = (netlist.nodes.iter().zip(voltages))
        .map(|(name, voltage)| format!("{} {:.9e}", printable(name), voltage + 0.0))
        .collect();
    match args.out {
        Some(out) => atomic::write(&out, lines.join("\n") + "\n")?,
        None => terminal::print(lines.join("\n"))?,
    }
    Ok(Status::Success)
}
