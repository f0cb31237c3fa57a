//! Switching noise, and the decap that holds it within the limit.

mod budgets;
mod descent;
mod planner;
mod report;
mod scaling;
mod scenarios;
mod sizing;
mod testbench;
#[cfg(test)]
mod tests;
mod whitespace;

pub use self::planner::{Goal, Outcome, SupplyOutcome, plan};
pub use self::report::Report;
pub use self::testbench::{Peak, Testbench};
