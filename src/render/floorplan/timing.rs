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
        let start = block(analysis.arrivals.start);
        let text = format!("{}, where the critical path starts", start.name);
        let dot = [(start.die, (start.rect.centre(), text))];
        extras.overlays.extend(Overlay::per_die(
            "critical-start",
            "start of critical path",
            dot,
            |own| Marks::Dots(ACCENTS[1], own),
        ));
        // Where the path changes die, it goes on at the same place of the other.
        let (mut stretches, mut vias) = (vec![(start.die, vec![start.rect.centre()])], Vec::new());
        for &signal in &analysis.arrivals.path {
            let ends = [power.signals[signal].from, power.signals[signal].to];
            let [from, to] = ends.map(|end| block(end.index()));
            if from.die != to.die {
                let via = (
                    from.rect.centre(),
                    format!("from die {} to die {}", from.die, to.die),
                );
                vias.extend([from.die, to.die].map(|die| (die, via.clone())));
                stretches.push((to.die, vec![from.rect.centre()]));
            }
            let (_, points) = stretches.last_mut().expect("the path has a start");
            points.extend(analysis.routes[signal].by_way_of);
            points.push(to.rect.centre());
        }
        let lines = (stretches.into_iter().filter(|(_, points)| points.len() > 1))
            .map(|(die, points)| (die, (points, format!("critical path, {delay}"))));
        extras.overlays.extend(Overlay::per_die(
            "critical-path",
            "critical path",
            lines,
            |own| Marks::Paths(ACCENTS[1], own),
        ));
        extras.overlays.extend(Overlay::per_die(
            "critical-vias",
            "via of critical path",
            vias,
            |own| Marks::Dots(ACCENTS[0], own),
        ));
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
        let marks = shifter_marks(floorplan);
        extras.overlays.extend(Overlay::per_die(
            "level-shifters",
            "level shifter",
            marks,
            |own| Marks::Boxes(INK, own),
        ));
    }
}

/// One for each shifter, or for each patch of the die if they are too many to tell apart.
fn shifter_marks(floorplan: &Floorplan) -> Vec<(usize, (Rect, String))> {
    const PATCHES: f64 = 128.0;
    let shifters = floorplan.level_shifters.iter();
    if shifters.len() as f64 <= PATCHES * PATCHES {
        let text = |own: &LevelShifter| format!("level shifter, {} to {}", own.from, own.to);
        return shifters
            .map(|own| (own.die, (own.rect, text(own))))
            .collect();
    }
    let mut patches = BTreeMap::<(usize, [i64; 2]), Vec<Rect>>::new();
    for &LevelShifter { rect, die, .. } in shifters {
        let size = floorplan.outline;
        let patch = [rect.x / size.width, rect.y / size.height].map(|at| (at * PATCHES) as i64);
        patches.entry((die, patch)).or_default().push(rect);
    }
    let mark = |((die, _), rects): ((usize, _), Vec<Rect>)| {
        let corners = rects
            .iter()
            .flat_map(|own| [(own.x, own.y), (own.right(), own.top())]);
        let around = bounding_box(corners.map(|(x, y)| Point { x, y }))?;
        Some((die, (around, count(rects.len(), "level shifter"))))
    };
    patches.into_iter().filter_map(mark).collect()
}
