//! How much, and which numbers, a problem may hold.

pub const MAX_BLOCKS: usize = 100_000;
pub const MAX_PADS: usize = 1_000_000;
pub const MAX_PINS: usize = 10_000_000;
/// Of all signals together.
pub const MAX_BITS: u64 = 10_000_000;
/// The same with a shifter cell, since each shifter is placed and stored.
pub const MAX_SHIFTED_BITS: u64 = 1_000_000;
pub const MAX_DIES: usize = 16;
pub const MAX_ISLANDS: usize = 64;
/// Regrouping a finished floorplan may make more islands than a search can.
pub const MAX_REGROUPED_ISLANDS: usize = 1000;
pub const MAX_SUPPLY_PINS: usize = 1000;
/// Sets of voltages, and of sleep groups, are 64-bit masks in the search.
pub const MAX_VOLTAGES: usize = 64;
pub const MAX_SLEEP_GROUPS: usize = 64;
/// Of switching noise: the cycles in a scenario, and the seeded scenarios.
pub const MAX_CYCLES: usize = 64;
pub const MAX_PATTERNS: usize = 1000;

/// Far beyond any unit in use, yet products of several such numbers stay finite and non-zero.
const HUGE: f64 = 1e30;
const TINY: f64 = 1e-30;
pub const MAX_FACTOR: f64 = 1e6;

/// The values that a number may take. None has NaN or an infinity.
#[derive(Clone, Copy, Debug)]
pub enum Domain {
    /// A coordinate or an offset.
    Signed,
    /// A length, an area or a voltage.
    Positive,
    /// A power or a delay.
    NonNegative,
    /// A share of a whole.
    Share,
    /// A share that is not nothing.
    Fraction,
    /// A weight, or a share that may exceed the whole.
    Weight,
    /// An aspect, an effort or a time in seconds.
    Factor,
}

impl Domain {
    /// `value` if it is in the domain, and otherwise what it must be.
    pub fn check(self, value: f64) -> Result<f64, String> {
        let (least, most) = match self {
            Self::Signed => (-HUGE, HUGE),
            Self::Positive => (TINY, HUGE),
            Self::NonNegative => (0.0, HUGE),
            Self::Share => (0.0, 1.0),
            Self::Fraction => (1.0 / MAX_FACTOR, 1.0),
            Self::Weight => (0.0, MAX_FACTOR),
            Self::Factor => (1.0 / MAX_FACTOR, MAX_FACTOR),
        };
        Err(match self {
            _ if (least..=most).contains(&value) => return Ok(value),
            _ if !value.is_finite() => "must be a finite number".into(),
            Self::Share => "must be from 0 to 1".into(),
            Self::Fraction if value > 1.0 => "is a share, and must be at most 1".into(),
            Self::Positive | Self::Factor | Self::Fraction if value <= 0.0 => {
                "must be greater than 0".into()
            }
            Self::NonNegative | Self::Weight if value < 0.0 => "must not be negative".into(),
            _ if value < least => format!("must be at least {least:e}"),
            _ => format!("must be at most {most:e}"),
        })
    }
}

/// The most rectangles of one island.
pub const MAX_RECTANGLES: usize = 8;
