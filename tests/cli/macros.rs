//! Macro placement from LEF and DEF, and the exports that go back into that flow.

use crate::support::{Output, Sandbox};

/// `RAM` is 20 x 20, `BIG` 40 x 20, and `FLAT` 20 x 10 with its pin at the left.
const LEF: &str = "VERSION 5.8 ;
LAYER m1 TYPE ROUTING ; END m1
SITE unit CLASS CORE ; SIZE 1 BY 10 ; END unit
SITE ring CLASS PAD ; SIZE 1 BY 10 ; END ring
MACRO RAM CLASS BLOCK ; SIZE 20 BY 20 ; SYMMETRY X Y ; PIN A END A PIN D[0] END D[0] END RAM
MACRO BIG CLASS BLOCK ; SIZE 40 BY 20 ; SYMMETRY X Y R90 ; PIN A END A END BIG
MACRO FLAT CLASS BLOCK ; SIZE 20 BY 10 ; SYMMETRY X ;
  PIN A PORT LAYER m1 ; RECT 0 0 2 2 ; END END A END FLAT
MACRO IO CLASS PAD AREAIO ; SIZE 6 BY 6 ; PIN A END A END IO
MACRO CORNER CLASS ENDCAP BOTTOMLEFT ; SIZE 30 BY 30 ; END CORNER
";

const STRIP: &str = "DIEAREA ( 0 0 ) ( 100000 20000 ) ;";
const SQUARE: &str = "DIEAREA ( 0 0 ) ( 60000 60000 ) ;";
const ROWS: &str = "ROW io ring 0 0 N DO 60 BY 1 STEP 1000 0 ;
ROW r0 unit 10000 10000 N DO 40 BY 1 STEP 1000 0 ;
ROW r1 unit 10000 20000 FS DO 40 BY 1 STEP 1000 0 ;
ROW r2 unit 10000 30000 N DO 40 BY 1 ;
ROW r3 unit 10000 40000 FS DO 40 BY 1 STEP 1000 0 ;";

fn section(name: &str, records: &[&str]) -> String {
    let lines = String::from_iter(records.iter().map(|record| format!("- {record} ;\n")));
    format!("\n{name} {} ;\n{lines}END {name}\n", records.len())
}

/// A pin, and a net that draws `u` to it.
fn pull(x: i32, y: i32) -> String {
    section("PINS", &[&format!("p + NET p + FIXED ( {x} {y} ) N")])
        + &section("NETS", &["p ( PIN p ) ( u A )"])
}

struct Chip(Sandbox);

impl Chip {
    fn new(die: &str, components: &[&str], rest: &str) -> Self {
        let sandbox = Sandbox::empty();
        let components = section("COMPONENTS", components);
        let head = "DESIGN top ;\nUNITS DISTANCE MICRONS 1000 ;";
        sandbox.write(
            "top.def",
            format!("{head}\n{die}{components}{rest}END DESIGN\n"),
        );
        sandbox.write("top.lef", LEF);
        Self(sandbox)
    }

    fn edit(self, file: &str, old: &str, new: &str) -> Self {
        self.0.write(file, self.0.read(file).replace(old, new));
        self
    }

    #[track_caller]
    fn plan(&self, overrides: &[&str]) -> Output {
        let mut args = vec!["run", "top.def", "-o", "out", "--set", "search.effort=0.05"];
        args.extend(overrides.iter().flat_map(|own| ["--set", own]));
        let output = self.0.run(&args).succeeds();
        self.0.run(&["check", "out"]).succeeds();
        output
    }

    #[track_caller]
    fn export(&self, extension: &str) -> String {
        let file = format!("out/top.{extension}");
        self.0.run(&["export", "out", "-o", &file]).succeeds();
        self.0.read(&file)
    }

    /// Where the exported DEF has `u`.
    #[track_caller]
    fn place(&self) -> ([i32; 2], String) {
        let def = self.export("def");
        let (_, record) = def.split_once("- u ").unwrap();
        let words = Vec::from_iter(record.split_whitespace());
        ([4, 5].map(|at| words[at].parse().unwrap()), words[7].into())
    }

    #[track_caller]
    fn assert_at(&self, expected: [i32; 2]) {
        let (found, _) = self.place();
        let is_near = (0..2).all(|axis| (found[axis] - expected[axis]).abs() <= 1);
        assert!(is_near, "{found:?}, not {expected:?}");
    }

    #[track_caller]
    fn assert_exports(&self, extension: &str, phrases: &[&str]) {
        let text = self.export(extension);
        for phrase in phrases {
            assert!(text.contains(phrase), "no {phrase:?} in:\n{text}");
        }
    }
}

#[test]
fn macros_lie_on_the_manufacturing_grid_even_if_the_die_and_fixed_ones_do_not() {
    for die in [SQUARE, "DIEAREA ( -3 2 ) ( 60000 60000 ) ;"] {
        let components = ["u RAM", "f FLAT + FIXED ( 39001 7 ) N"];
        let chip = Chip::new(die, &components, &pull(30002, 40003)).edit(
            "top.lef",
            "LAYER m1 TYPE",
            "MANUFACTURINGGRID 0.005 ; LAYER m1 TYPE",
        );
        chip.plan(&[]);
        let ([x, y], _) = chip.place();
        assert_eq!([x % 5, y % 5], [0, 0]);
        assert!((x - 20002).abs() + (y - 30003).abs() <= 10, "{x} {y}");
        chip.assert_exports("def", &[die, "f FLAT + FIXED ( 39001 7 ) N"]);
        chip.plan(&["constraints.grid=0.003"])
            .exits(0, &["top.lef:2", "no multiple"]);
    }
}

#[test]
fn macros_keep_to_the_rows() {
    let chip = Chip::new(&format!("{SQUARE}\n{ROWS}"), &["u FLAT"], &pull(0, 30000));
    chip.plan(&[]);
    chip.assert_at([10000, 25000]);
    assert!(!chip.export("def").contains("BLOCKAGES"));
    chip.assert_exports("def", &[ROWS]);
    chip.assert_exports("lef", &["SITE unit\n  CLASS CORE ;\n  SIZE 1 BY 10 ;"]);

    chip.plan(&["constraints.blocks.u.edge=left"])
        .exits(0, &["may leave the rows"]);
    (chip.0.run(&["export", "out", "-f", "tcl"])).exits(0, &["leave the DEF's rows: 1"]);

    let notched = chip
        .edit("top.def", "10000 10000 N DO 40", "30000 10000 N DO 20")
        .edit("top.def", "( 0 30000 )", "( 0 0 )");
    notched.plan(&[]);
    notched.assert_at([10000, 20000]);
    let unknown = notched.edit("top.lef", "unit", "other");
    unknown
        .plan(&[])
        .exits(0, &["no LEF file has the site `unit`"]);
    unknown.assert_at([10000, 20000]);
}

#[test]
fn a_macro_takes_the_best_orientation_that_its_symmetry_allows() {
    for (symmetry, best) in [
        ("", "N"),
        ("X", "FS"),
        ("Y", "FN"),
        ("X Y", "S"),
        ("R90", "S"),
    ] {
        let chip = Chip::new(
            "DIEAREA ( 0 0 ) ( 60000 10000 ) ;",
            &["u FLAT"],
            &pull(60000, 10000),
        )
        .edit("top.lef", "SYMMETRY X ;", &format!("SYMMETRY {symmetry} ;"));
        chip.plan(&["design.pins=offsets"]);
        assert_eq!(chip.place().1, best, "{symmetry}");
    }
    let chip = Chip::new(SQUARE, &["u FLAT + PLACED ( 0 0 ) FN"], &pull(0, 0));
    (chip.0.run(&["check", "top.def", "-c", "top.def"])).exits(1, &["its symmetry forbids"]);
    chip.plan(&["constraints.start_from=top.def"]);
    assert_eq!(chip.place().1, "N");
}

#[test]
fn a_fixed_macros_halo_turns_with_it() {
    // The top of the turned macro is its right, left, top or bottom.
    for (orientation, top) in [("W", 43000), ("E", 41000), ("FW", 43000), ("FE", 41000)] {
        let fixed = format!("f BIG + FIXED ( 0 0 ) {orientation} + HALO 1000 12000 3000 14000");
        let chip = Chip::new(
            "DIEAREA ( 0 0 ) ( 20000 100000 ) ;",
            &[&fixed, "u RAM"],
            &pull(0, 0),
        );
        chip.plan(&[]);
        chip.assert_at([0, top]);
    }
    let chip = Chip::new(SQUARE, &["u BIG + HALO 1000 0 1000 0"], &pull(0, 0));
    chip.plan(&[])
        .exits(0, &["top.def:5", "widest halo all round"]);
}

#[test]
fn what_the_def_fixes_stays_and_is_avoided_whatever_it_overlaps() {
    let f = "f RAM + FIXED ( 0 0 ) N";
    let blockage = section(
        "BLOCKAGES",
        &["PLACEMENT + COMPONENT f RECT ( 0 0 ) ( 35000 20000 )"],
    );
    let haloed = [
        "f RAM + FIXED ( 0 0 ) N + HALO 5000 5000 5000 5000",
        "g RAM + FIXED ( 22000 0 ) N + HALO 5000 5000 5000 5000",
    ];
    let cases: [(&[&str], &str, i32); 7] = [
        (&haloed, "", 47000),
        (&["f RAM + FIXED ( -2000 0 ) N"], "", 18000),
        (&["f RAM + COVER ( -90000 0 ) N"], "", 0),
        (&[f, "g RAM + FIXED ( 5000 0 ) N"], "", 25000),
        (&[f, "io IO + FIXED ( 18000 7000 ) N"], "", 24000),
        (&["c CORNER + FIXED ( 0 0 ) N"], "", 30000),
        (&[f], &blockage, 35000),
    ];
    for (fixed, blockages, x) in cases {
        let chip = Chip::new(
            STRIP,
            &[fixed, &["u RAM"]].concat(),
            &(pull(0, 10000) + blockages),
        );
        chip.plan(&[]);
        chip.assert_at([x, 0]);
        chip.assert_exports("def", fixed);
        assert_eq!(
            chip.export("def").contains("BLOCKAGES"),
            !blockages.is_empty()
        );
        assert_eq!(chip.export("tcl").matches("place_macro").count(), 1);
    }
}

#[test]
fn blockages_that_overlap_at_inexact_lengths_are_planned() {
    let blockages = [
        "PLACEMENT RECT ( 11400 0 ) ( 70000 20000 )",
        "PLACEMENT RECT ( 2300 0 ) ( 40000 20000 )",
    ];
    let chip = Chip::new(
        STRIP,
        &["u RAM"],
        &(pull(0, 10000) + &section("BLOCKAGES", &blockages)),
    );
    chip.plan(&[]);
    chip.assert_at([70000, 0]);
}

#[test]
fn a_blockage_moves_with_its_macro() {
    let blockage = section(
        "BLOCKAGES",
        &["PLACEMENT + COMPONENT u RECT ( 55000 0 ) ( 80000 20000 )"],
    );
    let components = ["f RAM + FIXED ( 0 0 ) N", "u RAM + PLACED ( 60000 0 ) N"];
    let chip = Chip::new(STRIP, &components, &(pull(0, 10000) + &blockage));
    chip.plan(&["constraints.grid=1"]);
    chip.assert_exports(
        "def",
        &[
            "( 25000 0 ) N",
            "COMPONENT u RECT ( 20000 0 ) ( 45000 20000 )",
        ],
    );
}

#[test]
fn a_pin_lies_at_the_middle_of_its_first_placed_port() {
    for shapes in [
        "+ POLYGON m1 ( 0 48000 ) ( 2000 * ) ( * 52000 ) ( 0 * ) + FIXED ( 0 0 ) N",
        "+ VIA v ( -1000 0 ) + FIXED ( 0 50000 ) S",
        "+ PORT + LAYER m1 ( 0 0 ) ( 9 9 ) + PORT + LAYER m1 ( 0 0 ) ( 10 10 ) \
         + LAYER m1 MASK 2 ( 0 0 ) ( 2000 4000 ) + FIXED ( 0 48000 ) N",
    ] {
        let chip = Chip::new(SQUARE, &["u RAM + FIXED ( 40000 40000 ) N"], &pull(7, 7)).edit(
            "top.def",
            "+ FIXED ( 7 7 ) N",
            shapes,
        );
        chip.plan(&[]);
        assert_eq!(
            chip.0.json("out/result.json")["metrics"]["hpwl"],
            49.0,
            "{shapes}"
        );
    }
}

#[test]
fn names_keep_their_files_marks() {
    let marks = "DIVIDERCHAR \"|\" ;\nBUSBITCHARS \"<>\" ;\n";
    let chip = Chip::new(SQUARE, &["core|u RAM"], &pull(0, 0))
        .edit("top.def", "( u A )", "( core|u D<0> )")
        .edit("top.def", "DESIGN top", &format!("{marks}DESIGN top"));
    chip.plan(&[]);
    chip.assert_exports("lef", &[marks, "PIN D<0>"]);
    chip.assert_exports("def", &[marks, "( core|u D<0> )"]);
    chip.0
        .write("other.def", chip.export("def").replace('|', "/"));
    chip.0
        .run(&["check", "other.def", "-c", "top.def"])
        .succeeds();
}

#[test]
fn keywords_may_have_any_case() {
    let components = ["u RAM + placed ( 0 0 ) n", "v RAM + Placed ( 20000 0 ) N"];
    let chip = Chip::new(STRIP, &components, &section("nets", &["n ( u A ) ( v A )"])).edit(
        "top.def",
        "DESIGN top",
        "Version 5.8 ;\nDesign top",
    );
    chip.plan(&["design.lef=top.lef"]);
    let checked = chip.0.run(&["check", "top.def", "-c", "top.def", "--json"]);
    assert_eq!(checked.succeeds().json()["hpwl"], 20.0);
}

#[test]
fn a_def_without_nets_is_planned_with_a_warning() {
    (Chip::new(STRIP, &["u RAM"], "").plan(&[])).exits(0, &["top.def has no nets", "arbitrary"]);
}

#[test]
fn an_exported_def_keeps_what_the_input_said() {
    let options = "+ SOURCE USER + HALO 5000 5000 5000 5000 + ROUTEHALO 1000 m1 m1";
    let (cover, cell) = ("f RAM + COVER ( 0 0 ) N", "io IO + FIXED ( 90000 0 ) FS");
    let pin = "clk + NET clk + DIRECTION INPUT + USE CLOCK + LAYER m1 ( -100 -500 ) ( 100 500 ) + FIXED ( 100 10000 ) N";
    let net = "clk ( PIN clk ) ( u A ) ( f A ) + USE CLOCK";
    let other = "n ( io A ) ( f D[0] )";
    let soft = "PLACEMENT + SOFT RECT ( 20000 0 ) ( 90000 20000 )";
    let metal = "LAYER m1 POLYGON ( 0 0 ) ( 9 0 ) ( 0 9 )";
    let rest = section("PINS", &[pin, "spare + NET spare"])
        + &section("BLOCKAGES", &[soft, metal])
        + &section("SPECIALNETS", &["VSS ( * VSS )"])
        + &section("NETS", &[net, other]);
    let chip = Chip::new(STRIP, &[&format!("u FLAT {options}"), cover, cell], &rest);
    chip.plan(&[]);
    chip.assert_at([25000, 5000]);
    chip.assert_exports(
        "def",
        &[
            options, cover, cell, pin, "- spare", net, other, soft, metal,
        ],
    );
    chip.assert_exports("lef", &["SYMMETRY X ;", "LAYER m1", "CLASS PAD AREAIO"]);
    let export = |flags: &[&str]| {
        chip.0
            .run(&[&["export", "out", "-o", "a.def"], flags].concat())
    };
    export(&[]).exits(0, &["left out: SPECIALNETS"]);
    export(&["--dbu", "2000"]).exits(0, &["only the input DEF's names"]);

    let again = Chip(Sandbox::empty());
    (["def", "lef"].iter()).for_each(|own| again.0.write(&format!("top.{own}"), chip.export(own)));
    again.plan(&[]);
    assert_eq!(again.export("def"), chip.export("def"));
}

#[test]
fn the_script_moves_placed_macros_and_frees_only_those_that_the_config_frees() {
    let components = ["u RAM + PLACED ( 0 0 ) N", "f RAM + FIXED ( 20000 0 ) N"];
    let chip = Chip::new(STRIP, &components, &pull(0, 0));
    chip.plan(&[]);
    chip.assert_exports(
        "tcl",
        &["-macro_name u -location {0 0} -orientation R0 -exact -allow_overlap"],
    );
    assert!(!chip.export("tcl").contains(" f"));
    chip.plan(&["constraints.blocks.f.fixed=false"]);
    chip.assert_exports(
        "tcl",
        &["findInst f] setPlacementStatus PLACED\nplace_macro -macro_name f "],
    );
}
