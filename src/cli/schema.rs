//! `voltplan schema`

use super::{Status, terminal};
use crate::error::Result;

const EXAMPLES: &str = "\
Example:
  voltplan schema > voltplan.schema.json

Editors that use Taplo or Tombi then complete and check a config whose first line is
  #:schema ./voltplan.schema.json";

const SCHEMA: &str = include_str!("../../docs/config.schema.json");

/// Print the JSON Schema of configs and TOML designs, for editors
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {}

pub fn execute(_: Args) -> Result<Status> {
    terminal::print(SCHEMA.trim_end())?;
    Ok(Status::Success)
}
