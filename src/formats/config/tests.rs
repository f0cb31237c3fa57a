//! The table of keys against the reader and the committed docs.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value as Json;

use super::keys::{SECTIONS, path_keys};
use super::{reference, schema};
use crate::formats::amend::amend;
use crate::formats::load::load_demo;
use crate::formats::toml_design::{DESIGN_KEYS, POWER_KEYS};

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// With `UPDATE_DOCS` set, this writes the file instead.
#[track_caller]
fn assert_current(path: &str, expected: &str) {
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(in_project(path), expected).unwrap();
    }
    assert!(
        fs::read_to_string(in_project(path)).unwrap() == expected,
        "{path} differs from the table in src/formats/config/keys. To regenerate it, run\n\
         UPDATE_DOCS=1 cargo test --lib config::tests"
    );
}

#[test]
fn the_committed_schema_is_current() {
    assert_current("docs/config.schema.json", &schema());
}

#[test]
fn the_tables_in_the_reference_are_current() {
    let page = fs::read_to_string(in_project("docs/config.md")).unwrap();
    match reference::with_tables(&page) {
        Ok(expected) => assert_current("docs/config.md", &expected),
        Err(advice) => panic!("in docs/config.md, {advice}"),
    }
}

#[test]
fn the_schema_also_covers_designs_and_power_files() {
    let schema: Json = serde_json::from_str(&schema()).unwrap();
    for key in [DESIGN_KEYS, POWER_KEYS].concat() {
        assert!(schema["properties"][key].is_object(), "{key}");
    }
}

#[test]
fn no_key_has_two_rows() {
    for section in SECTIONS.iter() {
        let mut names = section.names();
        names.sort_unstable();
        names.dedup();
        assert_eq!(names.len(), section.keys.len(), "[{}]", section.name);
    }
}

/// The built-in SoC with one assignment, or a netlist if the key is for those.
fn load_with(assignment: &str) -> crate::error::Result<crate::Loaded> {
    let mut keys = super::keys::netlist::netlist().into_iter();
    match keys.any(|key| assignment.starts_with(&format!("design.{}=", key.name))) {
        true => crate::load(
            concat!(
                env!("CARGO_MANIFEST_DIR"),
                "/tests/fixtures/netlist/chip.toml"
            ),
            &[
                concat!(
                    "design.upf=",
                    env!("CARGO_MANIFEST_DIR"),
                    "/tests/fixtures/netlist/chip.upf"
                ),
                assignment,
            ],
        ),
        false => load_demo(&[assignment]),
    }
}

#[test]
fn giving_a_key_its_documented_default_is_the_same_as_leaving_it_out() {
    for section in SECTIONS.iter() {
        for key in &section.keys {
            let Some(default) = &key.default else {
                continue;
            };
            let path = format!("{}.{}", section.name, key.name);
            let load = |value: &str| crate::Problem {
                // It lists the defaults that were used.
                netlist_origin: None,
                ..load_with(&format!("{path}={value}")).unwrap().problem
            };
            // Any of its keys turns variation on.
            let without = match section.name {
                "variation" => load_demo(&["variation={}"]).unwrap().problem,
                _ => load(""),
            };
            assert!(load(&default.to_string()) == without, "{path}");
        }
    }
}

/// A row that nothing reads would take any value.
#[test]
fn every_key_refuses_a_value_of_the_wrong_kind() {
    for section in SECTIONS.iter() {
        for key in &section.keys {
            let path = format!("{}.{}", section.name, key.name);
            let wrong = format!("{path}=[[[true]]]");
            let error = match path.as_str() {
                // Only a DEF design reads it, and the tests of that reader cover it.
                "design.lef" => continue,
                "outline.height" => load_demo(&["outline.width=1e4", &wrong]),
                // A list of the wrong length gets a message about halos in general.
                "constraints.halo" => load_demo(&["constraints.halo=true"]),
                _ => load_with(&wrong),
            };
            let message = error.expect_err(&path).to_string();
            let needs_a_start = key.name.starts_with("freeze") && message.contains("start_from");
            assert!(message.contains(&path) || needs_a_start, "{message}");
        }
    }
}

#[test]
fn paths_are_found_in_lists_too() {
    let paths = Vec::from_iter(path_keys());
    let has = |key: &str| paths.iter().any(|path| path == key);
    assert!(has("design.lef") && has("constraints.start_from") && !has("design.ignore_nets"));
}

#[test]
fn only_amendable_keys_change_on_a_finished_floorplan() {
    let problem = load_demo(&["search.time_limit=5"]).unwrap().problem;
    let change = |assignment| amend(problem.clone(), &[assignment], &mut Vec::new());
    let search = change("search.seed=7").unwrap().settings.search;
    assert_eq!((search.seed, search.time_limit), (7, None));
    assert!(change("weights.power=2").is_ok());
    for closed in ["voltage.islands=2", "outline.aspect=2", "design="] {
        let message = change(closed).unwrap_err().to_string();
        assert!(message.contains("cannot change"), "{message}");
    }
}
