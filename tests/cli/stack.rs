//! Stacked dies in every command.

use serde_json::Value;

use crate::support::Sandbox;

/// Two blocks are held to their dies, and a signal between them needs shifters.
const DESIGN: &str = r#"
chip_voltage = 1.2
signals = [{ from = "a", to = "b", bits = 2 }, { from = "b", to = "c" }]
timing = { cycle_time = 100, wire_delay = 0.01 }
level_shifter = { width = 20, height = 20, delay = 1, power = 0.01 }
technology = { length_unit = "um", power_unit = "mW" }
stack = { dies = 2, via_delay = 3, via_pitch = 10 }
outline.whitespace = 1.2
search.effort = 0.02
constraints.blocks = { a = { die = 1 }, b = { die = 0 } }
pads.clock = { x = 0, y = 100 }
nets = { ab = ["a", "b"], bc = ["b", "c"], de = ["d", "e"], clk = ["clock", "a", "d"] }

[blocks]
a = { width = 400, height = 300, voltages = [0.8, 1.2], power = [40, 300], delay = [20, 10] }
b = { width = 300, height = 300, voltages = [1.2], power = [100], delay = [10] }
c = { width = 200, height = 300, voltages = [1.2], power = [50], delay = [10] }
d = { area = 80_000, voltages = [0.9, 1.2], power = [30, 90], leakage = [3, 9] }
e = { width = 250, height = 200, voltages = [1.2], power = [20] }
"#;

fn planned() -> (Sandbox, Value) {
    let sandbox = Sandbox::empty();
    sandbox.write("d.toml", DESIGN);
    sandbox
        .run(&["run", "d.toml", "--out=out", "--animate"])
        .succeeds();
    let result = sandbox.json("out/result.json");
    (sandbox, result)
}

fn parts<'a>(result: &'a Value, kind: &str) -> &'a [Value] {
    result[kind].as_array().unwrap()
}

#[test]
fn every_part_states_its_die_and_the_vias_are_counted() {
    let (sandbox, result) = planned();
    sandbox.run(&["check", "out"]).succeeds();
    let dies = |kind| {
        Vec::from_iter(
            parts(&result, kind)
                .iter()
                .map(|own| own["die"].as_u64().unwrap()),
        )
    };
    let [1, 0, c, d, e] = dies("blocks")[..] else {
        panic!("{result}");
    };
    assert_eq!(result["metrics"]["tsvs"], 1 + c + d.abs_diff(e) + 1);
    assert!(dies("islands").contains(&1) && dies("level_shifters") == [0, 0]);
    let info = sandbox.run(&["info", "out"]).succeeds().stdout;
    assert!(
        info.contains("120.0% whitespace") && info.contains("2 dies"),
        "{info}"
    );
}

#[test]
fn pictures_show_the_dies_side_by_side() {
    let (sandbox, result) = planned();
    let svg = sandbox.read("out/floorplan.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let blocks = document
        .descendants()
        .find(|node| node.attribute("id") == Some("blocks"));
    let rects = blocks.unwrap().children().filter(|node| node.is_element());
    let mut lefts = [Vec::new(), Vec::new()];
    for (rect, block) in rects.zip(parts(&result, "blocks")) {
        let x: f64 = rect.attribute("x").unwrap().parse().unwrap();
        lefts[block["die"].as_u64().unwrap() as usize].push(x);
    }
    assert!(
        lefts[0]
            .iter()
            .all(|lower| lefts[1].iter().all(|upper| lower < upper))
    );
    for file in ["floorplan.svg", "report.html", "animation.svg"] {
        assert!(
            sandbox
                .read(&format!("out/{file}"))
                .contains("Die 1, at the heat sink")
        );
    }
}

#[test]
fn each_die_gets_its_def_and_a_net_that_leaves_it_gets_a_pin() {
    let (sandbox, _) = planned();
    for name in [
        "chip.def",
        "chip.tcl",
        "chip.csv",
        "chip.upf",
        "chip.lef",
        "chip.upf-openroad",
    ] {
        sandbox.run(&["export", "out", "--out", name]).succeeds();
    }
    let [lower, upper] = [0, 1].map(|die| sandbox.read(&format!("chip.die{die}.def")));
    assert!(
        lower.contains("- b b ") && !lower.contains("- a a ") && lower.contains("- shifter_2 ")
    );
    assert!(upper.contains("- a a ") && !upper.contains("- b b ") && !upper.contains("shifter_"));
    assert!(lower.contains("- clock + NET clk") && !upper.contains("- clock "));
    assert!(
        [lower, upper]
            .iter()
            .all(|def| def.contains("- via_1 + NET ab"))
    );
    assert!(sandbox.read("chip.die1.tcl").contains("-macro_name a "));
    assert!(!sandbox.read("chip.die0.tcl").contains("-macro_name a "));
    let csv = sandbox.read("chip.csv");
    assert!(
        csv.lines()
            .zip([",die", ",1", ",0"])
            .all(|(row, end)| row.ends_with(end))
    );
    sandbox.write("chip.die2.def", "");
    sandbox
        .run(&["export", "out", "--out", "chip.def"])
        .exits(0, &["chip.die2.def is of an earlier"]);
    let check = ["check", "chip.die0.def", "--config", "d.toml"];
    sandbox.run(&check).refuses(&["which die"]);
}

#[test]
fn a_placement_a_design_and_hotspots_files_come_back_whole() {
    let (sandbox, result) = planned();
    for name in ["chip.pl", "chip.toml", "chip.flp"] {
        sandbox.run(&["export", "out", "--out", name]).succeeds();
    }
    sandbox
        .run(&["check", "chip.pl", "--config", "chip.toml", "--out", "back"])
        .succeeds();
    let back = sandbox.json("back/result.json");
    for metric in ["tsvs", "power", "critical_delay"] {
        assert_eq!(back["metrics"][metric], result["metrics"][metric]);
    }
    let peak = |args: &[&str]| {
        let report = sandbox
            .run(&[&["thermal", "--json"], args].concat())
            .succeeds()
            .json();
        report["peak_temperature"].as_f64().unwrap()
    };
    // HotSpot's trace has no leakage, and a very large scale keeps it constant.
    let own = peak(&["back", "--set=thermal.leakage_scale=1e6"]);
    assert!((own - peak(&["chip.lcf", "--power=chip.ptrace"])).abs() < 0.02);
}

#[test]
fn a_command_either_works_on_a_stack_or_says_that_it_cannot() {
    let (sandbox, _) = planned();
    for command in [
        "grid out",
        "decap out",
        "route out",
        "regroup out",
        "run d.toml --set weights.ir_drop=1",
    ] {
        sandbox
            .run(&Vec::from_iter(command.split(' ')))
            .refuses(&["cannot yet", "stack"]);
    }
    for command in [
        "assign out",
        "check out/assigned",
        "supplies out --count 2",
        "balance d.toml --rails 3",
        "plot out --nets --colour slack --width 3.3in --out figure.pdf",
        "run d.toml --out next --set constraints.start_from=out --set constraints.blocks.a.die=0",
    ] {
        sandbox.run(&Vec::from_iter(command.split(' '))).succeeds();
    }
    let diff = sandbox.run(&["diff", "out", "next"]).succeeds();
    assert!(diff.stdout.contains("a (1 -> 0)"), "{}", diff.stdout);
}

#[test]
fn the_built_in_stack_is_legal_and_saves_power() {
    let sandbox = Sandbox::empty();
    sandbox.run(&["init", "--stacked"]).succeeds();
    let run = ["run", "chip.toml", "--json", "--set=search.effort=0.02"];
    let metrics = sandbox.run(&run).succeeds().json();
    assert!(metrics["power_saving"].as_f64().unwrap() > 0.3);
    assert!(metrics["peak_temperature"].as_f64().unwrap() < 358.15);
}
