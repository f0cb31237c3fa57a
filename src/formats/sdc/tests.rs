use super::*;
use crate::formats::verilog::tests::{netlist, survives_mutation};

const DESIGN: &str =
    "module top (input clk, rst, input [2:0] d, output [1:0] q, inout io); endmodule";

/// The constraints, their delays as `port@clock=delay`, and the warnings.
fn constraints(text: &str) -> Result<(TimingConstraints, [String; 2], Vec<String>)> {
    let (netlist, mut warnings) = (netlist(DESIGN), Vec::new());
    let read = read(&Source::inline("a.sdc", text), &netlist, &mut warnings)?;
    let delays = [&read.input_delays, &read.output_delays].map(|delays| {
        let each = delays.iter().map(|own| {
            let port = &netlist.ports[own.port as usize].name;
            format!("{port}@{}={}", read.clocks[own.clock].name, own.delay)
        });
        Vec::from_iter(each).join(" ")
    });
    Ok((
        read,
        delays,
        warnings.iter().map(Warning::to_string).collect(),
    ))
}

const TYPICAL: &str = "set_units -time 10ps -capacitance pF
set period 8
create_clock -per $period [get_ports clk]
create_clock -name io -period [expr $period * 2] -waveform {0 4}
set_clock_uncertainty -setup 0.25 [all_clocks]
set_clock_uncertainty -hold 9 clk
set_input_delay [expr $period * .25] -clock clk [all_inputs]
set_input_delay -clock [get_clocks io] -0.5 [get_ports {d[1:0]}]
set_input_delay -clock clk -min 7 rst
set_output_delay -clock clk -rise 3 q
set_output_delay -clock clk -fall 1 q[*]
set_output_delay -clock io -clock_fall -add_delay 1 {q\\[1\\]}
set_load 0.1 [all_outputs]
set_false_path -from [get_pins a/b]
";

#[test]
fn clocks_and_delays_are_read() {
    let (read, [inputs, outputs], warnings) = constraints(TYPICAL).unwrap();
    let clocks = read.clocks.iter();
    let clocks = clocks.map(|own| (&*own.name, own.period, own.uncertainty, &*own.ports));
    assert_eq!(
        Vec::from_iter(clocks),
        [("clk", 8.0, 0.25, &[0][..]), ("io", 16.0, 0.25, &[])]
    );
    assert_eq!(read.time_unit, Some(0.01));
    assert_eq!(
        inputs,
        "rst@clk=2 d[0]@io=-0.5 d[1]@io=-0.5 d[2]@clk=2 io@clk=2"
    );
    assert_eq!(outputs, "q[0]@clk=3 q[1]@clk=3 q[1]@io=13");
    assert_eq!(warnings, ["a.sdc:13: skipped `set_load`, `set_false_path`"]);
}

#[test]
fn the_usual_ways_to_leave_out_a_port_agree() {
    for ports in [
        "[remove_from_collection [all_inputs] [get_ports rst]]",
        "[lsearch -inline -all -not -exact [all_inputs -no_clocks] [get_ports rst]]",
        "[lreplace [all_inputs] [lsearch [all_inputs] rst] 1 {}]",
        "[list [get_ports d*] [get_ports i?]]",
        "[foreach p [all_inputs] {if {$p != \"rst\"} {lappend kept $p}}; set kept]",
    ] {
        let text =
            format!("create_clock -name c -period 5 clk\nset_input_delay 1 -clock c {ports}");
        let (_, [inputs, _], warnings) = constraints(&text).unwrap();
        assert_eq!(inputs, "d[0]@c=1 d[1]@c=1 d[2]@c=1 io@c=1", "{ports}");
        assert_eq!(warnings, [""; 0]);
    }
}

#[test]
fn a_later_clock_replaces_the_one_on_its_port() {
    let text = "create_clock -name a -period 1 clk; create_clock -name b -period 2 clk
                create_clock -name c -period 3 -add clk; set_input_delay 1 -clock c rst";
    let (read, [inputs, _], _) = constraints(text).unwrap();
    assert_eq!(
        Vec::from_iter(read.clocks.iter().map(|own| own.period)),
        [2.0, 3.0]
    );
    assert_eq!(inputs, "rst@c=1");
}

#[test]
fn what_cannot_apply_is_listed() {
    let text = "create_clock -name c -period 5 [get_pins pll/out]
                create_generated_clock -name half -divide_by 2 -source clk q
                set_output_delay 1 -clock half q; set_input_delay 1 -clock c {q reset}
                set_all_delays";
    let (read, delays, warnings) = constraints(text).unwrap();
    assert_eq!(
        (read.clocks.len(), delays),
        (1, [String::new(), String::new()])
    );
    let expected = "a.sdc:1: skipped `get_pins`, the source of a clock that is on no port, \
        `create_generated_clock`, `set_output_delay` on a skipped clock, the unknown port `reset`, \
        `set_input_delay` on a port of the other direction, `set_all_delays`";
    assert_eq!(warnings, [expected]);
}

#[test]
fn a_bad_command_gets_its_line_and_cause() {
    for (command, cause) in [
        (
            "create_clock -period 1 [get_ports clck]",
            "no port `clck` (did you mean `clk`?)",
        ),
        ("create_clock -period 0 clk", "must be positive"),
        (
            "create_clock -period 1ns clk",
            "expected a number, found `1ns`",
        ),
        ("create_clock -period $::env(T) clk", "depends on `$env(T)`"),
        ("create_clock -peroid 1 clk", "did you mean `-period`?"),
        ("create_clock clk -period", "needs a value"),
        ("create_clock clk", "needs a `-period`"),
        ("create_clock -period 1 -waveform {1 0} clk", "a later fall"),
        (
            "set_input_delay 1 -clock [get_clocks cor] d",
            "did you mean `core`?",
        ),
        (
            "set_input_delay -clock core d",
            "needs a delay and a list of ports",
        ),
        ("set_units -time pF", "expected a unit of time"),
    ] {
        let text = format!("create_clock -name core -period 1\n{command}");
        let error = constraints(&text).unwrap_err().to_string();
        assert!(
            error.starts_with("a.sdc:2: ") && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn mutants_do_not_panic() {
    let netlist = netlist(DESIGN);
    survives_mutation(TYPICAL, |source| read(source, &netlist, &mut Vec::new()));
}
