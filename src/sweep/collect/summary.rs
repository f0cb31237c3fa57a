//! `summary.md` and `summary.tex`: a row per setting, with the mean and deviation over its seeds.

use std::io::{self, Write};

use super::names::ShortNames;
use super::outcomes::Outcomes;
use super::spread::Spread;
use crate::error::printable;
use crate::formats::sweep::Sweep;
use crate::render::figures::{grouped, quantity};
use crate::sweep::Status;

/// What fits on a page. A figure whose weight is swept is added, and `runs.csv` has them all.
const MAIN_FIGURES: &[&str] = &[
    "hpwl",
    "dead_space",
    "power",
    "power_saving",
    "power_saving_bound",
    "wirelength_overhead",
    "level_shifters",
    "critical_delay",
    "overflow",
    "wire_power",
    "routed_delay",
    "worst_drop",
    "decap_area",
    "cost",
    "seconds",
];
const LEGEND: &str = "Mean and standard deviation over the seeds whose status is ok.";

pub struct Summary<'a> {
    sweep: &'a Sweep,
    outcomes: &'a Outcomes,
    /// Those of every axis but the seed's, which is the last.
    names: Vec<ShortNames<'a>>,
    figures: Vec<&'static str>,
}

impl<'a> Summary<'a> {
    pub fn new(sweep: &'a Sweep, outcomes: &'a Outcomes) -> Self {
        let weights = || {
            sweep
                .axes
                .iter()
                .filter_map(|axis| axis.key.strip_prefix("weights."))
        };
        let mut figures = outcomes.compared_figures();
        figures.retain(|name| {
            MAIN_FIGURES.contains(name)
                || weights().any(|weight| weight == name.trim_end_matches("_hpwl"))
        });
        figures.sort_by_key(|name| {
            MAIN_FIGURES
                .iter()
                .position(|own| own == name)
                .unwrap_or(usize::MAX)
        });
        let settings = sweep.axes.iter().filter(|axis| !axis.is_seed());
        Self {
            sweep,
            outcomes,
            names: settings.map(ShortNames::new).collect(),
            figures,
        }
    }

    pub fn write_markdown(&self, out: &mut dyn Write) -> io::Result<()> {
        let line = |cells: Vec<String>| {
            let cells = Vec::from_iter(cells.iter().map(|cell| markdown(cell)));
            format!("| {} |", cells.join(" | "))
        };
        writeln!(out, "# {}\n\n{LEGEND}\n", markdown(&self.sweep.name))?;
        writeln!(out, "{}", line(self.header()))?;
        writeln!(out, "|{}", self.alignments("---|", "--:|"))?;
        self.each_row(|cells| writeln!(out, "{}", line(cells)))
    }

    /// A bare `tabular`, to `\input` into a table of the user's own.
    pub fn write_latex(&self, out: &mut dyn Write) -> io::Result<()> {
        let line = |cells: Vec<String>| {
            Vec::from_iter(cells.iter().map(|cell| latex(cell))).join(" & ") + r" \\"
        };
        writeln!(out, "% {LEGEND}")?;
        writeln!(out, "\\begin{{tabular}}{{{}}}", self.alignments("l", "r"))?;
        writeln!(out, "\\hline\n{}\n\\hline", line(self.header()))?;
        self.each_row(|cells| writeln!(out, "{}", line(cells)))?;
        writeln!(out, "\\hline\n\\end{{tabular}}")
    }

    /// The number of rows below the header.
    pub fn rows(&self) -> usize {
        self.sweep.runs() / self.seeds()
    }

    pub fn header(&self) -> Vec<String> {
        let keys = self.sweep.axes[..self.names.len()].iter();
        let names = keys.map(|axis| axis.key.as_str()).chain(["ok"]);
        names
            .chain(self.figures.iter().copied())
            .map(str::to_owned)
            .collect()
    }

    pub fn each_row(&self, mut visit: impl FnMut(Vec<String>) -> io::Result<()>) -> io::Result<()> {
        let seeds = self.seeds();
        let mut spreads = vec![Spread::default(); self.figures.len()];
        let mut ok = 0;
        self.outcomes.each(|run, outcome| {
            ok += usize::from(outcome.status == Status::Ok);
            for (name, spread) in self.figures.iter().zip(&mut spreads) {
                spread.extend(outcome.valid_figure(name));
            }
            if (run + 1) % seeds != 0 {
                return Ok(());
            }
            let names = self.names.iter().enumerate();
            let mut row =
                Vec::from_iter(names.map(|(axis, names)| names.at(self.sweep.position(run, axis))));
            row.push(format!("{}/{seeds}", std::mem::take(&mut ok)));
            row.extend(
                spreads
                    .iter_mut()
                    .map(|spread| cell(std::mem::take(spread))),
            );
            visit(row)
        })
    }

    fn seeds(&self) -> usize {
        let seed = self.sweep.axes.last().filter(|axis| axis.is_seed());
        seed.map_or(1, |axis| axis.count())
    }

    fn alignments(&self, left: &str, right: &str) -> String {
        left.repeat(self.names.len()) + &right.repeat(1 + self.figures.len())
    }
}

/// The mean to four digits or so, and the deviation to as many decimals.
fn cell(spread: Spread) -> String {
    let size = spread.mean.abs();
    let text = |value: f64| match size {
        1e-3..1e9 => grouped(
            value,
            (3.0 - libm::log10(size.max(0.1)).floor()).max(0.0) as usize,
        ),
        _ => quantity(value),
    };
    match (spread.count, spread.deviation()) {
        (0, _) => "–".to_owned(),
        (_, None) => text(spread.mean),
        (_, Some(deviation)) => format!("{} ± {}", text(spread.mean), text(deviation)),
    }
}

fn markdown(text: &str) -> String {
    let letters: Vec<char> = printable(text).chars().collect();
    let is_word = |at: usize| letters.get(at).is_some_and(|c| c.is_alphanumeric());
    let mut escaped = String::new();
    for (at, &c) in letters.iter().enumerate() {
        let joins_words = c == '_' && is_word(at.wrapping_sub(1)) && is_word(at + 1);
        if r"\`*_[]<>|&~$#".contains(c) && !joins_words {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

fn latex(text: &str) -> String {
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
        '–' => "--".to_owned(),
        c => c.to_string(),
    };
    printable(text).chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        assert_eq!(markdown("dead_space _<b>|\n"), r"dead_space \_\<b\>\|\\n");
        assert_eq!(
            latex(r"[a_1 & \input{x}"),
            r"{[}a\_1 \& \textbackslash{}input\{x\}"
        );
    }

    #[test]
    fn a_deviation_has_the_decimals_of_its_mean() {
        let of = |values: &[f64]| {
            let mut spread = Spread::default();
            spread.extend(values.iter().copied());
            cell(spread)
        };
        assert_eq!(of(&[191_000.0, 192_000.0, 193_000.0]), "192,000 ± 1,000");
        assert_eq!(of(&[0.24, 0.25, 0.26]), "0.2500 ± 0.0100");
        assert_eq!([of(&[0.0]), of(&[])], ["0", "–"]);
    }
}
