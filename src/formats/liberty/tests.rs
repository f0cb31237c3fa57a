use super::*;
use crate::anneal::Random;
use crate::gates::Corners;
use crate::gates::library::{ArcKind, Edge, Role};
use crate::gates::logic::Sense;

const LIBRARY: &str = r#"/* In ps, fF, mV and nW. */
library ("small") {
  delay_model : table_lookup;
  time_unit : "1ps"; voltage_unit : "1mV"; leakage_power_unit : "1nW";
  capacitive_load_unit (1, ff);
  nom_voltage : 1200; nom_temperature : 25
  default_input_pin_cap : 3; // for pins that have none
  default_wire_load : local;
  wire_load (local) { capacitance : 2; slope : 5; fanout_length (1, 1); fanout_length (3, 7); }
  lu_table_template (load_first) {
    variable_1 : total_output_net_capacitance; index_1 ("1, 2");
    variable_2 : input_net_transition; index_2 ("10, 20, 30");
  }
  type (pair) { bit_from : 1; bit_to : 0; }
  cell (buffer) {
    area : 4;
    leakage_power () { when : "A"; value : 30; }
    leakage_power () { when : "A'"; value : 10; }
    pin (A) { direction : input; rise_capacitance : 5; }
    pin (Y) {
      direction : output; function : "!(A ^ 1) + 0";
      timing () {
        related_pin : "A";
        cell_rise (load_first) { values ("1, 2, 3", \
                                         "4, 5, 6"); }
      }
      internal_power () { related_pin : A; power (scalar) { values ("2e6"); } }
    }
  }
  cell (memory) {
    pg_pin (VDD) { pg_type : primary_power; }
    pin (CK) { direction : input; }
    bus (D) {
      bus_type : pair; direction : input; capacitance : 7;
      pin (D[0]) { capacitance : 9; }
      timing () { related_pin : CK; timing_type : setup_falling; rise_constraint (scalar) { values (8); } }
      timing () { related_pin : CK; timing_type : hold_falling; rise_constraint (scalar) { values (1); } }
    }
    bus (Q) {
      bus_type : pair; direction : output;
      pin (Q[1:0]) { timing () { related_pin : D; cell_fall (scalar) { values (50); } } }
    }
  }
}
"#;

fn library(text: &str) -> Result<Library> {
    read(&Source::inline("a.lib", text), &mut Vec::new())
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!(
        (found / expected - 1.0).abs() < 1e-9,
        "{found} is not {expected}"
    );
}

#[test]
fn units_are_converted_and_axes_put_in_order() {
    let library = library(LIBRARY).unwrap();
    assert_eq!((library.voltage, library.temperature), (1.2, Some(25.0)));
    let wire_load = library.wire_load.unwrap();
    assert_near(wire_load.at(2.0, 0.0), 0.008);
    assert_near(wire_load.at(5.0, 0.0), 0.034);
    let buffer = &library.cells[0];
    assert_near(buffer.leakage, 20e-6);
    assert_near(buffer.pins[0].capacitance[0], 0.005);
    assert_near(buffer.pins[0].capacitance[1], 0.003);
    assert_eq!(buffer.arcs[0].sense, Sense::Positive);
    assert_near(
        buffer.arcs[0].delay[0].as_ref().unwrap().at(0.03, 0.001),
        0.003,
    );
    assert_near(
        buffer.internal_power[0].energy[1]
            .as_ref()
            .unwrap()
            .at(0.0, 0.0),
        0.002,
    );
}

#[test]
fn slews_of_other_thresholds_are_rescaled() {
    let thresholds = "slew_lower_threshold_pct_rise : 30; slew_upper_threshold_pct_rise : 70;
        slew_derate_from_library : 0.5; delay_model";
    let library = library(&LIBRARY.replace("delay_model", thresholds)).unwrap();
    let delay = library.cells[0].arcs[0].delay[0].as_ref().unwrap();
    assert_near(delay.at(0.75 * 0.03, 0.001), 0.003);
}

#[test]
fn a_bus_gives_its_bits_what_they_do_not_state() {
    let memory = &library(LIBRARY).unwrap().cells[1];
    let name = |pin: usize| memory.pins[pin].name.as_str();
    assert_eq!([name(1), name(2)], ["D[1]", "D[0]"]);
    assert_near(memory.pins[1].capacitance[0], 0.007);
    assert_near(memory.pins[2].capacitance[0], 0.009);
    let arcs = (memory.arcs.iter()).map(|arc| (name(arc.from), name(arc.to), arc.kind));
    let expected = [
        ("CK", "D[1]", ArcKind::Setup(Edge::Falling)),
        ("CK", "D[0]", ArcKind::Setup(Edge::Falling)),
        ("D[1]", "Q[1]", ArcKind::Combinational),
        ("D[0]", "Q[0]", ArcKind::Combinational),
    ];
    assert_eq!(Vec::from_iter(arcs), expected);
}

#[test]
fn operators_bind_as_liberty_says() {
    for (expression, share) in [
        ("A B + C", 0.625),
        ("A & B ^ C", 0.25),
        ("(A | B)' !C", 0.125),
        ("A * !A", 0.0),
    ] {
        let text = LIBRARY.replace("!(A ^ 1) + 0", expression);
        let function = library(&text).unwrap().cells[0].pins[1].function.clone();
        assert_eq!(function.unwrap().share(), share, "{expression}");
    }
}

#[test]
fn a_shifter_is_a_cell_that_raises_or_else_two_buffers() {
    let corners = |marks: &str| {
        let library = library(&LIBRARY.replace("area : 4;", &format!("area : 4; {marks}")));
        Corners::new(vec![library.unwrap()], &mut Vec::new()).unwrap()
    };
    let cell = corners("is_level_shifter : true;").level_shifter().unwrap();
    let stand_in = corners("").default_shifter().unwrap();
    assert_eq!(
        (cell.name.as_str(), cell.area, stand_in.area),
        ("buffer", 4.0, 8.0)
    );
    assert_near(stand_in.delay, 2.0 * cell.delay);
    assert_near(cell.energy, 0.002 + 0.5 * 0.005 * 1.2 * 1.2);
    assert_eq!(corners("").level_shifter(), None);
    let down = corners("is_level_shifter : true; level_shifter_type : HL;");
    assert_eq!((down.level_shifter(), down.default_shifter()), (None, None));
    let isolating = library(&LIBRARY.replace("area : 4;", "is_isolation_cell : true;"));
    assert_eq!(isolating.unwrap().cells[0].role, Role::Isolation);
}

#[test]
fn corners_are_sorted_and_must_differ_in_voltage_alone() {
    let warnings = |second: &str| {
        let second = LIBRARY.replace("1200; nom_temperature : 25", second);
        let libraries = [LIBRARY, &second].map(|text| library(text).unwrap());
        let mut warnings = Vec::new();
        let corners = Corners::new(libraries.into(), &mut warnings).unwrap();
        let warnings = String::from_iter(warnings.iter().map(Warning::to_string));
        (corners.voltages(), warnings)
    };
    assert_eq!(
        warnings("900; nom_temperature : 25"),
        (vec![0.9, 1.2], "".into())
    );
    assert!(
        warnings("900; nom_temperature : 125")
            .1
            .contains("more than voltage")
    );
    assert!(
        warnings("1200")
            .1
            .contains("`buffer` is already defined at 1.2 V")
    );
}

#[test]
fn a_fault_is_named_with_its_line() {
    let (groups, brackets) = ("a () {".repeat(99), "(".repeat(9999));
    for (good, bad, message) in [
        ("table_lookup", "generic_cmos", "3: the delay model"),
        ("1ps", "1pV", "4: `pV` is no unit"),
        (
            "nom_voltage : 1200;",
            "",
            "2: the library has no `nom_voltage`",
        ),
        ("1200;", "1200", "6: a `;` is missing"),
        (
            "10, 20, 30",
            "10, 10, 30",
            "12: the points of an index must rise",
        ),
        (
            "input_net_transition",
            "time",
            "12: `time` is not supported",
        ),
        ("area : 4", "area : nan", "16: `nan` is out of range"),
        ("area : 4;", &groups, "16: groups nest"),
        (
            "area : 4",
            "include_file (b.lib)",
            "16: `include_file` is not",
        ),
        ("!(A ^ 1)", "!(A ^ )", "21: expected a name"),
        ("!(A ^ 1)", &brackets, "21: this expression nests"),
        ("pin : \"A\"", "pin : B", "23: the cell has no pin `B`"),
        (
            "rise (load_first)",
            "rise (load)",
            "24: there is no template",
        ),
        ("4, 5, 6", "4, 5", "24: expected 6 values, found 5"),
        (
            "cell (memory)",
            "cell (buffer)",
            "30: the cell `buffer` is defined twice",
        ),
        (
            "bit_from : 1",
            "bit_from : 4000000000",
            "33: this bus has more",
        ),
        ("setup_falling", "set_up", "36: `set_up` is no timing type"),
        ("  }\n}\n", "", "30: this `cell` is never closed"),
    ] {
        let error = library(&LIBRARY.replace(good, bad))
            .unwrap_err()
            .to_string();
        assert!(error.starts_with(&format!("a.lib:{message}")), "{error}");
    }
}

#[test]
fn a_damaged_file_is_read_or_refused_with_a_line() {
    let pieces = Vec::from_iter("{ } ( ) \" : ; , \\ /* [ ] - é 0 1e308 ' \n".split(' '));
    let (mut random, mut refused) = (Random::new(1, 0), 0);
    for _ in 0..3000 {
        let mut text = LIBRARY.to_owned();
        for _ in 0..=random.below(2) {
            let start = text.floor_char_boundary(random.below(text.len()));
            let end = text.floor_char_boundary(start + random.below(6));
            text.replace_range(start..end, pieces[random.below(pieces.len())]);
        }
        match library(&text) {
            Ok(library) => {
                let corners = Corners::new(vec![library], &mut Vec::new()).unwrap();
                assert!((corners.default_shifter()).is_none_or(|own| own.delay.is_finite()));
            }
            Err(error) => {
                assert!(error.to_string().starts_with("a.lib:"), "{error}");
                refused += 1;
            }
        }
    }
    assert!((1000..2900).contains(&refused), "{refused}");
}
