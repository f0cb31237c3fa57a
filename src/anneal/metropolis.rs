//! The annealing loop: propose a move, price it, and keep or undo it by Metropolis' rule.

use super::Random;

pub enum Verdict {
    /// No valid move was drawn, and nothing has changed.
    NoMove,
    /// The move raises the cost by no more than the limit.
    Accept,
    Refuse,
}

impl Verdict {
    pub fn accept_if(is_within_limit: bool) -> Self {
        match is_within_limit {
            true => Self::Accept,
            false => Self::Refuse,
        }
    }
}

/// A state that can be annealed, one move at a time.
pub trait Moves {
    /// Makes a random move and prices it. Pricing may stop as soon as the cost is sure to rise by
    /// more than `limit`.
    fn try_move(&mut self, random: &mut Random, limit: f32) -> Verdict;

    /// Keeps the move that was accepted.
    fn commit(&mut self);

    /// Takes back the move that was refused.
    fn undo(&mut self);
}

/// How many moves were priced, and how many of those were accepted.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub priced: u64,
    pub accepted: u64,
}

impl Tally {
    pub fn acceptance(self) -> f64 {
        self.accepted as f64 / self.priced.max(1) as f64
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.priced += other.priced;
        self.accepted += other.accepted;
    }
}

/// Metropolis' rule, by which a rise of Δ is accepted with probability exp(-Δ / temperature). The
/// greatest rise to accept is drawn before the move, so that most bad moves need no full price.
#[inline]
pub fn tolerated_rise(temperature: f32, random: &mut Random) -> f32 {
    temperature * random.exponential()
}

/// Tries so many moves at one temperature, which is in units of the state's cost.
#[inline]
pub fn metropolis(
    state: &mut impl Moves,
    temperature: f32,
    tries: u64,
    random: &mut Random,
) -> Tally {
    let mut tally = Tally::default();
    for _ in 0..tries {
        let limit = tolerated_rise(temperature, random);
        match state.try_move(random, limit) {
            Verdict::NoMove => continue,
            Verdict::Accept => {
                state.commit();
                tally.accepted += 1;
            }
            Verdict::Refuse => state.undo(),
        }
        tally.priced += 1;
    }
    tally
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two states whose costs differ by 1.
    #[derive(Default)]
    struct TwoLevels {
        is_high: bool,
    }

    impl Moves for TwoLevels {
        fn try_move(&mut self, _: &mut Random, limit: f32) -> Verdict {
            self.is_high ^= true;
            Verdict::accept_if(!self.is_high || 1.0 <= limit)
        }

        fn commit(&mut self) {}

        fn undo(&mut self) {
            self.is_high ^= true;
        }
    }

    #[test]
    fn states_are_visited_as_boltzmann_predicts() {
        for temperature in [0.5, 2.0] {
            let (mut state, mut random) = (TwoLevels::default(), Random::new(1, 0));
            let high = (0..100_000).filter(|_| {
                metropolis(&mut state, temperature, 1, &mut random);
                state.is_high
            });
            let expected = 1.0 / (1.0 + (1.0 / temperature).exp());
            assert!((high.count() as f32 / 1e5 - expected).abs() < 0.005);
        }
    }
}
