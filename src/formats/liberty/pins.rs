//! A cell's pins, with its buses and bundles split into their bits.

use std::collections::BTreeMap;

use super::syntax::{Statement, Word};
use crate::error::Result;

const WIDEST_BUS: u32 = 1 << 14;
const MOST_PINS: usize = 1 << 17;

/// A pin with the groups that describe it, from its bus's to its own.
pub struct Declared<'a> {
    pub name: String,
    pub groups: Vec<&'a Statement<'a>>,
    /// Its place in its bus, and the bus's width.
    pub bit: Option<(usize, usize)>,
}

#[derive(Default)]
pub struct Pins<'a> {
    pub list: Vec<Declared<'a>>,
    by_name: BTreeMap<String, usize>,
    buses: BTreeMap<&'a str, Vec<usize>>,
}

impl<'a> Declared<'a> {
    pub fn word(&self, name: &'static str) -> Option<Word<'a>> {
        self.groups.iter().rev().find_map(|group| group.word(name))
    }
}

impl<'a> Pins<'a> {
    pub fn of(cell: &'a Statement<'a>, library: &Statement) -> Result<Self> {
        let mut pins = Self::default();
        for group in &cell.body {
            let members = match group.name.text {
                "pin" => {
                    pins.describe(group)?;
                    continue;
                }
                "bus" => bus_bits(group, cell, library)?,
                "bundle" => {
                    let members = group.all("members").flat_map(|list| &list.values);
                    let members = members.flat_map(|member| member.items());
                    members.map(|member| member.text.into()).collect()
                }
                _ => continue,
            };
            let (width, mut bits) = (members.len(), Vec::new());
            for (bit, name) in members.into_iter().enumerate() {
                let pin = pins.add(name, group)?;
                pins.list[pin].bit = Some((bit, width));
                bits.push(pin);
            }
            pins.buses.insert(group.label()?.text, bits);
            group.all("pin").try_for_each(|pin| pins.describe(pin))?;
        }
        Ok(pins)
    }

    pub fn index(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The pins that `name` stands for, which may be a bus or a range of one.
    pub fn named(&self, name: Word) -> Result<Vec<usize>> {
        if let Some(bits) = self.buses.get(name.text) {
            return Ok(bits.clone());
        }
        let find = |bit: &String| {
            self.index(bit).ok_or_else(|| {
                let error = name.error(format!("the cell has no pin `{bit}`"));
                error.suggest_nearest(bit, self.by_name.keys().map(String::as_str))
            })
        };
        range_bits(name)?.iter().map(find).collect()
    }

    fn describe(&mut self, group: &'a Statement<'a>) -> Result<()> {
        group.label()?;
        for &label in &group.values {
            for name in range_bits(label)? {
                self.add(name, group)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, name: String, group: &'a Statement<'a>) -> Result<usize> {
        if self.list.len() == MOST_PINS {
            return Err(group.error(format!("the cell has more than {MOST_PINS} pins")));
        }
        let pin = *self.by_name.entry(name).or_insert_with_key(|name| {
            self.list.push(Declared {
                name: name.clone(),
                groups: Vec::new(),
                bit: None,
            });
            self.list.len() - 1
        });
        self.list[pin].groups.push(group);
        Ok(pin)
    }
}

fn bus_bits(bus: &Statement, cell: &Statement, library: &Statement) -> Result<Vec<String>> {
    let name = bus.required("bus_type")?;
    let mut types = cell.all("type").chain(library.all("type"));
    let found = types.find(|own| own.label().is_ok_and(|own| own.text == name.text));
    let found = found.ok_or_else(|| name.error(format!("there is no type `{}`", name.text)))?;
    let whole = |name| found.word(name).map(whole_number).transpose();
    let ends = match (whole("bit_from")?, whole("bit_to")?, whole("bit_width")?) {
        (None, None, Some(width @ 1..)) => (0, width - 1),
        (from, to, _) => (from.unwrap_or(0), to.unwrap_or(0)),
    };
    let label = bus.label()?;
    bits(label, label.text, ends)
}

/// The names in `A[3:0]`, or else the name itself. `A<3>` becomes `A[3]`.
fn range_bits(name: Word) -> Result<Vec<String>> {
    let inside = name.text.strip_suffix([']', '>']);
    let Some((bus, range)) = inside.and_then(|inside| inside.rsplit_once(['[', '<'])) else {
        return Ok(vec![name.text.into()]);
    };
    let (from, to) = range.split_once(':').unwrap_or((range, range));
    match (from.trim().parse(), to.trim().parse()) {
        (Ok(from), Ok(to)) => bits(name, bus, (from, to)),
        _ => Err(name.error("expected a bit or a range of bits, as in `A[3:0]`")),
    }
}

fn bits(place: Word, bus: &str, (from, to): (u32, u32)) -> Result<Vec<String>> {
    let last = from.abs_diff(to);
    if last >= WIDEST_BUS {
        return Err(place.error(format!("this bus has more than {WIDEST_BUS} bits")));
    }
    let bit = |step| if from < to { from + step } else { from - step };
    Ok((0..=last)
        .map(|step| format!("{bus}[{}]", bit(step)))
        .collect())
}

fn whole_number(word: Word) -> Result<u32> {
    let not_whole = |_| word.error(format!("expected a whole number, found `{}`", word.text));
    word.text.parse().map_err(not_whole)
}
