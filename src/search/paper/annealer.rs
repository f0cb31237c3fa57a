//! Ma's cost function (section 3.5.2) and schedule (section 4.5.4).

use super::candidate::{Candidate, Measures};
use crate::anneal::{Moves, Random, Tally, Verdict, metropolis};
use crate::model::Problem;
use crate::objective::Sample;
use crate::result::Rank;
use crate::search::context::{Context, Stage};
use crate::search::instance::Instance;
use crate::search::outcome::{self, Outcome};
use crate::search::polish_expression::{Expression, Token};

const FIRST_TEMPERATURE: f64 = 1e5;
const COOLING: f64 = 0.95;
const LAST_TEMPERATURE: f64 = 1e-5;
/// The moves of the random walk that sets the weights.
const WALK: usize = 1000;

/// The moves at each temperature, for each block. The thesis gives no number for this annealer.
/// The half that it gives for another is far too few for the run times of its table 3.3.
const MOVES_PER_BLOCK: f64 = 10.0;

/// The temperatures are areas. Every design is taken to have the block area of Ma's circuits.
const BLOCK_AREA: f64 = 2e5;
/// An excess of the outline's own side costs this many times the walk's mean area.
const EXCESS_WEIGHT: f32 = 4.0;

/// The factors of the cost `A + λw W + λp P`, in which a fixed outline's excess replaces the area.
struct Lambdas {
    area: f64,
    excess: f64,
    wirelength: f64,
    power: f64,
}

impl Lambdas {
    /// Makes the terms equal on average over a random walk, and then applies the config's weights.
    fn from_walk(problem: &Problem, candidate: &mut Candidate, random: &mut Random) -> Self {
        // A row is far from a typical floorplan, so the walk is measured after it has left it.
        for _ in 0..WALK.max(20 * problem.design.blocks.len()) {
            candidate.perturb(random);
        }
        let (mut area, mut wirelength, mut power) = (0.0, 0.0, 0.0);
        for _ in 0..WALK {
            candidate.perturb(random);
            let measures = candidate.measure();
            area += measures.area / WALK as f64;
            wirelength += measures.wirelength / WALK as f64;
            power += measures.power.unwrap_or(0.0) / WALK as f64;
        }
        let block_area = problem.design.block_area();
        let term = area * BLOCK_AREA / block_area;
        let lambda = |weight: f64, mean: f64| {
            if mean > 0.0 {
                weight * term / mean
            } else {
                0.0
            }
        };
        let weights = &problem.settings.weights;
        let is_free = problem.fixed_outline().is_none();
        let greatest = weights.wirelength.max(weights.power).max(1.0);
        Self {
            area: lambda(if is_free { weights.area } else { 0.0 }, area),
            excess: lambda(f64::from(EXCESS_WEIGHT) * greatest, block_area.sqrt()),
            wirelength: lambda(weights.wirelength, wirelength),
            power: lambda(weights.power, power),
        }
    }

    fn cost(&self, measures: Measures) -> f64 {
        self.area * measures.area
            + self.excess * measures.excess
            + self.wirelength * measures.wirelength
            + self.power * measures.power.unwrap_or(0.0)
    }
}

struct Annealer<'a> {
    candidate: Candidate<'a>,
    lambdas: Lambdas,
    now: Measures,
    best: (Measures, Vec<Token>),
}

impl Moves for Annealer<'_> {
    fn try_move(&mut self, random: &mut Random, limit: f32) -> Verdict {
        if !self.candidate.perturb(random) {
            return Verdict::NoMove;
        }
        let next = self.candidate.measure();
        if self.lambdas.cost(next) - self.lambdas.cost(self.now) > limit.into() {
            return Verdict::Refuse;
        }
        self.now = next;
        Verdict::Accept
    }

    fn commit(&mut self) {
        let rank = |of: Measures| Rank::estimated(of.excess, self.lambdas.cost(of));
        if rank(self.now) < rank(self.best.0) {
            self.best = (self.now, self.candidate.tokens().to_vec());
        }
    }

    fn undo(&mut self) {
        self.candidate.undo();
    }
}

/// One run of the schedule.
pub fn search(instance: &Instance, context: Context) -> Outcome {
    let each = (MOVES_PER_BLOCK * context.budget.effort * instance.blocks() as f64).ceil() as u64;
    let mut candidate = Candidate::in_a_row(instance);
    let mut random = context.random(Stage::Engine, 0);
    let lambdas = Lambdas::from_walk(instance.problem, &mut candidate, &mut random);
    let now = candidate.measure();
    let mut annealer = Annealer {
        best: (now, candidate.tokens().to_vec()),
        candidate,
        lambdas,
        now,
    };
    let temperatures: Vec<f64> =
        std::iter::successors(Some(FIRST_TEMPERATURE), |last| Some(last * COOLING))
            .take_while(|&temperature| temperature >= LAST_TEMPERATURE)
            .collect();
    let (mut moves, mut history) = (0, Vec::new());
    for (step, &temperature) in temperatures.iter().enumerate() {
        let done = (step + 1) as f64 / temperatures.len() as f64;
        let goes_on = |&tried: &u64| {
            !context.is_stopped()
                && match context.budget.seconds {
                    Some(seconds) => context.elapsed() < seconds * done,
                    None => tried < each,
                }
        };
        let mut tally = Tally::default();
        for _ in (0..).take_while(goes_on) {
            tally += metropolis(&mut annealer, temperature as f32, 1, &mut random);
        }
        moves += tally.priced;
        history.push(Sample {
            temperature,
            acceptance: tally.acceptance(),
            ..sample(instance, annealer.now, moves)
        });
        context.report(done, sample(instance, annealer.best.0, moves));
    }
    let (measures, tokens) = annealer.best;
    let tree = Expression::new(tokens.clone())
        .ok()
        .map(|tree| tree.to_string());
    let floorplan = Candidate::new(instance, tokens).floorplan();
    let best =
        outcome::Candidate::new(floorplan, sample(instance, measures, moves)).with_tree(tree);
    Outcome::new(best, moves, history)
}

/// The cost in a sample is the product's and not Ma's, so that runs of either kind compare.
fn sample(instance: &Instance, measures: Measures, moves: u64) -> Sample {
    let (outline, weights) = (
        instance.problem.fixed_outline(),
        &instance.problem.settings.weights,
    );
    let power = (instance.supplies.as_ref().zip(measures.power))
        .map(|(supplies, share)| supplies.baseline * share);
    let terms = [
        (weights.wirelength, measures.wirelength),
        (weights.power, power.unwrap_or(0.0)),
        (weights.area, outline.map_or(measures.area, |_| 0.0)),
    ];
    let present = terms.into_iter().filter(|&(_, metric)| metric > 0.0);
    Sample {
        moves,
        cost: present
            .map(|(weight, metric)| weight * libm::log(metric))
            .sum(),
        hpwl: measures.wirelength,
        area: outline.map_or(measures.area, |size| size.width * size.height),
        power,
        overflow: measures.excess,
        ..Sample::default()
    }
}
