//! What goes where: results to standard output, all else to standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::PathBuf;

use crate::error::{Error, Result, Warning, printable};
use crate::floorplan::Violation;

/// The violations of a new result that are shown. `check` lists them all.
const MOST_VIOLATIONS: usize = 5;

/// Writes `text` and a newline to standard output. A reader that has left is no failure.
pub fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(Error::new(format!(
            "cannot write to standard output: {cause}"
        ))),
        _ => Ok(()),
    }
}

/// Writes one line to standard error.
pub fn note(line: impl Display) {
    tell(&printable(&line.to_string()));
}

pub fn error(error: &Error) {
    tell(&error.report(has_colour()));
}

pub fn warnings(warnings: &[Warning]) {
    for warning in warnings {
        tell(&warning.report(has_colour()));
    }
}

pub fn violations(violations: &[Violation]) {
    for violation in violations {
        note(format_args!("violation: {violation}"));
    }
}

pub fn first_violations(all: &[Violation]) {
    violations(&all[..all.len().min(MOST_VIOLATIONS)]);
}

/// If standard error fails, there is nowhere left to say so.
fn tell(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

fn has_colour() -> bool {
    let is_declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    io::stderr().is_terminal() && !is_declined
}

/// Points out the files that still describe the result that a new one has replaced.
pub fn outdated(files: &[PathBuf]) {
    let warning = |file: &PathBuf| {
        let doubt = Error::new(format!("{} is from an earlier result", file.display()));
        doubt.help("make it again, or remove it").into_warning()
    };
    warnings(&Vec::from_iter(files.iter().map(warning)));
}
