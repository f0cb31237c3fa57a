//! Islands of several rectangles. [`Floorplan::islands`] lists the rectangles.

use super::Floorplan;
use super::contact::pieces;
use crate::model::Problem;

/// Rectangles that are this share of the outline's longer side apart still abut, as in the check.
const TOLERANCE: f64 = 1e-6;

impl Floorplan {
    /// The rectangles of each island, by rising index. Where the problem allows several, they are
    /// those that abut on one die and have one voltage and one sleep group.
    pub(crate) fn joined_islands(&self, problem: &Problem) -> Vec<Vec<usize>> {
        let slack = TOLERANCE * self.outline.width.max(self.outline.height);
        let are_joined = |a: usize, b: usize| {
            let (a, b) = (&self.islands[a], &self.islands[b]);
            problem.settings.voltage.rectangles > 1
                && (a.die, a.voltage, &a.sleep_group) == (b.die, b.voltage, &b.sleep_group)
                && a.rect.abuts(&b.rect, slack, slack)
        };
        let mut islands = pieces(0..self.islands.len(), are_joined);
        islands.iter_mut().for_each(|island| island.sort_unstable());
        islands.sort_unstable();
        islands
    }

    /// For each rectangle, the first one of its island.
    pub(crate) fn first_rectangles(&self, problem: &Problem) -> Vec<usize> {
        let mut firsts = vec![0; self.islands.len()];
        for island in self.joined_islands(problem) {
            island.iter().for_each(|&own| firsts[own] = island[0]);
        }
        firsts
    }

    /// An island of too many rectangles counts as several.
    pub(crate) fn island_count(&self, problem: &Problem) -> usize {
        let most = problem.settings.voltage.rectangles.max(1);
        let islands = self.joined_islands(problem);
        islands
            .iter()
            .map(|island| island.len().div_ceil(most))
            .sum()
    }
}
