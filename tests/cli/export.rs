//! `voltplan export`, and reading back what it writes.

use serde_json::Value;

use crate::support::{Sandbox, fixture};

/// Hard and soft blocks with hostile names, a pad on two nets, an island and a sleep group.
const DESIGN: &str = "awkward.toml";

fn planned() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write(DESIGN, std::fs::read(fixture(DESIGN)).unwrap());
    sandbox.run(&["run", DESIGN, "--out", "result"]).succeeds();
    sandbox
}

fn export(sandbox: &Sandbox, file: &str) -> String {
    sandbox.run(&["export", "result", "--out", file]).succeeds();
    sandbox.read(file)
}

#[track_caller]
fn assert_same(found: &Value, sandbox: &Sandbox, metrics: &[&str]) {
    let expected = &sandbox.json("result/result.json")["metrics"];
    for name in metrics {
        let [found, expected] = [found, expected].map(|metrics| metrics[name].as_f64().unwrap());
        assert!(
            (found / expected - 1.0).abs() < 1e-5,
            "{name}: {found}, not {expected}"
        );
    }
}

#[test]
fn a_placement_comes_back_with_the_same_metrics() {
    let sandbox = planned();
    assert!(sandbox.json("result/result.json")["metrics"]["power_saving"].as_f64() > Some(0.0));
    export(&sandbox, "chip.lef");
    for file in ["chip.pl", "chip.def"] {
        export(&sandbox, file);
        let checked = sandbox.run(&["check", file, "--config", DESIGN, "--json"]);
        let metrics = ["hpwl", "area", "power", "power_network_hpwl", "cost"];
        assert_same(&checked.succeeds().json(), &sandbox, &metrics);
        sandbox
            .run(&["plot", file, "--config", DESIGN, "--out", "chip.svg"])
            .succeeds();
    }
}

#[test]
fn lef_and_def_come_back_as_a_design_with_the_same_wirelength() {
    let sandbox = planned();
    export(&sandbox, "chip.lef");
    export(&sandbox, "chip.def");
    let pins = "design.pins=offsets";
    let checked = sandbox.run(&[
        "check", "chip.def", "-c", "chip.def", "--set", pins, "--json",
    ]);
    assert_same(&checked.succeeds().json(), &sandbox, &["hpwl", "area"]);
}

#[test]
fn a_design_from_def_is_exported_in_its_own_frame_and_names() {
    let sandbox = Sandbox::empty();
    let def = fixture("lefdef/soc.def");
    let def = def.to_str().unwrap();
    sandbox
        .run(&["run", def, "--out", "result", "--set", "search.effort=0.01"])
        .succeeds();
    let written = export(&sandbox, "placed.def");
    assert!(
        written.contains("- pll PLL + FIXED ( 2000 4000 ) E ;"),
        "{written}"
    );
    assert!(written.contains(r"( core/ram\[0\] d[0] )"), "{written}");
    let script = export(&sandbox, "placed.tcl");
    assert!(
        script.contains("pll -location {1 2} -orientation R270"),
        "{script}"
    );
    let checked = sandbox.run(&["check", "placed.def", "--config", def, "--json"]);
    assert_same(&checked.succeeds().json(), &sandbox, &["hpwl"]);
}

#[test]
fn the_power_trace_sums_to_the_results_power() {
    let sandbox = planned();
    let floorplan = export(&sandbox, "chip.flp");
    let trace = sandbox.read("chip.ptrace");
    let (names, watts) = trace.trim_end().split_once('\n').unwrap();
    let units = floorplan
        .lines()
        .skip(1)
        .map(|line| line.split('\t').next().unwrap());
    assert!(units.eq(names.split('\t')));
    let power: f64 = watts.split('\t').map(|w| w.parse::<f64>().unwrap()).sum();
    assert_same(&serde_json::json!({ "power": power }), &sandbox, &["power"]);
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let table = export(&planned(), "blocks.csv");
    assert!(table.contains("\n'=SUM(A1),"), "{table}");
    assert!(table.contains("\n\"say \"\"hi\"\"; {now\","), "{table}");
}

#[test]
fn another_tools_faults_are_named() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "two.toml",
        "[blocks]\na = { width = 4, height = 2 }\nb = { width = 4, height = 2 }",
    );
    let check = |placement: &str| {
        sandbox.write("other.pl", format!("UCLA pl 1.0\n{placement}"));
        sandbox.run(&["check", "other.pl", "--config", "two.toml"])
    };
    check("a 0 0\nb 4 0 DIMS = (2, 4) : FS").succeeds();
    check("a 0 0\nb 3 0").exits(1, &["\"a\"", "overlaps", "\"b\""]);
    check("a 0 0\nb 4 0 DIMS = (3, 2)").exits(1, &["should measure"]);
    check("a 0 0").refuses(&["does not place block `b`"]);
    check("a 0 0\nb 4 0\nc 8 0").refuses(&["other.pl:4", "no block named `c`"]);
    sandbox.run(&["check", "other.pl"]).refuses(&["--config"]);
}

#[test]
fn what_cannot_be_exported_is_refused_and_nothing_is_written() {
    let sandbox = planned();
    let refuses = |flags: &[&str], phrase| {
        sandbox
            .run(&[&["export", "result"], flags].concat())
            .refuses(&[phrase]);
    };
    refuses(&["-o", "a.def", "--microns-per-unit", "1e9"], "32-bit");
    refuses(&["-o", "a.def", "--microns-per-unit", "1e-9"], "too small");
    refuses(&["-o", "a.def", "--dbu", "7"], "LEF does not allow");
    refuses(&["-o", "a.gds"], "--format");
    refuses(
        &["-f", "csv", "-o", "result/result.json"],
        "needed for another file",
    );
    let mut result = sandbox.json("result/result.json");
    result["blocks"][0]["x"] = (-1).into();
    sandbox.write("result/result.json", result.to_string());
    sandbox
        .run(&["export", "result", "-o", "a.def"])
        .exits(1, &["nothing was exported"]);
    assert!(!sandbox.path("a.def").exists());
}
