//! `voltplan grid`

use std::path::Path;

use super::Status;
use super::delivery::{self, MOST_NAMED, Subject};
use super::summary::Table;
use crate::atomic::Batch;
use crate::delivery::Chip;
use crate::delivery::grid::{self, Pitch, Report, Solution};
use crate::error::Result;
use crate::formats::spice::Deck;
use crate::render::drop_svg;
use crate::render::figures::{count, millivolts, quantity, volts};
use crate::result::Plan;

const REPORT: &str = "grid.json";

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
    subject: Subject,

    /// Give each supply the coarsest pitch that passes
    #[arg(long)]
    coarsest: bool,
}

pub fn execute(args: Args) -> Result<Status> {
    let (plan, out) = args.subject.load()?;
    let chip = Chip::new(&plan.problem, &plan.floorplan)?;
    let pitch = if args.coarsest {
        Pitch::Coarsest
    } else {
        Pitch::Given
    };
    let solutions = grid::analyse(&chip, pitch)?;
    let report = Report::new(&chip, &solutions);

    let mut batch = Batch::default();
    for (solution, files) in solutions.iter().zip(&report.supplies) {
        let deck = Deck {
            voltage: solution.voltage,
            network: &solution.network,
            name: &|node| solution.mesh.name(node),
        };
        batch.add(
            &out.join(&files.spice),
            deck.operating_point(&solution.currents),
        )?;
        batch.add(&out.join(&files.picture), drop_svg(&plan, solution))?;
        batch.add(
            &out.join(&files.segments),
            segments_csv(solution, chip.technology.width),
        )?;
    }
    batch.add(&out.join(REPORT), delivery::json(&report))?;
    batch.commit()?;
    args.subject
        .print(&table(&plan, &report, pitch, &out), &report)?;
    Ok(Status::of(report.passes))
}

fn segments_csv(solution: &Solution, width: f64) -> String {
    let rows = solution.segments().map(|([from, to], current)| {
        let [x1, y1, x2, y2] = [from.x, from.y, to.x, to.y].map(|along| along as f32);
        format!(
            "{x1},{y1},{x2},{y2},{current:.5e},{:.5e}\n",
            1e3 * current / width
        )
    });
    std::iter::once("x1,y1,x2,y2,current,density\n".to_owned())
        .chain(rows)
        .collect()
}

fn table(plan: &Plan, report: &Report, pitch: Pitch, out: &Path) -> Table {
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
    table.row("report", out.join(REPORT).display());
    table
}
