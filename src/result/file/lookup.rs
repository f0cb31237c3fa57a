//! Turning stored names and lists into the model's, with the place of any fault.

use std::collections::BTreeMap;

use super::error::Fault;

/// The place of each name in the array whose key is the plural of `kind`.
pub(super) struct Names<'a> {
    kind: &'static str,
    pub places: BTreeMap<&'a str, u32>,
}

impl<'a> Names<'a> {
    pub fn new(kind: &'static str, names: impl Iterator<Item = &'a String>) -> Result<Self, Fault> {
        let mut places = BTreeMap::new();
        for (name, place) in names.zip(0..) {
            if places.insert(name.as_str(), place).is_some() {
                let fault = Fault::new(format!("{kind} {name:?} is defined twice"));
                return Err(fault.within(place).within(format!("{kind}s")));
            }
        }
        Ok(Self { kind, places })
    }

    pub fn find(&self, name: &str) -> Result<u32, Fault> {
        let unknown = || Fault::new(format!("the design has no {} {name:?}", self.kind));
        self.places.get(name).copied().ok_or_else(unknown)
    }
}

/// Converts the elements of the array under `key`, and says which one is at fault.
pub(super) fn each<'a, T, U>(
    key: &str,
    items: &'a [T],
    mut convert: impl FnMut(&'a T) -> Result<U, Fault>,
) -> Result<Vec<U>, Fault> {
    (items.iter().enumerate())
        .map(|(index, item)| convert(item).map_err(|fault| fault.within(index).within(key)))
        .collect()
}

pub(super) fn require(holds: bool, rule: &str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::new(rule)) }
}
