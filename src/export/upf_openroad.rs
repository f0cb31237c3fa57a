//! Power intent in the commands and options that OpenROAD's `read_upf` has.

use super::domains::{Domain, Domains, placed_cells};
use super::elements::elements;
use super::shifter_strategies::{self, Strategy};
use super::{Frame, Options, put, tcl};
use crate::error::Error;
use crate::result::Plan;

pub fn write(
    plan: &Plan,
    domains: &Domains,
    frame: &Frame,
    options: &Options,
    doubts: &mut Vec<Error>,
) -> String {
    let mut upf = String::from("# Read this after link_design and before initialize_floorplan.\n");
    upf += &placed_cells(plan);
    let names = |domain: &Domain| elements(plan, &domain.blocks);
    // OpenROAD matches elements by prefix, so `sb1` would capture `sb10` unless that is listed too.
    let inner: std::collections::BTreeSet<String> = domains.inner.iter().flat_map(names).collect();
    let is_captured = |name: &String| {
        name.char_indices()
            .any(|(end, _)| inner.contains(&name[..end]))
    };
    let top = names(&domains.top).into_iter().filter(is_captured);
    declare(
        &mut upf,
        &domains.top,
        [".".into()].into_iter().chain(top),
        frame,
    );
    for domain in &domains.inner {
        declare(&mut upf, domain, names(domain), frame);
    }
    for control in domains.controls() {
        put!(upf, "\ncreate_logic_port sleep_{control} -direction in");
        put!(upf, "create_logic_port isolate_{control} -direction in");
    }
    let [cell, input, output] = [0, 1, 2].map(|index| tcl::word(&options.shifter_cell[index]));
    for domain in &domains.inner {
        let id = &domain.id;
        if let Some(control) = &domain.sleep {
            put!(
                upf,
                "\n# Name the cells with map_power_switch and use_interface_cell."
            );
            put!(upf, "create_power_switch SW_{id} -domain PD_{id} \\");
            put!(upf, "  -input_supply_port vin -output_supply_port vout \\");
            put!(
                upf,
                "  -control_port {{sleep sleep_{control}}} -on_state {{ON vin {{!sleep}}}}"
            );
            put!(upf, "set_isolation ISO_{id} -domain PD_{id} \\");
            put!(
                upf,
                "  -applies_to outputs -clamp_value 0 -location parent \\"
            );
            put!(
                upf,
                "  -isolation_signal isolate_{control} -isolation_sense high"
            );
        }
    }
    for Strategy { name, command } in shifter_strategies::for_openroad(plan, domains, doubts) {
        put!(upf, "\n{command}");
        put!(upf, "set_level_shifter_cell -level_shifter {name} \\");
        put!(
            upf,
            "  -cell_name {cell} -input_port {input} -output_port {output}"
        );
    }
    upf
}

fn declare(
    upf: &mut String,
    domain: &Domain,
    elements: impl IntoIterator<Item = String>,
    frame: &Frame,
) {
    let (id, voltage) = (&domain.id, domain.voltage);
    put!(
        upf,
        "\ncreate_power_domain PD_{id} -elements {}",
        tcl::list(elements)
    );
    put!(
        upf,
        "set_domain_voltage -domain PD_{id} -voltage {voltage:?}"
    );
    if domain.area.len() > 1 {
        put!(
            upf,
            "# The area of PD_{id} is no rectangle. The DEF gives it as a region."
        );
    }
    if let [area] = &domain.area[..] {
        let [[left, bottom], [right, top]] =
            (frame.corners(area)).map(|corner| corner.map(|units| frame.microns(units)));
        put!(
            upf,
            "set_domain_area PD_{id} -area {{{left} {bottom} {right} {top}}}"
        );
    }
}
