//! The folder that holds a run's result and its pictures.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::{derived, findings};
use crate::atomic::Batch;
use crate::error::{Error, Result};
use crate::floorplan::Violation;
use crate::formats::Location;
use crate::render::units::DesignUnits;
use crate::render::{self, Findings, PictureOptions};
use crate::result::{Plan, TimingReport};
use crate::timing::power_bound;

pub const RESULT: &str = "result.json";
pub const FLOORPLAN: &str = "floorplan.svg";
pub const REPORT: &str = "report.html";
pub const ILLEGAL: &str = "illegal";
const TIMING_FILES: [&str; 3] = [
    "timing-report.txt",
    "timing-report.json",
    "timing-slack.svg",
];
const PICTURES: [&str; 3] = [FLOORPLAN, "convergence.svg", REPORT];

/// The files that go with a result, as names and contents.
fn companions(plan: &Plan, analyses: &[Findings]) -> impl Iterator<Item = (&'static str, String)> {
    PICTURES.into_iter().zip([
        render::floorplan_svg(plan, &PictureOptions::default()),
        render::convergence_svg(plan),
        render::report_html_with(plan, analyses),
    ])
}

pub fn timing_files(
    report: &TimingReport,
    units: DesignUnits,
) -> impl Iterator<Item = (&'static str, String)> {
    let json = serde_json::to_string_pretty(report).expect("a report has string keys") + "\n";
    TIMING_FILES.into_iter().zip([
        render::timing::text(report),
        json,
        render::timing::slack_svg(report, units),
    ])
}

/// A plan that has been checked and written.
pub struct Finished {
    pub plan: Plan,
    /// None if the plan is legal.
    pub violations: Vec<Violation>,
    /// With timing or shifters: the least power that any voltages could give this floorplan.
    pub power_bound: Option<f64>,
    /// Where its files are.
    pub folder: PathBuf,
    /// The files there that were made from an earlier result, but are not ours to remove.
    pub outdated: Vec<PathBuf>,
}

/// Checks `plan`, and writes it to `out` with its pictures and the files in `attachments`, which
/// are names and contents. Every `result.json` is written here.
///
/// An illegal plan never replaces a legal one in `out`, but goes into a subfolder.
pub fn write(plan: Plan, attachments: Vec<(String, String)>, out: &Path) -> Result<Finished> {
    let violations = plan.check();
    let holds_legal_plan = || read(out).is_ok_and(|earlier| earlier.check().is_empty());
    let folder = match !violations.is_empty() && holds_legal_plan() {
        true => out.join(ILLEGAL),
        false => out.to_owned(),
    };
    let power = plan.metrics.power.filter(|_| violations.is_empty());
    let power_bound = power.and_then(|power| power_bound(&plan.problem, &plan.floorplan, power));
    let timing = TimingReport::new(&plan, power_bound);

    let keeps_analyses = holds_without_decaps(&folder, &plan);
    let mut stored = findings::stored_in(&folder);
    stored.retain(|name, _| keeps_analyses && !derived::DECAP.contains(&name.as_str()));
    let attached = attachments
        .iter()
        .filter(|file| findings::is_named(&file.0));
    stored.extend(attached.cloned());
    let analyses = findings::of(&plan, &stored);

    let mut batch = Batch::default();
    for (name, content) in attachments {
        batch.add(&folder.join(name), content)?;
    }
    let timing_reports =
        (timing.iter()).flat_map(|own| timing_files(own, DesignUnits::of(&plan.problem)));
    for (name, content) in companions(&plan, &analyses).chain(timing_reports) {
        batch.add(&folder.join(name), content)?;
    }
    // The result comes last, so that the other files are complete whenever it is there.
    batch.add(&folder.join(RESULT), plan.to_json())?;
    let mut outdated = Vec::new();
    if folder.join(RESULT).exists() {
        derived::remove(&folder, derived::DECAP);
        if !keeps_analyses {
            outdated = derived::kept_beside(&folder.join(RESULT));
            remove_derived(&folder);
        }
    }
    batch.commit()?;
    if violations.is_empty() && out.join(ILLEGAL).join(RESULT).exists() {
        // The nearest miss of an earlier try.
        let miss = out.join(ILLEGAL);
        if read(&miss).is_ok_and(|plan| !plan.check().is_empty()) && discard(&miss).is_ok() {
            derived::remove(&miss, &PICTURES);
            let _ = fs::remove_dir(miss);
        }
    }
    Ok(Finished {
        plan,
        violations,
        power_bound,
        folder,
        outdated,
    })
}

/// Adds to `batch` what an `analysis` that changes nothing has found of `plan`, and the report with
/// it. A `folder` that does not hold that floorplan gets neither.
pub fn add_findings(
    batch: &mut Batch,
    folder: &Path,
    plan: &Plan,
    analysis: &str,
    found: Findings,
) -> Result<()> {
    let held = read(folder.join(RESULT)).ok();
    let Some(held) = held.filter(|held| findings::subject(held) == findings::subject(plan)) else {
        return Ok(());
    };
    let (name, content) = findings::file(plan, analysis, found);
    batch.add(&folder.join(&name), &content)?;
    let mut stored = findings::stored_in(folder);
    stored.insert(name, content);
    let report = render::report_html_with(&held, &findings::of(&held, &stored));
    batch.add(&folder.join(REPORT), report)
}

/// Whether the result in `folder` is of the very same run, and differs at most in its decaps.
fn holds_without_decaps(folder: &Path, plan: &Plan) -> bool {
    read(folder.join(RESULT)).is_ok_and(|earlier| {
        let (old, new) = (&earlier.floorplan, &plan.floorplan);
        // A file that was edited in place has the new blocks already, but still the old figures.
        let figures = |plan: &Plan| (plan.run, plan.metrics.hpwl, plan.metrics.power);
        figures(&earlier) == figures(plan)
            && (&old.blocks, &old.islands) == (&new.blocks, &new.islands)
            && old.level_shifters == new.level_shifters
    })
}

fn remove_derived(folder: &Path) {
    let names = [
        &TIMING_FILES,
        derived::GRID,
        derived::DECAP,
        derived::OTHERS,
    ];
    derived::remove(folder, &names.concat());
    findings::remove(folder);
}

/// Removes the result in `folder`, if there is one, with the reports that were made from it.
pub fn discard(folder: &Path) -> Result<()> {
    let result = folder.join(RESULT);
    if result.exists() {
        remove_derived(folder);
    }
    match fs::remove_file(&result) {
        Err(cause) if cause.kind() != ErrorKind::NotFound => {
            Err(Error::io("replace", &result, cause))
        }
        _ => Ok(()),
    }
}

/// The result file that `given` names, directly or by its folder.
pub fn result_file(given: &Path) -> PathBuf {
    match given.is_dir() {
        true => given.join(RESULT),
        false => given.to_owned(),
    }
}

/// Where the output for the design or sweep `name` goes by default.
pub fn default_for(name: &str) -> PathBuf {
    Path::new("out").join(name)
}

/// The folder of the result that `given` names.
pub fn of(given: &Path) -> PathBuf {
    result_file(given).with_file_name("")
}

/// Reads a `result.json`, or the one in a folder. Whether it is legal is for [`Plan::check`].
///
/// # Errors
///
/// If the file cannot be read, is no result, or is of a newer format.
pub fn read(path: impl AsRef<Path>) -> Result<Plan, Error> {
    let (given, file) = (path.as_ref(), result_file(path.as_ref()));
    if given.is_dir() && !file.exists() {
        let error = Error::new(format!("{} holds no {RESULT}", given.display()));
        let inner = given.read_dir().into_iter().flatten().flatten();
        let holders = inner.map(|entry| entry.path());
        return Err(match holders.filter(|p| p.join(RESULT).exists()).min() {
            Some(holder) => error.help(format!("did you mean {}?", holder.display())),
            None => error,
        });
    }
    let source = Location::on_disk(file).read(&mut Vec::new())?;
    if !source.text.trim_start().starts_with('{') {
        return Err(Error::new(format!("{} is not a result", source.name))
            .help("give the folder that `voltplan run` wrote, or the result.json in it"));
    }
    Plan::from_json(&source.text).map_err(|fault| {
        let lines = source.text.split_inclusive('\n');
        let start: usize = lines.take(fault.line - 1).map(str::len).sum();
        let at = start + fault.column - 1;
        source.error(at..at + 1, format!("not a valid result: {}", fault.message))
    })
}
