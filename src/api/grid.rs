//! Static IR-drop analysis of a result.

use std::path::PathBuf;

use super::{DeliveryInput, Files, Observer};
use crate::atomic::Batch;
use crate::delivery::Chip;
use crate::delivery::grid::{Pitch, Report, Solution, analyse};
use crate::error::Result;
use crate::formats::spice::Deck;
use crate::render::{Findings, drop_layer, drop_svg, grid_findings};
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
    let (report, files, findings) = analyse_grid(&plan, options.pitch)?;
    let mut batch = Batch::default();
    folder::add_findings(&mut batch, &out, &plan, "grid", findings)?;
    for (name, content) in files {
        batch.add(&out.join(name), content)?;
    }
    let report_file = out.join(REPORT);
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

/// The analysis of a legal plan, with nothing written.
pub fn analyse_grid(plan: &Plan, pitch: Pitch) -> Result<(Report, Files, Findings)> {
    let chip = Chip::new(&plan.problem, &plan.floorplan)?;
    let solutions = analyse(&chip, pitch)?;
    let report = Report::new(&chip, &solutions);
    let (mut files, mut layers) = (Vec::new(), Vec::new());
    for (solution, names) in solutions.iter().zip(&report.supplies) {
        let deck = Deck {
            voltage: solution.voltage,
            network: &solution.network,
            name: &|node| solution.mesh.name(node),
        };
        let layer = drop_layer(solution);
        files.extend([
            (
                names.spice.clone(),
                deck.operating_point(&solution.currents),
            ),
            (names.picture.clone(), drop_svg(plan, solution, &layer)),
            (
                names.segments.clone(),
                segments_csv(solution, chip.technology.width),
            ),
        ]);
        layers.push(layer);
    }
    files.push((REPORT.to_owned(), record_per_line(&report)));
    let findings = grid_findings(&report, chip.technology, layers);
    Ok((report, files, findings))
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
