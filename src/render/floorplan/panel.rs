//! The key figures and the legend.

use svg::Node;
use svg::node::element::{Group, Rectangle};

use super::blocks::edge;
use super::islands::{BORDER, hatched, island_name};
use super::overlay::{Marks, value_range};
use super::wiring::pad_mark;
use super::{PictureOptions, Scene};
use crate::floorplan::PlacedBlock;
use crate::model::{Point, Rect};
use crate::objective::evaluate;
use crate::render::figures::{count, percent, quantity, volts};
use crate::render::page::rectangle;
use crate::render::palette::{Colour, INK, MUTED, RULE, WIRE};
use crate::render::text::Label;

pub(super) const WIDTH: f64 = 216.0;
const ROW_HEIGHT: f64 = 22.0;
const FONT_SIZE: f64 = 14.0;
/// Where the text starts in a row with a symbol.
const INDENT: f64 = 30.0;
/// The most supplies, and the most islands, that are listed.
const MOST_ROWS: usize = 12;

/// The panel with its upper left at `corner`, and the y at which it ends.
pub(super) fn draw(scene: &Scene, options: &PictureOptions, corner: Point) -> (Group, f64) {
    let mut panel = Panel {
        group: Group::new().set("id", "legend"),
        left: corner.x,
        y: corner.y,
    };
    panel.figures(scene);
    if scene.has_heat_map() {
        panel.heat_scales(scene);
    } else {
        panel.supplies(scene);
    }
    panel.islands(scene);
    panel.marks(scene, options);
    (panel.group, panel.y)
}

/// Writes rows from the top down.
struct Panel {
    group: Group,
    left: f64,
    y: f64,
}

impl Panel {
    fn figures(&mut self, scene: &Scene) {
        let (metrics, outline) = (
            evaluate(scene.problem, scene.floorplan),
            scene.floorplan.outline,
        );
        let network = metrics
            .power_network_hpwl
            .filter(|_| scene.problem.settings.weights.power_network > 0.0);
        let bound = (!scene.floorplan.islands.is_empty()).then(|| scene.problem.saving_bound());
        let bound = bound.flatten();
        let size = format!("{} × {}", quantity(outline.width), quantity(outline.height));
        self.y -= 4.0;
        self.heading("Figures");
        for (name, value) in [
            ("Wirelength", Some(quantity(metrics.hpwl))),
            ("Power", metrics.power.map(quantity)),
            ("Power saving", metrics.power_saving.map(percent)),
            ("Most possible", bound.map(percent)),
            ("Power network", network.map(quantity)),
            ("Outline", Some(size)),
            ("Dead space", Some(percent(metrics.dead_space))),
        ] {
            if let Some(value) = value {
                self.row(0.0, name, &value, INK);
            }
        }
        for (name, value) in &scene.extras.figures {
            self.row(0.0, name, value, INK);
        }
    }

    fn heat_scales(&mut self, scene: &Scene) {
        const STEPS: u8 = 36;
        for overlay in &scene.extras.overlays {
            let Marks::Heat(cells) = &overlay.marks else {
                continue;
            };
            self.y += 16.0;
            self.heading(&overlay.name);
            let mut bar = Group::new().set("shape-rendering", "crispEdges");
            for step in (0..STEPS).map(f64::from) {
                let width = WIDTH / f64::from(STEPS);
                let rect = Rect {
                    x: self.left + step * width,
                    width,
                    ..self.symbol()
                };
                bar.append(
                    rectangle(rect).set("fill", Colour::of_heat(step / f64::from(STEPS - 1))),
                );
            }
            self.group.append(bar);
            self.y += ROW_HEIGHT - 2.0;
            let (low, high) = value_range(cells);
            self.row(0.0, &quantity(low), &quantity(high), INK);
        }
    }

    fn supplies(&mut self, scene: &Scene) {
        let highest_first: Vec<_> = scene.supplies.used.iter().rev().collect();
        self.list("Supplies", &highest_first, |panel, &&voltage| {
            panel
                .group
                .append(panel.swatch(scene.supplies.colour(Some(voltage))));
            let blocks = count_blocks(scene, |block| block.voltage == Some(voltage));
            panel.row(INDENT, &volts(voltage), &blocks, MUTED);
        });
    }

    fn islands(&mut self, scene: &Scene) {
        self.list("Islands", &scene.joined_islands, |panel, own| {
            let (index, island) = (own[0], &scene.islands[own[0]]);
            let swatch = panel.swatch(scene.supplies.colour(Some(island.voltage)));
            panel
                .group
                .append(swatch.set("stroke", INK).set("stroke-width", BORDER * 0.8));
            if island.sleep_group.is_some() {
                panel.group.append(hatched(panel.symbol()));
            }
            let name = format!("{} · {}", island_name(index), volts(island.voltage));
            let blocks = count_blocks(scene, |block| {
                block.island.is_some_and(|at| own.contains(&at))
            });
            panel.row(INDENT, &name, &blocks, MUTED);
            if let Some(name) = &island.sleep_group {
                let group = scene
                    .problem
                    .power
                    .as_ref()
                    .and_then(|power| island.sleeps_with(power));
                let share = group.map_or(String::new(), |group| {
                    format!(" {}%", quantity(100.0 * group.idle))
                });
                panel.note(&format!("asleep{share} with {name}"));
            }
        });
    }

    fn marks(&mut self, scene: &Scene, options: &PictureOptions) {
        self.y += 10.0;
        for (is_to_scale, name) in [(true, "Pad"), (false, "Pad, farther out than drawn")] {
            if scene
                .pads
                .iter()
                .any(|&pad| scene.view.shows(pad) == is_to_scale)
            {
                self.group
                    .append(pad_mark(self.symbol().centre(), 6.0, is_to_scale));
                self.row(INDENT, name, "", MUTED);
            }
        }
        for overlay in (scene.extras.overlays.iter()).filter(|overlay| !overlay.marks.is_heat()) {
            self.group.append(overlay.marks.symbol(self.symbol()));
            self.row(INDENT, &overlay.name, "", MUTED);
        }
        if options.nets {
            let line = Rect {
                y: self.symbol().centre().y - 0.5,
                height: 1.0,
                ..self.symbol()
            };
            self.group.append(rectangle(line).set("fill", WIRE));
            self.row(INDENT, "Net", "", MUTED);
        }
    }

    fn list<T>(&mut self, title: &str, items: &[T], draw: impl Fn(&mut Self, &T)) {
        if items.is_empty() {
            return;
        }
        self.y += 16.0;
        self.heading(title);
        for item in items.iter().take(MOST_ROWS) {
            draw(self, item);
        }
        if items.len() > MOST_ROWS {
            self.note(&format!("and {} more", items.len() - MOST_ROWS));
        }
    }

    fn heading(&mut self, title: &str) {
        self.group.append(
            Label::new(title, FONT_SIZE)
                .bold()
                .at(self.left, self.y + 9.0),
        );
        let rule = Rect {
            x: self.left,
            y: self.y + 21.0,
            width: WIDTH,
            height: 1.0,
        };
        self.group.append(rectangle(rule).set("fill", RULE));
        self.y += 26.0;
    }

    fn row(&mut self, indent: f64, name: &str, value: &str, value_colour: Colour) {
        let middle = self.y + ROW_HEIGHT / 2.0;
        let name = Label::new(name, FONT_SIZE).within(WIDTH - indent);
        self.group.append(name.at(self.left + indent, middle));
        if !value.is_empty() {
            let room = WIDTH - indent - name.width() - 8.0;
            let size = (room / Label::new(value, 1.0).width()).clamp(8.0, FONT_SIZE);
            let value = Label::new(value, size).at(self.left + WIDTH, middle);
            self.group
                .append(value.set("text-anchor", "end").set("fill", value_colour));
        }
        self.y += ROW_HEIGHT;
    }

    fn note(&mut self, text: &str) {
        let label = Label::new(text, 12.0).within(WIDTH - INDENT);
        self.group.append(
            label
                .at(self.left + INDENT, self.y + 5.0)
                .set("fill", MUTED),
        );
        self.y += 15.0;
    }

    /// The place of the next row's symbol.
    fn symbol(&self) -> Rect {
        Rect {
            x: self.left + 1.0,
            y: self.y + 4.0,
            width: 20.0,
            height: 14.0,
        }
    }

    fn swatch(&self, fill: Colour) -> Rectangle {
        rectangle(self.symbol())
            .set("fill", fill)
            .set("stroke", edge(fill))
            .set("stroke-width", 0.75)
    }
}

fn count_blocks(scene: &Scene, which: impl Fn(&&PlacedBlock) -> bool) -> String {
    count(scene.floorplan.blocks.iter().filter(which).count(), "block")
}
