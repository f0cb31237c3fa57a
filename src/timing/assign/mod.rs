//! The assigners: each chooses a level for every block, given the delay of every signal.

mod anneal;
mod curves;
mod discrete_flow;
mod exact;
mod flow;
mod greedy;
mod repair;
#[cfg(test)]
mod tests;
mod walk;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

pub use self::exact::optimum;
pub use self::flow::Relaxation;
pub use self::repair::legalise;
pub use self::walk::Walk;
use super::assignment::Assignment;
use super::circuit::Task;
use crate::model::Assigner;

/// How hard the default assigner tries. The others always do the same work.
#[derive(Clone, Copy, Debug)]
pub enum Thoroughness {
    /// Improve on the start with this many moves for each block.
    Local(usize),
    /// Search everywhere, with this many times the usual effort.
    Full(f64),
}

/// An assigner, with what it keeps from one task to the next on the same circuit.
#[derive(Clone)]
pub struct Solver {
    assigner: Assigner,
    rng: ChaCha8Rng,
    relaxation: Option<Relaxation>,
}

impl Solver {
    pub fn new(assigner: Assigner, seed: u64) -> Self {
        Self {
            assigner,
            rng: ChaCha8Rng::seed_from_u64(seed),
            relaxation: None,
        }
    }

    /// The best levels found: the least late ones if none meets the limit. The default
    /// assigner returns nothing worse than `start`.
    pub fn solve<'a>(
        &mut self,
        task: &'a Task<'a>,
        start: &[usize],
        thoroughness: Thoroughness,
    ) -> Assignment<'a> {
        let legal = |levels| repair::legalise(task, levels);
        let is_rationed = task.shifter_cost > task.circuit.shifter_power;
        match self.assigner {
            Assigner::Greedy => greedy::descend(legal(task.circuit.fastest())),
            Assigner::Curves => legal(curves::assign(task)),
            Assigner::Flow => {
                let relaxation = self.relaxation.get_or_insert_with(|| Relaxation::new(task));
                let found = legal(
                    relaxation
                        .round(task)
                        .unwrap_or_else(|| task.circuit.fastest()),
                );
                // The relaxation knows no shifters, so it cannot give way where they are rationed.
                if is_rationed {
                    greedy::descend(found)
                } else {
                    found
                }
            }
            // Its flows are too slow to solve again for each small change of the task.
            Assigner::DiscreteFlow => match thoroughness {
                Thoroughness::Full(_) => discrete_flow::assign(task),
                Thoroughness::Local(_) if is_rationed => greedy::descend(legal(start.to_vec())),
                Thoroughness::Local(_) => legal(start.to_vec()),
            },
            Assigner::Auto => match thoroughness {
                Thoroughness::Local(moves) => {
                    anneal::touch(legal(start.to_vec()), moves, &mut self.rng)
                }
                Thoroughness::Full(effort) => {
                    let found = anneal::search(legal(start.to_vec()), effort, &mut self.rng);
                    exact::improve(found, effort)
                }
            },
        }
    }
}
