//! Heat maps: one scale of colours for all the panels, and the cells in those colours.

use std::collections::BTreeMap;

use svg::Node;
use svg::node::element::{Group, Path};

use super::{Marks, Overlay, View};
use crate::model::Rect;
use crate::render::figures::quantity;
use crate::render::legend::{Entry, SMALL_FONT, SYMBOL};
use crate::render::page::rectangle;
use crate::render::palette::{Colour, MUTED};
use crate::render::pixels::px;
use crate::render::text::Label;

/// More than an eye tells apart. The cells of one shade are one path, which keeps a page light.
const SHADES: u8 = 48;

pub(super) struct HeatScale {
    pub name: String,
    low: f64,
    high: f64,
    is_print: bool,
}

impl HeatScale {
    /// From the least value to the greatest, unless there is no heat map among `overlays`.
    pub fn over<'a>(overlays: impl Iterator<Item = &'a Overlay>, is_print: bool) -> Option<Self> {
        let mut scale = None;
        for overlay in overlays {
            let Marks::Heat(cells) = &overlay.marks else {
                continue;
            };
            for &(_, value) in cells.iter().filter(|cell| cell.1.is_finite()) {
                let scale = scale.get_or_insert_with(|| Self {
                    name: overlay.name.clone(),
                    low: value,
                    high: value,
                    is_print,
                });
                (scale.low, scale.high) = (scale.low.min(value), scale.high.max(value));
            }
        }
        scale
    }

    pub fn colour(&self, value: f64) -> Colour {
        self.of_shade(self.shade(value))
    }

    fn shade(&self, value: f64) -> u8 {
        // A scale without extent gives NaN, which becomes the first shade.
        let share = (value - self.low) / (self.high - self.low);
        (share.clamp(0.0, 1.0) * f64::from(SHADES - 1)).round() as u8
    }

    fn of_shade(&self, shade: u8) -> Colour {
        Colour::of_heat(f64::from(shade) / f64::from(SHADES - 1), self.is_print)
    }

    pub fn draw(&self, cells: &[(Rect, f64)], view: &View) -> impl Iterator<Item = Path> {
        let mut outlines = BTreeMap::<u8, String>::new();
        for (rect, value) in cells.iter().filter(|cell| cell.1.is_finite()) {
            let rect = view.rect(rect);
            let [x, y, right, top] = [rect.x, rect.y, rect.right(), rect.top()].map(px);
            *outlines.entry(self.shade(*value)).or_default() +=
                &format!("M{x} {y}H{right}V{top}H{x}z");
        }
        outlines.into_iter().map(|(shade, outline)| {
            let colour = self.of_shade(shade);
            // The stroke closes the seams that viewers leave between cells.
            (Path::new().set("d", outline).set("fill", colour)).set("stroke", colour)
        })
    }

    /// The colours between the least and the greatest value, in `width` if they fit.
    pub fn bar(&self, width: f64) -> Entry {
        let [low, high] = [self.low, self.high].map(|end| Label::new(&quantity(end), SMALL_FONT));
        let start = low.width() + 5.0;
        let length = (width - start - high.width() - 5.0).max(24.0);
        let mut group = Group::new().add(low.at(0.0, 0.0));
        let bar = Rect {
            x: start,
            width: length,
            ..SYMBOL
        };
        for shade in 0..SHADES {
            // Each shade lies over the one before, so that no seam shows.
            let x = start + length * f64::from(shade) / f64::from(SHADES);
            let rest = Rect::between([x, bar.y], [bar.right(), bar.top()]);
            group.append(rectangle(rest).set("fill", self.of_shade(shade)));
        }
        let frame = rectangle(bar).set("fill", "none").set("stroke", MUTED);
        group.append(frame.set("stroke-width", 0.6));
        group.append(high.at(bar.right() + 5.0, 0.0));
        Entry {
            symbol: Some((group, bar.right() + 5.0 + high.width())),
            ..Entry::default()
        }
    }
}
