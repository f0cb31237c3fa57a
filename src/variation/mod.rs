//! Process variation: the spread of leakage, temperature and delay, and the timing yield.
//!
//! A [`field::Field`] expands a correlated parameter in independent normal variables. Each statistic
//! is an integral over those, taken at the fixed [`points::Points`]. So nothing is random, and
//! neither the maximum over paths nor leakage's feedback has to be taken for normal or linear.

mod derating;
mod field;
mod leakage;
mod matrix;
mod normal;
mod paths;
mod points;
mod statistics;
#[cfg(test)]
mod tests;
mod timing;

pub use self::derating::{expected_derating, least_derating};
pub use self::statistics::{Moments, Statistics};
pub use self::timing::StatisticalTiming;
