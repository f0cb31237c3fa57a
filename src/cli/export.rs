//! `voltplan export`

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::{Status, terminal};
use crate::atomic::Batch;
use crate::error::{Error, Result};
use crate::export::{Export, Format, Options, export};
use crate::run::folder;

const EXAMPLES: &str = "\
Examples:
  voltplan export out/demo --format def --out demo.def
  voltplan export out/demo --out demo.lef
  voltplan export out/demo --format upf-openroad";

/// Write a result for another tool: DEF, LEF, UPF, Tcl, Bookshelf, HotSpot or CSV
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A result.json, or its folder
    result: PathBuf,

    /// The format [default: by the extension of --out]
    #[arg(
        long,
        short,
        value_enum,
        ignore_case = true,
        required_unless_present = "out"
    )]
    format: Option<Format>,

    /// The file to write [default: floorplan.def, or the like, beside the result]
    #[arg(long, short, value_name = "PATH")]
    out: Option<PathBuf>,

    #[command(flatten)]
    options: Options,
}

pub fn execute(args: Args) -> Result<Status> {
    let format = args
        .format
        .map_or_else(|| format_of(args.out.as_deref()), Ok)?;
    let plan = folder::read(&args.result)?;
    let violations = plan.check();
    if !violations.is_empty() {
        terminal::violations(&violations);
        terminal::note("the result fails its check, so nothing was exported");
        return Ok(Status::Failure);
    }
    let Export { text, companion } = export(&plan, format, &args.options)?;
    let name = format!("floorplan.{}", extension(format));
    let out = match args.out {
        Some(folder) if folder.is_dir() => folder.join(name),
        Some(file) => file,
        None => folder::of(&args.result).join(name),
    };
    let mut files = vec![(out.clone(), text)];
    files.extend(companion.map(|(extension, text)| (out.with_extension(extension), text)));
    let real = |path: &Path| path.canonicalize().ok();
    let result = real(&folder::result_file(&args.result));
    if files[1..].iter().any(|(path, _)| *path == out)
        || (real(&out).is_some() && real(&out) == result)
    {
        let error = Error::new(format!("{} is needed for another file", out.display()));
        return Err(error.help(format!("end the name in `.{}`", extension(format))));
    }
    let mut batch = Batch::default();
    files
        .iter()
        .try_for_each(|(path, text)| batch.add(path, text))?;
    batch.commit()?;
    for (path, _) in &files {
        terminal::note(format_args!("wrote {}", path.display()));
    }
    if format == Format::Flp && files.len() == 1 {
        terminal::note("the result has no power, so there is no power trace");
    }
    Ok(Status::Success)
}

fn format_of(out: Option<&Path>) -> Result<Format> {
    let extension = out.and_then(Path::extension).unwrap_or_default();
    Format::from_str(&extension.to_string_lossy(), true)
        .map_err(|_| Error::new("cannot tell the format from `--out`").help("give `--format`"))
}

fn extension(format: Format) -> &'static str {
    match format {
        Format::Pl => "pl",
        Format::Def => "def",
        Format::Lef => "lef",
        Format::Upf => "upf",
        Format::UpfOpenroad => "openroad.upf",
        Format::Tcl => "tcl",
        Format::Flp => "flp",
        Format::Csv => "csv",
    }
}
