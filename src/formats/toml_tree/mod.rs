//! TOML as a tree whose every key and value knows where it was written, be that a file or `--set`.

mod assignment;
mod print;
mod syntax;
mod table;
mod value;

pub use self::assignment::OVERRIDE;
pub use self::print::quoted;
pub use table::Table;
pub use value::Value;

use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use super::source::Source;
use super::words::Word;
use crate::error::{Error, Excerpt};

#[derive(Clone, Debug)]
pub struct Span {
    source: Arc<Source>,
    range: Range<usize>,
}

impl Span {
    pub fn new(source: &Arc<Source>, range: Range<usize>) -> Self {
        Self {
            source: Arc::clone(source),
            range,
        }
    }

    pub fn error(&self, message: impl Display) -> Error {
        Error::new(message).at(self.excerpt())
    }

    pub fn excerpt(&self) -> Excerpt {
        self.source.excerpt(self.range.clone())
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    /// `text`, as a word that points here.
    fn word<'a>(&'a self, text: &'a str) -> Word<'a> {
        let quote = usize::from(self.text().starts_with(['"', '\'']));
        Word::new(&self.source, self.range.start + quote, text)
    }

    fn text(&self) -> &str {
        self.source.text.get(self.range.clone()).unwrap_or_default()
    }
}
