//! Cycle times, level shifters and `assign`.

use serde_json::Value;

use crate::support::Sandbox;

/// A chain of three blocks, with time for one of them to run slowly. `a` saves most by it.
const CHAIN: &str = r#"
chip_voltage = 1.5
signals = [{ from = "a", to = "b", bits = 2 }, { from = "b", to = "c" }, { from = "c", to = "a", registered = true }]

[outline]
whitespace = 0.6

[voltage]
method = "per-block"

[search]
effort = 0.01

[timing]
cycle_time = 450
wire_delay = 0.5

[level_shifter]
width = 1
height = 1
delay = 5
power = 1

[blocks]
a = { width = 10, height = 10, voltages = [1.0, 1.5], power = [40, 100], delay = [200, 100] }
b = { width = 10, height = 10, voltages = [1.0, 1.5], power = [70, 100], delay = [200, 100] }
c = { width = 10, height = 10, voltages = [1.0, 1.5], power = [80, 100], delay = [200, 100] }
d = { width = 10, height = 10, voltages = [1.5], power = [10] }

[nets]
ab = { pins = ["a", "b"] }
bc = { pins = ["b", "c"] }
"#;

fn chain() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("chain.toml", CHAIN);
    sandbox
}

fn planned() -> Sandbox {
    let sandbox = chain();
    sandbox
        .run(&["run", "chain.toml", "--out", "result"])
        .succeeds();
    sandbox
}

fn places(result: &Value) -> Vec<[Value; 2]> {
    let blocks = result["blocks"].as_array().unwrap();
    blocks
        .iter()
        .map(|block| ["x", "y"].map(|axis| block[axis].clone()))
        .collect()
}

#[test]
fn a_run_meets_the_cycle_time_and_reports_on_it() {
    let sandbox = chain();
    for method in ["voltage.method=per-block", "voltage.method=islands"] {
        let summary = sandbox
            .run(&["run", "chain.toml", "--out", "result", "--set", method])
            .succeeds()
            .stdout;
        assert!(summary.contains("252: no voltages draw less"), "{summary}");
        let report = sandbox.json("result/timing-report.json");
        assert_eq!(
            (&report["power"], &report["level_shifters"]),
            (&252.0.into(), &2.into())
        );
        let stages = report["critical_path"].as_array().unwrap();
        assert_eq!((stages.len(), &stages[2]["kind"]), (7, &"shifters".into()));
    }
    assert!(
        sandbox
            .read("result/timing-report.txt")
            .contains("wire to a register of a")
    );
    let picture = sandbox.read("result/floorplan.svg");
    assert!(picture.contains("level shifter, a to b") && picture.contains("critical path"));

    sandbox
        .run(&["run", "chain.toml", "--out", "result", "--set", "timing="])
        .succeeds();
    assert!(!sandbox.path("result/timing-report.txt").exists());
}

#[test]
fn voltages_give_way_where_shifters_do_not_fit() {
    let tight = ["--set", "outline.whitespace=0.01", "--json"];
    let metrics = chain()
        .run(&[&["run", "chain.toml"], &tight[..]].concat())
        .succeeds()
        .json();
    assert_eq!(
        (&metrics["level_shifters"], &metrics["power"]),
        (&0.into(), &310.0.into())
    );
}

#[test]
fn a_cycle_time_that_cannot_be_met_is_refused_or_missed() {
    let sandbox = chain();
    let run = |time| sandbox.run(&["run", "chain.toml", "--set", time]);
    run("timing.cycle_time=299").refuses(&["`a` -> `b` -> `c`", "takes 300"]);
    run("timing.cycle_time=301").exits(1, &["timing is missed by", "`timing.cycle_time`"]);
}

#[test]
fn a_loop_is_spelled_out() {
    let sandbox = chain();
    sandbox.write("chain.toml", CHAIN.replace(", registered = true", ""));
    sandbox
        .run(&["run", "chain.toml"])
        .refuses(&["chain.toml:3", "loop", "`a` -> `b` -> `c`"]);
}

#[test]
fn assign_follows_the_cycle_time_and_moves_no_block() {
    let sandbox = planned();
    for assigner in ["auto", "flow", "curves", "greedy"] {
        let assigner = format!("voltage.assigner={assigner}");
        let args = [
            "assign",
            "result",
            "--out",
            "slow",
            "--set",
            "timing.cycle_time=700",
            "--set",
            &assigner,
            "--json",
        ];
        assert_eq!(
            sandbox.run(&args).succeeds().json()["power"],
            200.0,
            "{assigner}"
        );
    }
    assert_eq!(
        places(&sandbox.json("slow/result.json")),
        places(&sandbox.json("result/result.json"))
    );
    sandbox.run(&["check", "slow"]).succeeds();

    let fast = ["assign", "result", "--set", "timing.cycle_time=301"];
    sandbox.run(&fast).exits(1, &["timing is missed by"]);
    let mended = [
        "assign",
        "result/assigned",
        "--set",
        "timing.cycle_time=350",
        "--json",
    ];
    assert_eq!(sandbox.run(&mended).succeeds().json()["power"], 310.0);
}

#[test]
fn assign_takes_a_new_power_file_but_nothing_that_would_move_blocks() {
    let sandbox = planned();
    sandbox.write(
        "other.toml",
        "chip_voltage = 2\n[blocks]\nd = { voltages = [1, 2] }\n",
    );
    let assign = |key| sandbox.run(&["assign", "result", "--json", "--set", key]);
    assert_eq!(
        assign("design.power=other.toml").succeeds().json()["power"],
        1300.0
    );
    assign("outline.whitespace=0.3").refuses(&["cannot change on a finished floorplan"]);
    assign("timing.cycle_tim=3").refuses(&["cycle_time"]);
    assign("timing.cycle_time=10").refuses(&["cannot be met"]);
}

#[test]
fn the_timed_demo_can_be_written_and_read() {
    let sandbox = Sandbox::empty();
    sandbox.run(&["init", "soc.toml", "--timed"]).succeeds();
    sandbox.run(&["info", "soc.toml"]).succeeds();
    sandbox
        .run(&["info", "soc.toml", "--set", "timing.cycle_time=100"])
        .refuses(&["cannot be met"]);
}
