//! `voltplan schema`

use super::{Status, terminal};
use crate::error::Result;
use crate::formats::schema;

const EXAMPLES: &str = "\
Example:
  voltplan schema > voltplan.schema.json

Editors that use Taplo or Tombi then complete and check a config whose first line is
  #:schema ./voltplan.schema.json";

/// Print the JSON Schema of configs and TOML designs, for editors
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {}

pub fn execute(_: Args) -> Result<Status> {
    terminal::print(schema().trim_end())?;
    Ok(Status::Success)
}
