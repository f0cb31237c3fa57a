//! What the files share: an optional format line, and counts that are often wrong.

use crate::error::{Result, Warning};
use crate::formats::source::Source;
use crate::formats::words::{self, Line, Word};

const KINDS: [&str; 6] = ["blocks", "nodes", "nets", "pl", "wts", "scl"];

/// The lines after the format line, such as `UCSC blocks 1.0`. Its words vary between copies of
/// one circuit, and GSRC's `.pl` files call themselves `blocks`.
pub fn records(source: &Source) -> impl Iterator<Item = Line<'_>> {
    let mut lines = words::lines(source).peekable();
    lines.next_if(|&(mut line)| {
        let [_, kind, version] = [(); 3].map(|()| line.next(""));
        kind.is_some_and(|kind| KINDS.iter().any(|k| kind.is(k)))
            && version.is_some_and(|version| version.text.parse::<f64>().is_ok())
    });
    lines
}

/// A line such as `NumNets : 885`. Nothing is allocated on its word.
#[derive(Clone, Copy)]
pub struct Count<'a> {
    pub claimed: usize,
    pub word: Word<'a>,
}

impl<'a> Count<'a> {
    /// The count and the rest of `line`, if it starts with one of `keywords`.
    pub fn parse(mut line: Line<'a>, keywords: &[&str]) -> Result<Option<(Self, Line<'a>)>> {
        let is_keyword = |word: &Word| keywords.iter().any(|keyword| word.is(keyword));
        let Some(keyword) = line.next(":").filter(is_keyword) else {
            return Ok(None);
        };
        let word = line.expect(":", "the count")?;
        let claimed = word.count(keyword.text)?;
        Ok(Some((Self { claimed, word }, line)))
    }

    /// Like [`Count::parse`], for a line that holds nothing else and claims at most `limit`.
    pub fn header(line: Line<'a>, keywords: &[&str], limit: usize) -> Result<Option<Self>> {
        let Some((count, rest)) = Self::parse(line, keywords)? else {
            return Ok(None);
        };
        rest.finish("")?;
        if count.claimed > limit {
            let message = format!("{} is more than the limit of {limit}", count.word.text);
            return Err(count.word.error(message));
        }
        Ok(Some(count))
    }

    /// Compares the claim with what was found. Too few is an error if `is_vital`; any other
    /// difference is a warning.
    pub fn compare(
        self,
        found: usize,
        what: &str,
        is_vital: bool,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        if found == self.claimed {
            return Ok(());
        }
        let claimed = self.claimed;
        let message = format!("the header counts {claimed} {what}, but the file has {found}");
        let error = self.word.error(message);
        if is_vital && found < claimed {
            return Err(error.help("the file may be cut short; if it is whole, correct the count"));
        }
        warnings.push(error.into_warning());
        Ok(())
    }
}
