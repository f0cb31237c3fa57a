//! Changing the problem of a finished floorplan, in ways that leave its blocks where they are.

use super::config::Config;
use super::config::keys::section;
use super::load::power_table;
use super::toml_tree::Table;
use super::units::DesignUnits;
use super::{power, signals};
use crate::error::{Error, Result, Warning};
use crate::model::{PowerModel, Problem, ShifterCell, Timing};

/// `problem` with each `table.key=value` of `overrides` applied.
pub(crate) fn amend(
    mut problem: Problem,
    overrides: &[&str],
    warnings: &mut Vec<Warning>,
) -> Result<Problem> {
    let mut root = Table::empty();
    root.apply_overrides(overrides)?;
    let mut units = DesignUnits::declared(&Table::empty(), Some(&problem))?;
    if root.lookup("design.power").is_none() {
        units.note_plain_powers_and_times();
    }
    units.convert(&mut root)?;
    let amendments = root.take(&["timing", "level_shifter"]);
    let config = Config::new(root.clone())?;
    refuse_closed_keys(&root)?;
    let is_budgeted = (problem.netlist_origin.iter()).any(|own| !own.figures.corners.is_empty());
    if let Some(entry) = amendments.entries().first().filter(|_| is_budgeted) {
        let error = entry
            .key_span
            .error("the netlist's timing budgets depend on this");
        return Err(error.help("plan the design again with `voltplan run`"));
    }
    // The time limit belongs to the run that placed the blocks.
    problem.settings.search.time_limit = None;
    config.update(&mut problem.settings)?;

    if let Some(mut table) = power_table(&config, None, &problem.design, warnings)? {
        units.convert(&mut table)?;
        units.store(&mut problem.settings.technology);
        table.overlay(&amendments);
        problem.power = Some(power::from_table(table, &problem.design, warnings)?);
    } else if let Some(power) = &mut problem.power {
        let mut table = timing_tables(power)?;
        table.overlay(&amendments);
        power.timing = table.get("timing").map(signals::timing).transpose()?;
        power.level_shifter = table
            .get("level_shifter")
            .map(signals::shifter_cell)
            .transpose()?;
        if let Some(cell) = table.get("level_shifter") {
            signals::limit_shifters(power, cell)?;
        }
    } else {
        let error = Error::new(format!(
            "`{}` has no voltages to choose from",
            problem.design.name
        ));
        return Err(error.help("name a power file with `--set design.power=FILE`"));
    }
    problem.validate().map_err(Error::new)?;
    problem.check_supply_needs()?;
    problem.check_cycle_time()?;
    config.check_yield_target(&problem)?;
    Ok(problem)
}

/// Every key of `root` must be a known one.
fn refuse_closed_keys(root: &Table) -> Result<()> {
    for table in root.entries() {
        let keys = &section(&table.key).keys;
        let open = Vec::from_iter(
            keys.iter()
                .filter(|key| key.is_amendable)
                .map(|key| key.name),
        );
        let closed = match table.value.table() {
            _ if open.len() == keys.len() => None,
            Ok(inner) if !open.is_empty() => inner.first_unknown(&open),
            _ => Some(table),
        };
        if let Some(entry) = closed {
            let error = entry
                .key_span
                .error("this cannot change on a finished floorplan");
            return Err(error.help("plan the design again with `voltplan run`"));
        }
    }
    Ok(())
}

/// The model's `[timing]` and `[level_shifter]`, as they would be written.
fn timing_tables(power: &PowerModel) -> Result<Table> {
    let mut table = Table::empty();
    if let Some(Timing {
        cycle_time,
        wire_delay,
    }) = power.timing
    {
        table.apply_override(&format!(
            "timing={{cycle_time={cycle_time:?},wire_delay={wire_delay:?}}}"
        ))?;
    }
    if let Some(ShifterCell {
        width,
        height,
        delay,
        power,
        anywhere,
    }) = power.level_shifter
    {
        table.apply_override(&format!(
            "level_shifter={{width={width:?},height={height:?},delay={delay:?},power={power:?},anywhere={anywhere}}}"
        ))?;
    }
    Ok(table)
}
