//! Reports: single HTML files that need no network.

mod markup;
mod run;
mod sweep;
mod table;
#[cfg(test)]
mod tests;
mod timing;

pub use run::report_html;
pub(crate) use sweep::{SweepReport, SweepRow, sweep_report_html};
pub(crate) use table::Cell;
