//! Settings at the ends of their ranges end in a result or a refusal, never in a panic.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{Output, Sandbox};

const DESIGN: &str = r#"
chip_voltage = 1.5
signals = [{ from = "a", to = "b", bits = 3 }]
level_shifter = { width = 1, height = 1 }
search.effort = 0.005
nets = { n = ["a", "b"], m = ["b", "c"] }

[blocks]
a = { width = 10, height = 20, voltages = [1.0, 1.5] }
b = { width = 13, height = 25 }
c = { area = 300, voltages = [1.2, 1.5] }
"#;

fn run(sandbox: &Sandbox, settings: &[&str]) -> Output {
    sandbox.write("d.toml", DESIGN);
    let mut command = sandbox.command(&["run", "d.toml", "--out=out", "--threads=1"]);
    command.args(settings.iter().map(|setting| format!("--set={setting}")));
    command.output().unwrap().into()
}

#[test]
fn far_blocks_vast_outlines_and_heavy_weights_are_planned() {
    for settings in [
        &["constraints.blocks.a.fixed={x=500,y=0}"][..],
        &[
            "constraints.blocks.b.fixed={x=0,y=1e8}",
            "voltage.method=per-block",
            "blocks.a.voltages=[1.0]",
        ],
        &["outline.width=1e30", "outline.height=1e30"],
        &["weights.area=100"],
        &["constraints.island_gap=1e30"],
        &["constraints.island_gap=1e30", "search.representation=bstar"],
        &["pads.p={x=-1e30,y=0}", "nets.far=[a,p]"],
        &["blocks.c.aspect=[1e6,1e6]"],
        &["blocks.c.aspect=[1e-6,1e6]", "search.representation=bstar"],
        &["voltage.method=per-block", "blocks.a.voltages=[1.0]"],
    ] {
        let sandbox = Sandbox::empty();
        run(&sandbox, settings).succeeds();
        sandbox.run(&["check", "out"]).succeeds();
    }
}

#[test]
fn a_halo_or_a_grid_that_dwarfs_the_blocks_is_refused() {
    for setting in ["constraints.halo=1e30", "constraints.grid=1e30"] {
        run(&Sandbox::empty(), &[setting]).refuses(&["dwarfs the blocks"]);
    }
}

/// Each key's ends come from the schema. `CASES` in the environment makes a longer search.
#[test]
fn no_mix_of_extreme_settings_panics() {
    let sandbox = Sandbox::empty();
    sandbox.write("d.toml", DESIGN);
    let schema = sandbox.run(&["schema"]).succeeds().json();
    let mut settings = Vec::new();
    for table in [
        "outline",
        "voltage",
        "weights",
        "constraints",
        "search",
        "stack",
        "thermal",
        "variation",
    ] {
        for (key, form) in schema["properties"][table]["properties"]
            .as_object()
            .unwrap()
        {
            let values = match form["type"].as_str().or(form["type"][0].as_str()) {
                _ if ["effort", "time_limit"].contains(&key.as_str()) => continue,
                Some("number") => ["0", "1e-6", "1e6", "1e30"].map(String::from).into(),
                Some("integer") => vec![form["minimum"].to_string(), form["maximum"].to_string()],
                Some("boolean") => vec!["true".into(), "false".into()],
                _ => (form["enum"]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .map(|word| word.to_string()))
                .collect(),
            };
            settings.extend(values.iter().map(|value| format!("{table}.{key}={value}")));
        }
    }
    settings.retain(|setting| {
        let checked = sandbox.run(&["info", "d.toml", "--set", setting]);
        assert!(
            matches!(checked.code, Some(0 | 2)),
            "{setting}: {checked:?}"
        );
        checked.code == Some(0)
    });
    settings.extend(["1e4", "1e30"].map(|x| format!("constraints.blocks.b.fixed={{x={x},y=0}}")));
    let cases = std::env::var("CASES").map_or(40, |number| number.parse().unwrap());
    let (random, mut legal) = (&mut ChaCha8Rng::seed_from_u64(1), 0);
    for _ in 0..cases {
        let count = random.random_range(2..=4);
        let chosen = Vec::from_iter((0..count).map(|_| settings.choose(random).unwrap().as_str()));
        let output = run(&sandbox, &chosen);
        assert!(matches!(output.code, Some(0..=2)), "{chosen:?}: {output:?}");
        if output.code == Some(0) {
            sandbox.run(&["check", "out"]).succeeds();
            let heat = sandbox.run(&["thermal", "out"]);
            assert!(matches!(heat.code, Some(0..=2)), "{chosen:?}: {heat:?}");
            legal += 1;
        }
    }
    assert!(legal > cases / 3, "{legal}");
}
