use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Files, INPUTS, in_project};
use crate::formats::sweep::Sweep;
use crate::formats::{Loaded, Location, activity, hotspot, ispd, load, placement, spice};
use crate::result::testing::example;
use crate::run::folder;

/// A longer search sets `MUTANTS` in the environment.
fn mutants_per_file() -> usize {
    std::env::var("MUTANTS").map_or(200, |number| number.parse().unwrap())
}

const SPLINTERS: &[&str] = &[
    "",
    " ",
    "\n",
    "\r",
    "\t",
    "\0",
    "#",
    ";",
    ":",
    ",",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "\"",
    "'",
    "=",
    "%",
    "/*",
    "*/",
    "-",
    ".",
    "0",
    "-1",
    "nan",
    "inf",
    "1e308",
    "1e-320",
    "1e2147483647",
    "99999999999999999999",
    "4294967296",
    "é",
    "漢",
    "\u{feff}",
    "\u{a0}",
    "\\",
    "\"1 um\"",
    "\"1e300 km\"",
    "\"2 ps/um\"",
];

/// Cuts, doubles or replaces a stretch, which is a few bytes, a word or a line.
fn mutate(bytes: &mut Vec<u8>, rng: &mut ChaCha8Rng) {
    let at = rng.random_range(0..=bytes.len());
    let around = |is_bound: fn(&u8) -> bool| {
        let start = bytes[..at].iter().rposition(is_bound).map_or(0, |i| i + 1);
        start
            ..bytes[at..]
                .iter()
                .position(is_bound)
                .map_or(bytes.len(), |i| at + i)
    };
    let stretch = match rng.random_range(0..8) {
        0 => at..bytes.len(),
        1 | 2 => at..bytes.len().min(at + rng.random_range(0..3)),
        3 | 4 => around(|&byte| byte == b'\n'),
        _ => around(|&byte| !byte.is_ascii_alphanumeric()),
    };
    let replacement = match rng.random_range(0..6) {
        0 => [&bytes[stretch.clone()], b"\n", &bytes[stretch.clone()]].concat(),
        1 => vec![rng.random()],
        2 => Vec::new(),
        _ => SPLINTERS.choose(rng).unwrap().as_bytes().to_vec(),
    };
    bytes.splice(stretch, replacement);
}

/// A reader that loops for ever fails this test by never ending it.
#[test]
fn no_mutation_makes_a_reader_panic() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let files = Files::new();
    for (input, parts) in INPUTS.iter().chain(&[("sheet.csv", &["sheet.csv"][..])]) {
        for part in *parts {
            let clean = files.read(part);
            let mut noticed = 0;
            for _ in 0..mutants_per_file() {
                let mut bytes = clean.clone().into_bytes();
                for _ in 0..rng.random_range(1..=3) {
                    mutate(&mut bytes, rng);
                }
                match files.write(part, bytes).load(input, &[]) {
                    Ok(loaded) => {
                        let mut reports = loaded.warnings.iter().map(|w| w.report(false));
                        assert!(reports.all(|report| report.starts_with("warning: ")));
                        noticed += usize::from(!loaded.warnings.is_empty());
                    }
                    Err(error) => {
                        assert!(error.report(false).starts_with("error: "));
                        noticed += 1;
                    }
                }
            }
            assert!(noticed > mutants_per_file() / 4, "{part} is hardly checked");
            files.write(part, clean);
        }
    }
}

/// Calls `read` on the fixtures' mutants, one file at a time. It says whether it saw a fault.
fn assert_noticed(folder: &str, names: &[&str], read: impl Fn(&Files, &str) -> bool) {
    let (files, rng) = (Files::new(), &mut ChaCha8Rng::seed_from_u64(2));
    for entry in in_project(folder).read_dir().unwrap().flatten() {
        let name = entry.file_name().into_string().unwrap();
        files.write(&name, std::fs::read(entry.path()).unwrap());
    }
    for name in names {
        assert!(!read(&files, name), "{name} is faulty as it is");
        let clean = files.read(name);
        let is_noticed = |_: &usize| {
            let mut bytes = clean.clone().into_bytes();
            (0..rng.random_range(1..=3)).for_each(|_| mutate(&mut bytes, rng));
            read(files.write(name, bytes), name)
        };
        let noticed = (0..mutants_per_file()).filter(is_noticed).count();
        assert!(noticed > mutants_per_file() / 4, "{name} is hardly checked");
        files.write(name, clean);
    }
}

#[test]
fn no_mutation_of_lef_def_or_constraints_panics() {
    let names = ["soc.def", "soc.lef", "soc.toml"];
    assert_noticed("tests/fixtures/lefdef", &names, |files, _| {
        files.load("soc.toml", &[]).is_err()
    });
}

#[test]
fn rows_obstacles_and_halos_become_sound_constraints_or_an_error() {
    assert_noticed(
        "tests/fixtures/macros",
        &["top.def", "top.lef"],
        |files, _| {
            let Ok(Loaded { problem, .. }) = files.load("top.def", &[]) else {
                return true;
            };
            assert_eq!(problem.constraints.validate(), Ok(()));
            assert!(problem.def_origin.unwrap().describes(&problem.design));
            false
        },
    );
}

#[test]
fn no_mutation_of_a_placement_panics() {
    let config = in_project("tests/fixtures/awkward.toml");
    let problem = load(config, &[]).unwrap().problem;
    let names = ["awkward.pl", "awkward.def"];
    assert_noticed("tests/fixtures/placements", &names, |files, name| {
        let plan = placement::read(&files.0.path().join(name), problem.clone(), &mut Vec::new());
        !plan.is_ok_and(|plan| plan.check().is_empty())
    });
}

#[test]
fn no_mutation_of_a_result_panics() {
    assert_noticed(
        "tests/fixtures/formats-v1",
        &["result.json"],
        |files, name| {
            folder::read(files.0.path().join(name)).map_or(true, |plan| {
                assert!(crate::floorplan_svg(&plan, &Default::default()).contains("<svg"));
                !plan.check().is_empty()
            })
        },
    );
}

#[test]
fn no_mutation_of_a_netlist_or_its_libraries_panics() {
    let names = ["chip.v", "cells.lef", "low.lib", "chip.sdc", "chip.upf"];
    assert_noticed("tests/fixtures/netlist", &names, |files, _| {
        let upf = files.0.path().join("chip.upf");
        let upf = format!("design.upf={}", upf.display());
        files.load("chip.toml", &[&upf]).is_err()
    });
}

#[test]
fn no_mutation_of_a_routing_problem_or_an_activity_table_panics() {
    let design = example().0.design;
    let names = ["contest.gr", "activity.csv"];
    assert_noticed("tests/fixtures/mutated", &names, |files, name| {
        let source = Location::on_disk(files.0.path().join(name)).read(&mut Vec::new());
        let read = |source| match name {
            "contest.gr" => ispd::read(&source).map(drop),
            _ => activity::read(&source, &design).map(drop),
        };
        source.and_then(read).is_err()
    });
}

#[test]
fn no_mutation_of_a_sweep_panics() {
    assert_noticed("tests/fixtures/mutated", &["sweep.toml"], |files, name| {
        let load_ends = |sweep: Sweep| {
            [0, sweep.runs() - 1].into_iter().try_for_each(|run| {
                assert!(!sweep.run_name(run).contains('/'));
                sweep.config(run)?.load().map(drop)
            })
        };
        let sweep = Sweep::read(&files.0.path().join(name), &[], &mut Vec::new());
        sweep.and_then(load_ends).is_err()
    });
}

#[test]
fn no_mutation_of_a_deck_panics() {
    assert_noticed("tests/fixtures/mutated", &["grid.spice"], |files, name| {
        let source = Location::on_disk(files.0.path().join(name)).read(&mut Vec::new());
        let netlist = source.and_then(|source| spice::read(&source, &mut Vec::new()));
        let voltages = netlist.and_then(|netlist| netlist.operating_point());
        assert!(voltages.iter().flatten().all(|volts| volts.is_finite()));
        voltages.is_err()
    });
}

#[test]
fn no_mutation_of_hotspots_files_panics() {
    let names = ["stack.lcf", "lower.flp", "stack.ptrace", "hotspot.config"];
    assert_noticed("tests/fixtures/hotspot", &names, |files, _| {
        let [input, _, trace, config] = names.map(|name| files.0.path().join(name));
        let mut warnings = Vec::new();
        let case = hotspot::read(&input, &trace, Some(&config), &mut warnings);
        case.and_then(|case| case.assembly().check()).is_err() || !warnings.is_empty()
    });
}
