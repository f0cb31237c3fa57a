//! `voltplan plot`

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::subject::Subject;
use super::{Status, terminal};
use crate::atomic;
use crate::error::{Error, Result};
use crate::render::{self, PictureOptions};
use crate::run::folder;

const EXAMPLES: &str = "\
Examples:
  voltplan plot out/demo --format png
  voltplan plot out/demo --nets --out wiring.svg
  voltplan plot out/demo --convergence --out convergence.png";

/// Draw a result again, as SVG, PNG or its report
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    subject: Subject,

    /// The picture's file [default: floorplan.svg, or the like, beside the result]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,

    /// The picture's format [default: by the extension of --out, or else svg]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,

    /// Draw the nets too
    #[arg(long)]
    nets: bool,

    /// Chart the search instead of drawing the floorplan
    #[arg(long, conflicts_with = "nets")]
    convergence: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Svg,
    Png,
    /// The whole report
    Html,
}

impl Format {
    fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        Self::from_str(&extension, true).map_err(|_| {
            Error::new(format!("cannot tell the format of {}", path.display()))
                .help("end the name in `.html`, `.svg` or `.png`, or give `--format`")
        })
    }
}

pub fn execute(args: Args) -> Result<Status> {
    let format = match (args.format, &args.out) {
        (Some(format), _) => format,
        (None, Some(out)) => Format::of(out)?,
        (None, None) => Format::Svg,
    };
    let plan = args.subject.read()?;
    let options = PictureOptions {
        nets: args.nets,
        ..PictureOptions::default()
    };
    let (name, svg) = match args.convergence {
        true => ("convergence", render::convergence_svg(&plan)),
        false => ("floorplan", render::floorplan_svg(&plan, &options)),
    };
    let (name, extension, content) = match format {
        Format::Svg => (name, "svg", svg.into_bytes()),
        Format::Png => (name, "png", render::png(&svg).map_err(Error::new)?),
        Format::Html => ("report", "html", render::report_html(&plan).into_bytes()),
    };
    let beside_result = || folder::of(&args.subject.result).join(format!("{name}.{extension}"));
    let out = args.out.unwrap_or_else(beside_result);
    atomic::write(&out, content)?;
    terminal::note(format_args!("wrote {}", out.display()));
    Ok(Status::Success)
}
