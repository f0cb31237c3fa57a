//! YAL's text: words, `/* comments */`, and statements that end in `;`.

use std::fmt::Display;

use crate::error::{Error, Result};
use crate::formats::source::Source;
use crate::formats::words::Word;

pub struct Statement<'a> {
    pub head: Word<'a>,
    pub rest: Vec<Word<'a>>,
}

impl<'a> Statement<'a> {
    pub fn error(&self, message: impl Display) -> Error {
        self.head.error(message)
    }

    /// The one word after the head; `what` names it in messages.
    pub fn argument(&self, what: &str) -> Result<Word<'a>> {
        match self.rest[..] {
            [word] => Ok(word),
            _ => Err(self.error(format!(
                "expected {what} and `;` after `{}`",
                self.head.text
            ))),
        }
    }

    /// Refuses anything after the head.
    pub fn stands_alone(&self) -> Result<()> {
        match self.rest.is_empty() {
            true => Ok(()),
            false => Err(self.error(format!("expected `;` after `{}`", self.head.text))),
        }
    }
}

pub struct Statements<'a> {
    source: &'a Source,
    position: usize,
}

impl<'a> Statements<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self {
            source,
            position: 0,
        }
    }

    pub fn next(&mut self) -> Result<Option<Statement<'a>>> {
        let mut open: Option<Statement> = None;
        while let Some(word) = self.word()? {
            match (&mut open, word.text) {
                (Some(_), ";") => return Ok(open),
                (None, ";") => {}
                (Some(statement), _) => statement.rest.push(word),
                (None, _) => {
                    let (head, rest) = (word, Vec::new());
                    open = Some(Statement { head, rest });
                }
            }
        }
        match open {
            Some(statement) => Err(statement.error("the file ends before this statement's `;`")),
            None => Ok(None),
        }
    }

    /// The next statement inside `opener`, or `None` once `closer` has ended it.
    pub fn next_within(&mut self, opener: Word, closer: &str) -> Result<Option<Statement<'a>>> {
        match self.next()? {
            Some(statement) if statement.head.is(closer) => statement.stands_alone().map(|()| None),
            Some(statement) => Ok(Some(statement)),
            None => Err(opener.error(format!("the file ends before `{closer}`"))),
        }
    }

    fn word(&mut self) -> Result<Option<Word<'a>>> {
        let text = self.source.text.as_str();
        loop {
            let rest = text[self.position..].trim_start();
            let start = text.len() - rest.len();
            if let Some(comment) = rest.strip_prefix("/*") {
                let unclosed = || (self.source).error(start..start + 2, "the comment has no end");
                self.position = start + comment.find("*/").ok_or_else(unclosed)? + "/**/".len();
                continue;
            }
            let ends_word = |c: char| c.is_whitespace() || c == ';';
            let length = match rest.find(ends_word) {
                Some(0) => 1,
                Some(length) => length,
                None => rest.len(),
            };
            self.position = start + length;
            return Ok((length > 0).then(|| Word::new(self.source, start, &rest[..length])));
        }
    }
}
