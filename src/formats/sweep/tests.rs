use std::collections::BTreeSet;

use super::*;

fn sweep(lines: &str, overrides: &[&str]) -> Result<Sweep> {
    let text = format!("[sweep]\n{lines}");
    Sweep::parse(Source::inline("s.toml", &text), overrides)
}

fn names(lines: &str, overrides: &[&str]) -> Vec<String> {
    let sweep = sweep(lines, overrides).unwrap();
    (0..sweep.runs()).map(|run| sweep.run_name(run)).collect()
}

#[test]
fn every_combination_runs_with_the_seed_changing_fastest() {
    let lines = "search.seed = [1, 2]\n'voltage.islands' = [0, 4]";
    let expected = [
        "islands-0_seed-1",
        "islands-0_seed-2",
        "islands-4_seed-1",
        "islands-4_seed-2",
    ];
    assert_eq!(names(lines, &[]), expected);
    assert_eq!(names(lines, &["search.seed=9"]), ["islands-0", "islands-4"]);
    assert_eq!(
        names(lines, &["sweep.voltage.islands=[6]", "search.seed=9"]),
        ["islands-6"]
    );
    assert_eq!(names("", &[]), ["run"]);
}

#[test]
fn what_an_override_replaces_is_never_read() {
    for key in ["'search.seed'", "search.seed"] {
        let lines = format!("{key} = {{ from = 1, to = 1e9, step = 2 }}");
        for (assignment, expected) in [
            ("sweep.search.seed={from=1,to=3}", "seed-1 seed-2 seed-3"),
            ("sweep.search.seed.to=3", "seed-1 seed-3"),
            ("sweep.search.seed=[4]", "seed-4"),
            ("sweep.search.seed=", "run"),
            ("search.seed=4", "run"),
        ] {
            assert_eq!(names(&lines, &[assignment]).join(" "), expected);
        }
    }
}

#[test]
fn ranges_hold_both_ends_and_round_numbers() {
    for (range, expected) in [
        ("from = 1, to = 3", "1 2 3"),
        ("from = 0, to = 0", "0"),
        (
            "from = '1 ns', to = '2ns', step = '.5 ns'",
            "1 ns 1.5 ns 2 ns",
        ),
        ("from = 0, to = 0.3, step = 0.1", "0 0.1 0.2 0.3"),
        ("from = 0.3, to = -0.1, step = -0.1", "0.3 0.2 0.1 0 -0.1"),
        ("from = 1, to = 6, step = 2", "1 3 5"),
        ("from = 0.001, to = 1, factor = 10", "0.001 0.01 0.1 1"),
    ] {
        let sweep = sweep(&format!("'a.b' = {{ {range} }}"), &[]).unwrap();
        let values = (0..sweep.runs()).map(|run| sweep.labels(run).remove(0).text);
        assert_eq!(Vec::from_iter(values).join(" "), expected);
    }
}

#[test]
fn mistakes_are_named_with_their_line() {
    for (lines, cause) in [
        ("'a.b' = []", "s.toml:2: `a.b` has no values"),
        ("'a.b' = '1..5'", "s.toml:2: cannot sweep `a.b`"),
        ("'a.b' = [1, 1.0]", "s.toml:2: `1` is listed twice"),
        ("'a.b' = [1]\na.b = [2]", "s.toml:3: `a.b` is swept twice"),
        ("'a.b' = { from = '1 ns', to = '2 us' }", "one unit"),
        ("'a.b' = { from = 1 }", "to` is missing"),
        (
            "'a.b' = { from = 1, to = 2, stpe = 1 }",
            "did you mean `step`",
        ),
        ("'a.b' = { from = 2, to = 1 }", "never gets from 2 to 1"),
        ("'a.b' = { from = 1, to = 2, step = 0 }", "never gets"),
        ("'a.b' = { from = 0, to = 2, factor = 2 }", "never gets"),
        ("'a.b' = { from = 0, to = 1e20 }", "more than"),
        ("'a.b' = { from = 1e15, to = 1.000000001e15 }", "too fine"),
        (
            "a = { from = 0, to = 1e4 }\nb = { from = 0, to = 1e4 }",
            "more than",
        ),
    ] {
        let message = sweep(lines, &[]).err().unwrap().to_string();
        assert!(message.contains(cause), "{lines}: {message}");
    }
}

#[test]
fn any_values_make_distinct_plain_names() {
    let long = "x".repeat(300);
    let values = format!("['a/b', 'a b', 'A-B', '..', '', '../é', 'a{long}', 'b{long}', -1, 1]");
    let names = names(&format!("'../k' = {values}\n{long} = {values}"), &[]);
    let distinct = BTreeSet::from_iter(names.iter().map(|name| name.to_lowercase()));
    assert_eq!(distinct.len(), 100);
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
    assert!(
        names
            .iter()
            .all(|name| name.len() < 200 && name.chars().all(is_plain))
    );
}

#[test]
fn a_swept_outline_replaces_one_given_in_the_other_way() {
    let lines = "outline.width = [7]\noutline.height = [8]\n[outline]\nwhitespace = 0.1";
    let document = sweep(lines, &[]).unwrap().config(0).unwrap().to_document();
    assert!(
        document.ends_with("[outline]\nwidth = 7\nheight = 8\n"),
        "{document}"
    );
}
