//! From gates to blocks: the voltages that each may use, and the time that each signal may take.
//! See `docs/gate-timing.md`.

mod assignment;
mod ceiling;
mod design;
mod ladder;
mod lowest;
mod signals;
mod slack;
mod tables;
#[cfg(test)]
mod tests;
mod wires;

pub use tables::{BlockLevel, BlockSignal, BlockTables, ShifterDraw, TableOptions};

use self::design::Design;
use self::ladder::Rung;
use super::timing::{Circuit, Clocks, Graph};
use super::{Corners, Netlist, TimingConstraints};
use crate::error::{Result, Warning};

/// In GHz, for the power of a design without a clock.
const ASSUMED_FREQUENCY: f64 = 0.1;

/// Tables under which every legal plan meets the clock at gate level.
///
/// `block_of` has each instance's block, which is less than `blocks`. Physical-only cells have none.
pub fn block_tables(
    netlist: &Netlist,
    corners: &Corners,
    constraints: Option<&TimingConstraints>,
    block_of: &[Option<u32>],
    blocks: usize,
    options: &TableOptions,
    warnings: &mut Vec<Warning>,
) -> Result<BlockTables> {
    let unconstrained = TimingConstraints::default();
    let constraints = constraints.unwrap_or(&unconstrained);
    let circuit = Circuit::new(netlist, corners, block_of, warnings)?;
    let clocks = Clocks::new(&circuit, constraints, options.cycle_time, warnings);
    let design = Design {
        graph: Graph::new(&circuit, &clocks),
        circuit,
        clocks,
        blocks,
        options,
    };
    let cycle_time = Some(design.clocks.cycle).filter(|&cycle| cycle > 0.0);
    let frequency = cycle_time.map_or(ASSUMED_FREQUENCY, f64::recip);
    let shifter_power = match options.shifter_draw {
        ShifterDraw::Power(power) => power,
        ShifterDraw::Energy(energy) => energy * options.activity * frequency,
    };

    let mut rungs = ladder::rungs(&design, frequency, warnings)?;
    let no_wires = design.each_crossing(|_| 0.0);
    let critical_delays = Vec::from_iter(rungs.iter().map(|rung| {
        let delay = design.analyse(&rung.delays, &no_wires).critical_delay();
        (rung.voltage, delay.max(0.0))
    }));
    let totals = Vec::from_iter(rungs.iter().map(|rung| BlockLevel {
        voltage: rung.voltage,
        power: rung.draws.iter().map(|draw| draw.total()).sum(),
        leakage: rung.draws.iter().map(|draw| draw.leakage).sum(),
    }));
    let (lowest, signals) = if cycle_time.is_some() {
        let allowances = wires::allowances(&design);
        rungs.truncate(ceiling::ceiling(&design, &rungs, &allowances, constraints)? + 1);
        let reference = lowest::choose(&design, &rungs, &allowances, shifter_power);
        let allowed = lowest::allowed_corners(&rungs, &reference.lowest);
        let signals = signals::budgeted(&design, &reference, &allowed);
        (reference.lowest, signals)
    } else {
        let lowest = vec![0; blocks];
        let (_, delays) = design.calculate(&lowest::allowed_corners(&rungs, &lowest));
        (lowest, signals::unbudgeted(&design, &delays))
    };
    let levels = (0..blocks).map(|block| levels(block, &rungs[lowest[block]..], corners));
    Ok(BlockTables {
        cycle_time,
        frequency,
        shifter_power,
        levels: levels.collect(),
        signals,
        critical_delays,
        totals,
    })
}

fn levels(block: usize, rungs: &[Rung], corners: &Corners) -> Vec<BlockLevel> {
    let mut levels = Vec::from_iter(rungs.iter().map(|rung| BlockLevel {
        voltage: corners.list[rung.corners[block]].voltage,
        power: rung.draws[block].total(),
        leakage: rung.draws[block].leakage,
    }));
    levels.dedup_by_key(|level| level.voltage);
    levels
}
