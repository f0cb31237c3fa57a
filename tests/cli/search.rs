//! The search's options, and what it promises of weights, outlines and threads.

use serde_json::Value;

use crate::support::Sandbox;

/// A generated design with a power file of islands, which `case.toml` uses if `has_power`.
fn generated(design: &str, has_power: bool, config: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    let mut config = format!("design.path = 'd'\nsearch.effort = 0.02\n{config}\n");
    run(&sandbox, &format!("gen design {design} --out d"));
    if has_power {
        run(&sandbox, "gen power d --kind islands --out power.toml");
        config += "design.power = 'power.toml'\n";
    }
    sandbox.write("case.toml", config);
    sandbox
}

fn run(sandbox: &Sandbox, line: &str) {
    sandbox
        .run(&line.split_whitespace().collect::<Vec<_>>())
        .succeeds();
}

fn planned(sandbox: &Sandbox, options: &str) -> Value {
    run(sandbox, &format!("run case.toml --out out {options}"));
    sandbox.json("out/result.json")
}

fn metric(result: &Value, name: &str) -> f64 {
    result["metrics"][name].as_f64().unwrap()
}

fn aspect(size: &Value) -> f64 {
    let ratio = size["width"].as_f64().unwrap() / size["height"].as_f64().unwrap();
    ratio.max(1.0 / ratio)
}

#[test]
fn threads_that_share_one_search_do_not_change_its_result() {
    let sandbox = generated(
        "--blocks 700 --soft 0.5",
        false,
        "outline.whitespace = 0.15",
    );
    let [one, three] = [1, 3].map(|threads| planned(&sandbox, &format!("--threads {threads}")));
    assert_eq!(one["search"]["engine"], "analytic");
    assert_eq!(one["blocks"], three["blocks"]);
}

#[test]
fn a_heavy_weight_on_the_network_costs_no_more_than_having_no_islands() {
    let sandbox = generated(
        "--blocks 70",
        true,
        "outline.whitespace = 0.2\nweights.power_network = 3",
    );
    let [free, none] = ["", "--set voltage.islands=0"].map(|options| planned(&sandbox, options));
    assert_eq!(free["islands"].as_array().unwrap().len(), 0);
    assert!(metric(&free, "cost") < metric(&none, "cost") + 0.1);
}

#[test]
fn a_roomier_outline_does_not_lengthen_the_wires() {
    for blocks in [25, 80] {
        let config = "design.pads = 'ignored'";
        let sandbox = generated(&format!("--blocks {blocks}"), false, config);
        let snug = metric(&planned(&sandbox, "--set outline.whitespace=0.2"), "hpwl");
        let vast = planned(&sandbox, "--set outline.width=1e5 --set outline.height=1e5");
        assert_eq!(vast["outline"]["width"], 1e5);
        assert!(metric(&vast, "hpwl") < 1.05 * snug, "{blocks} blocks");
    }
}

#[test]
fn a_free_outline_keeps_to_its_greatest_aspect_ratio() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "case.toml",
        "[blocks]\na = { width = 30, height = 1 }\nb = { width = 30, height = 2 }",
    );
    let effort = "--set search.effort=0.01";
    assert_eq!(aspect(&planned(&sandbox, effort)["outline"]), 10.0);
    let limited = planned(&sandbox, &format!("{effort} --set outline.max_aspect=2"));
    assert_eq!(metric(&limited, "area"), 30.0 * 15.0);

    let stricter = sandbox
        .read("out/result.json")
        .replace("\"outline\": 2", "\"outline\": 1.5");
    sandbox.write("out/result.json", stricter);
    sandbox
        .run(&["check", "out"])
        .exits(1, &["aspect ratio of 2.000, but may have at most 1.5"]);
    let refused = |key: &str| {
        sandbox.run(&[
            "run",
            "case.toml",
            "--set",
            "outline.max_aspect=2",
            "--set",
            key,
        ])
    };
    refused("outline.whitespace=9").refuses(&["only a free outline"]);
    refused("voltage.max_aspect=0.5").refuses(&["at least 1"]);
}

#[test]
fn islands_keep_to_their_greatest_aspect_ratio_and_still_save() {
    let sandbox = generated(
        "--blocks 70 --soft 1",
        true,
        "outline.whitespace = 0.15\nweights.power = 3",
    );
    let longest = |result: &Value| {
        result["islands"]
            .as_array()
            .unwrap()
            .iter()
            .map(aspect)
            .fold(0.0, f64::max)
    };
    let free = planned(&sandbox, "");
    assert!(longest(&free) > 2.0);
    for representation in ["polish", "bstar"] {
        let options =
            format!("--set voltage.max_aspect=2 --set search.representation={representation}");
        let limited = planned(&sandbox, &options);
        assert!(longest(&limited) <= 2.0 + 1e-6);
        assert!(
            metric(&limited, "power_saving") > 0.5 * metric(&free, "power_saving"),
            "{representation}"
        );
    }
}

#[test]
fn each_stage_can_be_left_out_and_is_missed() {
    let config = "outline.whitespace = 0.25\nsearch.representation = 'polish'";
    let sandbox = generated("--blocks 120", false, config);
    let whole = metric(&planned(&sandbox, ""), "cost");
    for stage in ["global_placement", "refinement", "force_directed"] {
        let without = planned(&sandbox, &format!("--set search.{stage}=false"));
        assert!(metric(&without, "cost") > whole, "{stage}");
    }
    let unannealed = planned(&sandbox, "--set search.tree_annealing=false");
    assert_eq!(unannealed["search"]["engine"], "polish");
    assert_ne!(metric(&unannealed, "cost"), whole);
}

#[test]
fn a_result_records_the_version_the_search_and_its_tree() {
    let sandbox = generated("--blocks 30", true, "outline.whitespace = 0.3");
    for (engine, words) in [("polish", 59), ("bstar", 30)] {
        let result = planned(&sandbox, &format!("--set search.representation={engine}"));
        let search = &result["search"];
        assert_eq!(search["version"], env!("CARGO_PKG_VERSION"));
        assert_eq!(search["engine"], engine);
        let tree = search["tree"].as_str().unwrap().split_whitespace();
        assert_eq!(tree.filter(|&word| word != "|").count(), words);
        run(&sandbox, "assign out --out assigned");
        assert_eq!(&sandbox.json("assigned/result.json")["search"], search);
    }
}

#[test]
fn a_time_limit_that_is_too_short_is_named_before_the_search() {
    let sandbox = generated("--blocks 900", false, "search.time_limit = 0.01");
    let warning = "the time limit is too short for 900 blocks";
    assert!(
        sandbox
            .run(&["info", "case.toml"])
            .succeeds()
            .stderr
            .contains(warning)
    );
    let ample = sandbox.run(&["info", "case.toml", "--set", "search.time_limit=5"]);
    assert!(!ample.succeeds().stderr.contains(warning));
}
