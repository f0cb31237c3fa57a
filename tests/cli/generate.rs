use crate::support::Sandbox;

#[test]
fn a_design_has_what_was_asked_for_and_follows_its_seed() {
    let sandbox = Sandbox::empty();
    for (name, seed) in [("a", "1"), ("b", "1"), ("c", "2")] {
        let size = ["--blocks", "50", "--soft", "0.2", "--pads", "7"];
        let args = [&["gen", "design", "--seed", seed, "--out", name][..], &size].concat();
        sandbox.run(&args).succeeds();
    }
    assert_eq!(sandbox.read("a.nets"), sandbox.read("b.nets"));
    assert_ne!(sandbox.read("a.nets"), sandbox.read("c.nets"));
    let info = sandbox.run(&["info", "a", "--json"]).succeeds();
    assert_eq!(info.stderr, "");
    let facts = info.json();
    let keys = [
        "blocks",
        "soft_blocks",
        "pads",
        "nets",
        "unconnected_blocks",
    ];
    assert_eq!(keys.map(|key| &facts[key]), [50, 10, 7, 307, 0]);
}

#[test]
fn the_smallest_designs_run_with_each_kind_of_power_file() {
    let sandbox = Sandbox::empty();
    for (blocks, kind) in [("1", "sleep"), ("2", "islands"), ("5", "sleep")] {
        let design = ["gen", "design", "--blocks", blocks, "--out", "d"];
        sandbox.run(&design).succeeds();
        let power = ["gen", "power", "d", "--kind", kind, "--out", "p.toml"];
        sandbox.run(&power).succeeds();
        let (power, effort) = ("design.power=p.toml", "search.effort=0.01");
        let run = ["run", "d", "--set", power, "--set", effort];
        sandbox.run(&run).succeeds();
    }
}

#[test]
fn any_name_survives_in_a_power_file() {
    let sandbox = Sandbox::empty();
    sandbox.write("d.toml", r#"blocks."a.\"b\"\\\n".area = 4"#);
    let power = ["gen", "power", "d.toml", "--kind", "sleep", "--out", "p"];
    sandbox.run(&power).succeeds();
    let info = ["info", "d.toml", "--set", "design.power=p", "--json"];
    let facts = sandbox.run(&info).succeeds().json();
    assert_eq!(facts["power"]["at_chip_voltage"], 9.0);
}
