//! Has the checker verify what the iterations offer. Keeps the best candidate and the verdict, and enforces the limits.

use std::cell::OnceCell;
use std::time::Instant;

use crate::model::Lp;
use crate::solver::check::drop_impossible;
use crate::solver::interior::{Callback, Ipm, Regularisation, Start, Targets};
use crate::solver::kernels::simd::largest_magnitude;
use crate::solver::presolve::Reduction;
use crate::solver::{Iteration, Method, Outcome, Status, Task, check};

/// The residuals that end a run at once.
pub const ACCURACY: f64 = 1e-8;

/// The termwise error with which an answer needs no vertex.
const TERMWISE_ACCURACY: f64 = 1e-7;

/// The residuals that end a run where the multipliers must tell which bounds hold.
pub const HIGH_ACCURACY: f64 = 1e-10;

/// The residuals that are good enough once a run has stalled.
const ACCEPTABLE: f64 = 1e-7;

/// After this many refused candidates, one that passes the termwise check may have ten times the residuals.
const PATIENT_OFFERS: usize = 3;

/// The residuals that still pass as optimal when every retry has been made, unless `FEAS` says otherwise.
const TOLERANCE: f64 = 1e-6;

/// A point with larger residuals is no guide to a basis.
pub const NEAR_OPTIMAL: f64 = 1.0;

pub struct Verifier<'a> {
    pub task: Task<'a>,
    /// Whether a run goes on until its answer also passes the termwise check.
    pub is_termwise: bool,
    /// The best candidate in the reduction's terms.
    pub reduced: Option<(Vec<f64>, Vec<f64>)>,
    /// The best candidate so far; its status is `Failed` until there is a verdict.
    pub best: Outcome,
    /// Its termwise error, once that has been worked out.
    termwise_error: OnceCell<f64>,
}

impl<'a> Verifier<'a> {
    pub fn new(task: Task<'a>, method: Method) -> Self {
        let best = Outcome::undecided(method);
        Self { task, is_termwise: false, reduced: None, best, termwise_error: OnceCell::new() }
    }

    /// Of the best candidate, which must be a point.
    pub fn termwise_error(&self) -> f64 {
        *self.termwise_error.get_or_init(|| check::termwise_error(self.task.lp, &self.best.x, &self.best.y))
    }

    /// Whether the best candidate is a point near the optimum that is no answer yet, or not one in all its terms.
    pub fn is_in_doubt(&self) -> bool {
        match self.best.status {
            _ if self.best.is_vertex => false,
            Status::Optimal => self.termwise_error() > TERMWISE_ACCURACY,
            status => status == Status::Failed && self.best.residuals.worst() <= NEAR_OPTIMAL,
        }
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

    /// Follows `ipm`, which solves the reduction's LP if there is one. Does nothing once there is a verdict. Returns the
    /// iterations.
    pub fn run(
        &mut self,
        ipm: &mut Ipm,
        reduction: Option<&Reduction>,
        start: Start,
        regularisation: Regularisation,
    ) -> usize {
        if self.is_done() {
            return 0;
        }
        let before = self.best.iterations;
        let began = Instant::now();
        let accuracy = self.tolerance(if self.task.high_accuracy { HIGH_ACCURACY } else { ACCURACY });
        let goal = self.goal(self.task.lp, accuracy, regularisation);
        let enough = if self.is_termwise { self.tolerance(10.0 * accuracy) } else { accuracy };
        ipm.run(start, &goal, &mut VerifierCallback { verifier: self, reduction, accuracy, enough, offers: 0 });
        if !self.is_done() && self.best.residuals.worst() <= self.tolerance(ACCEPTABLE) {
            self.best.status = Status::Optimal;
        }
        if let Some(x) = self.best.is_cut_off.then(|| ipm.last_point()).flatten() {
            let restored = |own: &Reduction| own.restore(self.task.lp, x.clone(), &vec![0.0; own.lp.row_count()]).0;
            self.best.x = reduction.map(restored).unwrap_or(x);
        }
        let iterations = self.best.iterations - before;
        let work = ipm.iteration_work * iterations as u64;
        tracing::debug!(iterations, work, seconds = began.elapsed().as_secs_f32(), "interior run");
        iterations
    }

    /// A cold run for a candidate that is in doubt. One that is an optimum stays, unless the run finds a better one.
    pub fn run_again(&mut self, ipm: &mut Ipm, reduction: &Reduction, regularisation: Regularisation) {
        let earlier = self.is_done().then(|| (self.termwise_error(), self.best.clone(), self.reduced.clone()));
        self.best.status = Status::Failed;
        self.run(ipm, Some(reduction), Start::Cold, regularisation);
        if let Some((error, best, reduced)) = earlier
            && !(self.best.status == Status::Optimal && self.termwise_error() < error)
        {
            self.best = Outcome { iterations: self.best.iterations, ..best };
            self.reduced = reduced;
            self.termwise_error = error.into();
        }
    }

    /// Takes the best candidate out, with its termwise error if it is an optimum and no vertex.
    pub fn outcome(mut self) -> (Outcome, f64) {
        let best = &mut self.best;
        let is_tolerable = best.residuals.worst() <= self.task.options.tolerance.unwrap_or(TOLERANCE);
        if best.status == Status::Failed && best.method == Method::Interior && is_tolerable {
            best.status = Status::Optimal;
        }
        let is_interior_optimum = best.status == Status::Optimal && !best.is_vertex;
        let error = if is_interior_optimum { self.termwise_error() } else { 0.0 };
        (self.best.completed(self.task.lp), error)
    }
}

/// One run, seen from the original LP.
struct VerifierCallback<'a, 'b> {
    verifier: &'b mut Verifier<'a>,
    reduction: Option<&'b Reduction>,
    accuracy: f64,
    /// The accuracy that will do after [`PATIENT_OFFERS`].
    enough: f64,
    offers: usize,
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
        let Verifier { task: Task { lp, .. }, best, is_termwise, reduced, termwise_error } = self.verifier;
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
        let error = OnceCell::new();
        self.offers += 1;
        let accuracy = if self.offers > PATIENT_OFFERS { self.enough } else { self.accuracy };
        let is_accurate = residuals.worst() <= accuracy
            && (!*is_termwise || *error.get_or_init(|| sums.termwise_error()) <= TERMWISE_ACCURACY);
        if is_accurate || residuals.worst() < best.residuals.worst() {
            *reduced = offered;
            *termwise_error = error;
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
