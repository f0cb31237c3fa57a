//! The picture of a floorplan, or of several side by side, with a legend and the key figures.

mod blocks;
mod constraints;
mod decaps;
mod dies;
mod explorer;
mod feeds;
mod figure;
mod heat;
mod islands;
mod key_figures;
mod legend;
mod overlay;
mod scene;
mod supplies;
mod timing;
mod view;
mod window;
mod wiring;

pub(super) use self::decaps::decaps;
pub(super) use self::dies::die_names;
pub(super) use self::explorer::Explorer;
pub(crate) use self::figure::{FigureStyle, Panel, figure_svg};
pub(super) use self::islands::island_name;
pub(crate) use self::overlay::{Marks, Overlay};
use self::scene::Scene;
pub(super) use self::supplies::Supplies;
pub(super) use self::view::View;
pub(super) use self::window::Window;
use crate::result::Plan;

/// What to draw beyond the floorplan itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PictureOptions {
    /// Draws each net as a star between its pins.
    pub nets: bool,
}

/// Draws the floorplan with a legend and its key figures.
///
/// The figures are recomputed. An illegal floorplan gets a warning, with the parts at fault in red.
pub fn floorplan_svg(plan: &Plan, options: &PictureOptions) -> String {
    floorplan_svg_with(plan, options, Extras::of(plan))
}

/// What a picture shows beyond blocks, islands and pads.
#[derive(Default)]
pub(crate) struct Extras {
    /// From the bottom one to the top one.
    pub overlays: Vec<Overlay>,
    /// Further key figures, by name and value.
    pub figures: Vec<(&'static str, String)>,
}

impl Extras {
    /// What every picture of `plan` shows. A new overlay is registered here.
    pub fn of(plan: &Plan) -> Self {
        let mut extras = Self::default();
        extras.overlays.extend(constraints::overlays(plan));
        extras.overlays.extend(feeds::overlays(plan));
        timing::add(plan, &mut extras);
        extras.overlays.push(decaps(&plan.floorplan.decaps));
        extras
    }

    /// The overlays that have any marks.
    fn drawn(&self) -> impl Iterator<Item = &Overlay> {
        (self.overlays.iter()).filter(|overlay| overlay.marks.len() > 0)
    }
}

/// [`floorplan_svg`] with other extras, such as the findings of an analysis.
pub(crate) fn floorplan_svg_with(plan: &Plan, options: &PictureOptions, extras: Extras) -> String {
    let panel = Panel {
        plan,
        caption: String::new(),
        extras,
    };
    let style = FigureStyle {
        nets: options.nets,
        ..FigureStyle::default()
    };
    figure_svg(&[panel], &style)
}
