//! What all pictures share: the sheet, its heading and plain shapes.

use svg::node::element::{Group, Rectangle, Title};
use svg::{Document, Node};

use super::palette::{INK, MUTED, PAPER};
use super::pixels::px;
use super::text::{FONT_FAMILY, Label, printable};
use super::width::Width;
use crate::model::Rect;

pub(super) const MARGIN: f64 = 20.0;
/// Where the content starts, below the heading.
pub(super) const CONTENT_TOP: f64 = 56.0;
/// The points of a drawing's unit on paper. They make the usual fonts 6.6 and 7.7 pt.
const POINTS_PER_UNIT: f64 = 0.55;
/// The least font that is at least 6 pt on paper.
pub(super) const LEAST_PRINTED_FONT: f64 = 11.0;
/// A document gives a figure its own space, so this only keeps the strokes on the sheet.
const PRINTED_MARGIN: f64 = 2.0;

/// Where a picture is going. By default, that is a screen.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Sheet {
    /// The width on paper, for which the picture is then laid out.
    pub width: Option<Width>,
    pub hides_title: bool,
    /// Whether it must be readable in greyscale.
    pub is_print: bool,
}

impl Sheet {
    pub(super) fn margin(&self) -> f64 {
        self.width.map_or(MARGIN, |_| PRINTED_MARGIN)
    }

    /// Where the content starts.
    pub(super) fn top(&self) -> f64 {
        match (self.hides_title, self.width) {
            (true, _) => self.margin(),
            (false, None) => CONTENT_TOP,
            (false, Some(_)) => 42.0,
        }
    }

    /// The width between the margins, if it is set.
    pub(super) fn room(&self) -> Option<f64> {
        let units = (self.width?.points() / POINTS_PER_UNIT).floor();
        Some(units - 2.0 * self.margin())
    }

    pub(super) fn least_font(&self) -> f64 {
        self.width.map_or(8.0, |_| LEAST_PRINTED_FONT)
    }

    /// A white sheet with `content` under a heading.
    pub(super) fn page(
        &self,
        title: &str,
        subtitle: &str,
        width: f64,
        height: f64,
        content: Group,
    ) -> String {
        let (width, height) = (width.round(), height.ceil());
        let paper = Rect::between([0.0; 2], [width, height]);
        let mut document = document(width, height)
            .add(tooltip(title))
            .add(rectangle(paper).set("fill", PAPER));
        if let Some(points) = self.width.map(Width::points) {
            document.assign("width", format!("{}pt", px(points)));
            document.assign("height", format!("{}pt", px(points * height / width)));
        }
        if !self.hides_title {
            document.append(self.heading(title, subtitle, width - 2.0 * self.margin()));
        }
        format!("{}\n", document.add(content))
    }

    fn heading(&self, title: &str, subtitle: &str, room: f64) -> Group {
        let (sizes, middle) = match self.width {
            None => ([20.0, 14.0], 28.0),
            Some(_) => ([16.0, 12.0], 20.0),
        };
        let left = self.margin();
        let title = Label::new(title, sizes[0]).bold().within(room);
        let subtitle = Label::new(subtitle, sizes[1]).within(room);
        let indent = title.width() + 14.0;
        // The subtitle stands beside the title if there is room, and else below it.
        let (title, subtitle) = match indent + subtitle.width() <= room {
            true => (
                title.at(left, middle),
                subtitle.at(left + indent, middle + 2.0),
            ),
            false => (
                title.at(left, middle - 10.0),
                subtitle.at(left, middle + 10.0),
            ),
        };
        Group::new().add(title).add(subtitle.set("fill", MUTED))
    }
}

/// [`Sheet::page`] for a screen.
pub(super) fn page(title: &str, subtitle: &str, width: f64, height: f64, content: Group) -> String {
    Sheet::default().page(title, subtitle, width, height, content)
}

/// An empty picture in our font.
pub(super) fn document(width: f64, height: f64) -> Document {
    Document::new()
        .set("width", width)
        .set("height", height)
        .set("viewBox", (0, 0, width, height))
        .set("font-family", FONT_FAMILY)
        .set("fill", INK)
}

pub(super) fn rectangle(rect: Rect) -> Rectangle {
    Rectangle::new()
        .set("x", px(rect.x))
        .set("y", px(rect.y))
        .set("width", px(rect.width))
        .set("height", px(rect.height))
}

pub(super) fn moved(group: Group, x: f64, y: f64) -> Group {
    let translation = format!("translate({} {})", px(x), px(y));
    Group::new().set("transform", translation).add(group)
}

/// A group that a report can switch on and off, together with the others of its name.
pub(super) fn layer(name: &str) -> Group {
    Group::new().set("data-layer", printable(name))
}

/// What a browser shows when the pointer rests on the parent element.
pub(super) fn tooltip(text: &str) -> Title {
    Title::new(printable(text))
}
