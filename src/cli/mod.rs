//! The command line. Each subcommand is one file, whose `execute` turns its `Args` into a call of
//! [`crate::api`] and prints the outcome.

mod assign;
mod balance;
mod check;
mod completions;
mod console;
mod decap;
mod delivery;
mod diff;
mod export;
mod fetch;
mod generate;
mod grid;
mod help;
mod info;
mod init;
mod interrupt;
mod man;
mod options;
mod plot;
mod regroup;
mod route;
mod run;
mod schema;
mod solve;
mod summary;
mod supplies;
mod supply_study;
mod sweep;
mod terminal;
mod thermal;
mod usage;

use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::OnceLock;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::error::Result;

const EXAMPLES: &str = "\
Examples:
  voltplan run                       Plan the built-in SoC
  voltplan init                      Write chip.toml, an example to edit
  voltplan run chip.toml --seed 2    Plan a design of your own
  voltplan check out/chip            Check a result

Exit status: 0 for a legal result, 1 for none or a failed check, 2 for bad input or usage.";

/// A multi-supply-voltage floorplanner.
#[derive(Parser)]
#[command(name = "voltplan", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// Declares the subcommands, under the headings and in the order in which `--help` lists them.
macro_rules! commands {
    ($($heading:literal { $($name:ident => $module:ident,)* })*) => {
        #[derive(Subcommand)]
        enum Command {
            $($($name($module::Args),)*)*
        }

        impl Command {
            /// Each heading, with the number of commands under it.
            const GROUPS: &[(&str, usize)] = &[$(($heading, [$(stringify!($name)),*].len()),)*];

            fn execute(self) -> Result<Status> {
                match self {
                    $($(Self::$name(args) => $module::execute(args),)*)*
                }
            }
        }
    };
}

// The docs check finds the commands under the headings that end in "commands".
commands! {
    "Planning commands" {
        Run => run,
        Sweep => sweep,
    }
    "Result commands" {
        Check => check,
        Diff => diff,
        Plot => plot,
        Export => export,
        Route => route,
        Thermal => thermal,
    }
    "Voltage commands" {
        Assign => assign,
        Supplies => supplies,
        Balance => balance,
        Regroup => regroup,
    }
    "Power delivery commands" {
        Grid => grid,
        Decap => decap,
        Solve => solve,
    }
    "Input commands" {
        Init => init,
        Info => info,
        Gen => generate,
        Fetch => fetch,
    }
    "Setup and help commands" {
        Schema => schema,
        Completions => completions,
        Man => man,
    }
}

/// How a command ends whose input was good.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Success = 0,
    /// No legal result, or a failed check.
    Failure = 1,
}

impl Status {
    fn of(succeeded: bool) -> Self {
        if succeeded {
            Self::Success
        } else {
            Self::Failure
        }
    }
}

const BAD_INPUT: u8 = 2;

/// Runs the `voltplan` command on the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os()))
}

/// The words that start the command again, if the process is not the command's own.
static LAUNCHER: OnceLock<Vec<OsString>> = OnceLock::new();

/// Runs the command within another program, such as Python, and returns its exit status.
pub fn hosted(launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    LAUNCHER.get_or_init(|| launcher);
    run(["voltplan".into()].into_iter().chain(arguments))
}

fn run(words: impl Iterator<Item = OsString>) -> u8 {
    let matches = help::with_groups(Cli::command(), Command::GROUPS).try_get_matches_from(words);
    let cli = matches.and_then(|matches| Cli::from_arg_matches(&matches));
    let cli = cli.unwrap_or_else(|error| usage::with_tip(error).exit());
    match cli.command.execute() {
        Ok(status) => status as u8,
        Err(error) => {
            terminal::error(&error);
            BAD_INPUT
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::Cli;

    #[test]
    fn every_command_has_a_description_and_an_example() {
        Cli::command().debug_assert();
        for command in Cli::command().get_subcommands() {
            let name = command.get_name();
            let examples = command.get_after_help().map(ToString::to_string);
            let call = format!("voltplan {name}");
            assert!(examples.is_some_and(|text| text.contains(&call)), "{name}");
            assert!(command.get_about().is_some(), "{name}");
        }
    }
}
