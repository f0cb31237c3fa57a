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
//! | To | Start at |
//! |---|---|
//! | build a problem in code | [`DesignBuilder`], [`load_toml`] |
//! | read what a problem holds | [`Problem::blocks`] |
//! | make, evaluate and check any floorplan | [`Problem::floorplan`], [`Plan::of`], [`read_placement`] |
//! | add a cost term | [`CostTerm`] |
//! | follow or stop a search | [`Control`] |
//! | analyse a plan | [`analysis`] |
//! | store or export it | [`Plan::save`], [`read_result`], [`Plan::export`] |
//!
//! The default features are `cli` (the command, which needs the others), `fetch` (downloads of
//! the public benchmarks) and `raster` (`png` and GIF output). The command also turns on `pdf`.

#![warn(missing_docs, unnameable_types)]
// Only the command line calls most of `api`. A build with it finds what is unused.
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
mod jagged;
mod layout;
mod library;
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
pub use cli::{hosted as hosted_command_line, main as command_line};
pub use error::{Error, Warning};
pub use export::{Export, Format as ExportFormat, Options as ExportOptions};
pub use floorplan::{Decap, Floorplan, Island, LevelShifter, PlacedBlock};
pub use floorplan::{Part, Violation};
pub use formats::{Loaded, load, load_demo, load_toml};
pub use library::{CostTerm, DesignBuilder, analysis, read_placement};
pub use model::{Block, BlockId, Level, Net, Pad, PadId, Pin, Shape, Signal, SleepGroup};
pub use model::{BlockView, Pull};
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
