//! The problem as the search sees it.

use super::footprint::Footprint;
use super::island_partitioning::Supplies;
use super::netlist::Netlist;
use super::placement_rules::PlacementRules;
use crate::anneal::Budget;
use crate::floorplan::grid::{Grid, Xy};
use crate::model::{BlockId, Problem};
use crate::objective::GridProblem;
use crate::timing::TimingEstimate;

/// A free outline starts at this many times the blocks' area.
const FIRST_AREA: f32 = 1.2;

/// Beyond this many blocks, each gets fewer moves.
const MANY_BLOCKS: f32 = 300.0;

/// What is computed once and shared by every annealer.
pub struct Instance<'a> {
    pub problem: &'a Problem,
    pub grid: Grid,
    pub footprints: Vec<Footprint>,
    /// The outline, unless it is free.
    pub outline: Option<Xy>,
    pub block_area: f32,
    /// The side of a typical block: the unit of temperatures, penalties and the reach of moves.
    pub side: f32,
    pub netlist: Netlist,
    /// With a power file.
    pub supplies: Option<Supplies>,
    /// With a cycle time, shifters, or a voltage for each block.
    pub timing_estimate: Option<TimingEstimate>,
    pub rules: PlacementRules,
}

impl<'a> Instance<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self::with_budget(problem, Budget::of(problem))
    }

    /// The budget is that of the search, and sets the care that goes into the timing estimate.
    pub fn with_budget(problem: &'a Problem, budget: Budget) -> Self {
        let grid = Grid::new(problem);
        let footprints: Vec<Footprint> = (problem.design.blocks.iter().zip(0..))
            .map(|(block, id)| Footprint::new(block.shape, problem.may_turn(BlockId(id)), grid))
            .collect();
        let areas = || footprints.iter().map(|footprint| f64::from(footprint.area));
        let timing_estimate = TimingEstimate::new(problem, budget);
        let power = (timing_estimate
            .as_ref()
            .map(|timing_estimate| &timing_estimate.guide))
        .or(problem.power.as_ref());
        Self {
            problem,
            grid,
            netlist: Netlist::new(problem, grid),
            outline: problem
                .fixed_outline()
                .map(|size| [grid.within(size.width), grid.within(size.height)]),
            block_area: areas().sum::<f64>() as f32,
            side: (areas().map(f64::sqrt).sum::<f64>() / footprints.len() as f64).max(1.0) as f32,
            supplies: power.map(|power| {
                Supplies::new(power, &problem.settings.voltage)
                    .binding(&problem.constraints.island_groups())
            }),
            footprints,
            timing_estimate,
            rules: PlacementRules::default(),
        }
    }

    /// What the terms' trackers are built from.
    pub fn on_grid(&self) -> GridProblem<'_> {
        GridProblem {
            problem: self.problem,
            grid: self.grid,
            outline: self.outline,
            block_area: self.block_area,
            side: self.side,
            voltages: (self.supplies.as_ref()).map(|supplies| &supplies.voltages[..]),
        }
    }

    /// The fixed outline, or the one from which a free outline starts.
    pub fn first_outline(&self) -> Xy {
        let side = (self.block_area * FIRST_AREA).sqrt() as i32;
        (self.outline.or(self.rules.likely_outline)).unwrap_or([side; 2])
    }

    /// The supplies, if islands are allowed and their saving counts.
    pub fn island_supplies(&self) -> Option<&Supplies> {
        (self.supplies.as_ref()).filter(|_| self.problem.seeks_islands())
    }

    /// The share of the usual moves that each block gets. In a large design users' patience ends
    /// before the gains do.
    pub fn size_discount(&self) -> f32 {
        libm::powf(MANY_BLOCKS / self.blocks() as f32, 0.6).min(1.0)
    }

    pub fn blocks(&self) -> usize {
        self.footprints.len()
    }
}
