//! A deck as cards, which are lines with their continuations, and each card as words.

use std::cell::OnceCell;
use std::ops::Range;

use crate::error::{Result, Warning};
use crate::formats::source::Source;
use crate::formats::words::Word;

const DEEPEST_INCLUDE: usize = 16;

/// Only its place is kept, since a grid has millions.
#[derive(Clone)]
pub struct Card<'a> {
    source: &'a Source,
    span: Range<usize>,
}

impl<'a> Card<'a> {
    /// An element's name, or a command.
    pub fn name(&self) -> Word<'a> {
        let first = self.each_word().next();
        first.expect("a card starts with a word")
    }

    /// Blanks, commas and round brackets part words. `=` is a word, and so is all that stands in
    /// braces or quotes.
    pub fn words(&self) -> Vec<Word<'a>> {
        self.each_word().collect()
    }

    fn each_word(&self) -> impl Iterator<Item = Word<'a>> {
        let source = self.source;
        lines(source, self.span.clone()).flat_map(move |line| words(source, line))
    }
}

/// The files that a file includes, kept for as long as their cards are in use.
#[derive(Default)]
pub struct Included(OnceCell<Vec<(Source, Included)>>);

/// The first line of a deck, if it has any words.
pub fn title(source: &Source) -> Option<Card<'_>> {
    let span = 0..title_end(source);
    (words(source, span.clone()).next()).map(|_| Card { source, span })
}

fn title_end(source: &Source) -> usize {
    source.text.find('\n').unwrap_or(source.text.len())
}

/// The cards between the title and `.end`, with those of each included file in its place.
pub fn read<'a>(
    source: &'a Source,
    included: &'a Included,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Card<'a>>> {
    let (cards, has_end) = own_cards(source, title_end(source), warnings)?;
    if !has_end {
        let end = source.text.trim_end().len();
        let doubt = source.error(end..end, "the deck has no `.end`");
        warnings.push(doubt.help("it may have been cut short").into_warning());
    }
    include(cards, included, 0, warnings)
}

fn include<'a>(
    cards: Vec<Card<'a>>,
    included: &'a Included,
    depth: usize,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Card<'a>>> {
    let is_include = |card: &Card| [".include", ".inc"].iter().any(|name| card.name().is(name));
    let mut files = Vec::new();
    for card in cards.iter().filter(|card| is_include(card)) {
        let [_, path] = card.words()[..] else {
            return Err((card.name()).error("`.include` takes one path, in quotes if need be"));
        };
        if depth == DEEPEST_INCLUDE {
            return Err(path.error("the files include each other without end"));
        }
        let location = (card.source.location).resolve(path.text.trim_matches(['"', '\'']));
        let source = location.read(warnings).map_err(|why| path.error(why))?;
        files.push((source, Included::default()));
    }
    let mut files = included.0.get_or_init(|| files).iter();
    let mut all = Vec::with_capacity(cards.len());
    for card in cards {
        match is_include(&card).then(|| files.next()).flatten() {
            Some((source, inner)) => {
                let (cards, _) = own_cards(source, 0, warnings)?;
                all.extend(include(cards, inner, depth + 1, warnings)?);
            }
            None => all.push(card),
        }
    }
    Ok(all)
}

/// The cards from byte `start` on, and whether `.end` follows them.
fn own_cards<'a>(
    source: &'a Source,
    start: usize,
    warnings: &mut Vec<Warning>,
) -> Result<(Vec<Card<'a>>, bool)> {
    let (mut cards, mut has_ended) = (Vec::<Card>::new(), false);
    let (mut script, mut goes_on) = (None, false);
    for span in lines(source, start..source.text.len()) {
        let Some(first) = words(source, span.clone()).next() else {
            continue;
        };
        let text = source.text[span.clone()].trim();
        let continues = std::mem::replace(&mut goes_on, text.ends_with('\\'));
        if has_ended {
            // Some simulators read on, and others do not.
            return Err(first.error("the deck goes on after `.end`"));
        } else if script.is_some() {
            script = script.filter(|_| !first.is(".endc"));
        } else if continues || text.starts_with('+') {
            let lonely = || first.error("there is no card for this line to continue");
            cards.last_mut().ok_or_else(lonely)?.span.end = span.end;
        } else if first.is(".control") {
            let doubt = first.error("the script is not run, so it does not alter the circuit");
            warnings.push(doubt.into_warning());
            script = Some(first);
        } else if first.is(".end") {
            has_ended = true;
        } else {
            cards.push(Card { source, span });
        }
    }
    match script {
        Some(start) => Err(start.error("`.control` has no `.endc`")),
        None => Ok((cards, has_ended)),
    }
}

fn lines(source: &Source, span: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut next = span.start;
    source.text[span].split('\n').map(move |line| {
        let start = next;
        next += line.len() + 1;
        start..start + line.len()
    })
}

/// The words of one line, without its comment and its marks of continuation.
fn words(source: &Source, line: Range<usize>) -> impl Iterator<Item = Word<'_>> {
    let parts = |c: char| c.is_whitespace() || "(),".contains(c);
    let whole = source.text[line.clone()].trim_end().trim_end_matches('\\');
    let end = line.start + whole.len();
    let mut rest = whole.trim_start();
    rest = match rest.starts_with('*') {
        true => "",
        false => rest.strip_prefix('+').unwrap_or(rest),
    };
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(parts);
        let through = |close: char| rest[1..].find(close).map_or(rest.len(), |at| at + 2);
        let length = match rest.chars().next()? {
            ';' | '$' | '#' => return None,
            '/' if rest.starts_with("//") => return None,
            '=' => 1,
            '{' => through('}'),
            quote @ ('\'' | '"') => through(quote),
            _ => (rest.find(|c| parts(c) || c == '=' || c == ';')).unwrap_or(rest.len()),
        };
        let word = Word::new(source, end - rest.len(), &rest[..length]);
        rest = &rest[length..];
        Some(word)
    })
}

/// A `name=value`.
pub type Setting<'a> = (Word<'a>, Word<'a>);

/// Parts the words that stand alone from the settings among them.
pub fn split_settings<'a>(mut words: &[Word<'a>]) -> Result<(Vec<Word<'a>>, Vec<Setting<'a>>)> {
    let (mut plain, mut settings) = (Vec::new(), Vec::new());
    loop {
        words = match words {
            [] => return Ok((plain, settings)),
            [sign, ..] if sign.is("=") => return Err(sign.error("expected `name=value`")),
            [name, sign, value, rest @ ..] if sign.is("=") => {
                settings.push((*name, *value));
                rest
            }
            [word, rest @ ..] => {
                plain.push(*word);
                rest
            }
        };
    }
}
