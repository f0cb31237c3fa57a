//! `voltplan --help`, `voltplan completions` and `voltplan man`.

use std::collections::BTreeSet;

use crate::support::Sandbox;

/// Each heading in `--help` with its commands, but for `help` itself.
fn groups(sandbox: &Sandbox) -> Vec<(String, Vec<String>)> {
    let help = sandbox.run(&["--help"]).succeeds().stdout;
    let group = |section: &str| {
        let (heading, rows) = section.split_once(" commands:\n")?;
        let names = rows.lines().filter_map(|row| row.split_whitespace().next());
        let names = names.filter(|&name| name != "help").map(str::to_owned);
        Some((heading.to_owned(), names.collect()))
    };
    help.split("\n\n").filter_map(group).collect()
}

fn commands(sandbox: &Sandbox) -> BTreeSet<String> {
    let groups = groups(sandbox).into_iter();
    groups.flat_map(|(_, names)| names).collect()
}

#[test]
fn the_help_groups_exactly_the_commands_that_have_man_pages() {
    let sandbox = Sandbox::empty();
    let groups = groups(&sandbox);
    let heading_of = |command: &str| {
        let has_it = |(_, names): &&(_, Vec<String>)| names.iter().any(|name| name == command);
        groups.iter().find(has_it).unwrap().0.as_str()
    };
    assert_eq!(heading_of("run"), "Planning");
    assert_eq!(heading_of("decap"), "Power delivery");

    sandbox.run(&["man", "--out", "man1"]).succeeds();
    let pages = sandbox
        .path("man1")
        .read_dir()
        .unwrap()
        .filter_map(|entry| {
            let file = entry.unwrap().file_name().into_string().unwrap();
            let name = file.strip_prefix("voltplan-")?.split(['-', '.']).next()?;
            Some(name.to_owned())
        });
    assert_eq!(commands(&sandbox), pages.collect());
    let index = sandbox.read("man1/voltplan.1");
    for name in commands(&sandbox) {
        assert!(index.contains(&format!(r"voltplan\-{name}(1)")), "{name}");
    }
}

#[test]
fn each_shell_is_told_the_commands_and_their_options() {
    let sandbox = Sandbox::empty();
    let commands = commands(&sandbox);
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = sandbox.run(&["completions", shell]).succeeds().stdout;
        assert!(script.contains("dry-run"));
        for name in &commands {
            assert!(script.contains(name), "{shell} lacks {name}");
        }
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
