//! The few lines that summarise a plan.

use std::fmt;

use serde::Serialize;

use super::options::Verbosity;
use super::terminal;
use crate::error::{Result, printable};
use crate::floorplan::Domains;
use crate::model::{Method, NetlistFigures, Problem};
use crate::render::figures::{count, kelvin, percent, quantity, share_of_chips, volts};
use crate::render::timing::{bound_and_gap, delay_in_cycle};
use crate::result::Plan;
use crate::run::Finished;

/// A heading over labelled lines.
pub struct Table {
    heading: String,
    rows: Vec<(String, String)>,
}

impl Table {
    pub fn new(heading: impl fmt::Display) -> Self {
        Self {
            heading: heading.to_string(),
            rows: Vec::new(),
        }
    }

    pub fn row(&mut self, label: impl fmt::Display, value: impl fmt::Display) {
        self.rows.push((label.to_string(), value.to_string()));
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widths = self.rows.iter().map(|(label, _)| label.chars().count());
        let width = widths.max().unwrap_or(0);
        f.write_str(&printable(&self.heading))?;
        for (label, value) in &self.rows {
            write!(f, "\n  {:width$}  {}", printable(label), printable(value))?;
        }
        Ok(())
    }
}

/// Prints the figures as JSON, or the table, or nothing.
pub fn print(table: &Table, figures: &impl Serialize, verbosity: Verbosity) -> Result<()> {
    if verbosity.json {
        terminal::print(serde_json::to_string_pretty(figures).expect("figures have string keys"))
    } else if verbosity.quiet {
        Ok(())
    } else {
        terminal::print(table)
    }
}

/// [`table`], with what was proven about the plan as it was written.
pub fn of_finished(finished: &Finished) -> Table {
    let mut table = table(&finished.plan, finished.violations.len());
    if let Some((bound, power)) = finished.power_bound.zip(finished.plan.metrics.power) {
        table.row("power bound", bound_and_gap(bound, power));
    }
    table
}

/// The plan's figures, under its name and a verdict.
pub fn table(plan: &Plan, violations: usize) -> Table {
    let Plan {
        problem,
        floorplan,
        metrics,
        ..
    } = plan;
    let verdict = match violations {
        0 => "legal".to_owned(),
        _ => format!("NOT legal, {}", count(violations, "violation")),
    };
    let blocks = count(problem.design.blocks.len(), "block");
    let mut table = Table::new(format!("{}: {blocks}, {verdict}", problem.design.name));
    let netlist = problem.netlist_origin.as_deref();
    if let Some(netlist) = netlist {
        table.row("netlist", cells(&netlist.figures));
    }
    let [width, height] = [floorplan.outline.width, floorplan.outline.height].map(quantity);
    let dead_space = percent(metrics.dead_space);
    table.row(
        "outline",
        format!("{width} x {height}, {dead_space} dead space"),
    );
    if let Some(vias) = metrics.tsvs {
        let on_each = (0..problem.dies()).map(|die| floorplan.blocks_on(die).count().to_string());
        let (dies, on_each) = (problem.dies(), Vec::from_iter(on_each).join(" + "));
        let vias = count(vias, "via");
        table.row(
            "stack",
            format!("{dies} dies with {on_each} blocks, {vias}"),
        );
    }
    table.row("wirelength", quantity(metrics.hpwl));
    if let (Some(power), Some(saving)) = (metrics.power, metrics.power_saving) {
        let (power, saving) = (quantity(power), percent(saving));
        table.row(
            "power",
            format!("{power}, {saving} saved{}", bound(problem)),
        );
        if problem.settings.voltage.method != Method::PerBlock {
            table.row("islands", islands(plan));
            let awake = problem
                .power
                .iter()
                .flat_map(|power| floorplan.left_awake(power));
            let awake: Vec<&str> = awake
                .map(|block| problem.design.blocks[block.index()].name.as_str())
                .collect();
            if !awake.is_empty() {
                table.row("left awake", awake.join(", "));
            }
        }
    }
    let power = problem.power.as_ref();
    if power.is_some_and(|power| power.level_shifter.is_some()) {
        table.row(
            "level shifters",
            quantity(floorplan.level_shifters.len() as f64),
        );
    }
    if let Some((delay, timing)) = metrics
        .critical_delay
        .zip(power.and_then(|power| power.timing))
    {
        table.row("critical delay", delay_in_cycle(delay, timing.cycle_time));
    }
    if let Some(share) = metrics.timing_yield {
        table.row("timing yield", share_of_chips(share));
    }
    if let Some(peak) = plan.steady_peak() {
        table.row(
            "peak temperature",
            temperature_in_limit(peak, problem.settings.thermal.limit),
        );
    }
    if let Some(length) = metrics.power_network_hpwl {
        table.row("power network", quantity(length));
    }
    if let Some(length) = metrics.pin_distance {
        table.row("pin distance", quantity(length));
    }
    if metrics.regions.is_some() {
        describe_domains(&Domains::new(floorplan), &mut table);
    }
    if let Some(verdict) = plan.goal_verdict() {
        table.row("goal", verdict);
    }
    if let Some(wires) = metrics.overflow_estimate {
        table.row("overflow", format!("about {}", quantity(wires)));
    }
    if let Some(length) = metrics.displacement {
        table.row("displacement", quantity(length));
    }
    if let Some(broken) = metrics.broken_rules {
        let all = problem.constraints.preferred.count();
        table.row("preferred rules", format!("{broken} of {all} broken"));
        for rule in floorplan.broken_rules(problem) {
            table.row("broken", rule.describe(floorplan));
        }
    }
    table.row("cost", format!("{:.4}", metrics.cost));
    for assumption in netlist.iter().flat_map(|netlist| &netlist.assumptions) {
        table.row("assumed", assumption);
    }
    table
}

/// Such as "344.20 K of at most 345.00 K".
pub fn temperature_in_limit(peak: f64, limit: Option<f64>) -> String {
    let limit = limit.map(|limit| format!(" of at most {}", kelvin(limit)));
    kelvin(peak) + &limit.unwrap_or_default()
}

/// Such as "2 macros, and 23,875 cells in 40 clusters".
pub fn cells(netlist: &NetlistFigures) -> String {
    let (macros, cells) = (count(netlist.macros, "macro"), count(netlist.cells, "cell"));
    format!(
        "{macros}, and {cells} in {}",
        count(netlist.clusters, "cluster")
    )
}

fn describe_domains(domains: &Domains, table: &mut Table) {
    let pairs = count(domains.fragmentation, "pair");
    table.row(
        "fragmentation",
        format!("{pairs} of neighbours at different voltages"),
    );
    for domain in &domains.by_voltage {
        let (blocks, regions) = (
            count(domain.blocks, "block"),
            count(domain.regions, "region"),
        );
        let (corners, rectangles) = (domain.corners(), count(domain.rectangles(), "rectangle"));
        table.row(
            format!("at {}", volts(domain.voltage)),
            format!("{blocks} in {regions}; {corners} corners, at most {rectangles}"),
        );
    }
}

/// Such as "; 4 islands can save at most 31.2%".
fn bound(problem: &Problem) -> String {
    let settings = problem.settings.voltage;
    let has_islands = settings.method == Method::Islands && settings.islands > 0;
    match has_islands.then(|| problem.saving_bound()).flatten() {
        Some(bound) => format!("; {} can save at most {}", settings.means(), percent(bound)),
        None => String::new(),
    }
}

/// Such as "2: 0.8 V, 0.9 V (sleeps with media)".
fn islands(
    Plan {
        problem, floorplan, ..
    }: &Plan,
) -> String {
    const MOST_LISTED: usize = 6;
    let mut supplies: Vec<String> = (floorplan.joined_islands(problem).iter())
        .map(|rectangles| {
            let island = &floorplan.islands[rectangles[0]];
            let mut text = volts(island.voltage);
            if rectangles.len() > 1 {
                text += &format!(" in {} rectangles", rectangles.len());
            }
            match &island.sleep_group {
                Some(group) => format!("{text} (sleeps with {group})"),
                None => text,
            }
        })
        .collect();
    supplies.sort();
    match supplies.len() {
        0 => "none".to_owned(),
        many if many > MOST_LISTED => many.to_string(),
        few => format!("{few}: {}", supplies.join(", ")),
    }
}
