//! Liberty's groups and attributes, without their meaning.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::formats::source::Source;

/// Real files nest less than ten deep.
const DEEPEST_NESTING: usize = 32;
/// No quantity in a library is larger, and products of such numbers stay finite.
const LARGEST_NUMBER: f64 = 1e15;

/// A name or a value, without its quotes.
#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    pub text: &'a str,
    start: usize,
    source: &'a Source,
}

/// `name : value;`, `name (values);` or `name (values) { statements }`.
#[derive(Debug)]
pub struct Statement<'a> {
    pub name: Word<'a>,
    pub values: Vec<Word<'a>>,
    pub body: Vec<Statement<'a>>,
}

impl<'a> Word<'a> {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        self.source.error(self.span(), message)
    }

    pub fn part(&self, range: Range<usize>) -> Self {
        Self {
            start: self.start + range.start,
            text: &self.text[range],
            source: self.source,
        }
    }

    /// The items of a list such as `"0.1, 0.2"` or `"A B"`.
    pub fn items(self) -> impl Iterator<Item = Self> {
        let mut start = 0;
        let pieces = (self.text).split(|c: char| c.is_ascii_whitespace() || c == ',' || c == '\\');
        let words = pieces.map(move |piece| {
            let word = self.part(start..start + piece.len());
            start += piece.len() + 1;
            word
        });
        words.filter(|word| !word.text.is_empty())
    }

    pub fn number(&self) -> Result<f64> {
        match self.text.trim().parse::<f64>() {
            Ok(number) if number.abs() <= LARGEST_NUMBER => Ok(number),
            Ok(_) => Err(self.error(format!("`{}` is out of range", self.text))),
            Err(_) => Err(self.error(format!("expected a number, found `{}`", self.text))),
        }
    }

    pub fn amount(&self) -> Result<f64> {
        match self.number()? {
            ..0.0 => Err(self.error(format!("`{}` must not be negative", self.text))),
            amount => Ok(amount),
        }
    }
}

impl<'a> Statement<'a> {
    pub fn all(&self, name: &'static str) -> impl DoubleEndedIterator<Item = &Self> {
        self.body.iter().filter(move |own| own.name.text == name)
    }

    /// A later statement overrides an earlier one.
    pub fn last(&self, name: &'static str) -> Option<&Self> {
        self.all(name).next_back()
    }

    pub fn word(&self, name: &'static str) -> Option<Word<'a>> {
        self.last(name)?.values.first().copied()
    }

    pub fn text(&self, name: &'static str) -> Option<&'a str> {
        self.word(name).map(|word| word.text)
    }

    pub fn number(&self, name: &'static str) -> Result<Option<f64>> {
        self.word(name).map(|word| word.number()).transpose()
    }

    pub fn amount(&self, name: &'static str) -> Result<Option<f64>> {
        self.word(name).map(|word| word.amount()).transpose()
    }

    pub fn required(&self, name: &'static str) -> Result<Word<'a>> {
        let missing = || self.error(format!("this `{}` has no `{name}`", self.name.text));
        self.word(name).ok_or_else(missing)
    }

    /// What a group such as `cell (name)` is called.
    pub fn label(&self) -> Result<Word<'a>> {
        let missing = || self.error(format!("this `{}` has no name", self.name.text));
        self.values.first().copied().ok_or_else(missing)
    }

    /// The numbers of all its values, as in `values ("1, 2", "3, 4")`.
    pub fn numbers(&self) -> Result<Vec<f64>> {
        let items = self.values.iter().flat_map(|value| value.items());
        items.map(|item| item.number()).collect()
    }

    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        self.name.error(message)
    }
}

/// The one `library` group of a file.
pub fn parse(source: &Source) -> Result<Statement<'_>> {
    let mut parser = Parser { source, at: 0 };
    parser.skip_blanks()?;
    if !parser.rest().starts_with("library") {
        return Err(parser.expected("`library`, with which a Liberty file starts"));
    }
    let library = parser.statement(0)?;
    match parser.peek()? {
        None => Ok(library),
        Some(_) => Err(parser.expected("the end of the file after the library")),
    }
}

struct Parser<'a> {
    source: &'a Source,
    at: usize,
}

impl<'a> Parser<'a> {
    fn statement(&mut self, depth: usize) -> Result<Statement<'a>> {
        let name = self.word(b"(){}:;,", "a name")?;
        let (mut values, mut body) = (Vec::new(), Vec::new());
        if name.text == "include_file" {
            let error = name.error("`include_file` is not supported");
            return Err(error.help("put the file's text in its place"));
        } else if self.take(b':')? {
            values.push(self.simple_value()?);
        } else if self.take(b'(')? {
            while !self.take(b')')? {
                values.push(self.word(b"(){};,", "a value or `)`")?);
                self.take(b',')?;
            }
            if self.take(b'{')? {
                body = self.body(name, depth)?;
            }
        } else {
            return Err(self.expected(&format!("`:` or `(` after `{}`", name.text)));
        }
        // Real files leave out semicolons, and double them.
        while self.take(b';')? {}
        Ok(Statement { name, values, body })
    }

    fn body(&mut self, group: Word<'a>, depth: usize) -> Result<Vec<Statement<'a>>> {
        if depth == DEEPEST_NESTING {
            return Err(group.error(format!("groups nest more than {DEEPEST_NESTING} deep")));
        }
        let mut body = Vec::new();
        while !self.take(b'}')? {
            if self.rest().is_empty() {
                return Err(group.error(format!("this `{}` is never closed", group.text)));
            }
            body.push(self.statement(depth + 1)?);
        }
        Ok(body)
    }

    /// A value without quotes may be an expression, such as `0.7 * VDD`.
    fn simple_value(&mut self) -> Result<Word<'a>> {
        if self.peek()? == Some(b'"') {
            return self.quoted();
        }
        let rest = self.rest();
        let is_end = |(at, byte): (usize, u8)| {
            b";\n{}\\\"".contains(&byte) || starts_comment(&rest.as_bytes()[at..])
        };
        let length = rest.bytes().enumerate().position(is_end);
        let value = rest[..length.unwrap_or(rest.len())].trim_end();
        // A second attribute on the line would vanish into this one.
        match value.find(':').filter(|_| !value.contains('[')) {
            Some(colon) => Err(self.advance(colon).error("a `;` is missing here")),
            None if value.is_empty() => Err(self.expected("a value")),
            None => Ok(self.advance(value.len())),
        }
    }

    fn word(&mut self, ends: &[u8], what: &str) -> Result<Word<'a>> {
        if self.peek()? == Some(b'"') {
            return self.quoted();
        }
        let rest = self.rest().as_bytes();
        let is_end = |&at: &usize| {
            let (byte, tail) = (rest[at], &rest[at..]);
            let is_blank = byte.is_ascii_whitespace() || tail.starts_with(b"\\\n");
            is_blank || byte == b'"' || ends.contains(&byte) || starts_comment(tail)
        };
        match (0..rest.len()).find(is_end).unwrap_or(rest.len()) {
            0 => Err(self.expected(what)),
            length => Ok(self.advance(length)),
        }
    }

    fn quoted(&mut self) -> Result<Word<'a>> {
        let (quote, rest) = (self.advance(1), self.rest());
        let mut quotes = rest.match_indices('"').map(|(at, _)| at);
        let length = quotes.find(|&at| !rest[..at].ends_with('\\'));
        let word = self.advance(length.ok_or_else(|| quote.error("this quote is never closed"))?);
        self.at += 1;
        Ok(word)
    }

    fn take(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(byte);
        self.at += usize::from(is_next);
        Ok(is_next)
    }

    fn peek(&mut self) -> Result<Option<u8>> {
        self.skip_blanks()?;
        Ok(self.rest().bytes().next())
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            let rest = self.rest();
            self.at += match rest.as_bytes() {
                [b' ' | b'\t' | b'\n' | b'\r' | b'\x0c' | b'\\', ..] => 1,
                [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] => match rest[2..].find("*/") {
                    Some(length) => length + "/**/".len(),
                    None => return Err(self.advance(2).error("this comment is never closed")),
                },
                _ => return Ok(()),
            };
        }
    }

    fn rest(&self) -> &'a str {
        &self.source.text[self.at..]
    }

    fn advance(&mut self, length: usize) -> Word<'a> {
        let word = Word {
            text: &self.rest()[..length],
            start: self.at,
            source: self.source,
        };
        self.at += length;
        word
    }

    fn expected(&self, what: &str) -> Error {
        let next = self.rest().chars().next();
        let found = next.map_or("the end of the file".into(), |next| format!("`{next}`"));
        (self.source).error(
            self.at..self.at + 1,
            format!("expected {what}, found {found}"),
        )
    }
}

fn starts_comment(text: &[u8]) -> bool {
    matches!(text, [b'/', b'*' | b'/', ..])
}
