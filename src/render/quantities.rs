//! What a result says of each block, for the report's table and to colour the blocks by.

use super::units::{DesignUnits, Dimension};
use super::{Layer, Marks, Overlay};
use crate::floorplan::TimingAnalysis;
use crate::model::Pin;
use crate::result::Plan;

pub(super) struct BlockQuantity {
    pub key: &'static str,
    /// With the unit, which the values are in.
    pub heading: String,
    /// In the order of the blocks.
    pub values: Vec<Option<f64>>,
}

/// Those that some block has.
pub(super) fn block_quantities(plan: &Plan) -> Vec<BlockQuantity> {
    let (problem, blocks) = (&plan.problem, &plan.floorplan.blocks);
    let timing = TimingAnalysis::new(problem, &plan.floorplan);
    let timed =
        |of: fn(&TimingAnalysis) -> &[f64], index: usize| of(timing.as_ref()?).get(index).copied();
    let power = |index| plan.mean_power(index);
    let area = |index: usize| blocks[index].rect.area();
    let pins = pin_counts(plan);

    let units = DesignUnits::of(problem);
    let mut quantities = Vec::new();
    let mut add = |key, name, dimension, value: &dyn Fn(usize) -> Option<f64>| {
        let unit = units.own(dimension);
        let values = (0..blocks.len()).map(|index| Some(unit.factor * value(index)?));
        let values = Vec::from_iter(values.map(|value| value.filter(|own| own.is_finite())));
        if values.iter().any(Option::is_some) {
            quantities.push(BlockQuantity {
                key,
                heading: unit.heading(name),
                values,
            });
        }
    };
    use Dimension::*;
    add("power", "Mean power", Power, &power);
    add("power-density", "Power density", PowerDensity, &|index| {
        Some(power(index)? / area(index))
    });
    add("slack", "Slack", Delay, &|at| timed(|own| &own.slacks, at));
    add("delay", "Delay", Delay, &|at| {
        timed(|own| &own.block_delays, at)
    });
    add("arrival", "Arrival", Delay, &|at| {
        timed(|own| &own.arrivals.at, at)
    });
    add("area", "Area", Area, &|index| Some(area(index)));
    add("pins", "Pins", Count, &|index| Some(pins[index]));
    quantities
}

/// A layer for each of the blocks' quantities.
pub(crate) fn block_layers(plan: &Plan) -> Vec<Layer> {
    let layer = |quantity: BlockQuantity| {
        let cells = (plan.floorplan.blocks.iter().zip(quantity.values))
            .filter_map(|(block, value)| Some((block.die, (block.rect, value?))));
        let overlays = Overlay::per_die("", &quantity.heading, cells, Marks::Heat);
        Layer::new(quantity.key.to_owned(), quantity.heading, overlays)
    };
    block_quantities(plan).into_iter().map(layer).collect()
}

fn pin_counts(plan: &Plan) -> Vec<f64> {
    let mut counts = vec![0.0; plan.floorplan.blocks.len()];
    for pin in plan.problem.design.nets.iter().flat_map(|net| &net.pins) {
        if let Pin::Block { block, .. } = pin
            && let Some(count) = counts.get_mut(block.index())
        {
            *count += 1.0;
        }
    }
    counts
}
