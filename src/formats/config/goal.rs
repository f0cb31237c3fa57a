//! `[goal]`: a saving to reach, or a wirelength to keep within.

use super::keys::section;
use super::reader::Config;
use crate::error::Result;
use crate::formats::toml_tree::Value;
use crate::model::limits::MAX_ISLANDS;
use crate::model::{Goal, Method, Problem, SAVING_TOLERANCE};

/// The config's goal, unless it is one that no floorplan of `problem` can meet.
pub fn read(config: &Config, problem: &Problem) -> Result<Option<Goal>> {
    let Some(table) = config.table("goal") else {
        return Ok(None);
    };
    let number = |key| section("goal").number(table, key);
    let saving = table.get("min_power_saving");
    let overhead = table.get("max_wirelength_overhead");
    // The command line may replace one kind of goal by the other.
    let (goal, value) = match (saving, overhead) {
        (Some(saving), Some(overhead)) if saving.is_override() == overhead.is_override() => {
            return Err(overhead
                .error("there are two goals")
                .help("keep one; a sweep of either shows the whole trade-off"));
        }
        (_, Some(overhead)) if !saving.is_some_and(Value::is_override) => {
            let share = number("max_wirelength_overhead")?;
            (Goal::MaxWirelengthOverhead(share), overhead)
        }
        (Some(saving), _) => (Goal::MinPowerSaving(number("min_power_saving")?), saving),
        (None, _) => return Ok(None),
    };
    if problem.power.is_none() {
        return Err(value
            .error("a goal needs the blocks' voltages")
            .help("name a power file in `design.power`"));
    }
    if problem.settings.weights.wirelength == 0.0 {
        return Err(value.error("a goal needs a `weights.wirelength` above 0"));
    }
    if let Goal::MinPowerSaving(saving) = goal {
        check_reach(problem, saving, value)?;
    }
    Ok(Some(goal))
}

fn check_reach(problem: &Problem, saving: f64, value: &Value) -> Result<()> {
    let bound = |problem: &Problem| problem.saving_bound().unwrap_or(0.0);
    let most = bound(problem);
    if saving <= most + SAVING_TOLERANCE {
        return Ok(());
    }
    let means = problem.settings.voltage.means();
    let error = value.error(format!(
        "this goal is out of reach: no floorplan with {means} saves more than {}",
        percent_below(most, saving)
    ));
    let mut roomier = problem.clone();
    roomier.settings.voltage.method = Method::Islands;
    let mut bound_with = |islands| {
        roomier.settings.voltage.islands = islands;
        bound(&roomier)
    };
    let utmost = bound_with(MAX_ISLANDS);
    if saving > utmost + SAVING_TOLERANCE {
        let utmost = percent_below(utmost, saving);
        return Err(error.help(format!("no number of islands saves more than {utmost}")));
    }
    let counts = Vec::from_iter(0..MAX_ISLANDS);
    let fewest = counts.partition_point(|&islands| saving > bound_with(islands) + SAVING_TOLERANCE);
    Err(error.help(format!(
        "it takes the `islands` method with `voltage.islands` of at least {fewest}"
    )))
}

/// `share` as a percentage, with the decimals that it takes to tell it from the greater `other`.
fn percent_below(share: f64, other: f64) -> String {
    let text = |share: f64, decimals: usize| format!("{:.decimals$}%", 100.0 * share);
    let decimals = (1..8).find(|&decimals| text(share, decimals) != text(other, decimals));
    text(share, decimals.unwrap_or(8))
}
