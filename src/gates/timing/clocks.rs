//! Which nets carry ideal clocks, and which clock edges start the paths to every other net.

use super::circuit::{Circuit, Hop};
use crate::error::{Error, Warning};
use crate::gates::library::{ArcKind, Edge, Role};
use crate::gates::logic::Sense;
use crate::gates::{Direction, PortDelay, TimingConstraints};

/// What is known of the clock edges that reach a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beat {
    /// The shortest of their periods.
    pub period: f64,
    /// The greatest of their uncertainties.
    uncertainty: f64,
    /// Whether rising and whether falling edges of the clocks' sources are among them.
    edges: [bool; 2],
}

impl Beat {
    const NONE: Self = Self {
        period: f64::INFINITY,
        uncertainty: 0.0,
        edges: [false; 2],
    };

    pub fn exists(self) -> bool {
        self.edges != [false; 2]
    }

    fn join(&mut self, other: Self) {
        self.period = self.period.min(other.period);
        self.uncertainty = self.uncertainty.max(other.uncertainty);
        self.edges = [0, 1].map(|edge| self.edges[edge] || other.edges[edge]);
    }

    fn at(mut self, edge: Edge) -> Self {
        if edge == Edge::Falling {
            self.edges.reverse();
        }
        self
    }

    /// The time that the paths from these edges have until `capture`.
    fn window(mut self, capture: Self) -> f64 {
        self.join(capture);
        let share = if self.edges == [true; 2] { 0.5 } else { 1.0 };
        share * self.period - capture.uncertainty
    }
}

/// A port's net at which paths start or end.
#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    pub port: u32,
    pub net: usize,
    /// The time spent outside.
    pub delay: f64,
    pub beat: Beat,
}

pub struct Clocks {
    /// The shortest period, or 0 if there is no clock.
    pub cycle: f64,
    pub inputs: Vec<Terminal>,
    pub outputs: Vec<Terminal>,
    pub is_clock: Vec<bool>,
    /// For each net, the edges that make it rise as a clock.
    pub ticks: Vec<Beat>,
    /// For each net, the edges that start its paths as data.
    pub launches: Vec<Beat>,
}

impl Clocks {
    /// `cycle_time` replaces the shortest period.
    pub fn new(
        circuit: &Circuit,
        constraints: &TimingConstraints,
        cycle_time: Option<f64>,
        warnings: &mut Vec<Warning>,
    ) -> Self {
        let (netlist, nets) = (circuit.netlist, circuit.netlist.nets.len());
        let unit = constraints.time_unit.unwrap_or(circuit.corners.time_unit);
        let periods = constraints.clocks.iter().map(|clock| clock.period * unit);
        let shortest = periods.reduce(f64::min);
        let cycle = cycle_time.or(shortest).unwrap_or(0.0);
        let beats = Vec::from_iter(constraints.clocks.iter().map(|clock| Beat {
            period: match clock.period * unit {
                period if Some(period) == shortest => cycle,
                period => period.max(cycle),
            },
            uncertainty: clock.uncertainty * unit,
            edges: [true, false],
        }));
        let assumed = Beat {
            period: cycle,
            uncertainty: (beats.iter().map(|beat| beat.uncertainty)).fold(0.0, f64::max),
            edges: [true, false],
        };
        let terminal = |port: u32, delay, beat| Terminal {
            port,
            net: netlist.ports[port as usize].net as usize,
            delay,
            beat,
        };
        // As in SDC, a port without a delay is not timed, unless nothing is constrained at all.
        let terminals = |delays: &[PortDelay], other_way| -> Vec<Terminal> {
            let stated = |own: &PortDelay| terminal(own.port, own.delay * unit, beats[own.clock]);
            let ports = (netlist.ports.iter().zip(0..)).filter(|own| own.0.direction != other_way);
            match beats.is_empty() {
                true => Vec::from_iter(ports.map(|(_, port)| terminal(port, 0.0, assumed))),
                false => delays.iter().map(stated).collect(),
            }
        };
        let mut clocks = Self {
            cycle,
            inputs: terminals(&constraints.input_delays, Direction::Output),
            outputs: terminals(&constraints.output_delays, Direction::Input),
            is_clock: vec![false; nets],
            ticks: vec![Beat::NONE; nets],
            launches: vec![Beat::NONE; nets],
        };
        for (clock, &beat) in constraints.clocks.iter().zip(&beats) {
            for &port in &clock.ports {
                let net = netlist.ports[port as usize].net as usize;
                clocks.is_clock[net] = true;
                clocks.ticks[net].join(beat);
            }
        }
        let undeclared = clocks.trace(circuit, assumed);
        if let Some((hop, clock)) = undeclared.zip(constraints.clocks.first()) {
            let pin = circuit.pin_path(&hop, circuit.link(&hop).from);
            let message = format!("no clock reaches `{pin}`");
            let help = "such registers are timed with the shortest period";
            let warning = Error::new(message).at(clock.place.clone()).help(help);
            warnings.push(warning.into_warning());
        }
        clocks.find_launches(circuit);
        clocks
    }

    /// The part of the cycle that paths to `net` cannot use. It is negative under a slower clock.
    pub fn reserve(&self, net: usize, capture: Beat) -> f64 {
        self.cycle - self.launches[net].window(capture)
    }

    /// The edges at which a register's arc acts.
    pub fn active_edges(&self, hop: &Hop) -> Beat {
        let ticks = self.ticks[hop.from as usize];
        match hop.kind {
            ArcKind::Launch(edge) | ArcKind::Setup(edge) => ticks.at(edge),
            // A clock that is used as data changes at both edges.
            ArcKind::Combinational => Beat {
                edges: [true; 2],
                ..ticks
            },
        }
    }

    /// Spreads the clocks to the registers, and returns one that no declared clock reaches.
    fn trace(&mut self, circuit: &Circuit, assumed: Beat) -> Option<Hop> {
        let nets = self.ticks.len();
        let (mut feeds_register, mut drivers) = (vec![false; nets], vec![0_u8; nets]);
        let registers = || (circuit.hops.iter()).filter(|hop| hop.kind != ArcKind::Combinational);
        registers().for_each(|hop| feeds_register[hop.from as usize] = true);
        let mut tree = Vec::new();
        for hop in circuit.hops.iter().rev() {
            let (from, to) = (hop.from as usize, hop.to as usize);
            drivers[to] = drivers[to].saturating_add(match hop.kind {
                ArcKind::Combinational => 1,
                ArcKind::Launch(_) => 2,
                ArcKind::Setup(_) => 0,
            });
            if hop.kind == ArcKind::Combinational && feeds_register[to] {
                feeds_register[from] = true;
                tree.push(*hop);
            }
        }
        tree.reverse();
        self.spread(circuit, &tree);
        let undeclared = registers().find(|hop| !self.ticks[hop.from as usize].exists());
        // The others' clocks start where the buffers before them do: at a port, or else in logic.
        let mut roots = Vec::from_iter(0..nets as u32);
        for hop in tree.iter().filter(|hop| drivers[hop.to as usize] == 1) {
            roots[hop.to as usize] = roots[hop.from as usize];
        }
        for at_port in [true, false] {
            for hop in registers() {
                let root = roots[hop.from as usize] as usize;
                if !self.ticks[root].exists() && at_port == (drivers[root] == 0) {
                    (self.ticks[root], self.is_clock[root]) = (assumed, at_port);
                }
            }
            self.spread(circuit, &tree);
        }
        undeclared.copied()
    }

    fn spread(&mut self, circuit: &Circuit, tree: &[Hop]) {
        for hop in tree {
            let (from, to) = (hop.from as usize, hop.to as usize);
            // An enable that comes from a divider does not change the clock that it gates.
            if self.is_clock[to] && !self.is_clock[from] {
                continue;
            }
            self.is_clock[to] |= self.is_clock[from];
            let ticks = self.ticks[from];
            let gate = circuit.gate(hop.instance);
            let is_gate = gate.is_some_and(|gate| gate.logic.cell.role == Role::ClockGate);
            for arc in circuit.link(hop).arcs.iter().flatten() {
                // A clock gate has no plain function from which a missing sense could be told.
                let sense = match arc.sense {
                    Sense::NonUnate if is_gate => Sense::Positive,
                    sense => sense,
                };
                for (input, edge) in [Edge::Rising, Edge::Falling].into_iter().enumerate() {
                    if sense.passes(input, 0) {
                        self.ticks[to].join(ticks.at(edge));
                    }
                }
            }
        }
    }

    fn find_launches(&mut self, circuit: &Circuit) {
        let is_data = |net: usize| !self.is_clock[net] && circuit.constants[net].is_none();
        self.inputs.retain(|input| is_data(input.net));
        for input in &self.inputs {
            self.launches[input.net].join(input.beat);
        }
        for hop in circuit.hops.iter().filter(|hop| is_data(hop.to as usize)) {
            let from = hop.from as usize;
            let beat = match hop.kind {
                ArcKind::Combinational if is_data(from) => self.launches[from],
                ArcKind::Combinational | ArcKind::Launch(_) => self.active_edges(hop),
                ArcKind::Setup(_) => continue,
            };
            self.launches[hop.to as usize].join(beat);
        }
    }
}
