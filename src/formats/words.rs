//! Line-oriented text, as words that remember where they stand.

use std::fmt::Display;

use super::source::Source;
use crate::error::{Error, Excerpt, Result};
use crate::model::limits::Domain;

/// A stretch of one line of a source.
#[derive(Clone, Copy)]
pub struct Word<'a> {
    source: &'a Source,
    start: usize,
    pub text: &'a str,
}

impl<'a> Word<'a> {
    /// `text`, which is written at byte `start` of `source`.
    pub fn new(source: &'a Source, start: usize, text: &'a str) -> Self {
        Self {
            source,
            start,
            text,
        }
    }

    /// All of the source from this word to the end of a later one, comments included.
    pub fn through(self, last: Self) -> &'a str {
        &self.source.text[self.start..last.start + last.text.len()]
    }

    /// The word's bytes in its source.
    pub fn span(self) -> std::ops::Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn error(self, message: impl Display) -> Error {
        Error::new(message).at(self.excerpt())
    }

    /// This walks the file, so it is for messages only.
    pub fn excerpt(self) -> Excerpt {
        self.source.excerpt(self.span())
    }

    pub fn is(self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    /// The number of the word's line. This walks the file, so it is for messages only.
    pub fn line_number(self) -> usize {
        self.source.text.as_bytes()[..self.start]
            .split(|&byte| byte == b'\n')
            .count()
    }

    /// The word as a number; `what` names it in messages.
    pub fn number(self, what: &str, domain: Domain) -> Result<f64> {
        let text = self.text;
        let Ok(value) = text.parse() else {
            let error = self.error(format!("{what} must be a number, but is `{text}`"));
            return Err(match text.contains(',') {
                true => error.help("write decimals with a point, and no thousands separator"),
                false => error,
            });
        };
        let checked = domain.check(value);
        checked.map_err(|rule| self.error(format!("{what} {rule}, but is {text}")))
    }

    pub fn count(self, what: &str) -> Result<usize> {
        let value = self.number(what, Domain::NonNegative)?;
        if value.fract() != 0.0 {
            return Err(self.error(format!("{what} must be a whole number, but is {value}")));
        }
        Ok(value as usize)
    }

    /// The word without any of `marks` at its ends.
    pub fn trim(self, marks: impl Fn(char) -> bool + Copy) -> Self {
        let rest = self.text.trim_start_matches(marks);
        Self {
            start: self.start + self.text.len() - rest.len(),
            text: rest.trim_end_matches(marks),
            ..self
        }
    }

    fn split_at(self, index: usize) -> (Self, Self) {
        let (head, tail) = self.text.split_at(index);
        let tail = Self {
            start: self.start + index,
            text: tail,
            ..self
        };
        (Self { text: head, ..self }, tail)
    }
}

/// What is left to read of a line.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    whole: Word<'a>,
    rest: Word<'a>,
}

impl<'a> Line<'a> {
    pub fn new(whole: Word<'a>) -> Self {
        Self { whole, rest: whole }
    }

    pub fn whole(&self) -> Word<'a> {
        self.whole
    }

    /// Whether the next word, up to any colon, is `keyword`.
    pub fn starts_with(&self, keyword: &str) -> bool {
        let mut rest = *self;
        rest.next(":").is_some_and(|word| word.is(keyword))
    }

    /// The next word. Blanks and `separators` part words.
    pub fn next(&mut self, separators: &str) -> Option<Word<'a>> {
        let parts = |c: char| c.is_whitespace() || separators.contains(c);
        let (_, rest) = self.rest.split_at(self.rest.text.find(|c| !parts(c))?);
        let (word, rest) = rest.split_at(rest.text.find(parts).unwrap_or(rest.text.len()));
        self.rest = rest;
        Some(word)
    }

    /// The next word, which must be there; `what` names it in messages.
    pub fn expect(&mut self, separators: &str, what: &str) -> Result<Word<'a>> {
        let word = self.next(separators);
        word.ok_or_else(|| self.error(format!("the line ends before {what}")))
    }

    pub fn number(&mut self, separators: &str, what: &str, domain: Domain) -> Result<f64> {
        self.expect(separators, what)?.number(what, domain)
    }

    /// Refuses anything further on the line.
    pub fn finish(mut self, separators: &str) -> Result<()> {
        match self.next(separators) {
            Some(word) => Err(word.error(format!("unexpected `{}`", word.text))),
            None => Ok(()),
        }
    }

    pub fn error(&self, message: impl Display) -> Error {
        self.whole.error(message)
    }
}

/// The lines that hold more than blanks and a comment, which runs from a word that starts with `#`.
pub fn lines(source: &Source) -> impl Iterator<Item = Line<'_>> {
    let mut next_start = 0;
    source.text.split('\n').filter_map(move |text| {
        let start = next_start;
        next_start += text.len() + 1;
        let starts_word = |&i: &usize| i == 0 || text[..i].ends_with(char::is_whitespace);
        let comment = text.match_indices('#').map(|(i, _)| i).find(starts_word);
        let text = &text[..comment.unwrap_or(text.len())];
        let whole = Word::new(source, start, text).trim(char::is_whitespace);
        (!whole.text.is_empty()).then_some(Line { whole, rest: whole })
    })
}
