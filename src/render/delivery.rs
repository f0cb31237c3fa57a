//! The power grid and the switching noise: their heat maps, and what they add to the report.

use super::figures::{count, millivolts, quantity, volts};
use super::palette::{ACCENTS, Colour, INK};
use super::{Check, Extras, Findings, Layer, Marks, Overlay, PictureOptions, floorplan_svg_with};
use crate::delivery::decap::{self, Outcome, SupplyOutcome};
use crate::delivery::grid::{self, Solution};
use crate::mesh::{Lattice, Mesh};
use crate::model::{Point, Rect, Technology};
use crate::result::Plan;

/// A finer mesh is drawn with the worst of several nodes in each cell.
const MOST_GAPS: usize = 80;
const MOST_MARKS: usize = 5000;
/// For faults, since the usual red would vanish on a heat map.
const OVER_HEAT: Colour = ACCENTS[0];

/// The static drop, with the pads and whatever exceeds its limit.
pub(crate) fn drop_layer(solution: &Solution) -> Layer {
    let dots = |pads: &mut dyn Iterator<Item = (Point, f64)>| {
        let dot = |(place, current)| (place, milliamperes(current));
        pads.take(MOST_MARKS).map(dot).collect()
    };
    let segments = (solution.overloaded_segments().take(MOST_MARKS))
        .map(|(ends, current)| (ends.to_vec(), milliamperes(current)))
        .collect();
    let overlays = vec![
        heat(
            &solution.mesh,
            &solution.drops,
            "Static drop",
            solution.voltage,
        ),
        Overlay::new(
            "overloaded-wires",
            "Wire over its limit",
            Marks::Paths(OVER_HEAT, segments),
        ),
        Overlay::new(
            "supply-pads",
            "Supply pad",
            Marks::Dots(INK, dots(&mut solution.pads())),
        ),
        Overlay::new(
            "overloaded-pads",
            "Pad over its limit",
            Marks::Dots(OVER_HEAT, dots(&mut solution.overloaded_pads())),
        ),
    ];
    let key = format!("drop-{:?}V", solution.voltage);
    Layer::new(key, overlays[0].name.clone(), overlays)
}

pub(crate) fn drop_svg(plan: &Plan, solution: &Solution, layer: &Layer) -> String {
    let overlays = layer.overlays.clone();
    let figures = vec![
        ("Worst drop", millivolts(solution.worst().0)),
        ("Limit", millivolts(solution.drop_limit)),
        ("Pitch", format!("{} µm", quantity(solution.pitch))),
    ];
    floorplan_svg_with(
        plan,
        &PictureOptions::default(),
        Extras { overlays, figures },
    )
}

/// Each node's worst `noise`, with the supply's decaps and the decap that found no room.
pub(crate) fn noise_layer(outcome: &Outcome, supply: &SupplyOutcome, noise: &[f64]) -> Layer {
    let (mesh, testbench) = (&outcome.mesh, &supply.testbench);
    let missing = (0..).zip(supply.missing.iter().flatten());
    let missing = (missing.filter(|&(_, &farads)| farads > 0.0))
        .map(|(node, farads)| {
            (
                mesh.position(node),
                format!("{} pF missing", quantity(1e12 * farads)),
            )
        })
        .collect();
    let overlays = vec![
        heat(mesh, noise, "Peak drop", testbench.supply.voltage),
        super::floorplan::decaps(&supply.placed.decaps),
        Overlay::new(
            "missing-decap",
            "Decap missing",
            Marks::Dots(OVER_HEAT, missing),
        ),
    ];
    let key = format!("noise-{:?}V", testbench.supply.voltage);
    Layer::new(key, overlays[0].name.clone(), overlays)
}

pub(crate) fn noise_svg(plan: &Plan, supply: &SupplyOutcome, layer: &Layer) -> String {
    let overlays = layer.overlays.clone();
    let figures = vec![
        ("Without decap", millivolts(supply.before.drop)),
        ("With decap", millivolts(supply.after.drop)),
        ("Limit", millivolts(supply.testbench.limit)),
    ];
    floorplan_svg_with(
        plan,
        &PictureOptions::default(),
        Extras { overlays, figures },
    )
}

pub(crate) fn grid_findings(
    report: &grid::Report,
    technology: &Technology,
    layers: Vec<Layer>,
) -> Findings {
    let mut checks = Vec::new();
    for supply in &report.supplies {
        let at = |subject| format!("{subject} at {}", volts(supply.voltage));
        let [drop, limit] = [supply.worst_drop, supply.drop_limit].map(millivolts);
        let passes = supply.worst_drop <= supply.drop_limit;
        checks.push(Check::new(at("Static drop"), drop, limit, passes));
        let [density, limit] = [supply.worst_current_density, technology.current_limit]
            .map(|density| format!("{} mA/µm", quantity(density)));
        let passes = supply.overloaded_segments == 0;
        checks.push(Check::new(at("Wire current"), density, limit, passes));
        let [current, limit] =
            [supply.worst_pad_current, 1e-3 * technology.pad_current].map(milliamperes);
        let passes = supply.overloaded_pads == 0;
        checks.push(Check::new(at("Pad current"), current, limit, passes));
    }
    if !report.short_blocks.is_empty() {
        let found = count(report.short_blocks.len(), "block");
        checks.push(Check::new("Short of bumps", found, "none".into(), false));
    }
    Findings {
        title: "Power grid".to_owned(),
        checks,
        layers,
    }
}

pub(crate) fn noise_findings(report: &decap::Report, layers: Vec<Layer>) -> Findings {
    let checks = report.supplies.iter().map(|supply| {
        let mut found = millivolts(supply.noise);
        if supply.capacitance > 0.0 {
            let decap = quantity(1e9 * supply.capacitance);
            let before = millivolts(supply.noise_before);
            found += &format!(" with {decap} nF of decap, {before} without");
        }
        let subject = format!("Peak drop at {}", volts(supply.voltage));
        let limit = millivolts(supply.noise_limit);
        Check::new(subject, found, limit, supply.passes)
    });
    Findings {
        title: "Switching noise".to_owned(),
        checks: checks.collect(),
        layers,
    }
}

fn milliamperes(current: f64) -> String {
    format!("{} mA", quantity(1e3 * current))
}

fn heat(mesh: &Mesh, drops: &[f64], subject: &str, voltage: f64) -> Overlay {
    let coarse = Lattice {
        gaps: mesh.lattice.gaps.map(|gaps| gaps.min(MOST_GAPS)),
        ..mesh.lattice
    };
    let mut cells: Vec<(Rect, f64)> = (0..coarse.crossings())
        .map(|crossing| (coarse.cell(crossing), 0.0))
        .collect();
    for crossing in 0..mesh.lattice.crossings() {
        let (_, worst) = &mut cells[coarse.nearest(mesh.lattice.position(crossing))];
        *worst = worst.max(1e3 * drops[mesh.node_of(crossing) as usize]);
    }
    let name = format!("{subject} at {} (mV)", volts(voltage));
    Overlay::new("drop", &name, Marks::Heat(cells))
}
