//! The engines that turn a problem without placement constraints into a floorplan.

use super::candidates::best_refined;
use crate::anneal::Budget;
use crate::result::Rank;
use crate::search::annealer::{Encoding, Population};
use crate::search::assemble::with_islands;
use crate::search::context::{Context, Stage};
use crate::search::global_placement::{self, GlobalPlacement};
use crate::search::instance::Instance;
use crate::search::legalisation::starts;
use crate::search::outcome::{Candidate, Outcome};
use crate::search::schedule::Schedule;
use crate::search::slicing_tree::SlicingTree;
use crate::search::{b_star_tree, exhaustive, paper, refinement, skyline, slicing_tree};

/// Under a time limit, this many rounds of refinement are set aside, which only a large design
/// notices. The engine keeps at least that share of the time.
const RESERVED_ROUNDS: f64 = 2.0;
const LEAST_SHARE: f64 = 0.5;
/// A nearly legal floorplan may lose this much cost in refinement before reheating is tried too.
const TOLERATED_LOSS: f64 = 0.03;

#[derive(Clone, Copy, PartialEq)]
pub enum Engine {
    /// Anneals a normalized Polish expression.
    SlicingTree,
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
}

impl Engine {
    /// The floorplan, which need not be legal. Only a packer may find none.
    pub fn search(self, instance: &Instance, context: Context) -> Option<Outcome> {
        let problem = instance.problem;
        let b_star_trees = |with_frames: bool| {
            let start =
                |from: &GlobalPlacement| b_star_tree::first_trees(instance, with_frames, from);
            place_and_anneal(instance, start, b_star_tree::schedule(instance), context)
        };
        Some(match self {
            Self::SlicingTree => {
                let outline = instance.first_outline();
                let start =
                    |from: &GlobalPlacement| SlicingTree::new(instance, from.tokens(), outline);
                place_and_anneal(instance, start, slicing_tree::schedule(instance), context)
            }
            Self::BStarTrees => b_star_trees(instance.island_supplies().is_some()),
            Self::OneBStarTree => with_islands(instance, b_star_trees(false)),
            Self::Paper => paper::search(instance, context),
            Self::Exhaustive => with_islands(instance, exhaustive::fit_outline(instance, context)?),
            Self::SkylineInOutline => {
                with_islands(instance, skyline::fit_outline(instance, context)?)
            }
            Self::SkylineOfLeastArea => skyline::least_area(instance, context),
            Self::EarlierResult => starts::outcome(problem, starts::earlier(problem)),
            Self::RandomStart => {
                let random = &mut context.random(Stage::RandomStart, 0);
                starts::outcome(problem, starts::scattered(problem, random))
            }
        })
    }
}

/// Finds global placements, and anneals the trees that `start` makes of the best of them.
fn place_and_anneal<'a, E: Encoding<'a>>(
    instance: &'a Instance<'a>,
    start: impl Fn(&GlobalPlacement) -> E + Sync,
    schedule: Schedule,
    context: Context,
) -> Outcome {
    let reserve = RESERVED_ROUNDS * refinement::round_seconds(instance.problem);
    let own = context.with_budget(Budget {
        seconds: (context.budget.seconds).map(|all| (all - reserve).max(all * LEAST_SHARE)),
        ..context.budget
    });
    let share = global_placement::share_of_time(instance);
    let placements = global_placement::place(instance, own.scaled(1.0, share).covering(0.0, share));

    let start = |chain: usize| start(&placements[chain % placements.len()]);
    let mut population = Population::new(start, schedule, own.remainder().covering(share, 1.0));
    population.cool();

    let nearly_legal = population.take_nearly_legal();
    let costs = nearly_legal.iter().map(|candidate| candidate.rating.cost);
    let hoped_for = costs.fold(f64::INFINITY, f64::min);
    let legal = Some(population.best()).filter(Candidate::is_legal);
    let refined = match nearly_legal.is_empty() || context.is_stopped() {
        true => None,
        false => best_refined(instance.problem, legal, nearly_legal, context),
    };
    if (refined.as_ref()).is_none_or(|best| best.rating.cost > hoped_for + TOLERATED_LOSS) {
        population.reheat_until_legal();
    }
    let best = Rank::best(
        refined.into_iter().chain([population.best()]),
        Candidate::rank,
    );
    population.into_outcome(best.expect("the population has a best"))
}
