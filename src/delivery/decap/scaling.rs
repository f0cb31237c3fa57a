//! The least amount of decap, in a given pattern, that passes in simulation.

use super::Testbench;
use crate::error::Result;

/// The search ends when the amount is known to this share.
pub const PRECISION: f64 = 0.002;
const MOST_DOUBLINGS: usize = 24;
const MOST_REFINEMENTS: usize = 16;

/// `build` turns an amount into the farads at each node, and into what is returned if it is the
/// least. There is none if the pattern stops growing before it passes.
pub fn least_passing<T>(
    testbench: &Testbench,
    guess: f64,
    build: impl Fn(f64) -> (Vec<f64>, T),
) -> Result<Option<T>> {
    let excess_of = |farads: &[f64]| Ok(testbench.peak(farads)?.drop - testbench.limit);
    let (mut farads, built) = build(0.0);
    let mut failing = (0.0, excess_of(&farads)?);
    if failing.1 <= 0.0 {
        return Ok(Some(built));
    }
    let mut found = None;
    for amount in (0..MOST_DOUBLINGS).map(|doublings| guess * f64::from(1 << doublings)) {
        let (more, built) = build(amount);
        if more == farads && more.iter().any(|&farads| farads > 0.0) {
            break;
        }
        let excess = excess_of(&more)?;
        if excess <= 0.0 {
            found = Some(((amount, excess), built));
            break;
        }
        (farads, failing) = (more, (amount, excess));
    }
    let Some((mut passing, mut best)) = found else {
        return Ok(None);
    };
    for _ in 0..MOST_REFINEMENTS {
        let margin = PRECISION / 2.0 * passing.0;
        if passing.0 - failing.0 <= 2.0 * margin {
            break;
        }
        // False position. The end that stays is given less say, so that it cannot stall the search.
        let root = failing.0 + (passing.0 - failing.0) * failing.1 / (failing.1 - passing.1);
        let amount = root.max(failing.0 + margin).min(passing.0 - margin);
        let (farads, built) = build(amount);
        match excess_of(&farads)? {
            excess if excess <= 0.0 => {
                (passing, best) = ((amount, excess), built);
                failing.1 /= 2.0;
            }
            excess => {
                failing = (amount, excess);
                passing.1 /= 2.0;
            }
        }
    }
    Ok(Some(best))
}
