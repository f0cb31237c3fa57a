//! The ways in which a floorplan can be wrong, each with its message.

use std::fmt;

use crate::model::{Rect, Size};

/// A rectangle of the floorplan that a [`Violation`] is about.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Part {
    /// A block.
    Block {
        /// Its name.
        name: String,
        /// Its place.
        rect: Rect,
    },
    /// A voltage island.
    Island {
        /// Its index among the islands.
        index: usize,
        /// Its place.
        rect: Rect,
    },
    /// A decoupling capacitor.
    Decap {
        /// Its index among the decaps.
        index: usize,
        /// Its place.
        rect: Rect,
    },
    /// A level shifter.
    Shifter {
        /// The name of its signal's source.
        from: String,
        /// The name of its signal's sink.
        to: String,
        /// Its place.
        rect: Rect,
    },
    /// The whole die.
    Outline {
        /// Its extent.
        rect: Rect,
    },
    /// One of the others, in a stack.
    OnDie {
        /// The die that it lies on.
        die: usize,
        /// The part itself.
        part: Box<Part>,
    },
}

impl Part {
    /// Where the part lies.
    pub fn rect(&self) -> Rect {
        match *self {
            Self::Block { rect, .. }
            | Self::Island { rect, .. }
            | Self::Decap { rect, .. }
            | Self::Outline { rect }
            | Self::Shifter { rect, .. } => rect,
            Self::OnDie { ref part, .. } => part.rect(),
        }
    }

    /// The die that the part lies on, which is 0 in a flat design.
    pub fn die(&self) -> usize {
        match *self {
            Self::OnDie { die, .. } => die,
            _ => 0,
        }
    }

    pub(crate) fn is_shifter(&self) -> bool {
        match self {
            Self::OnDie { part, .. } => part.is_shifter(),
            _ => matches!(self, Self::Shifter { .. }),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Block { name, .. } => write!(f, "block {name:?}")?,
            Self::Island { index, .. } => write!(f, "island {index}")?,
            Self::Decap { index, .. } => write!(f, "decap {index}")?,
            Self::Outline { .. } => write!(f, "the outline")?,
            Self::Shifter { from, to, .. } => write!(f, "the level shifter {from:?} -> {to:?}")?,
            Self::OnDie { die, part } => return write!(f, "{part} on die {die}"),
        }
        let rect = self.rect();
        let [left, bottom, right, top] = [rect.x, rect.y, rect.right(), rect.top()].map(number);
        write!(f, " at ({left}, {bottom})-({right}, {top})")
    }
}

/// A broken rule. Its `Display` form is a sentence that names what is wrong, and where.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Violation {
    #[error("block {name:?} of the design is not placed")]
    MissingBlock { name: String },
    #[error("{block} is not in the design")]
    UnknownBlock { block: Part },
    #[error("{block} is placed more than once")]
    RepeatedBlock { block: Part },
    #[error("{block} is not listed in the design's order")]
    BlockOutOfOrder { block: Part },
    #[error("the outline, {}, has no finite, positive size", size(.outline))]
    DegenerateOutline { outline: Size },
    #[error("the outline has an aspect ratio of {aspect:.3}, but may have at most {limit}")]
    ElongatedOutline { aspect: f64, limit: f64 },
    #[error("{part} has no finite place and positive size")]
    Degenerate { part: Part },
    #[error("{part} is outside the stack: `stack.dies` is {dies}, and dies count from 0")]
    NoSuchDie { part: Part, dies: usize },
    #[error(
        "the {vias} vias that leave die {die} need an area of {}, but its whitespace is {}",
        number(*.needed), number(*.whitespace)
    )]
    NoRoomForVias {
        die: usize,
        vias: usize,
        needed: f64,
        whitespace: f64,
    },
    #[error("the outline is {}, but should be {}", size(.outline), size(.expected))]
    WrongOutline { outline: Size, expected: Size },
    #[error("{part} leaves the outline, {}", size(.outline))]
    OutsideOutline { part: Part, outline: Size },
    #[error("{block} should measure {} in its orientation", size(.expected))]
    WrongSize { block: Part, expected: Size },
    #[error("{block} has an area of {}, but needs {}", number(*.area), number(*.needed))]
    TooSmall { block: Part, area: f64, needed: f64 },
    #[error(
        "{block} has a width / height of {}, outside its bounds of {} to {}",
        number(*.aspect), number(*.min), number(*.max)
    )]
    WrongAspect {
        block: Part,
        aspect: f64,
        min: f64,
        max: f64,
    },
    #[error("{block} is rotated, but its `rotate` is false")]
    Rotated { block: Part },
    #[error("{part} {fault}")]
    BrokenConstraint { part: Part, fault: String },
    #[error("{first} overlaps {second}")]
    Overlap { first: Part, second: Part },
    #[error("there are more overlaps than the {listed} listed")]
    MoreOverlaps { listed: usize },
    #[error("the number of islands is {islands}, but may be at most {limit}")]
    TooManyIslands { islands: usize, limit: usize },
    #[error("{block} names island {index}, which does not exist")]
    UnknownIsland { block: Part, index: usize },
    #[error("{block} sticks out of its {island}")]
    OutsideIsland { block: Part, island: Part },
    #[error("{block} intrudes on {island}")]
    Intrusion { block: Part, island: Part },
    #[error("{block} has no voltage")]
    MissingVoltage { block: Part },
    #[error("{block} cannot run at {voltage} V")]
    ForbiddenVoltage { block: Part, voltage: f64 },
    #[error("{block} runs at {voltage} V, but its island at {supply} V")]
    NotAtIslandVoltage {
        block: Part,
        voltage: f64,
        supply: f64,
    },
    #[error("{block} is in no island, yet runs at {voltage} V and not at {supply} V")]
    NotAtBackgroundVoltage {
        block: Part,
        voltage: f64,
        supply: f64,
    },
    #[error("the background voltage is {voltage} V, but must be the chip's {chip} V")]
    BackgroundNotFree { voltage: f64, chip: f64 },
    #[error("{supplies} voltages are in use, but voltage.supplies allows {limit}")]
    TooManySupplies { supplies: usize, limit: usize },
    #[error("{block} is in a region of size {blocks}, but voltage.min_region is {least}")]
    SmallRegion {
        block: Part,
        blocks: usize,
        least: usize,
    },
    #[error("{island} sleeps with group {group:?}, which does not exist")]
    UnknownSleepGroup { island: Part, group: String },
    #[error("{block} is switched off with group {group:?}, but is not in it")]
    CannotSleep { block: Part, group: String },
    #[error("the signal {from:?} -> {to:?} needs {needed} level shifters, but has {placed}")]
    WrongShifterCount {
        from: String,
        to: String,
        needed: usize,
        placed: usize,
    },
    #[error("{shifter} is on no signal")]
    StrayShifter { shifter: Part },
    #[error("{decap} is on {voltage} V, which no block runs at")]
    UnusedSupply { decap: Part, voltage: f64 },
    #[error("{decap} claims {} F, but has room for {} F", number(*.claimed), number(*.actual))]
    WrongCapacitance {
        decap: Part,
        claimed: f64,
        actual: f64,
    },
    #[error(
        "timing is missed by {}: the path {} takes {}, and the cycle time is {}",
        number(*.critical_delay - *.cycle_time), chain(.path), number(*.critical_delay), number(*.cycle_time)
    )]
    MissedCycleTime {
        critical_delay: f64,
        cycle_time: f64,
        path: Vec<String>,
    },
    #[error(
        "{}% of chips meet the cycle time, but variation.timing_yield asks for {}%",
        number((1e6 * *.timing_yield).floor() / 1e4), number(100.0 * *.target)
    )]
    MissedTimingYield { timing_yield: f64, target: f64 },
    #[error("the peak temperature is {peak:.3} K, but thermal.limit is {} K", number(*.limit))]
    TooHot { peak: f64, limit: f64 },
    #[error("leakage and temperature drive each other up without bound")]
    ThermalRunaway,
    #[error(
        "metrics.{name} is {} in the result, but {} when recomputed",
        metric(*.claimed), metric(*.actual)
    )]
    WrongMetric {
        name: &'static str,
        claimed: Option<f64>,
        actual: Option<f64>,
    },
}

impl Violation {
    /// Whether it is the timing that fails: the cycle time, or the yield at that time.
    pub(crate) fn is_late(&self) -> bool {
        matches!(
            self,
            Self::MissedCycleTime { .. } | Self::MissedTimingYield { .. }
        )
    }

    /// The rectangle at fault, if there is one: for an overlap, what the two parts have in common.
    pub fn place(&self) -> Option<Rect> {
        match self {
            Self::Overlap { first, second }
            | Self::Intrusion {
                block: first,
                island: second,
            } => {
                let (a, b) = (first.rect(), second.rect());
                let (x, y) = (a.x.max(b.x), a.y.max(b.y));
                let (right, top) = (a.right().min(b.right()), a.top().min(b.top()));
                Some(Rect {
                    x,
                    y,
                    width: right - x,
                    height: top - y,
                })
            }
            _ => self.part().map(Part::rect),
        }
    }

    /// The die of [`Self::place`].
    pub fn die(&self) -> Option<usize> {
        self.part().map(Part::die)
    }

    fn part(&self) -> Option<&Part> {
        match self {
            Self::Overlap { first: part, .. }
            | Self::Intrusion { block: part, .. }
            | Self::NoSuchDie { part, .. }
            | Self::UnknownBlock { block: part }
            | Self::RepeatedBlock { block: part }
            | Self::BlockOutOfOrder { block: part }
            | Self::Degenerate { part }
            | Self::BrokenConstraint { part, .. }
            | Self::OutsideOutline { part, .. }
            | Self::WrongSize { block: part, .. }
            | Self::TooSmall { block: part, .. }
            | Self::WrongAspect { block: part, .. }
            | Self::Rotated { block: part }
            | Self::UnknownIsland { block: part, .. }
            | Self::OutsideIsland { block: part, .. }
            | Self::MissingVoltage { block: part }
            | Self::ForbiddenVoltage { block: part, .. }
            | Self::NotAtIslandVoltage { block: part, .. }
            | Self::NotAtBackgroundVoltage { block: part, .. }
            | Self::SmallRegion { block: part, .. }
            | Self::UnknownSleepGroup { island: part, .. }
            | Self::StrayShifter { shifter: part }
            | Self::UnusedSupply { decap: part, .. }
            | Self::WrongCapacitance { decap: part, .. }
            | Self::CannotSleep { block: part, .. } => Some(part),
            Self::MissingBlock { .. }
            | Self::DegenerateOutline { .. }
            | Self::ElongatedOutline { .. }
            | Self::WrongOutline { .. }
            | Self::MoreOverlaps { .. }
            | Self::NoRoomForVias { .. }
            | Self::TooManyIslands { .. }
            | Self::TooManySupplies { .. }
            | Self::BackgroundNotFree { .. }
            | Self::WrongShifterCount { .. }
            | Self::MissedCycleTime { .. }
            | Self::MissedTimingYield { .. }
            | Self::TooHot { .. }
            | Self::ThermalRunaway
            | Self::WrongMetric { .. } => None,
        }
    }
}

/// Nine significant digits: enough to show any violation, and few enough to hide float noise.
fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.8e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-6..1e15).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

fn chain(names: &[String]) -> String {
    let quoted: Vec<String> = names.iter().map(|name| format!("{name:?}")).collect();
    quoted.join(" -> ")
}

fn size(size: &Size) -> String {
    format!("{} x {}", number(size.width), number(size.height))
}

fn metric(value: Option<f64>) -> String {
    value.map_or_else(|| "absent".to_owned(), number)
}
