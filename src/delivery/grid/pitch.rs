//! The coarsest mesh that meets the limits on drop and current density.

use super::Solution;
use crate::delivery::Chip;
use crate::delivery::supply::Supply;

/// Pads and loads snap to nodes, so a coarse mesh may pass where a slightly finer one fails. Up to
/// this many gaps along the die, every mesh is tried.
const ALL_TRIED: usize = 64;
const MOST_GAPS: usize = 1024;

/// The wires keep their width, and may come as close as to touch.
pub fn coarsest(chip: &Chip, supply: &Supply) -> Option<Solution> {
    let die = chip.floorplan.outline;
    let side = die.width.max(die.height) * chip.units.micrometres_per_length;
    let most = ((side / chip.technology.width) as usize).clamp(1, MOST_GAPS);
    // Where the pads' straps are longer than the wires, a finer mesh takes less metal.
    let saves_metal = |solution: &Solution| {
        let spacing = solution.mesh.lattice.spacing();
        let wires = solution.mesh.segments().len() as f64 * spacing[0].midpoint(spacing[1]);
        solution.strap_lengths().sum::<f64>() <= wires
    };
    let passing = |gaps: usize| {
        let solution = Solution::new(chip, supply, side / gaps as f64).ok()?;
        (solution.mesh_passes() && saves_metal(&solution)).then_some(solution)
    };
    let mut failed = most.min(ALL_TRIED);
    let mut coarse = (1..=failed).filter_map(passing);
    if let Some(first) = coarse.next() {
        // A finer mesh may share the current out more evenly among the pads.
        let spares_pads = |solution: &Solution| solution.overloaded_pads().next().is_none();
        return Some(match spares_pads(&first) {
            true => first,
            false => coarse.find(spares_pads).unwrap_or(first),
        });
    }
    let (mut passed, mut best) = loop {
        if failed == most {
            return None;
        }
        let gaps = most.min(2 * failed);
        match passing(gaps) {
            Some(solution) => break (gaps, solution),
            None => failed = gaps,
        }
    };
    while passed - failed > 1 {
        let gaps = passed.midpoint(failed);
        match passing(gaps) {
            Some(solution) => (passed, best) = (gaps, solution),
            None => failed = gaps,
        }
    }
    Some(best)
}
