//! Power intent in UPF 2.1 (IEEE 1801-2013).

use super::domains::{Domain, Domains, label, placed_cells};
use super::elements::elements;
use super::shifter_strategies;
use super::{put, tcl};
use crate::result::Plan;

pub fn write(plan: &Plan, domains: &Domains) -> String {
    let mut upf = placed_cells(plan);
    put!(upf, "upf_version 2.1\n\n# Supplies");
    supply_port(&mut upf, "VSS");
    for voltage in domains.voltages() {
        let rail = label(voltage);
        supply_port(&mut upf, &format!("VDD_{rail}"));
        supply_set(&mut upf, &rail);
    }
    for domain in domains.all().filter(|domain| domain.sleep.is_some()) {
        put!(upf, "create_supply_net VDD_{}", domain.id);
        supply_set(&mut upf, &domain.id);
    }

    put!(upf, "\n# Domains");
    for domain in domains.all() {
        let elements = match std::ptr::eq(domain, &domains.top) {
            true => tcl::list(["."]),
            false => tcl::list(elements(plan, &domain.blocks)),
        };
        let (id, rail) = (&domain.id, rail(domain));
        put!(
            upf,
            "create_power_domain PD_{id} -supply {{primary SS_{rail}}} \\"
        );
        put!(upf, "  -elements {elements}");
    }

    for control in domains.controls() {
        put!(upf, "\n# Sleep");
        for port in [format!("sleep_{control}"), format!("isolate_{control}")] {
            put!(upf, "create_logic_port {port} -direction in");
            put!(upf, "create_logic_net {port}");
            put!(upf, "connect_logic_net {port} -ports {{{port}}}");
        }
        let sleepers = domains.all().filter(|d| d.sleep.as_ref() == Some(control));
        for domain in sleepers {
            switch_and_isolation(&mut upf, domain, control, &domains.top);
        }
    }

    put!(upf, "\n# Level shifters");
    for strategy in shifter_strategies::of(plan, domains) {
        put!(upf, "{}", strategy.command);
    }

    put!(upf, "\n# States");
    for voltage in domains.voltages() {
        on_state(&mut upf, &label(voltage), voltage);
        put!(upf);
    }
    for domain in domains.all().filter(|domain| domain.sleep.is_some()) {
        on_state(&mut upf, &domain.id, domain.voltage);
        put!(
            upf,
            " \\\n  -state {{OFF -supply_expr {{power == `{{OFF}}}} -simstate CORRUPT}}"
        );
    }
    upf
}

/// What follows the prefix in the names of the domain's supply net and set.
fn rail(domain: &Domain) -> String {
    match domain.sleep {
        Some(_) => domain.id.clone(),
        None => label(domain.voltage),
    }
}

fn supply_port(upf: &mut String, name: &str) {
    put!(upf, "create_supply_port {name} -direction in");
    put!(upf, "create_supply_net {name}");
    put!(upf, "connect_supply_net {name} -ports {{{name}}}");
}

fn supply_set(upf: &mut String, rail: &str) {
    let functions = format!("-function {{power VDD_{rail}}} -function {{ground VSS}}");
    put!(upf, "create_supply_set SS_{rail} {functions}");
}

fn switch_and_isolation(upf: &mut String, domain: &Domain, control: &str, top: &Domain) {
    let (id, source, awake) = (&domain.id, label(domain.voltage), rail(top));
    put!(upf, "create_power_switch SW_{id} -domain PD_{id} \\");
    put!(upf, "  -input_supply_port {{vin VDD_{source}}} \\");
    put!(upf, "  -output_supply_port {{vout VDD_{id}}} \\");
    put!(upf, "  -control_port {{sleep sleep_{control}}} \\");
    put!(
        upf,
        "  -on_state {{on vin {{!sleep}}}} -off_state {{off {{sleep}}}}"
    );
    put!(upf, "set_isolation ISO_{id} -domain PD_{id} \\");
    put!(
        upf,
        "  -applies_to outputs -clamp_value 0 -location parent \\"
    );
    put!(
        upf,
        "  -isolation_signal isolate_{control} -isolation_sense high \\"
    );
    put!(upf, "  -isolation_supply_set SS_{awake}");
}

/// Leaves the command open for further states.
fn on_state(upf: &mut String, rail: &str, voltage: f64) {
    let on = format!("power == `{{FULL_ON, {voltage:?}}} && ground == `{{FULL_ON, 0.0}}");
    put!(upf, "add_power_state SS_{rail} \\");
    *upf += &format!("  -state {{ON -supply_expr {{{on}}} -simstate NORMAL}}");
}
