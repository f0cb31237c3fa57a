//! Rough places for the blocks of a stack as seen from above, before any has a die.

use crate::floorplan::Floorplan;
use crate::model::{BlockId, Orientation, Outline, Point, Problem, Shape, Size};
use crate::search::analytic_placement;
use crate::search::assemble::{IslandPlan, assemble};
use crate::search::context::{Context, Stage};
use crate::search::instance::Instance;
use crate::search::legalisation::starts::centred;

/// All blocks in the background of die 0, which they cover about as often as there are dies.
pub fn project(instance: &Instance, outline: Size, context: Context) -> Floorplan {
    let problem = instance.problem;
    let shrunk = shrunk(problem, outline);
    let placed = (problem.settings.search.stages.global_placement)
        .then(|| analytic_placement::place(&Instance::new(&shrunk), context))
        .flatten();
    let mut random = context.random(Stage::RandomStart, 0);
    let poses = (problem.design.blocks.iter().zip(0..)).map(|(block, index)| {
        let id = BlockId(index);
        if let Some(pose) = problem.constraints.of(id).fixed {
            return (pose.rect, pose.orientation);
        }
        let (centre, orientation) = match &placed {
            Some(placed) => {
                let own = &placed.blocks[id.index()];
                (own.rect.centre(), own.orientation)
            }
            None => {
                let mut anywhere = |side: f64| side * f64::from(random.signed().abs());
                let [x, y] = [outline.width, outline.height].map(&mut anywhere);
                (Point { x, y }, Orientation::N)
            }
        };
        let earlier = problem.constraints.start.get(&id);
        let centre = earlier.map_or(centre, |earlier| earlier.pose.rect.centre());
        let orientation = match problem.may_turn(id) {
            true => orientation,
            false => Orientation::N,
        };
        let size = block.shape.nearest(1.0).turned_if(orientation.is_turned());
        (centred(centre, size), orientation)
    });
    let poses = Vec::from_iter(poses);
    let plan = instance.supplies.as_ref().map(|supplies| IslandPlan {
        background: supplies.backgrounds[0],
        islands: Vec::new(),
    });
    let mut floorplan = assemble(instance, poses.clone(), plan);
    // A free outline has been fitted to the blocks.
    floorplan.outline = outline;
    for (block, (rect, _)) in floorplan.blocks.iter_mut().zip(poses) {
        block.rect = rect;
    }
    floorplan
}

/// The nets of the stack on one die, with each block's area divided by the number of dies.
fn shrunk(problem: &Problem, outline: Size) -> Problem {
    let dies = problem.dies() as f64;
    let mut design = problem.design.clone();
    for block in &mut design.blocks {
        match &mut block.shape {
            Shape::Hard { width, height } => {
                (*width, *height) = (*width / dies.sqrt(), *height / dies.sqrt());
            }
            Shape::Soft { area, .. } => *area /= dies,
        }
    }
    let mut shrunk = Problem::of_design(design);
    let Size { width, height } = outline;
    let (own, given) = (&mut shrunk.settings, &problem.settings);
    own.outline = Outline::Absolute { width, height };
    (own.pads, own.rotate) = (given.pads, given.rotate);
    shrunk
}
