//! What all pictures share: the sheet, its heading and plain shapes.

use svg::Document;
use svg::node::element::{Group, Rectangle, Title};

use super::palette::{INK, MUTED, PAPER};
use super::pixels::px;
use super::text::{FONT_FAMILY, Label, printable};
use crate::model::Rect;

pub(super) const MARGIN: f64 = 20.0;
/// Where the content starts, below the heading.
pub(super) const CONTENT_TOP: f64 = 56.0;

pub(super) fn rectangle(rect: Rect) -> Rectangle {
    Rectangle::new()
        .set("x", px(rect.x))
        .set("y", px(rect.y))
        .set("width", px(rect.width))
        .set("height", px(rect.height))
}

/// A group that a report can switch on and off, together with the others of its name.
pub(super) fn layer(name: &str) -> Group {
    Group::new().set("data-layer", printable(name))
}

/// What a browser shows when the pointer rests on the parent element.
pub(super) fn tooltip(text: &str) -> Title {
    Title::new(printable(text))
}

/// A white sheet with `content` under a heading.
pub(super) fn page(title: &str, subtitle: &str, width: f64, height: f64, content: Group) -> String {
    let (width, height) = (width.ceil(), height.ceil());
    let room = width - 2.0 * MARGIN;
    let heading = Label::new(title, 20.0).bold().within(room);
    let subtitle = Label::new(subtitle, 14.0).within(room);
    let indent = heading.width() + 14.0;
    // The subtitle stands beside the title if there is room, and else below it.
    let (heading, subtitle) = match indent + subtitle.width() <= room {
        true => (heading.at(MARGIN, 28.0), subtitle.at(MARGIN + indent, 30.0)),
        false => (heading.at(MARGIN, 18.0), subtitle.at(MARGIN, 39.0)),
    };
    let document = Document::new()
        .set("width", width)
        .set("height", height)
        .set("viewBox", (0, 0, width, height))
        .set("font-family", FONT_FAMILY)
        .set("fill", INK)
        .add(tooltip(title))
        .add(
            rectangle(Rect {
                x: 0.0,
                y: 0.0,
                width,
                height,
            })
            .set("fill", PAPER),
        )
        .add(heading)
        .add(subtitle.set("fill", MUTED))
        .add(content);
    format!("{document}\n")
}
