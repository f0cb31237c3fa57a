//! From gates to islands, and back into the flow.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::{Sandbox, fixture};

/// In ns at 1.0 and 1.4 V. Every table of the fixture's libraries is one number.
const GATE: [f64; 2] = [0.2, 0.1];
const REGISTER: [f64; 2] = [0.3, 0.2];

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.copy_in(&fixture("netlist"), "".as_ref());
    sandbox
}

fn planned(settings: &[&str]) -> Sandbox {
    let sandbox = sandbox();
    let mut args = vec!["run", "chip.toml", "--out", "result"];
    args.extend(settings.iter().flat_map(|setting| ["--set", setting]));
    sandbox.run(&args).succeeds();
    sandbox
}

fn exported(sandbox: &Sandbox, format: &str) -> String {
    let args = ["export", "result", "--format", format, "--out", "exported"];
    sandbox.run(&args).succeeds();
    sandbox.read("exported")
}

/// Each instance's master, block and voltage.
fn cells(sandbox: &Sandbox) -> BTreeMap<String, Vec<String>> {
    let text = exported(sandbox, "cells");
    assert_eq!(text.lines().next(), Some("instance,master,block,voltage"));
    let row = |line: &str| {
        let mut fields = line.split(',').map(str::to_owned);
        (fields.next().unwrap(), fields.collect())
    };
    text.lines().skip(1).map(row).collect()
}

#[test]
fn info_counts_the_netlist_and_times_it_at_each_voltage() {
    let info = sandbox()
        .run(&["info", "chip.toml", "--json"])
        .succeeds()
        .json();
    let netlist = &info["netlist"];
    assert_eq!(
        (&netlist["cells"], &netlist["macros"]),
        (&24.into(), &1.into())
    );
    assert_eq!(netlist["cell_area"], 16.0 * 4.0 + 8.0 * 10.0);
    for corner in 0..2 {
        let delay = netlist["corners"][corner]["critical_delay"]
            .as_f64()
            .unwrap();
        assert!(
            (delay - (REGISTER[corner] + 10.0 * GATE[corner])).abs() < 1e-6,
            "{delay}"
        );
    }
}

#[test]
fn the_long_path_stays_fast_and_the_short_ones_save() {
    let sandbox = planned(&[]);
    sandbox.run(&["check", "result"]).succeeds();
    let cells = cells(&sandbox);
    assert_eq!(cells.len(), 25);
    assert_eq!(cells["ram"], ["RAM", "ram", "1.4"]);
    assert_eq!(cells["deep/g4"], ["BUF", "deep", "1.4"]);
    for module in ["a", "b", "c"] {
        assert_eq!(cells[&format!("{module}/g0")], ["BUF", module, "1"]);
    }
    let tcl = exported(&sandbox, "tcl");
    assert_eq!(tcl.matches("place_macro").count(), 1);
    assert!(tcl.contains("-macro_name ram "), "{tcl}");
}

#[test]
fn a_switched_domain_sleeps_alone_and_keeps_its_instances() {
    let sandbox = planned(&[
        "design.upf=chip.upf",
        "design.clusters=1",
        "design.idle=0.25",
    ]);
    let result = sandbox.json("result/result.json");
    assert_eq!(result["problem"]["power"]["sleep_groups"][0]["idle"], 0.25);
    let cells = cells(&sandbox);
    let block = &cells["b/g0"][1];
    let sharing = cells.iter().filter(|(_, row)| row[1] == *block);
    assert!(sharing.clone().count() == 4 && sharing.clone().all(|own| own.0.starts_with("b/")));
    let mut blocks = result["blocks"].as_array().unwrap().iter();
    let island = &blocks.find(|own| own["name"] == **block).unwrap()["island"];
    assert_eq!(
        result["islands"][island.as_u64().unwrap() as usize]["sleep_group"],
        "PD_B"
    );
    assert!(exported(&sandbox, "upf").contains("-elements {b}"));
}

#[test]
fn an_exported_def_is_the_same_netlist_and_loses_nothing_when_planned_again() {
    let sandbox = planned(&[]);
    let extra =
        "SPECIALNETS 1 ;\n - VDD ( * VDD ) + USE POWER ;\nEND SPECIALNETS\n# a remark\nNETS ";
    let first = exported(&sandbox, "def").replace("\nNETS ", &format!("\n{extra}"));
    sandbox.write("first.def", &first);
    let again = [
        "--set",
        "design.path=first.def",
        "--set",
        "design.cells=clustered",
    ];
    let info = |more: &[&str]| sandbox.run(&[&["info", "chip.toml", "--json"], more].concat());
    assert_eq!(info(&again).json()["netlist"], info(&[]).json()["netlist"]);

    let run = ["run", "chip.toml", "--out", "result", "--seed", "2"];
    sandbox.run(&[&run[..], &again].concat()).succeeds();
    let second = exported(&sandbox, "def");
    let part = |text: &str, from: &str, to: &str| {
        text[text.find(from).unwrap()..text.find(to).unwrap()].to_owned()
    };
    assert_eq!(
        part(&second, "\nPINS", "\nGROUPS"),
        part(&first, "\nPINS", "\nGROUPS")
    );
    assert_eq!(second.matches("- cluster_0 (").count(), 1);
    let groups = part(&second, "\nGROUPS", "END GROUPS");
    let members = Vec::from_iter(groups.split_whitespace().filter(|word| word.contains('/')));
    assert_eq!(
        (members.len(), BTreeSet::from_iter(&members).len()),
        (24, 24)
    );
}

#[test]
fn only_the_def_needs_the_inputs() {
    let sandbox = planned(&[]);
    sandbox.write("chip.v", sandbox.read("chip.v") + "// edited\n");
    let export = ["export", "result", "--format", "def"];
    sandbox.run(&export).refuses(&["chip.v has changed"]);
    for name in ["chip.v", "cells.lef", "low.lib", "high.lib"] {
        std::fs::remove_file(sandbox.path(name)).unwrap();
    }
    sandbox.run(&export).refuses(&["cannot read", "chip.v"]);
    sandbox.run(&["check", "result"]).succeeds();
    assert_eq!(cells(&sandbox).len(), 25);
}

#[test]
fn the_derived_design_is_the_same_problem() {
    let sandbox = planned(&["design.upf=chip.upf"]);
    sandbox.write("blocks.toml", exported(&sandbox, "toml"));
    sandbox
        .run(&[
            "run",
            "blocks.toml",
            "--out",
            "again",
            "--set",
            "search.effort=0.02",
        ])
        .succeeds();
    let [first, second] =
        ["result", "again"].map(|own| sandbox.json(&format!("{own}/result.json")));
    for key in ["blocks", "pads", "nets", "power"] {
        assert_eq!(first["problem"][key], second["problem"][key], "{key}");
    }
    assert_eq!(first["blocks"], second["blocks"]);
}

#[test]
fn every_input_may_be_compressed() {
    use std::io::Write;
    let sandbox = sandbox();
    let plain = sandbox.run(&["info", "chip.toml"]).succeeds().stdout;
    let mut config = sandbox.read("chip.toml");
    for name in ["chip.v", "cells.lef", "low.lib", "chip.sdc"] {
        let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        packed.write_all(sandbox.read(name).as_bytes()).unwrap();
        sandbox.write(&format!("{name}.gz"), packed.finish().unwrap());
        config = config.replace(name, &format!("{name}.gz"));
    }
    sandbox.write("chip.toml", config);
    assert_eq!(sandbox.run(&["info", "chip.toml"]).succeeds().stdout, plain);
    let packed = std::fs::read(sandbox.path("chip.v.gz")).unwrap();
    sandbox.write("chip.v.gz", &packed[..packed.len() - 20]);
    sandbox
        .run(&["info", "chip.toml"])
        .refuses(&["cannot read", "chip.v.gz"]);
}

#[test]
fn without_liberty_the_plan_is_for_wire_alone() {
    let sandbox = planned(&["design.liberty=", "design.sdc=", "outline="]);
    assert!(sandbox.json("result/result.json")["problem"]["power"].is_null());
    assert_eq!(cells(&sandbox)["a/g0"], ["BUF", "a", ""]);
}

#[test]
fn bad_input_is_named_with_its_line() {
    let sandbox = sandbox();
    let info = |setting| sandbox.run(&["info", "chip.toml", "--set", setting]);
    info("design.top=chap").refuses(&["chap"]);
    info("voltage.chip_voltage=1.2").refuses(&["no Liberty file has this voltage"]);
    info("design.cells=ignored").refuses(&["chip.toml:", "no effect"]);
    sandbox.write("fast.sdc", "\ncreate_clock -period 1 [get_ports clk]\n");
    info("design.sdc=fast.sdc").refuses(&["fast.sdc:2"]);
    let netlist = sandbox.read("chip.v");
    sandbox.write("bad.v", netlist.replacen("BUF g1", "BUFF g1", 1));
    info("design.path=bad.v").refuses(&["bad.v:", "BUFF"]);
    sandbox.write("bad.v", netlist.replacen(".A(n[0])", ".A(n[2])", 1));
    info("design.path=bad.v").refuses(&["bad.v:", "loop"]);
}

#[test]
fn routing_takes_its_pitches_from_the_lef_and_keeps_the_gates_delay() {
    let sandbox = sandbox();
    let layers = [
        ("m1", "HORIZONTAL"),
        ("m2", "VERTICAL"),
        ("m3", "HORIZONTAL"),
    ]
    .map(|(name, way)| {
        format!("LAYER {name} TYPE ROUTING ; DIRECTION {way} ; PITCH 0.05 ; END {name}\n")
    });
    sandbox.write("cells.lef", layers.concat() + &sandbox.read("cells.lef"));
    sandbox
        .run(&["run", "chip.toml", "--out", "result"])
        .succeeds();
    let metrics = sandbox
        .run(&["route", "result", "--json"])
        .succeeds()
        .json();
    assert!(metrics["routed_delay"].as_f64().unwrap() >= REGISTER[1] + 10.0 * GATE[1] - 1e-6);
    assert!(sandbox.read("result/routes.guide").contains(" m2\n"));
}

#[test]
fn a_stored_netlist_result_is_legal_and_keeps_its_cells() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "result/result.json",
        std::fs::read(fixture("formats-v1/netlist.json")).unwrap(),
    );
    sandbox.run(&["check", "result"]).succeeds();
    assert_eq!(cells(&sandbox)["deep/g4"], ["BUF", "deep", "1.4"]);
}
