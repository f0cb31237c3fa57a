//! The pictures' font, and text that is measured in it and safe in XML.

use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, MetadataProvider};
use svg::node::element::Text;

use super::pixels::px;

/// The embedded font, and then common ones of about its width for viewers that lack it.
pub(super) const FONT_FAMILY: &str = "DejaVu Sans Condensed, Helvetica, Arial, sans-serif";

/// How far the middle of a line lies above its baseline, in font sizes.
const MIDDLE: f64 = 0.35;

pub(super) fn font_data(bold: bool) -> &'static [u8] {
    if bold {
        dejavu::sans_condensed::bold()
    } else {
        dejavu::sans_condensed::regular()
    }
}

/// Replaces what XML forbids, or what would be invisible or reorder a line, by its escape.
pub(super) fn printable(text: &str) -> String {
    let mut printable = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || reorders || matches!(c, '\u{fffe}' | '\u{ffff}') {
            printable.extend(c.escape_default());
        } else {
            printable.push(c);
        }
    }
    printable
}

pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

/// A line of text.
#[derive(Clone)]
pub(super) struct Label {
    text: String,
    size: f64,
    bold: bool,
}

impl Label {
    pub fn new(text: &str, size: f64) -> Self {
        Self {
            text: printable(text),
            size,
            bold: false,
        }
    }

    pub fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    pub fn width(&self) -> f64 {
        self.advances().sum()
    }

    /// Cuts the text short with an ellipsis if it is wider than `width`.
    pub fn within(mut self, width: f64) -> Self {
        if self.width() > width {
            let mut room = width - self.size;
            let fitting = self.advances().take_while(|advance| {
                room -= advance;
                room >= 0.0
            });
            self.text = self
                .text
                .chars()
                .take(fitting.count())
                .chain(['…'])
                .collect();
        }
        self
    }

    /// The element, anchored at `x` and with the middle of its line at `y`.
    pub fn at(&self, x: f64, y: f64) -> Text {
        let element = Text::new(&self.text)
            .set("x", px(x))
            .set("y", px(y + MIDDLE * self.size))
            .set("font-size", px(self.size));
        if self.bold {
            element.set("font-weight", "bold")
        } else {
            element
        }
    }

    /// A character that the font lacks is taken to be square, as ideographs are.
    fn advances(&self) -> impl Iterator<Item = f64> {
        let font = FontRef::new(font_data(self.bold)).expect("the embedded font is sound");
        let glyphs = font.charmap();
        let metrics = font.glyph_metrics(Size::new(1.0), LocationRef::default());
        self.text.chars().map(move |c| {
            let advance = glyphs.map(c).and_then(|glyph| metrics.advance_width(glyph));
            self.size * advance.map_or(1.0, f64::from)
        })
    }
}
