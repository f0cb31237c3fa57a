//! Pictures of a result. Lengths here are CSS pixels, with y pointing down.

mod animation;
pub(crate) mod chart;
mod convergence;
mod delivery;
mod difference;
pub(crate) mod figures;
mod floorplan;
mod page;
pub(crate) mod palette;
mod pixels;
#[cfg(feature = "raster")]
mod raster;
mod report;
pub(crate) mod routes;
pub(crate) mod supplies;
#[cfg(test)]
mod tests;
mod text;
pub(crate) mod timing;

pub(crate) use animation::Recording;
pub use convergence::convergence_svg;
pub(crate) use delivery::{drop_svg, noise_svg};
pub(crate) use difference::difference_svg;
pub(crate) use floorplan::{Extras, Marks, Overlay, floorplan_svg_with};
pub use floorplan::{PictureOptions, floorplan_svg};
#[cfg(feature = "raster")]
pub use raster::{RenderError, png};
pub use report::report_html;
pub(crate) use report::{Cell, SweepReport, SweepRow, sweep_report_html};
