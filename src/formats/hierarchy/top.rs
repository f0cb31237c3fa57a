//! Which module is the top.

use std::collections::{HashMap, HashSet};

use super::{Fault, Hierarchy, LeafPins, Module, Symbol};
use crate::error::{Error, Result};
use crate::formats::source::Source;

const MOST_NAMES_LISTED: usize = 8;

pub fn index_by_name(hierarchy: &Hierarchy) -> Result<HashMap<Symbol, usize>, Fault> {
    let mut by_name = HashMap::new();
    for (index, module) in hierarchy.modules.iter().enumerate() {
        if by_name.insert(module.name, index).is_some() {
            let name = hierarchy.symbols.name(module.name);
            return Err((module.span).fault(format!("module `{name}` is defined twice")));
        }
    }
    Ok(by_name)
}

/// The module called `wanted`, or else the only one that nothing instantiates.
pub fn choose(
    hierarchy: &Hierarchy,
    source: &Source,
    wanted: Option<&str>,
    leaf_pins: LeafPins,
) -> Result<usize> {
    let modules = &hierarchy.modules;
    let name = |module: &Module| hierarchy.symbols.name(module.name);
    if let Some(found) = modules.iter().position(|own| Some(name(own)) == wanted) {
        return Ok(found);
    }
    let cells = modules.iter().flat_map(|module| &module.cells);
    let instantiated: HashSet<Symbol> = cells.map(|cell| cell.master).collect();
    let designed: Vec<usize> = (0..modules.len())
        .filter(|&index| leaf_pins(name(&modules[index])).is_none())
        .collect();
    let mut roots = designed.clone();
    roots.retain(|&index| !instantiated.contains(&modules[index].name));
    // The stub of a cell that nothing uses is no rival.
    if roots.iter().any(|&index| !modules[index].is_empty()) {
        roots.retain(|&index| !modules[index].is_empty());
    }
    let mut names: Vec<&str> = roots.iter().map(|&index| name(&modules[index])).collect();
    if names.len() > MOST_NAMES_LISTED {
        names.splice(MOST_NAMES_LISTED.., ["..."]);
    }
    let names = names.join("`, `");

    if let Some(wanted) = wanted {
        let mut error = Error::new(format!("{} has no module `{wanted}`", source.name));
        if !roots.is_empty() {
            error = error.help(format!("nothing instantiates `{names}`"));
        }
        return Err(error.suggest_nearest(wanted, modules.iter().map(name)));
    }
    // What a module instantiates after its fault is unknown, so the fault may be the cause.
    let fault = designed.iter().find_map(|&i| modules[i].fault.clone());
    match (&roots[..], fault, designed.first()) {
        (&[only], ..) => Ok(only),
        (_, Some(fault), _) => Err(fault.locate(source)),
        ([_, second, ..], ..) => {
            let message = format!("the top module could be any of `{names}`");
            let fault = modules[*second].span.fault(message);
            Err(fault.help("name one as `design.top`").locate(source))
        }
        ([], _, Some(&first)) => {
            let message = "no module is the top, since each is instantiated: they are recursive";
            Err(modules[first].span.fault(message).locate(source))
        }
        ([], _, None) if modules.is_empty() => {
            Err(Error::new(format!("{} has no module", source.name)))
        }
        ([], _, None) => {
            let message = "every module is a cell of the LEF files, so none is the top";
            let fault = modules[0].span.fault(message);
            Err(fault.help("name one as `design.top`").locate(source))
        }
    }
}
