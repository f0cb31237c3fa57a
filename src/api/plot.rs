//! Drawing a finished floorplan.

use std::path::{Path, PathBuf};

use super::{Observer, PlanInput};
use crate::atomic;
use crate::error::{Error, Result};
use crate::render::{self, PictureOptions};
use crate::run::folder;

pub struct PlotOptions {
    pub input: PlanInput,
    /// The picture's file; by default `floorplan.svg`, or the like, beside the result.
    pub out: Option<PathBuf>,
    /// By default, what the extension of `out` says, or else SVG.
    pub format: Option<PlotFormat>,
    /// Whether the nets are drawn too.
    pub nets: bool,
    /// Whether the search is charted instead of the floorplan.
    pub convergence: bool,
}

#[derive(Clone, Copy)]
pub enum PlotFormat {
    Svg,
    #[cfg(feature = "raster")]
    Png,
    /// The whole report.
    Html,
}

impl PlotFormat {
    fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("svg") => Ok(Self::Svg),
            #[cfg(feature = "raster")]
            Some("png") => Ok(Self::Png),
            Some("html") => Ok(Self::Html),
            _ => {
                let error = Error::new(format!("cannot tell the format of {}", path.display()));
                Err(error.help("end the name in `.html`, `.svg` or `.png`, or give `--format`"))
            }
        }
    }
}

/// Writes the picture, and returns its file.
pub fn plot(options: &PlotOptions, observer: &impl Observer) -> Result<PathBuf> {
    let format = match (options.format, &options.out) {
        (Some(format), _) => format,
        (None, Some(out)) => PlotFormat::of(out)?,
        (None, None) => PlotFormat::Svg,
    };
    let plan = options.input.read(observer)?;
    let picture = PictureOptions {
        nets: options.nets,
        ..PictureOptions::default()
    };
    let (name, svg) = match options.convergence {
        true => ("convergence", render::convergence_svg(&plan)),
        false => ("floorplan", render::floorplan_svg(&plan, &picture)),
    };
    let (name, extension, content) = match format {
        PlotFormat::Svg => (name, "svg", svg.into_bytes()),
        #[cfg(feature = "raster")]
        PlotFormat::Png => (name, "png", render::png(&svg).map_err(Error::new)?),
        PlotFormat::Html => ("report", "html", render::report_html(&plan).into_bytes()),
    };
    let beside_result = || folder::of(&options.input.path).join(format!("{name}.{extension}"));
    let out = options.out.clone().unwrap_or_else(beside_result);
    atomic::write(&out, content)?;
    Ok(out)
}
