//! `voltplan fetch`

use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressFinish, ProgressIterator};

use super::{Status, terminal};
use crate::error::{Error, Result};
use crate::fetch::{self, Origin};
use crate::formats::published::{self, Published};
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
    let is_in =
        |file: &Published, suite: &Path| Path::new(file.path).with_extension("").starts_with(suite);
    let is_known = |suite: &&PathBuf| published::all().any(|file| is_in(&file, suite));
    if let Some(unknown) = args.suites.iter().find(|suite| !is_known(suite)) {
        let error = Error::new(format!("there is no benchmark {}", unknown.display()));
        return Err(error.help("give `gsrc`, `mcnc`, `hbplus`, or a part such as `gsrc/hard/n100`"));
    }
    let files: Vec<Published> = published::all()
        .filter(|file| args.suites.is_empty() || args.suites.iter().any(|s| is_in(file, s)))
        .collect();
    let origin = match args.from {
        Some(folder) => Origin::Folder(folder),
        None => Origin::server(args.mirror.as_deref().unwrap_or(fetch::UPSTREAM)),
    };
    let bar = ProgressBar::new(files.len() as u64).with_finish(ProgressFinish::AndClear);
    let mut fetched = 0;
    for &file in files.iter().progress_with(bar) {
        fetched += usize::from(fetch::ensure(file, &origin, &args.out)?);
    }
    let (all, folder) = (count(files.len(), "file"), args.out.display());
    terminal::print(format_args!(
        "{all} checked in {folder}, {fetched} of them new"
    ))?;
    Ok(Status::Success)
}
