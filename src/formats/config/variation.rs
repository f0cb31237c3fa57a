//! Refusing a `[variation]` table that makes no sense, or a yield that cannot be had.

use crate::error::{Error, Result};
use crate::formats::toml_tree::Table;
use crate::model::{Problem, Settings};
use crate::variation::least_derating;

/// The table's presence turns variation on, even if it is empty.
pub fn read(table: &Table, settings: &mut Settings) -> Result<()> {
    let Some((keys, cause)) = settings.variation.get_or_insert_default().fault() else {
        return Ok(());
    };
    Err(match keys.iter().find_map(|key| table.get(key)) {
        Some(value) => value.error(cause),
        None => Error::new(cause),
    })
}

/// Refuses a target without a cycle time, and one that the fastest voltages miss even with no wire.
pub fn check_target(config: &Table, problem: &Problem) -> Result<()> {
    let Some(target) = problem.yield_target() else {
        return Ok(());
    };
    let error = |cause: String| match config.lookup("variation.timing_yield") {
        Some(value) => value.error(cause),
        None => Error::new(cause),
    };
    if problem.has_idle_yield_target() {
        let error = error("a timing yield needs a cycle time, but there is no `[timing]`".into());
        return Err(error.help("add `[timing]` to the power file, or leave the target out"));
    }
    let factor = least_derating(problem);
    problem.derated(factor).check_cycle_time().map_err(|_| {
        error(format!(
            "a timing yield of {target} cannot be met: it needs a margin of at least {:.1}% on the \
             blocks' delays, which the fastest voltages lack even with no wire",
            100.0 * (factor - 1.0),
        ))
        .help("raise `timing.cycle_time`, or lower `variation.timing_yield`")
    })
}
