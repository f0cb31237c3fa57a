//! `[goal]`, and the bound on the saving.
//!
//! The tiny design draws 4,048. An island at 0.9 V saves 1,204 of that, and a sleeping one 564.

use serde_json::Value;

use crate::support::{Output, Sandbox, TINY};
use crate::sweep::{rows, statuses, sweep, sweeping};

fn run(sandbox: &Sandbox, out: &str, settings: &[&str]) -> Output {
    let mut args = vec!["run", TINY, "--out", out];
    args.extend(settings.iter().flat_map(|setting| ["--set", setting]));
    sandbox.run(&args)
}

fn metric(result: &Value, name: &str) -> f64 {
    result["metrics"][name].as_f64().unwrap()
}

#[test]
fn a_run_shows_the_most_that_its_islands_could_save() {
    let sandbox = Sandbox::new();
    let summary = run(&sandbox, "out", &["voltage.islands=1"])
        .succeeds()
        .stdout;
    assert!(
        summary.contains("1 island can save at most 29.7%"),
        "{summary}"
    );
    let bound = &sandbox.json("out/result.json")["power_saving_bound"];
    assert!((bound.as_f64().unwrap() - 1204.0 / 4048.0).abs() < 1e-12);
}

#[test]
fn a_saving_is_reached_whatever_the_weight_says() {
    let sandbox = Sandbox::new();
    let settings = [
        "voltage.islands=2",
        "weights.power=0",
        "goal.min_power_saving=0.43",
    ];
    let summary = run(&sandbox, "out", &settings).succeeds().stdout;
    assert!(
        summary.contains("met: 43.67% saved, of at least 43%"),
        "{summary}"
    );
    let result = sandbox.json("out/result.json");
    assert!((metric(&result, "cost") - metric(&result, "hpwl").ln()).abs() < 1e-9);
    sandbox.run(&["check", "out"]).succeeds();
}

#[test]
fn an_overhead_is_measured_against_the_run_with_a_single_supply() {
    let sandbox = Sandbox::new();
    run(&sandbox, "single", &["voltage.method=single"]).succeeds();
    let baseline = metric(&sandbox.json("single/result.json"), "hpwl");
    let saving_within = |overhead: f64| {
        let goal = format!("goal.max_wirelength_overhead={overhead}");
        run(&sandbox, "out", &["voltage.islands=2", &goal]).succeeds();
        let result = sandbox.json("out/result.json");
        assert_eq!(result["goal"]["baseline_hpwl"], baseline);
        assert!(metric(&result, "hpwl") <= baseline * (1.0 + overhead));
        metric(&result, "power_saving")
    };
    assert!(saving_within(0.0) >= 0.0);
    assert!((saving_within(1.0) - 1768.0 / 4048.0).abs() < 1e-12);
}

#[test]
fn a_goal_beyond_the_bound_is_refused_with_the_bound() {
    let sandbox = Sandbox::new();
    for (settings, phrases) in [
        (
            ["voltage.islands=1", "goal.min_power_saving=0.3"],
            ["with 1 island saves more than 29.7%", "of at least 2"],
        ),
        (
            ["voltage.islands=1", "goal.min_power_saving=0.437"],
            [
                "out of reach",
                "no number of islands saves more than 43.68%",
            ],
        ),
        (
            ["design.power=", "goal.min_power_saving=0.1"],
            ["a goal needs", "design.power"],
        ),
        (
            ["goal.max_wirelength_overhead=0", "goal.min_power_saving=0"],
            ["two goals", "keep one"],
        ),
        (
            ["voltage.islands=1", "goal.min_power_saving=25"],
            ["min_power_saving", "from 0 to 1"],
        ),
    ] {
        run(&sandbox, "out", &settings).refuses(&phrases);
    }
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_goal_that_only_geometry_rules_out_is_missed() {
    // The blocks fit only as a pair of rows, `a` beside `b` and `c` beside `d`, so `a` and `c` fill
    // no rectangle, and there is no room for one around them.
    let design = "chip_voltage = 2.0\n[design]\nrotate = false\n[outline]\nwidth = 41\nheight = 21\n\
        [voltage]\nislands = 1\n[search]\neffort = 0.01\n[blocks]\n\
        a = { width = 30, height = 10, voltages = [1.0, 2.0] }\n\
        b = { width = 10, height = 10 }\n\
        c = { width = 22, height = 10, voltages = [1.0, 2.0] }\n\
        d = { width = 18, height = 10 }\n";
    let sandbox = Sandbox::new();
    sandbox.write(TINY, design);
    let goal = ["goal.min_power_saving=0.4"];
    run(&sandbox, "out", &goal).exits(1, &["goal was missed: 28.12% saved"]);
    sandbox.run(&["check", "out"]).succeeds();
}

#[test]
fn a_goal_can_be_swept() {
    let sandbox = sweeping("goal.min_power_saving = [0.2, 0.9]");
    sweep(&sandbox, "out", &[]).exits(1, &["out of reach"]);
    assert_eq!(statuses(&sandbox, "out"), "ok failed");
    assert!(rows(&sandbox, "out")[0]["power_saving_bound"].starts_with("0.4367"));
}
