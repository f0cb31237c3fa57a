//! The download itself is tested in the library, against a loopback server.

use crate::support::Sandbox;

#[test]
fn a_config_without_its_data_says_how_to_get_it() {
    let sandbox = Sandbox::empty();
    let config = "design.path = '../benchmarks/gsrc/hard/n100'";
    sandbox.write("configs/n100.toml", config);
    let elsewhere = "`voltplan fetch --out ./configs/../benchmarks`";
    let run = || sandbox.run(&["run", "configs/n100.toml"]);
    run().refuses(&[elsewhere]);
    sandbox.write("benchmarks/README.md", "");
    run().refuses(&["`voltplan fetch`"]);
}

#[test]
fn a_file_with_another_checksum_is_not_kept() {
    let sandbox = Sandbox::empty();
    sandbox.write("copy/mcnc/hard/hp.blocks", "edited");
    let output = sandbox.run(&["fetch", "mcnc/hard/hp", "--from", "copy"]);
    output.refuses(&["hp.blocks", "SHA-256"]);
    assert!(!sandbox.path("benchmarks").exists());
}

#[test]
fn an_unknown_suite_is_refused() {
    let output = Sandbox::empty().run(&["fetch", "gsr", "--from", "."]);
    output.refuses(&["there is no benchmark gsr"]);
}
