//! Global routing of a floorplan: its wires, what they cost in power and delay, and their buffers.

mod audit;
mod buffering;
pub mod contest;
mod demand;
mod fabric;
mod layout;
mod repair;
mod router;
mod signal_timing;
mod stored;
#[cfg(test)]
mod tests;
mod whitespace;

pub use self::audit::{Audit, audit};
pub use self::buffering::CellKind;
use self::demand::Wire;
use self::fabric::Fabric;
pub use self::fabric::Tiling;
use self::layout::Layout;
pub use self::router::{Grid, Layer};
use self::router::{Net, Pin};
pub use self::stored::{Route, RouteMetrics, Routes};
use crate::error::Result;
use crate::model::routing::{MAX_TRACKS, RoutingSettings};
use crate::result::Plan;

/// Of one net. Its Steiner tree takes time in the square of this.
pub const MAX_NET_PINS: usize = 10_000;
/// A bend costs as much as so many edges.
const VIA_PRICE: f32 = 0.5;

pub struct Routed {
    pub routes: Routes,
    /// What the checker finds in them.
    pub audit: Audit,
    /// Whether nothing gave the capacity, so that the least that routes was searched for.
    pub is_capacity_searched: bool,
    /// The share of the wire power that rerouting saved.
    pub power_saving: Option<f64>,
}

/// Routes a legal plan for length, then for power, and then buffers the nets that are late.
pub fn route(plan: &Plan, mut settings: RoutingSettings) -> Result<Routed> {
    plan.problem.require_flat("routing")?;
    let tiling = Tiling::new(plan.floorplan.outline, &settings);
    let (grid, wires) = (tiling.grid, demand::wires(plan, &settings)?);
    let nets = Vec::from_iter(wires.iter().map(|wire| net_of(wire, plan, &tiling)));
    let searched = Fabric::new(plan, &settings).is_none().then(|| {
        let is_open = tiling.open_edges(&settings.blockages);
        let (tracks, routing) = router::least_tracks(grid, &is_open, &nets, VIA_PRICE);
        settings.tracks = Some((tracks as usize).min(MAX_TRACKS));
        routing
    });
    let fabric = Fabric::new(plan, &settings).expect("the capacity is known by now");
    let is_capacity_searched = searched.is_some();
    let capacity = &fabric.capacity;
    let mut routing =
        searched.unwrap_or_else(|| router::negotiate(grid, capacity, &nets, VIA_PRICE));
    let power_saving = settings.power_driven.then(|| {
        let weights = Vec::from_iter(wires.iter().map(Wire::power_weight));
        let coupling = |fill| settings.coupling_at(fill);
        router::lower_power(grid, capacity, &nets, &weights, coupling, &mut routing)
    });
    let mut layout = Layout::new(grid, nets, routing);
    if settings.buffers {
        repair::meet_cycle_time(plan, &settings, &fabric, &wires, &mut layout);
    }
    let routes = layout.on_layers(&fabric, &wires);
    let mut routes = Routes::new(&plan.floorplan, settings, routes);
    let audit = audit::measure(plan, &routes)?;
    routes.metrics = audit.metrics;
    Ok(Routed {
        routes,
        audit,
        is_capacity_searched,
        power_saving,
    })
}

fn net_of(wire: &Wire, plan: &Plan, tiling: &Tiling) -> Net {
    let pin = |terminal: &demand::Terminal| Pin {
        tile: tiling.tile_of(terminal.place),
        axis: None,
    };
    let rects = (wire.blocks.iter()).map(|&block| &plan.floorplan.blocks[block].rect);
    Net {
        pins: wire.terminals.iter().map(pin).collect(),
        tracks: wire.bits,
        own_boxes: (rects.filter_map(|rect| tiling.centres_in(rect)))
            .filter(|own| own.low != own.high)
            .collect(),
    }
}
