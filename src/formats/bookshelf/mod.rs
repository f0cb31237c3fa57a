//! The GSRC Bookshelf floorplanning format: `.blocks`, `.nets` and `.pl` files with one stem.

mod blocks;
mod header;
mod nets;
mod pads;

use super::source::{Location, Source};
use crate::error::{Error, Result, Warning};
use crate::model::{Design, PadMode, Settings};

const BLOCKS_EXTENSIONS: [&str; 3] = ["blocks", "hardblocks", "softblocks"];
const OTHER_EXTENSIONS: [&str; 3] = ["nets", "pl", "aux"];

/// The blocks file of the design that `given` names, by its stem or by any of its files.
pub fn find(given: &Location) -> Option<Location> {
    let is_one_of = |extensions: [&str; 3]| extensions.iter().any(|e| given.has_extension(e));
    if is_one_of(BLOCKS_EXTENSIONS) {
        return given.exists().then(|| given.clone());
    }
    let mut stem = given.path.clone();
    if is_one_of(OTHER_EXTENSIONS) {
        stem.set_extension("");
    }
    BLOCKS_EXTENSIONS
        .iter()
        .map(|extension| given.with_path(stem.with_added_extension(extension)))
        .find(Location::exists)
}

/// Reads the blocks file and its companions. `settings` tells which omissions matter.
pub fn read(blocks: &Location, settings: &Settings, warnings: &mut Vec<Warning>) -> Result<Design> {
    let companion = |extension| blocks.with_path(blocks.path.with_extension(extension));
    let (nets, placement) = (companion("nets"), companion("pl"));
    let blocks_source = blocks.read(warnings)?;
    let mut nodes = blocks::read(&blocks_source, warnings)?;
    if !nets.exists() {
        return Err(missing(&nets, "nets", &blocks_source));
    }
    let nets = nets::read(&nets.read(warnings)?, &nodes, settings.pins, warnings)?;
    let pads_matter = settings.pads != PadMode::Ignored && !nodes.pads.is_empty();
    if placement.exists() {
        pads::read(
            &placement.read(warnings)?,
            &mut nodes,
            pads_matter,
            warnings,
        )?;
    } else if pads_matter {
        return Err(missing(&placement, "pad positions", &blocks_source).help(pads::IGNORE_PADS));
    }
    Ok(Design {
        name: blocks.stem(),
        blocks: nodes.blocks,
        pads: nodes.pads,
        nets,
    })
}

fn missing(file: &Location, content: &str, blocks: &Source) -> Error {
    let (file, blocks) = (file.path.display(), &blocks.name);
    Error::new(format!(
        "cannot find {file}, with the {content} for {blocks}"
    ))
}
