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
    for (blocks, kind) in [
        ("1", "sleep"),
        ("2", "islands"),
        ("5", "sleep"),
        ("1", "timing2"),
    ] {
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

#[test]
fn a_timing_file_follows_its_model_in_any_unit() {
    let sandbox = Sandbox::empty();
    for (side, shifter) in [(30.0, 4.0), (3e4, 4e3)] {
        let size = format!("{{ width = {side}, height = {side} }}");
        sandbox.write(
            "d.toml",
            format!("blocks = {{ a = {size}, b = {size} }}\nnets.n = ['a', 'b']"),
        );
        let output = sandbox.run(&["gen", "power", "d.toml", "--kind", "timing2"]);
        let file: toml::Table = output.succeeds().stdout.parse().unwrap();
        let is_near = |value: &toml::Value, expected: f64| {
            (value.as_float().unwrap() / expected - 1.0).abs() < 1e-5
        };
        let area = side * side;
        assert!(is_near(&file["blocks"]["a"]["power"][0], area * 4.0 / 9.0));
        assert!(is_near(&file["blocks"]["a"]["delay"][0], area * 8.0 / 3.0));
        assert!(is_near(&file["level_shifter"]["width"], shifter));
        let wire = shifter * (2.0 * area).sqrt() / 2.0;
        assert_eq!(file["signals"].as_array().unwrap().len(), 1);
        assert!(is_near(
            &file["timing"]["cycle_time"],
            1.25 * (2.0 * area + wire)
        ));
    }
}
