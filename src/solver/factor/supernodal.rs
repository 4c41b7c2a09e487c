//! faer's supernodal factorisation, for factors with long columns.

use std::sync::Arc;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::perm::PermRef;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{self, CholeskySymbolicParams, LdltRef, SymbolicCholesky, SymmetricOrdering};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par, Side};

use super::{Elimination, Graph, PIVOT_NOISE, PIVOT_SUBSTITUTE};

/// Under this many operations a factorisation, threads cost more than they save.
const PARALLEL_WORK: f64 = 2e8;

struct Analysis {
    lower: SymbolicSparseColMat<usize>,
    symbolic: SymbolicCholesky<usize>,
    signs: Vec<i8>,
    work: f64,
}

/// Working memory, which a clone need not copy.
#[derive(Default)]
struct Scratch(Option<(usize, MemBuffer)>);

impl Clone for Scratch {
    fn clone(&self) -> Self {
        Self(None)
    }
}

#[derive(Clone)]
pub struct SupernodalLdl {
    analysis: Arc<Analysis>,
    matrix: Vec<f64>,
    factor: Vec<f64>,
    /// The matrix is scaled to a unit diagonal, so that faer's absolute test of pivots acts as a relative one.
    scales: Vec<f64>,
    scratch: Scratch,
}

impl SupernodalLdl {
    pub fn new(graph: &Graph, elimination: &Elimination, signs: Vec<i8>) -> Option<Self> {
        let size = graph.len();
        let mut starts = vec![0];
        let mut rows = Vec::new();
        for column in 0..size {
            rows.push(column);
            rows.extend(elimination.below(graph, column as u32).map(|row| row as usize));
            rows[starts[column]..].sort_unstable();
            starts.push(rows.len());
        }
        u32::try_from(rows.len()).ok()?;
        let lower = SymbolicSparseColMat::new_checked(size, size, starts, None, rows);
        let threshold = SupernodalThreshold::FORCE_SUPERNODAL;
        let parameters = CholeskySymbolicParams { supernodal_flop_ratio_threshold: threshold, ..Default::default() };
        // With `SymmetricOrdering::Identity`, faer 0.24 analyses the wrong triangle of a lower matrix.
        let identity: Vec<usize> = (0..size).collect();
        let ordering = SymmetricOrdering::Custom(PermRef::new_checked(&identity, &identity, size));
        let symbolic = cholesky::factorize_symbolic_cholesky(lower.as_ref(), Side::Lower, ordering, parameters).ok()?;
        let analysis = Arc::new(Analysis { lower, symbolic, signs, work: elimination.work() });
        Some(Self { analysis, matrix: Vec::new(), factor: Vec::new(), scales: vec![1.0; size], scratch: Scratch(None) })
    }

    pub fn slot(&self, row: u32, column: u32) -> u32 {
        let lower = &self.analysis.lower;
        let column = column as usize;
        let rows = lower.row_idx_of_col_raw(column);
        (lower.col_ptr()[column] + rows.partition_point(|&other| other < row as usize)) as u32
    }

    pub fn values(&mut self) -> &mut [f64] {
        self.matrix.resize(self.analysis.lower.row_idx().len(), 0.0);
        self.factor.resize(self.analysis.symbolic.len_val(), 0.0);
        &mut self.matrix
    }

    pub fn factorise(&mut self, diagonal: &[f64], threads: usize) -> bool {
        let Analysis { lower, symbolic, signs, work } = &*self.analysis;
        self.scales.iter_mut().zip(diagonal).for_each(|(scale, entry)| *scale = entry.sqrt().recip());
        for (column, &scale) in self.scales.iter().enumerate() {
            let entries = self.matrix[lower.col_range(column)].iter_mut().zip(lower.row_idx_of_col_raw(column));
            entries.for_each(|(value, &row)| *value *= scale * self.scales[row]);
        }
        let threads = if *work < PARALLEL_WORK { 1 } else { threads };
        let par = if threads > 1 { Par::rayon(threads) } else { Par::Seq };
        self.scratch.0.take_if(|(sized_for, _)| *sized_for != threads);
        let (_, buffer) = self.scratch.0.get_or_insert_with(|| {
            let factorising = symbolic.factorize_numeric_ldlt_scratch::<f64>(par, Default::default());
            (threads, MemBuffer::new(factorising.or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq))))
        });
        let regularisation = LdltRegularization {
            dynamic_regularization_signs: Some(signs),
            dynamic_regularization_delta: PIVOT_SUBSTITUTE,
            dynamic_regularization_epsilon: PIVOT_NOISE,
        };
        let matrix = SparseColMatRef::new(lower.as_ref(), &self.matrix);
        let stack = MemStack::new(buffer);
        symbolic
            .factorize_numeric_ldlt(
                &mut self.factor,
                matrix,
                Side::Lower,
                regularisation,
                par,
                stack,
                Default::default(),
            )
            .is_ok()
    }

    pub fn solve(&mut self, vector: &mut [f64]) {
        let Some((_, buffer)) = &mut self.scratch.0 else { unreachable!("a factorisation comes before any solve") };
        let size = self.scales.len();
        let rescale = |vector: &mut [f64]| vector.iter_mut().zip(&self.scales).for_each(|(v, scale)| *v *= scale);
        rescale(vector);
        let column = MatMut::from_column_major_slice_mut(&mut vector[..size], size, 1);
        let factor = LdltRef::new(&self.analysis.symbolic, &self.factor);
        factor.solve_in_place_with_conj(Conj::No, column, Par::Seq, MemStack::new(buffer));
        rescale(vector);
    }
}
