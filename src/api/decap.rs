//! Switching noise analysis and decap placement on a result.

use std::path::{Path, PathBuf};

use super::{DeliveryInput, Files, Observer};
use crate::delivery::Chip;
use crate::delivery::decap::{self, Goal, Report, Variation};
use crate::error::{Error, Result};
use crate::floorplan::Decap;
use crate::formats::spice::Deck;
use crate::formats::{Location, activity};
use crate::render::{noise_findings, noise_layer, noise_svg};
use crate::result::{Plan, record_per_line};
use crate::run::{Finished, findings, folder};

const REPORT: &str = "decap.json";

pub struct DecapOptions {
    pub input: DeliveryInput,
    pub goal: Goal,
    /// A table of each block's activity, cycle by cycle; by default, seeded patterns.
    pub activity: Option<PathBuf>,
    /// With it, the worst currents are searched for.
    pub variation: Option<Variation>,
}

pub struct DecapOutcome {
    /// The result with its decaps.
    pub finished: Finished,
    pub report: Report,
    pub report_file: PathBuf,
}

impl DecapOutcome {
    /// Whether the noise is within its limit and the floorplan is legal.
    pub fn passes(&self) -> bool {
        self.report.passes && self.finished.violations.is_empty()
    }
}

/// Decaps that are placed, but neither checked nor written.
pub struct Placement {
    decaps: Vec<Decap>,
    pub report: Report,
    /// The decks, the pictures and the report.
    pub files: Files,
}

impl Placement {
    pub fn added_to(&self, mut plan: Plan) -> Plan {
        plan.floorplan.decaps.clone_from(&self.decaps);
        if let Some(power) = &mut plan.problem.power {
            power.decap_anywhere = false;
        }
        plan
    }
}

/// Simulates switching noise, places decap, and writes the result with it.
pub fn decap(options: &DecapOptions, observer: &impl Observer) -> Result<DecapOutcome> {
    let (plan, out) = options.input.load(observer)?;
    require_own_file(&options.input)?;
    let placement = place(&plan, options, observer)?;
    write(plan, placement, &out)
}

/// Without `out`, the new result replaces the given one. It must not replace another beside it.
fn require_own_file(input: &DeliveryInput) -> Result<()> {
    if input.out.is_some() || folder::result_file(&input.result).ends_with(folder::RESULT) {
        return Ok(());
    }
    let (given, usual) = (input.result.display(), folder::RESULT);
    let error = Error::new(format!(
        "{given} is not named {usual}, so it is not replaced"
    ));
    Err(error.help("name a folder for the new result with `--out`"))
}

fn place(plan: &Plan, options: &DecapOptions, observer: &impl Observer) -> Result<Placement> {
    let activity = options.activity.as_deref();
    place_decaps(plan, options.goal, activity, options.variation, observer)
}

/// The decaps for a legal plan that has none, with nothing written.
pub fn place_decaps(
    plan: &Plan,
    goal: Goal,
    activity: Option<&Path>,
    variation: Option<Variation>,
    observer: &impl Observer,
) -> Result<Placement> {
    let read_activity = |path: &Path| {
        let mut warnings = Vec::new();
        let source = Location::on_disk(path).read(&mut warnings)?;
        observer.warnings(&warnings);
        activity::read(&source, &plan.problem.design)
    };
    let activity = activity.map(read_activity).transpose()?;
    let chip = Chip::new(&plan.problem, &plan.floorplan)?;
    let activity = activity.as_ref();
    let outcome = match variation {
        Some(variation) => decap::plan_for_worst_case(&chip, goal, activity, variation)?,
        None => decap::plan(&chip, goal, activity)?,
    };
    let report = Report::new(&chip, &outcome);

    let (mut files, mut layers) = (Vec::new(), Vec::new());
    for (supply, names) in outcome.supplies.iter().zip(&report.supplies) {
        let (testbench, peak, farads) = (&supply.testbench, supply.after, &supply.placed.farads);
        let deck = Deck {
            voltage: testbench.supply.voltage,
            network: &testbench.network,
            name: &|node| outcome.mesh.name(node),
        };
        let deck = deck.transient(
            farads,
            &testbench.stimuli[peak.scenario],
            testbench.fine_step,
            peak.node,
        );
        files.push((names.spice.clone(), deck));
        let layer = noise_layer(&outcome, supply, &testbench.noise_map(farads)?);
        files.push((names.picture.clone(), noise_svg(plan, supply, &layer)));
        layers.push(layer);
    }
    files.push(findings::file(
        plan,
        "decap",
        noise_findings(&report, layers),
    ));
    files.push((REPORT.to_owned(), record_per_line(&report)));
    Ok(Placement {
        decaps: outcome.decaps(),
        report,
        files,
    })
}

fn write(plan: Plan, placement: Placement, out: &Path) -> Result<DecapOutcome> {
    let finished = folder::write(placement.added_to(plan), placement.files, out)?;
    Ok(DecapOutcome {
        report_file: finished.folder.join(REPORT),
        report: placement.report,
        finished,
    })
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::error::Warning;

    struct NoWarnings;

    impl Observer for NoWarnings {
        fn warnings(&self, warnings: &[Warning]) {
            assert_eq!(warnings, []);
        }
    }

    #[test]
    fn a_misplaced_decap_fails_the_command_and_leaves_the_legal_result() {
        let scratch = tempfile::tempdir().unwrap();
        let result = scratch.path().join(folder::RESULT);
        let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
        fs::copy(fixtures.join("formats-v1/result.json"), &result).unwrap();
        let options = DecapOptions {
            input: DeliveryInput {
                result: result.clone(),
                out: None,
                config: None,
                overrides: Vec::new(),
            },
            goal: Goal::LeastDecap,
            activity: None,
            variation: None,
        };
        assert!(decap(&options, &NoWarnings).unwrap().passes());
        let legal = fs::read(&result).unwrap();

        let (plan, out) = options.input.load(&NoWarnings).unwrap();
        let mut placement = place(&plan, &options, &NoWarnings).unwrap();
        let (decap, block) = (&mut placement.decaps[0].rect, plan.floorplan.blocks[0].rect);
        (decap.x, decap.y) = (block.x, block.y);
        let outcome = write(plan, placement, &out).unwrap();

        assert!(outcome.report.passes && !outcome.passes());
        let mut violations = outcome.finished.violations.iter();
        assert!(violations.any(|v| v.to_string().contains("overlaps decap 0")));
        assert_eq!(fs::read(&result).unwrap(), legal);
        assert_eq!(outcome.report_file, out.join("illegal/decap.json"));
        assert!(outcome.report_file.exists() && out.join("illegal/result.json").exists());
    }
}
