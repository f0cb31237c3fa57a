//! A legend's entries, and two ways to set them: in a column, or running on like words.

use svg::Node;
use svg::node::element::Group;

use super::page::{moved, rectangle};
use super::palette::{INK, MUTED, RULE};
use super::text::Label;
use crate::model::Rect;

/// Where an entry's symbol is drawn, before it is moved to its place.
pub(super) const SYMBOL: Rect = Rect {
    x: 1.0,
    y: -7.0,
    width: 20.0,
    height: 14.0,
};
pub(super) const COLUMN_WIDTH: f64 = 216.0;
const COLUMN_ROW: f64 = 22.0;
const COLUMN_FONT: f64 = 14.0;
pub(super) const SMALL_ROW: f64 = 18.0;
pub(super) const SMALL_FONT: f64 = 12.0;

#[derive(Default)]
pub(super) struct Entry {
    /// With its width. Its middle is at y = 0.
    pub symbol: Option<(Group, f64)>,
    pub name: String,
    /// Only a column shows the value and the note.
    pub value: String,
    pub note: String,
}

impl Entry {
    /// With a symbol that was drawn at [`SYMBOL`].
    pub fn new(symbol: impl Node, name: &str) -> Self {
        Self {
            symbol: Some((Group::new().add(symbol), SYMBOL.right())),
            name: name.to_owned(),
            ..Self::default()
        }
    }

    pub fn figure(name: &str, value: String) -> Self {
        Self {
            name: name.to_owned(),
            value,
            ..Self::default()
        }
    }
}

/// The entries in lines of `width` from (0, 0) down, and their height.
pub(super) fn running(entries: Vec<Entry>, width: f64) -> (Group, f64) {
    let mut group = Group::new();
    let (mut x, mut bottom) = (f64::INFINITY, 0.0);
    for Entry { symbol, name, .. } in entries {
        let indent = symbol.as_ref().map_or(0.0, |symbol| symbol.1 + 5.0);
        let name = Label::new(&name, SMALL_FONT).within(width - indent);
        if x + indent + name.width() > width {
            (x, bottom) = (0.0, bottom + SMALL_ROW + 1.0);
        }
        let middle = bottom - SMALL_ROW / 2.0;
        if let Some((symbol, _)) = symbol {
            group.append(moved(symbol, x, middle));
        }
        group.append(name.at(x + indent, middle));
        x += indent + name.width() + 12.0;
    }
    (group, bottom)
}

/// Writes rows from (0, 0) down.
pub(super) struct Column {
    pub group: Group,
    pub height: f64,
    width: f64,
    font: f64,
    row: f64,
}

impl Column {
    /// To stand beside a drawing.
    pub fn beside() -> Self {
        Self {
            group: Group::new(),
            height: 0.0,
            width: COLUMN_WIDTH,
            font: COLUMN_FONT,
            row: COLUMN_ROW,
        }
    }

    /// To stand under a panel.
    pub fn small(width: f64) -> Self {
        Self {
            width,
            font: SMALL_FONT,
            row: SMALL_ROW - 3.0,
            ..Self::beside()
        }
    }

    /// The entries under a title, which may be empty.
    pub fn section(&mut self, title: &str, entries: Vec<Entry>) {
        if entries.is_empty() {
            return;
        }
        if self.height > 0.0 {
            self.height += 14.0;
        }
        if !title.is_empty() {
            let title = Label::new(title, self.font).bold().within(self.width);
            self.group.append(title.at(0.0, self.height + 7.0));
            let rule = Rect::between([0.0, self.height + 19.0], [self.width, self.height + 20.0]);
            self.group.append(rectangle(rule).set("fill", RULE));
            self.height += 24.0;
        }
        entries.into_iter().for_each(|entry| self.add(entry));
    }

    fn add(&mut self, entry: Entry) {
        let middle = self.height + self.row / 2.0;
        let indent = entry.symbol.as_ref().map_or(0.0, |symbol| symbol.1 + 9.0);
        let value_colour = if entry.symbol.is_some() { MUTED } else { INK };
        if let Some((symbol, _)) = entry.symbol {
            self.group.append(moved(symbol, 0.0, middle));
        }
        let room = self.width - indent;
        let name = Label::new(&entry.name, self.font).within(room);
        if !entry.name.is_empty() {
            self.group.append(name.at(indent, middle));
        }
        if !entry.value.is_empty() {
            let value = Label::new(&entry.value, self.font).within(room);
            // A long value gets a line of its own, since smaller letters would not print.
            let drop = match name.width() + 6.0 + value.width() > room {
                true => self.row,
                false => 0.0,
            };
            let value = value.at(self.width, middle + drop);
            (self.group).append(value.set("text-anchor", "end").set("fill", value_colour));
            self.height += drop;
        }
        self.height += self.row;
        if !entry.note.is_empty() {
            let note = Label::new(&entry.note, SMALL_FONT).within(room);
            (self.group).append(note.at(indent, self.height + 5.0).set("fill", MUTED));
            self.height += 15.0;
        }
    }
}
