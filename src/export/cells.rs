//! Every cell and macro of a netlist, with its block and its voltage.

use super::csv::die_column;
use crate::csv_text::csv_text;
use crate::error::{Error, Result};
use crate::model::{each_cell, instance_path};
use crate::result::Plan;

pub fn write(plan: &Plan) -> Result<String> {
    let Some(netlist) = &plan.problem.netlist_origin else {
        let error = Error::new("the result has no cells, since its design is no netlist");
        return Err(error.help("for a DEF, plan it with `design.cells = \"clustered\"`"));
    };
    let floorplan = &plan.floorplan;
    let blocks = (floorplan.blocks.iter()).map(|own| (own.name.as_str(), own.voltage, own.die));
    let others = (&netlist.others, ("", floorplan.background_voltage, 0));
    let mut text = format!(
        "instance,master,block,voltage{}\r\n",
        die_column(plan, "die")
    );
    for (cells, (block, voltage, die)) in netlist.blocks.iter().zip(blocks).chain([others]) {
        let (block, voltage) = (csv_text(block), voltage.map(|volts| volts.to_string()));
        let (voltage, die) = (voltage.unwrap_or_default(), die_column(plan, die));
        for [scope, name, master] in each_cell(cells) {
            let (path, master) = (csv_text(&instance_path(scope, name)), csv_text(master));
            text += &format!("{path},{master},{block},{voltage}{die}\r\n");
        }
    }
    Ok(text)
}
