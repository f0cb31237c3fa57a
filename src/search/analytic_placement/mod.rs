//! Global placement by following the objective's gradient, for large designs.
//!
//! All blocks start in a heap and move at once. The nets pull them together, and an electric field,
//! which every block feels at once across the die, pushes them apart ever harder. They end with
//! little overlap.

mod descent;
mod field;

use self::descent::Descent;
use super::assemble::{IslandPlan, assemble};
use super::context::{Context, Stage};
use super::gradient::{NetForces, Wires};
use super::instance::Instance;
use crate::anneal::Random;
use crate::floorplan::Floorplan;
use crate::layout::Layout;
use crate::model::{Orientation, Rect, Size};
use crate::objective::evaluate;

/// The steps at effort 1.
const STEPS: f64 = 1500.0;
/// The descent ends at this overflow.
const LAST_OVERFLOW: f32 = 0.08;
/// The gradient is taken afresh this often, since each term's slope changes with its metric.
const PHASES: usize = 2;
/// The first heap's side, as a share of the die's.
const HEAP: f64 = 0.02;

/// A floorplan without islands whose blocks overlap a little. `None` if nothing pulls at them.
pub fn place(instance: &Instance, context: Context) -> Option<Floorplan> {
    let (problem, mut random) = (instance.problem, context.random(Stage::GlobalPlacement, 0));
    let mut floorplan = heap(instance, &mut random);
    let mut layout = Layout::new(problem, &floorplan);
    let mut descent = Descent::new(&layout, &mut random);
    let steps = STEPS * context.budget.effort.sqrt();
    for phase in 0..PHASES {
        let wires = Wires::new(problem, &floorplan, &evaluate(problem, &floorplan), &[]);
        let mut nets = NetForces::new(&wires, &layout, descent.frame())?;
        for done in context
            .scaled(1.0, 1.0 / PHASES as f64)
            .steps(steps as usize / PHASES)
        {
            descent.step(&mut nets, (phase as f32 + done) / PHASES as f32);
            if descent.overflow < LAST_OVERFLOW {
                break;
            }
        }
        descent.place(&mut layout);
        floorplan = Floorplan {
            outline: floorplan.outline,
            ..layout.floorplan(&floorplan)
        };
    }
    Some(floorplan)
}

/// All blocks near the middle of the outline, in the background.
fn heap(instance: &Instance, random: &mut Random) -> Floorplan {
    let outline =
        (instance.problem.fixed_outline()).unwrap_or(instance.grid.size(instance.first_outline()));
    let blocks = instance.problem.design.blocks.iter().map(|block| {
        let Size { width, height } = block.shape.nearest(1.0);
        let mut middle = |side: f64| side * (1.0 + HEAP * f64::from(random.signed())) / 2.0;
        let rect = Rect {
            x: middle(outline.width) - width / 2.0,
            y: middle(outline.height) - height / 2.0,
            width,
            height,
        };
        (rect, Orientation::N)
    });
    let plan = instance.supplies.as_ref().map(|supplies| IslandPlan {
        background: supplies.backgrounds[0],
        islands: Vec::new(),
    });
    let blocks: Vec<_> = blocks.collect();
    let mut floorplan = assemble(instance, blocks.clone(), plan);
    // A free outline has been fitted to the heap.
    floorplan.outline = outline;
    for (block, (rect, _)) in floorplan.blocks.iter_mut().zip(blocks) {
        block.rect = rect;
    }
    floorplan
}
