//! `voltplan thermal`, the limit on temperature, and the timing yield.

use std::path::Path;

use serde_json::Value;

use crate::support::{Output, Sandbox, fixture};
use crate::sweep::{rows, sweep, sweeping};

/// One block that fills its die: 10 mm across, and 20 W of which a quarter leaks.
const PLATE: &str = r#"
chip_voltage = 1.0
blocks.core = { width = "10 mm", height = "10 mm", voltages = [1.0], power = ["20 W"], leakage = ["5 W"] }
search.effort = 0.001
"#;

fn thermal(sandbox: &Sandbox, input: &str, settings: &[&str]) -> Output {
    let mut command = sandbox.command(&["thermal", input, "--json"]);
    command.args(settings.iter().map(|setting| format!("--set={setting}")));
    command.output().unwrap().into()
}

fn planned(design: &str, settings: &[&str]) -> (Sandbox, Output) {
    let sandbox = Sandbox::empty();
    sandbox.write("d.toml", design);
    let mut command = sandbox.command(&["run", "d.toml", "--out=out", "--json"]);
    command.args(settings.iter().map(|setting| format!("--set={setting}")));
    let output = command.output().unwrap().into();
    (sandbox, output)
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn leakage_and_temperature_agree_and_the_heat_leaves() {
    let (sandbox, _) = planned(PLATE, &[]);
    let report = thermal(&sandbox, "out", &[]).succeeds().json();
    let kelvin = number(&report["blocks"][0]["temperature"]);
    let watts = 15.0 + 5.0 * ((kelvin - 298.15) / 50.0).exp();
    assert!((number(&report["watts"]) - watts).abs() < 1e-5);
    assert!((number(&report["heat_out"]) - watts).abs() < 1e-5);
    assert_eq!(report["power"], 20);
    assert!(kelvin > 318.15 + 0.1 * watts && kelvin < number(&report["peak_temperature"]));
    assert_eq!(sandbox.json("out/thermal.json"), report);
    assert!(sandbox.read("out/thermal.svg").contains("Temperature (K)"));
    assert!(sandbox.read("out/report.html").contains("heat passes"));
    let plot = ["plot", "out", "--colour", "temperature", "--out", "map.svg"];
    sandbox.run(&plot).succeeds();

    sandbox
        .run(&["run", "d.toml", "--out=out", "--set=blocks.core.width=9mm"])
        .succeeds();
    assert!(!sandbox.path("out/thermal.json").exists());
}

#[test]
fn a_missed_limit_and_runaway_give_status_1() {
    let (sandbox, _) = planned(PLATE, &[]);
    thermal(&sandbox, "out", &["thermal.limit=85C"]).succeeds();
    thermal(&sandbox, "out", &["thermal.limit=46C"]).exits(1, &[]);
    assert!(sandbox.read("out/report.html").contains("heat fails"));
    let report = thermal(&sandbox, "out", &["thermal.convection_resistance=5"])
        .exits(1, &[])
        .json();
    assert_eq!(
        (&report["runaway"], &report["peak_temperature"]),
        (&true.into(), &Value::Null)
    );

    let (sandbox, output) = planned(PLATE, &["thermal.limit=320"]);
    output.exits(1, &["thermal.limit is 320 K", "better package"]);
    sandbox.run(&["check", "out"]).exits(1, &[]);
    thermal(&sandbox, "out", &[]).exits(1, &[]);
    thermal(&sandbox, "out", &["thermal.limit="]).succeeds();
}

#[test]
fn nonsense_is_refused_with_its_cause() {
    let (sandbox, _) = planned(PLATE, &[]);
    for (setting, cause) in [
        ("thermal.limit=85", "for Celsius"),
        ("thermal.spreader_side=5", "smaller than the spreader"),
        ("voltage.islands=2", "only keys of `[thermal]`"),
        ("variation.timing_yield=0.9", "needs a cycle time"),
    ] {
        thermal(&sandbox, "out", &[setting]).refuses(&[cause]);
    }
    planned(PLATE, &["blocks.core.leakage=['21 W']"])
        .1
        .refuses(&["exceeds the power"]);
    planned(PLATE, &["thermal.limit=400", "thermal.spreader_side=5"])
        .1
        .refuses(&["spreader"]);
}

/// Two hot blocks that a heavy net ties together, among cool ones.
fn hot_pair(blocks: usize) -> String {
    let block = |index: usize| {
        let watts = if index < 2 { 3.0 } else { 0.05 };
        format!("b{index} = {{ width = 1, height = 1, voltages = [1.0], power = [{watts}] }}\n")
    };
    let nets = (1..blocks).map(|index| format!("n{index} = ['b{}', 'b{index}']\n", index - 1));
    format!(
        "chip_voltage = 1.0\noutline.whitespace = 0.6\nsearch.effort = 0.05\n\
         technology = {{ length_unit = 'mm', power_unit = 'W' }}\n[blocks]\n{}[nets]\n{}",
        String::from_iter((0..blocks).map(block)),
        String::from_iter(nets),
    )
}

#[test]
fn the_weight_parts_hot_blocks_and_a_limit_is_met() {
    // A tree plans the one, and forces the other.
    for blocks in [16, 49] {
        let design = hot_pair(blocks);
        let peak = |settings: &[&str]| {
            let (sandbox, output) = planned(&design, settings);
            output.succeeds();
            number(&thermal(&sandbox, "out", &[]).succeeds().json()["peak_temperature"])
        };
        let (blind, cool) = (peak(&[]), peak(&["weights.temperature=3"]));
        assert!(cool < blind - 1.0, "{blocks}: {blind} {cool}");
        let limit = (blind + cool) / 2.0;
        assert!(peak(&[&format!("thermal.limit={limit}")]) <= limit);
    }
}

#[test]
fn a_sweep_tabulates_the_temperatures() {
    let sandbox = sweeping("'thermal.ambient' = [300, 310]");
    sandbox.write(
        "s.toml",
        format!("analyses = ['thermal']\n{}", sandbox.read("s.toml")),
    );
    sweep(&sandbox, "out", &[]).succeeds();
    let peak = |run: usize| {
        rows(&sandbox, "out")[run]["peak_temperature"]
            .parse::<f64>()
            .unwrap()
    };
    assert!((peak(1) - peak(0) - 10.0).abs() < 1e-6);
}

/// At 0.8 V the chain takes just the cycle time, so half of all chips miss it.
const CHAIN: &str = r#"
chip_voltage = 1.0
voltage.method = "per-block"
search.effort = 0.01
signals = [{ from = "a", to = "b" }, { from = "b", to = "c" }]
timing = { cycle_time = 30, wire_delay = 0 }
nets = { n = ["a", "b", "c"] }

[blocks]
a = { width = 4, height = 4, voltages = [0.8, 1.0], delay = [10, 7] }
b = { width = 4, height = 5, voltages = [0.8, 1.0], delay = [10, 7] }
c = { width = 4, height = 6, voltages = [0.8, 1.0], delay = [10, 7] }
"#;

#[test]
fn a_yield_target_raises_just_enough_voltages() {
    let high = |sandbox: &Sandbox, folder: &str| {
        let result = sandbox.json(&format!("{folder}/result.json"));
        result["blocks"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|own| own["voltage"] == 1)
            .count()
    };
    let (sandbox, output) = planned(CHAIN, &[]);
    let plain = output.succeeds().json();
    assert_eq!(high(&sandbox, "out"), 0);
    let report = sandbox
        .run(&["thermal", "out", "--variation", "--json"])
        .succeeds()
        .json();
    assert!((number(&report["variation"]["timing_yield"]) - 0.5).abs() < 0.01);
    let summary = sandbox.run(&["thermal", "out", "--variation"]).succeeds();
    assert!(
        summary.stdout.contains("assumed") && summary.stdout.contains("leakage_per_length = 10")
    );

    sandbox.write("none.toml", "variation = { length = 0, oxide = 0 }");
    let report = sandbox.run(&[
        "thermal",
        "out",
        "--variation",
        "--config=none.toml",
        "--json",
    ]);
    assert_eq!(report.succeeds().json()["variation"]["timing_yield"], 1);

    let target = "variation.timing_yield=0.95";
    thermal(&sandbox, "out", &[target]).exits(1, &[]);
    sandbox.run(&["assign", "out", "--set", target]).succeeds();
    assert_eq!(high(&sandbox, "out/assigned"), 1);
    let (sandbox, output) = planned(CHAIN, &[target]);
    assert!(number(&output.succeeds().json()["timing_yield"]) >= 0.95);
    assert_eq!(high(&sandbox, "out"), 1);
    sandbox.run(&["check", "out"]).succeeds();

    let (_, output) = planned(CHAIN, &[target, "variation.length=0", "variation.oxide=0"]);
    assert_eq!(output.succeeds().json()["cost"], plain["cost"]);
}

fn hotspot() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.copy_in(&fixture("hotspot"), Path::new(""));
    sandbox
}

const STACK: [&str; 5] = [
    "thermal",
    "stack.lcf",
    "--power=stack.ptrace",
    "--config=hotspot.config",
    "--json",
];

#[test]
fn hotspots_columns_go_layer_by_layer_and_its_rows_start_at_the_top() {
    let sandbox = hotspot();
    let report = sandbox
        .run(&[&STACK[..], &["--grid-out=grid", "--out=out"]].concat())
        .succeeds()
        .json();
    let blocks = report["blocks"].as_array().unwrap();
    assert_eq!(
        Vec::from_iter(blocks.iter().map(|own| number(&own["watts"]))),
        [3.0, 0.5, 1.0, 2.0]
    );
    assert_eq!(report["hottest"]["block"], "core");
    assert!(!sandbox.read("out/thermal.svg").contains("Not legal"));

    let grid = sandbox.read("grid");
    let layers = Vec::from_iter(grid.split("Layer ").skip(1));
    assert_eq!((layers.len(), layers[0].lines().count()), (6, 1 + 8 * 16));
    let cell = |layer: usize, index: usize| -> f64 {
        let line = layers[layer].lines().nth(1 + index).unwrap();
        line.strip_prefix(&format!("{index}\t"))
            .unwrap()
            .parse()
            .unwrap()
    };
    // The lower core is on the left. On the upper die, the power is as dense at the top as at the bottom.
    assert!(cell(0, 0) > cell(0, 15) + 5.0);
    sandbox.write("stack.ptrace", "cache core core memory\n0 0 0 1\n");
    sandbox
        .run(&[&STACK[..], &["--grid-out=grid"]].concat())
        .succeeds();
    let grid = sandbox.read("grid");
    let upper = Vec::from_iter(
        grid.split("Layer ")
            .nth(3)
            .unwrap()
            .split_whitespace()
            .skip(2)
            .step_by(2),
    );
    assert!(upper[0] < upper[7 * 16]);
}

#[test]
fn faults_in_hotspots_files_name_their_line() {
    for (file, old, new, phrases) in [
        (
            "stack.ptrace",
            "memory",
            "memroy",
            ["stack.ptrace:1", "did you mean `memory`"],
        ),
        (
            "stack.ptrace",
            "4 1 1",
            "4 1",
            ["stack.ptrace:3", "ends before"],
        ),
        (
            "upper.flp",
            "0.002",
            "0.005",
            ["stack.lcf:", "not as large"],
        ),
        (
            "lower.flp",
            "\t0\t0",
            "\t0",
            ["lower.flp:2", "expected a unit's"],
        ),
        (
            "hotspot.config",
            "-t_sink 0.005",
            "-model_secondary 1",
            ["hotspot.config:3", "not modelled"],
        ),
    ] {
        let sandbox = hotspot();
        sandbox.write(file, sandbox.read(file).replace(old, new));
        sandbox.run(&STACK).refuses(&phrases);
    }
    hotspot().run(&STACK[..2]).refuses(&["--power"]);
}
