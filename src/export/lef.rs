//! LEF 5.8: an abstract for each master of the DEF.

use super::def::header;
use super::layout::{Layout, PIN_REACH};
use super::put;

pub fn write(layout: &Layout) -> String {
    let (layer, microns) = (&layout.layer, |units| layout.frame.microns(units));
    let mut lef = header(layout.marks);
    let units = layout.frame.units_per_micron;
    put!(lef, "\nUNITS\n  DATABASE MICRONS {units} ;\nEND UNITS\n");
    if let Some(pitch) = layout
        .records
        .and_then(|records| records.manufacturing_grid)
    {
        put!(lef, "MANUFACTURINGGRID {pitch} ;\n");
    }
    let mut layers = layout
        .records
        .map_or_else(Vec::new, |records| records.layers.clone());
    if !layers.iter().any(|[name, _]| name == layer) {
        layers.push([layer.clone(), "ROUTING".into()]);
    }
    for [name, kind] in layers {
        put!(lef, "LAYER {name}\n  TYPE {kind} ;");
        if kind == "ROUTING" {
            let (width, pitch) = (microns(2 * PIN_REACH), microns(4 * PIN_REACH));
            put!(
                lef,
                "  DIRECTION HORIZONTAL ;\n  PITCH {pitch} ;\n  WIDTH {width} ;"
            );
        }
        put!(lef, "END {name}\n");
    }
    for (name, site) in layout.records.iter().flat_map(|records| &records.sites) {
        put!(lef, "SITE {name}\n  CLASS {} ;", site.class);
        shape(&mut lef, site.size, &site.symmetry);
        put!(lef, "END {name}\n");
    }
    for (name, master) in &layout.masters {
        put!(
            lef,
            "MACRO {name}\n  CLASS {} ;\n  ORIGIN 0 0 ;",
            master.class
        );
        shape(&mut lef, master.size.map(microns), &master.symmetry);
        for (pin, &[x, y]) in &master.pins {
            let [left, bottom] = [x - PIN_REACH, y - PIN_REACH].map(microns);
            let [right, top] = [x + PIN_REACH, y + PIN_REACH].map(microns);
            put!(lef, "  PIN {pin}\n    DIRECTION INOUT ;\n    USE SIGNAL ;");
            put!(lef, "    PORT\n      LAYER {layer} ;");
            put!(lef, "      RECT {left} {bottom} {right} {top} ;");
            put!(lef, "    END\n  END {pin}");
        }
        put!(lef, "END {name}\n");
    }
    put!(lef, "END LIBRARY");
    lef
}

fn shape(lef: &mut String, [width, height]: [f64; 2], symmetry: &str) {
    put!(lef, "  SIZE {width} BY {height} ;");
    if !symmetry.is_empty() {
        put!(lef, "  SYMMETRY {symmetry} ;");
    }
}
