use crate::support::{Sandbox, TINY};

#[test]
fn writes_a_legal_result_and_its_pictures() {
    let sandbox = Sandbox::new();
    let output = sandbox.run(&["run", TINY]).succeeds();
    assert!(output.stdout.starts_with("tiny: 4 blocks, legal\n"));
    assert_eq!(output.stderr, "", "a pipe gets no progress bar");
    assert!(sandbox.read("out/tiny/floorplan.svg").contains("cpu"));
    assert!(sandbox.read("out/tiny/convergence.svg").contains("<svg"));
    sandbox.run(&["check", "out/tiny"]).succeeds();
}

#[test]
fn json_and_quiet_replace_the_summary() {
    let sandbox = Sandbox::new();
    let quiet = sandbox.run(&["run", TINY, "--quiet"]).succeeds();
    assert_eq!(quiet.stdout + &quiet.stderr, "");
    let printed = sandbox.run(&["run", TINY, "--json"]).succeeds().json();
    let stored = &sandbox.json("out/tiny/result.json")["metrics"];
    for metric in ["hpwl", "power", "cost"] {
        let printed = printed[metric].as_f64().unwrap();
        assert_eq!(Some(printed), stored[metric].as_f64());
    }
}

#[test]
fn options_override_the_config() {
    let sandbox = Sandbox::new();
    let single = "voltage.method=single";
    let args = ["run", TINY, "--seed", "7", "--set", single, "--out", "a/b"];
    sandbox.run(&args).succeeds();
    let result = sandbox.json("a/b/result.json");
    assert_eq!(result["run"]["seed"], 7);
    assert_eq!(result["metrics"]["power_saving"], 0);
}

#[test]
fn bad_input_names_its_place_and_leaves_the_earlier_result() {
    let sandbox = Sandbox::planned();
    let earlier = sandbox.read("result/result.json");
    sandbox.write("bad.toml", "[design]\npath = 'tiny'\nrotat = true\n");
    let output = sandbox.run(&["run", "bad.toml", "--out", "result"]);
    output.refuses(&["bad.toml:3", "did you mean `rotate`?"]);
    assert_eq!(sandbox.read("result/result.json"), earlier);
}

#[test]
fn an_illegal_result_fails_and_does_not_replace_a_legal_one() {
    let sandbox = Sandbox::planned();
    let earlier = sandbox.read("result/result.json");
    // Four of these squares fit, and so does the area of five, but five do not.
    let square = |name| format!("{name} hardrectilinear 4 (0, 0) (0, 6) (6, 6) (6, 0)\n");
    sandbox.write("x.blocks", ["a", "b", "c", "d", "e"].map(square).concat());
    sandbox.write("x.nets", "NetDegree : 2\na\nb\n");
    let config = "design.path = 'x'\noutline = { width = 17, height = 17 }\nsearch.effort = 0.01";
    sandbox.write("x.toml", config);
    let output = sandbox.run(&["run", "x.toml", "--out", "result"]);
    output.exits(1, &["violation:", "no legal floorplan"]);
    assert_eq!(sandbox.read("result/result.json"), earlier);
    sandbox.run(&["check", "result/illegal"]).exits(1, &[]);
}

#[test]
fn a_folder_that_cannot_be_made_is_refused_before_the_search() {
    let endless = "search.effort=1e6";
    let args = ["run", TINY, "--set", endless, "--out", "tiny.nets/out"];
    Sandbox::new().run(&args).refuses(&["tiny.nets/out"]);
}

#[cfg(unix)]
#[test]
fn an_interrupt_writes_the_best_floorplan_so_far() {
    use std::process::{Command, Stdio};

    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&[
        "run",
        "--set",
        "search.time_limit=600",
        "--set",
        "search.effort=0.5",
    ]);
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // The folder is made once the handler is in place.
    while !sandbox.path("out/demo").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    let signal = format!("kill -INT {}", child.id());
    Command::new("sh").args(["-c", &signal]).status().unwrap();
    let output: crate::support::Output = child.wait_with_output().unwrap().into();
    let summary = output.exits(0, &["interrupted"]).stdout;
    assert!(summary.starts_with("demo: 41 blocks, legal"), "{summary}");
    sandbox.run(&["check", "out/demo"]).succeeds();
}

#[test]
fn heavy_nets_are_kept_short_and_ignored_ones_do_not_pull() {
    let sandbox = Sandbox::empty();
    for (left, right, is_left) in [(1.5, 1.0, true), (1.0, 1.5, false), (0.01, 0.0, true)] {
        let design = format!(
            "blocks = {{ a = {{ width = 10, height = 10 }}, b = {{ width = 10, height = 10 }} }}
             pads = {{ west = {{ x = 0, y = 5 }}, east = {{ x = 21, y = 5 }} }}
             nets.left = {{ pins = ['a', 'west'], weight = {left} }}
             nets.right = {{ pins = ['a', 'east'], weight = {right} }}
             outline = {{ width = 21, height = 10.5 }}
             search.effort = 0.05"
        );
        sandbox.write("d.toml", design);
        sandbox.run(&["run", "d.toml"]).succeeds();
        let x = sandbox.json("out/d/result.json")["blocks"][0]["x"].as_f64();
        assert_eq!(x.unwrap() < 5.0, is_left, "{left} against {right}");
    }
}
