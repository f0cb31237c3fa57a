//! A multi-supply-voltage floorplanner.
//!
//! [`load`] reads a problem, [`plan`] searches for its best floorplan, [`Plan::check`] judges the
//! result independently of the search, and [`floorplan_svg`] draws it.
//!
//! ```
//! let loaded = voltplan::load_demo(&["voltage.islands=3", "search.effort=0.01"])?;
//! let plan = voltplan::plan(&loaded.problem, voltplan::Control::default());
//! assert!(plan.check().is_empty());
//! assert!(plan.floorplan.islands.len() <= 3);
//! let picture = voltplan::floorplan_svg(&plan, &Default::default());
//! assert!(picture.contains("modem"));
//! # Ok::<(), voltplan::Error>(())
//! ```
//!
//! The default features are `cli` (the command, which needs the others), `fetch` (downloads of
//! the public benchmarks), `raster` (`png` and GIF output) and `pdf`.

#![warn(missing_docs)]
// Only the command line calls `api` and reads its outcomes. A build with it finds what is unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod anneal;
mod api;
mod atomic;
mod circuit;
#[cfg(feature = "cli")]
mod cli;
mod csv_text;
mod delivery;
mod digest;
mod error;
mod export;
#[cfg(feature = "fetch")]
mod fetch;
mod floorplan;
mod flow;
mod formats;
mod gates;
mod generate;
mod layout;
mod mesh;
mod model;
mod objective;
mod render;
mod result;
mod routing;
mod run;
mod search;
mod supplies;
mod sweep;
mod thermal;
mod timing;
mod variation;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as command_line;
pub use error::{Error, Warning};
pub use floorplan::{Floorplan, Island, PlacedBlock};
pub use floorplan::{Part, Violation};
pub use formats::{Loaded, load, load_demo};
pub use model::{Orientation, Point, Problem, Rect, Size};
pub use objective::{Metrics, Sample};
pub use render::{PictureOptions, convergence_svg, floorplan_svg, report_html};
#[cfg(feature = "raster")]
pub use render::{RenderError, png};
pub use result::{ParseError, Plan, Run};
pub use run::folder::read as read_result;
pub use run::plan;
#[cfg(feature = "kernels")]
#[doc(hidden)]
pub use search::kernels::visit as visit_kernels;
pub use search::{Control, Progress};
