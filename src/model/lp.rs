//! The problem that a solver sees.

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

/// Minimise `offset + costᵀx + ½ Σ quadraticⱼ xⱼ²` with `matrix · x` within `rows` and `x` within `columns`.
#[derive(Debug, Clone, PartialEq)]
pub struct Lp {
    pub matrix: CscMatrix<f64>,
    pub cost: Vec<f64>,
    /// One non-negative weight a column, or empty for a linear objective.
    pub quadratic: Vec<f64>,
    pub offset: f64,
    pub rows: Bounds,
    pub columns: Bounds,
}

impl Lp {
    pub fn row_count(&self) -> usize {
        self.matrix.nrows()
    }

    pub fn column_count(&self) -> usize {
        self.matrix.ncols()
    }

    /// The entries of a column, as (row, value).
    pub fn column(&self, column: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + '_ {
        let (starts, rows, values) = self.matrix.csc_data();
        let span = starts[column]..starts[column + 1];
        rows[span.clone()].iter().copied().zip(values[span].iter().copied())
    }

    /// Adds rows without limits, each given as its (column, coefficient).
    pub fn append_free_rows(&mut self, rows: &[Vec<(usize, f64)>]) {
        let first = self.row_count();
        let mut entries = CooMatrix::new(first + rows.len(), self.column_count());
        self.matrix.triplet_iter().for_each(|(row, column, &value)| entries.push(row, column, value));
        for (row, terms) in (first..).zip(rows) {
            terms.iter().for_each(|&(column, value)| entries.push(row, column, value));
            self.rows.push((f64::NEG_INFINITY, f64::INFINITY));
        }
        self.matrix = CscMatrix::from(&entries);
    }

    pub fn entry(&self, row: usize, column: usize) -> f64 {
        self.matrix.index_entry(row, column).into_value()
    }

    /// Changes an entry without changing the pattern, so one that is not stored must stay zero.
    pub fn set_entry(&mut self, row: usize, column: usize, value: f64) {
        match self.matrix.index_entry_mut(row, column) {
            SparseEntryMut::NonZero(entry) => *entry = value,
            SparseEntryMut::Zero => assert!(value == 0.0, "entry ({row}, {column}) is not in the pattern"),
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
