//! An estimate of fragmentation: the pairs of blocks at different voltages that face each other
//! across no more than the usual whitespace.

use wide::i16x8;

use super::netlist::position;
use super::placement::Placement;
use super::term::Term;
use crate::anneal::Staged;
use crate::result::ExtraTerm;
use crate::search::instance::Instance;

const LANES: usize = 8;
/// The widest gap between neighbours, in typical sides, if there is no whitespace.
const LEAST_GAP: f32 = 0.3;

/// The left, lower, right and upper edges, and the supply.
type Entry = [i16; 5];

/// Inside out, and so far from everything.
const ABSENT: Entry = [i16::MAX, i16::MAX, i16::MIN, i16::MIN, 0];

#[derive(Clone)]
pub struct Fragmentation {
    term: ExtraTerm,
    gap: i16,
    /// The entries of eight blocks at a time, field by field.
    groups: Vec<[[i16; LANES]; 5]>,
    replaced: Vec<(usize, Entry)>,
    pairs: Staged<i32>,
}

impl Fragmentation {
    pub fn boxed<'a>(instance: &Instance) -> Option<Box<dyn Term<'a> + 'a>> {
        let term = ExtraTerm::fragmentation(instance.problem);
        (term.weight > 0.0 && instance.supplies.is_some())
            .then(|| Box::new(Self::new(instance, term)) as _)
    }

    fn new(instance: &Instance, term: ExtraTerm) -> Self {
        let room = |[width, height]: [i32; 2]| width as f32 * height as f32 / instance.block_area;
        let spread = instance.outline.map_or(1.0, room).sqrt() - 1.0;
        let gap = instance.side * (LEAST_GAP + 2.0 * spread);
        Self {
            term,
            gap: position([gap as i32; 2])[0].clamp(1, i16::MAX - 1),
            groups: vec![ABSENT.map(|field| [field; LANES]); instance.blocks().div_ceil(LANES)],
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

impl<'a> Term<'a> for Fragmentation {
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
        self.term.cost(self.pairs.now.into())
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

    fn duplicate(&self) -> Box<dyn Term<'a> + 'a> {
        Box::new(self.clone())
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::result::testing::example;
    use crate::search::grid::SPAN;
    use crate::search::incremental_cost::BlockPlace;

    #[test]
    fn the_running_count_equals_a_count_of_all_pairs() {
        let (mut problem, _) = example();
        problem.design.blocks = vec![problem.design.blocks[0].clone(); 21];
        problem.power = None;
        let instance = Instance::new(&problem);
        let mut term = Fragmentation::new(&instance, ExtraTerm::fragmentation(&problem));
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
