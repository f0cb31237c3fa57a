//! The problem as one TOML file, which can be edited and planned again.

use serde::Serialize;
use toml::Value;

use super::put;
use crate::error::Error;
use crate::formats::quoted;
use crate::model::{BlockId, Constraints, Outline, Pin, Point, PowerModel, Problem, Rect, Shape};

pub fn write(problem: &Problem, doubts: &mut Vec<Error>) -> String {
    let (design, power) = (&problem.design, problem.power.as_ref());
    let mut text = String::from("# A design of blocks. Plan it with `voltplan run`.\n");
    if let Some(power) = power {
        write_power(&mut text, problem, power);
    }
    put!(text, "\n[blocks]");
    for (index, block) in design.blocks.iter().enumerate() {
        let mut keys = match block.shape {
            Shape::Hard { width, height } => format!("width = {width:?}, height = {height:?}"),
            Shape::Soft {
                area,
                min_aspect,
                max_aspect,
            } => format!("area = {area:?}, aspect = {:?}", [min_aspect, max_aspect]),
        };
        if let Some(levels) = power.map(|power| &power.levels[index]) {
            let columns = levels.iter().map(|own| (own.voltage, own.power, own.delay));
            let (voltages, powers, delays): (Vec<_>, Vec<_>, Vec<_>) = columns.collect();
            keys += &format!(", voltages = {voltages:?}, power = {powers:?}");
            if delays.iter().any(|&delay| delay > 0.0) {
                keys += &format!(", delay = {delays:?}");
            }
            if let Some(leakages) = levels
                .iter()
                .map(|own| own.leakage)
                .collect::<Option<Vec<_>>>()
            {
                keys += &format!(", leakage = {leakages:?}");
            }
        }
        put!(text, "{} = {{ {keys} }}", quoted(&block.name));
    }
    put!(text, "\n[pads]");
    for pad in &design.pads {
        put!(text, "{} = {}", quoted(&pad.name), value(pad.position));
    }
    put!(text, "\n[nets]");
    let mut names = super::layout::Names::new([]);
    for net in &design.nets {
        let pins = net.pins.iter().map(|pin| match *pin {
            Pin::Pad(pad) => quoted(&design.pads[pad.index()].name),
            Pin::Block { block, offset } => {
                match (quoted(&design.blocks[block.index()].name), offset) {
                    (name, Point { x: 0.0, y: 0.0 }) => name,
                    (name, Point { x, y }) => {
                        format!("{{ block = {name}, dx = {x:?}, dy = {y:?} }}")
                    }
                }
            }
        });
        let name = quoted(&names.fresh(net.name.as_deref().unwrap_or("net")));
        let (pins, weight) = (Vec::from_iter(pins).join(", "), net.weight);
        put!(text, "{name} = {{ weight = {weight:?}, pins = [{pins}] }}");
    }
    write_settings(&mut text, problem);
    doubts.extend(write_constraints(&mut text, problem));
    text
}

fn write_power(text: &mut String, problem: &Problem, power: &PowerModel) {
    let name = |block: BlockId| quoted(&problem.design.blocks[block.index()].name);
    put!(text, "chip_voltage = {:?}\nsignals = [", power.chip_voltage);
    for own in &power.signals {
        let (from, to, bits, registered) = (name(own.from), name(own.to), own.bits, own.registered);
        let ends = format!("from = {from}, to = {to}, bits = {bits}");
        put!(
            text,
            "  {{ {ends}, registered = {registered}, delay = {:?} }},",
            own.delay
        );
    }
    put!(text, "]");
    text.extend(power.timing.map(|own| format!("timing = {}\n", value(own))));
    text.extend((power.level_shifter).map(|own| format!("level_shifter = {}\n", value(own))));
    for group in &power.sleep_groups {
        let blocks = Vec::from_iter(group.blocks.iter().map(|&block| name(block))).join(", ");
        put!(text, "\n[[sleep_groups]]\nname = {}", quoted(&group.name));
        put!(
            text,
            "idle = {:?}\nrequired = {}",
            group.idle,
            group.required
        );
        put!(text, "blocks = [{blocks}]");
    }
}

fn write_settings(text: &mut String, problem: &Problem) {
    let settings = &problem.settings;
    let (pads, pins) = (value(settings.pads), value(settings.pins));
    put!(
        text,
        "\n[design]\npads = {pads}\npins = {pins}\nrotate = {}",
        settings.rotate
    );
    match settings.outline {
        Outline::Free => {}
        Outline::Relative { whitespace, aspect } => {
            put!(
                text,
                "\n[outline]\nwhitespace = {whitespace:?}\naspect = {aspect:?}"
            )
        }
        Outline::Absolute { width, height } => {
            put!(text, "\n[outline]\nwidth = {width:?}\nheight = {height:?}")
        }
    }
    let (voltage, weights) = (&settings.voltage, &settings.weights);
    put!(
        text,
        "\n[weights]\nwirelength = {:?}\narea = {:?}",
        weights.wirelength,
        weights.area
    );
    if problem.power.is_some() {
        put!(
            text,
            "power = {:?}\npower_network = {:?}",
            weights.power,
            weights.power_network
        );
        let (method, background) = (value(voltage.method), value(voltage.background));
        put!(
            text,
            "\n[voltage]\nmethod = {method}\nbackground = {background}"
        );
        put!(
            text,
            "islands = {}\nrectangles = {}",
            voltage.islands,
            voltage.rectangles
        );
    }
    for (name, table) in [
        (
            "stack",
            (!settings.stack.is_default()).then(|| value(settings.stack)),
        ),
        (
            "thermal",
            (!settings.thermal.is_default()).then(|| value(settings.thermal)),
        ),
        ("variation", settings.variation.map(value)),
    ] {
        if let Some(Value::Table(table)) = table {
            put!(text, "\n[{name}]\n{}", table.to_string().trim_end());
        }
    }
    put!(text, "\n[technology]");
    for (key, size) in [
        ("length_unit", problem.length_unit()),
        ("power_unit", settings.technology.power_unit),
        ("time_unit", settings.technology.time_unit),
    ] {
        text.extend(size.map(|size| format!("{key} = {size:?}\n")));
    }
}

/// Writes the rules that a design's files can make, and warns of any others.
fn write_constraints(text: &mut String, problem: &Problem) -> Option<Error> {
    let given = &problem.constraints;
    let mut written = Constraints {
        grid: given.grid,
        halo: given.halo,
        keep_outs: given.keep_outs.clone(),
        ..Constraints::default()
    };
    put!(text, "\n[constraints]\nhalo = {:?}", given.halo);
    text.extend(given.grid.map(|pitch| format!("grid = {pitch:?}\n")));
    put!(
        text,
        "keep_out = {}\n\n[constraints.blocks]",
        value(&given.keep_outs)
    );
    for (&block, rules) in &given.blocks {
        let own = &problem.design.blocks[block.index()];
        let fixed = rules.fixed.map(|pose| {
            let Rect {
                x,
                y,
                width,
                height,
            } = pose.rect;
            let size = match own.shape {
                Shape::Hard { .. } => String::new(),
                Shape::Soft { .. } => format!(", width = {width:?}, height = {height:?}"),
            };
            format!(
                "fixed = {{ x = {x:?}, y = {y:?}, orientation = {}{size} }}",
                value(pose.orientation)
            )
        });
        let rotate = rules.rotate.map(|flag| format!("rotate = {flag}"));
        let halo = rules.halo.map(|halo| format!("halo = {halo:?}"));
        let die = rules.die.map(|die| format!("die = {die}"));
        let keys = Vec::from_iter([fixed, rotate, halo, die].into_iter().flatten()).join(", ");
        put!(text, "{} = {{ {keys} }}", quoted(&own.name));
        let kept = written.blocks.entry(block).or_default();
        (kept.fixed, kept.rotate, kept.halo) = (rules.fixed, rules.rotate, rules.halo);
        (kept.is_preplaced, kept.die) = (rules.is_preplaced, rules.die);
    }
    (written != *given).then(|| {
        Error::new("of the constraints, only the grid, halos, keep-outs, fixed blocks, dies and turns are written")
    })
}

fn value(item: impl Serialize) -> Value {
    Value::try_from(item).expect("these items have a form in TOML")
}
