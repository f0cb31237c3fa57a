//! Pictures of a result. Lengths here are CSS pixels, with y pointing down. On paper, a
//! [`Sheet`] gives them a size at which no text is under 6 pt.

mod animation;
pub(crate) mod chart;
mod convergence;
mod delivery;
mod difference;
pub(crate) mod figures;
mod findings;
mod floorplan;
mod format;
pub(crate) mod labels;
mod legend;
mod page;
pub(crate) mod palette;
#[cfg(feature = "pdf")]
mod pdf;
mod pixels;
mod quantities;
#[cfg(feature = "raster")]
mod raster;
mod report;
pub(crate) mod routes;
pub(crate) mod supplies;
#[cfg(test)]
mod tests;
mod text;
mod thermal;
pub(crate) mod timing;
pub(crate) mod units;
mod width;

pub(crate) use animation::Recording;
pub use convergence::convergence_svg;
pub(crate) use convergence::{CONVERGENCE_CHARTS, convergence_figure};
pub(crate) use delivery::{drop_layer, drop_svg, grid_findings};
pub(crate) use delivery::{noise_findings, noise_layer, noise_svg};
pub(crate) use difference::difference_svg;
pub(crate) use findings::{Check, Findings, Layer};
pub(crate) use floorplan::{Extras, FigureStyle, Marks, Overlay, Panel};
pub use floorplan::{PictureOptions, floorplan_svg};
pub(crate) use floorplan::{figure_svg, floorplan_svg_with};
pub(crate) use format::PictureFormat;
pub(crate) use page::Sheet;
pub(crate) use quantities::block_layers;
#[cfg(feature = "raster")]
pub use raster::{RenderError, png};
pub use report::report_html;
pub(crate) use report::{Cell, SweepColumn, SweepReport, SweepRow};
pub(crate) use report::{report_html_with, sweep_report_html};
pub(crate) use thermal::{thermal_findings, thermal_svg};
pub(crate) use width::Width;
