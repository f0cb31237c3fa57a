//! Independent starts of a search, of which the best wins.

use std::sync::Mutex;

use rayon::prelude::*;

use crate::objective::Sample;
use crate::search::context::Context;
use crate::search::outcome::Outcome;

/// Shares the budget among `starts` runs of `search`, each with its own seed. Returns the winner,
/// with its own history and the moves of all.
pub fn multi_start(
    starts: usize,
    context: Context,
    search: impl Fn(usize, Context) -> Option<Outcome> + Sync,
) -> Option<Outcome> {
    if starts == 1 {
        return search(0, context);
    }
    let share = 1.0 / starts as f64;
    let run = |start: usize, context: Context| {
        let seed = context.budget.seed ^ (start as u64).rotate_left(56);
        let budget = context.budget.scaled(share, share).with_seed(seed);
        search(start, context.with_budget(budget).without_progress())
    };
    let standings = Mutex::new(Standings::default());
    let enter = |start: usize, own: Context| {
        if start == 0 || !context.is_stopped() {
            let outcome = run(start, own);
            let mut standings = standings.lock().expect("no start panics");
            if let Some(best) = outcome.map(|outcome| standings.enter(start, outcome)) {
                context.report(standings.finished as f64 * share, best);
            }
        }
    };
    // Under a time limit the starts follow each other, so that each has its share of the clock.
    let is_timed = context.budget.seconds.is_some();
    match is_timed {
        true => (0..starts).for_each(|start| enter(start, context)),
        false => (0..starts)
            .into_par_iter()
            .for_each(|start| enter(start, context.with_watcher(None))),
    }
    let (start, winner) = standings.into_inner().expect("no start panics").leader?;
    // Starts that ran side by side were not shown, so a watcher sees the winner run again.
    if !is_timed && context.watcher().is_some() {
        run(start, context);
    }
    Some(winner)
}

#[derive(Default)]
struct Standings {
    finished: usize,
    moves: u64,
    leader: Option<(usize, Outcome)>,
}

impl Standings {
    /// Returns the leader's rating. A tie goes to the lower start, whichever finished first.
    fn enter(&mut self, start: usize, outcome: Outcome) -> Sample {
        self.finished += 1;
        self.moves += outcome.moves;
        let entry = (outcome.best.rank(), start);
        (self.leader).take_if(|(own, leader)| entry < (leader.best.rank(), *own));
        let (_, leader) = self.leader.get_or_insert((start, outcome));
        (leader.moves, leader.best.rating.moves) = (self.moves, self.moves);
        leader.best.rating
    }
}
