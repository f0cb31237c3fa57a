//! The rules that a stage of the search answers for.

use crate::floorplan::Violation;

/// Each scope includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Scope {
    Placement,
    /// The cycle time, the timing yield and the level shifters.
    Timing,
    /// The least size of a region of one voltage, and the number of islands once their rectangles are
    /// joined.
    Regions,
    /// The limit on temperature.
    Heat,
}

impl Scope {
    /// The first scope that answers for the violation.
    pub fn of(violation: &Violation) -> Self {
        match violation {
            Violation::WrongShifterCount { .. }
            | Violation::MissedCycleTime { .. }
            | Violation::MissedTimingYield { .. } => Self::Timing,
            Violation::BrokenConstraint { part, .. } if part.is_shifter() => Self::Timing,
            Violation::SmallRegion { .. } | Violation::TooManyIslands { .. } => Self::Regions,
            Violation::TooHot { .. } | Violation::ThermalRunaway => Self::Heat,
            _ => Self::Placement,
        }
    }
}
