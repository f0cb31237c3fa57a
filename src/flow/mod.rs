//! Integer minimum-cost flow by the primal network simplex method, with node potentials.
//!
//! The potentials solve the dual. They maximise
//!
//! ```text
//! - Σ supply(v) × p(v)  -  Σ capacity(a) × max(0, p(to) - p(from) - cost(a))
//! ```
//!
//! so an [`UNLIMITED`] arc is the difference constraint `p(to) - p(from) <= cost`, a limited one is
//! a penalty for breaking it, and a supply is the price of a unit of its node's potential.

#[cfg(test)]
mod tests;
mod tree;

use self::tree::Tree;

/// The capacity of an arc that has no limit.
pub(crate) const UNLIMITED: i64 = i64::MAX;

/// Bounds every sum of costs and of flows, which leaves room to add a few of them.
const LARGEST_SUM: i128 = 1 << 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ArcId(u32);

/// Why there is no cheapest flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum FlowError {
    #[error("no flow meets the supplies")]
    Infeasible,
    /// The difference constraints contradict each other.
    #[error("a cycle of unlimited arcs has a negative cost")]
    Unbounded,
    /// Nodes times the greatest cost, or the sum of supplies and capacities, exceeds 2^60.
    #[error("costs or capacities are too large")]
    Overflow,
}

/// A flow problem on the nodes `0..n`, and its solution after [`Network::solve`].
///
/// Solving again after adding arcs or changing costs starts from the last solution. A new node or
/// supply starts afresh.
#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    supplies: Vec<i64>,
    arcs: Vec<Arc>,
    loads: Vec<Load>,
    /// The simplex basis, whose root is an extra node with an artificial arc to each other one.
    tree: Option<Tree>,
}

/// What the search for an entering arc reads.
#[derive(Clone, Copy, Debug)]
struct Arc {
    from: u32,
    to: u32,
    cost: i64,
    /// How the flow can change: 1 for an empty arc, -1 for a full one, and 0 for one in the tree.
    direction: i64,
}

#[derive(Clone, Copy, Debug)]
struct Load {
    capacity: i64,
    flow: i64,
}

impl Network {
    pub fn new(nodes: usize) -> Self {
        Self {
            supplies: vec![0; nodes],
            ..Self::default()
        }
    }

    pub fn add_node(&mut self) -> usize {
        self.tree = None;
        self.supplies.push(0);
        self.supplies.len() - 1
    }

    /// Adds to what `node` sends out; a negative amount is a demand. All must sum to zero.
    pub fn add_supply(&mut self, node: usize, amount: i64) {
        self.tree = None;
        self.supplies[node] += amount;
    }

    /// Parallel arcs, loops and negative costs are allowed.
    pub fn add_arc(&mut self, from: usize, to: usize, capacity: i64, cost: i64) -> ArcId {
        assert!(from.max(to) < self.supplies.len() && capacity >= 0);
        self.arcs.push(Arc {
            from: from as u32,
            to: to as u32,
            cost,
            direction: capacity.signum(),
        });
        self.loads.push(Load { capacity, flow: 0 });
        ArcId(self.arcs.len() as u32 - 1)
    }

    pub fn set_cost(&mut self, arc: ArcId, cost: i64) {
        self.arcs[arc.0 as usize].cost = cost;
    }

    pub fn flow(&self, arc: ArcId) -> i64 {
        self.loads[arc.0 as usize].flow
    }

    /// The node's price in the last solution. Only differences have a meaning.
    pub fn potential(&self, node: usize) -> i64 {
        let tree = self.tree.as_ref().expect("the network was solved");
        tree.potentials[node]
    }

    /// Finds a cheapest flow and returns its cost.
    pub fn solve(&mut self) -> Result<i128, FlowError> {
        let penalty = self.artificial_cost()?;
        let mut tree = self.tree.take().unwrap_or_else(|| self.first_tree());
        tree.price(&self.arcs, penalty);
        let mut cursor = 0;
        while let Some(entering) = self.entering_arc(&tree.potentials, &mut cursor) {
            tree.pivot(entering, &mut self.arcs, &mut self.loads)?;
        }
        let is_feasible = tree.store_flows(&self.arcs, &mut self.loads);
        self.tree = Some(tree);
        if !is_feasible {
            return Err(FlowError::Infeasible);
        }
        let costs = self.arcs.iter().zip(&self.loads);
        Ok(costs
            .map(|(arc, load)| i128::from(arc.cost) * i128::from(load.flow))
            .sum())
    }

    /// More than any path costs, so that artificial arcs carry flow only if they must.
    fn artificial_cost(&self) -> Result<i64, FlowError> {
        let dearest = self.arcs.iter().map(|arc| arc.cost.unsigned_abs()).max();
        let cost = (i128::from(dearest.unwrap_or(0)) + 1) * (self.supplies.len() as i128 + 1);
        let limits = self
            .loads
            .iter()
            .map(|load| &load.capacity)
            .filter(|&&c| c != UNLIMITED);
        let volume: i128 = limits
            .chain(&self.supplies)
            .map(|&amount| i128::from(amount).abs())
            .sum();
        if cost.max(volume) > LARGEST_SUM {
            return Err(FlowError::Overflow);
        }
        Ok(cost as i64)
    }

    fn first_tree(&mut self) -> Tree {
        for (arc, load) in self.arcs.iter_mut().zip(&mut self.loads) {
            (arc.direction, load.flow) = (load.capacity.signum(), 0);
        }
        Tree::star(&self.supplies)
    }

    /// Block search: the most profitable arc in the next block of arcs that has any.
    fn entering_arc(&self, potentials: &[i64], cursor: &mut usize) -> Option<usize> {
        let count = self.arcs.len();
        let block = count.isqrt().max(8);
        let mut searched = 0;
        while searched < count {
            let (start, end) = (*cursor, count.min(*cursor + block));
            *cursor = if end == count { 0 } else { end };
            searched += end - start;
            let (mut best, mut least) = (0, 0);
            for (index, arc) in self.arcs[start..end].iter().enumerate() {
                let change = arc.direction * arc.reduced_cost(potentials);
                if change < least {
                    (best, least) = (index, change);
                }
            }
            if least < 0 {
                return Some(start + best);
            }
        }
        None
    }
}

impl Arc {
    fn reduced_cost(&self, potentials: &[i64]) -> i64 {
        self.cost + potentials[self.from as usize] - potentials[self.to as usize]
    }
}
