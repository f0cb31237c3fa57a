//! `voltplan man`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::{Cli, Status, terminal};
use crate::atomic::Batch;
use crate::error::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  voltplan man | man -l -
  voltplan man --out ~/.local/share/man/man1      and then: man voltplan-sweep";

/// Print the man page, or write one for every command
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The folder for voltplan.1, voltplan-run.1 and the rest
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn execute(args: Args) -> Result<Status> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    if let Some(folder) = args.out {
        let mut batch = Batch::default();
        add_pages(&command, &folder, &mut batch)?;
        batch.commit()?;
    } else {
        let mut page = Vec::new();
        write_page(&command, &mut page).map_err(Error::new)?;
        terminal::print(String::from_utf8_lossy(&page).trim_end())?;
    }
    Ok(Status::Success)
}

fn add_pages(command: &Command, folder: &Path, batch: &mut Batch) -> Result<()> {
    let path = folder.join(Man::new(command.clone()).get_filename());
    batch.add_with(&path, |out| write_page(command, out))?;
    (command.get_subcommands()).try_for_each(|inner| add_pages(inner, folder, batch))
}

/// The examples get a section of their own, in which their lines are kept as they are.
fn write_page(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    let bare = command.clone().after_help(None::<&str>);
    let source = concat!("voltplan ", env!("CARGO_PKG_VERSION"));
    Man::new(bare).source(source).render(out)?;
    let Some(examples) = command.get_after_help() else {
        return Ok(());
    };
    let mut section = Roff::new();
    section.control("SH", ["EXAMPLES"]).control("nf", []);
    let examples = examples.to_string();
    for line in examples.lines().filter(|line| !line.starts_with("Example")) {
        section.text([roman(line)]);
    }
    out.write_all(section.control("fi", []).to_roff().as_bytes())
}
