//! DEF 5.8. Voltages, for which DEF has no syntax, travel as properties.

use super::layout::{Component, Connection, Layout, PIN_REACH, Port, quoted};
use super::{Frame, put};
use crate::error::Error;
use crate::floorplan::Floorplan;
use crate::model::spelling::to_word;
use crate::model::{DefBlockage, DefMarks, DefRecords, Point, Rect, uncovered};
use crate::result::Plan;

const PROPERTIES: [&str; 7] = [
    "COMPONENT voltage REAL",
    "COMPONENT signalFrom STRING",
    "COMPONENT signalTo STRING",
    "COMPONENT picofarads REAL",
    "NET netWeight REAL",
    "REGION voltage REAL",
    "REGION sleepGroup STRING",
];

/// How both DEF and LEF begin.
pub fn header(
    DefMarks {
        divider,
        bus: [open, close],
    }: DefMarks,
) -> String {
    format!("VERSION 5.8 ;\nDIVIDERCHAR \"{divider}\" ;\nBUSBITCHARS \"{open}{close}\" ;\n")
}

pub fn write(plan: &Plan, layout: &Layout, die: usize, doubts: &mut Vec<Error>) -> String {
    let nothing = DefRecords::default();
    let records = layout.records.unwrap_or(&nothing);
    let (floorplan, frame) = (&plan.floorplan, layout.frame);
    let area = |rect: &Rect| frame.corners(rect).map(point).join(" ");
    let mut def = header(layout.marks);
    put!(def, "DESIGN {} ;", to_word(&plan.problem.design.name));
    put!(def, "UNITS DISTANCE MICRONS {} ;\n", frame.units_per_micron);
    put!(def, "PROPERTYDEFINITIONS");
    if let Some(voltage) = floorplan.background_voltage {
        put!(def, "  DESIGN backgroundVoltage REAL {voltage} ;");
    }
    PROPERTIES.iter().for_each(|line| put!(def, "  {line} ;"));
    let is_new = |line: &&String| !PROPERTIES.contains(&line.as_str());
    (records.property_definitions.iter().filter(is_new)).for_each(|line| put!(def, "  {line} ;"));
    put!(def, "END PROPERTYDEFINITIONS\n");
    let mut left_out = records.left_out.clone();
    match &records.die {
        Some((corners, outline)) if area(outline) == area(&floorplan.die()) => {
            put!(def, "DIEAREA {} ;\n", points(corners.iter().copied()));
            (records.lattices.iter()).for_each(|line| put!(def, "{line} ;"));
        }
        _ => {
            put!(def, "DIEAREA {} ;\n", area(&floorplan.die()));
            left_out.extend((!records.lattices.is_empty()).then(|| "rows and tracks".into()));
        }
    }
    for (name, rules) in records.rules.iter().rev() {
        section(&mut def, name, rules.iter().cloned());
    }
    doubts.extend(
        frame
            .doubt()
            .into_iter()
            .chain(losses(plan, layout, &left_out)),
    );

    let mut islands = floorplan.joined_islands(&plan.problem);
    islands.retain(|own| floorplan.islands[own[0]].die == die);
    let rects =
        |island: &[usize]| Vec::from_iter(island.iter().map(|&own| floorplan.islands[own].rect));
    let regions = islands.iter().map(|own| {
        let (index, island) = (own[0], &floorplan.islands[own[0]]);
        let group = island.sleep_group.as_deref();
        let sleep = group.map_or_else(String::new, |name| format!(" sleepGroup {}", quoted(name)));
        let (area, voltage) = (
            Vec::from_iter(rects(own).iter().map(area)).join(" "),
            island.voltage,
        );
        let kind = match is_straddled(plan, &rects(own), die) {
            true => {
                doubts.push(Error::new(format!(
                    "cells lie across the edge of `island_{index}`, so it is a `GUIDE` and no `FENCE`"
                )));
                "GUIDE"
            }
            false => "FENCE",
        };
        format!("island_{index} {area} + TYPE {kind} + PROPERTY voltage {voltage}{sleep}")
    });
    section(&mut def, "REGIONS", regions);
    // The pads, and whatever else the input has fixed, lie on the lowest die.
    let fixtures = (records.fixtures.iter().filter(|_| die == 0))
        .map(|own| format!("{} {}{}", own.name, own.master, own.options));
    let components = layout.components.iter().filter(|own| own.die == die);
    section(
        &mut def,
        "COMPONENTS",
        components.map(component).chain(fixtures),
    );
    let (nets, vias) = layout.nets_on(die);
    let ports = layout.ports.iter().map(|pad| port(pad, &layout.layer));
    let pads = ports
        .chain(records.pins.iter().cloned())
        .filter(|_| die == 0);
    let vias = (vias.iter())
        .map(|[name, net]| format!("{name} + NET {net} + DIRECTION INOUT + USE SIGNAL"));
    section(&mut def, "PINS", pads.chain(vias));
    let keep_outs = plan
        .problem
        .constraints
        .keep_outs
        .iter()
        .skip(records.keep_outs);
    let blockages = (keep_outs.filter_map(|rect| rect.intersection(&floorplan.die())))
        .map(|rect| format!("PLACEMENT RECT {}", area(&rect)));
    let is_here = |own: &&DefBlockage| own.block.is_none_or(|at| floorplan.blocks[at].die == die);
    let given =
        (records.blockages.iter().filter(is_here)).map(|own| blockage(own, floorplan, frame));
    section(&mut def, "BLOCKAGES", given.chain(blockages));
    section(&mut def, "NETS", nets.iter().map(net));
    let groups = islands.iter().map(|own| {
        let (index, rects) = (own[0], rects(own));
        // A fence admits only its group, so the small cells inside it belong to that too.
        let holds = |rect: Rect| {
            rects
                .iter()
                .any(|own| own.distance_to(rect.centre()) == 0.0)
        };
        let blocks = floorplan
            .blocks
            .iter()
            .map(|placed| placed.island.is_some_and(|island| own.contains(&island)));
        let shifters = floorplan.level_shifters.iter().map(|cell| holds(cell.rect));
        let decaps = floorplan.decaps.iter().map(|cell| holds(cell.rect));
        let members: String = (blocks.chain(shifters).chain(decaps).zip(&layout.components))
            .filter(|&(is_member, component)| is_member && component.die == die)
            .map(|(_, component)| format!("\n    {}", component.name))
            .collect();
        format!("island_{index}{members}\n    + REGION island_{index}")
    });
    section(&mut def, "GROUPS", groups);
    put!(def, "END DESIGN");
    def
}

/// What the input DEF had that this one lacks.
fn losses(plan: &Plan, layout: &Layout, left_out: &[String]) -> Option<Error> {
    let origin = plan.problem.def_origin.as_ref()?;
    let error = match (layout.records, &origin.records) {
        (Some(_), _) if left_out.is_empty() => return None,
        (Some(_), _) => format!(
            "these parts of the input DEF are left out: {}",
            left_out.join(", ")
        ),
        (None, Some(_)) => {
            "with other units or scaled pads, only the input DEF's names are kept".into()
        }
        (None, None) => "this result holds only the input DEF's names".into(),
    };
    Some(Error::new(error).help("`--format tcl` places the macros in the whole design"))
}

/// Whether a shifter or a decap lies partly in the island, which a fence allows neither its members nor others.
fn is_straddled(plan: &Plan, island: &[Rect], die: usize) -> bool {
    let floorplan = &plan.floorplan;
    let slack = 1e-6 * floorplan.outline.width.max(floorplan.outline.height);
    let shifters = floorplan
        .level_shifters
        .iter()
        .filter(|cell| cell.die == die);
    shifters
        .map(|cell| cell.rect)
        .chain(floorplan.decaps.iter().map(|cell| cell.rect))
        .any(|cell| {
            let inner = cell.grown([-slack; 2]);
            island.iter().any(|own| own.shared_area(&inner) > 0.0)
                && !uncovered(&inner, island, slack).is_empty()
        })
}

fn blockage(given: &DefBlockage, floorplan: &Floorplan, frame: &Frame) -> String {
    let place = |&[x, y]: &[f64; 2]| match given.block.map(|block| &floorplan.blocks[block]) {
        Some(placed) => {
            let (centre, offset) = (
                placed.rect.centre(),
                placed.orientation.apply(Point { x, y }),
            );
            let (x, y) = (centre.x + offset.x, centre.y + offset.y);
            frame.point(Point { x, y }).map(|units| units as f64)
        }
        None => [x, y],
    };
    let figures =
        given.figures.iter().map(
            |figure| match Vec::from_iter(figure.iter().map(place))[..] {
                [a, b] => {
                    let corners =
                        [f64::min, f64::max].map(|end| [end(a[0], b[0]), end(a[1], b[1])]);
                    format!(" RECT {}", points(corners))
                }
                ref corners => format!(" POLYGON {}", points(corners.iter().copied())),
            },
        );
    format!("{}{}", given.kind, String::from_iter(figures))
}

fn points(corners: impl IntoIterator<Item = [f64; 2]>) -> String {
    Vec::from_iter(
        corners
            .into_iter()
            .map(|own| point(own.map(|units| units as i64))),
    )
    .join(" ")
}

pub fn section(def: &mut String, name: &str, records: impl Iterator<Item = String>) {
    let records: Vec<String> = records.collect();
    if !records.is_empty() {
        put!(def, "{name} {} ;", records.len());
        records
            .iter()
            .for_each(|record| put!(def, "  - {record} ;"));
        put!(def, "END {name}\n");
    }
}

pub fn point([x, y]: [i64; 2]) -> String {
    format!("( {x} {y} )")
}

fn component(component: &Component) -> String {
    let Component {
        name,
        master,
        status,
        options,
        ..
    } = component;
    let (corner, orientation) = (point(component.corner), component.orientation);
    let properties: String = (component.properties.iter())
        .map(|(name, value)| format!(" + PROPERTY {name} {value}"))
        .collect();
    format!("{name} {master} + {status} {corner} {orientation:?}{options}{properties}")
}

fn port(Port { name, net, at }: &Port, layer: &str) -> String {
    let (shape, at) = (
        [[-PIN_REACH; 2], [PIN_REACH; 2]].map(point).join(" "),
        point(*at),
    );
    format!(
        "{name} + NET {net} + DIRECTION INOUT + USE SIGNAL\n    \
         + LAYER {layer} {shape} + FIXED {at} N"
    )
}

fn net(
    Connection {
        name,
        weight,
        options,
        pins,
    }: &Connection,
) -> String {
    const PINS_IN_A_LINE: usize = 6;
    let lines = pins.chunks(PINS_IN_A_LINE).map(|line| {
        let pins = line
            .iter()
            .map(|[owner, pin]| format!(" ( {owner} {pin} )"));
        pins.collect::<String>()
    });
    let pins = lines.collect::<Vec<_>>().join("\n   ") + options;
    match *weight {
        1.0 => format!("{name}{pins}"),
        _ if weight.fract() == 0.0 => format!("{name}{pins} + WEIGHT {weight}"),
        _ => format!("{name}{pins} + PROPERTY netWeight {weight}"),
    }
}
