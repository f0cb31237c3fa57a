//! The figures of a floorplan.

use serde::{Deserialize, Serialize};

/// The figures by which a floorplan is judged. The optional ones need a power file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Metrics {
    /// The sum over the nets of the half perimeter of their pins, times their weights.
    pub hpwl: f64,
    /// The outline's area.
    pub area: f64,
    /// The share of the outline that the blocks' areas leave over.
    pub dead_space: f64,
    /// The blocks' power at their voltages, less what sleep saves, plus the level shifters'.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power: Option<f64>,
    /// The share of power saved against running everything at the chip voltage.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power_saving: Option<f64>,
    /// The sum over the voltages of the half perimeter of the box around their blocks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power_network_hpwl: Option<f64>,
    /// The number of level shifters.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level_shifters: Option<usize>,
    /// The length that level shifters add to their signals.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shifter_detour: Option<f64>,
    /// The pairs of neighbouring blocks at different voltages; with `per-block` or a weight.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fragmentation: Option<usize>,
    /// The connected regions of one voltage; present with `fragmentation`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub regions: Option<usize>,
    /// The corners of those regions; present with `fragmentation`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub corners: Option<usize>,
    /// The distance from the islands to their supply pins; only with `voltage.pins`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pin_distance: Option<f64>,
    /// The worst static drop in volts, as the search estimates it; only with `weights.ir_drop`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ir_drop_estimate: Option<f64>,
    /// The area of decap needed, as the search estimates it; only with `weights.decap`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decap_estimate: Option<f64>,
    /// The overflow of the routes, as the search estimates it; only with `weights.congestion`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overflow_estimate: Option<f64>,
    /// The mean distance of the blocks' centres from their earlier ones; only with `start_from`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub displacement: Option<f64>,
    /// The number of preferred rules that are broken; only with `constraints.preferred`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub broken_rules: Option<usize>,
    /// The sum over the nets of their highest die minus their lowest; only in a stack.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tsvs: Option<usize>,
    /// The hottest silicon, in kelvin; only with `weights.temperature` or `thermal.limit`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_temperature: Option<f64>,
    /// The part of `extra_cost` that is due to [`CostTerm`](crate::CostTerm)s. It is never stored.
    #[serde(skip)]
    pub custom_cost: Option<f64>,
    /// The part of `cost` that is due to metrics that can be zero; only if one has a weight.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extra_cost: Option<f64>,
    /// The time that the longest path takes; only with `[timing]`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub critical_delay: Option<f64>,
    /// The share of chips that meet the cycle time; only with `variation.timing_yield`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timing_yield: Option<f64>,
    /// The weighted sum of logarithms that the search minimises.
    pub cost: f64,
}

impl Metrics {
    /// Every metric under its name in the result file.
    pub(crate) fn named(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("hpwl", Some(self.hpwl)),
            ("area", Some(self.area)),
            ("dead_space", Some(self.dead_space)),
            ("power", self.power),
            ("power_saving", self.power_saving),
            ("power_network_hpwl", self.power_network_hpwl),
            ("level_shifters", self.level_shifters.map(|n| n as f64)),
            ("shifter_detour", self.shifter_detour),
            ("fragmentation", self.fragmentation.map(|n| n as f64)),
            ("regions", self.regions.map(|n| n as f64)),
            ("corners", self.corners.map(|n| n as f64)),
            ("pin_distance", self.pin_distance),
            ("ir_drop_estimate", self.ir_drop_estimate),
            ("decap_estimate", self.decap_estimate),
            ("overflow_estimate", self.overflow_estimate),
            ("displacement", self.displacement),
            ("broken_rules", self.broken_rules.map(|n| n as f64)),
            ("tsvs", self.tsvs.map(|n| n as f64)),
            ("peak_temperature", self.peak_temperature),
            ("extra_cost", self.extra_cost),
            ("critical_delay", self.critical_delay),
            ("timing_yield", self.timing_yield),
            ("cost", Some(self.cost)),
        ]
    }
}
