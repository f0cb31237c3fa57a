//! The estimate from move to move. Only the nets of blocks that have moved are taken off the cuts.

use std::sync::Arc;

use super::cuts::{Bounds, Crossing, Cuts, Netlist, pad_bounds};
use crate::anneal::{Journal, Staged};
use crate::floorplan::grid::{Grid, Xy};
use crate::model::Problem;
use crate::objective::{GridProblem, Placement, Price, Tracker};

pub fn boxed(on_grid: &GridProblem, price: Price) -> Option<Box<dyn Tracker>> {
    let (problem, design) = (on_grid.problem, &on_grid.problem.design);
    let netlist = Netlist::new(problem);
    let outline = on_grid.outline.unwrap_or([1; 2]);
    Some(Box::new(Congestion {
        price,
        grid: on_grid.grid,
        is_outline_free: on_grid.outline.is_none(),
        die: Die::new(problem, on_grid.grid, outline)?,
        earlier_die: None,
        problem: Arc::new(problem.clone()),
        netlist: Arc::new(netlist),
        blocks: Journal::new(vec![Bounds::NONE; design.blocks.len()]),
        crossings: Journal::new(vec![Crossing::default(); design.nets.len()]),
        stale: Vec::new(),
        is_stale: vec![false; design.nets.len()],
        overflow: Staged::new(0.0),
    }))
}

/// What depends on the outline.
#[derive(Clone)]
struct Die {
    outline: Xy,
    pads: Arc<[Bounds]>,
    cuts: Cuts,
}

impl Die {
    fn new(problem: &Problem, grid: Grid, outline: Xy) -> Option<Self> {
        Some(Self {
            outline,
            pads: pad_bounds(problem, grid.size(outline)).into(),
            cuts: Cuts::new(problem, grid.size(outline))?,
        })
    }
}

#[derive(Clone)]
struct Congestion {
    price: Price,
    grid: Grid,
    is_outline_free: bool,
    problem: Arc<Problem>,
    netlist: Arc<Netlist>,
    die: Die,
    /// As of the last commit, if there has been an update since.
    earlier_die: Option<Die>,
    blocks: Journal<Bounds>,
    crossings: Journal<Crossing>,
    /// The nets to look at again, as a list and as marks.
    stale: Vec<u32>,
    is_stale: Vec<bool>,
    overflow: Staged<f64>,
}

impl Congestion {
    /// Returns whether the outline has changed, which clears the cuts.
    fn follow_outline(&mut self, placement: &Placement) -> bool {
        let corners = placement.places.iter().map(|place| place.corners()[1]);
        let extent = corners.fold([1; 2], |most, own| {
            [most[0].max(own[0]), most[1].max(own[1])]
        });
        let die = (extent != self.die.outline).then(|| Die::new(&self.problem, self.grid, extent));
        let Some(die) = die.flatten() else {
            return false;
        };
        self.die = die;
        true
    }
}

impl Tracker for Congestion {
    fn update(&mut self, placement: &Placement) {
        self.earlier_die.get_or_insert_with(|| self.die.clone());
        for (block, _) in placement.places.changes() {
            let corners = placement.places[block].corners();
            let [low, high] = corners.map(|corner| corner.map(|at| self.grid.length(at)));
            self.blocks.set(block, Bounds::of(low, high));
            for &net in &self.netlist.nets_of_block[block] {
                if !std::mem::replace(&mut self.is_stale[net as usize], true) {
                    self.stale.push(net);
                }
            }
        }
        // The first update also counts the nets that have only pads.
        let is_first = self.crossings.first() == Some(&Crossing::default());
        let is_cleared = self.is_outline_free && self.follow_outline(placement);
        if is_first || is_cleared {
            self.stale.clear();
            self.stale.extend(0..self.is_stale.len() as u32);
        }
        let Die { pads, cuts, .. } = &mut self.die;
        for net in self.stale.drain(..).map(|net| net as usize) {
            self.is_stale[net] = false;
            let crossing = cuts.crossing(&self.netlist.bounds(net, pads[net], &self.blocks));
            let (old, bits) = (self.crossings[net], self.netlist.bits[net]);
            if is_cleared || crossing != old {
                cuts.add(&old, if is_cleared { 0 } else { -bits });
                cuts.add(&crossing, bits);
                self.crossings.set(net, crossing);
            }
        }
        self.overflow.now = cuts.overflow();
    }

    fn cost(&self) -> f64 {
        self.price.cost(self.overflow.now)
    }

    fn commit(&mut self) {
        self.earlier_die = None;
        self.blocks.commit();
        self.crossings.commit();
        self.overflow.commit();
    }

    fn undo(&mut self) {
        if let Some(die) = self.earlier_die.take() {
            self.die = die;
        }
        self.blocks.undo();
        self.crossings.undo();
        self.overflow.undo();
    }
}
