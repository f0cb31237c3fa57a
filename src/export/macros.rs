//! OpenROAD's `place_macro`, once for each block.

use super::{Frame, put, tcl};
use crate::model::Orientation;
use crate::result::Plan;

pub fn write(plan: &Plan, frame: &Frame) -> String {
    let mut script = String::from("# Source this after initialize_floorplan. Microns.\n");
    for (index, placed) in plan.floorplan.blocks.iter().enumerate() {
        let name = tcl::word(tcl::instance(plan, index));
        let [x, y] = frame.corners(&placed.rect)[0].map(|units| frame.microns(units));
        let orientation = spell(placed.orientation);
        put!(
            script,
            "place_macro -macro_name {name} -location {{{x} {y}}} -orientation {orientation} -exact"
        );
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
