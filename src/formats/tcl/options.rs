//! Sorts a command's words into options and the rest.

use super::{Session, Word};
use crate::error::Result;

pub struct Arguments<'w> {
    /// Each with its value, or a flag with its own word.
    options: Vec<(&'static str, &'w Word)>,
    pub positional: Vec<&'w Word>,
}

impl<'w> Arguments<'w> {
    /// `flags` and `valued` are names with spaces between. An option may be cut short, if no other
    /// starts the same.
    pub fn parse(
        session: &Session,
        words: &'w [Word],
        flags: &'static str,
        valued: &'static str,
    ) -> Result<Self> {
        let command = words[0].known().unwrap_or_default();
        let known = || flags.split_whitespace().chain(valued.split_whitespace());
        let (mut options, mut positional) = (Vec::new(), Vec::new());
        let mut words = words[1..].iter();
        while let Some(word) = words.next() {
            let given = word.known().unwrap_or_default();
            if given.starts_with(['\u{2013}', '\u{2014}', '\u{2212}']) {
                return Err(session.error_at(word, "this dash is not the ASCII `-`"));
            }
            if !matches!(given.as_bytes(), [b'-', b'a'..=b'z' | b'A'..=b'Z', ..]) {
                positional.push(word);
                continue;
            }
            let fitting: Vec<&str> = known().filter(|name| name.starts_with(given)).collect();
            let only = fitting.first().filter(|_| fitting.len() == 1);
            let Some(&name) = fitting.iter().find(|name| **name == given).or(only) else {
                let error = session.error_at(word, format!("`{command}` has no option `{given}`"));
                return Err(error.suggest_nearest(given, known()));
            };
            let value = match flags.split_whitespace().any(|flag| flag == name) {
                true => Some(word),
                false => words.next(),
            };
            let missing = || session.error_at(word, format!("`{name}` needs a value"));
            options.push((name, value.ok_or_else(missing)?));
        }
        Ok(Self {
            options,
            positional,
        })
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &'w Word> {
        let named = self.options.iter().filter(move |option| option.0 == name);
        named.map(|option| option.1)
    }

    pub fn get(&self, name: &str) -> Option<&'w Word> {
        self.all(name).last()
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn has_any(&self, names: &str) -> bool {
        names.split_whitespace().any(|name| self.has(name))
    }

    /// The words that are no options, which `what` describes.
    pub fn exactly<const N: usize>(&self, session: &Session, what: &str) -> Result<[&'w Word; N]> {
        let words = self.positional.as_slice().try_into();
        words.map_err(|_| match self.positional.get(N) {
            Some(extra) => session.error_at(extra, format!("expected only {what}, and options")),
            None => session.error(format!("this command needs {what}")),
        })
    }
}
