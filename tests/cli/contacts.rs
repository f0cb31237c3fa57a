//! Rules that ask for contact, preferred rules, islands of several rectangles, and reserved room.

use serde_json::Value;

use crate::support::Sandbox;

type Rect = [f64; 4];

/// Twelve blocks in a ring of nets, every other one soft. Their sizes are no round numbers.
fn ring(head: &str) -> String {
    let mut design = format!("search.effort = 0.03\n{head}\n");
    for block in 0..12 {
        let side = 7.1 + f64::from(block * 7 % 12) / 3.0;
        let shape = match block % 2 {
            0 => format!("width = {side}, height = 9.3"),
            _ => format!("area = {}, aspect = [0.4, 2.5]", side * 9.3),
        };
        let next = (block + 1) % 12;
        design +=
            &format!("blocks.b{block} = {{ {shape} }}\nnets.n{block} = ['b{block}', 'b{next}']\n");
    }
    design
}

/// Plans the design, checks the stored result, and returns it with the summary.
#[track_caller]
fn plan(sandbox: &Sandbox, design: &str, settings: &[&str]) -> (Value, String) {
    sandbox.write("c.toml", design);
    let mut args = vec!["run", "c.toml", "--out", "result"];
    args.extend(settings.iter().flat_map(|setting| ["--set", setting]));
    let summary = sandbox.run(&args).succeeds().stdout;
    sandbox.run(&["check", "result"]).succeeds();
    (sandbox.json("result/result.json"), summary)
}

fn rect(record: &Value) -> Rect {
    ["x", "y", "width", "height"].map(|key| record[key].as_f64().unwrap())
}

fn rects(records: &Value) -> Vec<Rect> {
    records.as_array().unwrap().iter().map(rect).collect()
}

/// The lengths that two rectangles have in common along x and y, which are negative across a gap.
fn common(a: Rect, b: Rect) -> [f64; 2] {
    [0, 1].map(|i| (a[i] + a[i + 2]).min(b[i] + b[i + 2]) - a[i].max(b[i]))
}

/// No gap is tolerated, not even one of rounding.
fn abut(a: Rect, b: Rect) -> bool {
    let [x, y] = common(a, b);
    (0.0..1e-9).contains(&x.min(y)) && x.max(y) > 0.1
}

fn free_area(within: Rect, blocks: &[Rect]) -> f64 {
    let taken =
        |&block: &Rect| -> f64 { common(within, block).map(|l| l.max(0.0)).iter().product() };
    within[2] * within[3] - blocks.iter().map(taken).sum::<f64>()
}

#[test]
fn blocks_that_their_nets_pull_apart_abut_exactly_and_touch_their_edges() {
    let sandbox = Sandbox::empty();
    let design = ring(
        "constraints.abut = [['b0', 'b5', 'b8']]
        constraints.blocks = { b3 = { edge = 'top-right' }, b10 = { edge = 'left' } }",
    );
    for outline in ["outline.whitespace=0.25", "weights.area=1"] {
        for tree in ["polish", "bstar"] {
            let tree = format!("search.representation={tree}");
            let (result, _) = plan(&sandbox, &design, &[outline, &tree]);
            let blocks = rects(&result["blocks"]);
            let touching = [[0, 5], [0, 8], [5, 8]].map(|[a, b]| abut(blocks[a], blocks[b]));
            assert!(
                touching.iter().filter(|&&is| is).count() >= 2,
                "{outline} {tree}"
            );
            let [x, y, width, height] = blocks[3];
            let corner = ["width", "height"].map(|key| result["outline"][key].as_f64().unwrap());
            assert!((x + width - corner[0]).abs() + (y + height - corner[1]).abs() < 1e-12);
            assert_eq!(blocks[10][0], 0.0);
        }
    }
}

#[test]
fn a_gap_between_blocks_that_must_abut_fails_the_check() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "c.toml",
        "blocks = { a = { width = 2, height = 2 }, b = { width = 2, height = 2 } }
        outline = { width = 9, height = 9 }
        constraints.abut = [['a', 'b']]",
    );
    for (place, status) in [("2 1", 0), ("2.00001 1", 1), ("2 2", 1)] {
        sandbox.write("c.pl", format!("UCLA pl 1.0\na 0 0\nb {place}\n"));
        let output = sandbox.run(&["check", "c.pl", "--config", "c.toml"]);
        assert_eq!(output.code, Some(status), "{place}");
    }
    let halo = ["run", "c.toml", "--set", "constraints.halo=1"];
    sandbox.run(&halo).refuses(&["must abut", "halo"]);
}

#[test]
fn of_two_preferred_rules_that_conflict_one_is_broken_priced_and_listed() {
    let sandbox = Sandbox::empty();
    let design = ring(
        "outline.whitespace = 0.25
        weights.broken_rules = 3
        constraints.preferred.edge = { b0 = 'top-left', b6 = 'top-left', b3 = 'right' }
        constraints.preferred.abut = [['b2', 'b9']]
        constraints.preferred.same_shape = [['b1', 'b7']]",
    );
    let (result, summary) = plan(&sandbox, &design, &[]);
    assert!(
        summary.contains("1 of 5 broken") && summary.contains("does not touch"),
        "{summary}"
    );
    assert_eq!(result["metrics"]["broken_rules"], 1);
    let price = result["metrics"]["extra_cost"].as_f64().unwrap();
    assert!((price - 3.0 * 1.2_f64.ln()).abs() < 1e-12);
    let blocks = rects(&result["blocks"]);
    assert!(abut(blocks[2], blocks[9]));
}

/// A fixed block at the chip voltage takes one corner, so the three others form an L.
const CORNER: &str = "
chip_voltage = 1.5
outline = { width = 20.5, height = 20.5 }
voltage.islands = 1
search.effort = 0.05
constraints.blocks.pll.fixed = { x = 0, y = 0 }
blocks.pll = { width = 10, height = 10 }
blocks.a = { width = 10, height = 10, voltages = [1.0, 1.5] }
blocks.b = { width = 10, height = 10, voltages = [1.0, 1.5] }
blocks.c = { width = 10, height = 10, voltages = [1.0, 1.5] }
nets = { ab = ['a', 'b'], bc = ['b', 'c'] }
";

#[test]
fn an_island_of_two_rectangles_wraps_a_fixed_block_and_is_exported_as_one() {
    let sandbox = Sandbox::empty();
    let lowered = |result: &Value| {
        let blocks = result["blocks"].as_array().unwrap().iter();
        blocks.filter(|block| block["voltage"] == 1.0).count()
    };
    assert_eq!(lowered(&plan(&sandbox, CORNER, &[]).0), 2);
    let (result, _) = plan(&sandbox, CORNER, &["voltage.rectangles=2"]);
    assert_eq!(lowered(&result), 3);
    let [first, second] = rects(&result["islands"])[..] else {
        panic!("{}", result["islands"]);
    };
    assert!(common(first, second).iter().all(|&length| length > -1e-6));
    for (file, once) in [
        ("c.def", "TYPE FENCE"),
        ("c.upf", "create_power_domain PD_ISLAND"),
    ] {
        sandbox.run(&["export", "result", "--out", file]).succeeds();
        assert_eq!(sandbox.read(file).matches(once).count(), 1, "{file}");
    }
    let check = ["check", "c.def", "--config", "c.toml"];
    assert_eq!(sandbox.run(&check).code, Some(1));
    let joined = ["--set", "voltage.rectangles=2"];
    sandbox.run(&[&check[..], &joined].concat()).succeeds();
}

#[test]
fn room_stays_free_for_switches_isolation_and_decap() {
    let sandbox = Sandbox::empty();
    let mut design = String::from(
        "chip_voltage = 1
        search.effort = 0.03
        sleep_groups = [{ name = 'media', idle = 0.5, required = true, blocks = ['b0', 'b1'] }]
        signals = [{ from = 'b1', to = 'b2', bits = 8 }]
        constraints.reserve = { switch_area = 2, isolation_area = 3, decap_share = 0.1 }\n",
    );
    for block in 0..6 {
        design += &format!(
            "blocks.b{block} = {{ width = 10, height = 10, voltages = [1], power = [10] }}
            nets.n{block} = ['b{block}', 'b{}']\n",
            (block + 1) % 6
        );
    }
    let (result, _) = plan(&sandbox, &design, &[]);
    let (blocks, islands) = (rects(&result["blocks"]), rects(&result["islands"]));
    let [width, height] = ["width", "height"].map(|key| result["outline"][key].as_f64().unwrap());
    let inside: f64 = islands.iter().map(|&own| free_area(own, &blocks)).sum();
    let all = free_area([0.0, 0.0, width, height], &blocks);
    assert!(
        inside > 39.99 && all - inside > 23.99 && all > 123.99,
        "{inside} {all}"
    );
    let tight = ["run", "c.toml", "--set", "outline.whitespace=0.05"];
    sandbox.run(&tight).refuses(&["reserve for decap"]);
}
