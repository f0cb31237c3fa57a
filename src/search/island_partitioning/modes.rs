//! Which modes the islands would have if geometry and wires did not matter.

use super::{Mode, Supplies};

/// Prices a block that has no place at all, so that covering it comes before any saving.
const FORBIDDEN: f64 = 1e3;

/// The background's supply and the islands' modes that together draw little power.
///
/// This is facility location: each island in turn takes the best mode given the others, until none
/// changes.
pub fn least_power_modes(supplies: &Supplies) -> (usize, Vec<Mode>) {
    let mut modes = (supplies.backgrounds.iter())
        .map(|&supply| {
            choose_modes(
                supplies,
                Mode {
                    supply,
                    group: None,
                },
            )
        })
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .expect("the chip voltage is always a background")
        .1;
    (modes.remove(0).supply, modes)
}

/// The least power found, and its modes with the background first.
fn choose_modes(supplies: &Supplies, background: Mode) -> (f64, Vec<Mode>) {
    let groups = || std::iter::once(None).chain((0..supplies.sleep_groups()).map(Some));
    let candidates: Vec<Mode> = (0..supplies.voltages.len())
        .flat_map(|supply| groups().map(move |group| Mode { supply, group }))
        .collect();
    let least = |block: usize, modes: &[Mode]| {
        let penalties =
            std::iter::once(supplies.stray_penalty(block)).chain(std::iter::repeat(0.0));
        (modes.iter().zip(penalties))
            .map(|(&mode, penalty)| supplies.power_in(block, mode) + penalty)
            .fold(FORBIDDEN, f64::min)
    };
    let mut modes = vec![background; supplies.islands + 1];
    let mut power: f64 = (0..supplies.blocks())
        .map(|block| least(block, &modes))
        .sum();
    loop {
        let before = power;
        for island in 1..modes.len() {
            let mut best = std::mem::replace(&mut modes[island], background);
            let others: Vec<f64> = (0..supplies.blocks())
                .map(|block| least(block, &modes))
                .collect();
            for &mode in &candidates {
                let with: f64 = others
                    .iter()
                    .enumerate()
                    .map(|(block, other)| other.min(supplies.power_in(block, mode)))
                    .sum();
                if with < power - 1e-9 {
                    (best, power) = (mode, with);
                }
            }
            modes[island] = best;
        }
        if power == before {
            return (power, modes);
        }
    }
}
