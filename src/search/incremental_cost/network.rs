//! The power network's half perimeter: one box around the blocks of each voltage.

use super::placement::{BlockPlace, Placement};
use super::term::Term;
use crate::anneal::Journal;
use crate::result::Sample;
use crate::search::instance::Instance;

/// How far a box reaches to the left, down, right and up, each counted outwards.
type Reach = [i32; 4];

const EMPTY: Reach = [i32::MIN; 4];

#[derive(Clone)]
pub struct PowerNetwork {
    weight: f64,
    unit: f64,
    boxes: Journal<Reach>,
}

impl PowerNetwork {
    pub fn boxed<'a>(instance: &Instance) -> Option<Box<dyn Term<'a> + 'a>> {
        let weight = instance.problem.settings.weights.power_network;
        let supplies = instance.supplies.as_ref().filter(|_| weight > 0.0)?;
        let boxes = Journal::new(vec![EMPTY; supplies.voltages.len()]);
        Some(Box::new(Self {
            weight,
            unit: instance.grid.unit,
            boxes,
        }))
    }

    fn half_perimeter(&self) -> f64 {
        let used = self.boxes.iter().filter(|&&reach| reach != EMPTY);
        used.flatten().map(|&side| f64::from(side)).sum::<f64>() * self.unit
    }

    fn include(&mut self, placement: &Placement, block: usize) {
        let supply = usize::from(placement.supplies[block]);
        let (old, own) = (self.boxes[supply], reach_of(placement.places[block]));
        let new = std::array::from_fn(|side| old[side].max(own[side]));
        if new != old {
            self.boxes.set(supply, new);
        }
    }
}

impl<'a> Term<'a> for PowerNetwork {
    fn update(&mut self, placement: &Placement) {
        // A box can shrink only if a block has left one of its sides.
        let mut shrinking = 0u64;
        for (block, old) in placement.places.changes() {
            let supply = placement.supplies[block];
            let (all, old, new) = (
                self.boxes[usize::from(supply)],
                reach_of(old),
                reach_of(placement.places[block]),
            );
            shrinking |=
                u64::from((0..4).any(|side| old[side] == all[side] && new[side] < old[side]))
                    << supply;
        }
        for (_, old) in placement.supplies.changes() {
            shrinking |= 1 << old;
        }
        if shrinking != 0 {
            for supply in (0..self.boxes.len()).filter(|supply| shrinking >> supply & 1 == 1) {
                self.boxes.set(supply, EMPTY);
            }
            for block in (0..placement.places.len())
                .filter(|&block| shrinking >> placement.supplies[block] & 1 == 1)
            {
                self.include(placement, block);
            }
        }
        let moved = placement.places.changes().map(|(block, _)| block);
        for block in moved.chain(placement.supplies.changes().map(|(block, _)| block)) {
            self.include(placement, block);
        }
    }

    fn cost(&self) -> f64 {
        self.weight * libm::log(self.half_perimeter().max(self.unit))
    }

    fn commit(&mut self) {
        self.boxes.commit();
    }

    fn undo(&mut self) {
        self.boxes.undo();
    }

    fn record(&self, sample: &mut Sample) {
        sample.power_network_hpwl = Some(self.half_perimeter());
    }

    fn duplicate(&self) -> Box<dyn Term<'a> + 'a> {
        Box::new(self.clone())
    }
}

fn reach_of(
    BlockPlace {
        centre: [x, y],
        size: [width, height],
        ..
    }: BlockPlace,
) -> Reach {
    [width / 2 - x, height / 2 - y, width / 2 + x, height / 2 + y]
}
