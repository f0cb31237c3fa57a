//! What a newcomer does in an empty folder.

use crate::support::Sandbox;

const BRIEF: &str = "search.effort=0.01";

#[test]
fn the_built_in_design_needs_no_files() {
    let sandbox = Sandbox::empty();
    sandbox.run(&["run", "--set", BRIEF]).succeeds();
    let result = sandbox.json("out/demo/result.json");
    assert_eq!(result["problem"]["name"], "demo");
    assert!(result["blocks"].as_array().unwrap().len() >= 40);
    assert!(result["metrics"]["power_saving"].as_f64().unwrap() > 0.1);
}

#[test]
fn the_example_runs_and_is_not_overwritten() {
    let sandbox = Sandbox::empty();
    sandbox.run(&["init"]).succeeds();
    let output = sandbox.run(&["run", "chip.toml", "--set", BRIEF]);
    assert_eq!(output.succeeds().stderr, "");

    sandbox.write("chip.toml", "mine");
    sandbox.run(&["init"]).refuses(&["chip.toml exists"]);
    assert_eq!(sandbox.read("chip.toml"), "mine");
    sandbox.run(&["init", "--force", "--demo"]).succeeds();
    let info = |args| sandbox.run(args).succeeds().json();
    assert_eq!(
        info(&["info", "chip.toml", "--json"]),
        info(&["info", "--json"])
    );
}

#[test]
fn info_summarises_a_config_and_its_result_alike() {
    let sandbox = Sandbox::planned();
    let facts = sandbox.run(&["info", "tiny.toml", "--json"]).json();
    let counts = ["blocks", "soft_blocks", "pads", "nets", "pins"].map(|key| &facts[key]);
    assert_eq!(counts, [4, 1, 2, 4, 10]);
    assert_eq!(facts["block_area"], 2900.0);
    assert_eq!(sandbox.run(&["info", "result", "--json"]).json(), facts);
    let table = sandbox.run(&["info", "tiny.toml"]).stdout;
    assert!(table.contains("4 (1 soft)") && table.contains("50.0% whitespace"));
}

#[test]
fn the_schema_is_json() {
    let schema = Sandbox::empty().run(&["schema"]).succeeds().json();
    assert!(schema["properties"]["design"].is_object());
}

#[test]
fn slips_on_the_command_line_get_a_tip() {
    let sandbox = Sandbox::planned();
    for (line, tip) in [
        ("tiny.toml", "voltplan run tiny.toml"),
        (
            "run tiny.toml --time-limit 3",
            "--set search.time_limit=VALUE",
        ),
        (
            "run tiny.toml --voltage.islands=3",
            "--set voltage.islands=VALUE",
        ),
        ("run tiny.blocks tiny.nets", "found by its stem"),
        ("run result", "this is a result"),
        ("check tiny.toml", "the folder that `voltplan run` wrote"),
        ("check .", "did you mean ./result?"),
    ] {
        sandbox
            .run(&Vec::from_iter(line.split(' ')))
            .refuses(&[tip]);
    }
}
