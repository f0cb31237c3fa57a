//! The nets that a config leaves out of the wirelength.

use super::keys::SUPPLY_NETS;
use super::reader::Config;
use crate::error::{Result, Warning};
use crate::formats::draft::Imported;
use crate::formats::toml_tree::Value;
use crate::model::{Design, Net, Pin};

/// Gives those nets the weight 0. They stay in the design, for the exports.
pub fn apply(config: &Config, imported: &mut Imported, warnings: &mut Vec<Warning>) -> Result<()> {
    let mut ignored = Vec::new();
    if let Some(value) = config.get("design.supply_nets")
        && value.choice(SUPPLY_NETS)?
    {
        ignored.clone_from(&imported.extras.supply_nets);
        if ignored.is_empty() {
            let doubt = value.error("the design marks no net as a supply");
            warnings.push(
                doubt
                    .help("name them in `design.ignore_nets`")
                    .into_warning(),
            );
        }
    }
    if let Some(names) = config.get("design.ignore_nets") {
        for name in names.one_or_list() {
            ignored.extend(named(name, &imported.design)?);
        }
    }
    for net in ignored {
        imported.design.nets[net].weight = 0.0;
    }
    Ok(())
}

/// The nets that have this name, or a pad of this name. A last `*` stands for any ending.
fn named(pattern: &Value, design: &Design) -> Result<Vec<usize>> {
    let text = pattern.text()?;
    let matches = |name: &str| match text.strip_suffix('*') {
        Some(start) => name.starts_with(start),
        None => name == text,
    };
    let nets = design.nets.iter().enumerate();
    let found: Vec<usize> = nets
        .filter_map(|(index, net)| names(net, design).any(matches).then_some(index))
        .collect();
    if found.is_empty() {
        let known = design.nets.iter().flat_map(|net| names(net, design));
        let error = pattern.error(format!("no net, and no pad on a net, is named `{text}`"));
        return Err(error.suggest_nearest(text, known));
    }
    Ok(found)
}

fn names<'a>(net: &'a Net, design: &'a Design) -> impl Iterator<Item = &'a str> {
    let pads = net.pins.iter().filter_map(|pin| match pin {
        Pin::Pad(pad) => Some(design.pads[pad.index()].name.as_str()),
        Pin::Block { .. } => None,
    });
    net.name.as_deref().into_iter().chain(pads)
}
