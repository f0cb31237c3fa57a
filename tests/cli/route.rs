//! `route`, the check of its routes, `weights.congestion`, and analyses in sweeps.

use std::fs;

use crate::support::{Sandbox, TINY, fixture};

/// Two nets want the one track from the first tile to the second, which is the lowest layer's.
const CONTEST: &str = "grid 2 2 2
vertical capacity 0 2
horizontal capacity 4 0
minimum width 1 1
minimum spacing 1 1
via spacing 1 1
100 0 10 10

num net 3
a 0 2 1
101 1 1
119 1 1
b 1 2 1
102 2 1
118 2 1
local 2 2 1
100 10 1
109 19 1

1
0 0 1 1 0 1 2
";

#[test]
fn routes_are_stored_drawn_checked_and_removed_with_their_floorplan() {
    let sandbox = Sandbox::planned();
    let summary = sandbox.run(&["route", "result"]).succeeds().stdout;
    assert!(summary.contains("the least that routes") && summary.contains("µm to a unit"));
    assert!(sandbox.read("result/report.html").contains("Congestion"));
    let first = sandbox.read("result/routes.json");
    let printed = sandbox.run(&["route", "result", "--json"]).succeeds();
    assert_eq!(sandbox.read("result/routes.json"), first);
    assert_eq!(
        printed.json()["wire_power"],
        sandbox.json("result/routes.json")["metrics"]["wire_power"]
    );
    assert!(
        sandbox
            .read("result/congestion.svg")
            .contains("Tracks taken")
    );
    assert!(sandbox.read("result/routes.svg").contains("id=\"routes\""));
    assert!(sandbox.read("result/routes.guide").contains(" metal2\n"));
    assert!(
        sandbox
            .run(&["check", "result"])
            .succeeds()
            .stdout
            .contains("routes")
    );

    sandbox.write(
        "result/routes.json",
        first.replace("\"vias\": ", "\"vias\": 1"),
    );
    sandbox
        .run(&["check", "result"])
        .exits(1, &["`vias` is stored as"]);
    sandbox.write(
        "result/routes.json",
        first.replace("\"rows\": 64", "\"rows\": -1"),
    );
    sandbox
        .run(&["check", "result"])
        .refuses(&["routes.json:", "not valid routes"]);

    sandbox
        .run(&["run", TINY, "--seed", "2", "--out", "result"])
        .succeeds();
    assert!(!sandbox.path("result/routes.json").exists());
}

#[test]
fn routes_of_the_first_version_pass_their_check() {
    let sandbox = Sandbox::empty();
    for name in ["result.json", "routes.json"] {
        sandbox.write(name, fs::read(fixture("formats-v1").join(name)).unwrap());
    }
    let summary = sandbox.run(&["check", "."]).succeeds().stdout;
    assert!(summary.contains("legal, with a length of"), "{summary}");
}

#[test]
fn overflow_is_status_1_and_says_where() {
    let sandbox = Sandbox::planned();
    let wall = "routing.blockages=[{x=-1,y=-1,width=1e6,height=1e6}]";
    let args = [
        "route",
        "result",
        "--set",
        wall,
        "--set",
        "routing.tracks=4",
    ];
    sandbox.run(&args).exits(1, &["too many from ("]);
    sandbox
        .run(&["check", "result"])
        .exits(1, &["too many from ("]);
}

#[test]
fn faults_in_the_routing_table_are_refused() {
    let sandbox = Sandbox::planned();
    for (setting, cause) in [
        ("routing.pich=3", "did you mean `pitch`"),
        ("routing.columns=5000", "from 1 to 1024"),
        ("routing.coupling=[[1,2],[0,1]]", "rising fills"),
        ("routing.nets.nonesuch.bits=2", "there is no net"),
        (
            "routing.layers=[{name='m',direction='vertical',pitch=1}]",
            "a horizontal and",
        ),
        ("search.seed=2", "only keys of `[routing]`"),
    ] {
        sandbox
            .run(&["route", "result", "--set", setting])
            .refuses(&[cause]);
    }
    let weight = ["run", TINY, "--set", "weights.congestion=1"];
    sandbox.run(&weight).refuses(&["routing.tracks"]);
}

#[test]
fn a_def_design_is_routed_on_the_layers_of_its_lef() {
    let sandbox = Sandbox::empty();
    let read = |name| fs::read_to_string(fixture("lefdef").join(name)).unwrap();
    let layers = [
        ("m1", "VERTICAL", "1"),
        ("m2", "HORIZONTAL", "9 0.01"),
        ("m3", "VERTICAL", "0.02 9"),
    ];
    let layers = layers.map(|(name, direction, pitch)| {
        format!("LAYER {name}\n TYPE ROUTING ;\n DIRECTION {direction} ;\n PITCH {pitch} ;\nEND {name}\n")
    });
    sandbox.write(
        "soc.lef",
        read("soc.lef").replacen("MACRO RAM", &(layers.concat() + "MACRO RAM"), 1),
    );
    sandbox.write("soc.def", read("soc.def"));
    let effort = "search.effort=0.01";
    sandbox
        .run(&["run", "soc.def", "--set", effort, "--out", "result"])
        .succeeds();
    let summary = sandbox.run(&["route", "result"]).succeeds().stdout;
    let outline = &sandbox.json("result/result.json")["outline"];
    let tracks =
        |side: &str, pitch: f64| (outline[side].as_f64().unwrap() / 64.0 / pitch + 1e-9).floor();
    let expected = format!(
        "{} horizontal, {} vertical on 2 layers",
        tracks("height", 0.01),
        tracks("width", 0.02)
    );
    assert!(summary.contains(&expected), "{summary}");
    assert!(sandbox.read("result/routes.guide").contains(" m3\n"));
}

#[test]
fn a_contest_problem_is_routed_round_its_adjusted_edge() {
    let sandbox = Sandbox::empty();
    sandbox.write("p.gr", CONTEST);
    let score = sandbox
        .run(&["route", "p.gr", "--out", "p.routes", "--json"])
        .succeeds()
        .json();
    assert_eq!(
        [
            &score["planar_length"],
            &score["vias"],
            &score["total_overflow"]
        ],
        [4, 4, 0]
    );
    let routes = sandbox.read("p.routes");
    for part in [
        "(105,5,1)-(115,5,1)\n!",
        "(105,15,1)-(115,15,1)",
        "(115,5,1)-(115,5,2)",
        "local 2 0\n!",
    ] {
        assert!(routes.contains(part), "{routes}");
    }
    sandbox.write("p.gr", CONTEST.replace("capacity 0 2", "capacity 0 0"));
    sandbox
        .run(&["route", "p.gr", "--out", "p.routes"])
        .exits(1, &[]);
}

#[test]
fn faults_in_a_contest_problem_name_their_line() {
    let sandbox = Sandbox::empty();
    for (good, bad, place, cause) in [
        ("grid 2 2 2", "grid 9999 9999 9", "p.gr:1", "at most"),
        ("capacity 4 0", "capacity 4", "p.gr:3", "layer 2"),
        ("119 1 1", "120 1 1", "p.gr:12", "from 100 to 119"),
        ("b 1 2 1", "a 1 2 1", "p.gr:13", "two nets"),
        ("0 0 1 1 0 1 2", "0 0 1 1 1 1 2", "p.gr:21", "neighbouring"),
        ("\n1\n", "\n2\n", "p.gr:21", "the file ends"),
    ] {
        sandbox.write("p.gr", CONTEST.replace(good, bad));
        sandbox
            .run(&["route", "p.gr", "--out", "p.routes"])
            .refuses(&[place, cause]);
    }
}

#[test]
fn analyses_are_added_to_a_finished_sweep_without_planning_again() {
    let sandbox = Sandbox::new();
    let technology = "[technology]\npitch = 2000\nwidth = 2000\npatterns = 0\ncycles = 1\n";
    let config = sandbox.read(TINY) + technology + "[sweep]\n\"routing.tracks\" = [2, 8]\n";
    sandbox.write("s.toml", &config);
    sandbox.run(&["sweep", "s.toml", "--out", "s"]).succeeds();
    assert!(!sandbox.read("s/runs.csv").contains("wire_power"));
    let result = sandbox.read("s/runs/tracks-8/result.json");

    sandbox.write(
        "s.toml",
        format!("analyses = ['route', 'grid', 'decap']\n{config}"),
    );
    sandbox.run(&["sweep", "s.toml", "--out", "s"]).succeeds();
    assert_eq!(sandbox.read("s/runs/tracks-8/result.json"), result);
    let table = sandbox.read("s/runs.csv");
    let rows = Vec::from_iter(table.lines().map(|row| Vec::from_iter(row.split(','))));
    let figure = |name| {
        let column = rows[0].iter().position(|&own| own == name).unwrap();
        rows[2][column].parse::<f64>().unwrap()
    };
    let of = |command| sandbox.run(&[command, "s/runs/tracks-8", "--json"]).json();
    assert_eq!(of("route")["wire_power"], figure("wire_power"));
    let grid = of("grid");
    let drops = grid["supplies"]
        .as_array()
        .unwrap()
        .iter()
        .map(|own| own["worst_drop"].as_f64().unwrap());
    assert_eq!(drops.fold(0.0, f64::max), figure("worst_drop"));
    assert_eq!(of("decap")["area"], figure("decap_area"));

    sandbox.write("s.toml", format!("analyses = ['rout']\n{config}"));
    sandbox
        .run(&["sweep", "s.toml", "--out", "s"])
        .refuses(&["s.toml:1", "`route`"]);
}
