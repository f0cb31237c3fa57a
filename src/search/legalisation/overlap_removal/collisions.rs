//! Which bodies break a rule, and the price of each pair's breach.

use super::model::OverlapModel;
use crate::layout::{Kind, greater};

/// The factors on the price of the slightest and of the deepest collision after each sweep.
const LEAST_RISE: f64 = 1.05;
const MOST_RISE: f64 = 1.25;
/// The factor on the price of a pair that no longer collides. No price falls below 1.
const DECAY: f64 = 0.98;
/// Keeps prices finite.
const HIGHEST_PRICE: f64 = 1e12;

#[derive(Clone)]
pub struct Collisions {
    /// Pairs of bodies with their depth. A block that leaves the die is paired with itself.
    pairs: Vec<([usize; 2], f64)>,
    /// For each body, the others with which a collision costs more than 1.
    prices: Vec<Vec<(usize, f64)>>,
}

impl Collisions {
    pub fn new(model: &OverlapModel) -> Self {
        Self {
            pairs: find(model),
            prices: vec![Vec::new(); model.layout.bodies.len()],
        }
    }

    /// Finds the collisions anew, and raises their prices.
    pub fn update(&mut self, model: &OverlapModel) {
        self.pairs = find(model);
        for prices in &mut self.prices {
            prices.retain_mut(|(_, price)| {
                *price *= DECAY;
                *price > 1.0
            });
        }
        let deepest = self.pairs.iter().map(|pair| pair.1).fold(0.0, greater);
        for &([a, b], depth) in &self.pairs {
            let rise = (LEAST_RISE + (MOST_RISE - LEAST_RISE) * depth / deepest) / DECAY;
            for (body, other) in [(a, b), (b, a)] {
                match self.prices[body].iter_mut().find(|entry| entry.0 == other) {
                    Some((_, price)) => *price = (*price * rise).min(HIGHEST_PRICE),
                    None => self.prices[body].push((other, rise)),
                }
            }
        }
    }

    pub fn overlap(&self) -> f64 {
        self.pairs.iter().fold(0.0, |sum, pair| sum + pair.1)
    }

    pub fn prices(&self, body: usize) -> &[(usize, f64)] {
        &self.prices[body]
    }

    /// Each body that collides, once.
    pub fn involved(&self) -> Vec<usize> {
        let mut bodies: Vec<usize> = self.pairs.iter().flat_map(|pair| pair.0).collect();
        bodies.sort_unstable();
        bodies.dedup();
        bodies
    }

    /// The floorplan's islands, those first whose edges and members collide most.
    pub fn islands_by_overlap(&self, model: &OverlapModel) -> Vec<usize> {
        let islands = model
            .layout
            .bodies
            .iter()
            .filter(|body| body.kind == Kind::Island);
        let mut overlap = vec![0.0; islands.count()];
        for &(pair, depth) in &self.pairs {
            for body in pair {
                match (
                    model.layout.bodies[body].kind,
                    model.layout.bodies[body].island(),
                ) {
                    (Kind::Island, _) => overlap[body - model.layout.blocks] += 2.0 * depth,
                    (_, Some(home)) => overlap[home - model.layout.blocks] += depth,
                    (_, None) => {}
                }
            }
        }
        let mut islands: Vec<usize> = (0..overlap.len()).collect();
        islands.sort_by(|&a, &b| overlap[b].total_cmp(&overlap[a]));
        islands
    }
}

/// Two fixed bodies were found to agree when the problem was read.
fn find(model: &OverlapModel) -> Vec<([usize; 2], f64)> {
    let (bodies, mut pairs) = (&model.layout.bodies, Vec::new());
    model.neighbours(0.0, |a, b| {
        let depth = model.depth(a, &bodies[a], b);
        if depth > 0.0 && !(bodies[a].is_still() && bodies[b].is_still()) {
            pairs.push(([a, b], depth));
        }
    });
    let movable = (0..model.layout.blocks).filter(|&block| !bodies[block].is_still());
    let overhangs = movable.map(|block| ([block; 2], model.overhang(&bodies[block])));
    pairs.extend(overhangs.filter(|pair| pair.1 > 0.0));
    pairs
}
