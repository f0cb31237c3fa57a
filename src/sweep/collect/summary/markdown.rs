//! `summary.md`, under the names and in the units of `runs.csv`.

use std::io::{self, Write};

use super::Summary;
use crate::error::printable;

pub fn write(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    let (name, legend) = (escaped(&summary.sweep.name), escaped(&summary.legend()));
    let header = summary.header();
    let headings = Vec::from_iter(header.iter().map(|text| escaped(text)));
    writeln!(out, "# {name}\n\n{legend}\n\n| {} |", headings.join(" | "))?;
    let stubs = summary.stub_keys().len();
    let alignments = "---|".repeat(stubs) + &"--:|".repeat(header.len() - stubs);
    writeln!(out, "|{alignments}")?;
    summary.each_row(None, |row| {
        let stubs = row.stubs.iter().map(|text| escaped(text));
        let cells = row.cells.iter().map(|cell| match cell.is_best {
            true => format!("**{}**", escaped(&cell.text)),
            false => escaped(&cell.text),
        });
        writeln!(
            out,
            "| {} |",
            Vec::from_iter(stubs.chain(cells)).join(" | ")
        )
    })
}

fn escaped(text: &str) -> String {
    let letters: Vec<char> = printable(text).chars().collect();
    let is_word = |at: usize| letters.get(at).is_some_and(|c| c.is_alphanumeric());
    let mut safe = String::new();
    for (at, &c) in letters.iter().enumerate() {
        let joins_words = c == '_' && is_word(at.wrapping_sub(1)) && is_word(at + 1);
        if r"\`*_[]<>|&~$#".contains(c) && !joins_words {
            safe.push('\\');
        }
        safe.push(c);
    }
    safe
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_stays_text() {
        let text = super::escaped("dead_space _<b>|\n");
        assert_eq!(text, r"dead_space \_\<b\>\|\\n");
    }
}
