//! How much manufacturing varies, what that is assumed to do, and the timing yield that is wanted.

use serde::{Deserialize, Serialize};

use super::Problem;
use super::limits::Domain;

/// Below a half, the nominal chip itself could miss the cycle time. Rarer failures than these are
/// not resolved.
pub const YIELD_TARGETS: [f64; 2] = [0.5, 0.9999];
/// Beyond these, a linear delay could turn negative, and a few chips would make up all leakage.
const MOST_DELAY_SIGMA: f64 = 0.2;
const MOST_LEAKAGE_SIGMA: f64 = 1.5;
const MOST_DELAY_PER_KELVIN: f64 = 0.01;

/// The `[variation]` table. A sensitivity is a relative change for a relative change.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Variation {
    /// The standard deviations of channel length and oxide thickness, as shares of the nominal.
    pub length: f64,
    pub oxide: f64,
    /// The share of each variance that is common to a whole die.
    pub die_to_die: f64,
    /// As a share of the die's side.
    pub correlation_length: f64,
    pub delay_per_length: f64,
    pub delay_per_oxide: f64,
    pub delay_per_kelvin: f64,
    /// These two are falls in the logarithm of leakage.
    pub leakage_per_length: f64,
    pub leakage_per_oxide: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timing_yield: Option<f64>,
}

impl Default for Variation {
    /// The spreads are those of Lee's 65 nm test chip. The sensitivities are assumptions.
    fn default() -> Self {
        Self {
            length: 0.04,
            oxide: 0.0167,
            die_to_die: 0.5,
            correlation_length: 0.98,
            delay_per_length: 1.0,
            delay_per_oxide: 1.0,
            delay_per_kelvin: 0.0,
            leakage_per_length: 10.0,
            leakage_per_oxide: 3.0,
            timing_yield: None,
        }
    }
}

impl Variation {
    /// The relative change in delay for one standard deviation of length, and for one of oxide.
    pub fn delay_shifts(&self) -> [f64; 2] {
        [
            self.delay_per_length * self.length,
            self.delay_per_oxide * self.oxide,
        ]
    }

    /// The same for the logarithm of leakage.
    pub fn leakage_shifts(&self) -> [f64; 2] {
        [
            -self.leakage_per_length * self.length,
            -self.leakage_per_oxide * self.oxide,
        ]
    }

    /// The standard deviation of a block's delay, as a share of it.
    pub fn delay_sigma(&self) -> f64 {
        let [length, oxide] = self.delay_shifts();
        libm::hypot(length, oxide)
    }

    /// The standard deviation of the logarithm of a block's leakage, at a fixed temperature.
    pub fn leakage_sigma(&self) -> f64 {
        let [length, oxide] = self.leakage_shifts();
        libm::hypot(length, oxide)
    }

    /// The sensitivities that still have their defaults, which no measurement supports.
    pub fn assumed_sensitivities(&self) -> Vec<String> {
        let named = |own: &Self| {
            [
                ("delay_per_length", own.delay_per_length),
                ("delay_per_oxide", own.delay_per_oxide),
                ("delay_per_kelvin", own.delay_per_kelvin),
                ("leakage_per_length", own.leakage_per_length),
                ("leakage_per_oxide", own.leakage_per_oxide),
            ]
        };
        let pairs = named(self).into_iter().zip(named(&Self::default()));
        let kept = pairs.filter(|(own, default)| own == default);
        kept.map(|((key, value), _)| format!("{key} = {value}"))
            .collect()
    }

    /// The first fault, with the keys that may be to blame.
    pub fn fault(&self) -> Option<(Vec<&'static str>, String)> {
        let fault = |key, rule: String| Some((vec![key], format!("`variation.{key}` {rule}")));
        macro_rules! within {
            ($domain:ident: $($key:ident)*) => {$(
                if let Err(rule) = Domain::$domain.check(self.$key) {
                    return fault(stringify!($key), format!("{rule}, but is {:?}", self.$key));
                }
            )*};
        }
        within!(Share: length oxide die_to_die);
        within!(Factor: correlation_length);
        within!(Weight: delay_per_length delay_per_oxide leakage_per_length leakage_per_oxide);
        within!(Signed: delay_per_kelvin);
        if self.delay_per_kelvin.abs() > MOST_DELAY_PER_KELVIN {
            let rule = format!("is a share, and must be within ±{MOST_DELAY_PER_KELVIN}");
            return fault("delay_per_kelvin", rule);
        }
        let [least, most] = YIELD_TARGETS;
        if (self.timing_yield).is_some_and(|target| !(least..=most).contains(&target)) {
            let rule = format!("is a share, and must be from {least} to {most}");
            return fault("timing_yield", rule);
        }
        let too_wide = |what, sigma: f64, most: f64, [by_length, by_oxide]: [&'static str; 2]| {
            let cause = format!(
                "`[variation]` gives {what} a standard deviation of {sigma:.3}, but the model \
                 holds only up to {most}"
            );
            (sigma > most).then(|| (vec![by_length, by_oxide, "length", "oxide"], cause))
        };
        let keys = ["delay_per_length", "delay_per_oxide"];
        let delay = too_wide("relative delay", self.delay_sigma(), MOST_DELAY_SIGMA, keys);
        let keys = ["leakage_per_length", "leakage_per_oxide"];
        let sigma = self.leakage_sigma();
        delay.or(too_wide("ln(leakage)", sigma, MOST_LEAKAGE_SIGMA, keys))
    }
}

impl Problem {
    /// The share of chips that must meet the cycle time.
    pub(crate) fn yield_target(&self) -> Option<f64> {
        self.settings.variation?.timing_yield
    }

    /// Whether there is a yield target, but no cycle time to which it could refer.
    pub(crate) fn has_idle_yield_target(&self) -> bool {
        let timing = self.power.as_ref().and_then(|power| power.timing);
        self.yield_target().is_some() && timing.is_none()
    }

    /// The plain problem in which every delay that varies is `factor` times as long. Wires and vias
    /// keep theirs.
    pub(crate) fn derated(&self, factor: f64) -> Self {
        let mut derated = self.clone();
        derated.settings.variation = None;
        if let Some(power) = &mut derated.power {
            let blocks = (power.levels.iter_mut().flatten()).map(|level| &mut level.delay);
            let signals = power.signals.iter_mut().map(|signal| &mut signal.delay);
            let shifter = power.level_shifter.iter_mut().map(|cell| &mut cell.delay);
            for delay in blocks.chain(signals).chain(shifter) {
                *delay *= factor;
            }
        }
        derated
    }
}
