//! What an analysis adds to a result's report: its limits, which enter the verdict, and its layers.

use serde::{Deserialize, Serialize};

use super::figures::share_of_chips;
use super::{Marks, Overlay};

#[derive(Serialize, Deserialize)]
pub(crate) struct Findings {
    /// Such as "Power grid".
    pub title: String,
    pub checks: Vec<Check>,
    pub layers: Vec<Layer>,
}

/// A figure held against its limit. The texts include their units.
#[derive(Serialize, Deserialize)]
pub(crate) struct Check {
    pub subject: String,
    pub found: String,
    pub limit: String,
    pub passes: bool,
}

/// One way to look at the floorplan, which the report offers and `plot --colour` draws.
#[derive(Serialize, Deserialize)]
pub(crate) struct Layer {
    /// Its name on the command line.
    pub key: String,
    pub name: String,
    /// From the bottom one to the top one, with at most one heat map.
    pub overlays: Vec<Overlay>,
}

impl Findings {
    pub fn passes(&self) -> bool {
        self.checks.iter().all(|check| check.passes)
    }
}

impl Check {
    pub fn new(subject: impl Into<String>, found: String, limit: String, passes: bool) -> Self {
        Self {
            subject: subject.into(),
            found,
            limit,
            passes,
        }
    }

    pub fn of_timing_yield(found: f64, target: f64, passes: bool) -> Self {
        let limit = format!("at least {}", share_of_chips(target));
        Self::new("Timing yield", share_of_chips(found), limit, passes)
    }
}

impl Layer {
    pub fn new(key: String, name: String, mut overlays: Vec<Overlay>) -> Self {
        for overlay in &mut overlays {
            if let Marks::Heat(cells) = &mut overlay.marks {
                // JSON has no such numbers, and they have no colour.
                cells.retain(|(_, value)| value.is_finite());
            }
        }
        overlays.retain(|overlay| overlay.marks.len() > 0);
        Self {
            key,
            name,
            overlays,
        }
    }
}
