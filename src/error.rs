//! Errors and warnings that say where in which file the trouble is.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// The result of anything that can meet bad input.
pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input, or a file that cannot be read or written.
///
/// It displays as one line, `file:line: cause`; [`Error::report`] adds an excerpt of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Diagnostic>);

/// Something odd in an input that could be read all the same. It displays like an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(Box<Diagnostic>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Diagnostic {
    message: String,
    excerpt: Option<Excerpt>,
    help: Option<String>,
}

/// One line of an input, with the part at fault marked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Excerpt {
    origin: String,
    /// Counted from 1.
    line: usize,
    text: String,
    mark: Range<usize>,
}

impl Excerpt {
    /// The line of `text` on which the byte range `span` starts.
    pub(crate) fn new(origin: &str, text: &str, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |n| start + n);
        let end = text.floor_char_boundary(span.end.clamp(start, line_end));
        let (before, marked) = (&text[line_start..start], &text[start..end]);
        let (before, marked) = (printable(before), printable(marked));
        Self {
            origin: printable(origin),
            line: text[..line_start].matches('\n').count() + 1,
            mark: before.len()..before.len() + marked.len(),
            text: before + &marked + &printable(&text[end..line_end]),
        }
    }
}

impl Error {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self(Box::new(Diagnostic {
            message: printable(&message.to_string()),
            excerpt: None,
            help: None,
        }))
    }

    /// A failure to `verb` the file at `path`.
    pub(crate) fn io(verb: &str, path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(format!("cannot {verb} {}: {cause}", path.display()))
    }

    /// Points at `excerpt`, unless the error already points somewhere.
    pub(crate) fn at(mut self, excerpt: Excerpt) -> Self {
        self.0.excerpt.get_or_insert(excerpt);
        self
    }

    /// Adds what the user can do about it.
    pub(crate) fn help(mut self, help: impl fmt::Display) -> Self {
        self.0.help = Some(printable(&help.to_string()));
        self
    }

    /// Adds the name that was probably meant, if there is one.
    pub(crate) fn suggest_nearest<'a>(
        self,
        given: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        match nearest(given, &Vec::from_iter(known)) {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// Adds the choice that was probably meant, or else all of them.
    pub(crate) fn suggest_choice(self, given: &str, choices: &[&str]) -> Self {
        self.help(format!("expected one of `{}`", choices.join("`, `")))
            .suggest_nearest(given, choices.iter().copied())
    }

    pub(crate) fn into_warning(self) -> Warning {
        Warning(self.0)
    }

    /// For an input that is in no file: quotes the line at fault, in place of its number.
    pub(crate) fn quoting(mut self, origins: &[&str]) -> Self {
        self.0.quote(origins);
        self
    }

    /// The error on several lines, with an excerpt of the input, for a terminal or a log.
    pub fn report(&self, colour: bool) -> String {
        self.0.report(Level::ERROR, colour)
    }
}

impl Warning {
    /// As [`Error::quoting`].
    pub(crate) fn quoting(mut self, origins: &[&str]) -> Self {
        self.0.quote(origins);
        self
    }

    /// The warning on several lines, with an excerpt of the input, for a terminal or a log.
    pub fn report(&self, colour: bool) -> String {
        self.0.report(Level::WARNING, colour)
    }
}

impl Diagnostic {
    fn quote(&mut self, origins: &[&str]) {
        /// The bytes that are kept on each side of where the mark starts.
        const REACH: usize = 80;
        let excerpt = (self.excerpt).take_if(|own| origins.contains(&own.origin.as_str()));
        // A fault of the whole input marks nothing, at its very start.
        let is_of_a_line = |own: &Excerpt| (own.line, own.mark.end) != (1, 0);
        if let Some(Excerpt { text, mark, .. }) = excerpt.filter(is_of_a_line) {
            let start = text.floor_char_boundary(mark.start.saturating_sub(REACH));
            let end = text.floor_char_boundary(mark.start + REACH);
            let [before, after] =
                [start > 0, end < text.len()].map(|cut| if cut { "…" } else { "" });
            self.message += &format!(", in `{before}{}{after}`", &text[start..end]);
            self.help.take_if(|help| help.contains(" on line "));
        }
    }

    fn report(&self, level: Level<'_>, colour: bool) -> String {
        let mut group = Group::with_title(level.primary_title(&self.message));
        if let Some(excerpt) = &self.excerpt {
            group = group.element(
                Snippet::source(&excerpt.text)
                    .path(&excerpt.origin)
                    .line_start(excerpt.line)
                    .annotation(AnnotationKind::Primary.span(excerpt.mark.clone())),
            );
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        renderer.render(&[group])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Excerpt { origin, line, .. }) = &self.excerpt {
            write!(f, "{origin}:{line}: ")?;
        }
        f.write_str(&self.message)?;
        match &self.help {
            Some(help) => write!(f, " ({help})"),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Error {}

/// The first `most` items, and the number of the others: "a, b and 3 more".
pub(crate) fn abridged(items: impl IntoIterator<Item = impl fmt::Display>, most: usize) -> String {
    let mut items = items.into_iter();
    let named = Vec::from_iter(items.by_ref().take(most).map(|item| item.to_string())).join(", ");
    match items.count() {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}

/// `text` with everything that could steer a terminal spelled out, and tabs as spaces.
pub(crate) fn printable(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\t' => safe.push(' '),
            c if c.is_control() || reorders(c) => safe.extend(c.escape_default()),
            c => safe.push(c),
        }
    }
    safe
}

/// The first of the names most like `given`, if it is like enough to be a slip.
fn nearest<'a>(given: &str, known: &[&'a str]) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 200;
    const LEAST_LIKENESS: f64 = 0.5;
    let fold = |name: &str| -> String {
        let start = name.chars().take(LONGEST_COMPARED);
        start.flat_map(char::to_lowercase).collect()
    };
    let given = fold(given);
    let likeness = |name: &str| {
        let name = fold(name);
        let edits = strsim::osa_distance(&given, &name) as f64;
        let length = given.chars().count().max(name.chars().count());
        let by_edits = 1.0 - edits / length.max(1) as f64;
        let is_abbreviation = given.len() >= 3 && name.contains(&given);
        by_edits.max(if is_abbreviation { LEAST_LIKENESS } else { 0.0 })
    };
    let scored = known.iter().rev().map(|name| (likeness(name), *name));
    let (score, name) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (score >= LEAST_LIKENESS).then_some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_report_marks_the_word_on_its_line() {
        let error = Error::new("bad").at(Excerpt::new("a.txt", "one\ntwo three\n", 8..13));
        assert_eq!(error.to_string(), "a.txt:2: bad");
        let report = error.report(false);
        assert!(report.contains("--> a.txt:2:5"), "{report}");
        assert!(report.contains("2 | two three\n  |     ^^^^^"), "{report}");
    }

    #[test]
    fn a_long_list_ends_with_the_number_of_the_rest() {
        assert_eq!(abridged(1..=3, 3), "1, 2, 3");
        assert_eq!(abridged(1..=5, 3), "1, 2, 3 and 2 more");
    }

    #[test]
    fn any_span_can_be_reported() {
        let text = "é\u{1b}\n\n漢\t字";
        for start in 0..text.len() + 2 {
            for end in 0..text.len() + 2 {
                let error = Error::new("\u{1b}[2J").at(Excerpt::new("f", text, start..end));
                assert!(!error.report(false).contains('\u{1b}'));
            }
        }
    }

    #[test]
    fn slips_find_their_name() {
        let known = ["wirelength", "power", "power_network", "area"];
        assert_eq!(nearest("pwoer", &known), Some("power"));
        assert_eq!(nearest("AREA", &known), Some("area"));
        assert_eq!(nearest("wire", &known), Some("wirelength"));
        assert_eq!(nearest("thermal", &known), None);
        assert_eq!(nearest("处理器核", &known), None);
    }
}
