//! Floorplans to legalise that need no annealing.

use super::impose_rules;
use crate::anneal::Random;
use crate::floorplan::{Floorplan, Island, PlacedBlock, bounding_box, corners};
use crate::model::{
    BlockId, FreeSpace, Method, Net, Orientation, PadMode, Point, Problem, Rect, Size, SleepGroup,
};
use crate::search::outcome::{Candidate, Outcome};

/// A free outline is expected to have this many times the blocks' area.
const FREE_AREA: f64 = 1.1;
/// It is expected to be at most this many times as long as it is wide.
const MOST_ASPECT: f64 = 2.5;
/// A new block tries this many holes, of at least that share of its side.
const BEST_HOLES: usize = 4;
const HOLE_SHARE: f64 = 0.2;

/// The fixed outline, or else a rectangle for the blocks in the proportions of the pads' frame,
/// widened to hold the fixed blocks.
pub fn likely_outline(problem: &Problem) -> Size {
    problem.fixed_outline().unwrap_or_else(|| {
        let pads = (problem.design.pads.iter()).filter(|_| problem.settings.pads == PadMode::Fixed);
        let frame = extent(pads.map(|pad| centred(pad.position, Size::default())));
        let aspect = match frame.width > 0.0 && frame.height > 0.0 {
            true => (frame.width / frame.height).clamp(1.0 / MOST_ASPECT, MOST_ASPECT),
            false => 1.0,
        };
        let area = FREE_AREA * problem.block_area_per_die();
        let [width, height] = [area * aspect, area / aspect].map(f64::sqrt);
        let fixed = problem.constraints.fixed().map(|(_, pose)| pose.rect);
        extent(fixed.chain([Rect::of_size(Size { width, height })]))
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
pub fn outcome(problem: &Problem, mut floorplan: Floorplan) -> Outcome {
    impose_rules(problem, &mut floorplan);
    Outcome::new(Candidate::checked(problem, floorplan, 0.0), 0, Vec::new())
}

/// The earlier result, with the blocks at their present sizes, and new ones in the middle.
fn earlier(problem: &Problem) -> Floorplan {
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
            die: (problem.constraints.die_of(id))
                .or(start.get(&id).map(|earlier| earlier.die))
                .unwrap_or(0),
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
                (earlier.island)
                    .filter(|&island| has_islands && island < settings.most_rectangles()),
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
            die: 0,
        });
    }
    floorplan
}

/// The same with each new block beside one that it has a net to, or in one of the largest holes. It
/// joins the island there if it can.
pub fn extended(problem: &Problem, random: &mut Random) -> Floorplan {
    let mut floorplan = earlier(problem);
    let constraints = &problem.constraints;
    let is_old = |block: &usize| constraints.start.contains_key(&BlockId(*block as u32));
    let (old, new): (Vec<usize>, Vec<usize>) = (0..floorplan.blocks.len()).partition(is_old);
    let mut space = FreeSpace::new(floorplan.die(), 0.0);
    let least = |block: &usize| HOLE_SHARE * floorplan.blocks[*block].rect.area().sqrt();
    let least = new.iter().map(least).fold(f64::INFINITY, f64::min);
    let obstacles =
        (old.iter().map(|&block| &floorplan.blocks[block].rect)).chain(&constraints.keep_outs);
    obstacles.for_each(|rect| space.remove(rect, least));
    for block in new {
        let size = floorplan.blocks[block].rect.size();
        let held = |hole: &Rect| hole.width.min(size.width) * hole.height.min(size.height);
        let mut holes = space.rooms().to_vec();
        holes.sort_by(|a, b| held(b).total_cmp(&held(a)));
        holes.truncate(BEST_HOLES);
        let neighbours: Vec<usize> = neighbours(problem, block).filter(is_old).collect();
        let (centre, island) = if !holes.is_empty() && (neighbours.is_empty() || random.coin()) {
            let centre = holes[random.below(holes.len())].centre();
            let is_around = |island: &usize| {
                let members = floorplan
                    .blocks
                    .iter()
                    .filter(|placed| placed.island == Some(*island));
                bounding_box(members.flat_map(|placed| corners(&placed.rect)))
                    .is_some_and(|rect| rect.distance_to(centre) == 0.0)
            };
            (centre, (0..floorplan.islands.len()).find(is_around))
        } else if !neighbours.is_empty() {
            let PlacedBlock { rect, island, .. } =
                floorplan.blocks[neighbours[random.below(neighbours.len())]];
            let corner = corners(&rect);
            let [x, y] = [random.below(2), random.below(2)];
            (
                Point {
                    x: corner[x].x,
                    y: corner[y].y,
                },
                island,
            )
        } else {
            continue;
        };
        let placed = &mut floorplan.blocks[block];
        placed.rect = centred(centre, size);
        placed.island = island.filter(|&island| is_welcome(problem, block, island));
        space.remove(&placed.rect, least);
    }
    floorplan
}

/// The blocks that share a net with this one, once for each such net.
fn neighbours(problem: &Problem, block: usize) -> impl Iterator<Item = usize> {
    let blocks = |net: &Net| Vec::from_iter(net.blocks().map(BlockId::index));
    let nets = problem.design.nets.iter().map(blocks);
    nets.filter(move |blocks| blocks.contains(&block)).flatten()
}

/// Whether a new block can join an earlier island, and leave it its voltage and its sleep.
fn is_welcome(problem: &Problem, block: usize, island: usize) -> bool {
    let (block, start) = (BlockId(block as u32), &problem.constraints.start);
    let member = start
        .iter()
        .find(|(_, earlier)| earlier.island == Some(island));
    member
        .zip(problem.power.as_ref())
        .is_some_and(|((member, earlier), power)| {
            let has_both =
                |group: &SleepGroup| group.blocks.contains(member) && group.blocks.contains(&block);
            earlier
                .voltage
                .is_some_and(|voltage| power.level(block, voltage).is_some())
                && (!earlier.sleeps || power.sleep_groups.iter().any(has_both))
        })
}

/// The earlier result with the movable blocks anywhere, and in no island.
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
