//! Liberty files with table-lookup delays. See `docs/gate-timing.md`.

use super::source::Source;
use crate::error::{Result, Warning};
use crate::gates::library::Library;

pub fn read(source: &Source, _warnings: &mut Vec<Warning>) -> Result<Library> {
    Err(source.error(0..0, "Liberty files cannot be read"))
}
