//! The operating point of a power grid that is given as a SPICE deck.

use std::path::PathBuf;

use super::Observer;
use crate::atomic;
use crate::error::{Error, Result, printable};
use crate::formats::{Location, spice};

pub struct SolveOptions {
    /// A deck of R, L, C, V and I.
    pub deck: PathBuf,
    /// A file for the voltages.
    pub out: Option<PathBuf>,
}

pub struct SolveOutcome {
    /// Each node's name and voltage.
    pub voltages: Vec<(String, f64)>,
}

impl SolveOutcome {
    /// The content of the file: a line for each node.
    pub fn text(&self) -> String {
        // Adding 0 turns -0 into 0.
        let line = |(name, voltage): &(String, f64)| {
            format!("{} {:.9e}\n", printable(name), voltage + 0.0)
        };
        self.voltages.iter().map(line).collect()
    }
}

/// Finds the voltage of each node.
pub fn solve(options: &SolveOptions, observer: &impl Observer) -> Result<SolveOutcome> {
    let mut warnings = Vec::new();
    let source = Location::on_disk(&options.deck).read(&mut warnings)?;
    let netlist = spice::read(&source, &mut warnings)?;
    observer.warnings(&warnings);
    let voltages = netlist.operating_point();
    let voltages = voltages.map_err(|why| Error::io("solve", &options.deck, why))?;
    let outcome = SolveOutcome {
        voltages: netlist.nodes.into_iter().zip(voltages).collect(),
    };
    if let Some(out) = &options.out {
        atomic::write(out, outcome.text())?;
    }
    Ok(outcome)
}
