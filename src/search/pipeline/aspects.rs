//! Meets the limits on aspect ratios exactly, which the engines only price.

use crate::floorplan::Floorplan;
use crate::model::{BlockId, Problem};

/// Widens a free outline that is too long, and gives up each island that is, if its blocks can run
/// at the background voltage.
pub fn meet_limits(problem: &Problem, floorplan: &mut Floorplan) {
    let limits = problem.settings.aspects;
    floorplan.outline = limits.outline_around(floorplan.outline);
    let (Some(limit), Some(power), Some(background)) =
        (limits.island, &problem.power, floorplan.background_voltage)
    else {
        return;
    };
    for index in (0..floorplan.islands.len()).rev() {
        let mut members = (0..)
            .map(BlockId)
            .zip(&floorplan.blocks)
            .filter(|(_, block)| block.island == Some(index));
        if floorplan.islands[index].rect.size().is_longer_than(limit)
            && members.all(|(id, _)| power.level(id, background).is_some())
        {
            floorplan.islands.remove(index);
            for block in &mut floorplan.blocks {
                match block.island {
                    Some(own) if own == index => {
                        (block.island, block.voltage) = (None, Some(background))
                    }
                    Some(own) if own > index => block.island = Some(own - 1),
                    _ => {}
                }
            }
        }
    }
}
