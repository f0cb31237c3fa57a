//! What commands share while a file is read: its work so far, and what was skipped.

use std::collections::HashSet;
use std::fmt::Display;
use std::ops::Range;
use std::rc::Rc;

use super::{Value, WORD_WORK, Word, list};
use crate::error::{Error, Result, Warning, abridged};
use crate::formats::source::Source;

/// A unit of work is about one byte that is copied or compared.
const BASE_WORK: usize = 1 << 28;
const WORK_PER_SOURCE_BYTE: usize = 64;
const MOST_SKIPPED_LISTED: usize = 40;

pub struct Session<'a> {
    pub source: &'a Source,
    /// The name of the command that is being run.
    pub place: Range<usize>,
    work_left: usize,
    skipped: Vec<(Rc<str>, Range<usize>)>,
    is_skipped: HashSet<Rc<str>>,
}

impl<'a> Session<'a> {
    pub fn new(source: &'a Source) -> Self {
        let for_length = source.text.len().saturating_mul(WORK_PER_SOURCE_BYTE);
        Self {
            source,
            place: 0..0,
            work_left: BASE_WORK.saturating_add(for_length),
            skipped: Vec::new(),
            is_skipped: HashSet::new(),
        }
    }

    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.work_left = self.work_left.checked_sub(work).ok_or_else(|| {
            let error = self.error("the script takes too much work, and may never end");
            error.help("write its constraints out as plain commands")
        })?;
        Ok(())
    }

    pub fn error(&self, message: impl Display) -> Error {
        self.source.error(self.place.clone(), message)
    }

    pub fn error_at(&self, word: &Word, message: impl Display) -> Error {
        self.source.error(word.span.clone(), message)
    }

    /// Adds `what` to the warning, and gives the unknown value that stands for it.
    pub fn skip(&mut self, what: String) -> Value {
        self.work_left = self.work_left.saturating_sub(what.len());
        let what: Rc<str> = what.into();
        if self.is_skipped.insert(what.clone()) {
            self.skipped.push((what.clone(), self.place.clone()));
        }
        Value::Unknown(what)
    }

    /// `form` is empty, or says which uses of the command are skipped, like ` without a clock`.
    pub fn skip_command(&mut self, words: &[Word], form: &str) -> Value {
        self.skip(format!("`{}`{form}", words[0].known().unwrap_or_default()))
    }

    pub fn warning(&self) -> Option<Warning> {
        let (_, first) = self.skipped.first()?;
        let skipped = self.skipped.iter().map(|(what, _)| what);
        let message = format!("skipped {}", abridged(skipped, MOST_SKIPPED_LISTED));
        Some(self.source.error(first.clone(), message).into_warning())
    }

    /// The text of a word without which the file cannot be read.
    pub fn text<'w>(&mut self, word: &'w Word) -> Result<&'w str> {
        match &word.value {
            Value::Text(text) => self.spend(text.len()).map(|()| text.as_str()),
            Value::Unknown(cause) => {
                let message = format!("this depends on {cause}, which is skipped");
                Err(self.error_at(word, message).help("write the value out"))
            }
        }
    }

    pub fn number(&mut self, word: &Word) -> Result<f64> {
        let text = self.text(word)?;
        let number = text
            .trim()
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| self.error_at(word, format!("expected a number, found `{text}`")))
    }

    pub fn list(&mut self, word: &Word) -> Result<Vec<String>> {
        let text = self.text(word)?;
        self.split(text, word)
    }

    fn split(&mut self, text: &str, word: &Word) -> Result<Vec<String>> {
        let mut items = Vec::new();
        for item in list::items(text) {
            let unclosed = || self.error_at(word, "a brace or a quote in this list is not closed");
            let item = item.ok_or_else(unclosed)?;
            self.spend(item.len() + WORD_WORK)?;
            items.push(item);
        }
        Ok(items)
    }

    /// The names in a list, and in any lists within it, without backslashes.
    pub fn names(&mut self, word: &Word) -> Result<Vec<String>> {
        let (mut names, mut pending) = (Vec::new(), self.list(word)?);
        pending.reverse();
        while let Some(item) = pending.pop() {
            if item.starts_with('{') || item.contains(|c: char| c.is_ascii_whitespace()) {
                pending.extend(self.split(&item, word)?.into_iter().rev());
            } else if !item.is_empty() {
                names.push(item.replace('\\', ""));
            }
        }
        Ok(names)
    }

    /// Whether `name` fits `pattern`, with `*` and `?` as wildcards. Brackets are those of a bus.
    pub fn matches(&mut self, pattern: &str, name: &str) -> Result<bool> {
        let (mut pattern, mut name) = (pattern.chars(), name.chars());
        // After a mismatch, the last `*` takes one more character.
        let mut retry = None;
        loop {
            self.spend(1)?;
            let before = name.clone();
            match (pattern.next(), name.next()) {
                (None, None) => return Ok(true),
                (Some('*'), _) => (retry, name) = (Some((pattern.clone(), before.clone())), before),
                (Some(wanted), Some(given)) if wanted == given || wanted == '?' => {}
                _ => {
                    let Some((after_star, rest)) = &mut retry else {
                        return Ok(false);
                    };
                    if rest.next().is_none() {
                        return Ok(false);
                    }
                    (pattern, name) = (after_star.clone(), rest.clone());
                }
            }
        }
    }
}
