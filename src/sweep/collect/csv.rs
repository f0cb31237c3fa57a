//! `runs.csv`: one row per run.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::outcomes::Outcomes;
use crate::csv_text::csv_text;
use crate::formats::sweep::{Label, Sweep};

/// `front` has the runs that are on one.
pub fn write(
    sweep: &Sweep,
    outcomes: &Outcomes,
    front: &BTreeSet<usize>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let figures = outcomes.figures();
    let keys = sweep.axes.iter().map(|axis| axis.key.as_str());
    let header = (["run"].into_iter().chain(keys).chain(["status"]))
        .chain(figures.iter().copied())
        .chain((!front.is_empty()).then_some("on_front"))
        .chain(["reason"]);
    writeln!(out, "{}", Vec::from_iter(header.map(csv_text)).join(","))?;
    outcomes.each(|run, outcome| {
        let mut row = vec![csv_text(&sweep.run_name(run))];
        row.extend(sweep.labels(run).into_iter().map(swept));
        row.push(outcome.status.name().to_owned());
        let values = figures.iter().map(|name| outcome.figure(name));
        row.extend(values.map(|value| value.map_or_else(String::new, |v| v.to_string())));
        row.extend((!front.is_empty()).then(|| front.contains(&run).to_string()));
        row.push(csv_text(&outcome.reason));
        writeln!(out, "{}", row.join(","))
    })
}

fn swept(label: Label) -> String {
    match label.number {
        Some(_) => label.text,
        None => csv_text(&label.text),
    }
}
