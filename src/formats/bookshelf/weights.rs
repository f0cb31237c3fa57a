//! The `.wts` file: `name weight`, for nets that have names.

use std::collections::HashMap;

use super::header;
use crate::error::{Result, Warning};
use crate::formats::draft::Draft;
use crate::formats::source::Source;
use crate::model::limits::Domain;

pub fn read(source: &Source, draft: &mut Draft, warnings: &mut Vec<Warning>) -> Result<()> {
    let names = || draft.nets.iter().filter_map(|net| net.name.as_deref());
    let mut weights: HashMap<String, Option<f64>> = names().map(|n| (n.into(), None)).collect();
    let mut first_node = None;
    for mut line in header::records(source) {
        let name = line.expect("", "a name")?;
        match weights.get_mut(name.text) {
            Some(Some(_)) => return Err(name.error(format!("`{}` has two weights", name.text))),
            Some(weight) => {
                *weight = Some(line.number("", "the net's weight", Domain::Weight)?);
                line.finish("")?;
            }
            None if draft.has(name.text) => first_node = first_node.or(Some(name)),
            None => {
                let error = name.error(format!("no net is named `{}`", name.text));
                return Err(error.suggest_nearest(name.text, names()));
            }
        }
    }
    if let Some(name) = first_node {
        let unused = name.error("weights of blocks and pads are not used, only those of nets");
        warnings.push(unused.into_warning());
    }
    for net in &mut draft.nets {
        let weight = net.name.as_ref().and_then(|name| weights[name]);
        net.weight = weight.unwrap_or(net.weight);
    }
    Ok(())
}
