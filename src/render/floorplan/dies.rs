//! The dies' outlines, and in a stack their names.

use svg::Node;
use svg::node::element::Group;

use super::View;
use crate::model::Rect;
use crate::render::page::rectangle;
use crate::render::palette::{INK, MUTED};
use crate::render::pixels::px;
use crate::render::text::Label;

const NAME_SIZE: f64 = 12.0;

pub(super) fn outlines(view: &View, die: &Rect, dies: usize) -> Group {
    let outline = |index| {
        rectangle(view.on(index).rect(die))
            .set("fill", "none")
            .set("stroke", INK)
            .set("stroke-width", 1.25)
    };
    (0..dies).map(outline).fold(Group::new(), Group::add)
}

/// Names that would be smaller than `least_font` are left out.
pub(in crate::render) fn die_names(view: &View, dies: usize, least_font: f64) -> Group {
    let mut group = Group::new().set("class", "die-names").set("fill", MUTED);
    let size = NAME_SIZE.min(view.heading().height);
    for die in (0..dies).filter(|_| size >= least_font) {
        let (strip, bare) = (view.on(die).heading(), format!("Die {die}"));
        let explained = match die {
            0 => format!("{bare}, at the pads"),
            _ if die + 1 == dies => format!("{bare}, at the heat sink"),
            _ => bare.clone(),
        };
        let mut labels = [explained, bare]
            .map(|text| Label::new(&text, size))
            .into_iter();
        if let Some(label) = labels.find(|label| label.width() <= strip.width) {
            // The report's script enlarges a name by at most this factor.
            let room = (strip.width / label.width()).min(strip.height / size);
            group.append((label.at(strip.x, strip.centre().y)).set("data-room", px(room)));
        }
    }
    group
}
