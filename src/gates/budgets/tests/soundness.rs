//! Random legal plans of random netlists, timed path by path without the timing graph.

use super::*;
use crate::anneal::Random;
use crate::gates::library::{ArcKind, Cell, Library, TimingArc};
use crate::gates::lookup::Table;

const VOLTAGES: [f64; 3] = [1.0, 1.5, 2.0];
const SLEW_MARGIN: f64 = 1.12;
const BLOCKS: usize = 4;
const REGISTERS: usize = 3;
const GATES: usize = 10;
const PORT_DELAY: f64 = 0.3;
const DIE_HALF_PERIMETER: f64 = 20.0;

fn unit(random: &mut Random) -> f64 {
    random.below(1001) as f64 / 1000.0
}

/// Its tables are rough, so that a faster slew or a lighter load is often slower.
fn rough_library(voltage: f64, random: &mut Random) -> String {
    let mut tables = |names: &str, template: &str| {
        let table = |name| {
            let values = [(); 9].map(|()| ((1.0 + 0.3 * unit(random)) / voltage).to_string());
            format!("{name} ({template}) {{ values ({}); }}", values.join(", "))
        };
        String::from_iter(names.split(' ').map(table))
    };
    let setup = tables("rise_constraint fall_constraint", "check");
    let setup = format!("timing () {{ related_pin : B; timing_type : setup_rising; {setup} }}");
    let mut arc = |from: &str, kind: &str| {
        let tables = tables(
            "cell_rise cell_fall rise_transition fall_transition",
            "delay",
        );
        format!("timing () {{ related_pin : {from}; {kind}; {tables} }}")
    };
    let (negative, positive) = (
        "timing_sense : negative_unate",
        "timing_sense : positive_unate",
    );
    let cells = [
        ("dff", setup, arc("B", "timing_type : rising_edge")),
        (
            "g0",
            String::new(),
            arc("A", negative) + &arc("B", positive),
        ),
        (
            "g1",
            String::new(),
            arc("A", negative) + &arc("A", positive) + &arc("B", negative),
        ),
    ];
    let cells = cells.map(|(name, check, arcs)| {
        let [rise, fall] = [(); 2].map(|()| 0.5 + unit(random));
        let input =
            format!("direction : input; rise_capacitance : {rise}; fall_capacitance : {fall};");
        format!(
            "cell ({name}) {{ pin (A) {{ {input} {check} }} pin (B) {{ {input} }}
               pin (Y) {{ direction : output; {arcs} }} }}"
        )
    });
    format!(
        "library (l) {{ nom_voltage : {voltage}; capacitive_load_unit (1, pf);
           lu_table_template (delay) {{
             variable_1 : input_net_transition; index_1 (0, 0.9, 2);
             variable_2 : total_output_net_capacitance; index_2 (0, 2, 30); }}
           lu_table_template (check) {{
             variable_1 : related_pin_transition; index_1 (0, 1, 2);
             variable_2 : constrained_pin_transition; index_2 (0, 0.9, 2); }}
           {} }}",
        cells.concat()
    )
}

/// Instance `i` drives net `i`, and the last net is the input. The registers come first.
struct Gate {
    master: String,
    block: usize,
    inputs: Vec<usize>,
}

fn random_gates(random: &mut Random) -> Vec<Gate> {
    let count = REGISTERS + GATES;
    let gate = |index: usize| {
        let block = random.below(BLOCKS);
        let (master, inputs) = match index < REGISTERS {
            true => ("dff".into(), vec![random.below(count)]),
            false => {
                let inputs = [(); 2].map(|()| random.below(index + 1));
                let inputs = inputs.map(|net| if net == index { count } else { net });
                (format!("g{}", random.below(2)), inputs.into())
            }
        };
        Gate {
            master,
            block,
            inputs,
        }
    };
    (0..count).map(gate).collect()
}

fn spelled(gates: &[Gate]) -> String {
    let net = |net: usize| match gates.len() - net {
        0 => "in".into(),
        1 => "out".into(),
        _ => format!("n{net}"),
    };
    let lines = gates.iter().enumerate().map(|(index, gate)| {
        let (a, b) = (
            net(gate.inputs[0]),
            gate.inputs.get(1).map_or("clk".into(), |&b| net(b)),
        );
        format!(
            "{} u{index}_{} {a} {b} {}",
            gate.master,
            gate.block,
            net(index)
        )
    });
    Vec::from_iter(lines).join(",")
}

struct Plan<'a> {
    gates: &'a [Gate],
    libraries: [&'a Library; BLOCKS],
    wires: [[f64; BLOCKS]; BLOCKS],
}

impl Plan<'_> {
    fn cell(&self, gate: &Gate) -> &Cell {
        let mut cells = self.libraries[gate.block].cells.iter();
        cells.find(|cell| cell.name == gate.master).unwrap()
    }

    fn load(&self, net: usize, edge: usize) -> f64 {
        let pins =
            (self.gates.iter()).flat_map(|gate| gate.inputs.iter().zip(&self.cell(gate).pins));
        pins.filter(|own| *own.0 == net)
            .map(|(_, pin)| pin.capacitance[edge])
            .sum()
    }

    /// Each arc that can give `net` this edge, with the net and edge before it, if it has one.
    fn causes(&self, net: usize, edge: usize) -> Vec<(&TimingArc, Option<(usize, usize)>)> {
        let (gate, mut causes) = (&self.gates[net], Vec::new());
        for arc in &self.cell(gate).arcs {
            match arc.kind {
                ArcKind::Launch(_) => causes.push((arc, None)),
                ArcKind::Combinational => {
                    let input = if arc.sense.passes(edge, edge) {
                        edge
                    } else {
                        1 - edge
                    };
                    causes.push((arc, Some((gate.inputs[arc.from], input))));
                }
                ArcKind::Setup(_) => {}
            }
        }
        causes
    }

    fn wire(&self, net: usize, sink: usize) -> f64 {
        let sink = self.gates[sink].block;
        (self.gates.get(net)).map_or(0.0, |source| self.wires[source.block][sink])
    }

    /// The delay of every path.
    fn path_delays(&self) -> Vec<f64> {
        let count = self.gates.len();
        let mut slews = vec![[0.0_f64; 2]; count + 1];
        let mut paths = vec![[Vec::new(), Vec::new()]; count];
        paths.push([vec![PORT_DELAY], vec![PORT_DELAY]]);
        for (net, edge) in (0..count).flat_map(|net| [(net, 0), (net, 1)]) {
            for (arc, before) in self.causes(net, edge) {
                let slew = before.map_or(0.0, |(net, edge)| slews[net][edge]);
                let at =
                    |table: &Option<Table>| table.as_ref().unwrap().at(slew, self.load(net, edge));
                slews[net][edge] = slews[net][edge].max(SLEW_MARGIN * at(&arc.slew[edge]));
                let (earlier, wire) = before.map_or((vec![0.0], 0.0), |(from, edge)| {
                    (paths[from][edge].clone(), self.wire(from, net))
                });
                paths[net][edge].extend(
                    earlier
                        .iter()
                        .map(|time| time + wire + at(&arc.delay[edge])),
                );
            }
        }
        let mut delays = Vec::from_iter(
            paths[count - 1]
                .concat()
                .iter()
                .map(|time| time + PORT_DELAY),
        );
        for (index, edge) in (0..REGISTERS).flat_map(|index| [(index, 0), (index, 1)]) {
            let (register, net) = (&self.gates[index], self.gates[index].inputs[0]);
            let check = self.cell(register).arcs[0].delay[edge].as_ref().unwrap();
            let rest = self.wire(net, index) + check.at(0.0, slews[net][edge]);
            delays.extend(paths[net][edge].iter().map(|time| time + rest));
        }
        delays
    }

    fn critical_delay(&self) -> f64 {
        self.path_delays().into_iter().fold(0.0, f64::max)
    }
}

#[test]
fn every_legal_plan_meets_the_clock() {
    let (mut mixed, mut tight) = (0, 0);
    for seed in 0..150 {
        let random = &mut Random::new(seed, 0);
        let texts = VOLTAGES.map(|voltage| rough_library(voltage, random));
        let read = |text| liberty::read(&Source::inline("l.lib", text), &mut Vec::new()).unwrap();
        let libraries = texts.each_ref().map(|text| read(text));
        let gates = &random_gates(random);
        let uniform = libraries.each_ref().map(|library| {
            let (libraries, wires) = ([library; BLOCKS], [[0.0; BLOCKS]; BLOCKS]);
            Plan {
                gates,
                libraries,
                wires,
            }
            .critical_delay()
        });
        let cycle = uniform[2] * (1.001 + 1.2 * unit(random));
        let mut case = Case::with_libraries(&spelled(gates), cycle, &texts)
            .with_port_delays(PORT_DELAY, PORT_DELAY);
        let options = &mut case.options;
        options.block_areas = vec![1.0; BLOCKS];
        options.chip_voltage = VOLTAGES[random.below(3)];
        options.wire_delay = [0.0, 0.005, 0.05][random.below(3)];
        options.shifter_delay = [0.0, 0.2][random.below(2)];
        options.die_half_perimeter = random.coin().then_some(DIE_HALF_PERIMETER);
        let (tables, options) = (case.tables(), &case.options);
        assert_eq!(tables, case.tables());
        for ((_, found), expected) in tables.critical_delays.iter().zip(uniform) {
            assert!(
                (found - expected).abs() < 1e-5,
                "seed {seed}: {found} is not {expected}"
            );
        }

        'plans: for attempt in 0..30 {
            let voltages: [f64; BLOCKS] = std::array::from_fn(|block| {
                let levels = &tables.levels[block];
                let top = levels.len() - 1;
                levels[[0, top, random.below(top + 1)][attempt.min(2)]].voltage
            });
            // Each wire is as long as the tables and the die let it be.
            let mut wires = [[0.0; BLOCKS]; BLOCKS];
            for signal in &tables.signals {
                let (from, to) = (signal.from as usize, signal.to as usize);
                let rises = f64::from(voltages[from] < voltages[to]);
                let shifter = rises * options.shifter_delay;
                if signal.delay + shifter > cycle {
                    assert!(
                        attempt >= 2,
                        "seed {seed}: the lowest and highest must be legal"
                    );
                    continue 'plans;
                }
                let longest = (1.0 + rises) * options.die_half_perimeter.unwrap_or(1e9);
                let most = (cycle - signal.delay).min(options.wire_delay * longest + shifter);
                wires[from][to] = if from == to { 0.0 } else { most };
            }
            let library = |voltage| libraries.iter().find(|own| own.voltage == voltage).unwrap();
            let libraries = voltages.map(library);
            let delay = Plan {
                gates,
                libraries,
                wires,
            }
            .critical_delay();
            assert!(
                delay <= cycle + 1e-8,
                "seed {seed}: {delay} is over {cycle}"
            );
            mixed += usize::from(voltages != [voltages[0]; BLOCKS]);
            tight += usize::from(delay > 0.98 * cycle);
        }
    }
    assert!(
        mixed > 1000 && tight > 200,
        "{mixed} mixed and {tight} tight plans"
    );
}
