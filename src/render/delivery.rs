//! Heat maps of one supply's drop over the floorplan.

use super::figures::{millivolts, quantity, volts};
use super::palette::{ACCENTS, Colour, INK};
use super::{Extras, Marks, Overlay, PictureOptions, floorplan_svg_with};
use crate::delivery::decap::{Outcome, SupplyOutcome};
use crate::delivery::grid::Solution;
use crate::mesh::{Lattice, Mesh};
use crate::model::{Point, Rect};
use crate::result::Plan;

/// A finer mesh is drawn with the worst of several nodes in each cell.
const MOST_GAPS: usize = 80;
const MOST_MARKS: usize = 5000;
/// For faults, since the usual red would vanish on a heat map.
const OVER_HEAT: Colour = ACCENTS[0];

/// The static drop, with the pads and whatever exceeds its limit.
pub(crate) fn drop_svg(plan: &Plan, solution: &Solution) -> String {
    let milliamperes = |current: f64| format!("{} mA", quantity(1e3 * current));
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
        overlay(
            "overloaded-wires",
            "Wire over its limit",
            Marks::Paths(OVER_HEAT, segments),
        ),
        overlay(
            "supply-pads",
            "Supply pad",
            Marks::Dots(INK, dots(&mut solution.pads())),
        ),
        overlay(
            "overloaded-pads",
            "Pad over its limit",
            Marks::Dots(OVER_HEAT, dots(&mut solution.overloaded_pads())),
        ),
    ];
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
pub(crate) fn noise_svg(
    plan: &Plan,
    outcome: &Outcome,
    supply: &SupplyOutcome,
    noise: &[f64],
) -> String {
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
        overlay(
            "missing-decap",
            "Decap missing",
            Marks::Dots(OVER_HEAT, missing),
        ),
    ];
    let figures = vec![
        ("Without decap", millivolts(supply.before.drop)),
        ("With decap", millivolts(supply.after.drop)),
        ("Limit", millivolts(testbench.limit)),
    ];
    floorplan_svg_with(
        plan,
        &PictureOptions::default(),
        Extras { overlays, figures },
    )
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
    let name = format!("{subject} at {}, mV", volts(voltage));
    overlay("drop", &name, Marks::Heat(cells))
}

fn overlay(id: &'static str, name: &str, marks: Marks) -> Overlay {
    Overlay {
        id,
        name: name.to_owned(),
        marks,
    }
}
