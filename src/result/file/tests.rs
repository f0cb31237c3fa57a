use crate::floorplan::Violation;
use crate::result::Plan;
use crate::result::testing::example_plan;

/// Every later release must read this file, so it is never edited.
const VERSION_1: &str = include_str!("../../../tests/fixtures/result-v1.json");

/// What that file holds. It was written before there was a rule on where decaps lie.
fn stored_plan() -> Plan {
    let mut plan = example_plan();
    plan.problem.power.as_mut().unwrap().decap_anywhere = true;
    plan
}

#[test]
fn version_1_is_read() {
    let plan = Plan::from_json(VERSION_1).unwrap();
    assert_eq!(plan, stored_plan());
    assert_eq!(plan.check(), []);
}

#[test]
fn a_plan_comes_back_bit_for_bit() {
    let mut plan = example_plan();
    plan.floorplan.blocks[2].rect.x = 6.0 + 1.0 / 3.0;
    plan.floorplan.blocks[2].rect.y = 1e-300;
    plan.run.seed = u64::MAX;
    let name = "\"</a>\\\n\u{0}[é]";
    plan.problem.design.blocks[0].name = name.into();
    plan.problem.design.pads[0].name = name.repeat(2);
    plan.floorplan.blocks[0].name = name.into();
    assert_eq!(Plan::from_json(&plan.to_json()).unwrap(), plan);
}

#[test]
fn each_record_has_a_line() {
    let text = example_plan().to_json();
    let line = r#"    {"name": "cpu", "x": 0, "y": 0, "width": 4, "height": 2, "orientation": "N", "voltage": 1, "island": 0},"#;
    assert!(text.lines().any(|found| found == line), "{text}");
}

#[test]
fn editors_and_scripts_may_reformat() {
    let windows = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    assert_eq!(Plan::from_json(&windows).unwrap(), stored_plan());

    let mut value: serde_json::Value = serde_json::from_str(VERSION_1).unwrap();
    value["blocks"].as_array_mut().unwrap().reverse();
    value["note"] = "mine".into();
    assert_eq!(Plan::from_json(&value.to_string()).unwrap(), stored_plan());
}

#[test]
fn a_renamed_block_is_for_the_check_to_name() {
    let plan = Plan::from_json(&VERSION_1.replacen("\"cpu\"", "\"gpu\"", 1)).unwrap();
    assert!(matches!(
        plan.check()[..],
        [
            Violation::UnknownBlock { .. },
            Violation::MissingBlock { .. }
        ]
    ));
}

#[test]
fn errors_give_the_line_and_the_cause() {
    for (old, new, cause) in [
        (
            r#""format_version": 1"#,
            r#""format_version": 2"#,
            "a newer voltplan is needed",
        ),
        (r#""x": 6"#, r#""x": "six""#, "expected f64"),
        (r#""x": 6"#, r#""x": NaN"#, "expected value"),
        (r#""W""#, r#""west""#, "unknown variant `west`"),
        (
            r#""level_shifters": []"#,
            r#""level_shifters": [{}]"#,
            "missing field `from`",
        ),
        (
            r#"{"pad": "clock"}"#,
            r#"{"pad": "clk"}"#,
            r#"the design has no pad "clk""#,
        ),
        (r#"{"pad": "clock"}"#, "7", "a pin is"),
        (
            r#""l2", "area""#,
            r#""cpu", "area""#,
            r#"block "cpu" is defined twice"#,
        ),
        (r#""area": 8"#, r#""area": -8"#, "must be positive"),
        (r#""area": 8"#, r#""size": 8"#, "a block needs"),
        ("[8, 18]", "[8]", "one power"),
        (r#""idle": 0.25"#, r#""idle": 25"#, "from 0 to 1"),
        (r#"["cpu", "l2"]"#, r#"["cpu", "l3"]"#, r#"no block "l3""#),
    ] {
        let line = 1 + VERSION_1
            .lines()
            .position(|line| line.contains(old))
            .expect(old);
        let error = Plan::from_json(&VERSION_1.replacen(old, new, 1)).unwrap_err();
        assert!(
            error.line == line && error.message.contains(cause),
            "{new} on line {line}: {error}"
        );
    }
}

#[test]
fn no_edit_of_a_line_or_a_number_panics() {
    let mut edits = Vec::new();
    for line in VERSION_1.lines() {
        edits.push(VERSION_1.replacen(line, "", 1));
        edits.push(VERSION_1.replacen(line, &line.repeat(2), 1));
    }
    for (at, _) in VERSION_1.match_indices(|c: char| c.is_ascii_digit()) {
        for number in ["0", "-1", "9", "1e308", "1e-320", "null"] {
            edits.push([&VERSION_1[..at], number, &VERSION_1[at + 1..]].concat());
        }
    }
    let plans = edits.iter().filter_map(|text| Plan::from_json(text).ok());
    assert!(plans.filter(|plan| !plan.check().is_empty()).count() > 100);
}
