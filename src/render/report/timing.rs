//! The report's section on timing.

use super::markup::section;
use super::table::{Cell, Row, table};
use crate::render::timing::{describe, slack_svg};
use crate::result::{Plan, TimingReport};

/// Nothing without `[timing]`.
pub(super) fn timing(plan: &Plan) -> String {
    let Some(report) = TimingReport::new(plan, None) else {
        return String::new();
    };
    let rows: Vec<Row> = (report.critical_path.iter())
        .map(|stage| {
            let [name, remark] = describe(&stage.through).map(Cell::Text);
            Row {
                class: "",
                cells: vec![
                    name,
                    remark,
                    Cell::Number(stage.delay),
                    Cell::Number(stage.time),
                ],
            }
        })
        .collect();
    let path = table(
        "critical-path-table",
        &["through", "with", "delay", "time"],
        &rows,
    );
    section("Critical path", &path)
        + &section(
            "Slack",
            &format!("<figure>{}</figure>\n", slack_svg(&report)),
        )
}
