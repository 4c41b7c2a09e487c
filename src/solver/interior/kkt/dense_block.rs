//! The part of `A Θ Aᵀ` that comes from a dense block of the matrix, formed by one dense product.
//!
//! Adding each column's outer product entry by entry takes time and a list of slots that grow with the square of its
//! length. Where many long columns share their rows, as a dose matrix's do, that would outweigh the factorisation.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, Mat, Par};

use crate::solver::factor::{Elimination, Graph};
use crate::solver::interior::standard_form::matrix::{Columns, Role, Run};

/// Shorter columns are not worth gathering.
const SHORTEST: usize = 24;

/// A dense product does about this many multiplications in the time of one scattered one.
const DENSE_SPEED: f64 = 20.0;

pub struct Block {
    columns: Vec<usize>,
    /// Each row's index in the block.
    indices: Vec<u32>,
    height: usize,
    /// (row, column) in the block's product, and its half and slot in the factor.
    targets: Vec<(u32, u32, (u8, u32))>,
}

/// `A √Θ` of the block, and its product with its transpose. Allocated on first use.
#[derive(Clone, Default)]
pub struct BlockWork(Option<(Mat<f64>, Mat<f64>)>);

impl Block {
    /// Takes a block out of `runs`, if one is dense enough to pay. `place` places an entry of two rows.
    pub fn find(
        columns: &Columns,
        runs: &mut Vec<Run>,
        graph: &Graph,
        elimination: &Elimination,
        place: impl Fn(u32, u32) -> (u8, u32),
    ) -> Option<Self> {
        let length = |j: usize| columns.get(j).0.len();
        let mixed = runs.iter().filter(|run| run.length == 0).flat_map(|run| run.columns.clone());
        let (long, left): (Vec<usize>, Vec<usize>) = mixed.partition(|&j| length(j) >= SHORTEST);
        let mut rows: Vec<u32> = long.iter().flat_map(|&j| columns.get(j).0).copied().collect();
        rows.sort_unstable();
        rows.dedup();
        let scattered: f64 = long.iter().map(|&j| (length(j) as f64).powi(2)).sum();
        if (rows.len() as f64).powi(2) * (long.len() as f64 + 2.0 * DENSE_SPEED) >= DENSE_SPEED * scattered {
            return None;
        }
        let mut indices = vec![u32::MAX; graph.len()];
        rows.iter().zip(0..).for_each(|(&row, index)| indices[row as usize] = index);
        let mut targets = Vec::new();
        for (&row, index) in rows.iter().zip(0..) {
            let later = elimination.below(graph, row).filter(|&other| indices[other as usize] != u32::MAX);
            targets.extend(later.chain([row]).map(|other| (indices[other as usize], index, place(other, row))));
        }
        runs.retain(|run| run.length > 0);
        runs.extend(left.into_iter().map(|j| Run { columns: j..j + 1, length: 0, role: Role::Eliminated }));
        Some(Self { columns: long, indices, height: rows.len(), targets })
    }

    /// Adds the block's part to the factor's `values`.
    pub fn add(&self, columns: &Columns, theta: &[f64], work: &mut BlockWork, values: &mut [&mut [f64]; 2]) {
        let allocate = || (Mat::zeros(self.height, self.columns.len()), Mat::zeros(self.height, self.height));
        let (weighted, product) = work.0.get_or_insert_with(allocate);
        for (k, &j) in self.columns.iter().enumerate() {
            let (rows, entries) = columns.get(j);
            let root = theta[j].sqrt();
            let column = weighted.col_as_slice_mut(k);
            rows.iter().zip(entries).for_each(|(&i, a)| column[self.indices[i as usize] as usize] = a * root);
        }
        let lower = BlockStructure::TriangularLower;
        let full = BlockStructure::Rectangular;
        matmul(
            product.as_mut(),
            lower,
            Accum::Replace,
            weighted.as_ref(),
            full,
            weighted.transpose(),
            full,
            1.0,
            Par::Seq,
        );
        for &(i, j, (half, slot)) in &self.targets {
            values[usize::from(half)][slot as usize] += product[(i as usize, j as usize)];
        }
    }
}
