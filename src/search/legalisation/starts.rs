//! Floorplans to legalise that need no annealing.

use crate::anneal::Random;
use crate::floorplan::{Floorplan, Island, PlacedBlock};
use crate::model::{BlockId, Method, Orientation, Point, Problem, Rect, Size};
use crate::search::outcome::{Candidate, Outcome};

/// A free outline is expected to have this many times the blocks' area.
const FREE_AREA: f64 = 1.1;

/// The fixed outline, or else a square for the blocks, widened to hold the fixed ones.
pub fn likely_outline(problem: &Problem) -> Size {
    problem.fixed_outline().unwrap_or_else(|| {
        let side = (FREE_AREA * problem.design.block_area()).sqrt();
        let fixed = problem.constraints.fixed().map(|(_, pose)| pose.rect);
        let square = Size {
            width: side,
            height: side,
        };
        extent(fixed.chain([Rect::of_size(square)]))
    })
}

/// The least outline that holds `rects`.
pub fn extent(rects: impl IntoIterator<Item = Rect>) -> Size {
    rects.into_iter().fold(Size::default(), |size, rect| Size {
        width: size.width.max(rect.right()),
        height: size.height.max(rect.top()),
    })
}

pub fn centred(centre: Point, Size { width, height }: Size) -> Rect {
    Rect {
        x: centre.x - width / 2.0,
        y: centre.y - height / 2.0,
        width,
        height,
    }
}

/// A start as the outcome of a search that made no move.
pub fn outcome(problem: &Problem, floorplan: Floorplan) -> Outcome {
    Outcome::new(Candidate::evaluated(problem, floorplan, 0.0), 0, Vec::new())
}

/// The earlier result, with the blocks at their present sizes, and new ones in the middle.
pub fn earlier(problem: &Problem) -> Floorplan {
    let start = &problem.constraints.start;
    let outline = problem
        .fixed_outline()
        .unwrap_or_else(|| match start.len() {
            0 => likely_outline(problem),
            _ => extent(start.values().map(|earlier| earlier.pose.rect)),
        });
    let chip = problem.power.as_ref().map(|power| power.chip_voltage);
    let settings = &problem.settings.voltage;
    let has_islands = chip.is_some() && settings.method == Method::Islands;
    let mut floorplan = Floorplan::new(outline, chip);
    for (block, id) in problem.design.blocks.iter().zip((0..).map(BlockId)) {
        let mut placed = PlacedBlock {
            name: block.name.clone(),
            rect: centred(floorplan.die().centre(), block.shape.nearest(1.0)),
            orientation: Orientation::N,
            voltage: chip,
            island: None,
        };
        if let Some(earlier) = start.get(&id) {
            let (rect, orientation) = (earlier.pose.rect, earlier.pose.orientation);
            if problem.may_turn(id) || !orientation.is_turned() {
                placed.orientation = orientation;
            }
            let upright = rect.size().turned_if(orientation.is_turned());
            let size = block.shape.nearest(upright.width / upright.height);
            let size = size.turned_if(placed.orientation.is_turned());
            (placed.rect, placed.island) = (
                centred(rect.centre(), size),
                (earlier.island).filter(|&island| has_islands && island < settings.islands),
            );
            let is_borne = |&voltage: &f64| {
                (problem.power.as_ref()).is_some_and(|power| power.level(id, voltage).is_some())
            };
            if settings.method != Method::Single {
                placed.voltage = earlier.voltage.filter(is_borne).or(chip);
            }
        }
        floorplan.blocks.push(placed);
    }
    let islands = floorplan.blocks.iter().filter_map(|block| block.island);
    for index in 0..islands.max().map_or(0, |last| last + 1) {
        let member = (floorplan.blocks.iter()).find(|block| block.island == Some(index));
        floorplan.islands.push(Island {
            rect: Rect::default(),
            voltage: member.and_then(|block| block.voltage).unwrap_or_default(),
            sleep_group: None,
        });
    }
    floorplan
}

/// The same with the movable blocks anywhere, and in no island.
pub fn scattered(problem: &Problem, random: &mut Random) -> Floorplan {
    let mut floorplan = earlier(problem);
    let Size { width, height } = floorplan.outline;
    for (placed, id) in floorplan.blocks.iter_mut().zip((0..).map(BlockId)) {
        if problem.constraints.of(id).fixed.is_none() {
            let [x, y] = [width, height].map(|side| side * f64::from(random.signed().abs()));
            (placed.rect, placed.island) = (centred(Point { x, y }, placed.rect.size()), None);
        }
    }
    floorplan
}
