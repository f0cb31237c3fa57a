//! OpenROAD's `place_macro`, once for each block that is no cluster and that the DEF has not fixed.

use super::{Frame, put, tcl};
use crate::error::Error;
use crate::model::{BlockId, Orientation};
use crate::result::Plan;

pub fn write(plan: &Plan, frame: &Frame, die: usize, doubts: &mut Vec<Error>) -> String {
    let origin = plan.problem.def_origin.as_ref();
    let core = origin.and_then(|origin| origin.records.as_ref()?.core);
    let mut script = String::from("# Source this after initialize_floorplan. Microns.\n");
    put!(
        script,
        "# A macro may overlap one that has yet to move, but none does in the end."
    );
    let mut outside = Vec::new();
    for (index, placed) in plan.floorplan.blocks_on(die) {
        let (name, is_fixed) = match (&plan.problem.netlist_origin, origin) {
            (Some(netlist), _) => match netlist.macros.get(index) {
                Some(own) => (&own.name, own.is_fixed),
                None => break,
            },
            (None, Some(origin)) => {
                let own = &origin.components[index];
                (&own.name, own.fixed_as.is_some())
            }
            (None, None) => (&placed.name, false),
        };
        let name = tcl::word(name);
        if is_fixed {
            if plan
                .problem
                .constraints
                .of(BlockId(index as u32))
                .is_preplaced
            {
                continue;
            }
            // The config has freed it, but OpenROAD moves nothing that is fixed.
            put!(
                script,
                "[[ord::get_db_block] findInst {name}] setPlacementStatus PLACED"
            );
        }
        if core.is_some_and(|core| !core.holds(&placed.rect, frame.microns(1) / 2.0)) {
            outside.push(&placed.name);
        }
        let [x, y] = frame.corners(&placed.rect)[0].map(|units| frame.microns(units));
        let orientation = spell(placed.orientation);
        put!(
            script,
            "place_macro -macro_name {name} -location {{{x} {y}}} -orientation {orientation} -exact -allow_overlap"
        );
    }
    if let Some(first) = outside.first() {
        let count = outside.len();
        doubts.push(Error::new(format!(
            "OpenROAD refuses macros that leave the DEF's rows: {count}, such as `{first}`"
        )));
    }
    script
}

fn spell(orientation: Orientation) -> &'static str {
    match orientation {
        Orientation::N => "R0",
        Orientation::W => "R90",
        Orientation::S => "R180",
        Orientation::E => "R270",
        Orientation::FN => "MY",
        Orientation::FW => "MXR90",
        Orientation::FS => "MX",
        Orientation::FE => "MYR90",
    }
}
