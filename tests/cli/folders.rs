//! What becomes of a folder's files when another command writes there.

use crate::support::{Sandbox, TINY};
use crate::sweep::sweeping;

fn files(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let entries = sandbox.path(folder).read_dir().unwrap().flatten();
    let mut names = Vec::from_iter(entries.map(|entry| entry.file_name().into_string().unwrap()));
    names.sort();
    names
}

#[test]
fn a_new_result_takes_the_old_ones_reports_away_but_nothing_of_the_users() {
    let sandbox = Sandbox::planned();
    let mut expected = files(&sandbox, "result");
    let run = ["run", TINY, "--out=result"];
    sandbox.run(&[&run[..], &["--animate"]].concat()).succeeds();
    sandbox.run(&["grid", "result"]).succeeds();
    sandbox.run(&["decap", "result", "--set=technology.patterns=0"]);
    for kept in ["grid.json", "animation.svg", "decap.json"] {
        assert!(sandbox.path("result").join(kept).exists(), "{kept}");
    }
    sandbox.run(&["export", "result", "--format=pl"]).succeeds();
    sandbox.write("result/grid-mine-1.5V.svg", "");

    (sandbox.run(&run)).exits(0, &["floorplan.pl", "earlier result"]);
    expected.extend(["floorplan.pl".into(), "grid-mine-1.5V.svg".into()]);
    expected.sort();
    assert_eq!(files(&sandbox, "result"), expected);
}

#[test]
fn a_folder_without_a_result_loses_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("animation.svg", "mine");
    sandbox.run(&["run", TINY, "--out=."]).succeeds();
    assert_eq!(sandbox.read("animation.svg"), "mine");
}

#[test]
fn a_run_and_a_sweep_of_one_name_keep_their_own_reports() {
    let (run, sweep) = (["run", "one/s.toml"], ["sweep", "s.toml"]);
    for (first, second, folder) in [(run, sweep, "s-sweep"), (sweep, run, "s-run")] {
        let sandbox = sweeping("'search.seed' = [1]");
        sandbox.write("one/s.toml", "[blocks]\na = { area = 1 }");
        sandbox.run(&first).succeeds();
        let report = sandbox.read("out/s/report.html");
        sandbox.run(&second).succeeds();
        (sandbox.run(&[&second[..], &["--out=out/s"]].concat())).refuses(&["would be lost"]);
        assert_eq!(sandbox.read("out/s/report.html"), report);
        assert_eq!(files(&sandbox, "out"), ["s", folder]);
    }
}
