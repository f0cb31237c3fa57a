//! Static IR-drop analysis of a result.

use std::path::PathBuf;

use super::{DeliveryInput, Observer};
use crate::atomic::Batch;
use crate::delivery::Chip;
use crate::delivery::grid::{Pitch, Report, Solution, analyse};
use crate::error::Result;
use crate::formats::spice::Deck;
use crate::render::{drop_layer, drop_svg, grid_findings};
use crate::result::{Plan, record_per_line};
use crate::run::{derived, folder};

const REPORT: &str = "grid.json";

pub struct GridOptions {
    pub input: DeliveryInput,
    pub pitch: Pitch,
}

pub struct GridOutcome {
    /// The result, under the technology that was analysed.
    pub plan: Plan,
    pub report: Report,
    pub report_file: PathBuf,
}

/// Builds a power mesh for each supply, and checks its IR drop and current density.
pub fn grid(options: &GridOptions, observer: &impl Observer) -> Result<GridOutcome> {
    let (plan, out) = options.input.load(observer)?;
    let chip = Chip::new(&plan.problem, &plan.floorplan)?;
    let solutions = analyse(&chip, options.pitch)?;
    let report = Report::new(&chip, &solutions);

    let mut batch = Batch::default();
    let mut layers = Vec::new();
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
        let layer = drop_layer(solution);
        batch.add(&out.join(&files.picture), drop_svg(&plan, solution, &layer))?;
        layers.push(layer);
        batch.add(
            &out.join(&files.segments),
            segments_csv(solution, chip.technology.width),
        )?;
    }
    let findings = grid_findings(&report, chip.technology, layers);
    folder::add_findings(&mut batch, &out, &plan, "grid", findings)?;
    let report_file = out.join(REPORT);
    batch.add(&report_file, record_per_line(&report))?;
    if report_file.exists() {
        // The earlier analysis may have been of other supplies.
        derived::remove(&out, derived::GRID);
    }
    batch.commit()?;
    Ok(GridOutcome {
        plan,
        report,
        report_file,
    })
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
