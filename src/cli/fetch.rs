//! `voltplan fetch`

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressFinish};

use super::{Status, terminal};
use crate::api::{self, FetchOptions, FetchSource};
use crate::error::Result;
use crate::formats::published;
use crate::render::figures::count;

const EXAMPLES: &str = "\
Examples:
  voltplan fetch
  voltplan fetch gsrc/hard mcnc
  voltplan fetch --from /data/benchmarks

Each file is checked against its SHA-256. Files that are already there are kept.";

/// Download the public GSRC, MCNC and HB+ benchmarks
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Fetch only these: gsrc, mcnc, hbplus, or a part such as gsrc/hard or gsrc/hard/n100
    #[arg(value_name = "SUITE")]
    suites: Vec<PathBuf>,

    /// The folder to fill
    #[arg(long, short, value_name = "DIR", default_value = published::FOLDER)]
    out: PathBuf,

    /// Copy from this folder, laid out as the one to fill, instead of downloading
    #[arg(long, value_name = "DIR", conflicts_with = "mirror")]
    from: Option<PathBuf>,

    /// Download from this copy of the source repository
    #[arg(long, value_name = "URL")]
    mirror: Option<String>,
}

pub fn execute(args: Args) -> Result<Status> {
    let source = match (args.from, args.mirror) {
        (Some(folder), _) => FetchSource::Folder(folder),
        (None, Some(url)) => FetchSource::Mirror(url),
        (None, None) => FetchSource::Upstream,
    };
    let options = FetchOptions {
        suites: args.suites,
        out: args.out,
        source,
    };
    let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
    let outcome = api::fetch(&options, move |done, all| {
        bar.set_length(all as u64);
        bar.set_position(done as u64);
    })?;
    let (all, fetched) = (count(outcome.checked, "file"), outcome.fetched);
    let folder = options.out.display();
    terminal::print(format_args!(
        "{all} checked in {folder}, {fetched} of them new"
    ))?;
    Ok(Status::Success)
}
