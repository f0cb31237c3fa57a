//! `voltplan gen`

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;

use super::console::Console;
use super::options::{Input, choices};
use super::{Status, terminal};
use crate::api::{self, DesignOptions, PowerKind, PowerOptions};
use crate::error::Result;
use crate::model::limits::{MAX_BLOCKS, MAX_PADS, MAX_PINS};

const EXAMPLES: &str = "\
Examples:
  voltplan gen design --blocks 500 --soft 0.3 --out big
  voltplan gen power big --kind sleep --out big.power.toml
  voltplan run big --set design.power=big.power.toml --set outline.whitespace=0.15";

/// A generated net has under three pins on average.
const MOST_NETS: u64 = MAX_PINS as u64 / 4;

/// Make a seeded, synthetic design or power file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    what: What,

    /// The same seed gives the same files
    #[arg(long, global = true, value_name = "N", default_value_t = 1)]
    seed: u64,
}

#[derive(clap::Subcommand)]
enum What {
    /// A design of any size, in the Bookshelf format
    #[command(after_help = EXAMPLES)]
    Design(DesignArgs),
    /// A power file for any design
    #[command(after_help = EXAMPLES)]
    Power(PowerArgs),
}

#[derive(clap::Args)]
struct DesignArgs {
    /// The number of blocks
    #[arg(long, value_name = "N", default_value_t = 100)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_BLOCKS as u64))]
    blocks: usize,

    /// The share of the blocks that are soft, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    soft: f64,

    /// The number of nets between blocks [default: 6 per block]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(..=MOST_NETS))]
    nets: Option<usize>,

    /// The number of pads, each with a net of its own [default: 8 x the root of the blocks]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(..=MAX_PADS as u64))]
    pads: Option<usize>,

    /// The stem of the .blocks, .nets and .pl files
    #[arg(long, short, value_name = "STEM")]
    out: PathBuf,
}

#[derive(clap::Args)]
struct PowerArgs {
    #[command(flatten)]
    input: Input,

    /// The recipe
    #[arg(long, value_enum, default_value = "islands")]
    kind: PowerKind,

    /// The power file [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

choices!(PowerKind {
    Islands => "islands": "Each block has a lowest voltage from 1.0 to 1.5 V, and bears all above it",
    Sleep => "sleep": "Each block bears some of the voltages, and a few blocks sleep in groups",
    Timing2 => "timing2": "Blocks are slower at 1.0 V than at 1.5 V, with signals, level shifters and a cycle time",
    Timing4 => "timing4": "As timing2, with 1.1 and 1.3 V too",
});

pub fn execute(args: Args) -> Result<Status> {
    match args.what {
        What::Design(design) => write_design(design, args.seed)?,
        What::Power(power) => write_power(power, args.seed)?,
    }
    Ok(Status::Success)
}

fn write_design(args: DesignArgs, seed: u64) -> Result<()> {
    let stem = api::generate_design(&DesignOptions {
        blocks: args.blocks,
        soft: args.soft,
        nets: args.nets,
        pads: args.pads,
        seed,
        out: args.out,
    })?;
    let stem = stem.display();
    terminal::note(format_args!("wrote {stem}.blocks, .nets and .pl"));
    Ok(())
}

fn write_power(args: PowerArgs, seed: u64) -> Result<()> {
    let options = PowerOptions {
        input: args.input.into(),
        kind: args.kind,
        seed,
        out: args.out,
    };
    let text = api::generate_power(&options, &Console::default())?;
    match options.out {
        Some(out) => terminal::note(format_args!("wrote {}", out.display())),
        None => terminal::print(text.trim_end())?,
    }
    Ok(())
}
