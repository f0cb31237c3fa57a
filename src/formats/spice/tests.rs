use super::read;
use crate::error::Result;
use crate::formats::source::{Location, Source};

fn solve(text: &str) -> Result<Vec<(String, f64)>> {
    let netlist = read(&Source::inline("d.sp", text), &mut Vec::new())?;
    let voltages = netlist.operating_point()?;
    Ok(netlist.nodes.into_iter().zip(voltages).collect())
}

#[test]
fn spellings_of_spice_are_understood() {
    let deck = "Resistive divider\r\nV1 Top GND DC 3V\r\nl1 top a 1nH ; a short\r\n\
                R1 a\r\n* between\r\n+ mid 2kOhm;why\r\nr2 MID 0 0.001MEG $ 1k\r\nC1 mid 0 1p\r\n\
                r3 mid out 0\r\nI1 out 0 .75m\r\n.OP\r\n.END\r\n";
    let solution = solve(deck).unwrap();
    let names: Vec<&str> = solution.iter().map(|(name, _)| name.as_str()).collect();
    assert_eq!(names, ["0", "Top", "a", "mid", "out"]);
    for ((_, voltage), expected) in solution.iter().zip([0.0, 3.0, 3.0, 0.5, 0.5]) {
        assert!((voltage - expected).abs() < 1e-12, "{solution:?}");
    }
}

#[test]
fn faults_name_their_line() {
    for (card, cause) in [
        ("R1 a 0", "two nodes and a value"),
        ("R1 a 0 -1", "greater than 0"),
        ("R1 a 0 1,5", "unexpected `5`"),
        ("V1 a 0 1,5", "unexpected `5`"),
        ("R1 a 0 1k5", "expected a number"),
        ("R1 a 0 1x", "expected a number"),
        ("R1 a 0 {2**3}", "may use only"),
        ("R1 a 0 {1/0}", "finite"),
        ("R1 a 0 {b}", "`b` is no parameter"),
        (".param a=b b=a", "loop"),
        (".param a=b b=c", "`c` is no parameter"),
        ("R1 a r=1", "two nodes and a value"),
        (".options rshunt=0", "greater than 0"),
        ("X1 a b nothing", "no subcircuit"),
        (".subckt s a b", "no `.ends`"),
        ("+ 1k", "no card"),
        ("R1 a 0 nan", "expected a number"),
        ("R1 a 0 1e", "expected a number"),
        ("R1 a 0 1e999", "finite"),
        ("R1 a 0 1 w=2u", "`w` is not supported"),
        ("I1 a 0 PULSE(0 1 -1n)", "before time 0"),
        ("M1 a b c d nmos", "not supported"),
        (".include more.sp", "cannot read"),
        (".lib more.lib tt", "not supported"),
    ] {
        let message = solve(&format!("title\n{card}\n.end\n"))
            .unwrap_err()
            .to_string();
        assert!(
            message.starts_with("d.sp:2: ") && message.contains(cause),
            "{message}"
        );
    }
    let endless = solve("title\nX1 a s\n.subckt s a\nX1 a s\n.ends\n.end").unwrap_err();
    assert!(endless.to_string().contains("without end"));
}

/// Each line holds what ngspice 39 prints for `out`, and the cards that follow `R9 out 0 3k`.
#[test]
fn common_forms_give_what_ngspice_gives() {
    for line in include_str!("../../../tests/fixtures/spice-forms.txt").lines() {
        let (expected, cards) = line.split_once(' ').unwrap();
        let deck = format!("t\nR9 out 0 3k\n{}\n.op\n.end", cards.replace(" | ", "\n"));
        let solution = solve(&deck).unwrap_or_else(|error| panic!("{line}: {error}"));
        let error = solution[1].1 - expected.parse::<f64>().unwrap();
        assert!(error.abs() < 1e-6, "{line}: {solution:?}");
    }
}

#[test]
fn included_files_are_found_beside_the_file_that_names_them() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, text| crate::atomic::write(&folder.path().join(name), text).unwrap();
    write("top.sp", "t\nV1 a 0 1\n.include 'my parts/upper.sp'\n.end");
    write("my parts/upper.sp", "R1 a b 1\n.inc lower.sp");
    write("my parts/lower.sp", "R2 b 0 3");
    let top = Location::on_disk(folder.path().join("top.sp"));
    let netlist = || read(&top.read(&mut Vec::new())?, &mut Vec::new());
    let voltages = netlist().unwrap().operating_point().unwrap();
    assert!((voltages[2] - 0.75).abs() < 1e-12);
    write("my parts/lower.sp", ".inc upper.sp");
    assert!(netlist().unwrap_err().to_string().contains("without end"));
}

#[test]
fn what_is_skipped_is_pointed_out() {
    for (cards, cause) in [
        (
            ".options gshunt=1m reltol=1e-4\n.end",
            "3: the option `gshunt`",
        ),
        (".tran 1n 9n\n.end", "3: this analysis is skipped"),
        (
            ".control\nalter R1 2\n.endc\n.end",
            "3: the script is not run",
        ),
        ("R2 a 0 1", "3: the deck has no `.end`"),
    ] {
        let mut warnings = Vec::new();
        let deck = Source::inline("d.sp", &format!("title\nR1 a 0 1\n{cards}"));
        read(&deck, &mut warnings).unwrap();
        assert_eq!(warnings.len(), 1, "{warnings:?}");
        assert!(warnings[0].to_string().contains(cause), "{warnings:?}");
    }
}

#[test]
fn an_element_in_place_of_the_title_is_pointed_out() {
    let mut warnings = Vec::new();
    let netlist = read(
        &Source::inline("d.sp", "R1 a 0 1\nR2 a 0 1\n.end"),
        &mut warnings,
    );
    assert_eq!((netlist.unwrap().elements.len(), warnings.len()), (1, 1));
}
