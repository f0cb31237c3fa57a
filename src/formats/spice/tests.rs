use super::read;
use crate::error::Result;
use crate::formats::source::Source;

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
        ("R1 a 0 1,5", "expected a number"),
        ("R1 a 0 nan", "expected a number"),
        ("R1 a 0 1e", "expected a number"),
        ("R1 a 0 1e999", "finite"),
        ("R1 a 0 1 m=2", "unexpected `m=2`"),
        ("I1 a 0 PWL(0 0)", "expected a number"),
        ("M1 a b c d nmos", "not supported"),
        (".include more.sp", "not supported"),
    ] {
        let message = solve(&format!("title\n{card}\n.end\n"))
            .unwrap_err()
            .to_string();
        assert!(
            message.starts_with("d.sp:2: ") && message.contains(cause),
            "{message}"
        );
    }
    let cut_short = solve("title\nR1 a 0 1\n").unwrap_err();
    assert!(cut_short.to_string().contains("no `.end`"));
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
