//! `voltplan grid`

use std::path::Path;

use super::Status;
use super::delivery::{self, MOST_NAMED, SharedArgs};
use super::summary::Table;
use crate::api::{self, GridOptions};
use crate::delivery::grid::{self, Pitch, Report};
use crate::error::Result;
use crate::render::figures::{count, millivolts, quantity, volts};
use crate::result::Plan;

const EXAMPLES: &str = "\
Examples:
  voltplan grid out/demo
  voltplan grid out/demo --coarsest --set technology.drop_limit=0.05
  voltplan grid out/demo --set technology.pads=array --out out/bumps";

/// Build a power mesh for each supply, and check its IR drop and current density
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    shared: SharedArgs,

    /// Give each supply the coarsest pitch that passes
    #[arg(long)]
    coarsest: bool,
}

pub fn execute(Args { shared, coarsest }: Args) -> Result<Status> {
    let pitch = match coarsest {
        true => Pitch::Coarsest,
        false => Pitch::Given,
    };
    let input = shared.input();
    let outcome = api::grid(&GridOptions { input, pitch }, &shared.verbosity.console())?;
    let table = table(&outcome.plan, &outcome.report, pitch, &outcome.report_file);
    delivery::print(&table, &outcome.report, shared.verbosity)?;
    Ok(Status::of(outcome.report.passes))
}

fn table(plan: &Plan, report: &Report, pitch: Pitch, file: &Path) -> Table {
    let mut table = delivery::table(plan, "the power grid", report.passes);
    for supply in &report.supplies {
        let [drop, limit] = [supply.worst_drop, supply.drop_limit].map(millivolts);
        let figures = format!(
            "drop {drop} of {limit}; {} mA through {}; up to {} mA/µm at a pitch of {} µm",
            quantity(1e3 * supply.current),
            count(supply.pads, "pad"),
            quantity(supply.worst_current_density),
            quantity(supply.pitch),
        );
        table.row(volts(supply.voltage), figures);
        let over = |block: &&grid::BlockReport| block.voltage == supply.voltage && !block.passes;
        let blocks = report.blocks.iter().filter(over).count();
        for (number, noun, key) in [
            (blocks, "block", "drop_limit"),
            (supply.overloaded_segments, "segment", "current_limit"),
            (supply.overloaded_pads, "pad", "pad_current"),
        ] {
            if number > 0 {
                table.row("", format!("{} over technology.{key}", count(number, noun)));
            }
        }
        if supply.noisy_bumps > 0 {
            let bumps = count(supply.noisy_bumps, "bump");
            table.row(
                "",
                format!("{bumps} over technology.noise_limit without decap"),
            );
        }
        if pitch == Pitch::Coarsest && blocks + supply.overloaded_segments > 0 {
            table.row("", "no pitch passes: widen the wires, or add pads");
        }
    }
    let worst: Vec<String> = (report.blocks.iter().take(MOST_NAMED))
        .map(|block| format!("{} {}", block.name, millivolts(block.drop)))
        .collect();
    table.row("worst", worst.join(", "));
    for block in &report.short_blocks {
        let lacking = quantity(1e3 * block.current);
        table.row(
            "short",
            format!(
                "{} lacks {lacking} mA from the bumps in its reach",
                block.name
            ),
        );
    }
    table.row("report", file.display());
    table
}
