//! Tables that the reader can sort.

use super::markup::escaped;
use crate::render::figures::quantity;

/// A browser is slow to lay out thousands of rows, so the rest wait until they are asked for.
const ROWS_AT_FIRST: usize = 200;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    Number(f64),
    /// A number that is shown as it was given, as a seed must be.
    Spelt(f64, String),
    Text(String),
    Empty,
}

impl From<Option<f64>> for Cell {
    fn from(number: Option<f64>) -> Self {
        number.map_or(Self::Empty, Self::Number)
    }
}

impl From<Option<String>> for Cell {
    fn from(text: Option<String>) -> Self {
        text.map_or(Self::Empty, Self::Text)
    }
}

pub(super) struct Row {
    /// The row's CSS class, or nothing.
    pub class: &'static str,
    pub cells: Vec<Cell>,
}

/// A number keeps its full value beside the rounded one. Columns with nothing in them are left out.
pub(super) fn table(id: &str, columns: &[impl AsRef<str>], rows: &[Row]) -> String {
    let cells = |column: usize| rows.iter().filter_map(move |row| row.cells.get(column));
    let shown: Vec<usize> = (0..columns.len())
        .filter(|&column| cells(column).any(|cell| *cell != Cell::Empty))
        .collect();
    let mut html = format!("<div class=\"scroll\"><table id=\"{id}\">\n<thead><tr>");
    for &column in &shown {
        let is_text = cells(column).any(|cell| matches!(cell, Cell::Text(_)));
        let class = if is_text { "text" } else { "number" };
        html += &format!(
            "<th class=\"{class}\" data-column=\"{column}\"><button>{}</button>",
            escaped(columns[column].as_ref())
        );
    }
    html += "</thead>\n<tbody>\n";
    for (index, Row { class, cells }) in rows.iter().enumerate() {
        let hidden = if index < ROWS_AT_FIRST { "" } else { " hidden" };
        html += &format!("<tr class=\"{class}\"{hidden}>");
        for &column in &shown {
            html += &match cells.get(column) {
                Some(Cell::Number(number)) if number.is_finite() => {
                    format!("<td data-value=\"{number:?}\">{}", quantity(*number))
                }
                Some(Cell::Spelt(number, text)) => {
                    format!("<td data-value=\"{number:?}\">{}", escaped(text))
                }
                Some(Cell::Text(text)) => format!("<td>{}", escaped(text)),
                _ => "<td>".to_owned(),
            };
        }
        html.push('\n');
    }
    html + "</tbody>\n</table></div>\n"
}
