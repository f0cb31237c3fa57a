//! `voltplan completions` and `voltplan man`.

use crate::support::Sandbox;

#[test]
fn each_shell_is_told_the_commands_and_their_options() {
    let sandbox = Sandbox::empty();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = sandbox.run(&["completions", shell]).succeeds().stdout;
        assert!(script.contains("sweep") && script.contains("dry-run"));
    }
    sandbox.run(&["completions", "dos"]).refuses(&["bash"]);
}

#[test]
fn each_command_has_a_page_with_its_examples() {
    let sandbox = Sandbox::empty();
    let page = sandbox.run(&["man"]).succeeds().stdout;
    assert!(page.contains(".TH voltplan 1") && page.contains(r"voltplan\-sweep(1)"));
    sandbox.run(&["man", "--out", "man1"]).succeeds();
    assert_eq!(sandbox.read("man1/voltplan.1"), page);
    let sweep = sandbox.read("man1/voltplan-sweep.1");
    assert!(sweep.contains(r"\-\-shard") && sweep.contains(".SH EXAMPLES\n.nf\n  voltplan sweep"));
    assert!(sandbox.path("man1/voltplan-gen-power.1").exists());
}
