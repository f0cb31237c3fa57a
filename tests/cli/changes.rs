//! Starting from an earlier placement, and `voltplan diff`.

use serde_json::json;

use crate::support::Sandbox;

const DESIGN: &str = r#"
chip_voltage = 1.5
sleep_groups = [{ name = "media", idle = 0.5, blocks = ["a"] }]
outline = { width = 40, height = 20 }
search = { effort = 0.01 }
nets = { ab = ["a", "b"] }

[blocks]
a = { width = 10, height = 10, voltages = [1.0, 1.5] }
b = { width = 10, height = 10, voltages = [1.2, 1.5] }
"#;

const PLACEMENT: &str = "UCLA pl 1.0\na 0 0\nb 20 0\n#! background 1.5\n#! island 0 0 10 10 1.0 media\n#! voltage a 1.0\n";

fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

/// [`DESIGN`] with one more block.
fn with_block(name: &str) -> String {
    format!("{DESIGN}\"{name}\" = {{ width = 5, height = 5 }}\n")
}

#[test]
fn a_pl_or_a_def_is_a_start_even_if_the_design_has_changed() {
    let sandbox = Sandbox::empty();
    sandbox.write("old.toml", with_block("gone"));
    sandbox.write("new.toml", with_block("new"));
    sandbox.run(&words("run old.toml --out old")).succeeds();
    let old = sandbox.json("old/result.json");
    for file in ["old.pl", "old.def"] {
        sandbox.run(&["export", "old", "--out", file]).succeeds();
        let keys =
            format!("--set constraints.start_from={file} --set constraints.freeze_all_but=[]");
        sandbox
            .run(&words(&format!("run new.toml --out new --seed 5 {keys}")))
            .succeeds();
        let new = sandbox.json("new/result.json");
        for (block, axis) in [(0, "x"), (0, "y"), (1, "x"), (1, "y")] {
            let [old, new] =
                [&old, &new].map(|result| result["blocks"][block][axis].as_f64().unwrap());
            assert!((old - new).abs() < 1.1e-3, "{file}: {old}, {new}");
        }
    }
    sandbox.write("old.pl", "UCLA pl 1.0\na 0 north\n");
    sandbox
        .run(&words("run new.toml --set constraints.start_from=old.pl"))
        .refuses(&["old.pl:2"]);
}

#[test]
fn a_frozen_block_does_not_lose_its_voltage_or_its_sleep_in_silence() {
    let sandbox = Sandbox::empty();
    sandbox.write("chip.toml", DESIGN);
    sandbox.write("chip.pl", PLACEMENT);
    let run = "run chip.toml --quiet --set constraints.start_from=chip.pl --set constraints.freeze=[\"a\"]";
    assert_eq!(sandbox.run(&words(run)).succeeds().stderr, "");
    sandbox
        .run(&words(&format!("{run} --set voltage.islands=0")))
        .exits(
            0,
            &[
                "`a` ran at 1 V, and now runs at 1.5 V",
                "`a` no longer sleeps",
            ],
        );
}

#[test]
fn diff_lists_and_draws_what_has_changed() {
    let sandbox = Sandbox::empty();
    let moved =
        PLACEMENT.replace("b 20 0", "b 23 4") + "#! island 23 4 10 10 1.2\n#! voltage b 1.2\n";
    for (name, block, placement, islands) in
        [("old", "gone", PLACEMENT, 1), ("new", "<new>", &moved, 2)]
    {
        sandbox.write("chip.toml", with_block(block));
        sandbox.write("chip.pl", format!("{placement}{block} 35 15\n"));
        sandbox
            .run(&words(&format!(
                "regroup chip.pl --config chip.toml --islands {islands} --out {name}"
            )))
            .succeeds();
    }
    let found = sandbox.run(&words("diff old new --json")).succeeds().json();
    assert_eq!(
        found["metrics"]["hpwl"],
        json!({ "before": 20.0, "after": 27.0 })
    );
    assert_eq!(
        (&found["mean_move"], &found["greatest_move"]),
        (&json!(2.5), &json!(5.0))
    );
    assert_eq!(
        (&found["added"], &found["removed"]),
        (&json!(["<new>"]), &json!(["gone"]))
    );
    assert_eq!(found["islands"], json!({ "before": 1, "after": 2 }));
    let [a, b] = [&found["blocks"][0], &found["blocks"][1]];
    assert!(a["voltage"].is_null() && a["island"].is_null() && !b["island"].is_null());
    assert_eq!(b["voltage"], json!({ "before": 1.5, "after": 1.2 }));

    let summary = sandbox.run(&words("diff old new")).succeeds().stdout;
    assert!(summary.contains("b (1.5 V -> 1.2 V)"), "{summary}");
    let picture = sandbox.read("new/diff.svg");
    assert!(
        picture.contains("b moved by 5")
            && picture.contains("&lt;new&gt;")
            && !picture.contains("<new>")
    );
    sandbox
        .run(&words("diff old new --out new/result.json"))
        .refuses(&[".svg"]);
    sandbox
        .run(&words("diff old nowhere"))
        .refuses(&["nowhere"]);
}
