//! The LP as the iterations see it: scaled, with a slack column for each inequality.
//!
//! ```text
//! minimise cᵀx + ½ xᵀQx   subject to   A x = b,   l ≤ x ≤ u
//! ```
//!
//! Rows and columns stand in the order of their [`Permutation`].

pub mod matrix;
pub mod permutation;

use std::ops::Range;
use std::sync::Arc;

use crate::model::Lp;
use crate::solver::LpStructure;
use crate::solver::factor::Factor;
use crate::solver::kernels::lists::Lists;
use crate::solver::kernels::scaling::Scales;
use matrix::{Columns, Matrix, Role, Run};
use permutation::Permutation;

/// An open row's weight in the barrier, for each bound in force. Such a row sums over the whole model. At the weight of
/// one bound its slack would be tiny beside the changes that a step makes in it, and would cut the step short.
const LINK_WEIGHT: f64 = 1e-3;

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
pub struct StandardForm {
    /// Clones share it until one of them changes an open entry.
    pub matrix: Arc<Matrix>,
    pub rhs: Vec<f64>,
    pub cost: Vec<f64>,
    /// Empty for a linear objective.
    pub quadratic: Vec<f64>,
    pub offset: f64,
    /// Lower, then upper.
    pub sides: [Side; 2],
    /// (column, value) where the bounds meet.
    pub fixed: Vec<(usize, f64)>,
    /// (column, position in the factor) of the columns that are not eliminated.
    pub kept: Vec<(usize, usize)>,
    /// The columns whose data may change, without the slacks.
    pub open_columns: Vec<usize>,
    /// By their indices in the LP.
    pub open_rows: Vec<usize>,
    /// The columns that are their slacks.
    pub open_slacks: Range<usize>,
    /// Each column's index in the LP; for a slack, the LP's column count plus its row.
    origins: Vec<u32>,
    /// Where each of the LP's rows stands here.
    positions: Vec<u32>,
    scales: Scales,
    /// The weight of the open rows' bounds in the barrier.
    link_weight: f64,
    /// The LP's indices of the open columns; `None` when nothing is scaled.
    rescaled: Option<Vec<usize>>,
}

impl StandardForm {
    pub fn new(lp: &Lp, structure: &LpStructure, permutation: &Permutation, scaled: bool) -> Self {
        let Permutation { origins, binding, elimination, .. } = permutation;
        let (m, n) = (lp.row_count(), lp.column_count());
        let positions = elimination.positions[..m].to_vec();
        let mut balanced = binding.clone();
        structure.open_rows.iter().for_each(|&i| balanced[i] = false);
        let scales = if scaled { Scales::new(lp, |i| balanced[i]) } else { Scales::none(lp) };
        let size = lp.matrix.nnz() + origins.len() - n;
        let mut columns = Columns { rows: Lists::with_capacity(size), values: Vec::with_capacity(size) };
        for origin in origins.iter().map(|&origin| origin as usize) {
            let scaled = |(i, a): (usize, f64)| (positions[i] as usize, scales.rows[i] * a * scales.columns[origin]);
            match origin.checked_sub(n) {
                Some(row) => columns.push([(positions[row] as usize, -1.0)].into_iter()),
                None => columns.push(lp.column(origin).filter(|&(i, a)| binding[i] && a != 0.0).map(scaled)),
            }
        }
        let side = |sign: f64, count: usize| Side { sign, bounds: vec![0.0; count], idle: Vec::new() };
        let is_open = |&j: &usize| structure.open_columns.contains(&(origins[j] as usize));
        let middle = permutation.middle(&columns);
        let mut form = Self {
            matrix: Arc::new(Matrix { columns, runs: permutation.runs.clone(), middle }),
            rhs: vec![0.0; elimination.positions.len() + Factor::SPARE],
            cost: vec![0.0; origins.len()],
            quadratic: vec![0.0; if lp.quadratic.is_empty() { 0 } else { origins.len() }],
            offset: 0.0,
            sides: [side(1.0, permutation.bounded[0]), side(-1.0, permutation.bounded[1])],
            fixed: Vec::new(),
            kept: permutation.kept.clone(),
            open_columns: permutation.kept.iter().map(|&(j, _)| j).filter(is_open).collect(),
            open_rows: structure.open_rows.clone(),
            open_slacks: 0..structure.open_rows.len(),
            origins: origins.clone(),
            positions,
            scales,
            link_weight: 1.0,
            rescaled: scaled.then(|| structure.open_columns.clone()),
        };
        form.refresh(lp);
        form
    }

    /// The sides on which the run's columns can have bounds.
    #[inline(always)]
    pub fn sides_of(&self, run: &Run) -> Range<usize> {
        0..self.sides.iter().filter(|side| run.columns.end <= side.bounds.len()).count()
    }

    /// The weight of the run's bounds in the barrier: on the central path, their products are this many times μ.
    #[inline(always)]
    pub fn weight(&self, run: &Run) -> f64 {
        if run.role == Role::Link { self.link_weight } else { 1.0 }
    }

    /// Of all bounds in force, and at least 1.
    pub fn total_weight(&self) -> f64 {
        let idle_links = self.sides.iter().map(|side| side.idle.partition_point(|j| self.open_slacks.contains(j)));
        let links = 2 * self.open_slacks.len() - idle_links.sum::<usize>();
        (self.pair_count() as f64 + links as f64 * (self.link_weight - 1.0)).max(1.0)
    }

    /// The length of a vector over the rows, which has places for the kept columns and the factor's padding too.
    pub fn height(&self) -> usize {
        self.rhs.len()
    }

    pub fn row_count(&self) -> usize {
        self.positions.len()
    }

    /// Where the LP's row stands here.
    pub fn position(&self, row: usize) -> usize {
        self.positions[row] as usize
    }

    pub fn column_count(&self) -> usize {
        self.cost.len()
    }

    /// The number of bounds in force.
    pub fn pair_count(&self) -> usize {
        self.sides.iter().map(|side| side.bounds.len() - side.idle.len()).sum()
    }

    /// The LP's row whose slack this column is.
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
                // The open rows come last in a column, and their entries are never zero.
                let rows = &self.matrix.columns.rows;
                let Some(at) = rows.span(j..j + 1).rfind(|&at| rows.items[at] == self.positions[i]) else { continue };
                let value = self.scales.rows[i] * a * self.scales.columns[origin];
                if self.matrix.columns.values[at] != value {
                    Arc::make_mut(&mut self.matrix).columns.values[at] = value;
                }
            }
        }
        for ((&position, (lower, upper)), scale) in self.positions.iter().zip(lp.rows.iter()).zip(&self.scales.rows) {
            self.rhs[position as usize] = if lower == upper { lower * scale } else { 0.0 };
        }
        self.open_rows.iter().for_each(|&i| self.rhs[self.positions[i] as usize] = 0.0);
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
        self.link_weight = (LINK_WEIGHT * self.pair_count() as f64).max(1.0);
    }

    /// Our columns, slacks included, from the LP's. `scratch` is as long as a column.
    pub fn scale_primal(&self, original: &[f64], x: &mut [f64], scratch: &mut [f64]) {
        for (x, &origin) in x.iter_mut().zip(&self.origins) {
            *x = original.get(origin as usize).map_or(0.0, |value| value / self.scales.columns[origin as usize]);
        }
        self.matrix.subtract_product(&self.rhs, x, scratch);
        for (j, x) in x.iter_mut().enumerate() {
            *x = self.slack_of(j).map_or(*x, |row| -scratch[self.position(row)]);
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
        self.positions.iter().zip(&self.scales.rows).map(|(&position, scale)| y[position as usize] * scale).collect()
    }
}

impl Side {
    /// (column, bound) of the bounds that are not idle.
    pub fn in_force(&self) -> impl Iterator<Item = (usize, &f64)> {
        let mut idle = self.idle.iter().peekable();
        self.bounds.iter().enumerate().filter(move |(j, _)| idle.next_if_eq(&j).is_none())
    }
}
