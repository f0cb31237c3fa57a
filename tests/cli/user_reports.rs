//! Troubles that users have reported of other floorplanners and macro placers. Those about
//! constraints and exports are tested with these features.

use serde_json::Value;

use crate::support::{Sandbox, TINY};
use crate::sweep::{rows, sweep, sweeping};

const BRIEF: &str = "search.effort=0.01";

fn floorplan(sandbox: &Sandbox, folder: &str) -> [Value; 3] {
    let result = sandbox.json(&format!("{folder}/result.json"));
    ["blocks", "islands", "metrics"].map(|key| result[key].clone())
}

/// Seventy macros of four sizes in a chain, which cover `utilisation` of a square outline.
fn seventy_macros(utilisation: f64) -> String {
    let sizes = [(10, 10), (20, 10), (15, 25), (30, 12)];
    let mut text = format!("outline.whitespace = {}\n", 1.0 / utilisation - 1.0);
    for (index, (width, height)) in sizes.iter().cycle().take(70).enumerate() {
        let next = (index + 1) % 70;
        text += &format!("blocks.m{index} = {{ width = {width}, height = {height} }}\n");
        text += &format!("nets.n{index} = ['m{index}', 'm{next}']\n");
    }
    text
}

#[test]
fn small_macros_are_placed_in_a_huge_outline_and_in_a_tight_one() {
    let sandbox = Sandbox::empty();
    for (utilisation, seeds) in [(0.015, 1..=3), (0.85, 1..=1)] {
        sandbox.write("d.toml", seventy_macros(utilisation));
        for seed in seeds.map(|seed| seed.to_string()) {
            let args = ["run", "d.toml", "--seed", &seed, "--set", BRIEF];
            sandbox.run(&args).succeeds();
        }
    }
}

#[test]
fn the_best_state_keeps_its_soft_shapes_and_voltages() {
    let sandbox = Sandbox::empty();
    let design = ["gen", "design", "--blocks=12", "--soft=1", "--out=d"];
    sandbox.run(&design).succeeds();
    sandbox.run(&["gen", "power", "d", "--out=p"]).succeeds();
    let config =
        "design = { path = 'd', power = 'p' }\noutline.whitespace = 0.05\nweights.power = 3";
    sandbox.write("c.toml", config);
    let claimed = sandbox.run(&["run", "c.toml", "--set", BRIEF, "--json"]);
    let claimed = claimed.succeeds().json();
    let recomputed = sandbox.run(&["check", "out/c", "--json"]).succeeds().json();
    assert_eq!(claimed, recomputed);
    assert!(claimed["power_saving"].as_f64().unwrap() > 0.0);
}

#[test]
fn a_tall_and_a_wide_block_that_cannot_share_the_outline_are_refused() {
    let sandbox = Sandbox::empty();
    let design =
        "blocks = { wide = { width = 90, height = 20 }, tall = { width = 20, height = 90 } }
                  outline = { width = 100, height = 100 }";
    sandbox.write("d.toml", design);
    let upright = sandbox.run(&["run", "d.toml", "--set", "design.rotate=false"]);
    upright.refuses(&["`wide`", "`tall`", "do not fit together"]);
    sandbox.run(&["run", "d.toml", "--set", BRIEF]).succeeds();
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let sandbox = Sandbox::empty();
    let results = ["1", "2", "8"].map(|threads| {
        let args = [
            "run",
            "--set",
            BRIEF,
            "--threads",
            threads,
            "--out",
            threads,
        ];
        sandbox.run(&args).succeeds();
        floorplan(&sandbox, threads)
    });
    assert!(results.iter().all(|result| *result == results[0]));
}

#[test]
fn a_sweep_of_ten_seeds_ignores_its_workers_and_its_best_run_can_be_made_again() {
    let sandbox = sweeping("'search.seed' = { from = 1, to = 10 }");
    let [one, two, eight] = ["1", "2", "8"].map(|workers| {
        sweep(&sandbox, workers, &["--threads", workers]).succeeds();
        rows(&sandbox, workers)
    });
    assert!(one == two && one == eight);

    let cost = |run: usize| one[run]["cost"].parse::<f64>().unwrap();
    let best = (0..10).min_by(|&a, &b| cost(a).total_cmp(&cost(b)));
    let best = format!("8/runs/{}", one[best.unwrap()]["run"]);
    let seed = sandbox.json(&format!("{best}/result.json"))["run"]["seed"].to_string();
    let again = ["run", TINY, "--seed", &seed, "--out", "again"];
    sandbox.run(&again).succeeds();
    assert_eq!(floorplan(&sandbox, "again"), floorplan(&sandbox, &best));
}

#[test]
fn scientific_offsets_and_pads_with_or_without_a_fixed_mark_are_read() {
    let sandbox = Sandbox::new();
    let nets = sandbox.read("tiny.nets");
    sandbox.write("tiny.nets", nets.replace("%50.0", "%1.2e-05"));
    sandbox.write("tiny.pl", "clk 0 30 : N /FIXED\ndata 66 10\n");
    sandbox.run(&["run", TINY]).succeeds();
    let problem = &sandbox.json("out/tiny/result.json")["problem"];
    assert_eq!(problem["nets"][0]["pins"][0]["dx"], 1.2e-05 / 100.0);
    assert_eq!(
        [&problem["pads"][0]["y"], &problem["pads"][1]["y"]],
        [30, 10]
    );

    sandbox.write("tiny.nets", nets.replace("%50.0", "%1.2e-"));
    sandbox.run(&["run", TINY]).refuses(&["tiny.nets:7"]);
}
