//! Switching noise, and the decap that holds it within the limit.

mod budgets;
mod cause;
mod descent;
mod planner;
mod report;
mod scaling;
mod scenarios;
mod sizing;
mod testbench;
#[cfg(test)]
mod tests;
mod variation;
mod whitespace;
mod worst_case;

pub use self::cause::Cause;
pub use self::planner::{Goal, Outcome, SupplyOutcome, plan};
pub use self::report::Report;
pub use self::testbench::{Peak, Testbench};
pub use self::variation::Variation;
pub use self::worst_case::plan_for_worst_case;
