//! The plain evaluator: every metric from scratch, knowing nothing of the search.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Domain, Domains, Floorplan, PlacedBlock, TimingAnalysis, extra, feeds, routes};
use crate::model::{BlockId, Method, Net, Pin, PinMode, Point, PowerModel, Problem, Rect};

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
    /// The part of `cost` that is due to metrics that can be zero; only if one has a weight.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extra_cost: Option<f64>,
    /// The time that the longest path takes; only with `[timing]`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub critical_delay: Option<f64>,
    /// The weighted sum of logarithms that the search minimises.
    pub cost: f64,
}

impl Metrics {
    /// The metrics if the wires were longer by `length`.
    pub(crate) fn with_more_wire(mut self, problem: &Problem, length: f64) -> Self {
        self.hpwl += length;
        self.cost = cost(problem, &self) + self.extra_cost.unwrap_or(0.0);
        self
    }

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
            ("extra_cost", self.extra_cost),
            ("critical_delay", self.critical_delay),
            ("cost", Some(self.cost)),
        ]
    }
}

/// Computes the metrics of any floorplan, legal or not.
///
/// Blocks are matched to the design by their order. A block at a voltage that it does not allow
/// has no power, which makes the total NaN.
pub fn evaluate(problem: &Problem, floorplan: &Floorplan) -> Metrics {
    let area = floorplan.outline.width * floorplan.outline.height;
    let mut metrics = Metrics {
        hpwl: PinPlaces::new(problem, floorplan).hpwl(&problem.design.nets),
        area,
        dead_space: 1.0 - problem.design.block_area() / area,
        ..Metrics::default()
    };
    if let Some(model) = &problem.power {
        let (power, unsaved) = (power(model, floorplan), power_at_chip_voltage(model));
        metrics.power = Some(power);
        metrics.power_saving = Some(if unsaved > 0.0 {
            1.0 - power / unsaved
        } else {
            0.0
        });
        metrics.power_network_hpwl = Some(power_network_hpwl(floorplan));
        measure_domains(problem, floorplan, &mut metrics);
        metrics.level_shifters = Some(floorplan.level_shifters.len());
        let routes = routes(model, floorplan);
        metrics.shifter_detour = Some(routes.iter().fold(0.0, |sum, route| sum + route.detour));
        metrics.critical_delay =
            TimingAnalysis::new(model, floorplan).map(|timing| timing.arrivals.critical_delay);
    }
    super::delivery::estimate(problem, floorplan, &mut metrics);
    metrics.extra_cost = extra::cost(problem, &metrics);
    metrics.cost = cost(problem, &metrics) + metrics.extra_cost.unwrap_or(0.0);
    metrics
}

fn measure_domains(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
    let settings = &problem.settings;
    let is_per_block = !matches!(settings.voltage.method, Method::Single | Method::Islands);
    if is_per_block || settings.weights.fragmentation > 0.0 {
        let domains = Domains::new(floorplan);
        metrics.fragmentation = Some(domains.fragmentation);
        metrics.regions = Some(domains.total(|domain| domain.regions));
        metrics.corners = Some(domains.total(Domain::corners));
    }
    if !settings.supplies.pins.is_empty() {
        let lengths = feeds(problem, floorplan)
            .into_iter()
            .map(|feed| feed.length());
        metrics.pin_distance = Some(lengths.fold(0.0, |sum, length| sum + length));
    }
}

fn cost(problem: &Problem, metrics: &Metrics) -> f64 {
    let weights = &problem.settings.weights;
    let scored_area = problem.fixed_outline().is_none().then_some(metrics.area);
    [
        (weights.wirelength, Some(metrics.hpwl)),
        (weights.power, metrics.power),
        (weights.power_network, metrics.power_network_hpwl),
        (weights.area, scored_area),
    ]
    .into_iter()
    .filter_map(|(weight, metric)| Some(weight * libm::log(metric.filter(|&m| m != 0.0)?)))
    .sum()
}

/// Where the nets' pins lie in a floorplan.
pub(crate) struct PinPlaces<'a> {
    blocks: &'a [PlacedBlock],
    pads: Vec<Point>,
    mode: PinMode,
}

impl<'a> PinPlaces<'a> {
    pub(crate) fn new(problem: &Problem, floorplan: &'a Floorplan) -> Self {
        Self {
            blocks: &floorplan.blocks,
            pads: problem.pad_positions(floorplan.outline).unwrap_or_default(),
            mode: problem.settings.pins,
        }
    }

    /// The weighted sum of the nets' half perimeters.
    pub(crate) fn hpwl(&self, nets: &[Net]) -> f64 {
        (nets.iter()).fold(0.0, |sum, net| {
            sum + net.weight * half_perimeter(self.of(net))
        })
    }

    /// The pins of `net`, without any on ignored pads.
    pub(crate) fn of(&self, net: &Net) -> impl Iterator<Item = Point> {
        net.pins.iter().filter_map(|pin| match *pin {
            Pin::Pad(pad) => self.pads.get(pad.index()).copied(),
            Pin::Block { block, offset } => {
                let block = self.blocks.get(block.index())?;
                Some(match self.mode {
                    PinMode::Center => block.rect.centre(),
                    PinMode::Offsets => block.pin(offset),
                })
            }
        })
    }
}

fn half_perimeter(points: impl IntoIterator<Item = Point>) -> f64 {
    bounding_box(points).map_or(0.0, |rect| rect.width + rect.height)
}

/// The least rectangle around `points`, if there are any.
pub(crate) fn bounding_box(points: impl IntoIterator<Item = Point>) -> Option<Rect> {
    let mut points = points.into_iter();
    let mut low = points.next()?;
    let mut high = low;
    for Point { x, y } in points {
        (low.x, low.y) = (low.x.min(x), low.y.min(y));
        (high.x, high.y) = (high.x.max(x), high.y.max(y));
    }
    Some(Rect {
        x: low.x,
        y: low.y,
        width: high.x - low.x,
        height: high.y - low.y,
    })
}

/// The lower left and the upper right corner.
pub(crate) fn corners(rect: &Rect) -> [Point; 2] {
    [
        Point {
            x: rect.x,
            y: rect.y,
        },
        Point {
            x: rect.right(),
            y: rect.top(),
        },
    ]
}

fn power(model: &PowerModel, floorplan: &Floorplan) -> f64 {
    let awake: Vec<f64> = (floorplan.islands.iter())
        .map(|island| {
            island
                .sleeps_with(model)
                .map_or(1.0, |group| 1.0 - group.idle)
        })
        .collect();
    let shifter = model.level_shifter.map_or(0.0, |cell| cell.power);
    (floorplan.blocks.iter().zip(block_ids(model)))
        .map(|(block, id)| {
            let level = block.voltage.and_then(|voltage| model.level(id, voltage));
            let awake = block.island.and_then(|island| awake.get(island));
            level.map_or(f64::NAN, |level| level.power) * awake.unwrap_or(&1.0)
        })
        .sum::<f64>()
        + shifter * floorplan.level_shifters.len() as f64
}

fn power_at_chip_voltage(model: &PowerModel) -> f64 {
    block_ids(model)
        .filter_map(|id| model.level(id, model.chip_voltage))
        .map(|level| level.power)
        .sum()
}

fn block_ids(model: &PowerModel) -> impl Iterator<Item = BlockId> {
    (0..model.levels.len() as u32).map(BlockId)
}

fn power_network_hpwl(floorplan: &Floorplan) -> f64 {
    let mut by_voltage = BTreeMap::<_, Vec<Point>>::new();
    for block in &floorplan.blocks {
        let supplied = by_voltage.entry(block.voltage.map(f64::to_bits));
        supplied.or_default().extend(corners(&block.rect));
    }
    by_voltage.into_values().map(half_perimeter).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Orientation, Outline, PadMode};
    use crate::result::testing::{assert_close, example};

    #[test]
    fn worked_example() {
        let (problem, floorplan) = example();
        let metrics = evaluate(&problem, &floorplan);
        // cpu (2, 1) to l2 (2, 3); then cpu, io (7, 2) and the pad (12, 5).
        assert_eq!(metrics.hpwl, 2.0 + 14.0);
        assert_eq!(metrics.area, 50.0);
        assert_close(metrics.dead_space, 1.0 - 24.0 / 50.0);
        // cpu and l2 draw 8 each for three quarters of the time; io draws 18.
        assert_eq!(metrics.power, Some(30.0));
        assert_close(metrics.power_saving.unwrap(), 1.0 - 30.0 / 54.0);
        assert_eq!(metrics.power_network_hpwl, Some(8.0 + 6.0));
        assert_close(metrics.cost, (16.0_f64 * 30.0).ln());
    }

    #[test]
    fn pads_are_scaled_or_ignored() {
        let (mut problem, floorplan) = example();
        problem.settings.pads = PadMode::Scaled;
        assert_eq!(evaluate(&problem, &floorplan).hpwl, 2.0 + 12.0);
        problem.settings.pads = PadMode::Ignored;
        assert_eq!(evaluate(&problem, &floorplan).hpwl, 2.0 + 6.0);
    }

    #[test]
    fn pin_offsets_turn_with_the_block() {
        let (mut problem, floorplan) = example();
        problem.settings.pins = PinMode::Offsets;
        // The first net leaves cpu at (4, 1.5).
        assert_eq!(evaluate(&problem, &floorplan).hpwl, 3.5 + 14.0);

        let mut io = floorplan.blocks[2].clone();
        let offset = Point { x: 0.5, y: 0.25 };
        assert_eq!(io.pin(offset), Point { x: 6.5, y: 4.0 });
        io.orientation = Orientation::FE;
        assert_eq!(io.pin(offset), Point { x: 6.5, y: 0.0 });
    }

    #[test]
    fn cost_scores_a_free_area_and_leaves_out_zeros() {
        let (mut problem, floorplan) = example();
        problem.power = None;
        problem.design.nets.clear();
        problem.settings.outline = Outline::Free;
        problem.settings.weights.area = 2.0;
        let metrics = evaluate(&problem, &floorplan);
        assert_eq!((metrics.hpwl, metrics.power), (0.0, None));
        assert_close(metrics.cost, 2.0 * 50.0_f64.ln());
    }
}
