//! `runs.csv`: one row per run.

use std::io::{self, Write};

use super::ledger::Ledger;
use crate::formats::sweep::{Label, Sweep};

pub fn write(sweep: &Sweep, ledger: &Ledger, out: &mut dyn Write) -> io::Result<()> {
    let figures = ledger.figures();
    let keys = sweep.axes.iter().map(|axis| axis.key.as_str());
    let header = (["run"].into_iter().chain(keys).chain(["status"]))
        .chain(figures.iter().copied())
        .chain(["reason"]);
    writeln!(out, "{}", Vec::from_iter(header.map(text)).join(","))?;
    ledger.each(|run, outcome| {
        let mut row = vec![text(&sweep.run_name(run))];
        row.extend(sweep.labels(run).into_iter().map(swept));
        row.push(outcome.status.name().to_owned());
        let values = figures.iter().map(|name| outcome.figure(name));
        row.extend(values.map(|value| value.map_or_else(String::new, |v| v.to_string())));
        row.push(text(&outcome.reason));
        writeln!(out, "{}", row.join(","))
    })
}

fn swept(label: Label) -> String {
    match label.number {
        Some(_) => label.text,
        None => text(&label.text),
    }
}

/// A field that no spreadsheet takes for a formula, even one that splits at semicolons.
fn text(text: &str) -> String {
    let mut field = String::new();
    let mut may_start_cell = true;
    for c in text.chars() {
        if may_start_cell && matches!(c, '=' | '+' | '-' | '@') {
            field.push('\'');
        }
        field.push(c);
        may_start_cell =
            matches!(c, ';' | '\t' | '\r' | '\n') || may_start_cell && matches!(c, ' ' | '"');
    }
    match field.contains([',', ';', '"', '\t', '\r', '\n']) {
        true => format!("\"{}\"", field.replace('"', "\"\"")),
        false => field,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_stays_text() {
        for (given, written) in [
            ("n100-hard", "n100-hard"),
            ("=1+1", "'=1+1"),
            (" @x", " '@x"),
            ("a;-b", "\"a;'-b\""),
            ("say \"a, b\"", "\"say \"\"a, b\"\"\""),
        ] {
            assert_eq!(super::text(given), written);
        }
    }
}
