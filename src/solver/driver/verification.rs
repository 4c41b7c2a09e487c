//! Has the checker verify what the iterations offer. Keeps the best candidate and the verdict, and enforces the limits.

use crate::model::Lp;
use crate::solver::check::drop_impossible;
use crate::solver::interior::{Callback, Ipm, Regularisation, Start, Targets};
use crate::solver::kernels::simd::largest_magnitude;
use crate::solver::presolve::Reduction;
use crate::solver::{Iteration, Method, Outcome, Status, Task, check};

/// The residuals that end a run at once.
pub const ACCURACY: f64 = 1e-8;

/// The termwise error with which an answer needs no vertex.
pub const TERMWISE_ACCURACY: f64 = 1e-7;

/// The residuals that end a run where the multipliers must tell which bounds hold.
pub const HIGH_ACCURACY: f64 = 1e-10;

/// The residuals that are good enough once a run has stalled.
const ACCEPTABLE: f64 = 1e-7;

/// The residuals that still pass as optimal when every retry has been made, unless `FEAS` says otherwise.
const TOLERANCE: f64 = 1e-6;

pub struct Verifier<'a> {
    pub task: Task<'a>,
    /// Whether an answer that passes the termwise check gets no vertex.
    pub is_final: bool,
    /// Whether a run goes on until its answer also passes that check.
    pub is_termwise: bool,
    /// The best candidate in the reduction's terms.
    pub reduced: Option<(Vec<f64>, Vec<f64>)>,
    /// The best candidate so far; its status is `Failed` until there is a verdict.
    pub best: Outcome,
}

impl<'a> Verifier<'a> {
    pub fn new(task: Task<'a>, method: Method) -> Self {
        Self { task, is_final: false, is_termwise: false, reduced: None, best: Outcome::undecided(method) }
    }

    /// Takes the simplex method's verdict, if there is one.
    pub fn adopt(&mut self, vertex: Option<Outcome>) {
        if let Some(vertex) = vertex {
            self.best = Outcome { iterations: self.best.iterations, method: self.best.method, ..vertex };
        }
    }

    pub fn is_done(&self) -> bool {
        self.best.status != Status::Failed
    }

    pub fn declare_infeasible(&mut self, y: Vec<f64>) {
        self.best.status = Status::Infeasible;
        self.best.y = y;
    }

    /// Declares the LP infeasible if `y` proves it.
    pub fn consider_certificate(&mut self, y: Vec<f64>) -> bool {
        certificate(self.task.lp, y).map(|y| self.declare_infeasible(y)).is_some()
    }

    pub fn declare_unbounded(&mut self, x: Vec<f64>, ray: Vec<f64>) {
        self.best.status = Status::Unbounded;
        self.best.x = x;
        self.best.ray = ray;
    }

    fn tolerance(&self, own: f64) -> f64 {
        self.task.options.tolerance.map_or(own, |asked| asked.min(own))
    }

    pub fn goal(&self, lp: &Lp, accuracy: f64, regularisation: Regularisation) -> Targets {
        Targets {
            accuracy,
            objective_unit: check::cost_unit(lp),
            elastic: false,
            regularisation,
            threads: self.task.options.thread_count(),
        }
    }

    /// Counts and reports an iteration; `false` if a limit or the user stops the solve.
    pub fn count(&mut self, line: Iteration) -> bool {
        self.best.iterations += 1;
        let number = self.best.iterations;
        self.task.monitor.iteration(&Iteration { number, seconds: self.task.started.elapsed().as_secs_f64(), ..line });
        self.best.is_cut_off = self.task.heads_for_floor(&line);
        let is_last = self.task.options.iteration_limit.is_some_and(|limit| number >= limit);
        let stop = self.best.is_cut_off || is_last || self.task.is_stopped();
        if stop {
            self.best.status = Status::Limit;
        }
        !stop
    }

    /// Follows `ipm`, which solves the reduction's LP if there is one. Does nothing once there is a verdict.
    pub fn run(&mut self, ipm: &mut Ipm, reduction: Option<&Reduction>, start: Start, regularisation: Regularisation) {
        if self.is_done() {
            return;
        }
        let accuracy = self.tolerance(if self.task.high_accuracy { HIGH_ACCURACY } else { ACCURACY });
        let goal = self.goal(self.task.lp, accuracy, regularisation);
        ipm.run(start, &goal, &mut VerifierCallback { verifier: self, reduction, accuracy });
        if !self.is_done() && self.best.residuals.worst() <= self.tolerance(ACCEPTABLE) {
            self.best.status = Status::Optimal;
        }
    }

    pub fn outcome(mut self) -> Outcome {
        let best = &mut self.best;
        let is_tolerable = best.residuals.worst() <= self.task.options.tolerance.unwrap_or(TOLERANCE);
        if best.status == Status::Failed && best.method == Method::Interior && is_tolerable {
            best.status = Status::Optimal;
        }
        self.best.completed(self.task.lp)
    }
}

/// One run, seen from the original LP.
struct VerifierCallback<'a, 'b> {
    verifier: &'b mut Verifier<'a>,
    reduction: Option<&'b Reduction>,
    accuracy: f64,
}

/// Puts on its bound what unscaling and postsolve have left a few last digits beside it, or too little for any row to
/// tell.
fn absorb_rounding(lp: &Lp, x: &mut [f64]) {
    for (j, (x, (lower, upper))) in x.iter_mut().zip(lp.columns.iter()).enumerate() {
        let effects = || [1.0, lp.cost[j]].into_iter().chain(lp.column(j).map(|(_, a)| a));
        let is_rounding = |off: f64| off <= 1e-13 * x.abs() || effects().all(|effect| off * effect.abs() <= 1e-12);
        *x = [lower, upper].into_iter().find(|bound| is_rounding((*x - bound).abs())).unwrap_or(*x);
    }
}

/// `y`, or `y` without its smallest entries, if that proves `lp` infeasible.
fn certificate(lp: &Lp, mut y: Vec<f64>) -> Option<Vec<f64>> {
    drop_impossible(lp, &mut y);
    let largest = largest_magnitude(&y);
    y.iter_mut().for_each(|y| *y /= largest);
    for noise in [0.0, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6] {
        y.iter_mut().filter(|y| y.abs() < noise).for_each(|y| *y = 0.0);
        if check::proves_infeasible(lp, &y) {
            return Some(y);
        }
    }
    None
}

impl Callback for VerifierCallback<'_, '_> {
    fn accepts(&mut self, mut x: Vec<f64>, mut y: Vec<f64>) -> bool {
        let Verifier { task: Task { lp, .. }, best, is_termwise, reduced, .. } = self.verifier;
        let mut offered = None;
        if let Some(reduction) = self.reduction {
            drop_impossible(&reduction.lp, &mut y);
            let restored = reduction.restore(lp, x.clone(), &y);
            offered = Some((x, y));
            (x, y) = restored;
        }
        drop_impossible(lp, &mut y);
        absorb_rounding(lp, &mut x);
        let sums = check::Sums::new(lp, &x, &y);
        let residuals = sums.residuals();
        let is_accurate =
            residuals.worst() <= self.accuracy && (!*is_termwise || sums.termwise_error() <= TERMWISE_ACCURACY);
        if is_accurate || residuals.worst() < best.residuals.worst() {
            *reduced = offered;
            best.x = x;
            best.y = y;
            best.residuals = residuals;
        }
        if is_accurate {
            best.status = Status::Optimal;
        }
        self.verifier.is_done()
    }

    fn accepts_certificate(&mut self, mut y: Vec<f64>) -> bool {
        if let Some(reduction) = self.reduction {
            let Some(reduced) = certificate(&reduction.lp, y) else { return false };
            y = reduction.restore_certificate(self.verifier.task.lp, &reduced);
        }
        self.verifier.consider_certificate(y)
    }

    fn continues(&mut self, line: Iteration) -> bool {
        let worst_row = line.worst_row.map(|row| self.reduction.map_or(row, |reduction| reduction.original_row(row)));
        self.verifier.count(Iteration { worst_row, ..line })
    }
}
