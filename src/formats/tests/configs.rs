use std::collections::BTreeSet;

use serde_json::Value;

use super::{Files, in_project};
use crate::formats::config::KEYS;
use crate::formats::toml_design::{DESIGN_KEYS, POWER_KEYS};
use crate::model::{Method, Outline};

fn project_file(path: &str) -> String {
    std::fs::read_to_string(in_project(path)).unwrap()
}

#[test]
fn the_schema_has_exactly_the_keys_that_are_read() {
    let schema: Value = serde_json::from_str(&project_file("docs/config.schema.json")).unwrap();
    let keys = |table: &Value| -> BTreeSet<String> {
        let properties = table["properties"].as_object();
        properties
            .into_iter()
            .flatten()
            .map(|(key, _)| key.clone())
            .collect()
    };
    for (table, read) in KEYS {
        let read = read.iter().map(ToString::to_string).collect();
        assert_eq!(keys(&schema["properties"][table]), read, "[{table}]");
    }
    let tables = keys(&schema);
    for key in [DESIGN_KEYS, POWER_KEYS].concat() {
        assert!(tables.contains(key), "{key}");
    }
}

#[test]
fn the_manual_names_every_key() {
    let manual = project_file("docs/config.md");
    for (table, keys) in KEYS {
        let heading = format!("## `[{table}]`");
        let (_, section) = manual.split_once(&heading).expect(&heading);
        let section = section.split("\n## ").next().unwrap();
        // A section with no table of keys leaves them to the page that it links to.
        let text = match section.split_once("](") {
            Some((_, link)) if !section.contains("| key |") => {
                project_file(&format!("docs/{}", link.split([')', '#']).next().unwrap()))
            }
            _ => section.to_owned(),
        };
        let words: BTreeSet<&str> = text
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .collect();
        for key in *keys {
            assert!(words.contains(key), "{table}.{key}");
        }
    }
}

#[test]
fn overrides_need_no_quotes_and_an_empty_one_removes_the_key() {
    let overrides = [
        "voltage.method=single",
        "search.seed=",
        "outline.aspect = 2",
    ];
    let settings = Files::new().problem("with-csv.toml", &overrides).settings;
    let (whitespace, aspect) = (0.5, 2.0);
    assert_eq!(settings.voltage.method, Method::Single);
    assert_eq!(settings.search.seed, 1);
    assert_eq!(settings.outline, Outline::Relative { whitespace, aspect });
}

#[test]
fn a_wrong_key_or_value_is_refused_with_the_nearest_right_one() {
    let files = Files::new();
    for (assignment, cause) in [
        ("voltage.island=3", "did you mean `islands`?"),
        ("serach.seed=3", "did you mean `search`?"),
        ("seed=3", "did you mean `search.seed`?"),
        ("design.pads=scale", "did you mean `scaled`?"),
        ("voltage.islands=65", "from 0 to 64"),
        ("weights.power=-1", "must not be negative"),
        ("search.effort=fast", "must be a number"),
        ("outline.whitespace=15%", "write 0.15"),
        ("outline.width=70", "`outline.height` is missing"),
        ("effort", "expected `table.key=value`"),
    ] {
        files.assert_refused("with-csv.toml", &[assignment], &[cause]);
    }
}

#[test]
fn an_override_may_quote_a_name_and_leave_a_list_unquoted() {
    let files = Files::new();
    files.write("d.toml", "blocks.'a.b=c'.area = 4");
    let problem = files.problem("d.toml", &["blocks.\"a.b=c\" . area=9"]);
    assert_eq!(problem.design.block_area(), 9.0);
    assert_eq!(
        files.problem("shelf", &["design.ignore_nets=[bus, clock]"]),
        files.problem("shelf", &["design.ignore_nets=['bus', 'clock']"]),
    );
    files.assert_refused("d.toml", &["blocks.'a=1"], &["expected `table.key=value`"]);
}
