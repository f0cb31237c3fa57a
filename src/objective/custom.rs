//! The terms that a caller of the library has added. Each has its own weight and scale.

use std::sync::Arc;

use super::metrics::Metrics;
use super::placement::{BlockPlace, Placement};
use super::term::{Gradient, Price, Term, Tracking};
use super::tracker::{GridProblem, Tracker};
use crate::anneal::{Journal, Staged};
use crate::floorplan::Floorplan;
use crate::floorplan::grid::Grid;
use crate::model::{BlockId, BlockView, CustomTerm, Method, Pin, Point, Problem, Pull, Rect};

/// A metric counts as at most this many times its scale, so that every cost is finite.
const MOST_SCALES: f64 = 1e30;

/// All custom terms as one. Its metric is their cost already, so it has no key and no price.
const WITHOUT_PULLS: Term = Term {
    key: "",
    description: "",
    scale: None,
    refusal: |_| None,
    measure,
    metric: |_, metrics| metrics.custom_cost,
    tracking: Tracking::Exact(tracker),
    gradient: None,
};

const WITH_PULLS: Term = Term {
    gradient: Some(|problem, floorplan, _, gradient| add_gradient(problem, floorplan, gradient)),
    ..WITHOUT_PULLS
};

/// The problem's custom terms as one, if it has any. That has a gradient if each of them has.
pub fn as_term(problem: &Problem) -> Option<&'static Term> {
    let terms = &problem.settings.custom_terms;
    match terms.iter().all(|term| term.pulls.is_some()) {
        _ if terms.is_empty() => None,
        true => Some(&WITH_PULLS),
        false => Some(&WITHOUT_PULLS),
    }
}

/// The term's metric, unless the floorplan lacks one of its blocks.
pub fn metric(term: &CustomTerm, floorplan: &Floorplan) -> Option<f64> {
    views(term, floorplan).map(|views| measured(term, &views))
}

fn measured(term: &CustomTerm, views: &[BlockView]) -> f64 {
    // In this order, NaN counts as the worst.
    (term.measure.call(views).min(MOST_SCALES * term.scale)).max(0.0)
}

fn price(term: &CustomTerm) -> Price {
    Price::scaled(term.weight, term.scale)
}

fn views(term: &CustomTerm, floorplan: &Floorplan) -> Option<Vec<BlockView>> {
    let view = |&block: &usize| {
        let placed = floorplan.blocks.get(block)?;
        Some(BlockView {
            rect: term.real_rect(block, placed.rect),
            voltage: placed.voltage,
            die: placed.die,
        })
    };
    term.blocks.iter().map(view).collect()
}

fn measure(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
    let cost = |term| Some(price(term).cost(metric(term, floorplan)?));
    metrics.custom_cost = problem.settings.custom_terms.iter().map(cost).sum();
}

/// Adds the pulls of the terms that have any. A pull that makes no sense is left out.
pub fn add_gradient(problem: &Problem, floorplan: &Floorplan, gradient: &mut dyn Gradient) {
    for term in &problem.settings.custom_terms {
        let Some(pulls) = &term.pulls else { continue };
        let Some(views) = views(term, floorplan) else {
            continue;
        };
        let slope = price(term).slope(measured(term, &views));
        let is_sound = |strength: f64| ((slope * strength) as f32).is_finite();
        let centre = |seen: usize| {
            let (block, offset) = (BlockId(*term.blocks.get(seen)? as u32), Point::default());
            Some(Pin::Block { block, offset })
        };
        for pull in pulls.call(&views) {
            match pull {
                Pull::Together { blocks, strength } if is_sound(strength) => {
                    let pins = Vec::from_iter(blocks.into_iter().filter_map(centre));
                    gradient.add_net(&pins, false, slope * strength);
                }
                Pull::Towards {
                    block,
                    point,
                    strength,
                } if is_sound(strength) && (point.x + point.y).is_finite() => {
                    if let Some(&block) = term.blocks.get(block) {
                        gradient.add_anchor(block, point, slope * strength);
                    }
                }
                _ => {}
            }
        }
    }
}

fn tracker(on_grid: &GridProblem, _: Price) -> Option<Box<dyn Tracker>> {
    let problem = on_grid.problem;
    // Otherwise the trees report no supplies.
    let has_supplies =
        problem.seeks_islands() || problem.settings.voltage.method == Method::PerBlock;
    let track = |term: &CustomTerm| Tracked {
        term: Arc::new(term.clone()),
        seen: Journal::new(vec![None; term.blocks.len()]),
        cost: Staged::default(),
    };
    Some(Box::new(CustomTracker {
        grid: on_grid.grid,
        voltages: on_grid.voltages.filter(|_| has_supplies).map(Arc::from),
        chip_voltage: problem.power.as_ref().map(|power| power.chip_voltage),
        terms: problem.settings.custom_terms.iter().map(track).collect(),
        views: Vec::new(),
    }))
}

/// Measures a term anew whenever one of its blocks has changed.
#[derive(Clone)]
struct CustomTracker {
    grid: Grid,
    voltages: Option<Arc<[f64]>>,
    chip_voltage: Option<f64>,
    terms: Vec<Tracked>,
    /// Kept only for its memory.
    views: Vec<BlockView>,
}

#[derive(Clone)]
struct Tracked {
    term: Arc<CustomTerm>,
    /// The place and the supply of each of the term's blocks, as they were last measured.
    seen: Journal<Option<(BlockPlace, u8)>>,
    cost: Staged<f64>,
}

impl Tracker for CustomTracker {
    fn update(&mut self, placement: &Placement) {
        for Tracked { term, seen, cost } in &mut self.terms {
            let mut has_changed = false;
            for (index, &block) in term.blocks.iter().enumerate() {
                let now = Some((placement.places[block], placement.supplies[block]));
                if seen[index] != now {
                    seen.set(index, now);
                    has_changed = true;
                }
            }
            if !has_changed {
                continue;
            }
            self.views.clear();
            self.views.extend(term.blocks.iter().map(|&block| {
                let corners = placement.places[block].corners();
                let [low, high] = corners.map(|corner| corner.map(|at| self.grid.length(at)));
                let supply = usize::from(placement.supplies[block]);
                BlockView {
                    rect: term.real_rect(block, Rect::between(low, high)),
                    voltage: (self.voltages.as_ref().map(|all| all[supply])).or(self.chip_voltage),
                    die: 0,
                }
            }));
            cost.now = price(term).cost(measured(term, &self.views));
        }
    }

    fn cost(&self) -> f64 {
        self.terms.iter().map(|tracked| tracked.cost.now).sum()
    }

    fn commit(&mut self) {
        for tracked in &mut self.terms {
            tracked.seen.commit();
            tracked.cost.commit();
        }
    }

    fn undo(&mut self) {
        for tracked in &mut self.terms {
            tracked.seen.undo();
            tracked.cost.undo();
        }
    }
}
