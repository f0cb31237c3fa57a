//! The distance from the islands to their supply pins.

use super::metrics::Metrics;
use super::placement::Placement;
use super::term::{Price, Refusal, Term, Tracking};
use super::tracker::{GridProblem, Tracker};
use crate::anneal::Staged;
use crate::floorplan::grid::{Grid, Xy};
use crate::floorplan::{Feed, Floorplan, feeds, shortest_feeds};
use crate::model::{Method, Problem, Rect, SupplyPin};

pub const PIN_DISTANCE: Term = Term {
    key: "pin_distance",
    description: "This weighs the islands' distance from their pins (scale: √ block area).",
    scale: Some(|problem| problem.design.block_area().sqrt()),
    refusal,
    measure,
    metric: |_, metrics| metrics.pin_distance,
    tracking: Tracking::Exact(tracker),
    // Refinement moves an island only as its blocks move, and has no net for it.
    gradient: None,
};

fn refusal(problem: &Problem) -> Option<Refusal> {
    if problem.settings.supplies.pins.is_empty() {
        return Some((
            "there are no supply pins to be near",
            r#"list them, as in `voltage.pins = [{ x = 0, y = "50%" }]`"#,
        ));
    }
    (problem.settings.voltage.method == Method::PerBlock).then_some((
        "the `per-block` method has no islands to bring near their pins",
        "set `voltage.method` to `islands`",
    ))
}

fn measure(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
    if problem.power.is_some() && !problem.settings.supplies.pins.is_empty() {
        let feeds = feeds(problem, floorplan);
        metrics.pin_distance = Some(feeds.iter().fold(0.0, |sum, feed| sum + feed.length()));
    }
}

fn tracker(on_grid: &GridProblem, price: Price) -> Option<Box<dyn Tracker>> {
    on_grid.voltages?;
    Some(Box::new(PinDistance {
        price,
        grid: on_grid.grid,
        fixed_outline: on_grid.outline,
        pins: on_grid.problem.settings.supplies.pins.clone(),
        islands: Vec::new(),
        matched: Default::default(),
        distance: Staged::default(),
    }))
}

/// The lower left and the upper right corner.
type Corners = [Xy; 2];

/// Matches islands and pins anew whenever an island changes.
#[derive(Clone)]
struct PinDistance {
    price: Price,
    grid: Grid,
    fixed_outline: Option<Xy>,
    pins: Vec<SupplyPin>,
    /// Each island's label and the box around its blocks.
    islands: Vec<(u32, Corners)>,
    /// The same, and the outline, as of the last matching, with the distance that it gave.
    matched: (Vec<(u32, Corners)>, Xy, f64),
    distance: Staged<f64>,
}

impl PinDistance {
    fn measure(&self, outline: Xy) -> f64 {
        let place = |pin: &SupplyPin| pin.position(self.grid.size(outline));
        let pins: Vec<_> = self.pins.iter().map(place).collect();
        let islands: Vec<_> = self
            .islands
            .iter()
            .map(|&(_, at)| rect(self.grid, at))
            .collect();
        shortest_feeds(&islands, &pins)
            .iter()
            .map(Feed::length)
            .sum()
    }
}

impl Tracker for PinDistance {
    fn update(&mut self, placement: &Placement) {
        self.islands.clear();
        let mut extent = [0; 2];
        for (place, island) in placement.places.iter().zip(&*placement.islands) {
            let [low, high] = place.corners();
            extent = [0, 1].map(|axis| high[axis].max(extent[axis]));
            let Some(label) = *island else { continue };
            match self.islands.iter_mut().find(|known| known.0 == label) {
                Some((_, [least, most])) => {
                    *least = [0, 1].map(|axis| low[axis].min(least[axis]));
                    *most = [0, 1].map(|axis| high[axis].max(most[axis]));
                }
                None => self.islands.push((label, [low, high])),
            }
        }
        let outline = self.fixed_outline.unwrap_or(extent);
        if (&self.islands, outline) != (&self.matched.0, self.matched.1) {
            (self.matched.1, self.matched.2) = (outline, self.measure(outline));
            self.matched.0.clone_from(&self.islands);
        }
        self.distance.now = self.matched.2;
    }

    fn cost(&self) -> f64 {
        self.price.cost(self.distance.now)
    }

    fn commit(&mut self) {
        self.distance.commit();
    }

    fn undo(&mut self) {
        self.distance.undo();
    }
}

fn rect(grid: Grid, [low, high]: Corners) -> Rect {
    Rect {
        x: grid.length(low[0]),
        y: grid.length(low[1]),
        width: grid.length(high[0] - low[0]),
        height: grid.length(high[1] - low[1]),
    }
}
