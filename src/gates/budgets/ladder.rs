//! The whole design at each voltage that may be used: its delays, and each block's corner and power.

use super::TableOptions;
use super::design::Design;
use crate::error::{Error, Result, Warning};
use crate::gates::power::{self, Draw};
use crate::gates::timing::{Circuit, Delay};

/// The design with every block as near to one voltage as its cells let it be.
pub struct Rung {
    pub voltage: f64,
    /// Each block's corner. It never falls from one rung to the next.
    pub corners: Vec<usize>,
    pub draws: Vec<Draw>,
    pub delays: Vec<Delay>,
}

/// The rungs by rising voltage. There is one at least.
pub fn rungs(design: &Design, frequency: f64, warnings: &mut Vec<Warning>) -> Result<Vec<Rung>> {
    let Design {
        circuit, options, ..
    } = design;
    let usable = usable_corners(circuit, options)?;
    let choices = block_corners(design, &usable, warnings)?;
    let rates = power::rates(circuit, &design.clocks, options.activity, frequency);
    let rung = |&corner: &usize| {
        let nearest =
            |own: &Vec<usize>| *own.iter().rfind(|&&own| own <= corner).unwrap_or(&own[0]);
        let corners = Vec::from_iter(choices.iter().map(nearest));
        let allowed = Vec::from_iter(corners.iter().map(|&corner| vec![corner]));
        let (waves, delays) = design.calculate(&allowed);
        Rung {
            voltage: circuit.corners.list[corner].voltage,
            draws: power::block_draws(circuit, &design.clocks, &waves, &rates, &corners),
            corners,
            delays,
        }
    };
    Ok(usable.iter().map(rung).collect())
}

fn usable_corners(circuit: &Circuit, options: &TableOptions) -> Result<Vec<usize>> {
    let corners = circuit.corners;
    let find = |&voltage: &f64| {
        let missing = || {
            let known = Vec::from_iter(corners.voltages().iter().map(f64::to_string));
            Error::new(format!("no Liberty file has the voltage {voltage}"))
                .help(format!("they have {}", known.join(", ")))
        };
        (corners.list.iter().position(|corner| corner.is_at(voltage))).ok_or_else(missing)
    };
    let mut usable = match &options.voltages[..] {
        [] => vec![find(&options.chip_voltage)?],
        voltages => voltages.iter().map(find).collect::<Result<_>>()?,
    };
    usable.sort_unstable();
    usable.dedup();
    Ok(usable)
}

/// For each block, the usable corners that have all its cells, or else the nearest that does.
fn block_corners(
    design: &Design,
    usable: &[usize],
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Vec<usize>>> {
    let (netlist, corners) = (design.circuit.netlist, &design.circuit.corners.list);
    let mut choices = vec![Vec::from_iter(0..corners.len()); design.blocks];
    let is_usable = |corner: &usize| usable.contains(corner);
    let mut is_reported = false;
    for gate in design.circuit.gates() {
        let own = &mut choices[gate.block as usize];
        own.retain(|&corner| gate.model.views[corner].is_some());
        if !own.iter().any(is_usable) && (own.is_empty() || !is_reported) {
            let master = netlist.instances[gate.index as usize].master;
            let master = &netlist.masters[master as usize];
            let error = |trouble| {
                let message = format!("the cell `{}` leaves its block {trouble}", master.name);
                Error::new(message).at(master.first_use.clone())
            };
            if own.is_empty() {
                return Err(error(
                    "no voltage that all its cells have a Liberty file for",
                ));
            }
            let warning = error("none of the voltages that may be used");
            let help = "the block keeps the nearest voltage that its Liberty files have";
            warnings.push(warning.help(help).into_warning());
            is_reported = true;
        }
    }
    let distance = |&corner: &usize| (corners[corner].voltage - design.options.chip_voltage).abs();
    for own in &mut choices {
        let nearest = (own.iter().copied()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        own.retain(is_usable);
        own.extend(nearest.filter(|_| own.is_empty()));
    }
    Ok(choices)
}
