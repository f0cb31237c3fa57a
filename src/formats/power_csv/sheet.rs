//! Rows and cells, and the header that says which column is which.

use std::sync::Arc;

use crate::error::{Error, Result, Warning};
use crate::formats::source::Source;
use crate::formats::toml_tree::Span;

const DELIMITERS: [u8; 4] = *b",;\t|";

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Block,
    Voltage,
    Power,
    Delay,
}

/// The words that head each column; the first is the column's own name.
const HEADINGS: [(Role, &[&str]); 4] = [
    (
        Role::Block,
        &["block", "blocks", "name", "module", "instance"],
    ),
    (Role::Voltage, &["voltage", "voltages", "vdd", "supply"]),
    (Role::Power, &["power"]),
    (Role::Delay, &["delay"]),
];

#[derive(Clone)]
pub struct Cell {
    pub text: String,
    pub span: Span,
}

pub struct Row {
    pub cells: Vec<Cell>,
    pub span: Span,
}

impl Row {
    /// The cell in `column`, unless it is empty.
    pub fn get(&self, column: usize) -> Option<&Cell> {
        self.cells.get(column).filter(|cell| !cell.text.is_empty())
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        let texts = self.cells.iter().map(|cell| cell.text.as_str());
        texts.filter(|text| !text.is_empty())
    }
}

pub struct Sheet {
    pub header: Row,
    /// The rows below the header that hold anything, and are not the header again.
    pub rows: Vec<Row>,
}

impl Sheet {
    /// Finds the delimiter and the header, above which anything is a title.
    pub fn read(source: Source) -> Result<Self> {
        let source = Arc::new(source);
        for delimiter in DELIMITERS {
            let mut rows = rows(&source, delimiter);
            let is_header = |row: &Row| {
                let has = |role| row.filled().any(|text| role_of(text) == Some(role));
                has(Role::Block) && has(Role::Voltage)
            };
            if let Some(header) = rows.find(is_header) {
                let is_data = |row: &Row| {
                    let is_comment = row.filled().next().is_none_or(|t| t.starts_with('#'));
                    !is_comment && !row.filled().eq(header.filled())
                };
                let rows = rows.filter(is_data).collect();
                return Ok(Self { header, rows });
            }
        }
        let error = Error::new(format!("{} is not a power table", source.name));
        Err(error.help("expected TOML, or CSV with the header `block,voltage,power,delay`"))
    }

    /// The column that has `role`. A heading that is just the role's name beats a longer one.
    pub fn column(&self, role: Role) -> Result<Option<usize>> {
        let cells = self.header.cells.iter().enumerate();
        let mut found: Vec<_> = cells
            .filter(|(_, c)| role_of(&c.text) == Some(role))
            .collect();
        let is_plain = |cell: &Cell| cell.text.eq_ignore_ascii_case(name_of(role));
        if found.iter().any(|(_, cell)| is_plain(cell)) {
            found.retain(|(_, cell)| is_plain(cell));
        }
        match found[..] {
            [(_, first), (_, second), ..] => {
                let (a, b, name) = (&first.text, &second.text, name_of(role));
                let message = format!("both `{a}` and `{b}` could be the {name} column");
                Err(second.span.error(message).help("rename or remove one"))
            }
            _ => Ok(found.first().map(|&(column, _)| column)),
        }
    }

    /// Warns of each column that is not among `used`, and refuses one that looks misspelt.
    pub fn account_for_columns(&self, used: &[usize], warnings: &mut Vec<Warning>) -> Result<()> {
        for (column, Cell { text, span }) in self.header.cells.iter().enumerate() {
            if text.is_empty() || used.contains(&column) {
                continue;
            }
            for role in [Role::Power, Role::Delay] {
                let name = name_of(role);
                let is_slip = |word: &str| strsim::osa_distance(&word.to_lowercase(), name) == 1;
                if words(text).any(is_slip) && self.column(role)?.is_none() {
                    let error = span.error(format!("unknown column `{text}`"));
                    return Err(error.help(format!("did you mean `{name}`?")));
                }
            }
            let unused = span.error(format!("the column `{text}` is not used"));
            warnings.push(unused.into_warning());
        }
        for row in &self.rows {
            let mut columns = 0..row.cells.len();
            let is_stray = |&c: &usize| row.get(c).is_some() && self.header.get(c).is_none();
            // A first column without a heading holds row numbers.
            if let Some(stray) = columns.rfind(is_stray).filter(|&column| column > 0) {
                return Err((row.cells[stray].span)
                    .error("this cell is in a column with no heading")
                    .help("if a number has a decimal comma, quote it, or part cells with `;`"));
            }
        }
        Ok(())
    }
}

pub fn name_of(role: Role) -> &'static str {
    HEADINGS[role as usize].1[0]
}

pub fn words(heading: &str) -> impl DoubleEndedIterator<Item = &str> {
    (heading.split(|c: char| !c.is_alphabetic())).filter(|word| !word.is_empty())
}

/// The last word that is known decides: `Block power (mW)` is a power.
fn role_of(heading: &str) -> Option<Role> {
    words(heading).rev().find_map(|word| {
        let is_word = |name: &&str| name.eq_ignore_ascii_case(word);
        let found = HEADINGS.iter().find(|(_, names)| names.iter().any(is_word));
        found.map(|&(role, _)| role)
    })
}

fn rows(source: &Arc<Source>, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(source.text.as_bytes());
    // Text in memory, with any number of cells to a row, cannot fail to be read.
    reader.into_records().flatten().map(move |record| {
        let offset = record.position().map_or(0, |at| at.byte() as usize);
        let rest = source.text[offset..].trim_start_matches('\n');
        let start = source.text.len() - rest.len();
        let line = rest.split('\n').next().unwrap_or_default();
        let mut column = 0;
        let cells = record.iter().map(|cell| {
            let text = unquote(cell.trim());
            let found = line[column..].find(text).map(|at| column + at);
            let range = found.map_or(column..column, |at| at..at + text.len());
            column = range.end;
            Cell {
                text: text.into(),
                span: Span::new(source, start + range.start..start + range.end),
            }
        });
        Row {
            cells: cells.collect(),
            span: Span::new(source, start..start + line.len()),
        }
    })
}

/// Quotes that follow a blank, or `=`, are left to us.
fn unquote(cell: &str) -> &str {
    let opened = cell.strip_prefix('"').or(cell.strip_prefix("=\""));
    (opened.and_then(|rest| rest.strip_suffix('"'))).map_or(cell, str::trim)
}
