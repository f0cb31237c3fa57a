//! The through-silicon vias that a stack's nets need, the room that they take, and their delay.

use super::Floorplan;
use crate::model::{PadMode, Pin, Problem, Rect, Signal};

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

/// The vias that leave one die, and the room that it has for them.
pub(crate) struct ViaRoom {
    pub vias: usize,
    pub needed: f64,
    /// The outline less the die's blocks and shifters.
    pub whitespace: f64,
}

impl Floorplan {
    /// For each die.
    pub(crate) fn via_rooms(&self, problem: &Problem) -> Vec<ViaRoom> {
        let pitch = problem.settings.stack.via_pitch;
        let room = |(die, vias): (usize, usize)| ViaRoom {
            vias,
            needed: vias as f64 * pitch * pitch,
            whitespace: self.die().area() - self.taken_on(die).map(Rect::area).sum::<f64>(),
        };
        let vias = vias_above_each_die(problem, self);
        vias.into_iter().enumerate().map(room).collect()
    }

    pub(crate) fn dies_crossed(&self, signal: &Signal) -> usize {
        let [from, to] = [signal.from, signal.to].map(|end| self.blocks[end.index()].die);
        from.abs_diff(to)
    }

    /// The time that the signal spends in vias.
    pub(crate) fn via_delay(&self, problem: &Problem, signal: &Signal) -> f64 {
        problem.settings.stack.via_delay * self.dies_crossed(signal) as f64
    }
}
