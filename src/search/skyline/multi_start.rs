//! Trials side by side, the more promising ones getting more of the moves.

use rayon::prelude::*;

use super::fill::{Piece, PlacedPiece};
use super::pieces::{floorplan, outcome, pieces, sample};
use super::trial::Trial;
use crate::anneal::Random;
use crate::result::Sample;
use crate::search::annealer::Pace;
use crate::search::instance::Instance;
use crate::search::{Control, Outcome, Progress};

/// The boxes of different widths that start the race for least area, and those that end it.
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
pub fn least_area(instance: &Instance, control: Control) -> Outcome {
    let pieces = pieces(instance);
    let settings = &instance.problem.settings.search;
    let mut pace = Pace::new(moves(instance), settings);
    // A column of all the blocks fits the first boxes, so every trial starts with a packing.
    let column: f32 = pieces
        .iter()
        .map(|[[width, height], _]| width.max(*height))
        .sum();
    let boxes = FIRST_BOXES.min(moves(instance) as usize / ROUNDS).max(2);
    let mut starts: Vec<Start> = (0..boxes as u64)
        .map(|stream| {
            let mut random = Random::new(settings.seed, stream);
            let width = row_width(&pieces, instance.block_area, &mut random);
            Start::new(&pieces, Trial::new(&pieces, [width, 2.0 * column], random))
        })
        .collect();
    let (mut moves, mut history) = (0, Vec::new());
    let mut best = Packing::NONE;
    control.in_pool(LAST_BOXES, || {
        for round in 0..ROUNDS {
            let each = (pace.next(round, ROUNDS) / starts.len() as f64).ceil() as u64;
            let record = best.area;
            starts
                .par_iter_mut()
                .for_each(|start| start.shrink(record, each, control));
            moves += each * starts.len() as u64;
            for start in &starts {
                if start.best.area < best.area {
                    best = start.best.clone();
                }
            }
            starts.sort_by(|a, b| a.lower_bound().total_cmp(&b.lower_bound()));
            starts.truncate((starts.len() * SURVIVORS / 100).max(LAST_BOXES));
            let floorplan = floorplan(instance, &best.placed_pieces);
            let sample = Sample {
                moves,
                ..sample(instance, &floorplan)
            };
            if let Some(show) = control.on_step {
                show(&sample, &floorplan);
            }
            history.push(sample);
            if let Some(report) = control.on_progress {
                report(&Progress {
                    done: (round + 1) as f64 / ROUNDS as f64,
                    best: sample,
                });
            }
            if control.is_stopped() || pace.is_overdue() {
                break;
            }
        }
    });
    Outcome {
        moves,
        history,
        ..outcome(instance, &best.placed_pieces)
    }
}

/// Some packing in the fixed outline, if one is found. It takes `share` of a time limit at most.
pub fn fit_outline(instance: &Instance, share: f64, control: Control) -> Option<Outcome> {
    let size = instance.outline?.map(|side| side as f32);
    let pieces = pieces(instance);
    let mut settings = instance.problem.settings.search;
    settings.time_limit = settings.time_limit.map(|seconds| seconds * share);
    // A legal floorplan is worth the time, however little effort was asked for.
    settings.effort = settings.effort.max(1.0);
    let mut pace = Pace::new(moves(instance), &settings);
    control.in_pool(2, || {
        for round in 0..ROUNDS {
            let each = pace.next(round, ROUNDS) as u64 / 2;
            let found = (0..2).into_par_iter().find_map_first(|lane| {
                let random = Random::new(settings.seed, (2 * round + lane) as u64);
                let mut trial = Trial::new(&pieces, size, random);
                for _ in (0..each).take_while(|_| !control.is_stopped()) {
                    if trial.packing().is_some() {
                        break;
                    }
                    trial.step();
                }
                trial
                    .packing()
                    .map(|placed_pieces| outcome(instance, placed_pieces))
            });
            if found.is_some() || control.is_stopped() || pace.is_overdue() {
                return found;
            }
        }
        None
    })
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
}

/// A trial whose box is lowered whenever everything fits.
struct Start<'a> {
    pieces: &'a [Piece],
    trial: Trial<'a>,
    best: Packing,
}

impl<'a> Start<'a> {
    fn new(pieces: &'a [Piece], trial: Trial<'a>) -> Self {
        let mut start = Self {
            pieces,
            trial,
            best: Packing::NONE,
        };
        start.record();
        start
    }

    /// Tries to beat `record` and its own best.
    fn shrink(&mut self, record: f64, moves: u64, control: Control) {
        self.aim_below(record);
        for _ in (0..moves).take_while(|_| !control.is_stopped()) {
            if self.trial.packing().is_some() {
                self.record();
            } else {
                self.trial.step();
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
