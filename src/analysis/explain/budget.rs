//! Solves the LPs of an explanation quietly, within a share of its time.

use std::time::{Duration, Instant};

use crate::model::{Bounds, Lp, matrix_of};
use crate::solver::kernels::lists::Lists;
use crate::solver::{LpStructure, Monitor, Options, Outcome, Quiet, Solver, Task};

#[derive(Clone, Copy)]
pub struct Budget<'m> {
    pub monitor: Quiet<'m>,
    pub threads: Option<usize>,
}

impl Budget<'_> {
    /// A share of the time that is left.
    pub fn share(self, share: f64) -> Self {
        let left = self.monitor.deadline.map_or(Duration::ZERO, |end| end.saturating_duration_since(Instant::now()));
        Self { monitor: Quiet::within(left.mul_f64(share), self.monitor.owner), ..self }
    }

    /// The user's engine and tolerances suit their model, not these LPs, which need all the accuracy there is.
    pub fn solve(&self, lp: &Lp) -> Option<Outcome> {
        let options = Options { threads: self.threads, ..Options::default() };
        let task = || Task { high_accuracy: true, ..Task::new(lp, &options, self) };
        (!self.cancelled()).then(|| Solver::new(lp, LpStructure::default(), &options, self).solve(task()))
    }
}

impl Monitor for Budget<'_> {
    fn cancelled(&self) -> bool {
        self.monitor.cancelled()
    }
}

/// Assembles an LP column by column.
#[derive(Default)]
pub struct Columns {
    entries: Lists<(usize, f64)>,
    cost: Vec<f64>,
    bounds: Bounds,
}

impl Columns {
    /// The entries come by ascending row.
    pub fn push(&mut self, cost: f64, bounds: (f64, f64), entries: impl IntoIterator<Item = (usize, f64)>) {
        self.entries.push(entries);
        self.cost.push(cost);
        self.bounds.push(bounds);
    }

    pub fn into_lp(self, rows: Bounds) -> Lp {
        let columns = (0..self.cost.len()).map(|j| self.entries.get(j).iter().copied());
        Lp::linear(matrix_of(rows.lower.len(), self.entries.items.len(), columns), self.cost, rows, self.bounds)
    }
}

/// Numbers in [0, 1) that are spread evenly and never tie. As perturbed weights, they make an LP's optimum a vertex.
pub fn scatter(index: usize) -> f64 {
    let mixed = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ (mixed >> 31)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 11) as f64 / (1u64 << 53) as f64
}
