//! The `.wts` file: `name weight`.

use std::collections::HashMap;

use super::header;
use crate::error::{Result, Warning};
use crate::formats::draft::Draft;
use crate::formats::source::Source;
use crate::model::limits::Domain;

/// As in Parquet, a net without a name answers to `N` and its place in the file, from `numbers`.
pub fn read(
    source: &Source,
    draft: &mut Draft,
    numbers: &[usize],
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let own = Vec::from_iter(
        (draft.nets.iter().zip(numbers))
            .map(|(net, number)| net.name.clone().unwrap_or_else(|| format!("N{number}"))),
    );
    let names = || own.iter().map(String::as_str);
    let mut weights: HashMap<String, Option<f64>> = names().map(|n| (n.into(), None)).collect();
    let is_of_empty_net = |name: &str| {
        let number = name
            .strip_prefix('N')
            .and_then(|digits| digits.parse().ok());
        number.is_some_and(|number| {
            numbers
                .binary_search(&number)
                .is_err_and(|at| at < numbers.len())
        })
    };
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
            None if is_of_empty_net(name.text) => {}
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
    for (net, name) in draft.nets.iter_mut().zip(&own) {
        net.weight = weights[name].unwrap_or(net.weight);
    }
    Ok(())
}
