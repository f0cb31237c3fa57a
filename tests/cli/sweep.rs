//! `voltplan sweep` on this machine, whole and in shards.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::{Child, Stdio};
use std::time::{Duration, SystemTime};

use crate::support::{Output, Sandbox, TINY, fixture};

const GRID: &str = "'voltage.islands' = [0, 2]\n'search.seed' = { from = 1, to = 3 }";
const MANY: &str = "'search.seed' = { from = 1, to = 10 }";

/// A sandbox whose `s.toml` sweeps the tiny design.
pub fn sweeping(lines: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "s.toml",
        format!("{}\n[sweep]\n{lines}", sandbox.read(TINY)),
    );
    sandbox
}

pub fn sweep(sandbox: &Sandbox, out: &str, options: &[&str]) -> Output {
    sandbox.run(&[&["sweep", "s.toml", "--out", out], options].concat())
}

/// The rows of `runs.csv` without their times. Only the last column may hold commas.
pub fn rows(sandbox: &Sandbox, out: &str) -> Vec<BTreeMap<String, String>> {
    let text = sandbox.read(&format!("{out}/runs.csv"));
    let header: Vec<&str> = text.lines().next().unwrap().split(',').collect();
    let row = |line: &str| {
        let cells = header.iter().zip(line.splitn(header.len(), ','));
        let cells = cells.filter(|(name, _)| **name != "seconds");
        cells
            .map(|(name, cell)| (name.to_string(), cell.to_owned()))
            .collect()
    };
    text.lines().skip(1).map(row).collect()
}

pub fn statuses(sandbox: &Sandbox, out: &str) -> String {
    Vec::from_iter(rows(sandbox, out).iter().map(|row| row["status"].as_str())).join(" ")
}

/// When each finished run was recorded.
fn done(sandbox: &Sandbox, out: &str) -> BTreeMap<String, SystemTime> {
    let folders = fs::read_dir(sandbox.path(out).join("runs"))
        .into_iter()
        .flatten();
    let recorded = |folder: fs::DirEntry| {
        let time = folder
            .path()
            .join("status.json")
            .metadata()
            .ok()?
            .modified();
        Some((folder.file_name().into_string().unwrap(), time.unwrap()))
    };
    folders.flatten().filter_map(recorded).collect()
}

/// The runs that the next sweep does.
fn redone(sandbox: &Sandbox) -> Vec<String> {
    let before = done(sandbox, "out");
    sweep(sandbox, "out", &[]).succeeds();
    let mut after = done(sandbox, "out");
    after.retain(|name, time| before.get(name) != Some(time));
    after.into_keys().collect()
}

#[test]
fn a_sweep_writes_its_tables_and_charts_and_each_run_can_be_repeated() {
    let sandbox = sweeping(GRID);
    let output = sweep(&sandbox, "out", &["--set", "weights.power=3"]).succeeds();
    assert!(output.stdout.starts_with("s: 6 runs, 6 ok"), "{output:?}");
    let rows = rows(&sandbox, "out");
    let last = &rows[5];
    assert_eq!([&last["voltage.islands"], &last["search.seed"]], ["2", "3"]);

    let config = format!("out/runs/{}/config.toml", last["run"]);
    sandbox.run(&["run", &config, "--out", "alone"]).succeeds();
    let alone = sandbox.json("alone/result.json");
    let swept = sandbox.json(&config.replace("config.toml", "result.json"));
    assert_eq!(
        [&alone["blocks"], &alone["problem"]],
        [&swept["blocks"], &swept["problem"]]
    );
    for name in ["hpwl", "power", "power_saving", "cost"] {
        assert_eq!(last[name].parse().ok(), alone["metrics"][name].as_f64());
    }
    assert!(sandbox.read("out/summary.md").contains("\n| 2 | 3/3 | "));
    assert!(sandbox.read("out/summary.tex").contains("\n2 & 3/3 & "));
    let page = sandbox.read("out/report.html");
    assert!(page.contains("islands-2_seed-3") && page.contains("id=\"picture-5\""));
    for chart in ["pareto", "by-voltage-islands", "by-search-seed"] {
        assert!(
            sandbox
                .read(&format!("out/charts/{chart}.svg"))
                .contains("<circle")
        );
    }
}

#[test]
fn the_records_of_version_1_give_its_tables() {
    let stored = |name: &str| fs::read_to_string(fixture("sweep-v1").join(name)).unwrap();
    let sandbox = sweeping("voltage.islands = [0, 2]\nsearch.seed = [1, 2]");
    sweep(&sandbox, "out", &[]).succeeds();
    for run in done(&sandbox, "out").into_keys() {
        // The stored records have made-up figures for every status, and borrow these fingerprints.
        let record = format!("runs/{run}/status.json");
        let path = format!("out/{record}");
        let inputs = sandbox.json(&path)["inputs"].to_string();
        sandbox.write(&path, stored(&record).replace("\"5e1f\"", &inputs));
    }
    sweep(&sandbox, "out", &[]).exits(1, &["1 run not ok"]);
    assert_eq!(
        older_tables(&sandbox),
        ["runs.csv", "summary.md"].map(stored)
    );
    let on_front = rows(&sandbox, "out")
        .into_iter()
        .map(|row| row["on_front"] == "true");
    assert_eq!(Vec::from_iter(on_front), [true, false, true, false]);
}

/// `runs.csv` without the column that version 0.1 lacked, and `summary.md`.
fn older_tables(sandbox: &Sandbox) -> [String; 2] {
    let cells = [",on_front,", ",true,", ",false,"].into_iter();
    let runs = cells.fold(sandbox.read("out/runs.csv"), |text, cell| {
        text.replace(cell, ",")
    });
    [runs, sandbox.read("out/summary.md")]
}

#[test]
fn a_table_is_pivoted_normalised_and_has_its_best_marked() {
    let keys = "voltage.islands = [0, 2]\nweights.power = [1, 2]\nsearch.seed = [1, 2]";
    let sandbox = sweeping(keys);
    sweep(&sandbox, "out", &[]).succeeds();
    let lengths = [90, 110, 400, 400, 50, 50, 800, 800];
    for (run, hpwl) in done(&sandbox, "out").into_keys().zip(lengths) {
        let path = format!("out/runs/{run}/status.json");
        let mut record = sandbox.json(&path);
        record["figures"]["hpwl"] = hpwl.into();
        if run == "islands-2_power-2_seed-2" {
            record["status"] = "illegal".into();
        }
        sandbox.write(&path, record.to_string());
    }
    let table = |options: &str| {
        let options = format!("--collect --columns hpwl --mark-best {options}");
        sweep(&sandbox, "out", &Vec::from_iter(options.split(' '))).exits(1, &[]);
        let text = sandbox.read("out/summary.md");
        Vec::from_iter(text.lines().skip(6)).join("\n")
    };
    assert_eq!(
        table("--pivot voltage.islands --geomean --normalise"),
        "| 1 | 100.0 ± 14.1 | **50.00** |\n| 2 | **400.0** | 800.0 (1/2) |\n\
         | Geo. mean | 200.0 | 200.0 |\n| Normalised | 1.000 | 1.000 |"
    );
    let latex = sandbox.read("out/summary.tex");
    assert!(latex.contains("\\toprule") && latex.contains("Power weight & K = 0 & K = 2 \\\\"));
    assert_eq!(
        table("--pivot weights.power --normalise=2 --no-deviation"),
        "| 0 | **100.0** | 400.0 |\n| 2 | **50.00** | 800.0 (1/2) |\n| Normalised | 0.125 | 1.000 |"
    );
    assert_eq!(
        table("--no-deviation"),
        "| 0 | 1 | 100.0 |\n| 0 | 2 | 400.0 |\n| 2 | 1 | **50.00** |\n| 2 | 2 | 800.0 (1/2) |"
    );
}

#[test]
fn a_table_that_cannot_be_made_is_refused_before_any_run() {
    let sandbox = sweeping(GRID);
    for (options, phrase) in [
        ("--columns=hpwl,powr", "`powr`"),
        ("--pivot=search.seed", "voltage.islands"),
        ("--pivot=voltage.islands --normalise=3", "never `3`"),
        ("--normalise", "--pivot"),
    ] {
        sweep(&sandbox, "out", &Vec::from_iter(options.split(' '))).refuses(&[phrase]);
    }
    assert!(!sandbox.path("out").exists());
}

#[test]
fn charts_for_a_paper_last_only_while_they_are_asked_for() {
    let sandbox = sweeping(GRID);
    sweep(&sandbox, "out", &["--format=pdf", "--width=3in"]).succeeds();
    let fronts = sandbox.read("out/charts/pareto.svg");
    assert!(
        ["216pt", "K = 0", "K = 2"]
            .iter()
            .all(|own| fronts.contains(own))
    );
    assert!(sandbox.path("out/charts/pareto.pdf").exists());
    sweep(&sandbox, "out", &[]).succeeds();
    assert!(!sandbox.path("out/charts/pareto.pdf").exists());
}

/// A copy of a sweep file, with the folder `out` that version 0.1 wrote for it.
fn swept_by_version_0_1() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.copy_in(&fixture("sweep-0.1"), Path::new(""));
    sandbox
}

/// Stands for any change to the fields from which a fingerprint is made.
fn spoil_fingerprints(sandbox: &Sandbox) {
    for run in done(sandbox, "out").into_keys() {
        let path = format!("out/runs/{run}/status.json");
        let mut record = sandbox.json(&path);
        record["inputs"] = "0".into();
        sandbox.write(&path, record.to_string());
    }
}

#[test]
fn a_folder_of_version_0_1_gives_its_tables_and_nothing_is_redone() {
    for has_other_fingerprints in [false, true] {
        let sandbox = swept_by_version_0_1();
        if has_other_fingerprints {
            spoil_fingerprints(&sandbox);
        }
        let tables = ["out/runs.csv", "out/summary.md"];
        let stored = tables.map(|table| sandbox.read(table));
        for table in tables {
            fs::remove_file(sandbox.path(table)).unwrap();
        }
        sweep(&sandbox, "out", &["--collect"]).succeeds();
        assert_eq!(older_tables(&sandbox), stored);
        assert_eq!(done(&sandbox, "out").len(), 4);
        assert_eq!(redone(&sandbox), [""; 0]);
    }
}

#[test]
fn a_run_of_version_0_1_with_other_inputs_is_not_taken_for_done() {
    let sandbox = swept_by_version_0_1();
    let heavier = ["--dry-run", "--set", "weights.power=2"];
    sweep(&sandbox, "out", &heavier).exits(0, &["4 runs, 4 to run"]);

    spoil_fingerprints(&sandbox);
    let config = "out/runs/islands-0_seed-1/config.toml";
    let started = sandbox.read(config) + "[constraints]\nstart_from = 'first'\n";
    sandbox.write(config, started);
    let other_record = sandbox.read("out/runs/islands-2_seed-1/status.json");
    sandbox.write("out/runs/islands-2_seed-2/status.json", other_record);
    assert_eq!(redone(&sandbox), ["islands-0_seed-1", "islands-2_seed-2"]);
}

#[test]
fn a_suite_takes_configs_and_designs_from_their_own_folders() {
    let sandbox = Sandbox::new();
    let suite = "[sweep]\nconfig = ['../tiny.toml', '../tiny.blocks']\n[search]\neffort = 0.001";
    sandbox.write("suites/s.toml", suite);
    sandbox.run(&["sweep", "suites/s.toml"]).succeeds();
    let has_power = rows(&sandbox, "out/s")
        .into_iter()
        .map(|row| !row["power"].is_empty());
    assert_eq!(Vec::from_iter(has_power), [true, false]);
    let settings = &sandbox.json("out/s/runs/config-tiny/result.json")["problem"]["settings"];
    assert_eq!(settings["search"]["effort"], 0.001);
}

#[test]
fn a_dry_run_lists_the_runs_and_writes_nothing() {
    let sandbox = sweeping(GRID);
    let listed = sweep(&sandbox, "out", &["--dry-run"]).exits(0, &["6 runs, 6 to run"]);
    assert_eq!(
        listed.stdout.lines().nth(3),
        Some("islands-2_seed-1  to run")
    );
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_failed_run_is_a_row_and_a_wrong_sweep_is_refused() {
    let sandbox = sweeping("'design.path' = ['=1+1', 'tiny']");
    sweep(&sandbox, "out", &[]).exits(1, &["cannot find the design"]);
    assert_eq!(statuses(&sandbox, "out"), "failed ok");
    let failed = &rows(&sandbox, "out")[0];
    assert_eq!(failed["design.path"], "'=1+1");
    assert!(
        failed["reason"].contains("s.toml:12: cannot find the design"),
        "{failed:?}"
    );

    let sandbox = sweeping("'voltage.ilands' = [1, 2]");
    sweep(&sandbox, "out", &[]).refuses(&["s.toml:12", "did you mean `islands`"]);
    assert!(!sandbox.path("out").exists());
    sandbox.run(&["run", "s.toml"]).refuses(&["voltplan sweep"]);
    sandbox.run(&["sweep", TINY]).refuses(&["has no `[sweep]`"]);
}

#[test]
fn only_what_is_missing_or_changed_is_redone() {
    let sandbox = sweeping("'design.power' = ['tiny.power.toml', 'b.toml']\nsearch.seed = [1]");
    let power = sandbox.read("tiny.power.toml");
    sandbox.write("b.toml", &power);
    assert_eq!(redone(&sandbox).len(), 2);
    sandbox.write("b.toml", format!("# A comment changes nothing.\n{power}"));
    assert_eq!(redone(&sandbox).len(), 0);
    sandbox.write("b.toml", power.replace("900", "800"));
    assert_eq!(redone(&sandbox), ["power-b_seed-1"]);
    sandbox.write("out/runs/power-b_seed-1/result.json", "{ \"format_ver");
    assert_eq!(redone(&sandbox), ["power-b_seed-1"]);
    sandbox.write("s.toml", sandbox.read("s.toml").replace("[1]", "[0, 1]"));
    assert_eq!(
        redone(&sandbox),
        ["power-b_seed-0", "power-tiny.power_seed-0"]
    );
}

#[test]
fn a_run_that_could_not_be_written_is_tried_again() {
    let sandbox = sweeping("search.seed = [1, 2]");
    let obstacle = sandbox.path("out/runs/seed-1/floorplan.svg");
    fs::create_dir_all(&obstacle).unwrap();
    sweep(&sandbox, "out", &[]).exits(1, &["seed-1: failed: cannot write"]);
    assert_eq!(statuses(&sandbox, "out"), "failed ok");
    fs::remove_dir(obstacle).unwrap();
    assert_eq!(redone(&sandbox), ["seed-1"]);
}

/// Ends a sweep midway by `end`, and expects it to resume to the figures of an unbroken one.
fn resumes_after(end: impl FnOnce(Child, &Sandbox)) {
    let sandbox = sweeping(MANY);
    sweep(&sandbox, "unbroken", &["--threads", "3"]).succeeds();

    // Holding the last run's lock keeps the sweep from finishing before it is ended.
    sandbox.write("out/runs/seed-10/.lock", "");
    let held = fs::File::open(sandbox.path("out/runs/seed-10/.lock")).unwrap();
    held.lock().unwrap();
    let mut command = sandbox.command(&["sweep", "s.toml", "--out", "out", "--threads", "1", "-q"]);
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    while done(&sandbox, "out").len() < 3 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(5));
    }
    end(child, &sandbox);
    held.unlock().unwrap();

    let kept = done(&sandbox, "out").len();
    assert!(kept < 10);
    assert_eq!(redone(&sandbox).len(), 10 - kept);
    assert_eq!(rows(&sandbox, "out"), rows(&sandbox, "unbroken"));
}

#[test]
fn a_killed_sweep_resumes_to_the_figures_of_an_unbroken_one() {
    resumes_after(|mut child, _| {
        child.kill().unwrap();
        child.wait().unwrap();
    });
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_the_tables_so_far_and_keeps_no_half_finished_search() {
    resumes_after(|child, sandbox| {
        let signal = format!("kill -INT {}", child.id());
        let sent = std::process::Command::new("sh")
            .args(["-c", &signal])
            .status();
        assert!(sent.unwrap().success());
        Output::from(child.wait_with_output().unwrap()).exits(1, &["the same command resumes"]);
        let statuses = statuses(sandbox, "out");
        assert!(statuses.starts_with("ok ok ok") && statuses.ends_with("missing"));
    });
}

#[test]
fn sweeps_and_shards_at_once_share_a_folder() {
    let sandbox = sweeping(GRID);
    sweep(&sandbox, "alone", &[]).succeeds();
    let children = [&[][..], &[], &["--shard", "1/2"]].map(|options| {
        let mut command = sandbox.command(&["sweep", "s.toml", "--out", "out", "--quiet"]);
        command
            .args(options)
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    });
    for child in children {
        Output::from(child.wait_with_output().unwrap()).succeeds();
    }
    assert_eq!(rows(&sandbox, "out"), rows(&sandbox, "alone"));
}

#[test]
fn shards_add_up_to_the_sweep() {
    let sandbox = sweeping(GRID);
    sweep(&sandbox, "out", &["--shard", "2/2"]).succeeds();
    sweep(&sandbox, "out", &["--collect"]).exits(1, &["3 runs not ok"]);
    assert_eq!(
        statuses(&sandbox, "out"),
        "missing ok missing ok missing ok"
    );
    sweep(&sandbox, "out", &["--shard", "1/2"]).succeeds();
    sweep(&sandbox, "out", &["--shard", "9/9"]).succeeds();
    sweep(&sandbox, "out", &["--collect"]).succeeds();
    sweep(&sandbox, "whole", &[]).succeeds();
    assert_eq!(rows(&sandbox, "out"), rows(&sandbox, "whole"));
    sweep(&sandbox, "out", &["--shard", "0/2"]).refuses(&["from 1 to N"]);
}
