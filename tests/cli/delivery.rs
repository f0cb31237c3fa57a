//! `grid`, `decap` and `solve`.

use crate::support::{Sandbox, TINY};

/// A mesh that is quick to simulate. Its noise comes from the package, so decap helps anywhere.
const TECHNOLOGY: &str = "[technology]\npitch = 2000\nwidth = 2000\npad_inductance = 3\n\
                          patterns = 0\ncycles = 1\n";

fn planned() -> Sandbox {
    let sandbox = Sandbox::planned();
    sandbox.write("tech.toml", TECHNOLOGY);
    sandbox
}

#[test]
fn a_grids_deck_solves_to_its_worst_drop() {
    let sandbox = planned();
    let printed = sandbox
        .run(&["grid", "result", "--out", "grid", "--json"])
        .succeeds();
    let report = sandbox.json("grid/grid.json");
    assert_eq!(printed.json(), report);
    for supply in report["supplies"].as_array().unwrap() {
        let deck = format!("grid/{}", supply["spice"].as_str().unwrap());
        let table = sandbox.run(&["solve", &deck]).succeeds().stdout;
        let voltage = |line: &str| line.split_once(' ').unwrap().1.parse::<f64>().unwrap();
        let lowest = table.lines().skip(1).map(voltage).fold(f64::MAX, f64::min);
        let drop = supply["voltage"].as_f64().unwrap() - lowest;
        assert!((drop - supply["worst_drop"].as_f64().unwrap()).abs() < 1e-8);
        let picture = sandbox.read(&format!("grid/{}", supply["picture"].as_str().unwrap()));
        assert!(picture.contains("Static drop"));
    }
}

#[test]
fn a_missed_limit_is_status_1() {
    let sandbox = planned();
    let strict = ["grid", "result", "--set", "technology.drop_limit=0.001"];
    let output = sandbox.run(&strict).exits(1, &[]);
    assert!(output.stdout.contains("over technology.drop_limit"));
}

#[test]
fn faults_in_the_technology_are_refused() {
    let sandbox = planned();
    for (setting, cause) in [
        ("technology.pads=[]", "supply has no pad"),
        ("technology.pich=3", "did you mean `pitch`"),
        ("technology.length_unit=1", "more than"),
        ("search.seed=2", "only keys of `[technology]`"),
    ] {
        for command in ["grid", "decap"] {
            sandbox
                .run(&[command, "result", "--set", setting])
                .refuses(&[cause]);
        }
    }
}

#[test]
fn decaps_are_kept_checked_and_drawn() {
    let sandbox = planned();
    sandbox
        .run(&["decap", "result", "--config", "tech.toml"])
        .succeeds();
    sandbox.run(&["check", "result"]).succeeds();
    assert!(
        sandbox
            .read("result/floorplan.svg")
            .contains("id=\"decaps\"")
    );

    let mut result = sandbox.json("result/result.json");
    for file in ["chip.lef", "chip.def"] {
        sandbox.run(&["export", "result", "-o", file]).succeeds();
    }
    let in_def = sandbox
        .read("chip.def")
        .matches("+ PROPERTY picofarads")
        .count();
    assert_eq!(in_def, result["decaps"].as_array().unwrap().len());
    let read_back = sandbox.run(&["check", "chip.def", "--config", TINY]);
    assert_eq!(read_back.succeeds().stderr, "");

    for key in ["x", "y"] {
        result["decaps"][0][key] = result["blocks"][0][key].clone();
    }
    result["decaps"][0]["voltage"] = 7.into();
    result["decaps"][0]["capacitance"] = 1.into();
    sandbox.write("broken.json", result.to_string());
    let faults = ["overlaps decap 0", "no block runs at", "has room for"];
    sandbox.run(&["check", "broken.json"]).exits(1, &faults);
    sandbox.run(&["decap", "broken.json"]).refuses(&["--out"]);
}

#[test]
fn noise_follows_the_given_activity() {
    let sandbox = planned();
    let noise_at = |activity: u32| {
        sandbox.write("trace.csv", format!("cpu\n{activity}\n"));
        let decap = [
            "decap",
            "result",
            "--config=tech.toml",
            "--activity=trace.csv",
            "--area=0",
            "--json",
        ];
        let report = sandbox.run(&decap).exits(1, &[]).json();
        let supplies = report["supplies"].as_array().unwrap().iter();
        let in_trace = supplies.filter(|supply| supply["scenario"] == "cycles 1 to 1");
        in_trace
            .map(|supply| supply["noise"].as_f64().unwrap())
            .fold(0.0, f64::max)
    };
    let ratio = noise_at(200) / noise_at(100);
    assert!((ratio - 2.0).abs() < 0.02, "{ratio}");
}

#[test]
fn the_weights_add_their_estimates_to_the_cost() {
    let sandbox = Sandbox::new();
    let run = [
        "run",
        TINY,
        "--json",
        "--set=weights.ir_drop=2",
        "--set=weights.decap=1",
    ];
    let metrics = sandbox.run(&run).succeeds().json();
    assert!(metrics["ir_drop_estimate"].as_f64().unwrap() > 0.0);
    assert!(metrics["extra_cost"].as_f64().unwrap() > 0.0);
    assert!(metrics["decap_estimate"].is_number());
}
