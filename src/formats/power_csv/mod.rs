//! A power table from a spreadsheet: one row for each block and voltage.
//!
//! It is turned into the tree of a TOML power file, so that one reader judges both.

mod numbers;
mod sheet;

use std::collections::{BTreeSet, HashMap};

use self::sheet::{Cell, Role, Row, Sheet};
use super::source::Source;
use super::toml_tree::{Span, Table, Value};
use crate::error::{Error, Result, Warning};
use crate::model::Design;
use crate::model::limits::Domain;

/// Each column of numbers: its key in a power file, its unit, and the values that it may take.
const QUANTITIES: [(Role, &str, char, Domain); 3] = [
    (Role::Voltage, "voltages", 'V', Domain::Positive),
    (Role::Power, "power", 'W', Domain::NonNegative),
    (Role::Delay, "delay", 's', Domain::NonNegative),
];

/// The highest voltage is taken for the chip's.
pub fn read(source: Source, design: &Design, warnings: &mut Vec<Warning>) -> Result<Table> {
    let mut sheet = Sheet::read(source)?;
    let find = |role| Ok::<_, Error>(sheet.column(role)?.expect("a header has both columns"));
    let (names, voltages) = (find(Role::Block)?, find(Role::Voltage)?);
    drop_remarks(&mut sheet, [names, voltages], design, warnings);
    let mut used = vec![names];
    let mut columns = Vec::new();
    for (role, key, unit, domain) in QUANTITIES {
        if let Some(index) = sheet.column(role)? {
            used.push(index);
            if role == Role::Voltage || sheet.rows.iter().any(|row| row.get(index).is_some()) {
                columns.push((key, Column::new(&sheet, index, role, unit, domain)));
            }
        }
    }
    sheet.account_for_columns(&used, warnings)?;

    let mark = decimal_mark(&sheet, &used[1..]);
    let mut highest = None::<f64>;
    let mut blocks = Table::at(sheet.header.span.clone());
    for (name, rows) in by_block(&sheet, names)? {
        let mut block = Table::at(name.span.clone());
        for (key, column) in &columns {
            let mut values = Vec::new();
            for row in &rows {
                let (number, span) = column.number(row, mark)?;
                if column.role == Role::Voltage {
                    highest = Some(highest.map_or(number, |other| other.max(number)));
                }
                values.push(Value::from_number(number, span));
            }
            block.push(key, Value::from_list(values, name.span.clone()));
        }
        blocks.push(&name.text, Value::from_table(block));
    }
    let span = sheet.header.span;
    let highest = highest.ok_or_else(|| span.error("the table has no rows"))?;
    let mut root = Table::at(span.clone());
    root.push("chip_voltage", Value::from_number(highest, span));
    root.push("blocks", Value::from_table(blocks));
    Ok(root)
}

/// Drops, with a warning, the rows that have neither a voltage nor a block: notes and totals.
fn drop_remarks(
    sheet: &mut Sheet,
    [names, voltages]: [usize; 2],
    design: &Design,
    warnings: &mut Vec<Warning>,
) {
    let known: BTreeSet<&str> = design.blocks.iter().map(|b| b.name.as_str()).collect();
    let mut remarks = sheet.rows.extract_if(.., |row| {
        let names_block = row.filled().any(|text| known.contains(text));
        let is_lone_note = row.get(names).is_none() && row.filled().count() == 1;
        !names_block && (row.get(voltages).is_none() || is_lone_note)
    });
    if let Some(first) = remarks.next() {
        let message = match remarks.count() {
            0 => "this row has no block and voltage, and is not used".to_owned(),
            more => format!("this row and {more} more have no block and voltage, and are not used"),
        };
        warnings.push(first.span.error(message).into_warning());
    }
}

/// Each block's rows, in the order in which the blocks first appear.
fn by_block(sheet: &Sheet, names: usize) -> Result<Vec<(&Cell, Vec<&Row>)>> {
    let mut blocks: Vec<(&Cell, Vec<&Row>)> = Vec::new();
    let mut places = HashMap::new();
    for row in &sheet.rows {
        let name = row.get(names).ok_or_else(|| {
            let error = row.span.error("the row names no block");
            error.help("merged cells are saved empty: repeat the name in each row")
        })?;
        let place = *places.entry(&name.text).or_insert(blocks.len());
        if place == blocks.len() {
            blocks.push((name, Vec::new()));
        }
        blocks[place].1.push(row);
    }
    Ok(blocks)
}

/// The decimal mark of the numbers that show theirs, if they agree. With none, it is the point.
fn decimal_mark(sheet: &Sheet, columns: &[usize]) -> Mark {
    let rows = sheet.rows.iter();
    let cells = rows.flat_map(|row| columns.iter().filter_map(|&column| row.get(column)));
    let marks: BTreeSet<char> = cells
        .filter_map(|cell| numbers::evident_mark(numbers::split_unit(&cell.text).0))
        .collect();
    match Vec::from_iter(marks)[..] {
        [] => Mark::Unseen,
        [mark] => Mark::Always(mark),
        _ => Mark::Mixed,
    }
}

#[derive(Clone, Copy)]
enum Mark {
    Always(char),
    Mixed,
    Unseen,
}

struct Column {
    index: usize,
    role: Role,
    unit: char,
    domain: Domain,
    /// The scale of a number with no unit, unless the cells leave that in doubt.
    bare_scale: Option<i32>,
    /// The scale that all numbers are brought to.
    scale: i32,
}

impl Column {
    /// Voltages become volts. Any other column keeps the unit of its heading or its first cell.
    fn new(sheet: &Sheet, index: usize, role: Role, unit: char, domain: Domain) -> Self {
        let mut heading = sheet::words(&sheet.header.cells[index].text);
        let headed = heading.find_map(|word| numbers::scale(word, unit));
        let cells = sheet.rows.iter().filter_map(|row| row.get(index));
        let mut scales = cells.filter_map(|c| numbers::scale(numbers::split_unit(&c.text).1, unit));
        let first = scales.next().unwrap_or(0);
        let (bare_scale, scale) = match role {
            Role::Voltage => (Some(headed.unwrap_or(0)), 0),
            _ => {
                let shared = scales.all(|scale| scale == first).then_some(first);
                (headed.or(shared), headed.unwrap_or(first))
            }
        };
        Self {
            index,
            role,
            unit,
            domain,
            bare_scale,
            scale,
        }
    }

    fn number(&self, row: &Row, mark: Mark) -> Result<(f64, Span)> {
        let what = sheet::name_of(self.role);
        let Some(Cell { text, span }) = row.get(self.index) else {
            return Err(row.span.error(format!("the row has no {what}")));
        };
        let wrong = |rule: &str| span.error(format!("the {what} {rule}, but is `{text}`"));
        let (digits, unit) = numbers::split_unit(text);
        let mark = match (numbers::evident_mark(digits), mark) {
            (Some(mark), _) | (None, Mark::Always(mark)) => mark,
            (None, Mark::Unseen) if !digits.contains(',') => '.',
            (None, _) if numbers::parse(digits, '.', 0) == numbers::parse(digits, ',', 0) => '.',
            (None, _) => {
                let error = span.error(format!("`{text}` may have decimals or thousands"));
                return Err(error.help("save the numbers without thousands separators"));
            }
        };
        let parse = |shift| numbers::parse(digits, mark, shift);
        parse(0).ok_or_else(|| wrong("must be a number"))?;
        let scale = match unit {
            "" => (self.bare_scale).ok_or_else(|| wrong("needs a unit, as the column has several")),
            _ => numbers::scale(unit, self.unit)
                .ok_or_else(|| wrong(&format!("must be in {0}, m{0} or the like", self.unit))),
        };
        let number = parse(scale? - self.scale).unwrap_or(f64::NAN);
        let number = self.domain.check(number).map_err(|rule| wrong(&rule))?;
        Ok((number, span.clone()))
    }
}
