//! Switching noise, and the decap that holds it within the limit.

mod bench;
mod budgets;
mod descent;
mod planner;
mod report;
mod scaling;
mod scenarios;
mod sizing;
#[cfg(test)]
mod tests;
mod whitespace;

pub use self::bench::{Bench, Peak};
pub use self::planner::{Goal, Outcome, SupplyOutcome, plan};
pub use self::report::Report;
