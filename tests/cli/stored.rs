//! What users have stored stays readable, and what their scripts read stays written.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::support::{Sandbox, fixture};

fn sample(name: &str) -> String {
    fs::read_to_string(fixture("formats-v1").join(name)).unwrap()
}

/// The path of every field, with all the items of a list under one name.
fn fields(value: &Value, path: &str) -> BTreeSet<String> {
    let inner: Vec<(String, &Value)> = match value {
        Value::Object(object) => (object.iter())
            .map(|(key, value)| (format!("{path}.{key}"), value))
            .collect(),
        Value::Array(items) => items.iter().map(|item| (path.into(), item)).collect(),
        _ => Vec::new(),
    };
    let below = inner.iter().flat_map(|(path, value)| fields(value, path));
    below.chain([path.into()]).collect()
}

#[test]
fn a_first_version_result_with_every_part_is_legal_and_keeps_its_metrics() {
    let sandbox = Sandbox::empty();
    sandbox.write("result.json", sample("result.json"));
    sandbox.run(&["check", "."]).succeeds();
}

#[test]
fn every_field_of_the_first_version_is_still_written() {
    let sandbox = Sandbox::empty();
    sandbox.write("result.json", sample("result.json"));
    for (command, files) in [
        ("assign .", &["timing-report.json"][..]),
        ("decap .", &["decap.json", "result.json"]),
        ("grid .", &["grid.json"]),
        ("supplies . --count 2", &["supplies.json"]),
        ("balance . --rails 2", &["balance.json"]),
        ("regroup . --islands 1", &["regroup.json"]),
    ] {
        let args = Vec::from_iter(command.split(' ').chain(["--out", "new"]));
        sandbox.run(&args).succeeds();
        for file in files {
            let old = fields(&serde_json::from_str(&sample(file)).unwrap(), "");
            let new = fields(&sandbox.json(&format!("new/{file}")), "");
            assert_eq!(Vec::from_iter(old.difference(&new)), [""; 0], "{file}");
        }
    }
}

#[test]
fn the_stored_findings_of_an_analysis_still_give_their_layers() {
    let sandbox = Sandbox::empty();
    for name in ["result.json", "grid.findings.json"] {
        sandbox.write(name, sample(name));
    }
    let plot = ["plot", ".", "--colour", "drop-1.0V", "--out", "drop.svg"];
    sandbox.run(&plot).succeeds();
    assert!(sandbox.read("drop.svg").contains("Static drop at 1.0 V"));
}

#[test]
fn a_first_version_stack_is_legal_and_gets_every_field_of_its_thermal_report() {
    let sandbox = Sandbox::empty();
    sandbox.write("result.json", sample("stack.json"));
    sandbox.run(&["check", "."]).succeeds();
    let new = sandbox.run(&["thermal", ".", "--json"]).succeeds().json();
    let old: Value = serde_json::from_str(&sample("thermal.json")).unwrap();
    assert!(fields(&old, "").is_subset(&fields(&new, "")));
    let peak = |report: &Value| report["peak_temperature"].as_f64().unwrap();
    assert!((peak(&old) - peak(&new)).abs() < 1e-6);
}
