//! The nodal equations of a resistive network, and their sparse Cholesky factors.
//!
//! faer's simplicial factorisation is used throughout: unlike the supernodal one, it picks no
//! vector code at run time, so it gives the same bits on every processor.

use std::sync::Arc;

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial::{
    self, SimplicialLdltRef, SymbolicSimplicialCholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par};
use petgraph::unionfind::UnionFind;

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
struct Pattern {
    /// Each node's row in the fill-reducing order.
    rows: Vec<u32>,
    upper: SymbolicSparseColMat<u32>,
    /// The branches' part of the upper triangle.
    values: Vec<f64>,
    symbolic: SymbolicSimplicialCholesky<u32>,
}

/// The factors of the conductance matrix.
#[derive(Clone)]
pub struct Factor {
    pattern: Arc<Pattern>,
    values: Vec<f64>,
}

impl Factor {
    /// `shunts` are each node's conductance to the reference.
    pub fn new(branches: &[Branch], shunts: &[f64]) -> Result<Self, Unsolvable> {
        check_connected(branches, shunts)?;
        let pattern = Pattern::new(branches, shunts.len()).ok_or(Unsolvable::TooLarge)?;
        Self::compute(Arc::new(pattern), shunts)
    }

    /// The factors of the same branches with other shunts.
    pub fn with_shunts(&self, shunts: &[f64]) -> Result<Self, Unsolvable> {
        Self::compute(Arc::clone(&self.pattern), shunts)
    }

    fn compute(pattern: Arc<Pattern>, shunts: &[f64]) -> Result<Self, Unsolvable> {
        let mut matrix = pattern.values.clone();
        for (&row, shunt) in pattern.rows.iter().zip(shunts) {
            // The diagonal ends each column of the upper triangle.
            matrix[pattern.upper.col_ptr()[row as usize + 1] as usize - 1] += shunt;
        }
        let mut values = vec![0.0; pattern.symbolic.len_val()];
        let room = simplicial::factorize_simplicial_numeric_ldlt_scratch::<u32, f64>(shunts.len());
        simplicial::factorize_simplicial_numeric_ldlt(
            &mut values,
            SparseColMatRef::new(pattern.upper.as_ref(), &matrix),
            Default::default(),
            &pattern.symbolic,
            MemStack::new(&mut MemBuffer::new(room)),
        )
        .map_err(|_| Unsolvable::Singular)?;
        // A pivot that has cancelled down to its rounding error carries no information.
        const LEAST_PIVOT: f64 = 1e-13;
        let pivots = pattern.symbolic.col_ptr().iter();
        let diagonal = pattern.upper.col_ptr().iter().skip(1);
        let is_sound = (pivots.zip(diagonal))
            .all(|(&at, &end)| values[at as usize] > LEAST_PIVOT * matrix[end as usize - 1]);
        is_sound
            .then_some(Self { pattern, values })
            .ok_or(Unsolvable::Singular)
    }

    /// Replaces the currents into the nodes by the nodes' potentials.
    pub fn solve(&self, currents: &mut [f64]) {
        let Pattern { rows, symbolic, .. } = &*self.pattern;
        let mut ordered = vec![0.0; rows.len()];
        for (&row, &current) in rows.iter().zip(&*currents) {
            ordered[row as usize] = current;
        }
        SimplicialLdltRef::new(symbolic, &self.values).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(&mut ordered, rows.len(), 1),
            Par::Seq,
            MemStack::new(&mut []),
        );
        for (&row, potential) in rows.iter().zip(currents) {
            *potential = ordered[row as usize];
        }
    }
}

impl Pattern {
    fn new(branches: &[Branch], nodes: usize) -> Option<Self> {
        let natural: Vec<u32> = (0..nodes as u32).collect();
        let (unordered, _) = upper_triangle(branches, &natural);
        let entries = unordered.row_idx().len();
        let room = StackReq::any_of(&[
            amd::order_scratch::<u32>(nodes, entries),
            simplicial::prefactorize_symbolic_cholesky_scratch::<u32>(nodes, entries),
            simplicial::factorize_simplicial_symbolic_cholesky_scratch::<u32>(nodes),
        ]);
        let mut room = MemBuffer::try_new(room).ok()?;
        let stack = MemStack::new(&mut room);

        let (mut order, mut rows) = (natural.clone(), natural);
        let control = amd::Control::default();
        amd::order(&mut order, &mut rows, unordered.as_ref(), control, stack).ok()?;
        let (upper, values) = upper_triangle(branches, &rows);

        let (mut parents, mut counts) = (vec![0; nodes], vec![0; nodes]);
        let shape = upper.as_ref();
        let tree =
            simplicial::prefactorize_symbolic_cholesky(&mut parents, &mut counts, shape, stack);
        let symbolic =
            simplicial::factorize_simplicial_symbolic_cholesky(shape, tree, &counts, stack).ok()?;
        Some(Self {
            rows,
            upper,
            values,
            symbolic,
        })
    }
}

/// The matrix of the branches with each node in its row, parallel branches merged.
fn upper_triangle(branches: &[Branch], rows: &[u32]) -> (SymbolicSparseColMat<u32>, Vec<f64>) {
    let nodes = rows.len();
    let mut entries: Vec<([u32; 2], f64)> = (0..nodes as u32).map(|row| ([row; 2], 0.0)).collect();
    for &Branch { ends, conductance } in branches {
        let [a, b] = ends.map(|node| rows[node as usize]);
        entries[a as usize].1 += conductance;
        entries[b as usize].1 += conductance;
        entries.push(([a.max(b), a.min(b)], -conductance));
    }
    entries.sort_by_key(|&(place, _)| place);
    let (mut starts, mut indices, mut values) = (vec![0; nodes + 1], Vec::new(), Vec::new());
    for parallel in entries.chunk_by(|a, b| a.0 == b.0) {
        let [column, row] = parallel[0].0;
        indices.push(row);
        values.push(parallel.iter().map(|&(_, value)| value).sum());
        starts[column as usize + 1] = indices.len() as u32;
    }
    let shape = SymbolicSparseColMat::new_checked(nodes, nodes, starts, None, indices);
    (shape, values)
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
