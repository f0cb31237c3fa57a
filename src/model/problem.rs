//! A design with its power model and settings.

use std::sync::Arc;

use serde::Serialize;

use super::{
    Constraints, DefOrigin, Design, NetlistOrigin, NodesOrigin, PadMode, Point, PowerModel,
    Settings, Size,
};

/// Everything that a floorplan is planned from and checked against.
///
/// It is always valid, also when it is deserialised. Its [`CostTerm`](crate::CostTerm)s are not serialised.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Problem {
    pub(crate) design: Design,
    pub(crate) power: Option<PowerModel>,
    pub(crate) settings: Settings,
    pub(crate) constraints: Constraints,
    pub(crate) def_origin: Option<DefOrigin>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) nodes_origin: Option<NodesOrigin>,
    /// Shared, since it can be large and the search copies problems.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) netlist_origin: Option<Arc<NetlistOrigin>>,
}

impl Problem {
    /// A design with nothing else, under the default settings.
    pub(crate) fn of_design(design: Design) -> Self {
        Self {
            design,
            power: None,
            settings: Settings::default(),
            constraints: Constraints::default(),
            def_origin: None,
            nodes_origin: None,
            netlist_origin: None,
        }
    }

    /// The outline, unless it is free.
    pub(crate) fn fixed_outline(&self) -> Option<Size> {
        self.settings.outline.size(|| self.block_area_per_die())
    }

    /// Whether islands are allowed and their saving counts.
    pub(crate) fn seeks_islands(&self) -> bool {
        let voltage = &self.settings.voltage;
        self.power.is_some()
            && voltage.method == super::Method::Islands
            && voltage.islands > 0
            && self.settings.weights.power > 0.0
    }

    /// About the shortest time in which any search ends with a legal floorplan.
    pub(crate) fn least_seconds(&self) -> f64 {
        let blocks = self.design.blocks.len() as f64;
        let pins: usize = self.design.nets.iter().map(|net| net.pins.len()).sum();
        let has_signals = (self.power.as_ref()).is_some_and(|power| !power.signals.is_empty());
        let factor = if has_signals { 3.0 } else { 1.0 };
        factor * 1e-6 * (blocks * (200.0 + 8.0 * blocks.sqrt()) + 5.0 * pins as f64)
    }

    /// Where each pad lies around `outline`, or `None` if pads are ignored.
    pub(crate) fn pad_positions(&self, outline: Size) -> Option<Vec<Point>> {
        let given = || self.design.pads.iter().map(|pad| pad.position);
        match self.settings.pads {
            PadMode::Ignored => None,
            PadMode::Fixed => Some(given().collect()),
            PadMode::Scaled => {
                let x = stretch(given().map(|p| p.x), outline.width);
                let y = stretch(given().map(|p| p.y), outline.height);
                Some(
                    given()
                        .map(|p| Point {
                            x: x(p.x),
                            y: y(p.y),
                        })
                        .collect(),
                )
            }
        }
    }
}

/// The map from the span of `values` onto `0..=length`. An empty span maps to the middle.
fn stretch(values: impl Iterator<Item = f64>, length: f64) -> impl Fn(f64) -> f64 {
    let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), v| {
        (low.min(v), high.max(v))
    });
    move |value| {
        if high > low {
            (value - low) / (high - low) * length
        } else {
            length / 2.0
        }
    }
}
