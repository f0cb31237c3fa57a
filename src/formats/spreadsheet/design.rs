//! A list of blocks with their sizes, and perhaps their nets and voltages.

use std::collections::HashMap;

use super::columns::Columns;
use super::heading::Role;
use super::power::{self, Levels};
use super::properties;
use super::sheet::{Cell, DELIMITERS, Row, Sheet};
use crate::error::{Result, Warning};
use crate::formats::source::Source;
use crate::formats::toml_tree::{Span, Table, Value};
use crate::formats::words;
use crate::model::limits::Domain;

const SIZES: [Role; 3] = [Role::Width, Role::Height, Role::Area];
/// How far down a file its header is sought, to recognise it.
const MOST_TITLE_LINES: usize = 30;

pub fn is_design(source: &Source) -> bool {
    let heads = |line: &str, delimiter: u8| {
        let cells = || line.split(char::from(delimiter));
        let has_number = cells().any(|cell| cell.trim().parse::<f64>().is_ok());
        !has_number && is_header(&Vec::from_iter(cells().filter_map(Role::of)))
    };
    let mut lines = words::lines(source).take(MOST_TITLE_LINES);
    lines.any(|line| DELIMITERS.iter().any(|&d| heads(line.whole().text, d)))
}

fn is_header(roles: &[Role]) -> bool {
    let has = |role| roles.contains(&role);
    has(Role::Block) && (has(Role::Area) || has(Role::Width) && has(Role::Height))
}

pub fn read(source: Source, warnings: &mut Vec<Warning>) -> Result<Table> {
    let refusal = source.error(0..0, "expected a header such as `block,width,height`");
    let mut sheet = Sheet::read(source, Role::Block, is_header)?.ok_or(refusal)?;
    let quantities = [SIZES, power::ROLES].concat();
    let mut numbered = Vec::new();
    for &role in &quantities {
        numbered.extend(sheet.column(role)?);
    }
    // One word alone in its row is more likely a block that lacks its size than a remark.
    let is_name = |text: &str| !text.contains(char::is_whitespace) && !Sheet::is_total(text);
    sheet.drop_remarks(&numbered, is_name, warnings);
    let mut used = [
        &quantities[..],
        &[Role::Nets, Role::Utilisation, Role::Edge],
    ]
    .concat();
    let has_voltages = sheet.column(Role::Voltage)?.is_some();
    used.extend(properties::SLEEP_ROLES.into_iter().filter(|_| has_voltages));
    sheet.account_for_columns(&used, warnings)?;

    let columns = Columns::find(&sheet, &quantities)?;
    let mut levels = Levels::new(&columns);
    let mut blocks = Table::at(sheet.header.span.clone());
    let rows_by_block = sheet.by_block(warnings)?;
    for (name, rows) in &rows_by_block {
        let mut block = shape(
            name,
            rows,
            &columns,
            properties::share(&sheet, rows, Role::Utilisation, Domain::Fraction)?,
            warnings,
        )?;
        if columns.has(Role::Voltage) {
            levels.add(rows, &name.span, &mut block)?;
        } else if let Some(second) = rows.get(1) {
            return Err((second.span).error(format!("`{}` is declared twice", name.text)));
        }
        blocks.push(&name.text, Value::from_table(block));
    }
    if !columns.has(Role::Voltage) && power::ROLES.iter().any(|&role| columns.has(role)) {
        let unused = (sheet.header.span).error("with no voltages, powers and delays are not used");
        warnings.push(unused.into_warning());
    }
    let mut root = levels.into_root(blocks, &sheet);
    if let Some(column) = sheet.column(Role::Nets)? {
        let nets = nets(&rows_by_block, column, &sheet.header.span, warnings);
        root.push("nets", Value::from_table(nets));
    }
    if columns.has(Role::Voltage) {
        properties::add_sleep_groups(&sheet, &rows_by_block, &mut root, warnings)?;
    }
    properties::add_edges(&sheet, &rows_by_block, &mut root)?;
    Ok(root)
}

/// A block with a width or a height is hard, and its area follows from them. A soft block's cells fill the share `utilisation` of it.
fn shape(
    name: &Cell,
    rows: &[&Row],
    columns: &Columns,
    utilisation: Option<(f64, Span)>,
    warnings: &mut Vec<Warning>,
) -> Result<Table> {
    let [width, height, area] = SIZES.map(|role| only_number(rows, role, columns));
    let sizes = match (width?, height?, area?) {
        (Some(width), Some(height), _) => {
            if let Some((_, span)) = utilisation.filter(|&(share, _)| share < 1.0) {
                warnings.push(
                    span.error(
                        "a block with a width and a height keeps them, whatever its utilisation",
                    )
                    .into_warning(),
                );
            }
            vec![("width", width), ("height", height)]
        }
        (None, None, Some((area, span))) => vec![(
            "area",
            (area / utilisation.map_or(1.0, |(share, _)| share), span),
        )],
        _ => {
            let message = format!("`{}` needs a width and a height, or an area", name.text);
            let error = name.span.error(message);
            return Err(error.help("if the row is a remark, start it with `#`"));
        }
    };
    let mut block = Table::at(name.span.clone());
    for (key, (number, span)) in sizes {
        block.push(key, Value::from_number(number, span));
    }
    Ok(block)
}

/// A block's rows may repeat its size or leave it out.
fn only_number(rows: &[&Row], role: Role, columns: &Columns) -> Result<Option<(f64, Span)>> {
    let mut only: Option<(f64, Span)> = None;
    for row in rows {
        match (columns.number(row, role)?, &only) {
            (Some((number, span)), Some((first, _))) if number != *first => {
                let what = role.name();
                return Err(span.error(format!("an earlier row gives this block another {what}")));
            }
            (given, None) => only = given,
            _ => {}
        }
    }
    Ok(only)
}

/// Each cell of `column` names the nets that its block is on.
fn nets(
    blocks: &[(&Cell, Vec<&Row>)],
    column: usize,
    header: &Span,
    warnings: &mut Vec<Warning>,
) -> Table {
    let mut nets: Vec<(&str, &Span, Vec<&Cell>)> = Vec::new();
    let mut places = HashMap::new();
    for &(block, ref rows) in blocks {
        for cell in rows.iter().filter_map(|row| row.get(column)) {
            let parts = |c: char| c.is_whitespace() || ",;".contains(c);
            for name in cell.text.split(parts).filter(|name| !name.is_empty()) {
                let place = *places.entry(name).or_insert(nets.len());
                if place == nets.len() {
                    nets.push((name, &cell.span, Vec::new()));
                }
                let members = &mut nets[place].2;
                if members.last().is_none_or(|last| last.text != block.text) {
                    members.push(block);
                }
            }
        }
    }
    let mut table = Table::at(header.clone());
    for (name, span, members) in nets {
        if members.len() == 1 {
            let doubt = span.error(format!("no other block is on the net `{name}`"));
            let doubt = doubt.help("a net joins the blocks whose rows name it");
            warnings.push(doubt.into_warning());
        }
        let pin = |block: &&Cell| Value::from_text(&block.text, block.span.clone());
        let pins = members.iter().map(pin).collect();
        table.push(name, Value::from_list(pins, span.clone()));
    }
    table
}
