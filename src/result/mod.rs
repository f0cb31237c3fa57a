//! The finished floorplan, with the plain evaluator, the legality check and the result file.

mod check;
mod delivery;
mod domains;
mod extra;
mod feeds;
mod figures;
mod file;
mod floorplan;
mod goal;
mod history;
mod metrics;
mod plan;
mod rank;
mod signals;
#[cfg(test)]
pub(crate) mod testing;
mod timing_report;
mod violation;

pub use check::check;
pub(crate) use domains::{Domain, Domains, Neighbours};
pub(crate) use extra::ExtraTerm;
pub(crate) use feeds::{Feed, feeds, shortest_feeds};
pub use file::ParseError;
pub(crate) use file::record_per_line;
pub use floorplan::{Decap, Floorplan, Island, LevelShifter, PlacedBlock};
pub(crate) use goal::Pursuit;
pub use history::Sample;
pub use metrics::{Metrics, evaluate};
pub(crate) use metrics::{PinPlaces, bounding_box, corners};
pub use plan::{Plan, Run};
pub(crate) use rank::{Rank, Scope};
pub(crate) use signals::{TimingAnalysis, routes};
pub(crate) use timing_report::{Bin, Through, TimingReport};
pub use violation::{Part, Violation};
