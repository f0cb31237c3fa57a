//! The temperatures of a result, or of a chip in HotSpot's files.

use std::path::{Path, PathBuf};

use super::input::not_legal;
use super::{Files, Observer};
use crate::atomic::{self, Batch};
use crate::error::{Error, Result};
use crate::floorplan::Violation;
use crate::formats::{self, hotspot};
use crate::objective::evaluate;
use crate::render::{thermal_findings, thermal_svg};
use crate::result::{Plan, Scope, ThermalAnalysis, ThermalReport, record_per_line};
use crate::run::folder;
use crate::thermal::{Heating, Network};

const REPORT: &str = "thermal.json";
const PICTURE: &str = "thermal.svg";

pub struct ThermalOptions {
    /// A `result.json` or its folder, or HotSpot's `.flp` or `.lcf`.
    pub input: PathBuf,
    /// For HotSpot's files, the power trace.
    pub power: Option<PathBuf>,
    /// A config whose conditions are laid over the result's own, or else a `hotspot.config`.
    pub config: Option<PathBuf>,
    /// Assignments to keys of `[thermal]`, `[variation]` and `[technology]`.
    pub overrides: Vec<String>,
    /// Whether a result without a `[variation]` gets the default one.
    pub variation: bool,
    /// The folder for the report and the map; by default a result's own.
    pub out: Option<PathBuf>,
    /// A file for the temperature of every cell.
    pub grid_out: Option<PathBuf>,
}

pub struct ThermalOutcome {
    /// Under the conditions that were analysed.
    pub plan: Plan,
    pub report: ThermalReport,
    pub report_file: Option<PathBuf>,
}

/// Finds the steady temperatures, and under `[variation]` their spread and the yield.
pub fn thermal(options: &ThermalOptions, observer: &impl Observer) -> Result<ThermalOutcome> {
    let (input, mut batch) = (&options.input, Batch::default());
    let is_result = !hotspot::is_input(input);
    let out = (options.out.clone()).or(is_result.then(|| folder::of(input)));
    let (plan, analysis) = match (&options.power, is_result) {
        (None, true) => {
            let (mut plan, config) = (folder::read(input)?, options.config.as_deref());
            if options.variation {
                plan.problem.settings.variation.get_or_insert_default();
            }
            let plan = under_conditions(plan, input, config, &options.overrides, observer)?;
            let analysis = ThermalAnalysis::of(&plan)?;
            (plan, analysis)
        }
        (Some(trace), false) => of_hotspot(options, trace, observer)?,
        (None, false) => {
            let error = Error::new(format!("{} says nothing of power", input.display()));
            return Err(error.help("name a `.ptrace` with `--power`"));
        }
        (Some(_), true) => return Err(Error::new("`--power` goes with a `.flp` or a `.lcf`")),
    };
    if let Some(out) = &out {
        atomic::prepare_folder(out)?;
        folder::add_findings(
            &mut batch,
            out,
            &plan,
            "thermal",
            thermal_findings(&plan, &analysis),
        )?;
        for (name, content) in thermal_files(&plan, &analysis, is_result) {
            batch.add(&out.join(name), content)?;
        }
    }
    let ThermalAnalysis {
        heating,
        field,
        report,
        ..
    } = analysis;
    if let Some(path) = &options.grid_out {
        // Runaway has no temperatures, and those of an earlier try must not pass for them.
        let text = field.map_or(String::new(), |field| {
            hotspot::grid_file(&field, heating.network.grid()[0], report.ambient)
        });
        batch.add(path, text)?;
    }
    batch.commit()?;
    Ok(ThermalOutcome {
        plan,
        report,
        report_file: out.map(|out| out.join(REPORT)),
    })
}

/// The plan from `path` with `config` and `overrides` applied. It may be too hot, or miss its yield.
pub fn under_conditions(
    mut plan: Plan,
    path: &Path,
    config: Option<&Path>,
    overrides: &[String],
    observer: &impl Observer,
) -> Result<Plan> {
    let is_examined = |own: &Violation| {
        Scope::of(own) == Scope::Heat || matches!(own, Violation::MissedTimingYield { .. })
    };
    if let Some(violation) = plan.check().iter().find(|own| !is_examined(own)) {
        return Err(not_legal(path, violation));
    }
    let tables = ["thermal", "variation", "technology"];
    observer.warnings(&formats::amend_conditions(
        &mut plan.problem,
        &tables,
        config,
        overrides,
    )?);
    plan.metrics = evaluate(&plan.problem, &plan.floorplan);
    Ok(plan)
}

pub fn thermal_files(plan: &Plan, analysis: &ThermalAnalysis, is_result: bool) -> Files {
    vec![
        (PICTURE.to_owned(), thermal_svg(plan, analysis, is_result)),
        (REPORT.to_owned(), record_per_line(&analysis.report)),
    ]
}

fn of_hotspot(
    options: &ThermalOptions,
    trace: &Path,
    observer: &impl Observer,
) -> Result<(Plan, ThermalAnalysis)> {
    let mut warnings = Vec::new();
    let case = hotspot::read(
        &options.input,
        trace,
        options.config.as_deref(),
        &mut warnings,
    );
    observer.warnings(&warnings);
    let mut case = case?;
    formats::amend_conditions(
        &mut case.plan.problem,
        &["thermal"],
        None,
        &options.overrides,
    )?;
    let assembly = case.assembly();
    assembly.check()?;
    let (network, plan) = (Network::new(&assembly, case.grid), case.plan);
    let heating = Heating::with_watts(
        network,
        &plan.floorplan,
        &case.watts,
        plan.problem.settings.thermal,
    );
    let analysis = ThermalAnalysis::new(&plan.floorplan, heating);
    Ok((plan, analysis))
}
