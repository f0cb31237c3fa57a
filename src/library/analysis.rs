//! The commands that analyse a plan, as functions that write nothing.
//!
//! Each returns a [`Report`]. `settings` are the `table.key=value` that the command takes after
//! `--set`. An error is a bad argument, or a plan that is not legal or lacks what the analysis
//! needs. A limit that is missed is no error: see [`Report::passes`].
//!
//! ```
//! use voltplan::analysis;
//!
//! let problem = voltplan::load_demo(&["search.effort=0.01"])?.problem;
//! let plan = voltplan::plan(&problem, Default::default());
//!
//! let grid = analysis::grid(&plan, &["technology.drop_limit=0.0001"], &Default::default())?;
//! assert!(!grid.passes && grid.figures["worst_drop"] > 0.0001);
//!
//! let assigned = analysis::assign(&plan, &["voltage.method=per-block"])?;
//! assert!(assigned.plan.is_some_and(|new| new.floorplan.islands.is_empty()));
//! # Ok::<(), voltplan::Error>(())
//! ```

use std::cell::RefCell;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;

pub use super::report::Report;
use super::{argument, require_legal, unnamed};
pub use crate::api::RegroupTarget;
use crate::api::{self, MOST_RAILS, Observer, Study};
use crate::delivery::decap::{Goal, Variation};
use crate::delivery::grid::Pitch;
use crate::error::{Error, Warning};
use crate::floorplan::Violation;
use crate::model::Problem;
use crate::model::limits::{Domain, MAX_REGROUPED_ISLANDS, MAX_VOLTAGES};
use crate::render::figures::count;
use crate::render::units::DesignUnits;
use crate::result::{Difference, Plan, ThermalAnalysis, TimingReport};
use crate::run::folder::timing_files;
use crate::sweep::analyses::{of_decap, of_grid, of_thermal};
use crate::timing::power_bound;
use crate::{formats, render, routing};

/// The options of [`grid`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GridOptions {
    /// Gives each supply the coarsest pitch that passes.
    pub coarsest: bool,
}

/// The options of [`decap`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DecapOptions {
    /// Finds the least noise with this area of decap, instead of the least decap.
    pub area: Option<f64>,
    /// A table of each block's activity, cycle by cycle; by default, seeded patterns.
    pub activity: Option<PathBuf>,
    /// Also searches for the worst currents within this many standard deviations.
    pub worst_case: Option<f64>,
    /// With `worst_case`, the standard deviation of the gate length, as a share.
    pub gate_length_sigma: f64,
}

/// The options of [`regroup`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RegroupOptions {
    /// By default, the problem's `voltage.islands`.
    pub target: Option<RegroupTarget>,
    /// Lets the blocks in no island share a lower voltage.
    pub free_background: bool,
}

/// Where [`supplies`] and [`balance`] take each block's lowest voltage from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Subject<'a> {
    /// From the power table, or under a cycle time from a quick floorplan.
    Problem(&'a Problem),
    /// From a legal plan.
    Plan(&'a Plan),
}

/// Finds the critical path and each block's slack. The plan may miss its cycle time.
pub fn timing(plan: &Plan) -> Result<Report, Error> {
    if !plan.problem.has_metrics(&plan.floorplan) {
        require_legal(plan)?;
    }
    let violations = plan.check();
    let power = plan.metrics.power.filter(|_| violations.is_empty());
    let bound = power.and_then(|power| power_bound(&plan.problem, &plan.floorplan, power));
    let report = TimingReport::new(plan, bound).ok_or_else(|| {
        Error::new(format!("`{}` has no cycle time", plan.problem.name()))
            .help("give `timing.cycle_time`")
    })?;
    let files = timing_files(&report, DesignUnits::of(&plan.problem));
    Ok(Report::new(
        !violations.iter().any(Violation::is_late),
        &report,
        files,
    ))
}

/// Builds a power mesh for each supply, and checks its IR drop and current density.
pub fn grid(plan: &Plan, settings: &[&str], options: &GridOptions) -> Result<Report, Error> {
    let warnings = Warnings::default();
    let plan = under_technology(plan, settings, &warnings)?;
    let pitch = match options.coarsest {
        true => Pitch::Coarsest,
        false => Pitch::Given,
    };
    let (report, files, _) = api::analyse_grid(&plan, pitch)?;
    Ok(
        warnings
            .added_to(Report::new(report.passes, &report, files).with_figures(of_grid(&report))),
    )
}

/// Simulates switching noise, and places decap. The report's plan has the decaps.
pub fn decap(plan: &Plan, settings: &[&str], options: &DecapOptions) -> Result<Report, Error> {
    let area = (options.area).map(|area| argument("`area`", Domain::NonNegative, area));
    let goal = area.transpose()?.map_or(Goal::LeastDecap, Goal::LeastNoise);
    let gate_length = options.gate_length_sigma;
    within(
        "gate_length_sigma",
        gate_length,
        0.0..=Variation::MOST_GATE_LENGTH,
    )?;
    let variation = match options.worst_case {
        Some(sigmas) => Some(Variation {
            sigmas: within("worst_case", sigmas, 0.0..=Variation::MOST_SIGMAS)?,
            gate_length,
        }),
        None if gate_length > 0.0 => {
            return Err(Error::new("`gate_length_sigma` needs `worst_case`"));
        }
        None => None,
    };
    let warnings = Warnings::default();
    let plan = under_technology(plan, settings, &warnings)?;
    let placed = api::place_decaps(
        &plan,
        goal,
        options.activity.as_deref(),
        variation,
        &warnings,
    )?;
    let plan = placed.added_to(plan);
    let report = Report::new(placed.report.passes, &placed.report, placed.files);
    Ok(warnings.added_to(
        report
            .with_figures(of_decap(&placed.report))
            .with_plan(plan),
    ))
}

/// Finds the steady temperatures, with leakage. Under `[variation]` it adds their spread and the
/// timing yield. The plan may be too hot.
pub fn thermal(plan: &Plan, settings: &[&str]) -> Result<Report, Error> {
    let (warnings, settings) = (Warnings::default(), owned(settings));
    let plan = api::under_conditions(plan.clone(), unnamed(), None, &settings, &warnings)?;
    let analysis = ThermalAnalysis::of(&plan)?;
    let (found, files) = (&analysis.report, api::thermal_files(&plan, &analysis, true));
    Ok(warnings.added_to(Report::new(found.passes, found, files).with_figures(of_thermal(found))))
}

/// Routes the nets and signals, and reports their overflow, power and delay.
pub fn route(plan: &Plan, settings: &[&str]) -> Result<Report, Error> {
    require_legal(plan)?;
    let mut warnings = Warnings::default();
    let settings = formats::amended_routing(&plan.problem, None, settings, warnings.0.get_mut())?;
    let routed = routing::route(plan, settings)?;
    let files = api::route_files(plan, &routed, &warnings);
    Ok(warnings.added_to(Report::new(
        routed.audit.passes(),
        &routed.audit.metrics,
        files,
    )))
}

/// Chooses the voltages and places the level shifters anew, in the report's plan. No block moves.
pub fn assign(plan: &Plan, settings: &[&str]) -> Result<Report, Error> {
    let (before, warnings) = (plan.clone().without_decaps(), Warnings::default());
    let problem = api::assignable(&before, unnamed(), settings, &warnings)?;
    let after = api::reassigned(&before, problem)?;
    let report = Report::new(true, &after.metrics, api::Files::new());
    Ok(warnings.added_to(report.with_plan(after)))
}

/// Gathers the voltages into few islands, in the report's plan. It is an error if there is no way.
pub fn regroup(plan: &Plan, options: &RegroupOptions) -> Result<Report, Error> {
    match options.target {
        Some(RegroupTarget::Islands(most)) => {
            within("islands", most, 0..=MAX_REGROUPED_ISLANDS)?;
        }
        Some(RegroupTarget::Power(most) | RegroupTarget::PercentMore(most)) => {
            argument("the budget", Domain::NonNegative, most)?;
        }
        None => {}
    }
    let found = api::find_regrouping(
        plan.clone(),
        unnamed(),
        options.target,
        options.free_background,
    )?
    .ok_or_else(|| Error::new("no legal way was found to put these voltages into islands"))?;
    let is_met = found.goal.is_met(found.report.islands, found.report.power);
    Ok(Report::new(is_met, &found.report, found.files).with_plan(found.after))
}

/// Chooses at most `count` voltages, with which the design draws least. It is an error if the
/// blocks need more.
pub fn supplies(subject: Subject, count: usize) -> Result<Report, Error> {
    within("count", count, 1..=MAX_VOLTAGES)?;
    let (report, chart) =
        api::choose_supplies(&subject.study()?, count).ok_or_else(|| too_few(count))?;
    Ok(Report::new(
        true,
        &report,
        api::report_files("supplies", &report, chart),
    ))
}

/// Assigns the blocks to so many rails, so that the most loaded one draws least. It is an error if
/// the blocks need more voltages than that.
pub fn balance(subject: Subject, rails: usize) -> Result<Report, Error> {
    within("rails", rails, 1..=MOST_RAILS)?;
    let (report, chart) =
        api::balance_rails(&subject.study()?, rails).ok_or_else(|| too_few(rails))?;
    Ok(Report::new(
        true,
        &report,
        api::report_files("balance", &report, chart),
    ))
}

/// Compares two plans: metrics, moves, voltages and islands.
pub fn diff(before: &Plan, after: &Plan) -> Report {
    let difference = Difference::new(before, after);
    let picture = render::difference_svg(before, after, &difference);
    Report::new(true, &difference, [("diff.svg", picture)])
}

impl Subject<'_> {
    fn study(self) -> Result<Study, Error> {
        match self {
            Self::Problem(problem) => Study::of_problem(problem.clone(), &Warnings::default()),
            Self::Plan(plan) => Study::of_plan(plan.clone(), unnamed()),
        }
    }
}

#[derive(Default)]
struct Warnings(RefCell<Vec<Warning>>);

impl Warnings {
    fn added_to(self, report: Report) -> Report {
        let warnings = self.0.into_inner();
        Report { warnings, ..report }
    }
}

impl Observer for Warnings {
    fn warnings(&self, warnings: &[Warning]) {
        self.0.borrow_mut().extend_from_slice(warnings);
    }
}

fn under_technology(plan: &Plan, settings: &[&str], warnings: &Warnings) -> Result<Plan, Error> {
    api::under_technology(plan.clone(), unnamed(), None, &owned(settings), warnings)
}

fn owned(settings: &[&str]) -> Vec<String> {
    settings.iter().map(ToString::to_string).collect()
}

fn within<T: PartialOrd + Display>(
    name: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T, Error> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (least, most) = range.into_inner();
    Err(Error::new(format!(
        "`{name}` must be from {least} to {most}, but is {value}"
    )))
}

fn too_few(voltages: usize) -> Error {
    Error::new(format!(
        "the blocks need more than {}",
        count(voltages, "voltage")
    ))
}
