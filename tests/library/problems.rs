use serde_json::{Value, json};
use voltplan::{BlockId, DesignBuilder, Pin, Problem, Shape};

use crate::{TIMED, chain};

#[test]
fn a_built_design_is_the_one_that_its_file_gives() {
    let text = r#"
        chip_voltage = 1.2
        [blocks]
        "c.p\"u" = { width = 60, height = 45.5, voltages = [1.2], power = [3] }
        dsp = { area = 1e3, aspect = [0.25, 4], voltages = [0.8, 1.2], power = [1, 2] }
        [pads]
        clock = { x = -1, y = 30 }
        [nets]
        bus = { pins = ["c.p\"u", "dsp", "clock"], weight = 2 }
    "#;
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("chip.v2.toml");
    std::fs::write(&file, text).unwrap();
    let mut design = DesignBuilder::new("chip.v2");
    design
        .hard_block("c.p\"u", 60.0, 45.5)
        .soft_block("dsp", 1e3, [0.25, 4.0])
        .levels("dsp", &[(1.2, 2.0), (0.8, 1.0)])
        .levels("c.p\"u", &[(1.2, 3.0)])
        .pad("clock", -1.0, 30.0)
        .net("bus", ["c.p\"u", "dsp", "clock"], 2.0);
    let built = design.build(&["chip_voltage=1.2"]).unwrap().problem;
    assert_eq!(built, voltplan::load(&file, &[]).unwrap().problem);

    assert_eq!((built.name(), built.outline()), ("chip.v2", None));
    assert!(matches!(
        built.blocks()[0].shape,
        Shape::Hard { width: 60.0, .. }
    ));
    assert!(
        matches!(built.nets()[0].pins[2], Pin::Pad(pad) if built.pads()[pad.index()].name == "clock")
    );
    assert_eq!(built.levels(BlockId(1))[0].voltage, 0.8);
    assert_eq!(built.levels(BlockId(2)), []);
}

#[test]
fn faults_make_sense_without_a_file() {
    let fault = |change: fn(&mut DesignBuilder) -> &mut DesignBuilder, settings: &[&str]| {
        let mut design = DesignBuilder::new("chip");
        change(design.hard_block("cpu", 4.0, 3.0));
        design.build(settings).unwrap_err().to_string()
    };
    for (message, parts) in [
        (
            fault(|d| d.hard_block("io", -1.0, 1.0), &[]),
            ["blocks.io.width", "width = -1.0"],
        ),
        (
            fault(|d| d.soft_block("io", f64::NAN, [1.0; 2]), &[]),
            ["blocks.io.area", "area = nan"],
        ),
        (
            fault(|d| d.hard_block("cpu", 1.0, 1.0), &[]),
            ["`cpu`", "twice"],
        ),
        (fault(|d| d.pad("cpu", 1.0, 1.0), &[]), ["`cpu`", "x = 1.0"]),
        (
            fault(|d| d.net("n", ["cpo"], 1.0), &[]),
            ["`\"n\" = {", "did you mean `cpu`"],
        ),
        (
            fault(|d| d.levels("cpo", &[]), &[]),
            ["`cpo`", "did you mean `cpu`"],
        ),
        (
            fault(|d| d.levels("cpu", &[(1.0, 1.0)]), &[]),
            ["`chip_voltage` is missing (", "supply"],
        ),
        (
            fault(|d| d, &["voltage.island=2"]),
            ["voltage.island=2", "did you mean `islands`"],
        ),
    ] {
        let has_place = ["the text", "--set", "line "]
            .iter()
            .any(|word| message.contains(word));
        assert!(
            parts.iter().all(|part| message.contains(part)) && !has_place,
            "{message}"
        );
    }
    assert!(DesignBuilder::new("chip").build(&[]).is_err());
    assert!(
        DesignBuilder::new("a/b")
            .hard_block("a", 1.0, 1.0)
            .build(&[])
            .is_err()
    );
}

#[test]
fn a_deserialised_problem_is_validated() {
    let rules = [
        "constraints.same_island=[['b1','b3']]",
        "constraints.abut=[['b0','b2']]",
    ];
    let problem = chain(6, &[TIMED, &rules].concat());
    let sound = serde_json::to_value(&problem).unwrap();
    assert_eq!(
        serde_json::from_value::<Problem>(sound.clone()).unwrap(),
        problem
    );

    let twice = Value::from(vec![sound["power"]["signals"][0].clone(); 2]);
    for (pointer, value, cause) in [
        ("/design/blocks", json!([]), "no blocks"),
        ("/design/blocks/0/shape/hard/width", json!(-1), "side"),
        ("/design/nets/0/pins/0/Block/block", json!(6), "no block"),
        ("/power/levels", json!([]), "levels"),
        ("/power/signals", twice, "twice"),
        ("/power/signals/0/bits", json!(0), "one bit"),
        ("/settings/search/effort", json!(0), "effort"),
        (
            "/constraints/same_island/0/0",
            json!(99),
            "no block \"number 99\"",
        ),
        (
            "/constraints/block_lists",
            json!({"nearby": [[0]]}),
            "no rule",
        ),
        ("/constraints/grid", json!(-1), "positive"),
    ] {
        let mut broken = sound.clone();
        *broken.pointer_mut(pointer).unwrap() = value;
        let message = serde_json::from_value::<Problem>(broken)
            .unwrap_err()
            .to_string();
        assert!(message.contains(cause), "{pointer}: {message}");
    }
}
