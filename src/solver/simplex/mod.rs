//! The basis engine: [`crossover`] from an interior point to a vertex, the [`dual`] and [`primal`] simplex methods to
//! clean up and to solve again after a change, and a [`precise`] phase that makes the verdict exact.
//!
//! Effort is counted in operations, never in time, so that runs repeat.

mod basis;
mod crossover;
mod dual;
mod lu;
mod precise;
mod primal;
mod ranging;
mod sparse;
#[cfg(test)]
mod tests;
mod ties;

use std::sync::Arc;

use basis::Basis;

use super::LpStructure;
use crate::model::Lp;

/// Each round runs the dual and the primal method, and takes their shifts back.
const MOST_ROUNDS: usize = 6;

/// The precise phase may spend this much work on violations that are within the fast phases' tolerances.
const PRECISE_WORK: usize = 200_000;

/// The share of a paced budget that is there before the first pivot.
const HEAD_START: f64 = 0.05;

const TIGHT_TOLERANCE: f64 = 1e-13;

/// What the engine may spend.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    pub most_work: u64,
    /// Whether the work must also keep pace with the pivots, of which a start from nothing needs about one a row.
    pub is_paced: bool,
    pub is_cancelled: &'a dyn Fn() -> bool,
}

impl Budget<'_> {
    fn is_spent(&self, basis: &Basis) -> bool {
        let share = if self.is_paced { HEAD_START + basis.pivots as f64 / basis.basic.len() as f64 } else { 1.0 };
        basis.total_work() as f64 > share.min(1.0) * self.most_work as f64
            || (basis.pivots.is_multiple_of(16) && (self.is_cancelled)())
    }
}

/// How a fast phase ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Phase {
    Done,
    /// It found no pivot: the LP may be infeasible or unbounded, or the pivot too small for it.
    Stuck,
    Stopped,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Verdict {
    Optimal,
    /// With a Farkas certificate.
    Infeasible(Vec<f64>),
    /// With a ray. The point is feasible.
    Unbounded(Vec<f64>),
}

#[derive(Clone, Copy)]
pub enum Start<'a> {
    /// The basis that the last solve has left, or else all logical variables.
    Basis,
    /// The free variables and logical ones, with a paced budget.
    Slacks,
    /// A point near the optimum, and its row multipliers.
    Point(&'a [f64], &'a [f64]),
}

#[derive(Clone)]
pub struct Simplex(Basis);

impl Simplex {
    pub fn new(lp: &Lp, structure: &Arc<LpStructure>, is_scaled: bool) -> Self {
        Self(Basis::new(lp, structure, is_scaled))
    }

    /// A clone that shares the matrix, and has no basis.
    pub fn fork(&self) -> Self {
        Self(self.0.fork())
    }

    /// A basis for ranging at an optimum and its multipliers. `None` after a cancellation.
    pub fn at(lp: &Lp, x: &[f64], y: &[f64], is_cancelled: &dyn Fn() -> bool) -> Option<Self> {
        let mut basis = Basis::new(lp, &Arc::default(), true);
        basis.load(lp);
        basis.settle_at(x, y, is_cancelled).map(|()| Self(basis))
    }

    /// `lp` must be the one given to [`Self::new`], changed at most where it is open. `None` if the budget ran out,
    /// or no verdict could be reached.
    pub fn solve(&mut self, lp: &Lp, start: Start, budget: &Budget) -> Option<Verdict> {
        let basis = &mut self.0;
        basis.work = 0;
        basis.lu.work = 0;
        basis.pivots = 0;
        basis.load(lp);
        if let Start::Point(x, y) = start {
            (basis.crossover(x, y, budget) == Phase::Done).then_some(())?;
            tracing::debug!(pivots = basis.pivots, work = basis.total_work(), "crossover");
            basis.restore_data();
        }
        if let Start::Slacks = start {
            basis.crash();
        }
        let size = basis.columns.items.len().max(1);
        // No fast phase needs this much, unless it cycles on rounding.
        let sane =
            Budget { most_work: budget.most_work.min(2000 * (size * (basis.basic.len() + 20)) as u64), ..*budget };
        for _ in 0..MOST_ROUNDS {
            basis.recompute();
            let is_feasible = basis.basic.iter().all(|&j| basis.violation(j as usize).abs() <= basis.primal_tolerance);
            let is_dual_feasible = !(0..basis.x.len()).any(|j| basis.is_dual_infeasible(j));
            let phase = match (is_feasible, is_dual_feasible) {
                (true, true) => break,
                (true, false) => basis.primal_simplex(&sane),
                (false, _) => basis.dual_simplex(&sane),
            };
            let is_shifted = basis.data != basis.stated;
            if is_shifted {
                basis.restore_data();
            }
            match phase {
                Phase::Stopped if budget.is_spent(basis) => return None,
                Phase::Done if is_shifted => {}
                _ => break,
            }
        }
        tracing::debug!(pivots = basis.pivots, work = basis.total_work(), "fast phases");
        let verdict = basis.precise_simplex(lp, PRECISE_WORK / size, budget);
        tracing::debug!(pivots = basis.pivots, work = basis.total_work(), "precise phase");
        verdict
    }

    /// Makes the fast phases stricter, for a model whose small terms they have overlooked. False if they already are.
    pub fn tighten(&mut self) -> bool {
        std::mem::replace(&mut self.0.tolerance, TIGHT_TOLERANCE) != TIGHT_TOLERANCE
    }

    /// The last solve's columns and row multipliers.
    pub fn solution(&self) -> (Vec<f64>, Vec<f64>) {
        let basis = &self.0;
        let within = |j: usize| basis.x[j].max(basis.stated.lower[j]).min(basis.stated.upper[j]);
        let x: Vec<_> = (0..basis.column_count()).map(within).collect();
        (basis.unscaled_columns(&x), basis.unscaled_multipliers(&basis.d))
    }

    /// Of the last solve.
    pub fn pivots(&self) -> usize {
        self.0.pivots
    }

    /// The operations of the last solve.
    pub fn work(&self) -> u64 {
        self.0.total_work()
    }

    /// The values that a row's nearer bound can take while the duals hold. `None` for a free row.
    pub fn row_range(&mut self, row: usize) -> Option<(f64, f64)> {
        self.0.bound_range(self.0.column_count() + row)
    }

    pub fn bound_range(&mut self, column: usize) -> Option<(f64, f64)> {
        self.0.bound_range(column)
    }

    /// The values that a column's cost can take while the plan holds.
    pub fn cost_range(&mut self, column: usize) -> (f64, f64) {
        self.0.cost_range(column)
    }
}
