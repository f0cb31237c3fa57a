//! Floorplans laid out on a sheet: one with its legend beside it, or panels over a shared legend.

use svg::Node;
use svg::node::element::Group;

use super::heat::HeatScale;
use super::key_figures::key_figures;
use super::scene::{Colours, pads, window};
use super::{Extras, Scene, Supplies, View, Window, legend};
use crate::floorplan::Violation;
use crate::model::{Point, Problem, Rect};
use crate::render::figures::count;
use crate::render::legend::{COLUMN_WIDTH, Column, Entry, SMALL_FONT, SMALL_ROW, running};
use crate::render::page::{Sheet, moved, rectangle};
use crate::render::palette::{ALARM, PAPER};
use crate::render::text::Label;
use crate::result::{Plan, check};

const LEGEND_GAP: f64 = 28.0;
const BANNER_HEIGHT: f64 = 28.0;
/// Room for the heading, however narrow the die.
const LEAST_SCREEN_WIDTH: f64 = 560.0;
/// A narrower sheet has the legend below the drawing.
const LEAST_WIDTH_BESIDE: f64 = 640.0;
const PANEL_GAP: f64 = 10.0;
const SCREEN_PANEL: f64 = 400.0;
/// The narrowest panel that is chosen unasked, and the narrowest that can be asked for.
const NARROW_PANEL: f64 = 130.0;
const NARROWEST_PANEL: f64 = 60.0;
/// The most that a drawing's height may be, as a share of the width that it was given.
const TALLEST: f64 = 1.3;

#[derive(Clone, Default)]
pub(crate) struct FigureStyle {
    pub sheet: Sheet,
    pub nets: bool,
    pub hides_figures: bool,
    pub hides_names: bool,
    pub panels_per_row: Option<usize>,
    /// The voltages that the colours are spread over; by default, all that the power files offer.
    pub voltages: Vec<f64>,
}

pub(crate) struct Panel<'a> {
    pub plan: &'a Plan,
    /// May be empty.
    pub caption: String,
    pub extras: Extras,
}

/// The panels, of which there is at least one, at one scale and in the same colours.
pub(crate) fn figure_svg(panels: &[Panel], style: &FigureStyle) -> String {
    let is_print = style.sheet.is_print;
    let plans = Vec::from_iter(panels.iter().map(|panel| panel.plan));
    let overlays = panels.iter().flat_map(|panel| &panel.extras.overlays);
    let colours = Colours {
        supplies: Supplies::new(&plans, &style.voltages, is_print),
        heat: HeatScale::over(overlays, is_print),
    };
    let is_wide = (style.sheet.room()).is_none_or(|room| room >= LEAST_WIDTH_BESIDE);
    let (content, right, bottom) = match panels {
        [only] if is_wide && only.caption.is_empty() => beside_legend(only, style, &colours),
        _ => over_legend(panels, style, &colours),
    };
    let mut names = Vec::new();
    for plan in &plans {
        let name = plan.problem.design.name.as_str();
        names.extend((!names.contains(&name)).then_some(name));
    }
    let mut subtitle = counts(&plans[0].problem);
    if names.len() > 1 || plans.iter().any(|own| counts(&own.problem) != subtitle) {
        subtitle.clear();
    }
    let margin = style.sheet.margin();
    let (width, height) = (right + margin, bottom + margin);
    (style.sheet).page(&names.join(", "), &subtitle, width, height, content)
}

/// The content, and the x and y at which it ends.
fn beside_legend(panel: &Panel, style: &FigureStyle, colours: &Colours) -> (Group, f64, f64) {
    let (plan, sheet) = (panel.plan, style.sheet);
    let violations = check(&plan.problem, &plan.floorplan);
    let mut top = sheet.top();
    if !violations.is_empty() {
        top += BANNER_HEIGHT + 14.0;
    }
    let window = window(plan);
    let inset = sheet.room().map_or(0.0, |_| inset(&[plan]));
    let corner = Point {
        x: sheet.margin() + inset,
        y: top + inset,
    };
    let view = match sheet.room() {
        None => View::on_screen(window, corner),
        Some(room) => {
            let side = room - COLUMN_WIDTH - LEGEND_GAP - inset;
            let window = window.spaced_for(side);
            View::new(window, corner, side / window.longer_side())
        }
    };
    let scene = Scene::new(plan, &panel.extras, style, colours, view);
    let frame = scene.view.frame();
    let right = match sheet.room() {
        None => (frame.right() + LEGEND_GAP + COLUMN_WIDTH).max(LEAST_SCREEN_WIDTH - corner.x),
        Some(room) => sheet.margin() + room,
    };

    let mut column = Column::beside();
    if !style.hides_figures {
        column.section("Figures", key_figures(plan, &panel.extras, true));
    }
    legend::colours(&scene, &mut column);
    legend::islands_and_marks(&scene, &mut column);
    column.section("", vec![legend::scale_bar(&scene, COLUMN_WIDTH / 2.0)]);
    let bottom = (frame.top() + inset).max(top + column.height);
    let legend = moved(column.group, right - COLUMN_WIDTH, top).set("id", "legend");
    let mut content = Group::new().add(scene.draw()).add(legend);
    if !violations.is_empty() {
        let corner = [sheet.margin(), sheet.top()];
        let place = Rect::between(corner, [right, sheet.top() + BANNER_HEIGHT]);
        content.append(banner(&violations, place));
    }
    (content, right, bottom)
}

/// As [`beside_legend`].
fn over_legend(panels: &[Panel], style: &FigureStyle, colours: &Colours) -> (Group, f64, f64) {
    let sheet = style.sheet;
    let (columns, room) = columns(panels.len(), style);
    let cell = (room + PANEL_GAP) / columns as f64 - PANEL_GAP;
    let plans = Vec::from_iter(panels.iter().map(|panel| panel.plan));
    let inset = inset(&plans);
    let windows = Vec::from_iter(plans.iter().map(|own| window(own).spaced_for(cell)));
    let reach = |window: &Window| window.width().max(window.height() / TALLEST);
    let scale = (cell - 2.0 * inset) / windows.iter().map(reach).fold(0.0, f64::max);
    let has_captions = panels.iter().any(|panel| !panel.caption.is_empty());

    let mut content = Group::new();
    let mut scenes = Vec::new();
    let mut top = sheet.top();
    for (row, windows) in panels.chunks(columns).zip(windows.chunks(columns)) {
        let tallest = windows.iter().map(Window::height).fold(0.0, f64::max);
        let floor = top + f64::from(has_captions) * SMALL_ROW + inset + scale * tallest;
        let mut bottom = floor;
        for (column, (panel, &window)) in row.iter().zip(windows).enumerate() {
            let left = sheet.margin() + column as f64 * (cell + PANEL_GAP);
            let corner = Point {
                x: left + (cell - scale * window.width()) / 2.0,
                y: floor - scale * window.height(),
            };
            let view = View::new(window, corner, scale);
            let scene = Scene {
                number: scenes.len(),
                lists_islands: false,
                ..Scene::new(panel.plan, &panel.extras, style, colours, view)
            };
            if has_captions {
                let caption = Label::new(&panel.caption, SMALL_FONT).bold().within(cell);
                let caption = caption.at(left + cell / 2.0, top + SMALL_ROW / 2.0 - 1.0);
                content.append(caption.set("text-anchor", "middle"));
            }
            content.append(scene.draw());
            // In a narrow panel, the figures need the room of the pads too.
            let indent = if cell < 1.25 * NARROW_PANEL {
                1.0
            } else {
                inset
            };
            let (footer, height) = footer(panel, &scene, cell - 2.0 * indent);
            content.append(moved(footer, left + indent, floor + inset + 2.0));
            bottom = bottom.max(floor + inset + 2.0 + height);
            scenes.push(scene);
        }
        top = bottom + 4.0;
    }
    let mut entries = legend::shared(&scenes, room);
    entries.push(legend::scale_bar(&scenes[0], (cell / 2.0).min(100.0)));
    let (legend, height) = running(entries, room);
    content.append(moved(legend, sheet.margin(), top).set("id", "legend"));
    (content, sheet.margin() + room, top + height)
}

/// The panels in a row, and the row's width.
fn columns(panels: usize, style: &FigureStyle) -> (usize, f64) {
    let fitting = |narrowest: f64| match style.sheet.room() {
        Some(room) => (((room + PANEL_GAP) / (narrowest + PANEL_GAP)) as usize).max(1),
        None => usize::MAX,
    };
    let columns = match style.panels_per_row {
        Some(asked) => asked.clamp(1, panels.min(fitting(NARROWEST_PANEL))),
        // The rows are filled evenly.
        None => panels.div_ceil(panels.div_ceil(fitting(NARROW_PANEL).min(4))),
    };
    let on_screen = columns as f64 * (SCREEN_PANEL + PANEL_GAP) - PANEL_GAP;
    (columns, style.sheet.room().unwrap_or(on_screen))
}

/// The room around a drawing for its strokes, and for the pads that stand outside it.
fn inset(plans: &[&Plan]) -> f64 {
    match plans.iter().all(|plan| pads(plan).is_empty()) {
        true => 2.0,
        false => 7.0,
    }
}

/// What stands under a panel, and its height. No style hides that a floorplan is illegal.
fn footer(panel: &Panel, scene: &Scene, width: f64) -> (Group, f64) {
    /// A wider panel has its figures in two columns.
    const WIDEST_COLUMN: f64 = 340.0;
    let mut group = Group::new();
    let mut top = 0.0;
    if !scene.violations.is_empty() {
        let verdict = Label::new(&not_legal(&scene.violations), SMALL_FONT).bold();
        let verdict = verdict.within(width).at(0.0, SMALL_ROW / 2.0);
        group.append(verdict.set("fill", ALARM));
        top = SMALL_ROW;
    }
    let mut entries: Vec<Entry> = match scene.style.hides_figures {
        true => Vec::new(),
        false => key_figures(panel.plan, &panel.extras, false),
    };
    let (parts, each) = match width > WIDEST_COLUMN {
        true => {
            let second = entries.split_off(entries.len().div_ceil(2));
            (vec![entries, second], width / 2.0 - 12.0)
        }
        false => (vec![entries], width),
    };
    let mut height = top;
    for (index, part) in parts.into_iter().enumerate() {
        let mut column = Column::small(each);
        column.section("", part);
        height = height.max(top + column.height);
        group.append(moved(column.group, index as f64 * (width - each), top));
    }
    (group, height)
}

fn counts(problem: &Problem) -> String {
    let design = &problem.design;
    let mut counts = vec![
        count(design.blocks.len(), "block"),
        count(design.nets.len(), "net"),
    ];
    if !design.pads.is_empty() {
        counts.push(count(design.pads.len(), "pad"));
    }
    counts.extend(problem.is_stacked().then(|| count(problem.dies(), "die")));
    counts.join(", ")
}

fn not_legal(violations: &[Violation]) -> String {
    format!("Not legal: {}", count(violations.len(), "violation"))
}

fn banner(violations: &[Violation], rect: Rect) -> Group {
    let verdict = Label::new(&not_legal(violations), 14.0).bold();
    let indent = verdict.width() + 24.0;
    let first = Label::new(&violations[0].to_string(), 12.0).within(rect.width - indent - 10.0);
    Group::new()
        .set("fill", PAPER)
        .add(rectangle(rect).set("rx", 3).set("fill", ALARM))
        .add(verdict.at(rect.x + 10.0, rect.centre().y))
        .add(first.at(rect.x + indent, rect.centre().y))
}
