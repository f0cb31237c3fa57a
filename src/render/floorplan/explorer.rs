//! The floorplan as the report shows it: one drawing with every layer, and a legend for each.

use svg::Node;
use svg::node::element::Group;

use super::heat::HeatScale;
use super::scene::{Colours, window};
use super::{Extras, FigureStyle, Scene, Supplies, View, legend};
use crate::model::Point;
use crate::render::Layer;
use crate::render::legend::{COLUMN_WIDTH, Column};
use crate::render::page::document;
use crate::render::units::Dimension;
use crate::result::Plan;

/// Room for the pads and tags that stand outside the die.
const INSET: f64 = 20.0;
/// With more pins than this, all the nets at once would make the page slow, and show nothing.
const MOST_PINS: usize = 30_000;

/// SVG elements. What belongs to a layer has its index as `data-view`, and is hidden at first.
pub(in crate::render) struct Explorer {
    /// Without the names and the scale bar, which the page's script fits to the zoom.
    pub drawing: String,
    /// That of the supplies, one for each layer, and that of what is always drawn.
    pub legends: Vec<String>,
}

impl Explorer {
    pub fn new(plan: &Plan, layers: &[&Layer]) -> Self {
        let nets = plan.problem.design.nets.iter();
        let style = FigureStyle {
            nets: (1..=MOST_PINS).contains(&nets.map(|net| net.pins.len()).sum()),
            hides_names: true,
            ..FigureStyle::default()
        };
        let colours = Colours {
            supplies: Supplies::new(&[plan], &[], false),
            heat: None,
        };
        let view = View::on_screen(window(plan), Point { x: INSET, y: INSET });
        let extras = Extras::of(plan);
        let scene = Scene::new(plan, &extras, &style, &colours, view);
        let mut column = Column::beside();
        legend::colours(&scene, &mut column);
        let mut legends = vec![legend_svg(column).set("id", "supplies").to_string()];

        let (mut under, mut over) = (Group::new(), Group::new());
        for (index, layer) in layers.iter().enumerate() {
            let scale = HeatScale::over(layer.overlays.iter(), false);
            for overlay in &layer.overlays {
                let marks = overlay.draw(&scene.view, scale.as_ref());
                let own = Group::new().set("data-view", index).add(marks);
                match overlay.marks.is_heat() {
                    true => under.append(own.set("class", "off heat")),
                    false => over.append(own.set("class", "off")),
                }
            }
            let bar = scale.map(|scale| scale.bar(COLUMN_WIDTH));
            let marks = legend::of_overlays(layer.overlays.iter());
            let mut column = Column::beside();
            column.section(&layer.name, bar.into_iter().chain(marks).collect());
            let own = legend_svg(column).set("data-view", index);
            legends.push(own.set("class", "off").to_string());
        }

        let mut column = Column::beside();
        legend::islands_and_marks(&scene, &mut column);
        legends.push(legend_svg(column).to_string());

        let frame = scene.view.frame();
        let unit = scene.units.own(Dimension::Length);
        // A thin die still gets a window to zoom in.
        let [width, height] = [frame.right(), frame.top()].map(|end| (end + INSET).max(320.0));
        let drawing = document(width.ceil(), height.ceil())
            .set("data-length-per-pixel", unit.factor / scene.view.scale())
            .set("data-length-unit", unit.symbol)
            .add(scene.draw_between(under, over));
        Self {
            drawing: drawing.to_string(),
            legends,
        }
    }
}

fn legend_svg(column: Column) -> svg::Document {
    document(COLUMN_WIDTH, column.height.ceil() + 8.0).add(column.group)
}
