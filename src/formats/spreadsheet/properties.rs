//! The columns that say one more thing of a block: its sleep groups, its utilisation and its edge.

use super::heading::Role;
use super::numbers;
use super::sheet::{Cell, Row, Sheet};
use crate::error::{Result, Warning};
use crate::formats::toml_tree::{Span, Table, Value};
use crate::model::limits::Domain;

pub const SLEEP_ROLES: [Role; 2] = [Role::SleepGroup, Role::Idle];

/// The share of time that a group is off, unless the sheet says.
const DEFAULT_IDLE: f64 = 0.5;

/// The cell that a block's rows have in the column of `role`. They may repeat it or leave it out.
pub fn only_cell<'a>(sheet: &Sheet, rows: &[&'a Row], role: Role) -> Result<Option<&'a Cell>> {
    let column = sheet.column(role)?;
    let mut cells = rows.iter().filter_map(|row| row.get(column?));
    let first = cells.next();
    match cells.find(|cell| first.is_some_and(|first| first.text != cell.text)) {
        Some(other) => Err(other.span.error(format!(
            "an earlier row gives this block another {}",
            role.name()
        ))),
        None => Ok(first),
    }
}

/// The block's share in the column of `role`. It is a percentage if the cell or the heading says so.
pub fn share(
    sheet: &Sheet,
    rows: &[&Row],
    role: Role,
    domain: Domain,
) -> Result<Option<(f64, Span)>> {
    let Some(Cell { text, span }) = only_cell(sheet, rows, role)? else {
        return Ok(None);
    };
    let heading = sheet
        .column(role)?
        .and_then(|column| sheet.header.get(column));
    let is_percentage = text.ends_with('%') || heading.is_some_and(|cell| cell.text.contains('%'));
    let (digits, shift) = (
        text.trim_end_matches('%').trim_end(),
        if is_percentage { -2 } else { 0 },
    );
    let number = numbers::parse(digits, if digits.contains(',') { ',' } else { '.' }, shift);
    match domain.check(number.unwrap_or(f64::NAN)) {
        Ok(share) => Ok(Some((share, span.clone()))),
        Err(_) => Err(span.error(format!(
            "the {} must be a share such as 0.7 or 70%, but is `{text}`",
            role.name()
        ))),
    }
}

struct Group<'a> {
    name: &'a str,
    span: &'a Span,
    members: Vec<Value>,
    idle: Option<(f64, Span)>,
}

/// Adds `sleep_groups` to `root`, if any block names one.
pub fn add_sleep_groups(
    sheet: &Sheet,
    blocks: &[(&Cell, Vec<&Row>)],
    root: &mut Table,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let mut groups: Vec<Group> = Vec::new();
    for (block, rows) in blocks {
        let Some(Cell { text, span }) = only_cell(sheet, rows, Role::SleepGroup)? else {
            continue;
        };
        let idle = share(sheet, rows, Role::Idle, Domain::Share)?;
        for name in text
            .split([',', ';'])
            .map(str::trim)
            .filter(|name| !name.is_empty())
        {
            let place = groups
                .iter()
                .position(|group| group.name == name)
                .unwrap_or_else(|| {
                    groups.push(Group {
                        name,
                        span,
                        members: Vec::new(),
                        idle: None,
                    });
                    groups.len() - 1
                });
            let group = &mut groups[place];
            group
                .members
                .push(Value::from_text(&block.text, block.span.clone()));
            match (&group.idle, &idle) {
                (Some((first, _)), Some((own, span))) if first != own => {
                    return Err(span.error(format!(
                        "an earlier row gives the group `{name}` another idle share"
                    )));
                }
                (None, _) => group.idle.clone_from(&idle),
                _ => {}
            }
        }
    }
    if let Some(group) = groups.iter().find(|group| group.idle.is_none()) {
        let doubt = group.span.error(format!(
            "a sleep group with no idle share is taken to be off for {DEFAULT_IDLE} of the time"
        ));
        warnings.push(
            doubt
                .help("give the share in a column `Idle`, in one row of each group")
                .into_warning(),
        );
    }
    if !groups.is_empty() {
        let groups = groups.into_iter().map(Group::into_value).collect();
        root.push(
            "sleep_groups",
            Value::from_list(groups, sheet.header.span.clone()),
        );
    }
    Ok(())
}

impl Group<'_> {
    fn into_value(self) -> Value {
        let (idle, idle_span) = self.idle.unwrap_or((DEFAULT_IDLE, self.span.clone()));
        let mut table = Table::at(self.span.clone());
        table.push("name", Value::from_text(self.name, self.span.clone()));
        table.push("idle", Value::from_number(idle, idle_span));
        table.push("blocks", Value::from_list(self.members, self.span.clone()));
        Value::from_table(table)
    }
}

/// Adds `constraints.blocks.NAME.edge` to `root` for each block that names an edge.
pub fn add_edges(sheet: &Sheet, blocks: &[(&Cell, Vec<&Row>)], root: &mut Table) -> Result<()> {
    for (block, rows) in blocks {
        if let Some(Cell { text, span }) = only_cell(sheet, rows, Role::Edge)? {
            let edge = Value::from_text(&text.to_lowercase().replace(' ', "-"), span.clone());
            root.overlay(&Table::with_only(
                &["constraints", "blocks", &block.text, "edge"],
                edge,
            )?);
        }
    }
    Ok(())
}
