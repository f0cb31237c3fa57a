//! The blocks as a table, in RFC 4180's form.

use std::fmt::Display;

use crate::csv_text::csv_text;
use crate::model::Rect;
use crate::result::Plan;

const HEADER: &str = "name,x,y,width,height,orientation,voltage,island,sleep_group,power";

pub fn write(plan: &Plan) -> String {
    let floorplan = &plan.floorplan;
    let number = |value: Option<f64>| value.map_or_else(String::new, |value| value.to_string());
    let rows = floorplan.blocks.iter().enumerate().map(|(index, placed)| {
        let Rect {
            x,
            y,
            width,
            height,
        } = placed.rect;
        let island = placed
            .island
            .and_then(|island| floorplan.islands.get(island));
        let group = island.and_then(|island| island.sleep_group.as_deref());
        format!(
            "{},{x},{y},{width},{height},{:?},{},{},{},{}{}\r\n",
            csv_text(&placed.name),
            placed.orientation,
            number(placed.voltage),
            number(placed.island.map(|island| island as f64)),
            csv_text(group.unwrap_or_default()),
            number(plan.mean_power(index)),
            die_column(plan, placed.die),
        )
    });
    format!(
        "{HEADER}{}\r\n{}",
        die_column(plan, "die"),
        String::from_iter(rows)
    )
}

/// The last cell of a row, which only a stack has.
pub fn die_column(plan: &Plan, content: impl Display) -> String {
    match plan.problem.is_stacked() {
        true => format!(",{content}"),
        false => String::new(),
    }
}
