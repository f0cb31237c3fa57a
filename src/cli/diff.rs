//! `voltplan diff`

use std::path::PathBuf;

use super::Status;
use super::options::Verbosity;
use super::summary::{self, Table};
use crate::api::{self, DiffOptions};
use crate::error::{Result, abridged};
use crate::render::figures::{count, quantity, volts};
use crate::result::{BlockChange, Change, Difference};

/// A list of blocks is cut after so many. `--json` has them all.
const MOST_NAMED: usize = 20;

const EXAMPLES: &str = "\
Examples:
  voltplan diff out/first out/second
  voltplan diff old.json new.json --json --out changes.svg";

/// Compare two results: metrics, moves, voltages and islands
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The earlier result.json or its folder
    before: PathBuf,
    /// The later one
    after: PathBuf,
    /// The picture's file [default: diff.svg beside the later result]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn execute(
    Args {
        before,
        after,
        out,
        verbosity,
    }: Args,
) -> Result<Status> {
    let mut table = Table::new(format!("from {} to {}", before.display(), after.display()));
    let (difference, picture) = api::diff(&DiffOptions { before, after, out })?;
    describe(&difference, &mut table);
    table.row("picture", picture.display());
    summary::print(&table, &difference, verbosity)?;
    Ok(Status::Success)
}

fn describe(difference: &Difference, table: &mut Table) {
    let Difference {
        blocks, islands, ..
    } = difference;
    for (name, change) in &difference.metrics {
        table.row(name, arrow(change, |&value| quantity(value)));
    }
    table.row(
        "islands",
        format!("{} -> {}", islands.before, islands.after),
    );
    let [mean, greatest] = [difference.mean_move, difference.greatest_move].map(quantity);
    table.row(
        "moves",
        format!(
            "{mean} on average and at most {greatest}, over {}",
            count(blocks.len(), "common block")
        ),
    );
    let mut list = |label: &str, items: &[String]| {
        table.row(
            label,
            if items.is_empty() {
                "none".to_owned()
            } else {
                abridged(items, MOST_NAMED)
            },
        );
    };
    let changed = |describe: &dyn Fn(&BlockChange) -> Option<String>| -> Vec<String> {
        blocks
            .iter()
            .filter_map(|block| Some(format!("{} ({})", block.name, describe(block)?)))
            .collect()
    };
    list("added", &difference.added);
    list("removed", &difference.removed);
    list(
        "other voltage",
        &changed(&|block| Some(arrow(block.voltage.as_ref()?, |&voltage| volts(voltage)))),
    );
    list(
        "other island",
        &changed(&|block| Some(arrow(block.island.as_ref()?, usize::to_string))),
    );
    let restacked = changed(&|block| {
        block
            .die
            .map(|die| format!("{} -> {}", die.before, die.after))
    });
    if !restacked.is_empty() {
        list("other die", &restacked);
    }
    list(
        "other sleep",
        &changed(&|block| Some(arrow(block.sleep_group.as_ref()?, String::clone))),
    );
}

fn arrow<T>(change: &Change<Option<T>>, show: impl Fn(&T) -> String) -> String {
    let [before, after] = [&change.before, &change.after]
        .map(|value| value.as_ref().map_or("none".to_owned(), &show));
    format!("{before} -> {after}")
}
