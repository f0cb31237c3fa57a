//! Which searches a problem gets, and what is tried next if they fail.

use super::engine::Engine;
use crate::anneal::Budget;
use crate::model::{
    Block, Method, PowerModel, Preset, Problem, Representation, Shape, Size, Stages,
};
use crate::objective::{TEMPERATURE, Term, tracked_terms};
use crate::search::incremental_cost::IncrementalCost;
use crate::search::instance::Instance;
use crate::search::legalisation::is_constrained;
use crate::search::outcome::Outcome;
use crate::search::padded_problem::PaddedProblem;
use crate::search::stack::Caution;
use crate::timing;

/// With up to this many blocks, an annealer freezes early into one of a few quite different
/// floorplans, so that starting again gains more than going on.
const FEW_BLOCKS: usize = 20;
/// With up to this many, that still holds for the islands and the largest blocks.
const SOME_BLOCKS: usize = 60;
/// For each of those two cases, the starts at effort 1 and the factor on the effort of all together.
const SMALL_DESIGN: (f64, f64) = (12.0, 2.0);
const MIDDLE_DESIGN: (f64, f64) = (4.0, 1.6);
const MOST_STARTS: usize = 120;

/// Beyond these numbers of blocks, the B*-tree and the skyline packer are too slow to fall back on.
const MOST_B_STAR_BLOCKS: usize = 500;
const MOST_PACKED_BLOCKS: usize = 20_000;
/// With more blocks and whitespace than this, forces alone beat a tree.
const MOST_TREE_BLOCKS: usize = 40;
const AMPLE_WHITESPACE: f64 = 0.04;
/// A grid or a keep-out of up to this share of a typical block's side does not stand in their way.
const THIN: f64 = 0.1;
/// A slicing tree tiles soft blocks without a gap, and so stays ahead up to this many.
const MOST_SOFT_TREE_BLOCKS: usize = 500;
/// The share of a time limit for the first attempt, if refinement follows it, and for each fallback.
pub const SEARCH_SHARE: f64 = 0.55;
const FALLBACK_SHARE: f64 = 0.15;
/// The paper's schedule is repeated until it fits the outline, with these factors on its moves.
const PAPER_REPEATS: [f64; 2] = [3.0, 9.0];

/// For each try under constraints, its share of a time limit, and the whitespace that padding must leave.
const PADDED_TRIES: [(f64, f64); 3] = [(1.0, 0.03), (0.25, 0.08), (0.25, 0.03)];
/// Legalisation may worsen each metric by this share before the next try is made.
const TOLERATED_LOSS: f64 = 0.025;
/// A single floorplan is legalised this many times, with different random numbers.
const LEGALISATIONS: usize = 3;
/// The places that are tried, at effort 1, for the blocks that an earlier result lacks.
const NEW_BLOCK_STARTS: f64 = 12.0;
/// With no more than this share of the blocks left to place, random starts replace annealing.
const FEW_MOVABLE: f64 = 0.25;
/// The most random starts at effort 1, the most as a last resort, and the most blocks in all.
const RANDOM_STARTS: f64 = 64.0;
const LAST_RANDOM_STARTS: f64 = 4.0;
const RANDOM_START_BLOCKS: f64 = 1000.0;

/// A small stack gets up to this many assignments of dies, with about that many blocks in all.
const STACK_STARTS: usize = 8;
const STACK_START_BLOCKS: usize = 160;
/// As a last resort, up to so many pairs of random assignments are tried, with about that many blocks
/// in all.
const LAST_STACK_PAIRS: usize = 16;
const LAST_STACK_BLOCKS: usize = 600;

/// When an attempt is made, given the best floorplan of those before it.
#[derive(Clone, Copy)]
enum Due {
    Always,
    /// If it is illegal, or legalisation cost it much.
    IfWorsened,
    IfIllegal,
}

#[derive(Clone)]
pub struct Attempt {
    due: Due,
    /// The starts take these in turn.
    engines: Vec<Engine>,
    pub starts: usize,
    /// For all starts together.
    pub budget: Budget,
    /// The engines get a padded problem with this much whitespace, or with `None` the problem itself.
    pub least_whitespace: Option<f64>,
    pub legalisations: usize,
    pub refines_each_start: bool,
}

impl Attempt {
    fn once(due: Due, engine: Engine, budget: Budget) -> Self {
        Self {
            due,
            engines: vec![engine],
            starts: 1,
            budget,
            least_whitespace: None,
            legalisations: LEGALISATIONS,
            refines_each_start: false,
        }
    }

    fn repeated(self, starts: usize) -> Self {
        Self {
            starts,
            legalisations: LEGALISATIONS.div_ceil(starts.max(1)),
            ..self
        }
    }

    fn padded(self, due: Due, index: usize) -> Self {
        let seed = self.budget.seed.wrapping_add((index as u64) << 32);
        let (share_of_time, least_whitespace) = PADDED_TRIES[index];
        Self {
            due,
            budget: self.budget.scaled(1.0, share_of_time).with_seed(seed),
            least_whitespace: Some(least_whitespace),
            ..self
        }
    }

    pub fn engine(&self, start: usize) -> Engine {
        self.engines[start % self.engines.len()]
    }

    pub fn is_first(&self) -> bool {
        matches!(self.due, Due::Always)
    }

    /// The share of the run's progress that the attempt covers.
    pub fn share_of_run(&self) -> f64 {
        match self.engines[0] {
            Engine::Analytic
            | Engine::AnalyticStack
            | Engine::Paper
            | Engine::SkylineOfLeastArea => 1.0,
            _ => SEARCH_SHARE,
        }
    }

    pub fn is_due(&self, problem: &Problem, so_far: &Outcome) -> bool {
        let is_worsened = |before: f64| so_far.best.rating.cost > before + tolerated_loss(problem);
        match self.due {
            Due::Always => true,
            _ if !so_far.best.is_legal() => true,
            Due::IfWorsened => so_far.cost_before_legalisation.is_some_and(is_worsened),
            Due::IfIllegal => false,
        }
    }
}

/// The attempts in their order.
pub fn attempts(problem: &Problem, budget: Budget) -> Vec<Attempt> {
    if problem.is_stacked() {
        return stacked(problem, budget);
    }
    let (first, fallbacks) = unconstrained(problem, budget);
    if !is_constrained(problem) {
        return [first].into_iter().chain(fallbacks).collect();
    }
    let blocks = problem.design.blocks.len();
    let movable = (blocks - problem.constraints.fixed().count()) as f64;
    let random = |due: Due, starts: f64| {
        Attempt::once(due, Engine::RandomStart, budget).repeated(starts as usize)
    };
    let mut attempts = Vec::new();
    if !problem.constraints.start.is_empty() {
        let has_new_blocks = problem.constraints.start.len() < blocks;
        let starts =
            (NEW_BLOCK_STARTS * budget.effort.sqrt()) as usize * usize::from(has_new_blocks);
        let own = budget.scaled(1.0, FALLBACK_SHARE);
        attempts.push(
            Attempt::once(Due::Always, Engine::EarlierResult, own)
                .repeated(starts.clamp(1, MOST_STARTS)),
        );
    }
    let mut dues = [Due::Always, Due::IfWorsened, Due::IfWorsened];
    if movable <= FEW_MOVABLE * blocks as f64 {
        let starts = RANDOM_STARTS.min(RANDOM_START_BLOCKS / movable) * budget.effort;
        let starts = if movable == 0.0 { 1.0 } else { starts.ceil() };
        attempts.push(random(Due::Always, starts));
        dues = [Due::IfIllegal; 3];
    }
    if first.engine(0) == Engine::Analytic {
        attempts.push(first);
    } else {
        let tries = dues.into_iter().enumerate();
        attempts.extend(tries.map(|(index, due)| first.clone().padded(due, index)));
    }
    attempts.extend((fallbacks.into_iter()).map(|next| next.padded(Due::IfIllegal, 0)));
    // Islands that were planned around fixed blocks may be beyond repair. Random starts have none.
    let last_starts = LAST_RANDOM_STARTS.min(RANDOM_START_BLOCKS / movable);
    attempts.push(random(Due::IfIllegal, last_starts));
    attempts
}

/// The attempts at a stack. If a die cannot be packed, its blocks are chosen again with more caution.
fn stacked(problem: &Problem, budget: Budget) -> Vec<Attempt> {
    let blocks = problem.design.blocks.len();
    let mut attempts = Vec::new();
    if !problem.constraints.start.is_empty() {
        let own = budget.scaled(1.0, FALLBACK_SHARE);
        attempts.push(Attempt::once(Due::Always, Engine::EarlierResult, own));
    }
    let starts = (STACK_START_BLOCKS / blocks).clamp(1, STACK_STARTS);
    attempts.push(match needs_no_tree(problem) {
        true => Attempt::once(Due::Always, Engine::AnalyticStack, budget),
        false => Attempt {
            refines_each_start: starts > 1,
            ..Attempt::once(
                Due::Always,
                Engine::DieByDie(Caution::None),
                budget.scaled(1.0, SEARCH_SHARE),
            )
            .repeated(starts)
        },
    });
    let pairs = (LAST_STACK_BLOCKS / 2 / blocks).clamp(1, LAST_STACK_PAIRS);
    let fallback = |index: usize| {
        let (caution, effort) = match index {
            0 => (Caution::Even, 1.0),
            _ => (Caution::Random, 1.0 / pairs as f64),
        };
        let seed = budget.seed.wrapping_add((index as u64 + 1) << 32);
        let budget = budget.scaled(effort, FALLBACK_SHARE).with_seed(seed);
        Attempt::once(Due::IfIllegal, Engine::DieByDie(caution), budget).repeated(2)
    };
    attempts.extend((0..=pairs).map(fallback));
    attempts
}

/// The first attempt at a problem without placement constraints, and those to fall back on.
fn unconstrained(problem: &Problem, budget: Budget) -> (Attempt, Vec<Attempt>) {
    let first =
        |engine: Engine| Attempt::once(Due::Always, engine, budget.scaled(1.0, SEARCH_SHARE));
    let fallback = |engine: Engine, effort: f64| {
        Attempt::once(
            Due::IfIllegal,
            engine,
            budget.scaled(effort, FALLBACK_SHARE),
        )
    };
    if problem.settings.search.preset == Preset::Paper {
        let repeats = PAPER_REPEATS.iter().filter(|_| budget.seconds.is_none());
        let repeats = repeats.map(|&effort| fallback(Engine::Paper, effort));
        return (
            Attempt::once(Due::Always, Engine::Paper, budget),
            repeats.collect(),
        );
    }
    let (blocks, mut others) = (problem.design.blocks.len(), trees(problem));
    // The packers know nothing of timing, and are neither of the trees that a user may ask for.
    let may_pack = problem.settings.search.representation == Representation::Auto
        && !timing::applies(problem)
        && blocks <= MOST_PACKED_BLOCKS;
    if may_pack && only_area_counts(problem) {
        return (
            Attempt::once(Due::Always, Engine::SkylineOfLeastArea, budget),
            Vec::new(),
        );
    }
    // Where the packers may run, they find better islands in a tight outline than one B*-tree does.
    if !may_pack && problem.seeks_islands() && others.contains(&Engine::BStarTrees) {
        others.push(Engine::OneBStarTree);
    }
    let multi_start = |engines: Vec<Engine>, (starts, effort): (f64, f64)| {
        let starts = ((starts * budget.effort.sqrt()) as usize).clamp(engines.len(), MOST_STARTS);
        Attempt {
            budget: budget.scaled(effort, SEARCH_SHARE),
            refines_each_start: true,
            engines: engines.clone(),
            ..first(engines[0]).repeated(starts)
        }
    };
    let first = if needs_no_tree(problem) {
        Attempt::once(Due::Always, Engine::Analytic, budget)
    } else if blocks <= FEW_BLOCKS {
        multi_start(std::mem::take(&mut others), SMALL_DESIGN)
    } else if blocks <= SOME_BLOCKS {
        multi_start(vec![others.remove(0)], MIDDLE_DESIGN)
    } else {
        first(others.remove(0))
    };
    others.extend((may_pack && blocks <= FEW_BLOCKS).then_some(Engine::Exhaustive));
    others.extend(may_pack.then_some(Engine::SkylineInOutline));
    let fallbacks = others.into_iter().map(|engine| fallback(engine, 1.0));
    (first, fallbacks.collect())
}

/// Whether forces alone can plan the problem. They neither make islands nor shrink an outline as well
/// as a tree, and they need some whitespace to move in.
fn needs_no_tree(problem: &Problem) -> bool {
    let (design, settings) = (&problem.design, &problem.settings);
    let needed = (1.0 + AMPLE_WHITESPACE) * problem.block_area_per_die();
    let has_room = |Size { width, height }| width * height >= needed;
    let is_a_force = |term: &Term| term.gradient.is_some() || term.key == TEMPERATURE.key;
    let is_hard = |block: &Block| matches!(block.shape, Shape::Hard { .. });
    let is_per_block = settings.voltage.method == Method::PerBlock && problem.power.is_some();
    let Stages {
        global_placement,
        refinement,
        force_directed,
        ..
    } = settings.search.stages;
    settings.search.representation == Representation::Auto
        && design.blocks.len() > MOST_TREE_BLOCKS
        && problem.fixed_outline().is_some_and(has_room)
        && leaves_blocks_free(problem)
        && !(problem.seeks_islands() && problem.power.as_ref().is_some_and(PowerModel::has_choices))
        && global_placement
        && refinement
        && force_directed
        && (design.blocks.len() > MOST_SOFT_TREE_BLOCKS
            || problem.is_stacked()
            || design.blocks.iter().any(is_hard))
        && tracked_terms(problem).all(|term| is_a_force(term) && !is_per_block)
        && (is_per_block || !timing::applies(problem))
}

/// Whether the constraints are only those that refinement meets by small moves, as a LEF's grid and
/// symmetries and the margin around a DEF's rows are.
fn leaves_blocks_free(problem: &Problem) -> bool {
    let mut rest = problem.constraints.clone();
    let (_, keep_outs) = (rest.grid.take(), std::mem::take(&mut rest.keep_outs));
    rest.blocks.retain(|_, rules| {
        (rules.rotate, rules.mirroring, rules.die) = Default::default();
        *rules != Default::default()
    });
    let (area, blocks) = (problem.design.block_area(), &problem.design.blocks);
    let side = (area / blocks.len() as f64).sqrt();
    let is_thin = |width: f64| width <= THIN * side;
    rest.is_empty()
        && problem.constraints.grid.is_none_or(is_thin)
        && (keep_outs.iter()).all(|own| is_thin(own.width.min(own.height)))
}

/// The trees that the problem allows, the most promising first.
fn trees(problem: &Problem) -> Vec<Engine> {
    let is_large = problem.design.blocks.len() > MOST_B_STAR_BLOCKS;
    match problem.settings.search.representation {
        Representation::Polish => vec![Engine::SlicingTree],
        Representation::Auto if is_large => vec![Engine::SlicingTree],
        Representation::Auto => vec![Engine::SlicingTree, Engine::BStarTrees],
        Representation::Bstar => vec![Engine::BStarTrees],
    }
}

fn only_area_counts(problem: &Problem) -> bool {
    let mut shapes = problem.design.blocks.iter().map(|block| block.shape);
    let needs_places = || match is_constrained(problem) {
        true => {
            IncrementalCost::new(&PaddedProblem::new(problem, 0.0).instance(Budget::of(problem)))
                .needs_places()
        }
        false => IncrementalCost::new(&Instance::new(problem)).needs_places(),
    };
    problem.fixed_outline().is_none()
        && problem.settings.aspects.outline.is_none()
        && shapes.all(|shape| matches!(shape, Shape::Hard { .. }))
        && !problem.seeks_islands()
        && !needs_places()
}

/// The cost of making each metric worse by [`TOLERATED_LOSS`].
fn tolerated_loss(problem: &Problem) -> f64 {
    let weights = &problem.settings.weights;
    let power = weights.power * f64::from(problem.power.is_some());
    let area = weights.area * f64::from(problem.fixed_outline().is_none());
    TOLERATED_LOSS * (weights.wirelength + power + area)
}
