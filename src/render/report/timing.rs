//! The report's section on timing.

use super::markup::section;
use super::table::{Cell, Row, table};
use crate::render::timing::{describe, slack_svg};
use crate::render::units::{DesignUnits, Dimension};
use crate::result::{Plan, TimingReport};

/// Nothing without `[timing]`.
pub(super) fn timing(plan: &Plan) -> String {
    let Some(report) = TimingReport::new(plan, None) else {
        return String::new();
    };
    let unit = DesignUnits::of(&plan.problem).suiting(Dimension::Delay, report.cycle_time);
    let rows: Vec<Row> = (report.critical_path.iter())
        .map(|stage| {
            let [name, remark] = describe(&stage.through).map(Cell::Text);
            Row {
                class: "",
                cells: vec![
                    name,
                    remark,
                    Cell::Number(unit.factor * stage.delay),
                    Cell::Number(unit.factor * stage.time),
                ],
            }
        })
        .collect();
    let path = table(
        "critical-path-table",
        &[
            "Through",
            "With",
            &unit.heading("Delay"),
            &unit.heading("Time"),
        ],
        &rows,
    );
    section("Critical path", &path)
        + &section(
            "Slack",
            &format!(
                "<figure>{}</figure>\n",
                slack_svg(&report, DesignUnits::of(&plan.problem))
            ),
        )
}
