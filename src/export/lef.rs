//! LEF 5.8: an abstract for each master of the DEF.

use super::layout::{Layout, PIN_REACH};
use super::put;

pub fn write(layout: &Layout) -> String {
    let (layer, microns) = (&layout.layer, |units| layout.frame.microns(units));
    let mut lef = String::new();
    put!(
        lef,
        "VERSION 5.8 ;\nBUSBITCHARS \"[]\" ;\nDIVIDERCHAR \"/\" ;\n"
    );
    let units = layout.frame.units_per_micron;
    put!(lef, "UNITS\n  DATABASE MICRONS {units} ;\nEND UNITS\n");
    let (width, pitch) = (microns(2 * PIN_REACH), microns(4 * PIN_REACH));
    put!(
        lef,
        "LAYER {layer}\n  TYPE ROUTING ;\n  DIRECTION HORIZONTAL ;"
    );
    put!(lef, "  PITCH {pitch} ;\n  WIDTH {width} ;\nEND {layer}\n");
    for (name, master) in &layout.masters {
        let class = if master.is_block { "BLOCK" } else { "CORE" };
        let [width, height] = master.size.map(microns);
        put!(lef, "MACRO {name}\n  CLASS {class} ;\n  ORIGIN 0 0 ;");
        put!(lef, "  SIZE {width} BY {height} ;\n  SYMMETRY X Y R90 ;");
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
