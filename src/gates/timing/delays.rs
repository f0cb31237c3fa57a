//! Loads, slews and delays, bounded over all the corners that each block may be at.

use super::circuit::{Circuit, Hop};
use super::clocks::Clocks;
use super::graph::{Cause, Graph};
use crate::gates::Direction;
use crate::gates::library::{ArcKind, RiseFall, TimingArc};
use crate::gates::lookup::Bounds;

/// By the edge that comes in and the edge that goes out. It is `NO_ARC` where one cannot cause the other.
pub type Delay = RiseFall<RiseFall<f32>>;

const NO_ARC: f32 = f32::NEG_INFINITY;
const STRAIGHT: Delay = [[0.0, NO_ARC], [NO_ARC, 0.0]];
/// A wire's resistance draws out the tail of an edge, which the tables' plain loads do not show.
const SLEW_MARGIN: f64 = 1.12;
const IDEAL_SLEW: Bounds = Bounds {
    least: 0.0,
    most: 0.0,
};

pub struct Waves {
    pub loads: Vec<RiseFall<Bounds>>,
    pub slews: Vec<RiseFall<Bounds>>,
}

/// The state of the nets, and the greatest delay of each stage. `allowed` has each block's corners.
pub fn calculate(
    circuit: &Circuit,
    clocks: &Clocks,
    graph: &Graph,
    allowed: &[Vec<usize>],
) -> (Waves, Vec<Delay>) {
    let loads = loads(circuit, allowed);
    let slews = vec![[IDEAL_SLEW; 2]; loads.len()];
    let mut waves = Waves { loads, slews };
    let hops = circuit.hops.iter();
    let by_hop = Vec::from_iter(hops.map(|hop| {
        let arcs = &circuit.link(hop).arcs;
        let by_corner = allowed[hop.block as usize]
            .iter()
            .map(|&own| &arcs[own][..]);
        match hop.kind {
            ArcKind::Setup(_) => waves.setup(hop, by_corner),
            _ => waves.pass(hop, by_corner, clocks),
        }
    }));
    let by_stage = graph.origins.iter().map(|origin| {
        let own = match origin.cause {
            Cause::Hop(hop) => by_hop[hop as usize],
            Cause::Gating(_) | Cause::Port(_) => STRAIGHT,
        };
        own.map(|row| row.map(|delay| rounded_up(f64::from(delay) + origin.reserve)))
    });
    (waves, by_stage.collect())
}

impl Waves {
    /// The hop's delay. Its output's slew becomes the worst so far.
    fn pass<'a>(
        &mut self,
        hop: &Hop,
        by_corner: impl Iterator<Item = &'a [&'a TimingArc]>,
        clocks: &Clocks,
    ) -> Delay {
        let (from, to) = (hop.from as usize, hop.to as usize);
        let is_launch = hop.kind != ArcKind::Combinational;
        let inputs = match is_launch || (clocks.is_clock[from] && !clocks.is_clock[to]) {
            true => [IDEAL_SLEW; 2],
            false => self.slews[from],
        };
        let (mut delay, mut slews) = ([[NO_ARC; 2]; 2], [Bounds::EMPTY; 2]);
        for arcs in by_corner {
            for (output, &load) in self.loads[to].iter().enumerate() {
                let mut slew = IDEAL_SLEW;
                for (arc, input) in arcs.iter().flat_map(|arc| [(arc, 0), (arc, 1)]) {
                    let acts = if is_launch {
                        input == 0
                    } else {
                        arc.sense.passes(input, output)
                    };
                    let Some(table) = arc.delay[output].as_ref().filter(|_| acts) else {
                        continue;
                    };
                    let most = rounded_up(table.over(inputs[input], load).most);
                    delay[input][output] = delay[input][output].max(most);
                    if let Some(table) = &arc.slew[output] {
                        slew = slew.max(table.over(inputs[input], load).times(SLEW_MARGIN));
                    }
                }
                slews[output] = slews[output].hull(slew);
            }
        }
        self.slews[to] = [0, 1].map(|edge| self.slews[to][edge].max(slews[edge]));
        delay
    }

    fn setup<'a>(&self, hop: &Hop, by_corner: impl Iterator<Item = &'a [&'a TimingArc]>) -> Delay {
        let mut delay = [[NO_ARC; 2]; 2];
        for arc in by_corner.flatten() {
            for (edge, &slew) in self.slews[hop.to as usize].iter().enumerate() {
                if let Some(table) = &arc.delay[edge] {
                    let most = rounded_up(table.over(IDEAL_SLEW, slew).most);
                    delay[edge][edge] = delay[edge][edge].max(most);
                }
            }
        }
        delay
    }
}

/// The capacitance of each net's pins, and of its wire by the wire load model of its driver's corner.
fn loads(circuit: &Circuit, allowed: &[Vec<usize>]) -> Vec<RiseFall<Bounds>> {
    let nets = circuit.netlist.nets.len();
    let mut loads = vec![[Bounds::default(); 2]; nets];
    let (mut fanouts, mut driving_blocks) = (vec![0_u32; nets], Vec::with_capacity(nets));
    for gate in circuit.gates() {
        for connection in gate.connections {
            let Some(pin) = gate.logic.pin(connection.pin) else {
                continue;
            };
            let net = connection.net as usize;
            fanouts[net] += u32::from(pin.is_input);
            driving_blocks.extend(pin.is_output.then_some((connection.net, gate.block)));
            let capacitances = allowed[gate.block as usize].iter().map(|&corner| {
                let view = gate.model.views[corner].as_ref();
                let own = view.and_then(|view| view.pin(connection.pin));
                own.unwrap_or(pin).capacitance.map(Bounds::exactly)
            });
            let [rise, fall] = capacitances.fold([Bounds::EMPTY; 2], |all, own| {
                [all[0].hull(own[0]), all[1].hull(own[1])]
            });
            loads[net][0] += rise;
            loads[net][1] += fall;
        }
    }
    for port in (circuit.netlist.ports.iter()).filter(|port| port.direction != Direction::Input) {
        fanouts[port.net as usize] += 1;
    }
    for (net, block) in driving_blocks {
        // A net with several drivers has one wire.
        let fanout = f64::from(std::mem::take(&mut fanouts[net as usize]));
        let wires = allowed[block as usize].iter().map(|&corner| {
            let model = circuit.corners.list[corner].wire_load.as_ref();
            Bounds::exactly(model.map_or(0.0, |model| model.at(fanout, 0.0)))
        });
        let wire = wires.fold(Bounds::EMPTY, Bounds::hull);
        loads[net as usize]
            .iter_mut()
            .for_each(|load| *load += wire);
    }
    loads
}

/// Delays are stored in half the space, and must not shrink by it.
fn rounded_up(delay: f64) -> f32 {
    let near = delay as f32;
    if f64::from(near) < delay {
        near.next_up()
    } else {
        near
    }
}
