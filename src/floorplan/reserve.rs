//! How much room a floorplan must keep free for switches, isolation cells and decap, and how much it has.

use super::Floorplan;
use crate::model::{BlockId, Problem, Rect};

/// What one sleeping island needs.
pub(crate) struct SleepCells {
    pub rectangles: Vec<usize>,
    pub switch_area: f64,
    pub isolation_area: f64,
}

impl Floorplan {
    pub(crate) fn sleep_cells(&self, problem: &Problem) -> Vec<SleepCells> {
        let (reserve, Some(power)) = (problem.constraints.reserve, &problem.power) else {
            return Vec::new();
        };
        let cells = |rectangles: Vec<usize>| {
            let voltage = self.islands[rectangles[0]].voltage;
            let members: Vec<BlockId> = (power.blocks().zip(&self.blocks))
                .filter(|(_, placed)| placed.island.is_some_and(|own| rectangles.contains(&own)))
                .map(|(block, _)| block)
                .collect();
            let levels = members
                .iter()
                .filter_map(|&block| power.level(block, voltage));
            SleepCells {
                switch_area: reserve.switch_area * levels.map(|level| level.power).sum::<f64>(),
                isolation_area: reserve.isolation(power, &members),
                rectangles,
            }
        };
        let sleeps = |island: &Vec<usize>| self.islands[island[0]].sleep_group.is_some();
        self.joined_islands(problem)
            .into_iter()
            .filter(sleeps)
            .map(cells)
            .collect()
    }

    /// The area of a rectangle of a die that no block, shifter or keep-out covers. Keep-outs that
    /// overlap each other count twice.
    pub(crate) fn free_area(&self, problem: &Problem, within: &Rect, die: usize) -> f64 {
        let taken = self.taken_on(die).chain(&problem.constraints.keep_outs);
        taken.fold(within.area(), |free, rect| free - rect.shared_area(within))
    }

    /// The blocks and shifters of a die.
    pub(super) fn taken_on(&self, die: usize) -> impl Iterator<Item = &Rect> {
        let shifters = (self.level_shifters.iter()).filter(move |cell| cell.die == die);
        (self.blocks_on(die).map(|(_, placed)| &placed.rect)).chain(shifters.map(|cell| &cell.rect))
    }

    pub(crate) fn free_area_of(&self, problem: &Problem, rectangles: &[usize]) -> f64 {
        let free =
            |&own: &usize| self.free_area(problem, &self.islands[own].rect, self.islands[own].die);
        rectangles.iter().map(free).sum()
    }
}
