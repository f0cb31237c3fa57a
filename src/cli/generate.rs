//! `voltplan gen`

use std::path::PathBuf;

use clap::value_parser;

use super::options::Input;
use super::{Status, terminal};
use crate::atomic::{self, Batch};
use crate::error::{Error, Result};
use crate::generate::timing::{FOUR_VOLTAGES, TWO_VOLTAGES, timing};
use crate::generate::{self, Recipe};
use crate::model::limits::{Domain, MAX_BLOCKS, MAX_PADS, MAX_PINS};

const EXAMPLES: &str = "\
Examples:
  voltplan gen design --blocks 500 --soft 0.3 --out big
  voltplan gen power big --kind sleep --out big.power.toml
  voltplan run big --set design.power=big.power.toml --set outline.whitespace=0.15";

const NETS_PER_BLOCK: u64 = 6;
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
    #[arg(value_parser = value_parser!(u64).range(1..=MAX_BLOCKS as u64))]
    blocks: u64,

    /// The share of the blocks that are soft, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    soft: f64,

    /// The number of nets between blocks [default: 6 per block]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(..=MOST_NETS))]
    nets: Option<u64>,

    /// The number of pads, each with a net of its own [default: 8 x the root of the blocks]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(..=MAX_PADS as u64))]
    pads: Option<u64>,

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
    kind: Kind,

    /// The power file [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// Each block has a lowest voltage from 1.0 to 1.5 V, and bears all above it
    Islands,
    /// Each block bears some of the voltages, and a few blocks sleep in groups
    Sleep,
    /// Blocks are slower at 1.0 V than at 1.5 V, with signals, level shifters and a cycle time
    Timing2,
    /// As timing2, with 1.1 and 1.3 V too
    Timing4,
}

pub fn execute(args: Args) -> Result<Status> {
    match args.what {
        What::Design(design) => write_design(&design, args.seed)?,
        What::Power(power) => write_power(power, args.seed)?,
    }
    Ok(Status::Success)
}

fn write_design(args: &DesignArgs, seed: u64) -> Result<()> {
    let soft = Domain::Share.check(args.soft);
    let recipe = Recipe {
        blocks: args.blocks as usize,
        soft: soft.map_err(|rule| Error::new(format!("--soft {rule}")))?,
        nets: args.nets.unwrap_or(NETS_PER_BLOCK * args.blocks) as usize,
        pads: args.pads.unwrap_or(8 * args.blocks.isqrt()) as usize,
        seed,
    };
    let mut stem = args.out.clone();
    if stem.extension().is_some_and(|end| end == "blocks") {
        stem.set_extension("");
    }
    let Some(name) = stem.file_name().filter(|_| !stem.is_dir()) else {
        let error = Error::new(format!("{} is a folder", stem.display()));
        return Err(error.help("add the design's name to it"));
    };
    let design = generate::design(&name.to_string_lossy(), &recipe);
    let mut batch = Batch::default();
    for (extension, text) in generate::bookshelf_files(&design, &remark(seed)) {
        batch.add(&stem.with_added_extension(extension), text)?;
    }
    batch.commit()?;
    terminal::note(format_args!(
        "wrote {}.blocks, .nets and .pl",
        stem.display()
    ));
    Ok(())
}

fn write_power(mut args: PowerArgs, seed: u64) -> Result<()> {
    // A config may name the very file that is to be made.
    args.input.set.push("design.power=".into());
    let problem = args.input.load()?.problem;
    let tables = match args.kind {
        Kind::Islands => generate::power::islands(&problem.design, seed),
        Kind::Sleep => generate::power::sleep(&problem.design, seed),
        Kind::Timing2 => timing(&problem.design, TWO_VOLTAGES, seed),
        Kind::Timing4 => timing(&problem.design, FOUR_VOLTAGES, seed),
    };
    let text = format!("# {}\n{tables}", remark(seed));
    let Some(out) = args.out else {
        return terminal::print(text.trim_end());
    };
    atomic::write(&out, text)?;
    terminal::note(format_args!("wrote {}", out.display()));
    Ok(())
}

fn remark(seed: u64) -> String {
    format!("Generated by voltplan with seed {seed}; not measured data.")
}
