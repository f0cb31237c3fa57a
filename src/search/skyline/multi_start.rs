//! Trials side by side, the more promising ones getting more of the moves.

use rayon::prelude::*;

use super::fill::{Piece, PlacedPiece};
use super::pieces::{floorplan, pieces};
use super::trial::Trial;
use crate::anneal::Random;
use crate::objective::Sample;
use crate::search::annealer::Pace;
use crate::search::context::{Context, Stage};
use crate::search::instance::Instance;
use crate::search::outcome::{Candidate, Outcome};

/// The boxes of different widths that start the search for least area, and those that end it.
const FIRST_BOXES: usize = 256;
const LAST_BOXES: usize = 8;
const ROUNDS: usize = 40;
/// No box is made more than this many times as high as it is wide, unless a block forces it.
const MOST_ASPECT: f32 = 2.0;
/// The percentage of the boxes that go on to the next round.
const SURVIVORS: usize = 88;
/// A move's time grows with the square of the blocks, so the moves at effort 1 are this over the
/// blocks, and fewer still beyond [`MANY_BLOCKS`].
const WORK: f32 = 2e7;
const MANY_BLOCKS: f64 = 1000.0;

/// The packing of least area.
pub fn least_area(instance: &Instance, context: Context) -> Outcome {
    let pieces = pieces(instance);
    let mut pace = Pace::new(moves(instance), context);
    // A column of all the blocks fits the first boxes, so every trial starts with a packing.
    let column: f32 = pieces
        .iter()
        .map(|[[width, height], _]| width.max(*height))
        .sum();
    let boxes = FIRST_BOXES.min(moves(instance) as usize / ROUNDS).max(2);
    let mut starts: Vec<Start> = (0..boxes)
        .map(|stream| {
            let mut random = context.random(Stage::Engine, stream);
            let width = row_width(&pieces, instance.block_area, &mut random);
            let trial = Trial::new(&pieces, [width, 2.0 * column], &mut random);
            Start::new(&pieces, trial, random)
        })
        .collect();
    let (mut moves, mut history) = (0, Vec::new());
    let mut best = Packing::NONE;
    for round in 0..ROUNDS {
        let each = (pace.next(round, ROUNDS) / starts.len() as f64).ceil() as u64;
        let record = best.area;
        starts
            .par_iter_mut()
            .for_each(|start| start.shrink(record, each, context));
        moves += each * starts.len() as u64;
        for start in &starts {
            if start.best.area < best.area {
                best = start.best.clone();
            }
        }
        starts.sort_by(|a, b| a.lower_bound().total_cmp(&b.lower_bound()));
        starts.truncate((starts.len() * SURVIVORS / 100).max(LAST_BOXES));
        let Candidate {
            floorplan, rating, ..
        } = best.candidate(instance);
        let sample = Sample { moves, ..rating };
        history.push(sample);
        context.show(&sample, || floorplan);
        context.report((round + 1) as f64 / ROUNDS as f64, sample);
        if context.is_over() {
            break;
        }
    }
    Outcome::new(best.candidate(instance), moves, history)
}

/// Some packing in the fixed outline, if one is found.
pub fn fit_outline(instance: &Instance, context: Context) -> Option<Outcome> {
    let size = instance.outline?.map(|side| side as f32);
    let pieces = pieces(instance);
    // A legal floorplan is worth the time, however little effort was asked for.
    let mut pace = Pace::new(moves(instance) / context.budget.effort.min(1.0), context);
    for round in 0..ROUNDS {
        let each = pace.next(round, ROUNDS) as u64 / 2;
        let found = (0..2).into_par_iter().find_map_first(|lane| {
            let random = &mut context.random(Stage::Engine, 2 * round + lane);
            let mut trial = Trial::new(&pieces, size, random);
            for _ in (0..each).take_while(|_| !context.is_stopped()) {
                if trial.packing().is_some() {
                    break;
                }
                trial.step(random);
            }
            trial
                .packing()
                .map(|placed| Outcome::found(instance.problem, floorplan(instance, placed)))
        });
        if found.is_some() || context.is_over() {
            return found;
        }
    }
    None
}

#[derive(Clone)]
struct Packing {
    area: f64,
    placed_pieces: Vec<PlacedPiece>,
}

impl Packing {
    const NONE: Self = Self {
        area: f64::INFINITY,
        placed_pieces: Vec::new(),
    };

    fn candidate(&self, instance: &Instance) -> Candidate {
        Candidate::evaluated(
            instance.problem,
            floorplan(instance, &self.placed_pieces),
            0.0,
        )
    }
}

/// A trial whose box is lowered whenever everything fits.
struct Start<'a> {
    pieces: &'a [Piece],
    trial: Trial<'a>,
    random: Random,
    best: Packing,
}

impl<'a> Start<'a> {
    fn new(pieces: &'a [Piece], trial: Trial<'a>, random: Random) -> Self {
        let mut start = Self {
            pieces,
            trial,
            random,
            best: Packing::NONE,
        };
        start.record();
        start
    }

    /// Tries to beat `record` and its own best.
    fn shrink(&mut self, record: f64, moves: u64, context: Context) {
        self.aim_below(record);
        for _ in (0..moves).take_while(|_| !context.is_stopped()) {
            if self.trial.packing().is_some() {
                self.record();
            } else {
                self.trial.step(&mut self.random);
            }
        }
    }

    fn record(&mut self) {
        let Some(placed_pieces) = self.trial.packing() else {
            return;
        };
        let reach = |axis: usize| {
            let end = |placed: &PlacedPiece| {
                placed.corner[axis] + self.pieces[placed.block][usize::from(placed.turned)][axis]
            };
            f64::from(placed_pieces.iter().map(end).fold(0.0, f32::max))
        };
        self.best = Packing {
            area: reach(0) * reach(1),
            placed_pieces: placed_pieces.to_vec(),
        };
        self.aim_below(self.best.area);
    }

    fn aim_below(&mut self, area: f64) {
        let [width, height] = self.trial.size;
        let lower = ((area / f64::from(width)).ceil() - 1.0) as f32;
        if lower < height {
            self.trial.resize([width, lower]);
        }
    }

    /// The area that the box would have if what is left out packed perfectly.
    fn lower_bound(&self) -> f32 {
        self.trial.size[0] * self.trial.size[1] + self.trial.least_left_out
    }
}

fn moves(instance: &Instance) -> f64 {
    let blocks = instance.blocks() as f64;
    f64::from(WORK) / blocks.max(32.0) * (blocks / 32.0).min(1.0) * (MANY_BLOCKS / blocks).min(1.0)
}

/// A width that some row of pieces fills exactly, and that every piece fits.
fn row_width(pieces: &[Piece], area: f32, random: &mut Random) -> f32 {
    let aspect = libm::powf(MOST_ASPECT, random.signed().abs());
    let mut width = 0.0;
    while width < (area / aspect).sqrt() {
        let [upright, turned] = pieces[random.below(pieces.len())];
        width += if random.coin() && turned[0].is_finite() {
            turned[0]
        } else {
            upright[0]
        };
    }
    let narrowest = pieces
        .iter()
        .map(|[upright, turned]| upright[0].min(turned[0]));
    narrowest.fold(width, f32::max)
}
