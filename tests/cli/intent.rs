//! Power intent that holds: where cells lie, which blocks sleep, and which voltages they must have.

use serde_json::Value;

use crate::support::Sandbox;

/// `a` sends to `b`, which sends back. `a` and `c` may sleep.
const DESIGN: &str = r#"
chip_voltage = 1.5
signals = [{ from = "a", to = "b", bits = 2 }, { from = "b", to = "a" }]
sleep_groups = [{ name = "media", idle = 0.5, blocks = ["a", "c"] }]
outline = { width = 40, height = 12 }
search = { effort = 0.01 }
level_shifter = { width = 1, height = 1, power = 0.1 }

[blocks]
a = { width = 10, height = 10, voltages = [1.0, 1.5] }
b = { width = 10, height = 10, voltages = [1.2, 1.5] }
c = { width = 10, height = 10, voltages = [1.2, 1.5] }

[nets]
ab = ["a", "b"]
bc = ["b", "c"]
"#;

const BLOCKS: &str = "UCLA pl 1.0\na 0 0\nb 14 0\nc 28 0\n#! background 1.5\n";

/// A placement with `a` in an island that reaches to x = 12, and its shifters at `x`.
fn placement(sleep: &str, x: u32) -> String {
    format!(
        "{BLOCKS}#! island 0 0 12 12 1.0 {sleep}\n#! voltage a 1.0\n#! shifter {x} 0 1 1 a b\n#! shifter {x} 1 1 1 a b\n"
    )
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("chip.toml", DESIGN);
    sandbox.write("chip.pl", placement("", 12));
    sandbox
}

fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

fn voltages(result: &Value) -> Vec<f64> {
    let blocks = result["blocks"].as_array().unwrap().iter();
    blocks
        .map(|block| block["voltage"].as_f64().unwrap())
        .collect()
}

#[test]
fn signals_may_form_a_loop_unless_there_is_a_cycle_time() {
    let sandbox = sandbox();
    for method in ["islands", "per-block"] {
        sandbox
            .run(&words(&format!(
                "run chip.toml --out result --set voltage.method={method}"
            )))
            .succeeds();
        sandbox.run(&words("check result")).succeeds();
        assert_eq!(
            sandbox.json("result/result.json")["metrics"]["level_shifters"],
            2
        );
    }
    let timing = "--set timing.cycle_time=9 --set timing.wire_delay=0";
    sandbox
        .run(&words(&format!("run chip.toml {timing}")))
        .refuses(&["loop"]);
    sandbox
        .run(&words(&format!("assign result {timing}")))
        .refuses(&["loop"]);
}

#[test]
fn a_shifter_without_power_in_another_tools_placement_is_a_warning() {
    let sandbox = sandbox();
    let check = |sleep, x| {
        sandbox.write("chip.pl", placement(sleep, x));
        sandbox
            .run(&words("check chip.pl --config chip.toml"))
            .succeeds()
    };
    assert!(check("media", 11).stderr.contains("does not power them: 2"));
    assert_eq!(check("", 11).stderr + &check("media", 12).stderr, "");
}

#[test]
fn the_summary_names_the_blocks_that_were_left_awake() {
    let sandbox = sandbox();
    sandbox.write("chip.pl", placement("media", 12));
    let summary = sandbox
        .run(&words("check chip.pl --config chip.toml"))
        .succeeds()
        .stdout;
    assert!(
        summary
            .lines()
            .any(|line| line.split_whitespace().eq(["left", "awake", "c"])),
        "{summary}"
    );
}

#[test]
fn regrouping_keeps_a_required_group_asleep_even_if_that_saves_nothing() {
    let sandbox = sandbox();
    sandbox.write(
        "chip.toml",
        DESIGN.replace("idle = 0.5", "idle = 0, required = true"),
    );
    sandbox
        .run(&words("check chip.pl --config chip.toml"))
        .exits(1, &["must lie in an island that sleeps"]);
    sandbox.write(
        "chip.pl",
        placement("media", 12) + "#! island 28 0 10 10 1.5 media\n",
    );
    sandbox
        .run(&words(
            "regroup chip.pl --config chip.toml --islands 2 --out result",
        ))
        .succeeds();
    let islands = &sandbox.json("result/result.json")["islands"];
    assert!(islands[0]["sleep_group"] == "media" && islands[1]["sleep_group"] == "media");
    sandbox
        .run(&words("assign result --set voltage.method=per-block"))
        .refuses(&["`a` must sleep with `media`"]);
}

#[test]
fn every_command_takes_a_block_that_lacks_the_chip_voltage() {
    let sandbox = sandbox();
    sandbox.write("chip.toml", DESIGN.replace("[1.0, 1.5]", "[0.9, 1.0]"));
    let checked = sandbox
        .run(&words("check chip.pl --config chip.toml --json"))
        .succeeds();
    let saving = checked.json()["power_saving"].as_f64().unwrap();
    assert!((saving + 0.2 / 550.0).abs() < 1e-12, "{saving}");
    for command in [
        "info chip.toml",
        "regroup chip.pl --config chip.toml --islands 1 --out result",
        "assign result --out lower",
        "assign result --set voltage.method=per-block --set voltage.supplies=2 --out two",
        "supplies chip.toml --count 2",
        "balance chip.toml --rails 2",
        "export result --format upf",
        "grid result",
    ] {
        sandbox.run(&words(command)).succeeds();
    }
    assert_eq!(
        voltages(&sandbox.json("lower/result.json")),
        [0.9, 1.5, 1.5]
    );
    assert_eq!(voltages(&sandbox.json("two/result.json")), [0.9, 1.2, 1.2]);
    sandbox
        .run(&words("supplies chip.toml --count 1"))
        .exits(1, &[]);
    for (key, phrase) in [
        (
            "voltage.method=single",
            "`a` does not list the chip voltage",
        ),
        ("voltage.islands=0", "`a` does not list the chip voltage"),
        ("voltage.supplies=1", "no two of `a` and `b`"),
    ] {
        sandbox
            .run(&["run", "chip.toml", "--set", key])
            .refuses(&[phrase]);
    }
}

#[test]
fn the_upf_says_where_the_shifters_lie() {
    let sandbox = sandbox();
    sandbox
        .run(&words(
            "regroup chip.pl --config chip.toml --islands 1 --out result",
        ))
        .succeeds();
    let mut result = sandbox.json("result/result.json");
    result["islands"][0]["width"] = 12.into();
    result["islands"][0]["sleep_group"] = Value::Null;
    for (places, location) in [
        ([10, 11], "self"),
        ([12, 13], "parent"),
        ([11, 12], "automatic"),
    ] {
        for (cell, x) in places.into_iter().enumerate() {
            result["level_shifters"][cell]["x"] = x.into();
            result["level_shifters"][cell]["y"] = 4.5.into();
        }
        result["metrics"]["shifter_detour"] = 0.into();
        result["metrics"]["power"] = 550.2.into();
        result["metrics"]["power_saving"] = (1.0 - 550.2 / 675.0).into();
        result["metrics"]["cost"] = (28_f64.ln() + 550.2_f64.ln()).into();
        sandbox.write("result/result.json", result.to_string());
        sandbox
            .run(&words("export result --out chip.upf"))
            .succeeds();
        let upf = sandbox.read("chip.upf");
        assert!(
            upf.contains(&format!("outputs -rule low_to_high -location {location}")),
            "{upf}"
        );
    }
}

/// Twelve blocks in a ring. Every third must sleep, and two lack the chip voltage, so the nets pull
/// each of them away from its like.
fn needy_design() -> String {
    let mut design = "chip_voltage = 1.2
        sleep_groups = [{ name = 'media', idle = 0, required = true, blocks = ['b0', 'b3', 'b6', 'b9'] }]
        outline = { whitespace = 0.4 }
        voltage = { islands = 2 }
        search = { effort = 0.02 }\n"
        .to_owned();
    for block in 0..12 {
        let voltages = match block {
            1 | 7 => "[1.8]",
            _ => "[1.0, 1.2]",
        };
        let (width, next) = (8 + block % 4, (block + 1) % 12);
        design += &format!(
            "blocks.b{block} = {{ width = {width}, height = 10, voltages = {voltages} }}
            nets.n{block} = ['b{block}', 'b{next}']\n"
        );
    }
    design
}

#[test]
fn the_search_gives_each_block_the_voltage_and_the_sleep_that_it_needs() {
    let sandbox = Sandbox::empty();
    let signals = "signals = [{ from = 'b0', to = 'b1', bits = 4 }, { from = 'b1', to = 'b2' }]\n";
    sandbox.write("chip.toml", signals.to_owned() + &needy_design());
    for keys in [
        "search.seed=1",
        "weights.power=0",
        "search.representation=bstar",
        "voltage.background=free",
        "voltage.supplies=2",
        "constraints.island_gap=1",
        "level_shifter={width=1,height=1} --set timing={cycle_time=60,wire_delay=1}",
    ] {
        let command = format!("run chip.toml --out result --set {keys}");
        let output = sandbox.run(&words(&command));
        assert_eq!(output.code, Some(0), "{keys}: {}", output.stderr);
        let result = sandbox.json("result/result.json");
        assert_eq!([1, 7].map(|block| voltages(&result)[block]), [1.8; 2]);
        for block in [0, 3, 6, 9] {
            let island = result["blocks"][block]["island"].as_u64().unwrap();
            assert_eq!(result["islands"][island as usize]["sleep_group"], "media");
        }
    }
}
