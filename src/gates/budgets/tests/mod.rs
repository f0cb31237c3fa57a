//! Small designs over a made-up library, in which a gate takes 1 ns at 2 V and 2 ns at 1 V.

mod rules;
mod soundness;

use super::*;
use crate::formats::source::Source;
use crate::formats::{liberty, verilog};
use crate::gates::{Clock, PortDelay};

/// Each cell has its inputs and then its output. Only `rom` has a single corner.
fn library(voltage: f64) -> String {
    let table =
        |name: &str, ns: f64| format!("{name} (scalar) {{ values ({}); }}", 2.0 * ns / voltage);
    let delay = |from: &str, kind: &str, ns: f64| {
        let (rise, fall) = (table("cell_rise", ns), table("cell_fall", ns));
        format!("timing () {{ related_pin : \"{from}\"; timing_type : {kind}; {rise} {fall} }}")
    };
    let check = |kind: &str| {
        let (rise, fall) = (
            table("rise_constraint", 0.25),
            table("fall_constraint", 0.25),
        );
        format!("timing () {{ related_pin : B; timing_type : {kind}; {rise} {fall} }}")
    };
    let cell = |name: &str, marks: &str, a: &str, y: &str| {
        format!(
            "cell ({name}) {{ cell_leakage_power : {voltage}; {marks}
               pin (A) {{ direction : input; capacitance : 1; {a} }}
               pin (B) {{ direction : input; capacitance : 1; }}
               pin (Y) {{ direction : output; {y} }} }}"
        )
    };
    let gate = |name: &str, inputs: &str, function: &str| {
        let output = format!(
            "function : \"{function}\"; {}",
            delay(inputs, "combinational", 1.0)
        );
        cell(name, "", "", &output)
    };
    let (launch, through) = (
        delay("B", "rising_edge", 0.5),
        delay("A", "combinational", 9.0),
    );
    let energy = "internal_power () { when : B; power (scalar) { values (3); } }";
    let mut cells = vec![
        gate("inv", "A", "!A"),
        gate("and2", "A B", "A B"),
        cell("zero", "", "", "function : 0;"),
        cell("dff", "", &(check("setup_rising") + energy), &launch),
        cell(
            "latch",
            "latch (a, b) {}",
            &check("setup_falling"),
            &(through + &launch),
        ),
        cell(
            "gate",
            "clock_gating_integrated_cell : a;",
            &check("setup_rising"),
            &delay("B", "combinational", 5.0),
        ),
    ];
    cells.extend((voltage == 1.0).then(|| gate("rom", "A", "A")));
    format!(
        "library (l) {{ nom_voltage : {voltage}; leakage_power_unit : 1mW;
           capacitive_load_unit (1, pf); {} }}",
        cells.concat()
    )
}

struct Case {
    netlist: Netlist,
    corners: Corners,
    constraints: TimingConstraints,
    options: TableOptions,
    block_of: Vec<Option<u32>>,
}

impl Case {
    /// Each gate is `master name A B Y`, with `-` for no net. The digit that ends a name is its block.
    fn new(gates: &str, period: f64) -> Self {
        Self::with_libraries(gates, period, &[library(1.0), library(2.0)])
    }

    fn with_libraries(gates: &str, period: f64, libraries: &[String]) -> Self {
        let mut text =
            "module top (clk, slow, in, out); input clk, slow, in; output out;".to_owned();
        for gate in gates.split(',') {
            let words = Vec::from_iter(gate.split_whitespace().map(|word| word.trim_matches('-')));
            let [master, name, a, b, y] = words[..] else {
                panic!("{gate}");
            };
            text += &format!("\n{master} {name} (.A({a}), .B({b}), .Y({y}));");
        }
        let source = Source::inline("top.v", &(text + "endmodule"));
        let pins = |name: &str| (name != "top").then(|| ["A", "B", "Y"].map(String::from).into());
        let netlist = verilog::read(&source, None, &pins, &mut Vec::new()).unwrap();
        let read = |text: &String| liberty::read(&Source::inline("l.lib", text), &mut Vec::new());
        let libraries = libraries.iter().map(|text| read(text).unwrap()).collect();
        let corners = Corners::new(libraries, &mut Vec::new()).unwrap();
        let block_of = (netlist.instances.iter()).map(|own| own.name.chars().last()?.to_digit(10));
        let block_of = Vec::from_iter(block_of);
        let blocks = block_of.iter().flatten().max().unwrap() + 1;
        Self {
            options: TableOptions {
                activity: 0.1,
                chip_voltage: 2.0,
                voltages: corners.voltages(),
                cycle_time: None,
                wire_delay: 0.0,
                block_areas: vec![1.0; blocks as usize],
                die_half_perimeter: None,
                shifter_delay: 0.0,
                shifter_draw: ShifterDraw::Power(0.0),
            },
            constraints: TimingConstraints {
                clocks: vec![clock(0, period)],
                ..Default::default()
            },
            netlist,
            corners,
            block_of,
        }
    }

    /// Gives the ports `in` and `out` these delays.
    fn with_port_delays(mut self, input: f64, output: f64) -> Self {
        let delay = |port, delay| {
            vec![PortDelay {
                port,
                clock: 0,
                delay,
            }]
        };
        self.constraints.input_delays = delay(2, input);
        self.constraints.output_delays = delay(3, output);
        self
    }

    fn run(&self, warnings: &mut Vec<Warning>) -> Result<BlockTables> {
        let (constraints, blocks) = (Some(&self.constraints), self.options.block_areas.len());
        let Self {
            netlist,
            corners,
            block_of,
            options,
            ..
        } = self;
        block_tables(
            netlist,
            corners,
            constraints,
            block_of,
            blocks,
            options,
            warnings,
        )
    }

    fn tables(&self) -> BlockTables {
        self.run(&mut Vec::new()).unwrap()
    }
}

fn clock(port: u32, period: f64) -> Clock {
    Clock {
        name: "clock".into(),
        period,
        uncertainty: 0.0,
        ports: vec![port],
        place: Source::inline("top.sdc", "create_clock").excerpt(0..1),
    }
}
