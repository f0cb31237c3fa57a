//! Rows and cells, and the header that says which column is which.

use std::collections::HashMap;
use std::sync::Arc;

use super::heading::{self, Role};
use crate::error::{Result, Warning};
use crate::formats::source::Source;
use crate::formats::toml_tree::Span;

pub const DELIMITERS: [u8; 4] = *b",;\t|";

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
    /// A row of units, just below the header.
    units: Option<Row>,
    /// The rows below those that hold anything, and are not the header again.
    rows: Vec<Row>,
    /// The column of the blocks' names.
    names: usize,
}

impl Sheet {
    /// Finds the delimiter and the header, above which anything is a title. The header must have the column `named_by`.
    pub fn read(
        source: Source,
        named_by: Role,
        is_header: fn(&[Role]) -> bool,
    ) -> Result<Option<Self>> {
        let source = Arc::new(source);
        for delimiter in DELIMITERS {
            let mut rows = rows(&source, delimiter);
            let roles = |row: &Row| Vec::from_iter(row.filled().filter_map(Role::of));
            let Some(header) = rows.find(|row| is_header(&roles(row))) else {
                continue;
            };
            let is_data = |row: &Row| {
                let is_comment = row.filled().next().is_none_or(|t| t.starts_with('#'));
                !is_comment && !row.filled().eq(header.filled())
            };
            let names = column(&header, named_by)?.expect("a header names the blocks");
            let mut rows = rows.filter(is_data).peekable();
            let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
            let has_name = |row: &Row| row.get(names).is_some_and(|cell| cell.text != "-");
            let units = rows.next_if(|row| !has_name(row) && !row.filled().any(is_number));
            let rows = rows.collect();
            return Ok(Some(Self {
                header,
                units,
                rows,
                names,
            }));
        }
        Ok(None)
    }

    pub fn column(&self, role: Role) -> Result<Option<usize>> {
        column(&self.header, role)
    }

    /// The words above the data in `column`.
    pub fn heading(&self, column: usize) -> impl Iterator<Item = &str> {
        let rows = self.units.iter().chain([&self.header]);
        (rows.filter_map(move |row| row.get(column))).flat_map(|cell| heading::words(&cell.text))
    }

    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The cells of `column` that are not empty.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &Cell> {
        self.rows.iter().filter_map(move |row| row.get(column))
    }

    pub fn is_total(name: &str) -> bool {
        let is_label = |word: &str| ["total", "totals", "sum"].contains(&&*word.to_lowercase());
        name.split([' ', ':']).any(is_label)
    }

    /// Drops, with a warning, totals and the rows that name no block and are empty in `columns`.
    pub fn drop_remarks(
        &mut self,
        columns: &[usize],
        is_block: impl Fn(&str) -> bool,
        warnings: &mut Vec<Warning>,
    ) {
        let mut remarks = self.rows.extract_if(.., |row| {
            let is_empty = columns.iter().all(|&column| row.get(column).is_none());
            match row.get(self.names) {
                Some(name) => !is_block(&name.text) && (is_empty || Self::is_total(&name.text)),
                None => {
                    is_empty
                        || row
                            .filled()
                            .all(|text| text.starts_with(char::is_alphabetic))
                }
            }
        });
        if let Some(first) = remarks.next() {
            let message = match remarks.count() {
                0 => "this row is taken for a remark or a total".to_owned(),
                more => format!("this row and {more} more are taken for remarks or totals"),
            };
            warnings.push(first.span.error(message).into_warning());
        }
    }

    /// Warns of each column that has none of `roles`, and refuses one that looks misspelt.
    pub fn account_for_columns(&self, roles: &[Role], warnings: &mut Vec<Warning>) -> Result<()> {
        let (mut used, mut missing) = (vec![self.names], Vec::new());
        for &role in roles {
            match self.column(role)? {
                Some(column) => used.push(column),
                None => missing.push(role.name()),
            }
        }
        for (column, Cell { text, span }) in self.header.cells.iter().enumerate() {
            if text.is_empty() || used.contains(&column) {
                continue;
            }
            let is_slip = |name: &&&str| {
                let mut words = heading::words(text).map(str::to_lowercase);
                name.len() > 4 && words.any(|word| strsim::osa_distance(&word, name) == 1)
            };
            if let Some(name) = missing.iter().find(is_slip) {
                let error = span.error(format!("unknown column `{text}`"));
                return Err(error.help(format!("did you mean `{name}`?")));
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

    /// Each block's rows, in the order in which the blocks first appear.
    pub fn by_block(&self, warnings: &mut Vec<Warning>) -> Result<Vec<(&Cell, Vec<&Row>)>> {
        let mut blocks: Vec<(&Cell, Vec<&Row>)> = Vec::new();
        let mut places = HashMap::new();
        let mut above = None;
        for row in &self.rows {
            // Of merged cells, only the first is saved with its text.
            above = row.get(self.names).or(above);
            let name = above.ok_or_else(|| row.span.error("the row names no block"))?;
            let place = *places.entry(&name.text).or_insert(blocks.len());
            if place == blocks.len() {
                blocks.push((name, Vec::new()));
            }
            blocks[place].1.push(row);
        }
        if let Some(row) = self.rows.iter().find(|row| row.get(self.names).is_none()) {
            let guess = (row.span).error("rows with no name are taken for the block above");
            warnings.push(guess.into_warning());
        }
        match blocks.is_empty() {
            true => Err(self.header.span.error("the table has no rows")),
            false => Ok(blocks),
        }
    }
}

/// The column that has `role`. A heading that is just the role's name beats a longer one.
fn column(header: &Row, role: Role) -> Result<Option<usize>> {
    let cells = header.cells.iter().enumerate();
    let mut found: Vec<_> = cells
        .filter(|(_, cell)| Role::of(&cell.text) == Some(role))
        .collect();
    let is_plain = |cell: &Cell| cell.text.eq_ignore_ascii_case(role.name());
    if found.iter().any(|(_, cell)| is_plain(cell)) {
        found.retain(|(_, cell)| is_plain(cell));
    }
    match found[..] {
        [(_, first), (_, second), ..] => {
            let (a, b, name) = (&first.text, &second.text, role.name());
            let message = format!("both `{a}` and `{b}` could be the {name} column");
            Err(second.span.error(message).help("rename or remove one"))
        }
        _ => Ok(found.first().map(|&(column, _)| column)),
    }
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
