//! One supply's network, in terms of each node's drop below the supply. Ground is ideal.

use super::nodal::{Branch, Factor, Unsolvable};

/// The way from the ideal supply to a node, through the package.
#[derive(Clone, Copy, Debug)]
pub struct Feed {
    pub node: u32,
    pub resistance: f64,
    pub inductance: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Network {
    pub branches: Vec<Branch>,
    pub feeds: Vec<Feed>,
    /// Each node's capacitance to ground.
    pub capacitance: Vec<f64>,
}

impl Network {
    pub fn nodes(&self) -> usize {
        self.capacitance.len()
    }

    /// Factors the network for constant currents.
    pub fn steady(&self) -> Result<Steady, Unsolvable> {
        let mut shunts = vec![0.0; self.nodes()];
        for feed in &self.feeds {
            shunts[feed.node as usize] += 1.0 / feed.resistance;
        }
        Factor::new(&self.branches, &shunts).map(Steady)
    }
}

/// A network that is ready for any number of constant loads.
#[derive(Clone)]
pub struct Steady(pub(super) Factor);

impl Steady {
    /// Each node's drop, given the current drawn from each.
    pub fn drops(&self, mut currents: Vec<f64>) -> Vec<f64> {
        self.0.solve(&mut currents);
        currents
    }
}
