//! The nodal equations of a resistive network, and their sparse Cholesky factors.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use super::cholesky::{Pattern, Symbolic};

/// A conductance between two different nodes.
#[derive(Clone, Copy, Debug)]
pub struct Branch {
    pub ends: [u32; 2],
    pub conductance: f64,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Unsolvable {
    /// One connected part, of perhaps several, that no source reaches.
    #[error("{} nodes are cut off from every source", .0.len())]
    CutOff(Vec<u32>),
    #[error("the conductances span too wide a range to be solved")]
    Singular,
    #[error("the network is too large to be solved")]
    TooLarge,
}

/// What all the factors of one set of branches share.
struct Analysis {
    /// Each node's row in the fill-reducing order.
    rows: Vec<u32>,
    lower: Pattern,
    /// The branches' part of the lower triangle.
    values: Vec<f64>,
    symbolic: Symbolic,
}

/// The factors of the conductance matrix.
#[derive(Clone)]
pub struct Factor {
    analysis: Arc<Analysis>,
    values: Vec<f64>,
}

impl Factor {
    /// `shunts` are each node's conductance to the reference.
    pub fn new(branches: &[Branch], shunts: &[f64]) -> Result<Self, Unsolvable> {
        check_connected(branches, shunts)?;
        let analysis = Analysis::new(branches, shunts.len()).ok_or(Unsolvable::TooLarge)?;
        Self::compute(Arc::new(analysis), shunts)
    }

    /// The factors of the same branches with other shunts.
    pub fn with_shunts(&self, shunts: &[f64]) -> Result<Self, Unsolvable> {
        Self::compute(Arc::clone(&self.analysis), shunts)
    }

    fn compute(analysis: Arc<Analysis>, shunts: &[f64]) -> Result<Self, Unsolvable> {
        let mut matrix = analysis.values.clone();
        for (&row, shunt) in analysis.rows.iter().zip(shunts) {
            // The diagonal starts each column of the lower triangle.
            matrix[analysis.lower.starts[row as usize] as usize] += shunt;
        }
        let values = analysis.symbolic.factorise(&analysis.lower, &matrix);
        let values = values.ok_or(Unsolvable::Singular)?;
        Ok(Self { analysis, values })
    }

    /// Replaces the currents into the nodes by the nodes' potentials.
    pub fn solve(&self, currents: &mut [f64]) {
        let Analysis { rows, symbolic, .. } = &*self.analysis;
        let mut ordered = vec![0.0; rows.len()];
        for (&row, &current) in rows.iter().zip(&*currents) {
            ordered[row as usize] = current;
        }
        symbolic.solve(&self.values, &mut ordered);
        for (&row, potential) in rows.iter().zip(currents) {
            *potential = ordered[row as usize];
        }
    }
}

impl Analysis {
    fn new(branches: &[Branch], nodes: usize) -> Option<Self> {
        let natural: Vec<u32> = (0..nodes as u32).collect();
        let rows = lower_triangle(branches, &natural).0.fill_reducing_order()?;
        let (lower, values) = lower_triangle(branches, &rows);
        Some(Self {
            symbolic: Symbolic::new(&lower)?,
            rows,
            lower,
            values,
        })
    }
}

/// The matrix of the branches with each node in its row, parallel branches merged.
fn lower_triangle(branches: &[Branch], rows: &[u32]) -> (Pattern, Vec<f64>) {
    let nodes = rows.len();
    let mut entries: Vec<([u32; 2], f64)> = (0..nodes as u32).map(|row| ([row; 2], 0.0)).collect();
    for &Branch { ends, conductance } in branches {
        let [a, b] = ends.map(|node| rows[node as usize]);
        entries[a as usize].1 += conductance;
        entries[b as usize].1 += conductance;
        entries.push(([a.min(b), a.max(b)], -conductance));
    }
    entries.sort_by_key(|&(place, _)| place);
    let (mut starts, mut indices, mut values) = (vec![0; nodes + 1], Vec::new(), Vec::new());
    for parallel in entries.chunk_by(|a, b| a.0 == b.0) {
        let [column, row] = parallel[0].0;
        indices.push(row);
        values.push(parallel.iter().map(|&(_, value)| value).sum());
        starts[column as usize + 1] = indices.len() as u32;
    }
    (
        Pattern {
            starts,
            rows: indices,
        },
        values,
    )
}

fn check_connected(branches: &[Branch], shunts: &[f64]) -> Result<(), Unsolvable> {
    let reference = shunts.len() as u32;
    let mut parts = UnionFind::<u32>::new(shunts.len() + 1);
    for &Branch { ends: [a, b], .. } in branches {
        parts.union(a, b);
    }
    for node in (0..reference).filter(|&node| shunts[node as usize] > 0.0) {
        parts.union(node, reference);
    }
    match (0..reference).find(|&node| !parts.equiv(node, reference)) {
        Some(first) => {
            let part = (first..reference).filter(|&node| parts.equiv(node, first));
            Err(Unsolvable::CutOff(part.collect()))
        }
        None => Ok(()),
    }
}
