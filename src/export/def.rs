//! DEF 5.8. Voltages, for which DEF has no syntax, travel as properties.

use super::layout::{Component, Connection, Layout, PIN_REACH, Port, quoted};
use super::put;
use crate::model::Rect;
use crate::model::spelling::to_word;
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

pub fn write(plan: &Plan, layout: &Layout) -> String {
    let (floorplan, frame) = (&plan.floorplan, layout.frame);
    let area = |rect: &Rect| frame.corners(rect).map(point).join(" ");
    let mut def = String::new();
    put!(
        def,
        "VERSION 5.8 ;\nDIVIDERCHAR \"/\" ;\nBUSBITCHARS \"[]\" ;"
    );
    put!(def, "DESIGN {} ;", to_word(&plan.problem.design.name));
    put!(def, "UNITS DISTANCE MICRONS {} ;\n", frame.units_per_micron);
    put!(def, "PROPERTYDEFINITIONS");
    if let Some(voltage) = floorplan.background_voltage {
        put!(def, "  DESIGN backgroundVoltage REAL {voltage} ;");
    }
    PROPERTIES.iter().for_each(|line| put!(def, "  {line} ;"));
    put!(def, "END PROPERTYDEFINITIONS\n");
    put!(def, "DIEAREA {} ;\n", area(&floorplan.die()));

    let islands = floorplan.joined_islands(&plan.problem);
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
        format!("island_{index} {area} + TYPE FENCE + PROPERTY voltage {voltage}{sleep}")
    });
    section(&mut def, "REGIONS", regions);
    section(
        &mut def,
        "COMPONENTS",
        layout.components.iter().map(component),
    );
    let ports = layout.ports.iter().map(|pad| port(pad, &layout.layer));
    section(&mut def, "PINS", ports);
    let keep_outs = plan.problem.constraints.keep_outs.iter();
    let blockages = (keep_outs.filter_map(|rect| rect.intersection(&floorplan.die())))
        .map(|rect| format!("PLACEMENT RECT {}", area(&rect)));
    section(&mut def, "BLOCKAGES", blockages);
    section(&mut def, "NETS", layout.nets.iter().map(net));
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
            .filter(|&(is_member, _)| is_member)
            .map(|(_, component)| format!("\n    {}", component.name))
            .collect();
        format!("island_{index}{members}\n    + REGION island_{index}")
    });
    section(&mut def, "GROUPS", groups);
    put!(def, "END DESIGN");
    def
}

fn section(def: &mut String, name: &str, records: impl Iterator<Item = String>) {
    let records: Vec<String> = records.collect();
    if !records.is_empty() {
        put!(def, "{name} {} ;", records.len());
        records
            .iter()
            .for_each(|record| put!(def, "  - {record} ;"));
        put!(def, "END {name}\n");
    }
}

fn point([x, y]: [i64; 2]) -> String {
    format!("( {x} {y} )")
}

fn component(component: &Component) -> String {
    let Component { name, master, .. } = component;
    let status = if component.is_fixed {
        "FIXED"
    } else {
        "PLACED"
    };
    let (corner, orientation) = (point(component.corner), component.orientation);
    let properties: String = (component.properties.iter())
        .map(|(name, value)| format!(" + PROPERTY {name} {value}"))
        .collect();
    format!("{name} {master} + {status} {corner} {orientation:?}{properties}")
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

fn net(Connection { name, weight, pins }: &Connection) -> String {
    const PINS_IN_A_LINE: usize = 6;
    let lines = pins.chunks(PINS_IN_A_LINE).map(|line| {
        let pins = line
            .iter()
            .map(|[owner, pin]| format!(" ( {owner} {pin} )"));
        pins.collect::<String>()
    });
    let pins = lines.collect::<Vec<_>>().join("\n   ");
    match *weight {
        1.0 => format!("{name}{pins}"),
        _ if weight.fract() == 0.0 => format!("{name}{pins} + WEIGHT {weight}"),
        _ => format!("{name}{pins} + PROPERTY netWeight {weight}"),
    }
}
