use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::gates::Direction;

pub fn library(name: &str) -> Option<Vec<String>> {
    let pins: &[&str] = match name {
        "INV" => &["Y", "A", "VDD"],
        "NAND" => &["A", "B", "Y"],
        "RAM" => &["D[0]", "D[2]", "D[1]", "Q"],
        _ => return None,
    };
    Some(pins.iter().map(|&pin| pin.into()).collect())
}

pub fn netlist(text: &str) -> Netlist {
    let mut warnings = Vec::new();
    let netlist = read(&Source::inline("a.v", text), None, &library, &mut warnings).unwrap();
    assert_eq!(warnings, []);
    netlist
}

/// Each instance as `path pin=net ...`.
pub fn wiring(netlist: &Netlist) -> Vec<String> {
    let line = |instance: &crate::gates::Instance| {
        let pins = &netlist.masters[instance.master as usize].pins;
        let connections = netlist.connections_of(instance).iter().map(|connection| {
            let net = &netlist.nets[connection.net as usize];
            let net = netlist.path(net.scope, &net.name);
            format!(" {}={net}", pins[connection.pin as usize])
        });
        netlist.instance_path(instance) + &String::from_iter(connections)
    };
    netlist.instances.iter().map(line).collect()
}

/// Each port as `name=net`.
pub fn ports(netlist: &Netlist) -> String {
    let ports = netlist.ports.iter();
    let ports = ports.map(|port| format!("{}={}", port.name, netlist.nets[port.net as usize].name));
    Vec::from_iter(ports).join(" ")
}

/// Gives `read` seeded corruptions of `text`, of which some must pass and some must fail.
pub fn survives_mutation<T>(text: &str, read: impl Fn(&Source) -> Result<T>) {
    const ROUNDS: usize = 2000;
    const INSERTED: [&str; 24] = [
        "\\",
        "é",
        "\"",
        "{",
        "}",
        "[",
        "]",
        "(",
        ")",
        "'",
        "`",
        "$",
        "-",
        ":",
        ",",
        ";",
        "\n",
        " ",
        "0",
        "2147483647",
        "99999999999999999999",
        "*",
        ".",
        "/",
    ];
    let mut random = ChaCha8Rng::seed_from_u64(15);
    let mut passed = 0;
    for _ in 0..ROUNDS {
        let mut text = text.to_owned();
        for _ in 0..random.random_range(1..4) {
            let mut piece = || {
                let start = text.floor_char_boundary(random.random_range(0..=text.len()));
                start..text.floor_char_boundary(start + random.random_range(0..8))
            };
            let (replaced, copied) = (piece(), piece());
            let copied = text[copied].to_owned();
            match random.random_range(0..10) {
                0 => text.truncate(replaced.start),
                1..5 => text.replace_range(replaced, &copied),
                _ => text.insert_str(replaced.start, INSERTED[random.random_range(0..24)]),
            }
        }
        match read(&Source::inline("mutant", &text)) {
            Ok(_) => passed += 1,
            Err(error) => assert!(error.report(false).contains("mutant"), "{error}"),
        }
    }
    assert!(0 < passed && passed < ROUNDS, "{passed}");
}

fn error_with(text: &str, top: Option<&str>) -> String {
    let netlist = read(&Source::inline("a.v", text), top, &library, &mut Vec::new());
    netlist.unwrap_err().to_string()
}

const HIERARCHY: &str = r#"`timescale 1ns / 1ps
(* note = "a *) in a string" *)
module pair #(parameter W = 2, parameter [7:0] NAME = "p") (input wire [W-1:0] i, output o, spare);
  NAND g (.A(i[0]), .B(i[W-1]), .Y(n)); // n is implicit
  INV #(.SIZE(2)) h (.A(n), .Y(o));
endmodule
module chip (a, y, .z({p, q}));
  input [0:3] a; output [1:0] y; wire [1:0] y; output p, q;
  wire [2:0] t; supply1 vdd;
  /* both sides are concatenations */
  assign {t[0], t[2:1]} = {a[3], {2{a[0]}}}, p = 1'b0;
  pair u0 (.i(a[1+:2]), .o(y[0]), .spare()), u1 (t[1:0], y[1]);
  RAM \x.y/ram[0]  (.D({t[2], 2'b1x}), .Q(q));
  INV k (.A(t[0]),
`ifdef POWER
    .NONE(none)
`else
    .VDD(vdd)
`endif
  );
endmodule
"#;

#[test]
fn a_hierarchy_is_flattened() {
    let netlist = netlist(HIERARCHY);
    assert_eq!(netlist.name, "chip");
    let expected = [
        "x.y/ram[0] D[2]=a[0] D[1]=1'b1 Q=z[0]",
        "k A=a[3] VDD=1'b1",
        "u0/g A=a[2] B=a[1] Y=u0/n",
        "u0/h Y=y[0] A=u0/n",
        "u1/g A=a[3] B=a[0] Y=u1/n",
        "u1/h Y=y[1] A=u1/n",
    ];
    assert_eq!(wiring(&netlist), expected);
    assert_eq!(
        ports(&netlist),
        "a[3]=a[3] a[2]=a[2] a[1]=a[1] a[0]=a[0] y[0]=y[0] y[1]=y[1] z[0]=z[0] z[1]=1'b0"
    );
    let outputs = (netlist.ports.iter()).filter(|port| port.direction == Direction::Output);
    assert_eq!(outputs.count(), 4);
    let parents: Vec<_> = netlist.scopes.iter().map(|scope| scope.parent).collect();
    assert_eq!(parents, [None, Some(0), Some(0)]);
    assert_eq!(netlist.instances[0].scope, 0);
    let constants = netlist.nets.iter().filter_map(|net| net.constant);
    assert_eq!(Vec::from_iter(constants), [false, true]);
    let first_use = crate::error::Error::new("here").at(netlist.masters[0].first_use.clone());
    assert_eq!(first_use.to_string(), "a.v:13: here");
}

#[test]
fn a_stub_gives_the_order_of_pins_and_bits() {
    let netlist = netlist(
        "module RAM (Q, D); input [0:2] D; output Q; reg Q; always @(*) Q = ^D; endmodule
         module UNUSED (output y); endmodule
         module top (input [2:0] d, output q); RAM r (q, d); endmodule",
    );
    assert_eq!(wiring(&netlist), ["r D[0]=d[2] D[2]=d[0] D[1]=d[1] Q=q"]);
}

#[test]
fn an_array_of_instances_shares_or_slices_its_nets() {
    let netlist = netlist(
        "module top (input [1:0] a, input b, output [1:0] y);
           NAND g [4:5] (.A(a), .B(b), .Y(y));
         endmodule",
    );
    let expected = ["g[5] A=a[0] B=b Y=y[0]", "g[4] A=a[1] B=b Y=y[1]"];
    assert_eq!(wiring(&netlist), expected);
}

#[test]
fn constants_have_their_value_in_every_base() {
    for (literal, expected) in [
        ("4'b10_01", "1001"),
        ("4 'h A", "1010"),
        ("4'o5", "0101"),
        ("4'sd12", "1100"),
        ("6", "0110"),
        ("'b11", "0011"),
        ("2'b10", "0010"),
        ("4'bz1", "---1"),
        ("{2'd1, {2{1'b1}}}", "0111"),
        ("{{0{1'b1}}, 4'hx}", "----"),
    ] {
        let text = format!("module top (output [3:0] y); assign y = {literal}; endmodule");
        let netlist = netlist(&text);
        let values = netlist.ports.iter().rev().map(|port| {
            let constant = netlist.nets[port.net as usize].constant;
            constant.map_or('-', |value| if value { '1' } else { '0' })
        });
        assert_eq!(String::from_iter(values), expected, "{literal}");
    }
}

#[test]
fn widths_that_differ_get_one_warning() {
    let text =
        "module top (input [1:0] a, output [2:0] y);\nRAM r (.D(a));\nassign y = a; endmodule";
    let mut warnings = Vec::new();
    let netlist = read(&Source::inline("a.v", text), None, &library, &mut warnings).unwrap();
    assert_eq!(wiring(&netlist), ["r D[0]=a[0] D[1]=a[1]"]);
    assert!(ports(&netlist).ends_with("y[0]=a[0] y[1]=a[1] y[2]=1'b0"));
    assert_eq!(
        Vec::from_iter(warnings.iter().map(Warning::to_string)),
        ["a.v:2: widths differ: 3 against 2 bits (the low bits are joined, in all 2 such places)"]
    );
}

#[test]
fn a_bad_statement_gets_its_line_and_cause() {
    for (statement, cause) in [
        ("always @(posedge a) y <= a;", "synthesise it first"),
        ("assign y = a & a;", "synthesise it first"),
        ("assign y = ~a;", "synthesise it first"),
        ("assign y = b[a];", "synthesise it first"),
        ("nand g (y, a, a);", "synthesise it first"),
        ("\\$_NOT_ g (.A(a));", "synthesise it first"),
        ("sized #(8) s (a);", "sets parameters that shape `sized`"),
        ("sized s (a); defparam s.W = 8;", "sets parameters"),
        ("NOR g (.A(a));", "cell `NOR` is in no LEF file"),
        ("stub g (.y(a));", "cell `stub` is in no LEF file"),
        ("INV g (.VD(a));", "no pin `VD` (did you mean `VDD`?)"),
        ("INV g (.A(a), .A(y));", "pin `A` is connected twice"),
        ("INV g (y, a);", "order of the pins of `INV` is unknown"),
        ("sized s (a, a);", "`sized` has only 1 ports"),
        ("INV g (), g ();", "two instances called `g`"),
        ("INV g [2:0] (.A(b));", "4 bits do not fit 3 instances"),
        ("assign y = b[4];", "`b[3:0]` has no bit 4"),
        ("assign y = b[0:1];", "[0:1] runs against `b[3:0]`"),
        ("assign y = c[0];", "`c` is not declared"),
        ("assign y = a[0];", "`a` is not a bus"),
        ("assign y = 1'b0, y = 1'b1;", "both 0 and 1"),
        ("assign 1'b0 = y;", "cannot be assigned to"),
        ("assign y = 1'b2;", "no number"),
        ("wire [1:0] a;", "another range"),
        ("wire [2000000:0] w;", "at most 1048576 bits"),
        ("assign y = {99999{{99999{a}}}};", "limit of 100000000 bits"),
        ("top inner ();", "module `top` is recursive"),
        ("`include \"cells.v\"", "`include is not expanded"),
        ("INV g (.A(a)) INV", "expected `;`, found `INV`"),
        ("/* open", "this comment never ends"),
    ] {
        let text = format!(
            "module top (input a, input [3:0] b, output y);\n{statement}\nendmodule
             module stub (output y); endmodule
             module sized (i); parameter W = 1; input [W-1:0] i; endmodule"
        );
        let error = error_with(&text, Some("top"));
        assert!(error.starts_with("a.v:2: "), "{error}");
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn the_top_must_be_known() {
    let two = "module left; INV g (); endmodule\nmodule right; INV g (); endmodule";
    assert_eq!(
        error_with(two, None),
        "a.v:2: the top module could be any of `left`, `right` (name one as `design.top`)"
    );
    assert_eq!(
        error_with(two, Some("rihgt")),
        "a.v has no module `rihgt` (did you mean `right`?)"
    );
    let circle = "module a; b x (); endmodule module b; a x (); endmodule";
    assert!(error_with(circle, None).contains("recursive"));
    let rtl = "module a; INV g (); endmodule\nmodule b; reg r; a x (); endmodule";
    assert!(error_with(rtl, None).starts_with("a.v:2: `reg` is behavioural"));
    assert_eq!(error_with("// empty", None), "a.v has no module");
}

#[test]
fn what_is_too_large_or_too_deep_is_refused() {
    let chain = |levels: usize, instances: &str| -> String {
        let level = |i: usize| format!("module m{i}; m{} {instances}; endmodule\n", i + 1);
        let last = format!("module m{levels}; INV g (); endmodule");
        (0..levels).map(level).chain([last]).collect()
    };
    assert!(error_with(&chain(70, "a (), b ()"), None).contains("limit of 5000000 instances"));
    assert!(error_with(&chain(50_000, "a ()"), None).contains("bytes of names"));
    for bracket in ["{", "(", "{1{", "b[-"] {
        let nest = bracket.repeat(10_000).replace("-b[", "-");
        let text = format!("module top; wire [1:0] b; assign y = {nest}; endmodule");
        assert!(error_with(&text, None).contains("at most 64 deep"));
    }
}

#[test]
fn a_fault_on_a_long_line_keeps_its_line() {
    let text = format!("\n\nmodule top;{}NOR g (); endmodule", " ".repeat(5000));
    assert!(error_with(&text, None).starts_with("a.v:3: cell `NOR`"));
}

#[test]
fn mutants_do_not_panic() {
    survives_mutation(HIERARCHY, |source| {
        read(source, None, &library, &mut Vec::new())
    });
}
