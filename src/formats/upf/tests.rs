use super::*;
use crate::formats::verilog::tests::{netlist, survives_mutation};

const DESIGN: &str = r"module unit; INV g (), h (); endmodule
    module core; unit alu (), fpu (); endmodule
    module top; INV pad (), \dsp.mul.g (), \dsp/add/g (), dsp2 (); core cpu (); endmodule";

/// Each domain as its name, its marks and its cells, and then the warnings.
fn intent(text: &str) -> Result<Vec<String>> {
    let (netlist, mut warnings) = (netlist(DESIGN), Vec::new());
    let intent = read(&Source::inline("a.upf", text), &netlist, &mut warnings)?;
    let domains = intent.domains.iter().zip(0..).map(|(domain, index)| {
        let cells = netlist.instances.iter().zip(&intent.domain_of);
        let cells = cells.filter(|(_, own)| **own == Some(index));
        let cells = cells.map(|(instance, _)| format!(" {}", netlist.instance_path(instance)));
        let switched = if domain.is_switched { " switched" } else { "" };
        let isolated = if domain.is_isolated { " isolated" } else { "" };
        format!(
            "{}{switched}{isolated}:{}",
            domain.name,
            String::from_iter(cells)
        )
    });
    Ok(domains
        .chain(warnings.iter().map(Warning::to_string))
        .collect())
}

const TYPICAL: &str = "upf_version 2.1
create_power_domain TOP -include_scope
create_power_domain DSP -elements {dsp}
create_power_domain CPU -elements {cpu} -exclude_elements {cpu/alu/h}
create_power_domain DSP -update -elements {/top/pad}
set before [set_scope cpu]
create_power_domain FPU -elements {f*}
set_isolation in -domain FPU
set_isolation in -domain FPU -update -applies_to inputs
set_scope $before
create_power_switch sw -domain DSP -output_supply_port out \\
  -on_state {on in {!sleep}}
set_isolation out -domain DSP -diff_supply_only TRUE -clamp_value 0
set_isolation none -domain CPU -no_isolation
create_power_switch sw2 -domain cpu/FPU
set_retention keep -domain CPU
load_upf more.upf
";

#[test]
fn each_cell_is_in_its_innermost_domain() {
    let expected = [
        "TOP: dsp2 cpu/alu/h",
        "DSP switched isolated: pad dsp.mul.g dsp/add/g",
        "CPU: cpu/alu/g",
        "cpu/FPU switched: cpu/fpu/g cpu/fpu/h",
        "a.upf:16: skipped `set_retention`, `load_upf`",
    ];
    assert_eq!(intent(TYPICAL).unwrap(), expected);
}

#[test]
fn a_domain_without_elements_holds_its_scope() {
    let text = "create_power_domain A -scope cpu/alu; create_power_domain B -elements dsp/mul";
    assert_eq!(
        intent(text).unwrap(),
        ["cpu/alu/A: cpu/alu/g cpu/alu/h", "B: dsp.mul.g"]
    );
}

#[test]
fn a_switch_turns_off_the_domain_that_it_feeds() {
    for supply in [
        "set_domain_supply_net B -primary_power_net VSW -primary_ground_net VSS",
        "create_supply_set S -function {power VSW}; create_power_domain B -update -supply {primary S}",
        "create_supply_set S -function {power VSW}; associate_supply_set S -handle B.primary",
        "connect_supply_net B.primary.power -ports sw/out",
    ] {
        let text = format!(
            "create_power_domain A -elements pad; create_power_domain B -elements dsp2
             create_power_switch sw -domain A -output_supply_port {{out VSW}}; {supply}"
        );
        assert_eq!(
            intent(&text).unwrap(),
            ["A: pad", "B switched: dsp2"],
            "{supply}"
        );
    }
}

#[test]
fn a_bad_command_gets_its_line_and_cause() {
    for (command, cause) in [
        (
            "create_power_domain B -elements cpu/allu",
            "no instance `cpu/allu` (did you mean `alu`?)",
        ),
        (
            "create_power_domain B -elements cpu",
            "already an element of `CORE`",
        ),
        (
            "create_power_domain B -elements [find_objects .]",
            "depends on `find_objects`",
        ),
        ("create_power_domain CORE", "created twice"),
        ("create_power_domain B -update", "no power domain `B`"),
        ("create_power_switch s -domain COER", "did you mean `CORE`?"),
        (
            "set_isolation i -domain CORE -applies_to output",
            "did you mean `outputs`?",
        ),
        ("set_isolation i", "needs a name and a `-domain`"),
        ("set_scope ..", "no instance `..`"),
        ("set_scope cpu/*", "must be one instance"),
    ] {
        let text = format!("create_power_domain CORE -elements cpu\n{command}");
        let error = intent(&text).unwrap_err().to_string();
        assert!(
            error.starts_with("a.upf:2: ") && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn mutants_do_not_panic() {
    let netlist = netlist(DESIGN);
    survives_mutation(TYPICAL, |source| read(source, &netlist, &mut Vec::new()));
}
