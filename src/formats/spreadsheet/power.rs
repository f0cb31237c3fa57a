//! A power table: one row for each block and voltage.

use super::columns::Columns;
use super::heading::Role;
use super::properties;
use super::sheet::{Row, Sheet};
use crate::error::{Error, Result, Warning};
use crate::formats::block_names::BlockNames;
use crate::formats::source::Source;
use crate::formats::toml_tree::{Span, Table, Value};
use crate::model::Design;

pub const ROLES: [Role; 3] = [Role::Voltage, Role::Power, Role::Delay];
/// Their keys in a power file.
const KEYS: [&str; 3] = ["voltages", "power", "delay"];

pub fn read(source: Source, design: &Design, warnings: &mut Vec<Warning>) -> Result<Table> {
    let refusal = Error::new(format!("{} is not a power table", source.name))
        .help("expected TOML, or CSV with the header `block,voltage,power,delay`");
    let is_header = |roles: &[Role]| roles.contains(&Role::Block) && roles.contains(&Role::Voltage);
    let mut sheet = Sheet::read(source, Role::Block, is_header)?.ok_or(refusal)?;
    let known = BlockNames::new(design);
    let voltages = sheet.column(Role::Voltage)?.expect("the header has one");
    sheet.drop_remarks(&[voltages], |name| known.has(name), warnings);
    sheet.account_for_columns(&[&ROLES[..], &properties::SLEEP_ROLES].concat(), warnings)?;

    let columns = Columns::find(&sheet, &ROLES)?;
    let mut levels = Levels::new(&columns);
    let mut blocks = Table::at(sheet.header.span.clone());
    let rows_by_block = sheet.by_block(warnings)?;
    for (name, rows) in &rows_by_block {
        // A stray row must be named before its voltage is taken for the chip's.
        known.find(&name.text, &name.span)?;
        let mut block = Table::at(name.span.clone());
        levels.add(rows, &name.span, &mut block)?;
        blocks.push(&name.text, Value::from_table(block));
    }
    let mut root = levels.into_root(blocks, &sheet);
    properties::add_sleep_groups(&sheet, &rows_by_block, &mut root, warnings)?;
    Ok(root)
}

/// Reads the blocks' voltages, and takes the highest for the chip's.
pub struct Levels<'a> {
    columns: &'a Columns,
    highest: Option<f64>,
}

impl<'a> Levels<'a> {
    pub fn new(columns: &'a Columns) -> Self {
        let highest = None;
        Self { columns, highest }
    }

    /// Gives `block`, which is named at `span`, a level for each of its `rows`.
    pub fn add(&mut self, rows: &[&Row], span: &Span, block: &mut Table) -> Result<()> {
        for (role, key) in ROLES.into_iter().zip(KEYS) {
            if role != Role::Voltage && !self.columns.has(role) {
                continue;
            }
            let mut values = Vec::new();
            for row in rows {
                let missing = || row.span.error(format!("the row has no {}", role.name()));
                let (number, span) = self.columns.number(row, role)?.ok_or_else(missing)?;
                if role == Role::Voltage {
                    self.highest = Some(self.highest.map_or(number, |other| other.max(number)));
                }
                values.push(Value::from_number(number, span));
            }
            block.push(key, Value::from_list(values, span.clone()));
        }
        Ok(())
    }

    pub fn into_root(self, blocks: Table, sheet: &Sheet) -> Table {
        let span = &sheet.header.span;
        let mut root = Table::at(span.clone());
        if let Some(highest) = self.highest {
            root.push("chip_voltage", Value::from_number(highest, span.clone()));
        }
        root.push("blocks", Value::from_table(blocks));
        root
    }
}
