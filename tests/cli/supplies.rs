//! `supplies`, `balance`, `regroup`, and the config's keys on supplies.

use std::collections::BTreeSet;
use std::fmt::Write;

use serde_json::{Value, json};

use crate::support::{Sandbox, TINY};

/// Twelve unit squares in a chain, which need 1, 2, 3, 4, 1, ... V and draw V² each.
fn with_chain(tables: &str) -> Sandbox {
    let mut text = String::from("chip_voltage = 4\n[nets]\n");
    for block in 1..12 {
        writeln!(text, r#"n{block} = ["b{}", "b{block}"]"#, block - 1).unwrap();
    }
    text += "[outline]\nwidth = 4.5\nheight = 4.5\n[search]\neffort = 0.02\n[blocks]\n";
    for block in 0..12 {
        let voltages = &[1, 2, 3, 4][block % 4..];
        writeln!(
            text,
            "b{block} = {{ width = 1, height = 1, voltages = {voltages:?} }}"
        )
        .unwrap();
    }
    let sandbox = Sandbox::empty();
    sandbox.write("chain.toml", text + tables);
    sandbox
}

fn run(sandbox: &Sandbox, command: &str) -> crate::support::Output {
    sandbox.run(&command.split(' ').collect::<Vec<_>>())
}

fn metrics(sandbox: &Sandbox, settings: &str) -> Value {
    let command = format!("run chain.toml --out result --json {settings}");
    let metrics = run(sandbox, command.trim_end()).succeeds().json();
    run(sandbox, "check result").succeeds();
    metrics
}

#[test]
fn supplies_gives_the_choice_and_the_curve() {
    let sandbox = with_chain("");
    let report = run(&sandbox, "supplies chain.toml --count 2 --json")
        .succeeds()
        .json();
    assert_eq!(report, sandbox.json("out/chain/supplies.json"));
    assert_eq!(report["voltages"], json!([2.0, 4.0]));
    assert_eq!(report["supplies"][0]["blocks"].as_array().unwrap().len(), 6);
    let powers = [0, 1, 2, 3].map(|count| report["curve"][count]["power"].as_f64().unwrap());
    assert_eq!(powers, [192.0, 120.0, 99.0, 90.0]);
    assert!(
        sandbox
            .read("out/chain/supplies.svg")
            .contains("2.0 V, 4.0 V")
    );
}

#[test]
fn balance_states_its_guarantee() {
    let sandbox = with_chain("");
    let summary = run(&sandbox, "balance chain.toml --rails 2 --out rails")
        .succeeds()
        .stdout;
    assert!(summary.contains("the peak is at most 0."), "{summary}");
    let report = sandbox.json("rails/balance.json");
    assert_eq!(report["least_peak"]["peak"], 72.0);
    assert_eq!(report["least_total"]["peak"], 96.0);
    assert_eq!(report["least_total"]["total"], 120.0);
}

#[test]
fn regroup_writes_a_result_for_either_goal() {
    let sandbox = with_chain("");
    let before = metrics(&sandbox, "--set voltage.islands=9")["power"]
        .as_f64()
        .unwrap();
    let report = run(&sandbox, "regroup result --islands 2 --json")
        .succeeds()
        .json();
    assert_eq!(report["islands"], 2);
    assert!(report["power"].as_f64().unwrap() > before);
    run(&sandbox, "check result/regrouped").succeeds();
    run(&sandbox, "plot result/regrouped").succeeds();

    let same = run(&sandbox, "regroup result --budget 0% --out same --json")
        .succeeds()
        .json();
    assert_eq!(same["power"], before);
    run(&sandbox, "regroup result --budget 50").exits(1, &["within a power of 50"]);
    run(&sandbox, "supplies result").succeeds();
}

#[test]
fn run_keeps_to_the_number_of_voltages() {
    let sandbox = with_chain("");
    let power =
        metrics(&sandbox, "--set voltage.supplies=2 --set weights.power=20")["power"].clone();
    assert_eq!(power, 120.0);
    let mut result = sandbox.json("result/result.json");
    let blocks = result["blocks"].as_array().unwrap().iter();
    let voltages: BTreeSet<_> = blocks.map(|block| block["voltage"].to_string()).collect();
    assert_eq!(voltages.len(), 2);

    result["problem"]["settings"]["supplies"]["most"] = 1.into();
    sandbox.write("result/result.json", result.to_string());
    run(&sandbox, "check result").exits(1, &["voltage.supplies allows 1"]);
}

#[test]
fn domains_get_simpler_on_request() {
    let sandbox = with_chain("[voltage]\nmethod = 'per-block'\n");
    let figure = |settings: &str, name: &str| metrics(&sandbox, settings)[name].as_u64().unwrap();
    assert!(figure("", "regions") > 6);
    assert!(figure("--set voltage.min_region=4", "regions") <= 3);
    assert_eq!(figure("--set voltage.min_region=99", "regions"), 1);
    assert_eq!(figure("--set weights.fragmentation=50", "fragmentation"), 0);
}

#[test]
fn assign_keeps_to_the_limits_too() {
    let sandbox = with_chain("[voltage]\nmethod = 'per-block'\n");
    metrics(&sandbox, "");
    let assigned = |key: &str| {
        run(
            &sandbox,
            &format!("assign result --json --set voltage.{key}"),
        )
        .succeeds()
        .json()
    };
    assert_eq!(assigned("supplies=2")["power"], 120.0);
    assert!(assigned("min_region=6")["regions"].as_u64().unwrap() <= 2);
}

#[test]
fn one_supply_need_not_be_the_chip_voltage() {
    let sandbox = with_chain("");
    let text = sandbox
        .read("chain.toml")
        .replace("chip_voltage = 4", "chip_voltage = 5");
    sandbox.write("chain.toml", text.replace("4] }", "4, 5] }"));
    for (key, power) in [
        ("method=per-block", 192.0),
        ("background=free", 192.0),
        ("background=chip", 300.0),
    ] {
        let settings = format!("--set voltage.supplies=1 --set voltage.{key}");
        assert_eq!(metrics(&sandbox, &settings)["power"], power, "{key}");
    }
}

#[test]
fn regroup_takes_a_placement_that_gives_only_voltages() {
    let sandbox = Sandbox::empty();
    let design = r#"
        chip_voltage = 2
        signals = [{ from = "b", to = "c" }]
        level_shifter = { width = 0.5, height = 0.5, delay = 0, power = 1 }
        outline = { width = 3, height = 2 }
        voltage.method = "per-block"
        nets.all = ["a", "b", "c"]
        [blocks]
        a = { width = 1, height = 1, voltages = [1, 2] }
        b = { width = 1, height = 1, voltages = [1, 2] }
        c = { width = 1, height = 1 }
    "#;
    sandbox.write("row.toml", design);
    sandbox.write(
        "row.pl",
        "UCLA pl 1.0\na 0 0\nb 1 0\nc 2 0\n#! voltage a 1\n#! voltage b 1\n",
    );
    let report = run(&sandbox, "regroup row.pl --config row.toml --json")
        .succeeds()
        .json();
    assert_eq!(
        (&report["islands"], &report["power"]),
        (&json!(1), &json!(7.0))
    );
    run(&sandbox, "check regrouped").succeeds();
}

#[test]
fn a_weight_brings_an_island_to_its_pin() {
    for pin in [r#"{ x = "100%", y = 0 }"#, r#"{ x = 0, y = "100%" }"#] {
        let sandbox = with_chain(&format!("[voltage]\nislands = 1\npins = [{pin}]\n"));
        let metrics = metrics(&sandbox, "--set weights.pin_distance=5");
        // The pins are 9 apart, and blocks keep some of the whitespace around them.
        assert!(metrics["pin_distance"].as_f64().unwrap() < 1.5, "{metrics}");
        assert!(
            sandbox
                .read("result/floorplan.svg")
                .contains("supply pin 0")
        );
    }
}

#[test]
fn bad_requests_are_refused() {
    let sandbox = Sandbox::planned();
    for (command, phrase) in [
        ("supplies TINY --count 0", "--count"),
        (
            "supplies TINY --set design.power=",
            "no voltages to choose from",
        ),
        ("supplies result --set design.power=", "is a result"),
        ("balance TINY --rails 65", "--rails"),
        ("regroup result --budget lots", "a share such as 5%"),
        ("regroup result --budget NaN%", "finite"),
        (
            "regroup result --budget 5 --islands 2",
            "cannot be used with",
        ),
        ("run TINY --set voltage.supplies=0", "from 1 to 64"),
        ("run TINY --set voltage.min_region=2", "`per-block`"),
        ("run TINY --set weights.pin_distance=1", "no supply pins"),
        (
            "run TINY --set voltage.pins=[{x=1}]",
            "`voltage.pins.y` is missing",
        ),
        (
            "run TINY --set voltage.pins=[{x=1,y='150%'}]",
            "of the outline",
        ),
    ] {
        run(&sandbox, &command.replace("TINY", TINY)).refuses(&[phrase]);
    }
}
