//! Bookshelf files as Parquet and Capo read and write them.

use crate::support::{Output, Sandbox};

const BLOCKS: &str = "a hardrectilinear 4 (0, 0) (0, 20) (40, 20) (40, 0)\np terminal\n";
const NETS: &str = "NetDegree : 2\na B\np B\n";

fn files(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("top.nets", NETS);
    for (extension, text) in files {
        sandbox.write(&format!("top.{extension}"), text);
    }
    sandbox
}

/// Rows that are 10 high, from their left, bottom and number of sites.
fn rows(rows: &[[i32; 3]]) -> String {
    String::from_iter(rows.iter().map(|[x, y, sites]| {
        format!("CoreRow Horizontal\nCoordinate : {y}\nHeight : 10\nSitespacing : 1\nSubrowOrigin : {x} NumSites : {sites}\nEnd\n")
    }))
}

fn check(sandbox: &Sandbox, design: &str) -> Output {
    let flags = ["--set", "design.pins=offsets", "--json"];
    sandbox
        .run(&[&["check", "top.pl", "-c", design], &flags[..]].concat())
        .succeeds()
}

/// The exported placement, and the run's output.
fn planned(sandbox: &Sandbox, design: &str) -> (String, Output) {
    let flags = ["--set", "search.effort=0.05", "--set", "constraints.grid=1"];
    let output = sandbox
        .run(&[&["run", design, "-o", "out"], &flags[..]].concat())
        .succeeds();
    sandbox.run(&["export", "out", "-o", "out.pl"]).succeeds();
    sandbox.run(&["check", "out.pl", "-c", design]).succeeds();
    (sandbox.read("out.pl").replace('\t', " "), output)
}

#[test]
fn a_terminal_may_be_listed_twice_or_only_counted() {
    let twice = format!("NumTerminals : 2\n{BLOCKS}p terminal");
    let counted = format!("NumTerminals : 1\n{}", BLOCKS.replace("p terminal", ""));
    for (blocks, warnings) in [(twice, 1), (counted, 0)] {
        let sandbox = files(&[("blocks", &blocks), ("pl", "a 0 0\np 0 10\np 0 10")]);
        let checked = check(&sandbox, "top.blocks");
        assert_eq!(checked.json()["hpwl"], 20.0);
        assert_eq!(checked.stderr.matches("warning").count(), warnings);
    }
}

#[test]
fn a_net_without_a_name_is_weighted_by_its_place_in_the_file() {
    let nets = format!("{NETS}NetDegree : 0\n{NETS}");
    let sandbox = files(&[
        ("blocks", BLOCKS),
        ("nets", &nets),
        ("pl", "a 0 0\np 0 10"),
        ("wts", "N1 9\nN2 5"),
    ]);
    assert_eq!(check(&sandbox, "top.blocks").json()["hpwl"], 120.0);
}

#[test]
fn fe_and_fw_have_bookshelfs_meaning() {
    let nets = NETS.replace("a B", "a B : %50 %50");
    for (name, hpwl) in [("FE", 20.0), ("FW", 80.0)] {
        let pl = format!("a 0 0 : {name} /FIXED\np 30 50");
        let sandbox = files(&[("blocks", BLOCKS), ("nets", &nets), ("pl", &pl)]);
        assert_eq!(check(&sandbox, "top.blocks").json()["hpwl"], hpwl);
        assert!(
            planned(&sandbox, "top.blocks")
                .0
                .contains(&format!(": {name}\n"))
        );
    }
}

#[test]
fn a_fixed_block_is_exported_as_parquet_reads_it_and_stays_fixed() {
    let [blocks, nets] = [BLOCKS, NETS].map(|text| text.replacen("a ", "a:1 ", 1));
    let sandbox = files(&[
        ("blocks", &blocks),
        ("nets", &nets),
        ("pl", "a:1 5 0 /FIXED\np 0 10"),
    ]);
    let (pl, _) = planned(&sandbox, "top.blocks");
    assert!(pl.contains("\na:1 5 0 DIMS = (40, 20) : N\n"), "{pl}");
    sandbox.write("top.pl", &pl);
    assert_eq!(planned(&sandbox, "top.blocks").0, pl);
}

#[test]
fn a_placement_is_in_the_frame_of_its_rows() {
    let scl = rows(&[[100, 200, 20], [100, 210, 20]]);
    let sandbox = files(&[
        ("nodes", "a 20 20\np 4 4 terminal"),
        ("scl", &scl),
        ("pl", "a 100 200\np 90 208"),
    ]);
    assert_eq!(check(&sandbox, "top.nodes").json()["hpwl"], 18.0);
    let (pl, _) = planned(&sandbox, "top.nodes");
    assert!(
        pl.contains("a 100 200 : N\n\np 90 208 : N /FIXED\n"),
        "{pl}"
    );
}

#[test]
fn blocks_avoid_gaps_in_the_rows() {
    for (laid, place) in [
        ([[0, 0, 40], [0, 40, 40]], "a 0 40 "),
        ([[0, 0, 5], [25, 0, 15]], "a 25 0 "),
    ] {
        let sandbox = files(&[
            ("nodes", "a 10 10\np 0 0 terminal"),
            ("scl", &rows(&laid)),
            ("pl", "p 0 30"),
        ]);
        let (pl, _) = planned(&sandbox, "top.nodes");
        assert!(pl.contains(place), "{pl}");
    }
}

#[test]
fn a_terminal_that_sticks_out_of_the_rows_still_takes_room() {
    let scl = rows(&[[0, 0, 80]]);
    for (kind, place) in [
        ("terminal", "a 40 0 "),
        ("", "a 40 0 "),
        ("terminal_NI", "a 10 0 "),
    ] {
        let nodes = format!("a 18 10\np 42 10 {kind}");
        let sandbox = files(&[
            ("nodes", &nodes),
            ("scl", &scl),
            ("pl", "p -2 0 : N /FIXED"),
        ]);
        let (pl, output) = planned(&sandbox, "top.nodes");
        assert!(
            pl.contains(place) && pl.contains("p -2 0 : N /FIXED"),
            "{pl}"
        );
        assert_eq!(output.stderr.contains("top.nodes:2"), kind != "terminal_NI");
    }
}

#[test]
fn a_node_turns_only_if_its_symmetry_has_r90() {
    let scl = rows(&[[0, 0, 40], [0, 10, 40], [0, 20, 40]]);
    for (symmetry, turns) in [(": X Y", false), (":", false), (":R90 X", true), ("", true)] {
        let nodes = format!("a 30 10 {symmetry}\np 0 0 terminal : X");
        let sandbox = files(&[("nodes", &nodes), ("scl", &scl), ("pl", "p 0 15")]);
        planned(&sandbox, "top.nodes");
        let width = &sandbox.json("out/result.json")["blocks"][0]["width"];
        assert_eq!(*width, if turns { 10.0 } else { 30.0 }, "{symmetry}");
    }
}

#[test]
fn a_name_matches_in_either_unicode_form() {
    let (composed, decomposed) = ("caf\u{e9}", "cafe\u{301}");
    let sandbox = Sandbox::empty();
    let named = |text: &str, name: &str| text.replacen("a ", &format!("{name} "), 1);
    sandbox.write(&format!("{decomposed}.blocks"), named(BLOCKS, decomposed));
    sandbox.write(&format!("{decomposed}.nets"), named(NETS, composed));
    sandbox.write(&format!("{decomposed}.pl"), "p 0 10");
    sandbox.write("top.pl", format!("{decomposed} 0 0"));
    for name in [decomposed.to_owned(), format!("{composed}.blocks")] {
        let rules = format!("constraints.blocks.\"{composed}\".rotate = false");
        sandbox.write("top.toml", format!("design.path = '{name}'\n{rules}"));
        assert_eq!(check(&sandbox, "top.toml").json()["hpwl"], 20.0);
    }
    let rule = format!("constraints.blocks.{decomposed}.edge=left");
    sandbox
        .run(&["info", "top.toml", "--set", &rule])
        .succeeds();
}
