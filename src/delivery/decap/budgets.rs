//! Zhao, Roy and Koh's decap budgets (2002): where sizing starts, and what it is compared with.

use super::Testbench;
use crate::delivery::Chip;
use crate::error::Result;
use crate::mesh::{Mesh, zhao_budget};
use crate::model::Rect;

/// The blocks that are too noisy without decap, noisiest first.
pub struct Budgets(Vec<Budget>);

struct Budget {
    farads: f64,
    /// The nodes that have whitespace, nearest to the block first.
    sites: Vec<u32>,
}

impl Budgets {
    pub fn new(
        chip: &Chip,
        mesh: &Mesh,
        testbench: &Testbench,
        capacities: &[f64],
    ) -> Result<Self> {
        let mut noise = testbench.noise_map(&testbench.no_decap())?;
        // The map is from the coarse step. Its peak must be the one by which the supply failed.
        let gain =
            testbench.peak(&testbench.no_decap())?.drop / noise.iter().copied().fold(0.0, f64::max);
        noise.iter_mut().for_each(|noise| *noise *= gain);

        let mut noisy = Vec::new();
        for consumer in &testbench.supply.consumers {
            let rect = consumer.rect();
            let taps = mesh.taps(rect).into_iter();
            let noise = taps.map(|tap| noise[tap.0 as usize]).fold(0.0, f64::max);
            let charge = consumer.current() * chip.units.clock_period;
            let farads = zhao_budget(charge, noise, testbench.limit);
            if farads > 0.0 {
                let sites = sites_by_distance(mesh, capacities, rect);
                noisy.push((noise, Budget { farads, sites }));
            }
        }
        noisy.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(Self(noisy.into_iter().map(|(_, budget)| budget).collect()))
    }

    pub fn total(&self) -> f64 {
        self.0.iter().map(|budget| budget.farads).sum()
    }

    /// The farads at each node when the budgets are scaled to `total` and take the nearest room.
    pub fn spread(&self, total: f64, capacities: &[f64]) -> Vec<f64> {
        let mut farads = vec![0.0; capacities.len()];
        let scale = total / self.total();
        for budget in &self.0 {
            let mut left = scale * budget.farads;
            for &site in &budget.sites {
                let taken = left.min(capacities[site as usize] - farads[site as usize]);
                farads[site as usize] += taken;
                left -= taken;
            }
        }
        farads
    }
}

fn sites_by_distance(mesh: &Mesh, capacities: &[f64], rect: Rect) -> Vec<u32> {
    let distance = |&node: &u32| rect.distance_to(mesh.position(node));
    let nodes = 0..capacities.len() as u32;
    let mut sites: Vec<u32> = nodes.filter(|&n| capacities[n as usize] > 0.0).collect();
    sites.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    sites
}
