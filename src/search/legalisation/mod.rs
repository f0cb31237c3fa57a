//! Placement constraints, for every representation at once.
//!
//! The annealers know nothing of them. They solve a plain [`Relaxation`] whose best floorplans nearly
//! meet the constraints, and [`legalise`] then meets them exactly, moving little.

mod islands;
mod overlap_removal;
mod relaxation;
mod starts;
#[cfg(test)]
mod tests;

use self::overlap_removal::legalise;
use self::relaxation::Relaxation;
use super::annealer::outranks;
use super::instance::Instance;
use super::{Control, Outcome};
use crate::anneal::Random;
use crate::model::{BlockRules, Constraints, Problem};
use crate::result::{Floorplan, Sample, evaluate};

/// With no more than this share of the blocks left to place, annealing all of them is pointless.
const FEW_MOVABLE: f64 = 0.25;
/// The most random drafts at effort 1, and the most blocks that they may place together.
const SCATTERINGS: f64 = 64.0;
const SCATTERED_BLOCKS: f64 = 1000.0;
/// The most random drafts that are tried when all else has ended illegal.
const LAST_SCATTERINGS: f64 = 4.0;
/// The most stand-ins that are annealed, each stricter than the last, until one legalises unharmed.
const ATTEMPTS: usize = 3;
/// The share by which legalising may worsen the metrics before it counts as harm.
const HARM: f64 = 0.025;
/// How often an annealed floorplan is legalised, each time with other random.
const REPAIRS: usize = 3;
/// The annealers' random use lower streams.
const STREAM: u64 = 1 << 62;

/// Whether the problem asks for more than the annealers know, which is each block's leave to turn.
fn applies(problem: &Problem) -> bool {
    let only_turning = |rules: &BlockRules| {
        rules.fixed.is_none() && rules.edges.is_empty() && rules.halo.is_none()
    };
    let others = Constraints {
        blocks: Default::default(),
        ..problem.constraints.clone()
    };
    !others.is_empty() || !problem.constraints.blocks.values().all(only_turning)
}

/// The best floorplan that meets the constraints. `anneal` is the search for plain problems.
pub fn search(
    problem: &Problem,
    control: Control,
    anneal: impl Fn(&Instance, Control) -> Outcome,
) -> Outcome {
    if !applies(problem) {
        return anneal(&Instance::new(problem), control);
    }
    let mut contest = Contest {
        problem,
        control,
        random: Random::new(problem.settings.search.seed, STREAM),
        winner: None,
        moves: 0,
    };
    let blocks = problem.design.blocks.len();
    let movable = blocks - problem.constraints.fixed().count();
    let is_mostly_fixed = movable as f64 <= FEW_MOVABLE * blocks as f64;
    if !problem.constraints.start.is_empty() {
        contest.enter(starts::earlier(problem));
    }
    if is_mostly_fixed {
        let tries = SCATTERINGS.min(SCATTERED_BLOCKS / movable as f64);
        for _ in 0..(tries * problem.settings.search.effort).ceil() as usize {
            let draft = starts::scattered(problem, &mut contest.random);
            if !contest.enter(draft) || movable == 0 {
                break;
            }
        }
    }
    let mut history = Vec::new();
    let mut is_settled = is_mostly_fixed && contest.legal_cost().is_some();
    for attempt in 0..ATTEMPTS {
        if is_settled || control.is_stopped() && contest.winner.is_some() {
            break;
        }
        let outcome = Relaxation::new(problem, attempt as u32).solve(control, &anneal);
        history.extend(outcome.history.iter().map(|sample| Sample {
            moves: contest.moves + sample.moves,
            ..*sample
        }));
        contest.moves += outcome.moves;
        for _ in 0..REPAIRS {
            if !contest.enter(outcome.floorplan.clone()) {
                break;
            }
        }
        let promised = evaluate(problem, &outcome.floorplan).cost;
        is_settled =
            (contest.legal_cost()).is_some_and(|cost| cost <= promised + allowed_harm(problem));
    }
    // Islands that were planned around fixed blocks may be beyond repair, and these drafts have none.
    for _ in 0..(SCATTERED_BLOCKS / movable as f64).min(LAST_SCATTERINGS) as usize {
        if contest.legal_cost().is_some() || control.is_stopped() {
            break;
        }
        let draft = starts::scattered(problem, &mut contest.random);
        contest.enter(draft);
    }
    let (best, floorplan) = contest.winner.expect("some draft is always entered");
    let moves = contest.moves;
    history.push(Sample { moves, ..best });
    Outcome {
        floorplan,
        best,
        moves,
        history,
    }
}

/// The cost of making each metric worse by [`HARM`].
fn allowed_harm(problem: &Problem) -> f64 {
    let weights = &problem.settings.weights;
    let power = weights.power * f64::from(problem.power.is_some());
    let area = weights.area * f64::from(problem.fixed_outline().is_none());
    HARM * (weights.wirelength + power + area)
}

/// Keeps the best of the legalised drafts.
struct Contest<'a> {
    problem: &'a Problem,
    control: Control<'a>,
    random: Random,
    winner: Option<(Sample, Floorplan)>,
    moves: u64,
}

impl Contest<'_> {
    /// Returns whether a like draft is worth entering: this one became legal, and there is time.
    fn enter(&mut self, mut floorplan: Floorplan) -> bool {
        let repair = legalise(self.problem, &mut floorplan, &mut self.random, self.control);
        self.moves += repair.moves;
        if repair.overlap == 0.0 {
            islands::grow(self.problem, &mut floorplan);
        }
        let metrics = evaluate(self.problem, &floorplan);
        let sample = Sample {
            cost: metrics.cost,
            hpwl: metrics.hpwl,
            area: metrics.area,
            power: metrics.power,
            overflow: repair.overlap,
            ..Sample::default()
        };
        if (self.winner.as_ref()).is_none_or(|(best, _)| outranks(&sample, best)) {
            self.winner = Some((sample, floorplan));
        }
        repair.overlap == 0.0 && !self.control.is_stopped()
    }

    fn legal_cost(&self) -> Option<f64> {
        let (best, _) = self.winner.as_ref()?;
        (best.overflow == 0.0).then_some(best.cost)
    }
}
