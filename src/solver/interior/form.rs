//! The LP as the iterations see it: scaled, with a slack column for each inequality.
//!
//! ```text
//! minimise cᵀx + ½ xᵀQx   subject to   A x = b,   l ≤ x ≤ u
//! ```
//!
//! Columns are sorted so that those with an upper bound come first and the free ones last. Loops over the bounds then
//! run over plain prefixes of the vectors, with no index lists.

use super::matrix::{Lines, Matrix, SHORT};
use super::scaling::Scales;
use crate::model::Lp;
use crate::solver::Structure;

/// The bounds on one side of the first columns.
#[derive(Clone)]
pub struct Side {
    /// +1 for lower bounds and −1 for upper, so that the distance from the bound is `sign · (x − bound)`.
    pub sign: f64,
    /// Zero where idle.
    pub bounds: Vec<f64>,
    /// The columns in the prefix that have no such bound just now, or are fixed.
    pub idle: Vec<usize>,
}

#[derive(Clone)]
pub struct Form {
    pub matrix: Matrix,
    pub rhs: Vec<f64>,
    pub cost: Vec<f64>,
    /// Empty for a linear objective.
    pub quadratic: Vec<f64>,
    pub offset: f64,
    /// Lower, then upper.
    pub sides: [Side; 2],
    /// (column, value) where the bounds meet.
    pub fixed: Vec<(usize, f64)>,
    /// The columns whose data may change, without the slacks.
    pub open_columns: Vec<usize>,
    pub open_rows: Vec<usize>,
    /// The columns that are their slacks.
    pub open_slacks: Vec<usize>,
    /// Each column's index in the LP; for a slack, the LP's column count plus its row.
    origins: Vec<u32>,
    scales: Scales,
    /// The LP's indices of the open columns; `None` when nothing is scaled.
    rescaled: Option<Vec<usize>>,
}

fn marks(indices: &[usize], count: usize) -> Vec<bool> {
    let mut marks = vec![false; count];
    indices.iter().for_each(|&index| marks[index] = true);
    marks
}

impl Form {
    pub fn new(lp: &Lp, structure: &Structure, scaled: bool) -> Self {
        let (m, n) = (lp.row_count(), lp.column_count());
        let mut open = marks(&structure.open_columns, n);
        open.extend(marks(&structure.open_rows, m));
        let bounds = |origin: usize| if origin < n { lp.columns.get(origin) } else { lp.rows.get(origin - n) };
        let binds = |i: usize| open[n + i] || lp.rows.lower[i].is_finite() || lp.rows.upper[i].is_finite();
        let class = |origin: usize| match bounds(origin) {
            _ if open[origin] => 0,
            (lower, upper) if lower == upper => 2,
            (_, upper) if upper.is_finite() => 0,
            (lower, _) if lower.is_finite() => 1,
            _ => 2,
        };
        let entries = |j: usize| lp.column(j).filter(|&(i, a)| binds(i) && a != 0.0);
        let length = |origin: usize| if origin < n { entries(origin).take(SHORT + 1).count() } else { 1 };
        let slacks = (0..m).filter(|&i| open[n + i] || (binds(i) && lp.rows.lower[i] != lp.rows.upper[i]));
        let mut groups: [[Vec<u32>; SHORT + 2]; 3] = Default::default();
        (0..n)
            .chain(slacks.map(|i| n + i))
            .for_each(|origin| groups[class(origin)][length(origin)].push(origin as u32));
        let [with_upper, with_lower] = [0, 1].map(|class| groups[class].iter().map(Vec::len).sum::<usize>());
        let origins = groups.concat().concat();

        let scales = if scaled { Scales::new(lp, |i| binds(i) && !open[n + i]) } else { Scales::none(lp) };
        let capacity = lp.matrix.nnz() + m;
        let mut columns =
            Lines { starts: vec![0], indices: Vec::with_capacity(capacity), values: Vec::with_capacity(capacity) };
        for origin in origins.iter().map(|&origin| origin as usize) {
            let mut push = |i: usize, value: f64| {
                columns.indices.push(i as u32);
                columns.values.push(value);
            };
            match origin.checked_sub(n) {
                Some(row) => push(row, -1.0),
                None => entries(origin).for_each(|(i, a)| push(i, scales.rows[i] * a * scales.columns[origin])),
            }
            columns.starts.push(columns.indices.len() as u32);
        }
        let side = |sign: f64, count: usize| Side { sign, bounds: vec![0.0; count], idle: Vec::new() };
        let mut form = Self {
            matrix: Matrix::new(columns, m),
            rhs: vec![0.0; m],
            cost: vec![0.0; origins.len()],
            quadratic: vec![0.0; if lp.quadratic.is_empty() { 0 } else { origins.len() }],
            offset: 0.0,
            sides: [side(1.0, with_upper + with_lower), side(-1.0, with_upper)],
            fixed: Vec::new(),
            open_columns: (0..with_upper).filter(|&j| (origins[j] as usize) < n && open[origins[j] as usize]).collect(),
            open_slacks: (0..with_upper).filter(|&j| origins[j] as usize >= n && open[origins[j] as usize]).collect(),
            open_rows: structure.open_rows.clone(),
            origins,
            scales,
            rescaled: scaled.then(|| structure.open_columns.clone()),
        };
        form.refresh(lp);
        form
    }

    pub fn row_count(&self) -> usize {
        self.rhs.len()
    }

    pub fn column_count(&self) -> usize {
        self.cost.len()
    }

    /// The number of bounds in force.
    pub fn pair_count(&self) -> usize {
        self.sides.iter().map(|side| side.bounds.len() - side.idle.len()).sum()
    }

    /// The row whose slack this column is.
    pub fn slack_of(&self, column: usize) -> Option<usize> {
        (self.origins[column] as usize).checked_sub(self.scales.columns.len())
    }

    pub fn row_scale(&self, row: usize) -> f64 {
        self.scales.rows[row]
    }

    /// The scale of the row whose slack this column is.
    pub fn slack_scale(&self, column: usize) -> f64 {
        self.slack_of(column).map_or(1.0, |row| self.row_scale(row))
    }

    /// Takes the numbers of `lp`, which may differ from the last in its open rows and columns.
    pub fn refresh(&mut self, lp: &Lp) {
        if let Some(open_columns) = &self.rescaled {
            self.scales.fit_open(lp, &self.open_rows, open_columns);
        }
        for &j in &self.open_columns {
            let origin = self.origins[j] as usize;
            for (i, a) in lp.column(origin).filter(|(i, _)| self.open_rows.contains(i)) {
                self.matrix.set(i, j, self.scales.rows[i] * a * self.scales.columns[origin]);
            }
        }
        for ((rhs, (lower, upper)), scale) in self.rhs.iter_mut().zip(lp.rows.iter()).zip(&self.scales.rows) {
            *rhs = if lower == upper { lower * scale } else { 0.0 };
        }
        self.open_rows.iter().for_each(|&i| self.rhs[i] = 0.0);
        self.offset = lp.offset;
        self.fixed.clear();
        self.sides.iter_mut().for_each(|side| side.idle.clear());
        for j in 0..self.column_count() {
            let origin = self.origins[j] as usize;
            let ((lower, upper), factor) = match self.slack_of(j) {
                Some(row) => (lp.rows.get(row), self.scales.rows[row]),
                None => {
                    let scale = self.scales.columns[origin];
                    self.cost[j] = lp.cost[origin] * scale;
                    if let Some(weight) = self.quadratic.get_mut(j) {
                        *weight = lp.quadratic[origin] * scale * scale;
                    }
                    (lp.columns.get(origin), scale.recip())
                }
            };
            if lower == upper {
                self.fixed.push((j, lower * factor));
            }
            for (side, bound) in self.sides.iter_mut().zip([lower, upper]).filter(|(side, _)| j < side.bounds.len()) {
                let in_force = bound.is_finite() && lower != upper;
                side.bounds[j] = if in_force { bound * factor } else { 0.0 };
                if !in_force {
                    side.idle.push(j);
                }
            }
        }
    }

    /// Our columns, slacks included, from the LP's. `scratch` is as long as a column.
    pub fn scale_primal(&self, original: &[f64], x: &mut [f64], scratch: &mut [f64]) {
        for (x, &origin) in x.iter_mut().zip(&self.origins) {
            *x = original.get(origin as usize).map_or(0.0, |value| value / self.scales.columns[origin as usize]);
        }
        self.matrix.subtract_product(&self.rhs, x, scratch);
        for (j, x) in x.iter_mut().enumerate() {
            *x = self.slack_of(j).map_or(*x, |row| -scratch[row]);
        }
    }

    /// The LP's columns, from ours.
    pub fn unscale_primal(&self, x: &[f64]) -> Vec<f64> {
        let mut original = vec![0.0; self.scales.columns.len()];
        for (&origin, x) in self.origins.iter().zip(x) {
            if let Some(value) = original.get_mut(origin as usize) {
                *value = x * self.scales.columns[origin as usize];
            }
        }
        original
    }

    pub fn unscale_dual(&self, y: &[f64]) -> Vec<f64> {
        y.iter().zip(&self.scales.rows).map(|(y, scale)| y * scale).collect()
    }
}

impl Side {
    /// (column, bound) of the bounds that are not idle.
    pub fn in_force(&self) -> impl Iterator<Item = (usize, &f64)> {
        let mut idle = self.idle.iter().peekable();
        self.bounds.iter().enumerate().filter(move |(j, _)| idle.next_if_eq(&j).is_none())
    }
}
