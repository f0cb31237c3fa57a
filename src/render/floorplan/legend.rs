//! What the colours and marks of a floorplan mean.

use svg::node::element::{Group, Path, Rectangle};

use super::blocks::{edge, macros, shaded};
use super::islands::{BORDER, hatched, island_name};
use super::wiring::pad_mark;
use super::{Overlay, Scene};
use crate::floorplan::PlacedBlock;
use crate::model::Rect;
use crate::render::figures::{count, quantity, volts};
use crate::render::legend::{COLUMN_WIDTH, Column, Entry, SYMBOL};
use crate::render::page::rectangle;
use crate::render::palette::{Colour, INK, PAPER, WIRE};
use crate::render::pixels::px;
use crate::render::units::Dimension;

/// The most supplies, and the most islands, that a column lists.
const MOST_ROWS: usize = 12;

/// The supplies of one floorplan, or the scale of its heat map.
pub(super) fn colours(scene: &Scene, column: &mut Column) {
    match &scene.colours.heat {
        Some(scale) => column.section(&scale.name, vec![scale.bar(COLUMN_WIDTH)]),
        None => {
            let highest_first = scene.colours.supplies.used.iter().rev();
            let supplies = highest_first.map(|&voltage| Entry {
                value: count_blocks(scene, |block| block.voltage == Some(voltage)),
                ..supply(scene, voltage)
            });
            column.section("Supplies", first_few(supplies));
        }
    }
}

pub(super) fn islands_and_marks(scene: &Scene, column: &mut Column) {
    let islands = scene.joined_islands.iter().map(|own| island(scene, own));
    column.section("Islands", first_few(islands));
    column.section("", marks(std::slice::from_ref(scene)));
}

/// The legend that panels share, for lines of `width`.
pub(super) fn shared(scenes: &[Scene], width: f64) -> Vec<Entry> {
    let first = &scenes[0];
    let mut entries = match &first.colours.heat {
        Some(scale) => vec![
            Entry::figure(&scale.name, String::new()),
            scale.bar((width - 6.0).min(190.0)),
        ],
        None => (first.colours.supplies.used.iter())
            .map(|&voltage| supply(first, voltage))
            .collect(),
    };
    let islands = || scenes.iter().flat_map(|scene| scene.islands);
    for (sleeps, name) in [(false, "Island"), (true, "Island that sleeps")] {
        if islands().any(|island| island.sleep_group.is_some() == sleeps) {
            entries.push(Entry::new(island_symbol(PAPER, sleeps), name));
        }
    }
    entries.extend(marks(scenes));
    entries
}

/// A bar of a round length, of at most `longest` on the page.
pub(super) fn scale_bar(scene: &Scene, longest: f64) -> Entry {
    let most = longest / scene.view.scale();
    let unit = scene.units.suiting(Dimension::Length, most);
    let decade = libm::exp10(libm::log10(most * unit.factor).floor()) / unit.factor;
    let round = [5.0, 2.0].into_iter().find(|times| times * decade <= most);
    let length = round.unwrap_or(1.0) * decade;
    let width = (length * scene.view.scale()).min(longest);
    let bar = Path::new()
        .set("id", "scale-bar")
        .set("d", format!("M1 -4V4M1 0h{}v-4v8", px(width)))
        .set("fill", "none")
        .set("stroke", INK)
        .set("stroke-width", 1.25);
    Entry {
        symbol: Some((Group::new().add(bar), width + 1.0)),
        name: match unit.symbol {
            "" => format!("{} units", quantity(length)),
            _ => unit.text(length),
        },
        ..Entry::default()
    }
}

/// One entry for each name, but none for a heat map.
pub(super) fn of_overlays<'a>(overlays: impl Iterator<Item = &'a Overlay>) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    for overlay in overlays.filter(|overlay| !overlay.marks.is_heat()) {
        let entry = Entry::new(overlay.marks.symbol(SYMBOL), &overlay.title());
        if entries.iter().all(|earlier| earlier.name != entry.name) {
            entries.push(entry);
        }
    }
    entries
}

fn supply(scene: &Scene, voltage: f64) -> Entry {
    let colour = scene.colours.supplies.colour(Some(voltage));
    Entry::new(swatch(colour), &volts(voltage))
}

fn island(scene: &Scene, rectangles: &[usize]) -> Entry {
    let island = &scene.islands[rectangles[0]];
    let fill = match scene.colours.heat {
        Some(_) => PAPER,
        None => scene.colours.supplies.colour(Some(island.voltage)),
    };
    let name = format!("{} · {}", island_name(rectangles[0]), volts(island.voltage));
    let die = scene
        .problem
        .is_stacked()
        .then(|| format!("die {}", island.die));
    let sleep = island.sleep_group.as_ref().map(|name| {
        let group = (scene.problem.power.as_ref()).and_then(|power| island.sleeps_with(power));
        let share = group.map(|group| format!(" {}%", quantity(100.0 * group.idle)));
        format!("asleep{} with {name}", share.unwrap_or_default())
    });
    let is_member = |block: &&PlacedBlock| block.island.is_some_and(|at| rectangles.contains(&at));
    Entry {
        value: count_blocks(scene, is_member),
        note: Vec::from_iter(die.into_iter().chain(sleep)).join(", "),
        ..Entry::new(island_symbol(fill, island.sleep_group.is_some()), &name)
    }
}

fn island_symbol(fill: Colour, sleeps: bool) -> Group {
    let border = swatch(fill).set("stroke", INK);
    let symbol = Group::new().add(border.set("stroke-width", BORDER * 0.8));
    match sleeps {
        true => symbol.add(hatched(SYMBOL)),
        false => symbol,
    }
}

fn marks(scenes: &[Scene]) -> Vec<Entry> {
    let mut entries = Vec::new();
    for (is_to_scale, name) in [(true, "Pad"), (false, "Pad, farther out than drawn")] {
        let has_one =
            |scene: &Scene| (scene.pads.iter()).any(|&pad| scene.view.shows(pad) == is_to_scale);
        if scenes.iter().any(has_one) {
            entries.push(Entry::new(
                pad_mark(SYMBOL.centre(), 6.0, is_to_scale),
                name,
            ));
        }
    }
    let has_macros = |scene: &&Scene| macros(scene) > 0 && scene.colours.heat.is_none();
    if let Some(scene) = scenes.iter().find(has_macros) {
        let voltage = scene.floorplan.blocks.first().and_then(|own| own.voltage);
        let fill = shaded(scene.colours.supplies.colour(voltage));
        let symbol = rectangle(SYMBOL)
            .set("fill", fill)
            .set("stroke", edge(fill));
        entries.push(Entry::new(symbol, "Macro (darker than clusters)"));
    }
    let overlays = scenes.iter().flat_map(|scene| scene.extras.drawn());
    entries.extend(of_overlays(overlays));
    if scenes[0].style.nets {
        let line = Rect::between([SYMBOL.x, -0.5], [SYMBOL.right(), 0.5]);
        entries.push(Entry::new(rectangle(line).set("fill", WIRE), "Net"));
    }
    entries
}

fn first_few(entries: impl ExactSizeIterator<Item = Entry>) -> Vec<Entry> {
    let more = entries.len().saturating_sub(MOST_ROWS);
    let rest = (more > 0).then(|| Entry::figure(&format!("and {more} more"), String::new()));
    entries.take(MOST_ROWS).chain(rest).collect()
}

fn swatch(fill: Colour) -> Rectangle {
    rectangle(SYMBOL)
        .set("fill", fill)
        .set("stroke", edge(fill))
        .set("stroke-width", 0.75)
}

fn count_blocks(scene: &Scene, which: impl Fn(&&PlacedBlock) -> bool) -> String {
    count(scene.floorplan.blocks.iter().filter(which).count(), "block")
}
