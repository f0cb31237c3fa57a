//! Reports: single HTML files that need no network.

mod floorplan;
mod markup;
mod run;
mod sweep;
mod table;
#[cfg(test)]
mod tests;
mod timing;
mod verdict;

pub use run::report_html;
pub(crate) use run::report_html_with;
pub(crate) use sweep::{SweepColumn, SweepReport, SweepRow, sweep_report_html};
pub(crate) use table::Cell;
