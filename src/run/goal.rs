//! Meeting a goal, by bisecting the weight of power over a few whole searches.
//!
//! The annealer is noisy, so the last search need not be the best: all are candidates.

use super::search_once;
use crate::model::{Goal, Method, Problem};
use crate::result::{Plan, Pursuit};
use crate::search::Context;

/// Besides the baseline's.
const MOST_SEARCHES: usize = 6;
/// The factor by which the weight moves until the goal lies between two weights.
const STRIDE: f64 = 3.0;
/// A saving this near its bound leaves nothing to look for.
const NEGLIGIBLE: f64 = 1e-6;

pub fn pursue(problem: &Problem, goal: Goal, context: Context) -> Plan {
    let (first_weight, has_baseline) = match goal {
        Goal::MinPowerSaving(_) => (3.0, false),
        Goal::MaxWirelengthOverhead(_) => (1.0, true),
    };
    let mut trials = Trials {
        problem,
        goal,
        context,
        planned: MOST_SEARCHES + usize::from(has_baseline),
        done: 0,
        moves: 0,
        seconds: 0.0,
        baseline_hpwl: None,
        best: None,
    };
    if has_baseline {
        trials.search(0.0);
    }
    let bound = problem.saving_bound().unwrap_or(0.0);
    let mut bracket = Bracket::default();
    let mut weight = first_weight * problem.settings.weights.wirelength;
    while trials.done == 0
        || (trials.done < trials.planned && !context.is_stopped() && !context.is_late())
    {
        let Verdict {
            is_legal,
            is_met,
            saving,
        } = trials.search(weight);
        if has_baseline && is_legal && is_met && saving > bound - NEGLIGIBLE {
            break;
        }
        // More weight helps a saving that is missed, and uses up an overhead that is kept.
        weight = bracket.next(weight, is_met == has_baseline);
    }
    trials.finish()
}

/// The greatest weight that was too light, and the least that was too heavy.
#[derive(Default)]
struct Bracket {
    light: Option<f64>,
    heavy: Option<f64>,
}

impl Bracket {
    fn next(&mut self, weight: f64, is_too_light: bool) -> f64 {
        match is_too_light {
            true => self.light = Some(weight),
            false => self.heavy = Some(weight),
        }
        match self.light.zip(self.heavy) {
            Some((light, heavy)) => (light * heavy).sqrt(),
            None if is_too_light => weight * STRIDE,
            None => weight / STRIDE,
        }
    }
}

struct Verdict {
    is_legal: bool,
    is_met: bool,
    saving: f64,
}

struct Trials<'a> {
    problem: &'a Problem,
    goal: Goal,
    context: Context<'a>,
    planned: usize,
    done: usize,
    moves: u64,
    seconds: f64,
    baseline_hpwl: Option<f64>,
    best: Option<(Rank, Plan)>,
}

/// Legal first, then nearest to the goal, then best in what the goal leaves free.
type Rank = (bool, f64, f64, f64);

impl Trials<'_> {
    fn search(&mut self, power_weight: f64) -> Verdict {
        let (done, planned) = (self.done as f64, self.planned as f64);
        let context = self
            .share()
            .covering(done / planned, (done + 1.0) / planned);
        let found = search_once(&self.weighted(power_weight), context.with_watcher(None));
        self.done += 1;
        self.moves += found.run.moves;
        self.seconds += found.run.seconds;

        // The plan's cost is by the config's own weights, so that it compares with other runs'.
        let problem = self.problem.clone();
        let mut plan =
            Plan::new(problem, found.floorplan, found.run, found.history).with_origin(found.origin);
        if power_weight == 0.0 {
            self.baseline_hpwl = Some(plan.metrics.hpwl);
        }
        plan.pursuit = Some(Pursuit {
            searches: self.done,
            power_weight,
            baseline_hpwl: self.baseline_hpwl,
        });
        let verdict = Verdict {
            is_legal: plan.check().is_empty(),
            is_met: plan.meets_goal(),
            saving: plan.metrics.power_saving.unwrap_or(0.0),
        };
        let (first, second) = match self.goal {
            Goal::MinPowerSaving(_) => (plan.metrics.hpwl, -verdict.saving),
            Goal::MaxWirelengthOverhead(_) => (-verdict.saving, plan.metrics.hpwl),
        };
        let rank = (!verdict.is_legal, plan.shortfall(), first, second);
        if self.best.as_ref().is_none_or(|(best, _)| rank < *best) {
            self.best = Some((rank, plan));
        }
        verdict
    }

    /// The problem of one search. A weight of 0 stands for the baseline, with a single supply.
    fn weighted(&self, power_weight: f64) -> Problem {
        let mut problem = self.problem.clone();
        let settings = &mut problem.settings;
        if power_weight == 0.0 {
            settings.voltage.method = Method::Single;
            if let Some(power) = &mut problem.power {
                power.waive_sleep();
                power.waive_voltages();
            }
        } else {
            settings.weights.power = power_weight;
        }
        problem
    }

    /// The context of one search.
    fn share(&self) -> Context<'_> {
        self.context.scaled(1.0, 1.0 / self.planned as f64)
    }

    fn finish(mut self) -> Plan {
        let (_, mut plan) = self.best.take().expect("one search is always made");
        (plan.run.moves, plan.run.seconds) = (self.moves, self.seconds);
        if let Some(pursuit) = &mut plan.pursuit {
            pursuit.searches = self.done;
            // Whoever records the annealing wants that of the search that was kept.
            if self.context.watcher().is_some() {
                let context = self.share().without_progress();
                search_once(&self.weighted(pursuit.power_weight), context);
            }
        }
        plan
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bracket_closes_on_a_threshold_from_either_side() {
        for threshold in [0.02, 0.7, 40.0] {
            let (mut bracket, mut weight) = (Bracket::default(), 1.0);
            for _ in 0..12 {
                weight = bracket.next(weight, weight < threshold);
            }
            assert!((weight / threshold - 1.0).abs() < 0.01, "{weight}");
        }
    }
}
