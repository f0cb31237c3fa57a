//! The text of LEF and DEF: words, `# comments`, `"strings"`, and statements that end in `;`.

use crate::error::Result;
use crate::formats::source::Source;
use crate::formats::words::Word;
use crate::model::DefMarks;
use crate::model::limits::Domain;

#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    source: &'a Source,
    position: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self {
            source,
            position: 0,
        }
    }

    /// A string keeps its quotes, so that it is never taken for a keyword.
    pub fn next(&mut self) -> Result<Option<Word<'a>>> {
        let text = self.source.text.as_str();
        let mut rest = text[self.position..].trim_start();
        while rest.starts_with('#') {
            rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
        }
        let start = text.len() - rest.len();
        let length = if rest.starts_with('"') {
            let unclosed = || self.source.error(start..start + 1, "the string has no end");
            string_length(rest).ok_or_else(unclosed)?
        } else {
            let end = rest.find(|c: char| c.is_whitespace() || c == ';');
            end.map_or(rest.len(), |end| end.max(1))
        };
        self.position = start + length;
        Ok((length > 0).then(|| Word::new(self.source, start, &rest[..length])))
    }

    /// The word that is `skipped` words after the next, which stays unread.
    pub fn peek(mut self, skipped: usize) -> Option<Word<'a>> {
        (0..=skipped).map(|_| self.next().ok().flatten()).last()?
    }

    /// The next word of what `opener` began.
    pub fn within(&mut self, opener: Word) -> Result<Word<'a>> {
        let cut_short = || opener.error(format!("the file ends inside this `{}`", opener.text));
        self.next()?.ok_or_else(cut_short)
    }

    /// The words after `head`, up to the `;`.
    pub fn statement(&mut self, head: Word<'a>) -> Result<Statement<'a>> {
        let mut words = Vec::new();
        loop {
            match self.within(head)? {
                word if word.text == ";" => break,
                word => words.push(word),
            }
        }
        let words = words.into_iter();
        Ok(Statement { head, words })
    }

    /// Passes over free text, in which a quote opens no string.
    pub fn skip_text(&mut self, opener: Word, closer: &str) -> Result<()> {
        let found = self.source.text[self.position..].find(closer);
        let cut_short = || opener.error(format!("the file ends before `{closer}`"));
        self.position += found.ok_or_else(cut_short)? + closer.len();
        Ok(())
    }

    /// Reads the name after an `END`, which must be `opener`'s.
    pub fn close(&mut self, opener: Word) -> Result<()> {
        match self.within(opener)? {
            word if word.is(opener.text) => Ok(()),
            word => Err(word.error(format!("expected `END {}`", opener.text))),
        }
    }
}

fn string_length(text: &str) -> Option<usize> {
    let mut chars = text.char_indices().skip(1);
    loop {
        match chars.next()? {
            (index, '"') => return Some(index + 1),
            (_, '\\') => _ = chars.next(),
            _ => {}
        }
    }
}

/// The words on one line.
pub fn text(words: &[Word]) -> String {
    Vec::from_iter(words.iter().map(|word| word.text)).join(" ")
}

/// Takes in `DIVIDERCHAR "/"` or `BUSBITCHARS "[]"`.
pub fn read_marks(mut statement: Statement, marks: &mut DefMarks) -> Result<()> {
    let word = statement.expect("its characters")?;
    let given = Vec::from_iter(word.text.trim_matches('"').chars());
    match (statement.head.is("DIVIDERCHAR"), &given[..]) {
        (true, &[divider]) => marks.divider = divider,
        (false, &[open, close]) => marks.bus = [open, close],
        (true, _) => return Err(word.error("expected one character, such as `\"/\"`")),
        (false, _) => return Err(word.error("expected two characters, such as `\"[]\"`")),
    }
    Ok(())
}

/// What is left to read of a statement.
pub struct Statement<'a> {
    pub head: Word<'a>,
    words: std::vec::IntoIter<Word<'a>>,
}

impl<'a> Statement<'a> {
    pub fn rest(&self) -> &[Word<'a>] {
        self.words.as_slice()
    }

    pub fn next(&mut self) -> Option<Word<'a>> {
        self.words.next()
    }

    /// The next word, which must be there; `what` names it in messages.
    pub fn expect(&mut self, what: &str) -> Result<Word<'a>> {
        let word = self.next();
        word.ok_or_else(|| self.head.error(format!("the statement ends before {what}")))
    }

    /// The next word, which must be no string, since no export could write it as a name.
    pub fn name(&mut self, what: &str) -> Result<Word<'a>> {
        match self.expect(what)? {
            word if word.text.contains(|c: char| c.is_whitespace() || c == ';') => {
                Err(word.error(format!("expected {what}, but found a string")))
            }
            word => Ok(word),
        }
    }

    /// Passes `keyword` if it is next.
    pub fn accept(&mut self, keyword: &str) -> bool {
        self.is_at(keyword) && self.next().is_some()
    }

    pub fn is_at(&self, keyword: &str) -> bool {
        self.rest().first().is_some_and(|word| word.is(keyword))
    }

    pub fn require(&mut self, keyword: &str) -> Result<()> {
        match self.expect(&format!("`{keyword}`"))? {
            word if word.is(keyword) => Ok(()),
            word => Err(word.error(format!("expected `{keyword}`, but found `{}`", word.text))),
        }
    }

    pub fn number(&mut self, what: &str, domain: Domain) -> Result<f64> {
        self.expect(what)?.number(what, domain)
    }

    /// The keyword after the next `+`. What is left of the option before is passed over.
    pub fn option(&mut self) -> Result<Option<Word<'a>>> {
        while let Some(word) = self.next() {
            match word.text {
                "+" => return self.expect("a keyword after `+`").map(Some),
                "-" => return Err(word.error("the record before this one has no `;`")),
                _ => {}
            }
        }
        Ok(None)
    }

    /// A run of `( x y )`, in which `*` repeats a coordinate of the point before.
    pub fn points(&mut self) -> Result<Vec<[f64; 2]>> {
        let mut points: Vec<[f64; 2]> = Vec::new();
        while self.accept("(") {
            let mut coordinate = |axis: usize| match points.last() {
                Some(last) if self.accept("*") => Ok(last[axis]),
                _ => self.number("a coordinate", Domain::Signed),
            };
            let point = [coordinate(0)?, coordinate(1)?];
            self.require(")")?;
            points.push(point);
        }
        Ok(points)
    }
}
