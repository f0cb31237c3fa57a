//! Splits a script into commands, and their words into text, variables and scripts.

use std::ops::Range;
use std::rc::Rc;

use super::{MAX_NESTING, list};
use crate::error::{Error, Result};
use crate::formats::source::Source;

/// Never empty.
pub type Command = Vec<WordSyntax>;

pub struct WordSyntax {
    pub parts: Vec<Part>,
    pub span: Range<usize>,
    /// Whether it starts with `{*}`.
    pub is_expanded: bool,
}

pub enum Part {
    Text(Rc<String>),
    /// The parts of its name.
    Variable(Vec<Part>),
    Script(Vec<Command>),
}

pub struct Scanner<'a> {
    source: &'a Source,
    pub rest: &'a str,
    length: usize,
    /// Where the text is in the source, or the word that it was computed from.
    origin: Range<usize>,
    depth: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a Source, text: &'a str, origin: Range<usize>, depth: usize) -> Self {
        Self {
            source,
            rest: text,
            length: text.len(),
            origin,
            depth,
        }
    }

    pub fn position(&self) -> usize {
        (self.origin.start + self.length - self.rest.len()).min(self.origin.end)
    }

    pub fn error(&self, position: usize, message: &str) -> Error {
        self.source.error(position..position + 1, message)
    }

    pub fn take(&mut self, text: &str) -> bool {
        let after = self.rest.strip_prefix(text);
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    pub fn take_while(&mut self, is_taken: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|c| !is_taken(c)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest;
        taken
    }

    /// Skips spaces, continued lines, and the characters in `also`.
    pub fn skip_blanks(&mut self, also: &str) {
        loop {
            self.take_while(|c| is_space(c) || also.contains(c));
            if !self.take("\\\n") {
                return;
            }
        }
    }

    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= MAX_NESTING {
            let message = format!("brackets and bodies may nest at most {MAX_NESTING} deep");
            return Err(self.error(self.position(), &message));
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    pub fn script(&mut self, is_bracketed: bool) -> Result<Vec<Command>> {
        self.nested(|own| std::iter::from_fn(|| own.command(is_bracketed).transpose()).collect())
    }

    pub fn command(&mut self, is_bracketed: bool) -> Result<Option<Command>> {
        self.skip_blanks(";\n");
        while self.take("#") {
            while self.take_while(|c| c != '\n').ends_with('\\') && self.take("\n") {}
            self.skip_blanks(";\n");
        }
        let ends_command = move |c| matches!(c, ';' | '\n') || is_bracketed && c == ']';
        let mut words = Vec::new();
        while self.rest.starts_with(|c| !ends_command(c)) {
            words.push(self.word(&|c| is_space(c) || ends_command(c))?);
            self.skip_blanks("");
        }
        Ok((!words.is_empty()).then_some(words))
    }

    fn word(&mut self, ends_word: &dyn Fn(char) -> bool) -> Result<WordSyntax> {
        let after_prefix = self.rest.strip_prefix("{*}");
        let is_expanded = after_prefix.is_some_and(|rest| rest.starts_with(|c| !ends_word(c)))
            && self.take("{*}");
        let start = self.position();
        let parts = match self.enclosed()? {
            Some(parts) => parts,
            None => self.parts(ends_word)?,
        };
        if self.rest.starts_with(|c| !ends_word(c)) && !self.rest.starts_with("\\\n") {
            let message = "a space must follow a closing brace or quote";
            return Err(self.error(self.position(), message));
        }
        Ok(WordSyntax {
            parts,
            span: start..self.position(),
            is_expanded,
        })
    }

    /// A word in braces or quotes, if one is next.
    pub fn enclosed(&mut self) -> Result<Option<Vec<Part>>> {
        let start = self.position();
        if self.rest.starts_with('{') {
            let close = list::closing_brace(self.rest);
            let close = close.ok_or_else(|| self.error(start, "this `{` is not closed"))?;
            let inside = text(&self.rest[1..close]);
            self.rest = &self.rest[close + 1..];
            Ok(Some(vec![inside]))
        } else if self.take("\"") {
            let parts = self.parts(&|c| c == '"')?;
            self.close("\"", start, "this quote is not closed")?;
            Ok(Some(parts))
        } else {
            Ok(None)
        }
    }

    pub fn close(&mut self, end: &str, start: usize, message: &str) -> Result<()> {
        match self.take(end) {
            true => Ok(()),
            false => Err(self.error(start, message)),
        }
    }

    fn parts(&mut self, is_end: &dyn Fn(char) -> bool) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        while self.rest.starts_with(|c| !is_end(c)) {
            if self.rest.starts_with("\\\n") && is_end(' ') {
                break;
            }
            if self.rest.starts_with("\\ ")
                && self.rest[1..].trim_start_matches(' ').starts_with('\n')
            {
                let message = "a space follows this backslash, so the line is not continued";
                return Err(self.error(self.position(), message));
            }
            if let Some(part) = self.substitution()? {
                parts.push(part);
            } else if self.take("\\") {
                let escaped = self.rest.chars().next();
                self.rest = &self.rest[escaped.map_or(0, char::len_utf8)..];
                parts.push(text(&String::from(match escaped {
                    Some('\n') => ' ',
                    Some('n') => '\n',
                    Some('t') => '\t',
                    other => other.unwrap_or('\\'),
                })));
            } else {
                parts.push(text(self.take_while(|c| !is_end(c) && !"$[\\".contains(c))));
            }
        }
        Ok(parts)
    }

    /// A variable or a script in brackets, if one is next.
    pub fn substitution(&mut self) -> Result<Option<Part>> {
        let (start, from) = (self.position(), self.rest);
        if self.take("[") {
            // Timing tools take the brackets of `data[3]` and `data[*]` as part of the name.
            let index = self.take_while(|c| c.is_ascii_digit() || "*?:".contains(c));
            if !index.is_empty() && self.take("]") {
                return Ok(Some(text(&from[..index.len() + 2])));
            }
            self.rest = &from[1..];
            let commands = self.script(true)?;
            self.close("]", start, "this `[` is not closed")?;
            Ok(Some(Part::Script(commands)))
        } else if self.take("${") {
            let name = text(self.take_while(|c| c != '}'));
            self.close("}", start, "this `{` is not closed")?;
            Ok(Some(Part::Variable(vec![name])))
        } else if self.take("$") {
            self.variable(start).map(Some)
        } else {
            Ok(None)
        }
    }

    fn variable(&mut self, start: usize) -> Result<Part> {
        let from = self.rest;
        let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
        while !self.take_while(is_in_name).is_empty() || self.take("::") {}
        let mut name = match &from[..from.len() - self.rest.len()] {
            "" => return Ok(text("$")),
            name => vec![text(name)],
        };
        if self.rest.starts_with('(') {
            name.extend(self.nested(|own| own.parts(&|c| c == ')'))?);
            self.close(")", start, "this `(` is not closed")?;
            name.push(text(")"));
        }
        Ok(Part::Variable(name))
    }
}

/// A space from a web page or a word processor parts words too.
fn is_space(c: char) -> bool {
    c.is_whitespace() && c != '\n'
}

pub fn text(text: &str) -> Part {
    Part::Text(Rc::new(text.into()))
}
