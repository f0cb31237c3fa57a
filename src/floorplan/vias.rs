//! The through-silicon vias that a stack's nets need.

use super::Floorplan;
use crate::model::{PadMode, Pin, Problem};

/// For each die, the number of nets that lead from it to the next. The last has none.
pub(crate) fn vias_above_each_die(problem: &Problem, floorplan: &Floorplan) -> Vec<usize> {
    let mut vias = vec![0; problem.dies()];
    let die_of = |pin: &Pin| match *pin {
        Pin::Pad(_) => (problem.settings.pads != PadMode::Ignored).then_some(0),
        Pin::Block { block, .. } => Some(floorplan.blocks.get(block.index())?.die),
    };
    for net in problem.design.nets.iter().filter(|net| net.weight > 0.0) {
        let dies = || net.pins.iter().filter_map(die_of);
        let (lowest, highest) = (dies().min().unwrap_or(0), dies().max().unwrap_or(0));
        (vias.iter_mut().take(highest).skip(lowest)).for_each(|count| *count += 1);
    }
    vias
}
