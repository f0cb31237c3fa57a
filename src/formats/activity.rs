//! Switching activity as a table: a column for each block, and a row for each cycle.

use std::collections::HashMap;

use super::source::Source;
use super::words::lines;
use crate::error::{Error, Result};
use crate::model::Design;
use crate::model::limits::Domain;

const MOST_VALUES: usize = 20_000_000;

/// For each cycle, each block's charge as a multiple of its mean. A block with no column has 1.
pub fn read(source: &Source, design: &Design) -> Result<Vec<Vec<f64>>> {
    let names = || design.blocks.iter().map(|block| block.name.as_str());
    let blocks: HashMap<&str, usize> = names().zip(0..).collect();
    // Among semicolons a comma marks decimals, and must not pass for a separator.
    let has_semicolons = (lines(source).next()).is_some_and(|row| row.whole().text.contains(';'));
    let separators = if has_semicolons { ";\"" } else { ",\"" };
    let mut rows = lines(source).filter(|&(mut row)| row.next(separators).is_some());
    let mut columns = Vec::new();
    if let Some(mut header) = rows.next() {
        while let Some(word) = header.next(separators) {
            let name = word.text;
            let Some(&block) = blocks.get(name) else {
                let error = word.error(format!("the design has no block `{name}`"));
                let error = error.help("the first row names the blocks");
                return Err(error.suggest_nearest(name, names()));
            };
            if columns.contains(&block) {
                return Err(word.error(format!("block `{name}` has two columns")));
            }
            columns.push(block);
        }
    }
    let mut cycles = Vec::new();
    for mut row in rows {
        if (cycles.len() + 1) * blocks.len() > MOST_VALUES {
            return Err(row.error(format!("cycles x blocks exceeds {MOST_VALUES}")));
        }
        let mut activity = vec![1.0; design.blocks.len()];
        for &block in &columns {
            let what = format!("the activity of `{}`", design.blocks[block].name);
            activity[block] = row.number(separators, &what, Domain::Weight)?;
        }
        row.finish(separators)?;
        cycles.push(activity);
    }
    if cycles.is_empty() {
        let error = Error::new(format!("{} has no cycles", source.name));
        return Err(error.help("give a row of block names, and then a row for each cycle"));
    }
    Ok(cycles)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::result::testing::example;

    fn parse(text: &str) -> Result<Vec<Vec<f64>>> {
        read(&Source::inline("a.csv", text), &example().0.design)
    }

    #[test]
    fn columns_find_their_blocks() {
        let cycles = parse("\"io\",cpu\r\n0.5, 2\r\n0\t1\r\n").unwrap();
        assert_eq!(cycles, [[2.0, 1.0, 0.5], [1.0, 1.0, 0.0]]);
        assert_eq!(parse("io;cpu\n\"0.5\";2\n;\n0;1").unwrap(), cycles);
    }

    #[test]
    fn faults_name_their_line() {
        for (text, start) in [
            ("cpo\n1", "a.csv:1: the design has no block `cpo`"),
            ("io,io\n1,1", "a.csv:1: block `io` has two columns"),
            (
                "io,l2\n1,",
                "a.csv:2: the line ends before the activity of `l2`",
            ),
            ("io\n1,5", "a.csv:2: unexpected `5`"),
            (
                "io\n-1",
                "a.csv:2: the activity of `io` must not be negative",
            ),
            (
                "io;l2\n1,5;2",
                "a.csv:2: the activity of `io` must be a number",
            ),
            ("io\n", "a.csv has no cycles"),
        ] {
            let message = parse(text).unwrap_err().to_string();
            assert!(message.starts_with(start), "{message}");
        }
    }
}
