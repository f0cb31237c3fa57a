//! What a column holds, going by the words of its heading.

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Block,
    Voltage,
    Power,
    Delay,
    Width,
    Height,
    Area,
    Nets,
}

/// The words that head each column; the first is the column's own name.
const HEADINGS: [(Role, &[&str]); 8] = [
    (
        Role::Block,
        &["block", "blocks", "name", "module", "instance", "macro"],
    ),
    (Role::Voltage, &["voltage", "voltages", "vdd", "supply"]),
    (Role::Power, &["power"]),
    (Role::Delay, &["delay"]),
    (Role::Width, &["width"]),
    (Role::Height, &["height"]),
    (Role::Area, &["area"]),
    (Role::Nets, &["nets"]),
];

impl Role {
    /// The last word that is known decides: `Block power (mW)` is a power.
    pub fn of(heading: &str) -> Option<Self> {
        words(heading).rev().find_map(|word| {
            let is_word = |name: &&str| name.eq_ignore_ascii_case(word);
            let found = HEADINGS.iter().find(|(_, names)| names.iter().any(is_word));
            found.map(|&(role, _)| role)
        })
    }

    pub fn name(self) -> &'static str {
        HEADINGS[self as usize].1[0]
    }
}

pub fn words(heading: &str) -> impl DoubleEndedIterator<Item = &str> {
    (heading.split(|c: char| !c.is_alphabetic())).filter(|word| !word.is_empty())
}
