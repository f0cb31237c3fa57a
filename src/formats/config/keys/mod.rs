//! The table of config keys.
//!
//! To add a key, add its row in [`table`] and run `UPDATE_DOCS=1 cargo test --lib config::tests`,
//! which rewrites `docs/config.schema.json` and the tables in `docs/config.md`.

mod compound;
mod constraints;
mod kind;
pub mod netlist;
mod routing;
mod row;
mod stack;
mod table;
mod technology;
mod thermal;
mod variation;

#[cfg(test)]
pub use constraints::{BLOCK_RULES, PREFERRED, RESERVE};
#[cfg(test)]
pub use row::Key;
pub use row::Section;
pub use table::{SECTIONS, SUPPLY_NETS};

/// The keys of the table `[name]`.
pub fn section(name: &str) -> &'static Section {
    let found = SECTIONS.iter().find(|section| section.name == name);
    found.expect("the reader asks only for tables that exist")
}

/// Each `table.key` whose last part is `name`.
pub fn keys_named(name: &str) -> impl Iterator<Item = String> {
    full_names(move |key| key.name == name)
}

/// Each `table.key` whose value is a path, or a list of them.
pub fn path_keys() -> impl Iterator<Item = String> {
    full_names(|key| key.form.is_path)
}

fn full_names(is_wanted: impl Fn(&row::Key) -> bool) -> impl Iterator<Item = String> {
    (SECTIONS.iter())
        .flat_map(|section| section.keys.iter().map(move |key| (section.name, key)))
        .filter(move |(_, key)| is_wanted(key))
        .map(|(table, key)| format!("{table}.{}", key.name))
}
