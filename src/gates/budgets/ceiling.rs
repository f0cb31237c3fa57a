//! The highest voltage that any block needs: the chip's, if that meets the clock.

use super::design::{Design, ROUNDING, sum};
use super::ladder::Rung;
use crate::error::{Error, Result};
use crate::gates::TimingConstraints;
use crate::gates::timing::{Cause, Step};

/// The first rung from the chip voltage up that meets the clock with `wires`, or else the fastest.
pub fn ceiling(
    design: &Design,
    rungs: &[Rung],
    wires: &[f64],
    constraints: &TimingConstraints,
) -> Result<usize> {
    let shifters = |rung: &Rung| design.shifters(|from, to| rung.corners[from] < rung.corners[to]);
    let critical = |rung: usize, wires: &[f64]| {
        let wires = sum(&shifters(&rungs[rung]), wires);
        design.analyse(&rungs[rung].delays, &wires).critical_delay()
    };
    let limit = design.clocks.cycle + ROUNDING;
    let distance = |&rung: &usize| (rungs[rung].voltage - design.options.chip_voltage).abs();
    let chip = (0..rungs.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let chip = chip.unwrap_or(0);
    if let Some(rung) = (chip..rungs.len()).find(|&rung| critical(rung, wires) <= limit) {
        return Ok(rung);
    }
    let no_wires = vec![0.0; wires.len()];
    let delays = (0..rungs.len())
        .rev()
        .map(|rung| (rung, critical(rung, &no_wires)));
    let (fastest, delay) = (delays.min_by(|a, b| a.1.total_cmp(&b.1))).unwrap_or((chip, 0.0));
    if delay <= limit {
        return Ok(fastest);
    }
    let rung = &rungs[fastest];
    let path = design
        .analyse(&rung.delays, &shifters(rung))
        .critical_path();
    let error = too_slow(design, &path.unwrap_or_default(), delay, rung.voltage);
    let clock = (constraints.clocks.iter()).min_by(|a, b| a.period.total_cmp(&b.period));
    Err(
        match clock.filter(|_| design.options.cycle_time.is_none()) {
            Some(clock) => error.at(clock.place.clone()),
            None => error,
        },
    )
}

fn too_slow(design: &Design, path: &[Step], delay: f64, voltage: f64) -> Error {
    let circuit = &design.circuit;
    let origin = |step: &Step| design.graph.origins[step.stage];
    let name = |step: &Step| match origin(step).cause {
        Cause::Port(port) => circuit.netlist.ports[port as usize].name.clone(),
        Cause::Hop(hop) => {
            let hop = &circuit.hops[hop as usize];
            circuit.pin_path(hop, circuit.link(hop).to)
        }
        Cause::Gating(hop) => {
            let hop = &circuit.hops[hop as usize];
            circuit.pin_path(hop, circuit.link(hop).from)
        }
    };
    let [start, end] = [path.first(), path.last()].map(|step| step.map(name).unwrap_or_default());
    let reserve: f64 = path.iter().map(|step| origin(step).reserve).sum();
    let (taken, granted) = (delay - reserve, design.clocks.cycle - reserve);
    Error::new(format!(
        "no voltage meets the clock: at {voltage} V, the path from `{start}` to `{end}` \
         takes {taken:.3} ns and has {granted:.3} ns"
    ))
    .help("lengthen the period, or add a faster corner")
}
