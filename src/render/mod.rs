//! Pictures of a result. Lengths here are CSS pixels, with y pointing down.

pub(crate) mod chart;
mod convergence;
pub(crate) mod figures;
mod floorplan;
mod page;
pub(crate) mod palette;
mod raster;
#[cfg(test)]
mod tests;
mod text;

pub use convergence::convergence_svg;
pub(crate) use floorplan::{Extras, Marks, Overlay, floorplan_svg_with};
pub use floorplan::{PictureOptions, floorplan_svg};
pub use raster::{RenderError, png};
