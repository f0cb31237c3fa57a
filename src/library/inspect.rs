//! Reading what a problem holds.

use crate::model::{Block, BlockId, Level, Net, Pad, Problem, Signal, Size, SleepGroup};

impl Problem {
    /// The design's name.
    pub fn name(&self) -> &str {
        &self.design.name
    }

    /// The blocks, in the order that every floorplan keeps.
    ///
    /// ```
    /// use voltplan::Pin;
    ///
    /// let problem = voltplan::load_demo(&[])?.problem;
    /// let Pin::Block { block, .. } = problem.nets()[0].pins[0] else { panic!("it is a pad") };
    /// let (name, levels) = (&problem.blocks()[block.index()].name, problem.levels(block));
    /// println!("{name} can run at {} V", levels[0].voltage);
    /// assert!(levels.iter().any(|level| Some(level.voltage) == problem.chip_voltage()));
    /// # Ok::<(), voltplan::Error>(())
    /// ```
    pub fn blocks(&self) -> &[Block] {
        &self.design.blocks
    }

    /// The pads, where the design has them, before any scaling onto the outline.
    pub fn pads(&self) -> &[Pad] {
        &self.design.pads
    }

    /// The nets.
    pub fn nets(&self) -> &[Net] {
        &self.design.nets
    }

    /// The outline, unless it is free.
    pub fn outline(&self) -> Option<Size> {
        self.fixed_outline()
    }

    /// The chip's own supply; `None` without a power table.
    pub fn chip_voltage(&self) -> Option<f64> {
        self.power.as_ref().map(|power| power.chip_voltage)
    }

    /// The levels of a block, by rising voltage. There are none without a power table.
    pub fn levels(&self, block: BlockId) -> &[Level] {
        let levels = (self.power.as_ref()).and_then(|power| power.levels.get(block.index()));
        levels.map_or(&[], Vec::as_slice)
    }

    /// The directed signals between blocks.
    pub fn signals(&self) -> &[Signal] {
        self.power.as_ref().map_or(&[], |power| &power.signals)
    }

    /// The groups of blocks that are idle together.
    pub fn sleep_groups(&self) -> &[SleepGroup] {
        self.power.as_ref().map_or(&[], |power| &power.sleep_groups)
    }

    /// The time that the longest path may take; `None` without `[timing]`.
    pub fn cycle_time(&self) -> Option<f64> {
        Some(self.power.as_ref()?.timing?.cycle_time)
    }
}
