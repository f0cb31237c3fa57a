//! Level shifters and the critical path.

use std::collections::BTreeMap;

use super::{Extras, Marks, Overlay};
use crate::floorplan::{Floorplan, LevelShifter, TimingAnalysis, bounding_box};
use crate::model::{Point, Rect};
use crate::render::figures::{count, quantity};
use crate::render::palette::{ACCENTS, INK};
use crate::render::units::{DesignUnits, Dimension};
use crate::result::Plan;

pub fn add(
    Plan {
        problem, floorplan, ..
    }: &Plan,
    extras: &mut Extras,
) {
    let Some(power) = &problem.power else {
        return;
    };
    if let Some(analysis) = TimingAnalysis::new(problem, floorplan) {
        let block = |index: usize| &floorplan.blocks[index];
        let unit = DesignUnits::of(problem).suiting(Dimension::Delay, analysis.cycle_time);
        let delay = unit.text(analysis.arrivals.critical_delay);
        let mut points = vec![block(analysis.arrivals.start).rect.centre()];
        for &signal in &analysis.arrivals.path {
            points.extend(analysis.routes[signal].by_way_of);
            points.push(block(power.signals[signal].to.index()).rect.centre());
        }
        let start = format!(
            "{}, where the critical path starts",
            block(analysis.arrivals.start).name
        );
        extras.overlays.push(Overlay {
            id: "critical-start",
            name: "start of critical path".into(),
            marks: Marks::Dots(ACCENTS[1], vec![(points[0], start)]),
        });
        let line = (points.len() > 1).then(|| (points, format!("critical path, {delay}")));
        extras.overlays.push(Overlay {
            id: "critical-path",
            name: "critical path".into(),
            marks: Marks::Paths(ACCENTS[1], line.into_iter().collect()),
        });
        extras.figures.push(("Critical delay", delay));
        extras
            .figures
            .push(("Cycle time", unit.text(analysis.cycle_time)));
    }
    if power.level_shifter.is_some() {
        let shifters = floorplan.level_shifters.iter();
        extras
            .figures
            .push(("Level shifters", quantity(shifters.len() as f64)));
        extras.overlays.push(Overlay {
            id: "level-shifters",
            name: "level shifter".into(),
            marks: Marks::Boxes(INK, shifter_marks(floorplan)),
        });
    }
}

/// One for each shifter, or for each patch of the die if they are too many to tell apart.
fn shifter_marks(floorplan: &Floorplan) -> Vec<(Rect, String)> {
    const PATCHES: f64 = 128.0;
    let shifters = floorplan.level_shifters.iter();
    if shifters.len() as f64 <= PATCHES * PATCHES {
        let text = |own: &LevelShifter| format!("level shifter, {} to {}", own.from, own.to);
        return shifters.map(|own| (own.rect, text(own))).collect();
    }
    let mut patches = BTreeMap::<[i64; 2], Vec<Rect>>::new();
    for &LevelShifter { rect, .. } in shifters {
        let die = floorplan.outline;
        let patch = [rect.x / die.width, rect.y / die.height].map(|at| (at * PATCHES) as i64);
        patches.entry(patch).or_default().push(rect);
    }
    let mark = |rects: Vec<Rect>| {
        let corners = rects
            .iter()
            .flat_map(|own| [(own.x, own.y), (own.right(), own.top())]);
        let around = bounding_box(corners.map(|(x, y)| Point { x, y }))?;
        Some((around, count(rects.len(), "level shifter")))
    };
    patches.into_values().filter_map(mark).collect()
}
