//! `[constraints]`, by way of troubles that users have reported of other macro placers.

use serde_json::Value;

use crate::support::Sandbox;

const BRIEF: &str = "search.effort=0.005";

/// Four blocks in a ring of nets, to which a test adds its outline and constraints.
const FOUR: &str = "
blocks.a = { width = 30, height = 10 }
blocks.b = { width = 10, height = 25 }
blocks.c = { width = 20, height = 12 }
blocks.d = { width = 14, height = 14 }
nets = { ab = ['a', 'b'], bc = ['b', 'c'], cd = ['c', 'd'], da = ['d', 'a'] }
";

fn with(config: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("c.toml", config);
    sandbox
}

/// Plans `c.toml` into the folder `result`, and returns the blocks.
#[track_caller]
fn plan(sandbox: &Sandbox, settings: &[&str]) -> Vec<Value> {
    let mut args = vec!["run", "c.toml", "--out", "result", "--set", BRIEF];
    args.extend(settings.iter().flat_map(|setting| ["--set", setting]));
    sandbox.run(&args).succeeds();
    let result = sandbox.json("result/result.json");
    result["blocks"].as_array().unwrap().clone()
}

fn export(sandbox: &Sandbox, file: &str) -> String {
    sandbox.run(&["export", "result", "--out", file]).succeeds();
    sandbox.read(file)
}

fn rect(block: &Value) -> [f64; 4] {
    ["x", "y", "width", "height"].map(|key| block[key].as_f64().unwrap())
}

/// The free length between two rectangles in x and in y, which is negative where they face.
fn gaps(a: [f64; 4], b: [f64; 4]) -> [f64; 2] {
    [0, 1].map(|i| (a[i] - b[i] - b[i + 2]).max(b[i] - a[i] - a[i + 2]) + 1e-4)
}

fn is_clear(a: [f64; 4], b: [f64; 4]) -> bool {
    gaps(a, b).iter().any(|&gap| gap >= 0.0)
}

#[test]
fn new_macros_are_placed_among_thirty_frozen_ones() {
    let design = |count: usize| {
        let mut text = String::from("outline = { width = 110, height = 100 }\n");
        for i in 0..count {
            let (width, height) = (8 + i * 7 % 13, 9 + i * 5 % 11);
            text += &format!("blocks.m{i} = {{ width = {width}, height = {height} }}\n");
            text += &format!("nets.n{i} = ['m{i}', 'm{}']\n", i / 2 + usize::from(i < 2));
        }
        text
    };
    let sandbox = with(&design(30));
    let before = plan(&sandbox, &[]);
    sandbox.write("first.json", sandbox.read("result/result.json"));
    let frozen = "constraints = { start_from = 'first.json', freeze_all_but = [] }";
    sandbox.write("c.toml", design(33) + frozen);
    let after = plan(&sandbox, &[]);
    assert_eq!((&after[..30], after.len()), (&before[..], 33));
}

#[test]
fn a_fixed_block_without_nets_is_avoided_and_exported() {
    let sandbox = with(&format!(
        "{FOUR}outline = {{ width = 60, height = 60 }}
         blocks.lonely = {{ width = 16, height = 16 }}
         constraints.blocks.lonely.fixed = {{ x = 22, y = 22 }}"
    ));
    let blocks = plan(&sandbox, &[]);
    let lonely = [22.0, 22.0, 16.0, 16.0];
    assert_eq!(rect(&blocks[4]), lonely);
    assert!(blocks[..4].iter().all(|b| is_clear(rect(b), lonely)));
    for extension in ["pl", "def", "lef", "tcl", "flp", "csv"] {
        assert!(export(&sandbox, &format!("chip.{extension}")).contains("lonely"));
    }
}

#[test]
fn a_keep_out_on_the_best_place_stays_empty() {
    let sandbox = with(
        "outline = { width = 100, height = 100 }
         blocks.a = { width = 10, height = 10 }
         pads.p = { x = 45, y = 50 }
         nets.n = ['a', 'p']
         constraints.keep_out = [{ x = 30, y = 30, width = 40, height = 40 }]",
    );
    for representation in ["polish", "bstar"] {
        let setting = format!("search.representation={representation}");
        let [x, y, ..] = rect(&plan(&sandbox, &[&setting])[0]);
        assert!((x - 20.0).abs() + (y - 45.0).abs() < 0.01, "{x}, {y}");
    }
}

#[test]
fn halos_keep_to_the_dies_axes_when_blocks_turn() {
    // Only turned blocks fit, and only if they abut in x.
    let sandbox = with(
        "outline = { width = 20, height = 68 }
         blocks.a = { width = 30, height = 10 }
         blocks.b = { width = 30, height = 10 }
         blocks.c = { width = 30, height = 10 }
         blocks.d = { width = 30, height = 10 }
         nets = { ab = ['a', 'b'], bc = ['b', 'c'], cd = ['c', 'd'] }
         constraints = { halo = [0, 5], blocks.d.halo = [0, 8] }",
    );
    let blocks: Vec<_> = plan(&sandbox, &[]).iter().map(rect).collect();
    for (second, &b) in blocks.iter().enumerate() {
        assert_eq!(b[2..], [10.0, 30.0]);
        for &a in &blocks[..second] {
            let [x, y] = gaps(a, b);
            assert!(x >= 0.0 || y >= if second == 3 { 8.0 } else { 5.0 });
        }
    }
}

#[test]
fn a_corner_block_stays_on_the_grid_and_in_the_die_through_export_and_import() {
    let sandbox = with(&format!(
        "{FOUR}outline = {{ width = 50.3, height = 47.9 }}
         constraints = {{ grid = 0.7, blocks.d.edge = 'top-right' }}"
    ));
    let [x, y, ..] = rect(&plan(&sandbox, &[])[3]);
    assert!((x - 35.7).abs() + (y - 33.6).abs() < 1e-9, "{x}, {y}");
    let cost = |metrics: &Value| metrics["cost"].as_f64().unwrap();
    let planned = cost(&sandbox.json("result/result.json")["metrics"]);
    for (file, place) in [("chip.def", "( 35700 33600 )"), ("chip.pl", "35.")] {
        assert!(export(&sandbox, file).contains(place));
        let checked = sandbox.run(&["check", file, "--config", "c.toml", "--json"]);
        assert!((cost(&checked.succeeds().json()) - planned).abs() < 1e-9);
    }
}

#[test]
fn a_fixed_block_off_the_grid_is_refused_at_once() {
    let rules = "constraints = { grid = 0.005, blocks.c.fixed = { x = 10.001, y = 0 } }";
    let refused = with(&format!("{FOUR}{rules}")).run(&["run", "c.toml"]);
    refused.refuses(&["`c`", "off the grid of 0.005"]);
}

#[test]
fn blocks_that_may_not_turn_are_upright_in_def() {
    // The blocks would rather lie down, to be near the pads.
    let sandbox = with(
        "outline = { width = 70, height = 40 }
         blocks = { a = { width = 5, height = 30 }, b = { width = 5, height = 30 } }
         pads = { p = { x = 16, y = -100 }, q = { x = 54, y = -100 } }
         nets = { ap = ['a', 'p'], bq = ['b', 'q'] }",
    );
    let upright = |settings: &[&str]| {
        plan(&sandbox, settings);
        let def = export(&sandbox, "chip.def");
        ["- a a", "- b b"].map(|start| {
            let line = def.lines().find(|line| line.contains(start)).unwrap();
            line.ends_with(") N ;")
        })
    };
    let (none, only_b) = ("design.rotate=false", "constraints.blocks.b.rotate=true");
    assert_eq!(upright(&[none]), [true, true]);
    assert!(upright(&["constraints.blocks.a.rotate=false"])[0]);
    assert!(upright(&[none, only_b])[0]);
    // Only a turned block fits here, so its own leave must count.
    let narrow = ["outline.height=30", "blocks.b.height=45", none, only_b];
    assert_eq!(upright(&narrow), [true, false]);
}

const TWO_VOLTAGES: &str = "
chip_voltage = 1.2
blocks.a = { width = 30, height = 10, voltages = [0.8, 1.2] }
blocks.b = { width = 10, height = 25, voltages = [1.0, 1.2] }
blocks.c = { width = 20, height = 12, voltages = [0.8, 1.2] }
blocks.d = { width = 14, height = 14 }
nets = { ab = ['a', 'b'], bc = ['b', 'c'], cd = ['c', 'd'], da = ['d', 'a'] }
";

#[test]
fn each_upf_dialect_keeps_to_its_own_commands() {
    let sandbox = with(TWO_VOLTAGES);
    let blocks = plan(&sandbox, &["constraints.same_island=[['a', 'c']]"]);
    assert_eq!(blocks[0]["island"], blocks[2]["island"]);
    let commands = |format: &str| {
        let args = ["export", "result", "--format", format, "--out", "intent"];
        sandbox.run(&args).succeeds();
        let text = sandbox.read("intent");
        assert!(text.contains("-elements {a c}"), "{text}");
        let lines = text
            .lines()
            .filter(|line| line.starts_with(char::is_alphabetic));
        let verbs = lines.map(|line| line.split(' ').next().unwrap().to_owned());
        verbs.collect::<std::collections::BTreeSet<_>>()
    };
    let standard = commands("upf");
    for verb in ["upf_version", "create_supply_set", "add_power_state"] {
        assert!(standard.contains(verb), "{standard:?}");
    }
    assert!(commands("upf-openroad").iter().eq([
        "create_power_domain",
        "set_domain_area",
        "set_domain_voltage",
        "set_level_shifter",
        "set_level_shifter_cell",
    ]));
}

#[test]
fn blocks_with_no_voltage_in_common_are_refused_an_island() {
    let rules = "constraints.same_island = [['a', 'b']]";
    let refused = with(&format!("{TWO_VOLTAGES}{rules}")).run(&["run", "c.toml"]);
    refused.refuses(&["`a` and `b` must share an island", "no voltage"]);
}

/// Soft blocks of different areas and limits, and a hard one.
const SOFT: &str = "
blocks.a = { area = 200, aspect = [0.25, 4] }
blocks.b = { area = 180, aspect = [1.5, 3] }
blocks.c = { width = 20, height = 12 }
blocks.d = { area = 230, aspect = [0.25, 4] }
blocks.e = { area = 150, aspect = [0.25, 1] }
nets = { ab = ['a', 'b'], bc = ['b', 'c'], cd = ['c', 'd'], de = ['d', 'e'] }
outline.whitespace = 0.3
";

#[test]
fn blocks_of_the_same_shape_share_a_width_and_a_height() {
    let sandbox = with(&format!(
        "{SOFT}constraints.same_shape = [['a', 'b'], ['d', 'c']]"
    ));
    for setting in ["search.seed=1", "search.seed=2", "outline="] {
        let blocks = plan(&sandbox, &[setting]);
        let upright = |index: usize| {
            let [_, _, width, height] = rect(&blocks[index]);
            let orientation = blocks[index]["orientation"].as_str().unwrap();
            if orientation.ends_with(['E', 'W']) {
                [height, width]
            } else {
                [width, height]
            }
        };
        let [width, height] = upright(0);
        assert_eq!(upright(1), [width, height]);
        assert!((width * height - 200.0).abs() < 1e-6 && width / height > 1.499);
        assert_eq!([upright(2), upright(3)], [[20.0, 12.0]; 2]);
    }
    // The result stores the rule, so that `check` holds a floorplan to it.
    let mut result = sandbox.json("result/result.json");
    result["problem"]["constraints"]["block_lists"]["same_shape"][0][1] = "e".into();
    sandbox.write("edited.json", result.to_string());
    (sandbox.run(&["check", "edited.json"])).exits(1, &["must have the same width and height"]);
}

#[test]
fn blocks_that_cannot_share_a_shape_are_refused() {
    for pair in ["'b', 'e'", "'c', 'e'"] {
        let sandbox = with(&format!("{SOFT}constraints.same_shape = [[{pair}]]"));
        (sandbox.run(&["run", "c.toml"])).refuses(&["and `e` must have the same shape"]);
    }
    // The areas sum to 1,000, and `e` grows by 80.
    let sandbox = with(&format!("{SOFT}constraints.same_shape = [['d', 'e']]"));
    let tight = sandbox.run(&["run", "c.toml", "--set", "outline.whitespace=0.05"]);
    tight.refuses(&["grown to share their shapes", "103% of the outline"]);
}

#[test]
fn a_weight_on_displacement_keeps_blocks_near_the_earlier_result() {
    let sandbox = with("design.path = 'd'\noutline.whitespace = 0.2");
    (sandbox.run(&["gen", "design", "--blocks", "30", "--out", "d"])).succeeds();
    let refused = sandbox.run(&["run", "c.toml", "--set", "weights.displacement=1"]);
    refused.refuses(&["no earlier result", "start_from"]);

    // With next to no effort, the earlier result leaves much wire to be gained by moving.
    let earlier = plan(&sandbox, &["search.effort=1e-6"]);
    sandbox.write("earlier.json", sandbox.read("result/result.json"));
    let [free, held] = [0, 1].map(|weight| {
        let weight = format!("weights.displacement={weight}");
        let blocks = plan(&sandbox, &["constraints.start_from=earlier.json", &weight]);
        let centre = |block: &Value| {
            let [x, y, width, height] = rect(block);
            [x + width / 2.0, y + height / 2.0]
        };
        let distances = earlier.iter().zip(&blocks).map(|(old, new)| {
            let (old, new) = (centre(old), centre(new));
            (old[0] - new[0]).hypot(old[1] - new[1])
        });
        let mean = distances.sum::<f64>() / 30.0;
        let reported = &sandbox.json("result/result.json")["metrics"]["displacement"];
        assert!((reported.as_f64().unwrap() - mean).abs() < 1e-6);
        sandbox.run(&["check", "result"]).succeeds();
        mean
    });
    assert!(held < 0.1 * free, "{held} against {free}");
}
