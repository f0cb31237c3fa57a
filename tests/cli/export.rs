//! `voltplan export`, and reading back what it writes.

use serde_json::Value;

use crate::support::{Sandbox, fixture};

/// Hard and soft blocks with hostile names, a pad on two nets, an island and a sleep group.
const DESIGN: &str = "awkward.toml";

fn planned() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write(DESIGN, std::fs::read(fixture(DESIGN)).unwrap());
    sandbox.run(&["run", DESIGN, "--out", "result"]).succeeds();
    sandbox
}

fn export(sandbox: &Sandbox, file: &str) -> String {
    sandbox.run(&["export", "result", "--out", file]).succeeds();
    sandbox.read(file)
}

#[track_caller]
fn assert_same(found: &Value, sandbox: &Sandbox, metrics: &[&str]) {
    let expected = &sandbox.json("result/result.json")["metrics"];
    for name in metrics {
        let [found, expected] = [found, expected].map(|metrics| metrics[name].as_f64().unwrap());
        assert!(
            (found / expected - 1.0).abs() < 1e-4,
            "{name}: {found}, not {expected}"
        );
    }
}

#[test]
fn a_placement_comes_back_with_the_same_metrics() {
    let sandbox = planned();
    assert!(sandbox.json("result/result.json")["metrics"]["power_saving"].as_f64() > Some(0.0));
    export(&sandbox, "chip.lef");
    for file in ["chip.pl", "chip.def"] {
        export(&sandbox, file);
        let checked = sandbox.run(&["check", file, "--config", DESIGN, "--json"]);
        let metrics = ["hpwl", "area", "power", "power_network_hpwl", "cost"];
        assert_same(&checked.succeeds().json(), &sandbox, &metrics);
        sandbox
            .run(&["plot", file, "--config", DESIGN, "--out", "chip.svg"])
            .succeeds();
    }
}

#[test]
fn lef_and_def_come_back_as_a_design_with_the_same_wirelength() {
    let sandbox = planned();
    export(&sandbox, "chip.lef");
    export(&sandbox, "chip.def");
    let pins = "design.pins=offsets";
    let checked = sandbox.run(&[
        "check", "chip.def", "-c", "chip.def", "--set", pins, "--json",
    ]);
    assert_same(&checked.succeeds().json(), &sandbox, &["hpwl", "area"]);
}

#[test]
fn a_design_from_def_is_exported_in_its_own_frame_and_names() {
    let sandbox = Sandbox::empty();
    let def = fixture("lefdef/soc.def");
    let def = def.to_str().unwrap();
    sandbox
        .run(&["run", def, "--out", "result", "--set", "search.effort=0.01"])
        .succeeds();
    let written = export(&sandbox, "placed.def");
    assert!(
        written.contains("- pll PLL + FIXED ( 2000 4000 ) E ;"),
        "{written}"
    );
    assert!(written.contains(r"( core/ram\[0\] d[0] )"), "{written}");
    let script = export(&sandbox, "placed.tcl");
    assert!(
        script.contains(r"-macro_name core/ram\\\[0\\\] ") && !script.contains("pll"),
        "{script}"
    );
    let checked = sandbox.run(&["check", "placed.def", "--config", def, "--json"]);
    assert_same(&checked.succeeds().json(), &sandbox, &["hpwl"]);
}

#[test]
fn the_power_trace_sums_to_the_results_power() {
    let sandbox = planned();
    let flags = [
        "export",
        "result",
        "-o",
        "chip.flp",
        "--watts-per-unit",
        "1",
    ];
    sandbox.run(&flags).succeeds();
    let floorplan = sandbox.read("chip.flp");
    let trace = sandbox.read("chip.ptrace");
    let (names, watts) = trace.trim_end().split_once('\n').unwrap();
    let units = floorplan
        .lines()
        .skip(1)
        .map(|line| line.split('\t').next().unwrap());
    assert!(units.eq(names.split('\t')));
    let power: f64 = watts.split('\t').map(|w| w.parse::<f64>().unwrap()).sum();
    assert_same(&serde_json::json!({ "power": power }), &sandbox, &["power"]);
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let table = export(&planned(), "blocks.csv");
    assert!(table.contains("\n'=SUM(A1),"), "{table}");
    assert!(table.contains("\n\"say \"\"hi\"\"; {now\","), "{table}");
}

#[test]
fn another_tools_faults_are_named() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "two.toml",
        "[blocks]\na = { width = 4, height = 2 }\nb = { width = 4, height = 2 }",
    );
    let check = |placement: &str| {
        sandbox.write("other.pl", format!("UCLA pl 1.0\n{placement}"));
        sandbox.run(&["check", "other.pl", "--config", "two.toml"])
    };
    check("a 0 0\nb 4 0 DIMS = (2, 4) : FS").succeeds();
    check("a 0 0\nb 3 0").exits(1, &["\"a\"", "overlaps", "\"b\""]);
    check("a 0 0\nb 4 0 DIMS = (3, 2)").exits(1, &["should measure"]);
    check("a 0 0").refuses(&["does not place block `b`"]);
    check("a 0 0\nb 4 0\nc 8 0").refuses(&["other.pl:4", "no block named `c`"]);
    sandbox.run(&["check", "other.pl"]).refuses(&["--config"]);
}

#[test]
fn what_cannot_be_exported_is_refused_and_nothing_is_written() {
    let sandbox = planned();
    let refuses = |flags: &[&str], phrase| {
        sandbox
            .run(&[&["export", "result"], flags].concat())
            .refuses(&[phrase]);
    };
    refuses(&["-o", "a.def", "--microns-per-unit", "1e9"], "32-bit");
    refuses(&["-o", "a.def", "--microns-per-unit", "1e-9"], "too small");
    refuses(&["-o", "a.def", "--dbu", "7"], "LEF does not allow");
    refuses(&["-o", "a.gds"], "--format");
    refuses(
        &["-f", "csv", "-o", "result/result.json"],
        "needed for another file",
    );
    let mut result = sandbox.json("result/result.json");
    result["blocks"][0]["x"] = (-1).into();
    sandbox.write("result/result.json", result.to_string());
    sandbox
        .run(&["export", "result", "-o", "a.def"])
        .exits(1, &["nothing was exported"]);
    assert!(!sandbox.path("a.def").exists());
}

fn planned_from(design: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("top.toml", design);
    sandbox
        .run(&[
            "run",
            "top.toml",
            "-o",
            "result",
            "--set",
            "search.effort=0.05",
        ])
        .succeeds();
    sandbox
}

#[test]
fn hotspot_gets_the_whitespace_and_the_scale_of_the_power_grid() {
    let sandbox = planned_from(
        "chip_voltage = 1.2
         outline = { width = 1200, height = 800 }
         blocks.a = { width = 600, height = 400, voltages = [1.2] }
         blocks.gap_1 = { width = 600, height = 400, voltages = [1.2] }
         constraints.blocks.a.fixed = { x = 10, y = 20 }",
    );
    (sandbox.run(&["export", "result", "-o", "a.flp"]))
        .exits(0, &["--watts-per-unit", "--microns-per-unit"]);
    let numbers =
        |line: &str| Vec::from_iter(line.split('\t').filter_map(|word| word.parse::<f64>().ok()));
    let units = Vec::from_iter(sandbox.read("a.flp").lines().skip(1).map(numbers));
    let area: f64 = units.iter().map(|unit| unit[0] * unit[1]).sum();
    assert!((area / 20e-6 - 1.0).abs() < 1e-6, "{area}");
    let trace = sandbox.read("a.ptrace");
    let (names, watts) = trace.trim_end().split_once('\n').unwrap();
    assert!(names.starts_with("a\tgap_1\tgap_2"), "{names}");
    let watts = numbers(watts);
    assert_eq!(watts.len(), units.len());
    assert!((watts[0] - 0.5).abs() < 1e-9 && watts[2..].iter().all(|&own| own == 0.0));
}

#[test]
fn def_has_the_usual_resolution_unless_a_block_needs_more() {
    for (block, units) in [
        ("area = 700", 1000),
        ("width = 2.0005, height = 3", 2000),
        ("area = 0.004", 2000),
    ] {
        let sandbox = planned_from(&format!("blocks.a = {{ {block} }}"));
        let output = sandbox.run(&["export", "result", "-o", "a.def"]).succeeds();
        assert!(
            sandbox
                .read("a.def")
                .contains(&format!("MICRONS {units} ;")),
            "{block}"
        );
        assert_eq!(output.stderr.contains("--dbu"), units > 1000);
    }
}

#[test]
fn rounding_to_database_units_leaves_a_tight_floorplan_legal() {
    for areas in [&[200][..], &[2, 3, 7], &[11, 13, 17, 19, 23]] {
        let blocks = String::from_iter(areas.iter().map(|area| {
            format!(
                "blocks.b{area} = {{ area = {area}, aspect = [0.1, 10], voltages = [1.0, 1.5] }}\n"
            )
        }));
        let sandbox = planned_from(&format!(
            "chip_voltage = 1.5\noutline.whitespace = 0.001\n{blocks}"
        ));
        export(&sandbox, "a.lef");
        export(&sandbox, "a.def");
        sandbox
            .run(&["check", "a.def", "-c", "top.toml"])
            .succeeds();
    }
}

#[test]
fn a_placements_free_outline_holds_its_islands() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "top.toml",
        "chip_voltage = 1.5\nblocks.a = { width = 10, height = 10, voltages = [1.0, 1.5] }",
    );
    sandbox.write("a.pl", "a 0 0\n#! island 0 0 12 10 1");
    let checked = sandbox.run(&["check", "a.pl", "-c", "top.toml", "--json"]);
    assert_eq!(checked.succeeds().json()["area"], 120.0);
}

#[test]
fn openroad_gets_one_shifter_strategy_a_domain_and_the_user_hears_of_the_rest() {
    let sandbox = planned_from(
        r#"chip_voltage = 1.2
        signals = [{ from = "low", to = "mid" }, { from = "mid", to = "high" }]
        blocks.low = { width = 40, height = 40, voltages = [0.8] }
        blocks.mid = { width = 40, height = 40, voltages = [1.0] }
        blocks.high = { width = 40, height = 40, voltages = [1.2] }
        level_shifter = { width = 2, height = 2 }
        outline = { width = 130, height = 50 }"#,
    );
    let mid = &sandbox.json("result/result.json")["blocks"][1]["island"];
    let lost = format!("top domain: PD_ISLAND_{mid} to PD_TOP\n");
    (sandbox.run(&["export", "result", "-f", "upf-openroad", "-o", "a.upf"])).exits(0, &[&lost]);
    let upf = sandbox.read("a.upf");
    assert_eq!(upf.matches("set_level_shifter ").count(), 1, "{upf}");
    assert!(
        upf.contains("-applies_to outputs -rule low_to_high -location fanout"),
        "{upf}"
    );
}

#[test]
fn a_fence_holds_the_shifters_in_it_and_none_lies_across_it() {
    let sandbox = planned_from(
        r#"chip_voltage = 1.2
        signals = [{ from = "a", to = "b" }]
        blocks.a = { width = 40, height = 40, voltages = [0.8] }
        blocks.b = { width = 40, height = 40, voltages = [1.2] }
        level_shifter = { width = 4, height = 4, anywhere = true }
        outline = { width = 100, height = 40 }
        constraints.blocks = { a.fixed = { x = 0, y = 0 }, b.fixed = { x = 60, y = 0 } }"#,
    );
    let mut result = sandbox.json("result/result.json");
    result["level_shifters"][0]["x"] = 48.into();
    result["level_shifters"][0]["y"] = 18.into();
    for (width, kind, is_member) in [
        (40, "FENCE", false),
        (49, "GUIDE", false),
        (55, "FENCE", true),
    ] {
        result["islands"][0]["width"] = width.into();
        result["metrics"]["shifter_detour"] = 0.into();
        sandbox.write("result/result.json", result.to_string());
        let def = export(&sandbox, "a.def");
        assert!(def.contains(&format!("+ TYPE {kind} ")), "{def}");
        assert_eq!(def.contains("    shifter_1\n"), is_member, "{def}");
    }
}
