use crate::support::{Sandbox, fixture};

#[test]
fn a_result_needs_none_of_its_inputs() {
    let result = Sandbox::planned().read("result/result.json");
    let elsewhere = Sandbox::empty();
    elsewhere.write("sent/result.json", result);
    elsewhere.run(&["check", "sent"]).succeeds();
    elsewhere.run(&["check", "sent/result.json"]).succeeds();
}

#[test]
fn the_first_format_version_is_read() {
    let result = fixture("result-v1.json");
    let output = Sandbox::empty().run(&["check", result.to_str().unwrap(), "--json"]);
    assert_eq!(output.succeeds().json()["hpwl"], 16.0);
}

#[test]
fn violations_are_named() {
    let sandbox = Sandbox::planned();
    let mut result = sandbox.json("result/result.json");
    for axis in ["x", "y"] {
        result["blocks"][0][axis] = result["blocks"][1][axis].clone();
    }
    sandbox.write("moved.json", result.to_string());
    let output = sandbox.run(&["check", "moved.json"]);
    output.exits(1, &["overlaps", "\"cpu\"", "\"l2\""]);
}

#[test]
fn what_is_no_result_is_refused() {
    let sandbox = Sandbox::planned();
    let result = sandbox.read("result/result.json");
    sandbox.write("cut.json", &result[..result.len() / 2]);
    sandbox.run(&["check", "cut.json"]).refuses(&["cut.json:"]);
    sandbox.run(&["check", "."]).refuses(&["result.json"]);
}
