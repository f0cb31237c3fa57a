use super::*;
use crate::formats::verilog::tests::survives_mutation;

/// Its one command, `say`, notes its words.
#[derive(Default)]
struct Transcript(Vec<String>);

impl Dialect for Transcript {
    fn command(name: &str) -> Option<Handler<Self>> {
        (name == "say").then_some(|transcript, session, words| {
            for word in &words[1..] {
                transcript.0.push(session.text(word)?.into());
            }
            Ok(Value::default())
        })
    }
}

fn said(script: &str) -> Result<(String, Vec<String>)> {
    let (mut transcript, mut warnings) = (Transcript::default(), Vec::new());
    run(
        &Source::inline("a.tcl", script),
        &mut transcript,
        &mut warnings,
    )?;
    Ok((
        transcript.0.join("|"),
        warnings.iter().map(Warning::to_string).collect(),
    ))
}

const SCRIPTS: [(&str, &str); 13] = [
    (
        "set a 1; say $a ${a}b \"$a [set a]\" {$a} \\$a a$",
        "1|1b|1 1|$a|$a|a$",
    ),
    ("# one \\\n say no\nsay a \\\n b ;# two", "a|b"),
    ("set k x; set p(x) 2; say $p($k) $::k", "2|x"),
    ("say d[3] d[*] d\\[1\\] {*}{a b}", "d[3]|d[*]|d[1]|a|b"),
    ("foreach {a b} {1 2 3} c {x} {say $a$b$c}", "12x|3"),
    ("if 0 {say a} elseif {1 < 2} then {say b} else {say c}", "b"),
    ("if {[info exists q] && $q} {say a} else {say b}", "b"),
    (
        "set l {}; lappend l a {b c}; say [llength $l] [lindex $l end]",
        "2|b c",
    ),
    (
        "say [lsearch -inline -all -not {a1 b a2} a*] [lsearch {a b} c]",
        "b|-1",
    ),
    (
        "say [lreplace {a b c} 1 1] [lrange {a b c} 1 end] [concat a {b c}]",
        "a c|b c|a b c",
    ),
    (
        "say [remove_from_collection {a b[0] b[1] cx d} {b c?}]",
        "a d",
    ),
    ("say [expr {2 * (1 + .5) > 1 ? min(4, 2.5) : -1}]", "2.5"),
    ("say a; return; say b", "a"),
];

#[test]
fn scripts_substitute_as_in_tcl() {
    for (script, expected) in SCRIPTS {
        assert_eq!(said(script), Ok((expected.into(), vec![])), "{script}");
    }
    let counting =
        "for {set i 0} {$i < 9} {incr i} {if {$i == 1} continue; if {$i > 2} break; say $i}";
    assert_eq!(said(counting).unwrap().0, "0|2");
}

#[test]
fn expressions_keep_integers_apart_from_reals() {
    for (expression, expected) in [
        ("7 / 2", "3"),
        ("-7 / 2", "-4"),
        ("7 % -2", "-1"),
        ("7 / 2.0", "3.5"),
        ("1 + 2 * 3 - 4", "3"),
        ("2 ** 3 ** 2", "512"),
        ("2 * 3 ** 2", "18"),
        ("2.5e-1 * 4", "1.0"),
        ("double(1) / 4", "0.25"),
        ("int(2.7) + round(2.5) + abs(-1)", "6"),
        ("1 == 1.0", "1"),
        ("{1} eq {1.0}", "0"),
        ("{\"a\" != \"b\" && !0}", "1"),
        ("{\"b\" in {a b}}", "1"),
    ] {
        let (value, _) = said(&format!("say [expr {expression}]")).unwrap();
        assert_eq!(value, expected, "{expression}");
    }
}

#[test]
fn what_is_skipped_gets_one_warning() {
    let script = "say a\nexec touch x\nset f [open y]; exec z\nif {$f} {say b}; source $nothing";
    let warning = "a.tcl:2: skipped `exec`, `open`, `if` on a skipped value, `source`";
    assert_eq!(said(script), Ok(("a".into(), vec![warning.into()])));
}

#[test]
fn a_bad_script_gets_its_line_and_cause() {
    let deep = |open: &str, close: &str| open.repeat(3000) + &close.repeat(3000);
    for (script, cause) in [
        ("say [expr 2 * [exec x]]", "depends on `exec`"),
        ("say $::env(HOME)", "depends on `$env(HOME)`"),
        ("set period 1; say $perod", "did you mean `period`?"),
        ("say {a", "`{` is not closed"),
        ("say [list a", "`[` is not closed"),
        ("say \"a", "quote is not closed"),
        ("say {a}b", "a space must follow"),
        ("say a \\ \nb", "the line is not continued"),
        ("expr 1 / 0", "not a finite number"),
        ("expr 1 + a", "expected a number, found `a`"),
        ("break", "outside a loop"),
        ("set a x; while 1 {set a $a$a}", "too much work"),
        ("set a {if 1 $a}; if 1 $a", "at most 40 deep"),
        (
            "set a {((((((((1 + [expr $a]))))))))}; expr $a",
            "at most 40 deep",
        ),
        (&deep("[say ", "]"), "at most 40 deep"),
        (&deep("if 1 {", "}"), "at most 40 deep"),
        (&deep("$a(", ")"), "at most 40 deep"),
        (&format!("expr {}", deep("-(", ")")), "at most 40 deep"),
    ] {
        let error = said(&format!("if 1 {{\n}}\n{script}"))
            .unwrap_err()
            .to_string();
        assert!(
            error.starts_with("a.tcl:3: ") && error.contains(cause),
            "{error}"
        );
    }
    let error = said("if 1 {\n  say a\n  say $b\n}").unwrap_err();
    assert_eq!(error.to_string(), "a.tcl:3: variable `b` is not set");
}

#[test]
fn mutants_do_not_panic() {
    survives_mutation(&SCRIPTS.map(|(script, _)| script).join("\n"), |source| {
        run(source, &mut Transcript::default(), &mut Vec::new())
    });
}
