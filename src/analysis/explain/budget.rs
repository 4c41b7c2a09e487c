//! Solves the LPs of an explanation quietly, within a share of its time.

use std::time::{Duration, Instant};

use nalgebra_sparse::CscMatrix;

use crate::model::{Bounds, Lp};
use crate::solver::{Monitor, Options, Outcome, Solver, Structure};

#[derive(Clone, Copy)]
pub struct Budget<'m> {
    deadline: Instant,
    threads: Option<usize>,
    owner: &'m dyn Monitor,
}

impl<'m> Budget<'m> {
    pub fn new(time: Duration, options: &Options, owner: &'m dyn Monitor) -> Self {
        Self { deadline: Instant::now() + time, threads: options.threads, owner }
    }

    /// A share of the time that is left.
    pub fn share(self, share: f64) -> Self {
        let now = Instant::now();
        Self { deadline: now + self.deadline.saturating_duration_since(now).mul_f64(share), ..self }
    }

    /// The user's engine and tolerances suit their model, not these LPs, which need all the accuracy there is.
    pub fn solve(&self, lp: &Lp) -> Option<Outcome> {
        let options = Options { threads: self.threads, ..Options::default() };
        (!self.cancelled()).then(|| {
            let mut solver = Solver::new(lp, &Structure::default(), &options, self);
            solver.set_high_accuracy(true);
            solver.solve(lp, &options, self)
        })
    }
}

impl Monitor for Budget<'_> {
    fn cancelled(&self) -> bool {
        Instant::now() >= self.deadline || self.owner.cancelled()
    }
}

/// Assembles an LP column by column.
#[derive(Default)]
pub struct Columns {
    ends: Vec<usize>,
    rows: Vec<usize>,
    values: Vec<f64>,
    cost: Vec<f64>,
    bounds: Bounds,
}

impl Columns {
    /// The entries come by ascending row.
    pub fn push(&mut self, cost: f64, bounds: (f64, f64), entries: impl IntoIterator<Item = (usize, f64)>) {
        for (row, value) in entries {
            self.rows.push(row);
            self.values.push(value);
        }
        self.ends.push(self.rows.len());
        self.cost.push(cost);
        self.bounds.push(bounds);
    }

    pub fn into_lp(self, rows: Bounds) -> Lp {
        let starts = std::iter::once(0).chain(self.ends).collect();
        let matrix = CscMatrix::try_from_csc_data(rows.lower.len(), self.cost.len(), starts, self.rows, self.values)
            .expect("entries were pushed in order");
        Lp { matrix, cost: self.cost, quadratic: Vec::new(), offset: 0.0, rows, columns: self.bounds }
    }
}

/// Numbers in [0, 1) that are spread evenly and never tie. As perturbed weights, they make an LP's optimum a vertex.
pub fn scatter(index: usize) -> f64 {
    let mixed = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ (mixed >> 31)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 11) as f64 / (1u64 << 53) as f64
}
