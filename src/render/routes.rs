//! The congestion of a routed floorplan, and its routes.

use super::figures::{count, grouped, quantity};
use super::palette::{ACCENTS, INK, WIRE};
use super::{Check, Extras, Findings, Layer, Marks, Overlay, PictureOptions, floorplan_svg_with};
use crate::model::Point;
use crate::result::Plan;
use crate::routing::{Audit, CellKind, Route, Routes};

/// A finer grid is drawn with the fullest of several tiles in each cell.
const MOST_CELLS_ACROSS: usize = 96;
const MOST_MARKS: usize = 5000;
/// More routes than these would hide each other and the blocks.
const MOST_NETS: usize = 20;
const MOST_LATE_NETS: usize = 10;

pub(crate) fn congestion_svg(plan: &Plan, audit: &Audit) -> String {
    let extras = Extras {
        overlays: congestion_overlays(audit),
        figures: figures(audit),
    };
    floorplan_svg_with(plan, &PictureOptions::default(), extras)
}

pub(crate) fn routes_svg(plan: &Plan, routes: &Routes, audit: &Audit) -> String {
    let extras = Extras {
        overlays: route_overlays(routes, audit),
        figures: figures(audit),
    };
    floorplan_svg_with(plan, &PictureOptions::default(), extras)
}

/// Late nets do not fail `route`, but the report's verdict is whole.
pub(crate) fn route_findings(routes: &Routes, audit: &Audit) -> Findings {
    let none = |subject: &str, number: usize, noun: &str| {
        Check::new(subject, count(number, noun), "none".into(), number == 0)
    };
    let mut checks = vec![none("Overflow", audit.metrics.overflow as usize, "wire")];
    checks.extend((audit.metrics.late_nets).map(|late| none("Late after routing", late, "net")));
    let layer = |key: &str, name: &str, overlays| Layer::new(key.into(), name.into(), overlays);
    Findings {
        title: "Routing".to_owned(),
        checks,
        layers: vec![
            layer("congestion", "Congestion", congestion_overlays(audit)),
            layer("routes", "Routes", route_overlays(routes, audit)),
        ],
    }
}

fn figures(audit: &Audit) -> Vec<(&'static str, String)> {
    let metrics = &audit.metrics;
    let mut figures = vec![
        ("Routed length", quantity(metrics.routed_length)),
        ("Tracks", grouped(f64::from(metrics.tracks), 0)),
        ("Overflow", grouped(metrics.overflow as f64, 0)),
        (
            "Wire power",
            format!("{} mW", quantity(1e3 * metrics.wire_power)),
        ),
    ];
    figures.extend((metrics.routed_delay).map(|delay| ("Routed delay", quantity(delay))));
    figures
}

/// Each tile's fullest edge, and the edges that overflow.
fn congestion_overlays(audit: &Audit) -> Vec<Overlay> {
    let (tiling, grid) = (&audit.tiling, audit.tiling.grid);
    let group = grid.size.map(|tiles| tiles.div_ceil(MOST_CELLS_ACROSS));
    let across = [0, 1].map(|axis| grid.size[axis].div_ceil(group[axis]));
    let cell = |index: usize| {
        let first = [index % across[0] * group[0], index / across[0] * group[1]];
        let mut rect = tiling.rect(first);
        rect.width *= group[0].min(grid.size[0] - first[0]) as f64;
        rect.height *= group[1].min(grid.size[1] - first[1]) as f64;
        (rect, 0.0_f64)
    };
    let mut cells = Vec::from_iter((0..across[0] * across[1]).map(cell));
    for edge in (0..grid.edges()).filter(|&edge| grid.has_edge(edge)) {
        for [column, row] in grid.ends(edge).map(|tile| grid.place(tile)) {
            let (_, fullest) = &mut cells[row / group[1] * across[0] + column / group[0]];
            *fullest = fullest.max(100.0 * audit.fill(edge));
        }
    }
    let overflows = (audit.overflows().into_iter().take(MOST_MARKS))
        .map(|(ends, excess)| (ends.to_vec(), format!("{excess} too many")));
    // The usual red would vanish on a heat map.
    let overflows = Marks::Paths(ACCENTS[0], overflows.collect());
    vec![
        Overlay::new("congestion", "Tracks taken, %", Marks::Heat(cells)),
        Overlay::new("overflow", "Overflow", overflows),
    ]
}

/// The nets of most wire power, the latest nets, and all buffers and converters.
fn route_overlays(routes: &Routes, audit: &Audit) -> Vec<Overlay> {
    let all = routes.routes.iter().zip(&audit.powers);
    let all = Vec::from_iter(all);
    let nets = all.chunk_by(|a, b| a.0.net == b.0.net);
    let mut nets = Vec::from_iter(nets.map(|own| (own.iter().map(|it| it.1).sum::<f64>(), own)));
    nets.sort_by(|a, b| b.0.total_cmp(&a.0));
    let late = &audit.late_nets[..audit.late_nets.len().min(MOST_LATE_NETS)];
    let (mut heavy_lines, mut late_lines) = (Vec::new(), Vec::new());
    for (rank, (power, bundles)) in nets.into_iter().enumerate() {
        let name = &bundles[0].0.net;
        let (lines, text) = match late.iter().find(|own| own.0 == *name) {
            Some((_, slack)) => (&mut late_lines, format!("{} ps late", quantity(-slack))),
            None if rank < MOST_NETS => (&mut heavy_lines, format!("{} mW", quantity(1e3 * power))),
            None => continue,
        };
        let own = bundles
            .iter()
            .flat_map(|(route, _)| polylines(route, audit, rank));
        lines.extend(own.map(|line| (line, format!("{name}: {text}"))));
    }
    let cells = |kind| {
        let cells =
            (routes.routes.iter()).flat_map(|own| own.cells.iter().map(move |it| (own, it)));
        let wanted = cells.filter(|(_, cell)| cell.kind == kind).take(MOST_MARKS);
        Vec::from_iter(wanted.map(|(route, cell)| (cell.rect.centre(), route.net.clone())))
    };
    let converters = Marks::Dots(ACCENTS[0], cells(CellKind::Converter));
    vec![
        Overlay::new(
            "routes",
            "Route of most power",
            Marks::Paths(WIRE, heavy_lines),
        ),
        Overlay::new(
            "late-routes",
            "Late route",
            Marks::Paths(ACCENTS[1], late_lines),
        ),
        Overlay::new(
            "buffers",
            "Buffer",
            Marks::Dots(INK, cells(CellKind::Buffer)),
        ),
        Overlay::new("converters", "Converter", converters),
    ]
}

/// Nets of different `lane` pass a tile at different distances from its centre.
fn polylines(route: &Route, audit: &Audit, lane: usize) -> Vec<Vec<Point>> {
    let shift = (audit.tiling.grid.step).map(|step| step * ((lane % 3) as f64 - 1.0) / 3.0);
    let point = |node: usize| {
        let centre = (audit.tiling).centre([route.nodes[node][0], route.nodes[node][1]]);
        Point {
            x: centre.x + shift[0],
            y: centre.y + shift[1],
        }
    };
    let wires = route.nodes.iter().enumerate().skip(1);
    (wires.map(|(node, &[_, _, parent, _])| vec![point(parent), point(node)])).collect()
}
