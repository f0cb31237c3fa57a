//! `voltplan completions`

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Status, terminal};
use crate::error::Result;

const EXAMPLES: &str = "\
Examples:
  voltplan completions bash > ~/.local/share/bash-completion/completions/voltplan
  voltplan completions zsh > ~/.zfunc/_voltplan
  voltplan completions fish > ~/.config/fish/completions/voltplan.fish";

/// Print the script with which a shell completes commands and options
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell that is to read it
    shell: Shell,
}

pub fn execute(args: Args) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "voltplan", &mut script);
    terminal::print(String::from_utf8_lossy(&script).trim_end())?;
    Ok(Status::Success)
}
