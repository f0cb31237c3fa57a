//! A finished plan: its legality check, its rank among others, and the result file.

mod check;
mod difference;
mod figures;
mod file;
mod goal;
mod origin;
mod plan;
mod rank;
#[cfg(test)]
pub(crate) mod testing;
mod thermal_report;
mod timing_report;

pub(crate) use self::origin::Origin;
pub(crate) use check::Scope;
pub use check::check;
pub(crate) use difference::{BlockChange, Change, Difference};
pub use file::ParseError;
pub(crate) use file::{record_per_line, sort_as_in};
pub(crate) use goal::Pursuit;
pub(crate) use plan::leaves_metrics_undefined;
pub use plan::{Plan, Run};
pub(crate) use rank::Rank;
pub(crate) use thermal_report::{ThermalAnalysis, ThermalReport};
pub(crate) use timing_report::{Bin, Through, TimingReport};
