//! Whether a result is good: every rule, goal and limit that it was held against.

use super::markup::{Heading, escaped, section};
use super::table::{Cell, Row, table};
use crate::floorplan::Violation;
use crate::model::Goal;
use crate::render::figures::{count, kelvin, quantity};
use crate::render::units::{DesignUnits, Dimension};
use crate::render::{Check, Findings};
use crate::result::Plan;

/// `voltplan check` names them all.
const MOST_VIOLATIONS: usize = 200;

pub(super) struct Verdict<'a> {
    plan: &'a Plan,
    violations: Vec<Violation>,
    analyses: &'a [Findings],
}

impl<'a> Verdict<'a> {
    pub fn new(plan: &'a Plan, analyses: &'a [Findings]) -> Self {
        Self {
            plan,
            violations: plan.check(),
            analyses,
        }
    }

    /// It names what fails, or else all that passes.
    pub fn heading(&self) -> Heading {
        let legality = match self.violations.len() {
            0 => "legal".to_owned(),
            number => format!("not legal ({})", count(number, "violation")),
        };
        let mut parts = vec![(self.violations.is_empty(), legality)];
        if self.plan.problem.settings.goal.is_some() {
            let is_met = self.plan.meets_goal();
            let word = if is_met { "met" } else { "missed" };
            parts.push((is_met, format!("goal {word}")));
        }
        parts.extend(self.analyses.iter().map(|findings| {
            let word = if findings.passes() { "passes" } else { "fails" };
            let title = findings.title.to_lowercase();
            (findings.passes(), format!("{title} {word}"))
        }));
        let is_good = parts.iter().all(|part| part.0);
        let told = parts.into_iter().filter(|part| part.0 == is_good);
        Heading {
            title: self.plan.problem.design.name.clone(),
            verdict: Vec::from_iter(told.map(|part| part.1)).join(", "),
            is_good,
        }
    }

    pub fn section(&self) -> String {
        let own = self.own_checks();
        let analysed = (self.analyses.iter())
            .flat_map(|findings| findings.checks.iter().map(|own| (&*findings.title, own)));
        let mut checks = Vec::from_iter(own.iter().map(|own| ("Floorplan", own)).chain(analysed));
        checks.sort_by_key(|(_, check)| check.passes);
        let row = |(part, check): (&str, &Check)| {
            let word = if check.passes { "passes" } else { "FAILS" };
            let texts = [word, part, &check.subject, &check.found, &check.limit];
            Row {
                class: if check.passes { "" } else { "bad" },
                cells: texts.map(|text| Cell::Text(text.to_owned())).into(),
            }
        };
        let rows = Vec::from_iter(checks.into_iter().map(row));
        let columns = ["Verdict", "Part", "Check", "Found", "Limit"];
        let mut html = table("verdict-table", &columns, &rows);

        let Plan {
            problem, floorplan, ..
        } = self.plan;
        let mut remarks = Vec::from_iter(self.violations.iter().map(ToString::to_string));
        if remarks.len() > MOST_VIOLATIONS {
            let more = remarks.drain(MOST_VIOLATIONS..).count();
            remarks.push(format!("and {more} more, which `voltplan check` lists"));
        } else if remarks.is_empty() {
            let broken = floorplan.broken_rules(problem).into_iter();
            let describe = |rule: String| format!("A preferred rule is broken: {rule}");
            remarks.extend(broken.map(|rule| describe(rule.describe(floorplan))));
        }
        if !remarks.is_empty() {
            let items = remarks.iter().map(|own| format!("<li>{}\n", escaped(own)));
            html += &format!("<ul class=\"scroll\">\n{}</ul>\n", String::from_iter(items));
        }
        html += "<p>The verdict covers these checks only. An analysis of this result, such as \
            <code>voltplan grid</code>, adds its own.</p>\n";
        section("Verdict", &html)
    }

    fn own_checks(&self) -> Vec<Check> {
        let Plan {
            problem, metrics, ..
        } = self.plan;
        let found = count(self.violations.len(), "violation");
        let is_legal = self.violations.is_empty();
        let mut checks = vec![Check::new("Legality", found, "none".into(), is_legal)];
        let timing = problem.power.as_ref().and_then(|power| power.timing);
        if let Some((timing, delay)) = timing.zip(metrics.critical_delay) {
            let unit = DesignUnits::of(problem).suiting(Dimension::Delay, timing.cycle_time);
            let [found, limit] = [delay, timing.cycle_time].map(|time| unit.text(time));
            let passes = is_legal || delay <= timing.cycle_time;
            checks.push(Check::new("Critical delay", found, limit, passes));
        }
        if let Some((found, target)) = metrics.timing_yield.zip(problem.yield_target()) {
            checks.push(Check::of_timing_yield(
                found,
                target,
                is_legal || found >= target,
            ));
        }
        if let Some((peak, limit)) = self.plan.steady_peak().zip(problem.settings.thermal.limit) {
            let passes = is_legal || peak <= limit;
            checks.push(Check::new(
                "Peak temperature",
                kelvin(peak),
                kelvin(limit),
                passes,
            ));
        }
        if let Some(goal) = problem.settings.goal {
            let (subject, found, side, limit) = match goal {
                Goal::MinPowerSaving(least) => {
                    ("power saving", metrics.power_saving, "least", least)
                }
                Goal::MaxWirelengthOverhead(most) => {
                    ("extra wire", self.plan.wirelength_overhead(), "most", most)
                }
            };
            let percent = |share: f64| quantity(100.0 * share) + "%";
            checks.push(Check::new(
                format!("Goal: {subject}"),
                found.map(percent).unwrap_or_default(),
                format!("at {side} {}", percent(limit)),
                self.plan.meets_goal(),
            ));
        }
        checks
    }
}
