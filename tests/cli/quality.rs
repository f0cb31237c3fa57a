//! The search's quality: generated designs of each kind must keep their mean cost within a bound.
//!
//! The cost is a logarithm, so 0.01 is about 1% of wire. Each bound is the mean of 18 seeds with
//! version 0.1, plus three standard errors of a mean of six.
//! Lower a bound when the search improves; a failure prints the new mean.

use crate::support::Sandbox;

const SEEDS: u32 = 6;

struct Case {
    /// The arguments of `gen design`.
    design: &'static str,
    /// The `--kind` of `gen power`, if there is a power file.
    power: Option<&'static str>,
    config: &'static str,
    bound: f64,
}

#[track_caller]
fn holds(case: Case) {
    let sandbox = Sandbox::empty();
    let run = |line: &str| {
        let args: Vec<&str> = line.split(' ').collect();
        sandbox.run(&args).succeeds().stdout
    };
    run(&format!("gen design {} --out d", case.design));
    let mut config = format!("design.path = 'd'\nsearch.effort = 0.02\n{}\n", case.config);
    if let Some(kind) = case.power {
        run(&format!("gen power d --kind {kind} --out power.toml"));
        config += "design.power = 'power.toml'\n";
    }
    sandbox.write("case.toml", config);
    let cost = |seed: u32| {
        run(&format!(
            "run case.toml --out out --threads 1 --seed {seed}"
        ));
        let result = sandbox.json("out/result.json");
        result["metrics"]["cost"].as_f64().unwrap()
    };
    let mean = (1..=SEEDS).map(cost).sum::<f64>() / f64::from(SEEDS);
    assert!(mean <= case.bound, "mean {mean:.4} > {}", case.bound);
}

#[test]
fn hard_blocks() {
    holds(Case {
        design: "--blocks 60",
        power: None,
        config: "outline.whitespace = 0.15",
        bound: 10.968,
    });
}

#[test]
fn soft_blocks() {
    holds(Case {
        design: "--blocks 60 --soft 1",
        power: None,
        config: "outline.whitespace = 0.05",
        bound: 10.926,
    });
}

#[test]
fn few_blocks() {
    holds(Case {
        design: "--blocks 12",
        power: None,
        config: "outline.whitespace = 0.15",
        bound: 9.046,
    });
}

#[test]
fn free_outline() {
    holds(Case {
        design: "--blocks 40 --soft 0.3",
        power: None,
        config: "design.pads = 'scaled'",
        bound: 21.525,
    });
}

#[test]
fn area_alone() {
    holds(Case {
        design: "--blocks 40",
        power: None,
        config: "weights.wirelength = 0",
        bound: 11.095,
    });
}

#[test]
fn b_star_trees() {
    holds(Case {
        design: "--blocks 40",
        power: None,
        config: "outline.whitespace = 0.15\nsearch.representation = 'bstar'",
        bound: 10.44,
    });
}

#[test]
fn islands() {
    holds(Case {
        design: "--blocks 50",
        power: Some("islands"),
        config: "outline.whitespace = 0.15\nweights.power = 3",
        bound: 46.282,
    });
}

#[test]
fn sleep_groups() {
    holds(Case {
        design: "--blocks 50 --soft 1",
        power: Some("sleep"),
        config: "outline.whitespace = 0.15\nweights.power = 3",
        bound: 45.495,
    });
}

#[test]
fn timing() {
    holds(Case {
        design: "--blocks 45",
        power: Some("timing4"),
        config: "outline.whitespace = 0.15\nvoltage.method = 'per-block'",
        bound: 21.465,
    });
}

#[test]
fn ir_drop() {
    holds(Case {
        design: "--blocks 24",
        power: None,
        config: "outline.whitespace = 0.3\nweights.ir_drop = 1",
        bound: 13.099,
    });
}

#[test]
fn constraints() {
    holds(Case {
        design: "--blocks 40",
        power: None,
        config: "outline.whitespace = 0.25
            constraints.halo = 1
            constraints.keep_out = [{ x = 0, y = 0, width = 40, height = 40 }]
            constraints.blocks.b0.fixed = { x = 120, y = 130 }
            constraints.blocks.b1.edge = 'right'",
        bound: 10.476,
    });
}
