//! The Bookshelf formats: `.blocks` or `.nodes`, with `.nets`, `.pl`, `.wts` and `.scl` files that
//! have the same stem or are listed in an `.aux` file. The NTHU course form is a dialect of them.

mod blocks;
mod files;
mod header;
mod nets;
mod nodes;
pub mod positions;
mod rows;
mod weights;

pub use blocks::{KINDS, OPENERS as BLOCKS_OPENERS};
pub use files::BLOCKS_EXTENSIONS;
pub use header::{Count, records};
pub use positions::IGNORE_PADS;

use self::files::Files;
use self::nets::BareOffsets;
use super::draft::{Draft, Imported};
use super::source::Source;
use crate::error::{Result, Warning};
use crate::model::{PadMode, Point, Settings};

pub fn read_blocks(
    file: &Source,
    settings: &Settings,
    warnings: &mut Vec<Warning>,
) -> Result<Imported> {
    with_blocks(file, &Files::beside(file), settings, warnings)
}

pub fn read_nodes(
    file: &Source,
    settings: &Settings,
    warnings: &mut Vec<Warning>,
) -> Result<Imported> {
    with_nodes(file, &Files::beside(file), settings, warnings)
}

pub fn read_aux(
    file: &Source,
    settings: &Settings,
    warnings: &mut Vec<Warning>,
) -> Result<Imported> {
    let files = Files::listed_in(file)?;
    let (mut imported, read) = match files.blocks() {
        Some(blocks) => {
            let imported = with_blocks(&blocks.read(warnings)?, &files, settings, warnings)?;
            (imported, BLOCKS_EXTENSIONS)
        }
        None => {
            let nodes = files.require("nodes", "blocks")?.read(warnings)?;
            (
                with_nodes(&nodes, &files, settings, warnings)?,
                &["nodes", "scl"][..],
            )
        }
    };
    files.mention_unread(&[read, &["nets", "wts", "pl"]].concat(), warnings);
    imported.design.name = file.location.stem();
    Ok(imported)
}

/// Adds the nets in the `.nets` file beside `file`, for a format that borrows it.
pub fn read_nets_beside(
    file: &Source,
    draft: &mut Draft,
    settings: &Settings,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let files = Files::beside(file);
    read_nets(&files, BareOffsets::Percentages, draft, settings, warnings)
}

fn with_blocks(
    file: &Source,
    files: &Files,
    settings: &Settings,
    warnings: &mut Vec<Warning>,
) -> Result<Imported> {
    let (mut draft, pad_count) = blocks::read(file, warnings)?;
    let pads_matter = settings.pads != PadMode::Ignored;
    // If both are missing, the nets are the first to be asked for.
    let is_needed = pads_matter && !draft.pads.is_empty() && files.find("nets").is_some();
    let placement = read_placement(files, is_needed, warnings)?;
    let entries = placement.as_ref().map(positions::read).transpose()?;
    let entries = entries.unwrap_or_default();
    if let Some(count) = pad_count {
        // The NTHU course's readers take the terminals from the `.pl` alone.
        for entry in &entries {
            if draft.pads.len() < count.claimed
                && entry.size.is_none()
                && !draft.has(entry.name.text)
            {
                draft.add_pad(entry.name, Point::default())?;
            }
        }
        count.compare(draft.pads.len(), "terminals", false, warnings)?;
    }
    let offsets = BareOffsets::Percentages;
    read_nets(files, offsets, &mut draft, settings, warnings)?;
    if let Some(placement) = &placement {
        positions::apply(&entries, placement, &mut draft, pads_matter)?;
    }
    draft.finish(file)
}

fn with_nodes(
    file: &Source,
    files: &Files,
    settings: &Settings,
    warnings: &mut Vec<Warning>,
) -> Result<Imported> {
    let nodes = nodes::read(file, warnings)?;
    let rows = match files.find("scl") {
        Some(rows) => Some(rows::read(&rows.read(warnings)?)?),
        None => None,
    };
    let has_terminals = nodes.iter().any(|node| node.is_terminal());
    let pads_matter = settings.pads != PadMode::Ignored && has_terminals;
    let placement = read_placement(files, pads_matter, warnings)?;
    let mut entries = match &placement {
        Some(placement) => positions::read(placement)?,
        None => Vec::new(),
    };
    let mut draft = nodes::sort_out(&nodes, &mut entries, rows, warnings)?;
    draft.require_blocks(file)?;
    if let Some(placement) = &placement {
        positions::apply(&entries, placement, &mut draft, pads_matter)?;
    }
    read_nets(files, BareOffsets::Lengths, &mut draft, settings, warnings)?;
    draft.finish(file)
}

fn read_nets(
    files: &Files,
    offsets: BareOffsets,
    draft: &mut Draft,
    settings: &Settings,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let no_nets = "to pack the blocks alone, make that file with the line `NumNets : 0`";
    let nets = files.require("nets", "nets");
    let nets = nets.map_err(|error| error.help(no_nets))?.read(warnings)?;
    let numbers = nets::read(&nets, draft, offsets, settings.pins, warnings)?;
    match files.find("wts") {
        Some(weights) => weights::read(&weights.read(warnings)?, draft, &numbers, warnings),
        None => Ok(()),
    }
}

fn read_placement(
    files: &Files,
    is_needed: bool,
    warnings: &mut Vec<Warning>,
) -> Result<Option<Source>> {
    match files.require("pl", "pads' positions") {
        Ok(placement) => placement.read(warnings).map(Some),
        Err(missing) if is_needed => Err(missing.help(IGNORE_PADS)),
        Err(_) => Ok(None),
    }
}
