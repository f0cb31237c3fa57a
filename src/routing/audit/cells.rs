//! Whether buffers and converters have room, and a supply that suits their net.

use std::collections::HashMap;

use crate::model::routing::RoutingSettings;
use crate::model::{Rect, are_too_close};
use crate::result::Plan;
use crate::routing::buffering::CellKind;
use crate::routing::demand::Wire;
use crate::routing::fabric::Tiling;
use crate::routing::stored::{PlacedCell, Route};
use crate::routing::whitespace::obstacles;

/// Lengths up to this share of the die's are rounding error.
const SLACK: f64 = 1e-9;

/// The voltage that leaves each node.
pub fn voltages(wire: &Wire, route: &Route) -> Vec<f64> {
    let mut voltages = vec![wire.voltage; route.nodes.len()];
    for (node, &[_, _, parent, _]) in route.nodes.iter().enumerate() {
        voltages[node] = (route.cell_at(node)).map_or(voltages[parent], |cell| cell.voltage);
    }
    voltages
}

pub fn faults<'a>(
    plan: &Plan,
    settings: &RoutingSettings,
    tiling: &Tiling,
    routes: impl Iterator<Item = (&'a Wire, &'a Route)>,
) -> Vec<String> {
    let outline = plan.floorplan.outline;
    let slack = SLACK * outline.width.max(outline.height);
    let overlap = |a: &Rect, b: &Rect| are_too_close(a, b, [0.0; 2], slack);
    let (obstacles, scale) = (
        obstacles(plan, settings),
        plan.problem.units().micrometres_per_length,
    );
    let (mut faults, mut in_tile) = (Vec::new(), HashMap::<_, Vec<Rect>>::new());
    for (wire, route) in routes.filter(|(_, route)| !route.cells.is_empty()) {
        let voltages = voltages(wire, route);
        for cell in &route.cells {
            let ([column, row, parent, _], rect) = (route.nodes[cell.node], cell.rect);
            let area = f64::from(wire.bits) * cell.kind.described_in(settings).area / scale / scale;
            let earlier = in_tile.entry([column, row]).or_default();
            let fault = if !(rect.width > 0.0 && rect.area() >= area * (1.0 - 1e-6)) {
                Some("is too small")
            } else if !tiling.rect([column, row]).holds(&rect, slack) {
                Some("lies outside its node's tile")
            } else if (obstacles.iter().chain(&*earlier)).any(|other| overlap(&rect, other)) {
                Some("overlaps something")
            } else if cell.kind == CellKind::Buffer && cell.voltage > voltages[parent] {
                Some("is a buffer at a higher voltage than its input")
            } else {
                supply_fault(plan, wire, cell, slack)
            };
            earlier.push(rect);
            let (name, at) = (&wire.name, rect);
            faults.extend(fault.map(|fault| format!("the cell of `{name}` at {at} {fault}")));
        }
        let mut sinks = route.pins.iter().zip(&wire.terminals).skip(1);
        if sinks.any(|(&node, sink)| voltages[node] < sink.voltage) {
            faults.push(format!(
                "`{}` reaches a sink at too low a voltage",
                wire.name
            ));
        }
    }
    faults
}

fn supply_fault(plan: &Plan, wire: &Wire, cell: &PlacedCell, slack: f64) -> Option<&'static str> {
    let mut islands = plan.floorplan.islands.iter();
    let island = islands.find(|own| are_too_close(&own.rect, &cell.rect, [0.0; 2], slack));
    let voltage = (island.map(|own| own.voltage)).or(plan.floorplan.background_voltage);
    let group = island.and_then(|own| own.sleep_group.as_deref());
    if island.is_some_and(|own| !own.rect.holds(&cell.rect, slack)) {
        Some("crosses an island's border")
    } else if voltage != Some(cell.voltage) {
        Some("is not at the voltage of its place")
    } else if group.is_some_and(|group| !wire.sleep_groups(plan).contains(&group)) {
        Some("lies in an island that may sleep while the net is needed")
    } else {
        None
    }
}
