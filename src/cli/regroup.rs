//! `voltplan regroup`

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;

use super::options::Verbosity;
use super::study::{power_model, publish, require_legal};
use super::subject::Subject;
use super::{Status, summary, terminal};
use crate::error::Result;
use crate::model::Background;
use crate::model::limits::{Domain, MAX_REGROUPED_ISLANDS};
use crate::render::figures::{count, quantity};
use crate::render::supplies::regroup_svg;
use crate::result::{Plan, Violation};
use crate::run::{self, folder};
use crate::supplies::regroup::{Goal, regroup};
use crate::supplies::report::RegroupReport;
use crate::timing::place_shifters;

const EXAMPLES: &str = "\
Examples:
  voltplan regroup out/chip --islands 6
  voltplan regroup out/chip --budget 5% --out out/simple
  voltplan regroup out/chip --budget 4200
  voltplan regroup placed.pl --config chip.toml --islands 6

No block moves, and no block's voltage falls.";

/// Gather a result's scattered voltages into few rectangular islands
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    subject: Subject,

    /// Find the least power with at most K islands [default: the result's voltage.islands]
    #[arg(long, value_name = "K")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(0..=MAX_REGROUPED_ISLANDS as u64))]
    islands: Option<usize>,

    /// Find the fewest islands within a power, or within a share such as 5% above the result's
    #[arg(long, value_name = "POWER", value_parser = Budget::parse, conflicts_with = "islands")]
    budget: Option<Budget>,

    /// Let the blocks in no island share a lower voltage, as `voltage.background = "free"` does
    #[arg(long)]
    free_background: bool,

    /// The folder for the new result [default: regrouped, in the result's folder]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,

    #[command(flatten)]
    verbosity: Verbosity,
}

#[derive(Clone, Copy)]
enum Budget {
    Power(f64),
    PercentMore(f64),
}

impl Budget {
    fn parse(text: &str) -> Result<Self, String> {
        let number = |text: &str| match text.trim().parse() {
            Ok(number) => Domain::NonNegative.check(number),
            Err(_) => Err("must be a power such as 4200, or a share such as 5%".into()),
        };
        match text.strip_suffix('%') {
            Some(percent) => number(percent).map(Self::PercentMore),
            None => number(text).map(Self::Power),
        }
    }
}

pub fn execute(args: Args) -> Result<Status> {
    let path = &args.subject.result;
    let mut before = with_shifters(args.subject.read()?.without_decaps());
    require_legal(&before, path)?;
    power_model(&before.problem)?;
    if args.free_background {
        before.problem.settings.voltage.background = Background::Free;
    }
    let power = before.metrics.power.unwrap_or(0.0);
    let goal = match args.budget {
        Some(Budget::Power(most)) => Goal::Power(most),
        Some(Budget::PercentMore(more)) => Goal::Power(power * (1.0 + more / 100.0)),
        None => Goal::Islands(
            args.islands
                .unwrap_or(before.problem.settings.voltage.islands),
        ),
    };
    let Some(regrouped) = regroup(&before.problem, &before.floorplan, goal) else {
        terminal::note("no legal way was found to put these voltages into islands");
        return Ok(Status::Failure);
    };
    let (problem, floorplan) = (regrouped.problem.clone(), regrouped.floorplan.clone());
    let after = Plan::new(problem, floorplan, before.run, before.history.clone());
    let report = RegroupReport::new(&before, &after, &regrouped);
    let out = (args.out).unwrap_or_else(|| folder::of(path).join("regrouped"));
    let finished = run::finish(after, &out)?;

    let mut table = summary::table(&finished.plan, finished.violations.len());
    let raised = count(report.raised_blocks, "block");
    table.row(
        "before",
        format!("power {}; {raised} changed voltage", quantity(power)),
    );
    table.row("written to", finished.folder.display());
    let findings = (&report, regroup_svg(&report));
    publish(&finished.folder, "regroup", findings, table, args.verbosity)?;
    let is_met = goal.is_met(report.islands, report.power);
    if !is_met {
        terminal::note(missed(goal, &report));
    } else if report.islands == 0 && before.floorplan.voltages().len() == 1 {
        terminal::note(
            "all blocks share one voltage: `voltplan assign` can give them lower ones first",
        );
    }
    Ok(Status::of(is_met && finished.violations.is_empty()))
}

/// Another tool's placement may give the voltages alone.
fn with_shifters(mut plan: Plan) -> Plan {
    let is_unplaced =
        |violation: &Violation| matches!(violation, Violation::WrongShifterCount { .. });
    let violations = plan.check();
    if violations.is_empty() || !violations.iter().all(is_unplaced) {
        return plan;
    }
    place_shifters(&plan.problem, &mut plan.floorplan);
    Plan::new(plan.problem, plan.floorplan, plan.run, plan.history)
}

fn missed(goal: Goal, report: &RegroupReport) -> String {
    let (islands, power) = (count(report.islands, "island"), quantity(report.power));
    match goal {
        Goal::Islands(_) => format!("no legal grouping was found with fewer than {islands}"),
        Goal::Power(most) => format!(
            "no grouping was found within a power of {}; the least is {power}, with {islands}",
            quantity(most)
        ),
    }
}
