//! `summary.tex`: one box, to `\input` into a table of the user's own.
//!
//! Columns that do not fit the width go into further tabulars below the first.

use std::io::{self, Write};
use std::ops::Range;

use super::super::measures::Measures;
use super::super::presentation::OK;
use super::{Row, Summary};
use crate::error::printable;
use crate::render::{Width, labels};

/// In points.
const FONT_SIZE: f64 = 8.0;
const COLUMN_GAP: f64 = 8.0;

pub fn write(summary: &Summary, measures: &Measures, out: &mut dyn Write) -> io::Result<()> {
    let table = Table::new(summary, measures);
    writeln!(out, "% {}", printable(&summary.legend()))?;
    writeln!(out, "% It needs the packages booktabs and graphicx.")?;
    let (leading, padding) = (1.25 * FONT_SIZE, COLUMN_GAP / 2.0);
    writeln!(out, r"{{\fontsize{{{FONT_SIZE}}}{{{leading}}}\selectfont")?;
    writeln!(out, r"\setlength{{\tabcolsep}}{{{padding}pt}}%")?;
    writeln!(out, r"\sbox0{{\begin{{tabular}}{{@{{}}c@{{}}}}")?;
    for (index, columns) in table.parts()?.into_iter().enumerate() {
        if index > 0 {
            writeln!(out, r"\\ \addlinespace")?;
        }
        table.write_part(columns, out)?;
    }
    writeln!(out, r"\end{{tabular}}}}%")?;
    // The widths above are estimates, and one long name can be wider than the page.
    let fit = r"\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}";
    writeln!(out, "{fit}")
}

struct Table<'a> {
    summary: &'a Summary<'a>,
    measures: &'a Measures<'a>,
    stubs: Vec<String>,
    /// The lines of the heading over each column of figures.
    headings: Vec<Vec<String>>,
    /// With a pivot, the heading over each figure's columns.
    groups: Vec<String>,
}

impl<'a> Table<'a> {
    fn new(summary: &'a Summary, measures: &'a Measures) -> Self {
        let values = summary.pivot_captions();
        let (mut headings, mut groups) = (Vec::new(), Vec::new());
        for &figure in &summary.figures {
            let measure = measures.of(figure);
            let name = if figure == OK {
                "Runs ok"
            } else {
                &measure.name
            };
            if values.is_empty() {
                let unit = measure.unit.heading("").trim().to_owned();
                headings.push(vec![name.to_owned(), unit]);
            } else {
                headings.extend(values.iter().map(|value| vec![value.clone()]));
                groups.push(measure.unit.heading(name));
            }
        }
        let stubs = summary.stub_keys().into_iter().map(labels::setting);
        Self {
            summary,
            measures,
            stubs: stubs.collect(),
            headings,
            groups,
        }
    }

    /// The columns of figures in each tabular.
    fn parts(&self) -> io::Result<Vec<Range<usize>>> {
        let widest = |lines: &Vec<String>| lines.iter().map(|own| width(own)).fold(0.0, f64::max);
        let mut stubs = Vec::from_iter(self.stubs.iter().map(|own| width(own)));
        let mut widths = Vec::from_iter(self.headings.iter().map(widest));
        self.summary.each_row(Some(self.measures), |row| {
            for (widest, text) in stubs.iter_mut().zip(&row.stubs) {
                *widest = widest.max(width(text));
            }
            for (widest, cell) in widths.iter_mut().zip(&row.cells) {
                *widest = widest.max(width(&cell.text) * if cell.is_best { 1.16 } else { 1.0 });
            }
            Ok(())
        })?;
        let sum = |widths: &[f64]| widths.iter().map(|own| own + COLUMN_GAP).sum::<f64>();
        let paper = self.summary.layout.wishes.sheet.width;
        let room = paper.unwrap_or(Width::COLUMN).points() + COLUMN_GAP - sum(&stubs);

        // A figure's columns stay together if they can.
        let across = self.summary.across();
        let mut pieces = Vec::new();
        for start in (0..widths.len()).step_by(across) {
            let heading = self
                .groups
                .get(start / across)
                .map_or(0.0, |own| width(own));
            let own = start..start + across;
            match sum(&widths[own.clone()]).max(heading + COLUMN_GAP) {
                needed if needed <= room => pieces.push((own, needed)),
                _ => pieces.extend(own.map(|at| (at..at + 1, widths[at] + COLUMN_GAP))),
            }
        }
        let (mut parts, mut taken) = (Vec::<Range<usize>>::new(), 0.0);
        for (columns, needed) in pieces {
            match parts.last_mut().filter(|_| taken + needed <= room) {
                Some(part) => (part.end, taken) = (columns.end, taken + needed),
                None => {
                    parts.push(columns);
                    taken = needed;
                }
            }
        }
        parts.extend(parts.is_empty().then_some(0..0));
        Ok(parts)
    }

    fn write_part(&self, columns: Range<usize>, out: &mut dyn Write) -> io::Result<()> {
        let alignments = "l".repeat(self.stubs.len()) + &"r".repeat(columns.len().max(1));
        writeln!(
            out,
            "\\begin{{tabular}}{{@{{}}{alignments}@{{}}}}\n\\toprule"
        )?;
        self.write_groups(&columns, out)?;
        let headings = &self.headings[columns.clone()];
        let has_units = headings
            .iter()
            .flatten()
            .filter(|own| !own.is_empty())
            .count()
            > headings.len();
        for line in 0..=usize::from(has_units) {
            let stubs = self
                .stubs
                .iter()
                .map(|own| if line == 0 { own } else { "" });
            let cells = stubs.chain(headings.iter().map(|lines| lines[line].as_str()));
            writeln!(out, "{}", row_of(cells.map(escaped)))?;
        }
        writeln!(out, r"\midrule")?;
        let mut is_in_footer = false;
        self.summary.each_row(Some(self.measures), |row: Row| {
            if row.is_footer && !std::mem::replace(&mut is_in_footer, true) {
                writeln!(out, r"\midrule")?;
            }
            let cells = row.cells[columns.clone()].iter();
            let cells = cells.map(|cell| match cell.is_best {
                true => format!(r"\textbf{{{}}}", escaped(&cell.text)),
                false => escaped(&cell.text),
            });
            let stubs = row.stubs.iter().map(|own| escaped(own));
            writeln!(out, "{}", row_of(stubs.chain(cells)))
        })?;
        writeln!(out, "\\bottomrule\n\\end{{tabular}}")
    }

    fn write_groups(&self, columns: &Range<usize>, out: &mut dyn Write) -> io::Result<()> {
        let across = self.summary.across();
        let (mut cells, mut rules) = (vec![String::new(); self.stubs.len()], String::new());
        for (index, heading) in self.groups.iter().enumerate() {
            let own = columns.start.max(index * across)..columns.end.min((index + 1) * across);
            if !own.is_empty() {
                let (span, heading) = (own.len(), escaped(heading));
                let first = self.stubs.len() + own.start - columns.start + 1;
                cells.push(format!(r"\multicolumn{{{span}}}{{c}}{{{heading}}}"));
                let trim = if own.end == columns.end { "l" } else { "lr" };
                rules += &format!(r"\cmidrule({trim}){{{first}-{}}}", first + span - 1);
            }
        }
        match rules.is_empty() {
            true => Ok(()),
            false => writeln!(out, "{}\n{rules}", row_of(cells.into_iter())),
        }
    }
}

fn row_of(cells: impl Iterator<Item = String>) -> String {
    Vec::from_iter(cells).join(" & ") + r" \\"
}

/// In points, after Computer Modern, which is wider than Times.
fn width(text: &str) -> f64 {
    let ems = text.chars().map(|c| match c {
        ',' | '.' | 'i' | 'l' => 0.3,
        ' ' => 0.36,
        '(' | ')' | '-' | 'f' | 'j' | 'r' | 's' | 't' => 0.42,
        'W' | 'M' => 1.1,
        '±' | '−' | '=' | '%' | 'm' | 'w' | 'A'..='Z' => 0.85,
        _ => 0.54,
    });
    FONT_SIZE * ems.sum::<f64>()
}

fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        // At the start of a row these would be options of the `\\` before them.
        '[' | '*' => format!("{{{c}}}"),
        '<' | '>' | '|' => format!("${c}$"),
        '\\' => r"\textbackslash{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '±' => r"$\pm$".to_owned(),
        '−' => "$-$".to_owned(),
        'µ' => r"$\mu$".to_owned(),
        '²' => "$^2$".to_owned(),
        '–' => "--".to_owned(),
        c => c.to_string(),
    };
    printable(text).chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_stays_text() {
        let text = super::escaped(r"[a_1 & \input{x}");
        assert_eq!(text, r"{[}a\_1 \& \textbackslash{}input\{x\}");
    }
}
