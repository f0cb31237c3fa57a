//! The columns of numbers, with their units and their decimal mark.

use std::collections::BTreeSet;

use super::heading::Role;
use super::numbers;
use super::sheet::{Cell, Row, Sheet};
use crate::error::Result;
use crate::formats::toml_tree::Span;
use crate::model::limits::Domain;

pub struct Columns {
    all: Vec<Column>,
    mark: Mark,
}

impl Columns {
    /// Those of `roles` that the sheet has, and that are not empty.
    pub fn find(sheet: &Sheet, roles: &[Role]) -> Result<Self> {
        let mut all = Vec::new();
        for &role in roles {
            let is_filled = |&index: &usize| sheet.cells(index).next().is_some();
            let index = sheet.column(role)?.filter(is_filled);
            all.extend(index.map(|index| Column::new(sheet, index, role)));
        }
        // Sides and areas must agree, so they all take the first unit that any of them names.
        let is_size = |column: &&mut Column| column.unit == 'm';
        let mut sizes: Vec<&mut Column> = all.iter_mut().filter(is_size).collect();
        let scale = sizes.iter().find_map(|column| column.scale);
        sizes.iter_mut().for_each(|column| column.scale = scale);
        let mark = Mark::of(all.iter().flat_map(|column| sheet.cells(column.index)));
        Ok(Self { all, mark })
    }

    pub fn has(&self, role: Role) -> bool {
        self.all.iter().any(|column| column.role == role)
    }

    /// The row's number in the column of `role`, unless the cell is empty.
    pub fn number(&self, row: &Row, role: Role) -> Result<Option<(f64, Span)>> {
        let column = self.all.iter().find(|column| column.role == role);
        let Some((column, cell)) = column.and_then(|c| Some((c, row.get(c.index)?))) else {
            return Ok(None);
        };
        Ok(Some((column.number(cell, self.mark)?, cell.span.clone())))
    }
}

#[derive(Clone, Copy)]
enum Mark {
    Always(char),
    Mixed,
    Unseen,
}

impl Mark {
    /// The decimal mark of the numbers that show theirs.
    fn of<'a>(cells: impl Iterator<Item = &'a Cell>) -> Self {
        let marks: BTreeSet<char> = cells
            .filter_map(|cell| numbers::evident_mark(numbers::split_unit(&cell.text).0))
            .collect();
        match Vec::from_iter(marks)[..] {
            [] => Self::Unseen,
            [mark] => Self::Always(mark),
            _ => Self::Mixed,
        }
    }

    /// The mark that `digits` use, unless that is in doubt and matters.
    fn for_digits(self, digits: &str) -> Option<char> {
        match (numbers::evident_mark(digits), self) {
            (Some(mark), _) | (None, Self::Always(mark)) => Some(mark),
            (None, Self::Unseen) if !digits.contains(',') => Some('.'),
            (None, _) => {
                (numbers::parse(digits, '.', 0) == numbers::parse(digits, ',', 0)).then_some('.')
            }
        }
    }
}

/// Scales are powers of ten of `unit`.
struct Column {
    index: usize,
    role: Role,
    unit: char,
    domain: Domain,
    /// That of the heading, or the one that all the cells' units share.
    bare_scale: Option<i32>,
    /// Whether the cells name several units, and the heading none.
    is_mixed: bool,
    /// The one that all numbers are brought to, if any unit is named.
    scale: Option<i32>,
}

impl Column {
    /// Voltages become volts. Any other column keeps the unit of its heading or its first cell.
    fn new(sheet: &Sheet, index: usize, role: Role) -> Self {
        let (unit, domain) = match role {
            Role::Voltage => ('V', Domain::Positive),
            Role::Power => ('W', Domain::NonNegative),
            Role::Delay => ('s', Domain::NonNegative),
            _ => ('m', Domain::Positive),
        };
        let is_voltage = role == Role::Voltage;
        let headed = (sheet.heading(index)).find_map(|word| numbers::scale(word, unit));
        let headed = headed.or(is_voltage.then_some(0));
        let units = sheet.cells(index).map(|c| numbers::split_unit(&c.text).1);
        let mut scales = units.filter_map(|word| numbers::scale(word, unit));
        let first = scales.next();
        Self {
            index,
            role,
            unit,
            domain,
            bare_scale: headed.or(first),
            is_mixed: headed.is_none() && scales.any(|scale| Some(scale) != first),
            scale: if is_voltage {
                Some(0)
            } else {
                headed.or(first)
            },
        }
    }

    fn number(&self, Cell { text, span }: &Cell, mark: Mark) -> Result<f64> {
        let what = self.role.name();
        let wrong = |rule: &str| span.error(format!("the {what} {rule}, but is `{text}`"));
        let (digits, unit) = numbers::split_unit(text);
        let mark = mark.for_digits(digits).ok_or_else(|| {
            let error = span.error(format!("`{text}` may have decimals or thousands"));
            error.help("save the numbers without thousands separators")
        })?;
        let parse = |shift| numbers::parse(digits, mark, shift);
        parse(0).ok_or_else(|| wrong("must be a number"))?;
        let wanted = self.scale.unwrap_or(0);
        let scale = match unit {
            "" if self.is_mixed => return Err(wrong("needs a unit, as the column has several")),
            "" => self.bare_scale.unwrap_or(wanted),
            _ => numbers::scale(unit, self.unit)
                .ok_or_else(|| wrong(&format!("must be in {0}, m{0} or the like", self.unit)))?,
        };
        let dimensions = if self.role == Role::Area { 2 } else { 1 };
        let number = parse(dimensions * (scale - wanted)).unwrap_or(f64::NAN);
        self.domain.check(number).map_err(|rule| wrong(&rule))
    }
}
