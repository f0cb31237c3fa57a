//! The distance from the islands to their supply pins, matched anew whenever an island changes.

use super::placement::Placement;
use super::term::Term;
use crate::anneal::Staged;
use crate::model::{Rect, SupplyPin};
use crate::result::{ExtraTerm, Feed, shortest_feeds};
use crate::search::grid::{Grid, Xy};
use crate::search::instance::Instance;

/// The lower left and the upper right corner.
type Corners = [Xy; 2];

#[derive(Clone)]
pub struct PinDistance<'a> {
    instance: &'a Instance<'a>,
    term: ExtraTerm,
    /// Each island's label and the box around its blocks.
    islands: Vec<(u32, Corners)>,
    /// The same, and the outline, as of the last matching, with the distance that it gave.
    matched: (Vec<(u32, Corners)>, Xy, f64),
    distance: Staged<f64>,
}

impl<'a> PinDistance<'a> {
    pub fn boxed(instance: &'a Instance<'a>) -> Option<Box<dyn Term<'a> + 'a>> {
        let term = ExtraTerm::pin_distance(instance.problem);
        let is_wanted = term.weight > 0.0 && instance.supplies.is_some();
        is_wanted.then(|| {
            Box::new(Self {
                instance,
                term,
                islands: Vec::new(),
                matched: Default::default(),
                distance: Staged::default(),
            }) as _
        })
    }

    fn measure(&self, outline: Xy) -> f64 {
        let Instance { problem, grid, .. } = self.instance;
        let place = |pin: &SupplyPin| pin.position(grid.size(outline));
        let pins: Vec<_> = problem.settings.supplies.pins.iter().map(place).collect();
        let islands: Vec<_> = self
            .islands
            .iter()
            .map(|&(_, at)| rect(*grid, at))
            .collect();
        shortest_feeds(&islands, &pins)
            .iter()
            .map(Feed::length)
            .sum()
    }
}

impl<'a> Term<'a> for PinDistance<'a> {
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
        let outline = self.instance.outline.unwrap_or(extent);
        if (&self.islands, outline) != (&self.matched.0, self.matched.1) {
            (self.matched.1, self.matched.2) = (outline, self.measure(outline));
            self.matched.0.clone_from(&self.islands);
        }
        self.distance.now = self.matched.2;
    }

    fn cost(&self) -> f64 {
        self.term.cost(self.distance.now)
    }

    fn commit(&mut self) {
        self.distance.commit();
    }

    fn undo(&mut self) {
        self.distance.undo();
    }

    fn duplicate(&self) -> Box<dyn Term<'a> + 'a> {
        Box::new(self.clone())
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
