//! The problem that a solver sees.

use std::sync::Arc;

use nalgebra_sparse::{CooMatrix, CscMatrix, SparseEntryMut};
use serde::{Deserialize, Serialize};

/// The direction in which an objective improves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum Sense {
    #[default]
    Minimise,
    Maximise,
}

impl Sense {
    /// The factor that turns the objective into one to minimise.
    pub fn sign(self) -> f64 {
        match self {
            Self::Minimise => 1.0,
            Self::Maximise => -1.0,
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Minimise => Self::Maximise,
            Self::Maximise => Self::Minimise,
        }
    }
}

/// Lower and upper limits of a vector; a missing limit is infinite.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Bounds {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

impl Bounds {
    /// Whether it has a bound on either side.
    pub fn is_bounded(&self, index: usize) -> bool {
        self.lower[index].is_finite() || self.upper[index].is_finite()
    }

    pub fn get(&self, index: usize) -> (f64, f64) {
        (self.lower[index], self.upper[index])
    }

    pub fn set(&mut self, index: usize, (lower, upper): (f64, f64)) {
        self.lower[index] = lower;
        self.upper[index] = upper;
    }

    pub fn push(&mut self, (lower, upper): (f64, f64)) {
        self.lower.push(lower);
        self.upper.push(upper);
    }

    /// The directions that never meet one of these bounds, each entry no further from zero than its `reach`.
    pub fn directions(&self, reach: impl Fn(usize) -> f64) -> Self {
        let limit = |bound: f64, index: usize| if bound.is_finite() { 0.0 } else { reach(index).copysign(bound) };
        self.iter().enumerate().map(|(index, (lower, upper))| (limit(lower, index), limit(upper, index))).collect()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (f64, f64)> + '_ {
        self.lower.iter().copied().zip(self.upper.iter().copied())
    }
}

impl FromIterator<(f64, f64)> for Bounds {
    fn from_iter<I: IntoIterator<Item = (f64, f64)>>(pairs: I) -> Self {
        let (lower, upper) = pairs.into_iter().unzip();
        Self { lower, upper }
    }
}

/// A matrix from its columns, each as (row, value) by ascending row. `size` is about the number of entries.
pub fn matrix_of(
    row_count: usize,
    size: usize,
    columns: impl Iterator<Item = impl IntoIterator<Item = (usize, f64)>>,
) -> Arc<CscMatrix<f64>> {
    let mut starts = vec![0];
    let mut entries = (Vec::with_capacity(size), Vec::with_capacity(size));
    for column in columns {
        entries.extend(column);
        starts.push(entries.0.len());
    }
    let matrix = CscMatrix::try_from_csc_data(row_count, starts.len() - 1, starts, entries.0, entries.1);
    Arc::new(matrix.expect("each column's entries are sorted and distinct"))
}

/// Minimise `offset + costᵀx + ½ Σ quadraticⱼ xⱼ²` with `matrix · x` within `rows` and `x` within `columns`.
#[derive(Debug, Clone, PartialEq)]
pub struct Lp {
    /// Clones share it until one of them changes an entry.
    pub matrix: Arc<CscMatrix<f64>>,
    pub cost: Vec<f64>,
    /// One non-negative weight a column, or empty for a linear objective.
    pub quadratic: Vec<f64>,
    pub offset: f64,
    pub rows: Bounds,
    pub columns: Bounds,
}

impl Lp {
    /// Without a constant or a quadratic term.
    pub fn linear(matrix: Arc<CscMatrix<f64>>, cost: Vec<f64>, rows: Bounds, columns: Bounds) -> Self {
        Self { matrix, cost, quadratic: Vec::new(), offset: 0.0, rows, columns }
    }

    pub fn row_count(&self) -> usize {
        self.matrix.nrows()
    }

    pub fn column_count(&self) -> usize {
        self.matrix.ncols()
    }

    /// The entries of a column, as (row, value).
    pub fn column(&self, column: usize) -> impl DoubleEndedIterator<Item = (usize, f64)> + ExactSizeIterator + Clone {
        let (starts, rows, values) = self.matrix.csc_data();
        let span = starts[column]..starts[column + 1];
        rows[span.clone()].iter().copied().zip(values[span].iter().copied())
    }

    /// `added`, with this matrix in its empty top left corner.
    pub fn matrix_within(&self, added: &CooMatrix<f64>) -> Arc<CscMatrix<f64>> {
        let added = CscMatrix::from(added);
        let (starts, rows, values) = added.csc_data();
        let column = |j: usize| {
            let own = (j < self.column_count()).then(|| self.column(j)).into_iter().flatten();
            own.chain((starts[j]..starts[j + 1]).map(|at| (rows[at], values[at])))
        };
        matrix_of(added.nrows(), self.matrix.nnz() + added.nnz(), (0..added.ncols()).map(column))
    }

    pub fn entry(&self, row: usize, column: usize) -> f64 {
        self.matrix.index_entry(row, column).into_value()
    }

    /// Changes an entry without changing the pattern, so one that is not stored must stay zero.
    pub fn set_entry(&mut self, row: usize, column: usize, value: f64) {
        if self.entry(row, column) != value {
            match Arc::make_mut(&mut self.matrix).index_entry_mut(row, column) {
                SparseEntryMut::NonZero(entry) => *entry = value,
                SparseEntryMut::Zero => panic!("entry ({row}, {column}) is not in the pattern"),
            }
        }
    }

    /// The quadratic weight of a column.
    pub fn curvature(&self, column: usize) -> f64 {
        self.quadratic.get(column).copied().unwrap_or(0.0)
    }

    pub fn objective(&self, x: &[f64]) -> f64 {
        let terms = x.iter().enumerate().map(|(j, &x)| (self.cost[j] + 0.5 * self.curvature(j) * x) * x);
        self.offset + terms.sum::<f64>()
    }

    /// The value of each row at `x`.
    pub fn activities(&self, x: &[f64]) -> Vec<f64> {
        let mut activities = vec![0.0; self.row_count()];
        for (column, &x) in x.iter().enumerate().filter(|(_, x)| **x != 0.0) {
            self.column(column).for_each(|(row, a)| activities[row] += a * x);
        }
        activities
    }

    /// The value of each row at `x`, and the sum of its terms' magnitudes.
    pub fn row_sums(&self, x: &[f64]) -> Vec<(f64, f64)> {
        let mut sums = vec![(0.0, 0.0); self.row_count()];
        for (j, &x) in x.iter().enumerate().filter(|(_, x)| **x != 0.0) {
            for (i, a) in self.column(j) {
                sums[i].0 += a * x;
                sums[i].1 += (a * x).abs();
            }
        }
        sums
    }

    /// The objective's gradient at `x`, less `matrixᵀ · y`.
    pub fn reduced_costs(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        let priced = |j: usize| self.column(j).map(|(row, a)| a * y[row]).sum::<f64>();
        (0..self.column_count()).map(|j| self.cost[j] + self.curvature(j) * x[j] - priced(j)).collect()
    }
}
