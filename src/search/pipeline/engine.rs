//! The engines that turn a problem into a floorplan.

use super::candidates::{best_refined, finished, refined};
use super::stacked::{self, PlanDie};
use crate::floorplan::Floorplan;
use crate::objective::Sample;
use crate::result::Rank;
use crate::search::annealer::{Encoding, Population};
use crate::search::assemble::with_islands;
use crate::search::context::{Context, Stage};
use crate::search::global_placement;
use crate::search::instance::Instance;
use crate::search::legalisation::{repaired, starts};
use crate::search::outcome::{Candidate, Outcome};
use crate::search::padded_problem::PaddedProblem;
use crate::search::refinement::Start;
use crate::search::schedule::Schedule;
use crate::search::slicing_tree::SlicingTree;
use crate::search::stack::Caution;
use crate::search::{analytic_placement, b_star_tree, exhaustive, paper, skyline, slicing_tree};

/// The share of a time limit for analytic placement.
const PLACEMENT_SHARE: f64 = 0.15;
/// A nearly legal floorplan may lose this much cost in refinement before reheating is tried too.
const TOLERATED_LOSS: f64 = 0.03;
/// How often a search that ends illegal is heated again. Under constraints legalisation does better.
const REHEATS: usize = 8;
const CONSTRAINED_REHEATS: usize = 1;

#[derive(Clone, Copy, PartialEq)]
pub enum Engine {
    /// Anneals a normalized Polish expression.
    SlicingTree,
    /// Follows the gradient, and removes the overlaps that are left, without any tree.
    Analytic,
    /// Anneals a B*-tree for each island.
    BStarTrees,
    /// Anneals one B*-tree, for outlines that are too tight to plan islands in.
    OneBStarTree,
    /// Anneals as Qiang Ma's thesis does.
    Paper,
    /// Tries every packing of a few hard blocks in the outline.
    Exhaustive,
    /// Looks for any packing in the outline.
    SkylineInOutline,
    /// Packs hard blocks in the least area.
    SkylineOfLeastArea,
    /// Takes the result that `start_from` names.
    EarlierResult,
    /// Puts the movable blocks anywhere, for legalisation to sort out.
    RandomStart,
    /// Gives each block a die, and removes the overlaps on all dies at once, without any tree.
    AnalyticStack,
    /// Gives each block a die, and plans each die with the other engines.
    DieByDie(Caution),
}

impl Engine {
    /// The name that a result records.
    pub fn name(self) -> &'static str {
        match self {
            Self::SlicingTree => "polish",
            Self::Analytic => "analytic",
            Self::BStarTrees | Self::OneBStarTree => "bstar",
            Self::Paper => "paper",
            Self::Exhaustive => "exhaustive",
            Self::SkylineInOutline | Self::SkylineOfLeastArea => "skyline",
            Self::EarlierResult => "earlier-result",
            Self::RandomStart => "random-start",
            Self::AnalyticStack => "analytic-stack",
            Self::DieByDie(_) => "die-by-die",
        }
    }

    /// The floorplan, which need not be legal. Only a packer may find none.
    ///
    /// If the instance is that of a padded problem, the floorplan is one for the real problem.
    pub fn search(
        self,
        instance: &Instance,
        padded: Option<&PaddedProblem>,
        plan_die: PlanDie,
        context: Context,
    ) -> Option<Outcome> {
        let problem = instance.problem;
        let show = |sample: &Sample, floorplan: &Floorplan| match padded {
            Some(padded) => context.show(sample, || padded.restore(floorplan)),
            None => context.show(sample, || floorplan.clone()),
        };
        let context = context.with_watcher(context.watcher().and(Some(&show)));
        let restored = |mut outcome: Outcome| {
            outcome.best = restored(padded, outcome.best);
            outcome
        };
        let place = || {
            let share = global_placement::share_of_time(instance);
            let placements =
                global_placement::place(instance, context.scaled(1.0, share).covering(0.0, share));
            (placements, context.remainder().covering(share, 1.0))
        };
        let b_star_trees = |with_frames: bool| {
            let (placements, rest) = place();
            let start = |chain: usize| {
                b_star_tree::first_trees(
                    instance,
                    with_frames,
                    &placements[chain % placements.len()],
                )
            };
            anneal(
                instance,
                padded,
                start,
                b_star_tree::schedule(instance),
                rest,
            )
        };
        Some(match self {
            Self::SlicingTree => {
                let (placements, rest) = place();
                let start = |chain: usize| {
                    let from = &placements[chain % placements.len()];
                    SlicingTree::new(instance, from.tokens(), from.supplies(), from.islands())
                };
                anneal(
                    instance,
                    padded,
                    start,
                    slicing_tree::schedule(instance),
                    rest,
                )
            }
            Self::Analytic => {
                let placed =
                    analytic_placement::place(instance, context.scaled(1.0, PLACEMENT_SHARE))?;
                finished(problem, placed, Start::Rough, context.remainder())
            }
            Self::AnalyticStack => stacked::by_forces(instance, context),
            Self::DieByDie(caution) => stacked::die_by_die(instance, caution, plan_die, context),
            Self::BStarTrees => b_star_trees(instance.island_supplies().is_some()),
            // Legalisation finds the islands under constraints.
            Self::OneBStarTree if padded.is_some() => b_star_trees(false),
            Self::OneBStarTree => with_islands(instance, b_star_trees(false)),
            Self::Paper => restored(paper::search(instance, context)),
            Self::Exhaustive => restored(with_islands(
                instance,
                exhaustive::fit_outline(instance, context)?,
            )),
            Self::SkylineInOutline => restored(with_islands(
                instance,
                skyline::fit_outline(instance, context)?,
            )),
            Self::SkylineOfLeastArea => restored(skyline::least_area(instance, context)),
            Self::EarlierResult => {
                let random = &mut context.random(Stage::RandomStart, 0);
                let mut outcome = starts::outcome(problem, starts::extended(problem, random));
                if !outcome.best.is_legal() {
                    let legal = refined(problem, &outcome.best, Start::Settled, context);
                    outcome.best = legal.unwrap_or(outcome.best);
                }
                outcome
            }
            Self::RandomStart => {
                let random = &mut context.random(Stage::RandomStart, 0);
                starts::outcome(problem, starts::scattered(problem, random))
            }
        })
    }
}

fn restored(padded: Option<&PaddedProblem>, candidate: Candidate) -> Candidate {
    match padded {
        Some(padded) => padded.restored(candidate),
        None => candidate,
    }
}

/// Anneals the trees that `start` makes, one for each chain.
fn anneal<'a, E: Encoding<'a>>(
    instance: &Instance,
    padded: Option<&PaddedProblem>,
    start: impl Fn(usize) -> E + Sync,
    schedule: Schedule,
    context: Context,
) -> Outcome {
    let problem = padded.map_or(instance.problem, |padded| padded.real);
    let mut population = Population::new(start, schedule, context);
    if !problem.settings.search.stages.tree_annealing {
        let first = restored(padded, population.best());
        let legal = refined(problem, &first, Start::Rough, context);
        return population.into_outcome(legal.unwrap_or(first));
    }
    population.cool();

    // Under constraints even the best tree may be only nearly legal, until refinement has met them.
    let best_tree = |population: &Population<E>| {
        let best = restored(padded, population.best());
        let is_open = padded.is_some() && !best.is_legal();
        (
            is_open.then(|| best.clone()),
            Some(best).filter(Candidate::is_legal),
        )
    };
    let (open, legal) = best_tree(&population);
    let kept = population.take_nearly_legal().into_iter();
    let nearly_legal = Vec::from_iter(
        open.into_iter()
            .chain(kept.map(|kept| restored(padded, kept))),
    );
    let costs = nearly_legal.iter().map(|candidate| candidate.rating.cost);
    let hoped_for = costs.fold(f64::INFINITY, f64::min);
    // The first of them has the least overflow, for which it may have given up much.
    let cheap = (nearly_legal.iter().take(2).next_back())
        .filter(|_| padded.is_some())
        .map(|candidate| candidate.floorplan.clone());
    let mut refined = Vec::from_iter(match nearly_legal.is_empty() || context.is_stopped() {
        true => None,
        false => best_refined(problem, legal, nearly_legal, context),
    });
    let is_poor =
        (refined.first()).is_none_or(|best| best.rating.cost > hoped_for + TOLERATED_LOSS);
    if let Some(cheap) = cheap.filter(|_| is_poor) {
        let random = &mut context.random(Stage::Legalisation, 1);
        let legal = Some(repaired(problem, cheap, random, context).0).filter(Candidate::is_legal);
        refined.extend(
            legal.and_then(|legal| best_refined(problem, Some(legal), Vec::new(), context)),
        );
    }
    if is_poor && !population.is_legal() {
        population.reheat_until_legal(padded.map_or(REHEATS, |_| CONSTRAINED_REHEATS));
        if let (Some(open), _) = best_tree(&population) {
            refined.extend(best_refined(problem, None, vec![open], context));
        }
    }
    refined.push(restored(padded, population.best()));
    let best = Rank::best(refined, Candidate::rank).expect("the population has a best");
    Outcome {
        cost_before_legalisation: Some(hoped_for).filter(|_| padded.is_some()),
        ..population.into_outcome(best)
    }
}
