//! The picture of a floorplan: the die, with a legend and the key figures beside it.

mod blocks;
mod constraints;
mod decaps;
mod feeds;
mod islands;
mod overlay;
mod panel;
mod supplies;
mod timing;
mod view;
mod wiring;

use svg::Node;
use svg::node::element::Group;

pub(super) use self::decaps::decaps;
pub(super) use self::islands::island_name;
pub(crate) use self::overlay::{Marks, Overlay};
pub(super) use self::supplies::Supplies;
pub(super) use self::view::View;
use super::figures::count;
use super::page::{CONTENT_TOP, MARGIN, page, rectangle, tooltip};
use super::palette::{ALARM, INK, PAPER};
use super::text::Label;
use crate::floorplan::Violation;
use crate::floorplan::{Floorplan, Island};
use crate::model::{Point, Problem, Rect};
use crate::result::{Plan, check};

const PANEL_GAP: f64 = 28.0;
const BANNER_HEIGHT: f64 = 28.0;
/// Room for the heading, however narrow the die.
const LEAST_WIDTH: f64 = 560.0;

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
    /// What every picture of `plan` shows. A new layer is registered here.
    pub fn of(plan: &Plan) -> Self {
        let mut extras = Self::default();
        extras.overlays.extend(constraints::overlays(plan));
        extras.overlays.extend(feeds::overlays(plan));
        timing::add(plan, &mut extras);
        extras.overlays.push(decaps(&plan.floorplan.decaps));
        extras
    }
}

/// [`floorplan_svg`] with other extras, such as the findings of an analysis.
pub(crate) fn floorplan_svg_with(
    plan: &Plan,
    options: &PictureOptions,
    mut extras: Extras,
) -> String {
    extras.overlays.retain(|overlay| overlay.marks.len() > 0);
    let Plan {
        problem, floorplan, ..
    } = plan;
    let violations = check(problem, floorplan);
    let top = CONTENT_TOP
        + if violations.is_empty() {
            0.0
        } else {
            BANNER_HEIGHT + 14.0
        };
    let scene = Scene::new(problem, floorplan, &extras, Point { x: MARGIN, y: top });
    let frame = scene.view.frame();
    let tags = islands::tags(&scene);

    // From the bottom layer to the top one.
    let mut content = Group::new()
        .set("id", "drawing")
        .add(islands::hatch_pattern())
        .add(islands::grounds(&scene))
        .add(overlays(&scene, true))
        .add(blocks::bodies(&scene))
        .add(islands::hatching(&scene));
    if options.nets {
        content.append(wiring::nets(&scene));
    }
    content.append(die(&scene));
    content.append(islands::borders(&scene));
    content.append(overlays(&scene, false));
    content.append(blocks::names(&scene, &tags, options.nets));
    content.append(wiring::pads(&scene));
    content.append(faults(&scene, &violations));
    content.append(islands::draw_tags(&tags));

    let left = (frame.right() + PANEL_GAP).max(LEAST_WIDTH - MARGIN - panel::WIDTH);
    let (panel, panel_bottom) = panel::draw(&scene, options, Point { x: left, y: top });
    let mut content = Group::new().add(content).add(panel);
    let width = left + panel::WIDTH + MARGIN;
    if !violations.is_empty() {
        content.append(banner(&violations, width - 2.0 * MARGIN));
    }
    let height = frame.top().max(panel_bottom) + MARGIN;
    page(
        &problem.design.name,
        &subtitle(problem),
        width,
        height,
        content,
    )
}

/// What every layer is drawn from.
struct Scene<'a> {
    problem: &'a Problem,
    floorplan: &'a Floorplan,
    extras: &'a Extras,
    /// None without a power file, as in the check.
    islands: &'a [Island],
    /// The indices of those that form each island.
    joined_islands: Vec<Vec<usize>>,
    /// None if pads are ignored.
    pads: Vec<Point>,
    supplies: Supplies,
    view: View,
}

impl<'a> Scene<'a> {
    fn new(
        problem: &'a Problem,
        floorplan: &'a Floorplan,
        extras: &'a Extras,
        corner: Point,
    ) -> Self {
        let pads = problem.pad_positions(floorplan.outline).unwrap_or_default();
        Self {
            problem,
            floorplan,
            extras,
            islands: if problem.power.is_some() {
                &floorplan.islands
            } else {
                &[]
            },
            joined_islands: match problem.power {
                Some(_) => floorplan.joined_islands(problem),
                None => Vec::new(),
            },
            supplies: Supplies::new(problem, floorplan),
            view: View::new(floorplan, &pads, corner),
            pads,
        }
    }

    /// Whether colour stands for a heat map's values instead of for voltages.
    fn has_heat_map(&self) -> bool {
        self.extras
            .overlays
            .iter()
            .any(|overlay| overlay.marks.is_heat())
    }
}

fn subtitle(problem: &Problem) -> String {
    let design = &problem.design;
    let mut counts = vec![
        count(design.blocks.len(), "block"),
        count(design.nets.len(), "net"),
    ];
    if !design.pads.is_empty() {
        counts.push(count(design.pads.len(), "pad"));
    }
    counts.join(", ")
}

/// The heat maps, which lie under the blocks, or else the other overlays.
fn overlays(scene: &Scene, heat: bool) -> Group {
    (scene.extras.overlays.iter())
        .filter(|overlay| overlay.marks.is_heat() == heat)
        .fold(Group::new(), |group, overlay| {
            group.add(overlay.draw(&scene.view))
        })
}

fn die(scene: &Scene) -> impl Node {
    rectangle(scene.view.rect(&scene.floorplan.die()))
        .set("fill", "none")
        .set("stroke", INK)
        .set("stroke-width", 1.25)
}

fn faults(scene: &Scene, violations: &[Violation]) -> Group {
    let mut group = Group::new()
        .set("id", "faults")
        .set("stroke", ALARM)
        .set("stroke-width", 2);
    group = group.set("fill", ALARM).set("fill-opacity", 0.3);
    for violation in violations {
        if let Some(rect) = violation.place() {
            group.append(rectangle(scene.view.rect(&rect)).add(tooltip(&violation.to_string())));
        }
    }
    group
}

fn banner(violations: &[Violation], width: f64) -> Group {
    let rect = Rect {
        x: MARGIN,
        y: CONTENT_TOP - 4.0,
        width,
        height: BANNER_HEIGHT,
    };
    let verdict = format!("Not legal: {}", count(violations.len(), "violation"));
    let verdict = Label::new(&verdict, 14.0).bold();
    let indent = verdict.width() + 24.0;
    let first = Label::new(&violations[0].to_string(), 12.0).within(width - indent - 10.0);
    Group::new()
        .set("fill", PAPER)
        .add(rectangle(rect).set("rx", 3).set("fill", ALARM))
        .add(verdict.at(rect.x + 10.0, rect.centre().y))
        .add(first.at(rect.x + indent, rect.centre().y))
}
