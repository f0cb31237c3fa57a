//! Choosing among the ways in which `[outline]` can give the outline.

use super::keys::section;
use crate::error::{Result, Warning};
use crate::formats::toml_tree::{Table, Value};
use crate::model::Outline;
use crate::model::limits::Domain;

/// The ways of giving an outline, which do not mix.
pub const WAYS: &[&[&str]] = &[
    &["whitespace", "aspect"],
    &["width", "height"],
    &["free", "max_aspect"],
];

/// From here on, whitespace is more likely a percentage than a share.
const SUSPECT_WHITESPACE: f64 = 2.0;

pub fn read(table: &Table, warnings: &mut Vec<Warning>) -> Result<Outline> {
    if table.get("free").map(Value::boolean).transpose()? == Some(true) {
        return Ok(Outline::Free);
    }
    let latest = |keys: [&str; 2]| {
        let given = keys.into_iter().filter_map(|key| table.get(key));
        given.max_by_key(|value| value.is_override())
    };
    if let Some(limit) = table.get("max_aspect") {
        limit.number(Domain::Positive)?;
        return match WAYS[..2].concat().iter().any(|key| table.has(key)) {
            true => Err(limit
                .error("only a free outline has a greatest aspect ratio")
                .help("set `free = true`, or give a fixed outline its `aspect`")),
            false => Ok(Outline::Free),
        };
    }
    // The command line may replace one way of giving the outline by the other.
    let is_absolute = match (
        latest(["width", "height"]),
        latest(["whitespace", "aspect"]),
    ) {
        (Some(size), Some(share)) if size.is_override() == share.is_override() => {
            return Err(share
                .error("the outline is given in two ways")
                .help("keep either `width` and `height`, or `whitespace` and `aspect`"));
        }
        (Some(size), Some(_)) => size.is_override(),
        (size, _) => size.is_some(),
    };
    let number = |key| section("outline").number(table, key);
    if is_absolute {
        let (width, height) = (number("width")?, number("height")?);
        return Ok(Outline::Absolute { width, height });
    }
    let (aspect, whitespace) = (number("aspect")?, number("whitespace")?);
    if let Some(value) = table.get("whitespace")
        && whitespace >= SUSPECT_WHITESPACE
    {
        let (times, share) = (1.0 + whitespace, whitespace / 100.0);
        let doubt = value
            .error(format!(
                "the outline will be {times} times the blocks' area"
            ))
            .help(format!("for {whitespace}% whitespace, write {share}"));
        warnings.push(doubt.into_warning());
    }
    Ok(Outline::Relative { whitespace, aspect })
}
