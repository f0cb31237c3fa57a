//! Making, judging and saving any floorplan.

use std::path::{Path, PathBuf};

use super::save;
use crate::error::{Error, Warning};
use crate::floorplan::{Floorplan, Island, LevelShifter, PlacedBlock, Violation};
use crate::formats::placement;
use crate::model::{Orientation, Problem, Rect, Size};
use crate::objective::{Metrics, evaluate};
use crate::result::{Plan, Run, check, leaves_metrics_undefined, sort_as_in};

impl PlacedBlock {
    /// An upright block on the lowest die, whose voltage and island are left open.
    pub fn new(name: impl Into<String>, rect: Rect) -> Self {
        Self {
            name: name.into(),
            rect,
            orientation: Orientation::N,
            voltage: None,
            island: None,
            die: 0,
        }
    }
}

impl Island {
    /// An island on the lowest die that never sleeps.
    pub fn new(rect: Rect, voltage: f64) -> Self {
        Self {
            rect,
            voltage,
            sleep_group: None,
            die: 0,
        }
    }
}

impl LevelShifter {
    /// A shifter on the lowest die, for one bit of the signal between the named blocks.
    pub fn new(from: impl Into<String>, to: impl Into<String>, rect: Rect) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            rect,
            die: 0,
        }
    }
}

impl Problem {
    /// A floorplan of these parts, legal or not. The blocks may come in any order.
    ///
    /// What is left open is filled in. A block is in the island that holds its centre, and runs
    /// at that island's voltage or else at the chip's. A free outline is the box around all parts.
    ///
    /// ```
    /// use voltplan::{PlacedBlock, Rect, Violation};
    ///
    /// let mut design = voltplan::DesignBuilder::new("pair");
    /// design.hard_block("a", 2.0, 2.0).hard_block("b", 2.0, 2.0).net("n", ["a", "b"], 1.0);
    /// let problem = design.build(&[])?.problem;
    /// let at = |name, x| PlacedBlock::new(name, Rect { x, y: 0.0, width: 2.0, height: 2.0 });
    ///
    /// let apart = problem.floorplan(vec![at("b", 3.0), at("a", 0.0)], vec![], vec![]);
    /// assert_eq!(problem.check(&apart), []);
    /// assert_eq!(problem.evaluate(&apart).hpwl, 3.0);
    ///
    /// let close = problem.floorplan(vec![at("a", 0.0), at("b", 1.0)], vec![], vec![]);
    /// assert!(matches!(problem.check(&close)[..], [Violation::Overlap { .. }]));
    /// # Ok::<(), voltplan::Error>(())
    /// ```
    pub fn floorplan(
        &self,
        mut blocks: Vec<PlacedBlock>,
        islands: Vec<Island>,
        level_shifters: Vec<LevelShifter>,
    ) -> Floorplan {
        sort_as_in(&self.design, &mut blocks);
        let mut floorplan = Floorplan {
            blocks,
            islands,
            level_shifters,
            ..Floorplan::new(Size::default(), None)
        };
        floorplan.complete(self);
        floorplan
    }

    /// Lists every rule that `floorplan` breaks; none if it is legal.
    pub fn check(&self, floorplan: &Floorplan) -> Vec<Violation> {
        check(self, floorplan)
    }

    /// The metrics of `floorplan`, legal or not.
    ///
    /// They are NaN or absent if its blocks are not the design's, if a rectangle is not finite, or
    /// if a block cannot run at its voltage. [`check`](Self::check) then says which.
    pub fn evaluate(&self, floorplan: &Floorplan) -> Metrics {
        match self.has_metrics(floorplan) {
            true => evaluate(self, floorplan),
            false => Metrics {
                hpwl: f64::NAN,
                area: f64::NAN,
                dead_space: f64::NAN,
                cost: f64::NAN,
                ..Metrics::default()
            },
        }
    }

    pub(super) fn has_metrics(&self, floorplan: &Floorplan) -> bool {
        !check(self, floorplan).iter().any(leaves_metrics_undefined)
    }
}

impl Plan {
    /// A plan of any floorplan, so that it can be drawn, saved, analysed and exported.
    pub fn of(problem: Problem, floorplan: Floorplan) -> Self {
        Self {
            metrics: problem.evaluate(&floorplan),
            problem,
            floorplan,
            run: Run::default(),
            history: Vec::new(),
            pursuit: None,
            origin: None,
        }
    }

    /// Writes `result.json` with its pictures and report, as `voltplan run` does, and returns their
    /// folder. That is `illegal` within `folder` if an illegal plan would replace a legal one.
    ///
    /// ```
    /// # let scratch = tempfile::tempdir().unwrap();
    /// # let folder = scratch.path();
    /// let problem = voltplan::load_demo(&["search.effort=0.01"])?.problem;
    /// let plan = voltplan::plan(&problem, Default::default());
    /// plan.save(folder)?;
    /// assert_eq!(voltplan::read_result(folder)?.floorplan, plan.floorplan);
    /// # Ok::<(), voltplan::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the floorplan has no metrics, or a file cannot be written.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<PathBuf, Error> {
        Ok(save(self.clone(), Vec::new(), folder.as_ref())?.folder)
    }
}

/// Reads another tool's placement of `problem`, from a Bookshelf `.pl` or a DEF.
///
/// # Errors
///
/// If the file cannot be read, is malformed, or does not place each block once.
pub fn read_placement(
    problem: &Problem,
    path: impl AsRef<Path>,
) -> Result<(Plan, Vec<Warning>), Error> {
    let mut warnings = Vec::new();
    let plan = placement::read(path.as_ref(), problem.clone(), &mut warnings)?;
    Ok((plan, warnings))
}
