//! Level shifters and the critical path.

use super::{Extras, Marks, Overlay};
use crate::floorplan::TimingAnalysis;
use crate::render::figures::quantity;
use crate::render::palette::{ACCENTS, INK};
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
    if let Some(analysis) = TimingAnalysis::new(power, floorplan) {
        let block = |index: usize| &floorplan.blocks[index];
        let delay = quantity(analysis.arrivals.critical_delay);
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
            .push(("Cycle time", quantity(analysis.cycle_time)));
    }
    if power.level_shifter.is_some() {
        let shifters = floorplan.level_shifters.iter();
        extras
            .figures
            .push(("Level shifters", quantity(shifters.len() as f64)));
        let marks = shifters.map(|shifter| {
            (
                shifter.rect,
                format!("level shifter, {} to {}", shifter.from, shifter.to),
            )
        });
        extras.overlays.push(Overlay {
            id: "level-shifters",
            name: "level shifter".into(),
            marks: Marks::Boxes(INK, marks.collect()),
        });
    }
}
