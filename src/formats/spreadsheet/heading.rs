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
    SleepGroup,
    Idle,
    Utilisation,
    Edge,
    From,
    To,
    Bits,
    Registered,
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

/// Headings that count only as a whole, since their words occur in many others.
const WHOLE_HEADINGS: [(Role, &[&str]); 8] = [
    (Role::SleepGroup, &["sleep group", "sleep groups"]),
    (Role::Idle, &["idle", "idle share"]),
    (Role::Utilisation, &["utilisation", "utilization"]),
    (Role::Edge, &["edge"]),
    (Role::From, &["from", "source"]),
    (Role::To, &["to", "sink"]),
    (Role::Bits, &["bits"]),
    (Role::Registered, &["registered"]),
];

impl Role {
    /// The last word that is known decides: `Block power (mW)` is a power.
    pub fn of(heading: &str) -> Option<Self> {
        let whole = Vec::from_iter(words(heading)).join(" ").to_lowercase();
        if let Some(&(role, _)) = WHOLE_HEADINGS
            .iter()
            .find(|(_, names)| names.contains(&whole.as_str()))
        {
            return Some(role);
        }
        words(heading).rev().find_map(|word| {
            let is_word = |name: &&str| name.eq_ignore_ascii_case(word);
            let found = HEADINGS.iter().find(|(_, names)| names.iter().any(is_word));
            found.map(|&(role, _)| role)
        })
    }

    pub fn name(self) -> &'static str {
        [HEADINGS, WHOLE_HEADINGS].as_flattened()[self as usize].1[0]
    }
}

pub fn words(heading: &str) -> impl DoubleEndedIterator<Item = &str> {
    (heading.split(|c: char| !c.is_alphabetic())).filter(|word| !word.is_empty())
}
