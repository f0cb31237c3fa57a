//! What goes into the block tables and what comes out, in ns, mW, V and µm.

#[derive(Clone, Debug)]
pub struct TableOptions {
    /// Transitions of each data net in a cycle.
    pub activity: f64,
    pub chip_voltage: f64,
    /// Those that blocks may use. A block that has none of them keeps the nearest that it has.
    pub voltages: Vec<f64>,
    /// Replaces the shortest clock period.
    pub cycle_time: Option<f64>,
    /// For each µm.
    pub wire_delay: f64,
    pub block_areas: Vec<f64>,
    /// No two blocks may ever lie farther apart than this, so a free outline has none.
    pub die_half_perimeter: Option<f64>,
    pub shifter_delay: f64,
    pub shifter_draw: ShifterDraw,
}

/// What the shifter of one bit draws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ShifterDraw {
    Power(f64),
    /// In pJ for each transition, at the design's activity and frequency.
    Energy(f64),
}

#[derive(Clone, Debug, PartialEq)]
pub struct BlockTables {
    /// A design without a clock has none.
    pub cycle_time: Option<f64>,
    /// The frequency in GHz at which power is stated. It is assumed if there is no cycle time.
    pub frequency: f64,
    /// The power of one bit's shifter.
    pub shifter_power: f64,
    /// The levels that each block may use, by rising voltage.
    pub levels: Vec<Vec<BlockLevel>>,
    /// Sorted by source and then by sink.
    pub signals: Vec<BlockSignal>,
    /// Each voltage that may be used, with the critical delay if all blocks had it and abutted.
    pub critical_delays: Vec<(f64, f64)>,
    /// What the whole design draws at each of those voltages.
    pub totals: Vec<BlockLevel>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlockLevel {
    pub voltage: f64,
    /// It includes the leakage.
    pub power: f64,
    pub leakage: f64,
}

/// The data nets from one block to another, or the paths that stay in one block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlockSignal {
    pub from: u32,
    pub to: u32,
    pub bits: u32,
    /// The part of the cycle that the signal's wire and shifter may not use.
    pub delay: f64,
}
