//! Fragmentation: the pairs of neighbouring blocks at different voltages.

use wide::i16x8;

use super::metrics::Metrics;
use super::placement::Placement;
use super::term::{Price, Term, Tracking};
use super::tracker::{GridProblem, Tracker};
use crate::anneal::Staged;
use crate::floorplan::grid::position;
use crate::floorplan::{Domain, Domains, Floorplan};
use crate::model::{Method, Problem};

pub const FRAGMENTATION: Term = Term {
    key: "fragmentation",
    description: "This weighs neighbours at different voltages (scale: the number of blocks).",
    scale: Some(|problem| problem.design.blocks.len() as f64),
    refusal: |_| None,
    measure,
    metric: |_, metrics| metrics.fragmentation.map(|pairs| pairs as f64),
    tracking: Tracking::Estimate(tracker),
    gradient: None,
};

fn measure(problem: &Problem, floorplan: &Floorplan, metrics: &mut Metrics) {
    let settings = &problem.settings;
    let is_per_block = !matches!(settings.voltage.method, Method::Single | Method::Islands);
    if problem.power.is_some() && (is_per_block || settings.weights.fragmentation > 0.0) {
        let domains = Domains::new(floorplan);
        metrics.fragmentation = Some(domains.fragmentation);
        metrics.regions = Some(domains.total(|domain| domain.regions));
        metrics.corners = Some(domains.total(Domain::corners));
    }
}

fn tracker(on_grid: &GridProblem, price: Price) -> Option<Box<dyn Tracker>> {
    (on_grid.voltages).map(|_| Box::new(Fragmentation::new(on_grid, price)) as _)
}

const LANES: usize = 8;
/// The widest gap between neighbours, in typical sides, if there is no whitespace.
const LEAST_GAP: f32 = 0.3;

/// The left, lower, right and upper edges, and the supply.
type Entry = [i16; 5];

/// Inside out, and so far from everything.
const ABSENT: Entry = [i16::MAX, i16::MAX, i16::MIN, i16::MIN, 0];

/// Counts the pairs that face each other across no more than the usual whitespace.
#[derive(Clone)]
struct Fragmentation {
    price: Price,
    gap: i16,
    /// The entries of eight blocks at a time, field by field.
    groups: Vec<[[i16; LANES]; 5]>,
    replaced: Vec<(usize, Entry)>,
    pairs: Staged<i32>,
}

impl Fragmentation {
    fn new(on_grid: &GridProblem, price: Price) -> Self {
        let room = |[width, height]: [i32; 2]| width as f32 * height as f32 / on_grid.block_area;
        let spread = on_grid.outline.map_or(1.0, room).sqrt() - 1.0;
        let gap = on_grid.side * (LEAST_GAP + 2.0 * spread);
        Self {
            price,
            gap: position([gap as i32; 2])[0].clamp(1, i16::MAX - 1),
            groups: vec![
                ABSENT.map(|field| [field; LANES]);
                on_grid.problem.design.blocks.len().div_ceil(LANES)
            ],
            replaced: Vec::new(),
            pairs: Staged::new(0),
        }
    }

    fn replace(&mut self, block: usize, entry: Entry) -> Entry {
        let group = &mut self.groups[block / LANES];
        std::array::from_fn(|field| {
            std::mem::replace(&mut group[field][block % LANES], entry[field])
        })
    }

    fn unlike_neighbours(&self, entry: Entry) -> i32 {
        let [left, bottom, right, top, supply] = entry.map(i16x8::splat);
        let (gap, mut count) = (i16x8::splat(self.gap), i16x8::ZERO);
        for group in &self.groups {
            let [lefts, bottoms, rights, tops, supplies] = group.map(i16x8::from);
            let across = lefts.saturating_sub(right).max(left.saturating_sub(rights));
            let up = bottoms.saturating_sub(top).max(bottom.saturating_sub(tops));
            let faces = across.max(up).simd_lt(gap) & across.min(up).simd_lt(i16x8::ZERO);
            count -= faces & !supplies.simd_eq(supply);
        }
        count.to_array().into_iter().map(i32::from).sum()
    }
}

impl Tracker for Fragmentation {
    fn update(&mut self, placement: &Placement) {
        let moved = placement.places.changes().map(|(block, _)| block);
        for block in moved.chain(placement.supplies.changes().map(|(block, _)| block)) {
            let [[left, bottom], [right, top]] = placement.places[block].corners().map(position);
            let new = [left, bottom, right, top, placement.supplies[block].into()];
            let old = self.replace(block, ABSENT);
            if new != old {
                self.pairs.now += self.unlike_neighbours(new) - self.unlike_neighbours(old);
                self.replaced.push((block, old));
            }
            self.replace(block, new);
        }
    }

    fn cost(&self) -> f64 {
        self.price.cost(self.pairs.now.into())
    }

    fn commit(&mut self) {
        self.replaced.clear();
        self.pairs.commit();
    }

    fn undo(&mut self) {
        while let Some((block, old)) = self.replaced.pop() {
            self.replace(block, old);
        }
        self.pairs.undo();
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::floorplan::grid::{Grid, SPAN};
    use crate::objective::BlockPlace;
    use crate::result::testing::example;

    #[test]
    fn the_running_count_equals_a_count_of_all_pairs() {
        let (mut problem, _) = example();
        problem.design.blocks = vec![problem.design.blocks[0].clone(); 21];
        problem.power = None;
        let on_grid = GridProblem {
            problem: &problem,
            grid: Grid::new(&problem),
            outline: None,
            block_area: 1.0,
            side: 1.0,
            voltages: None,
        };
        let mut term = Fragmentation::new(&on_grid, FRAGMENTATION.price(&problem));
        term.gap = 2000;
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut placement = Placement::new(21);
        for step in 0..300 {
            for block in 0..21 {
                if step == 0 || random.random_bool(0.2) {
                    let centre = [0; 2].map(|_| random.random_range(0..SPAN));
                    let place = BlockPlace {
                        centre,
                        size: [SPAN / 5, SPAN / 7],
                        turned: false,
                    };
                    placement.places.set(block, place);
                }
                if random.random_bool(0.1) {
                    placement.supplies.set(block, random.random_range(0..3));
                }
            }
            term.update(&placement);
            if step % 3 == 1 {
                placement.undo();
                term.undo();
            } else {
                placement.commit();
                term.commit();
            }
            let is_counted = |&(a, b): &(usize, usize)| {
                let [p, q] = [a, b].map(|block| placement.places[block].corners().map(position));
                let [x, y] = [0, 1].map(|i| (p[0][i] - q[1][i]).max(q[0][i] - p[1][i]));
                x.max(y) < 2000 && x.min(y) < 0 && placement.supplies[a] != placement.supplies[b]
            };
            let pairs = (0..21).flat_map(|a| (0..a).map(move |b| (a, b)));
            assert_eq!(term.pairs.now as usize, pairs.filter(is_counted).count());
        }
    }
}
