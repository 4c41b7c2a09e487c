//! Stands between the iterations and the checker: keeps the best candidate, the verdict, and the limits.

use std::time::Instant;

use super::manner::Manner;
use super::path::{Goal, Judge, Path, Start};
use crate::model::Lp;
use crate::solver::presolve::Reduction;
use crate::solver::simd::largest_magnitude;
use crate::solver::{Iteration, Method, Monitor, Options, Outcome, Status, check};

/// The residuals that end a run at once.
pub const ACCURACY: f64 = 1e-8;

/// The same, where the multipliers must tell which bounds hold.
pub const SHARP: f64 = 1e-10;

/// The residuals that are good enough once a run has stalled.
const FAIR: f64 = 1e-7;

/// The residuals that still pass as optimal when every retry has been made, unless `FEAS` says otherwise.
const TOLERANCE: f64 = 1e-6;

pub struct Referee<'a> {
    pub lp: &'a Lp,
    pub options: &'a Options,
    pub monitor: &'a dyn Monitor,
    pub sharp: bool,
    /// The best candidate so far; its status is `Failed` until there is a verdict.
    best: Outcome,
    started: Instant,
}

impl<'a> Referee<'a> {
    pub fn new(lp: &'a Lp, options: &'a Options, monitor: &'a dyn Monitor) -> Self {
        Self { lp, options, monitor, sharp: false, best: Outcome::undecided(Method::Interior), started: Instant::now() }
    }

    pub fn is_done(&self) -> bool {
        self.best.status != Status::Failed
    }

    pub fn declare_infeasible(&mut self, y: Vec<f64>) {
        (self.best.status, self.best.y) = (Status::Infeasible, y);
    }

    /// Declares the LP infeasible if `y` proves it.
    pub fn consider_certificate(&mut self, y: Vec<f64>) -> bool {
        certificate(self.lp, y).map(|y| self.declare_infeasible(y)).is_some()
    }

    pub fn declare_unbounded(&mut self, x: Vec<f64>, ray: Vec<f64>) {
        (self.best.status, self.best.x, self.best.ray) = (Status::Unbounded, x, ray);
    }

    fn tolerance(&self, own: f64) -> f64 {
        self.options.tolerance.map_or(own, |asked| asked.min(own))
    }

    pub fn goal(&self, lp: &Lp, accuracy: f64, manner: Manner) -> Goal {
        Goal {
            accuracy,
            objective_unit: check::cost_unit(lp),
            elastic: false,
            manner,
            threads: self.options.thread_count(),
        }
    }

    /// Counts and reports an iteration; `false` if a limit or the user stops the solve.
    pub fn count(&mut self, line: Iteration) -> bool {
        self.best.iterations += 1;
        let (number, elapsed) = (self.best.iterations, self.started.elapsed());
        self.monitor.iteration(&Iteration { number, seconds: elapsed.as_secs_f64(), ..line });
        let stop = self.monitor.cancelled()
            || self.options.iteration_limit.is_some_and(|limit| number >= limit)
            || self.options.time_limit.is_some_and(|limit| elapsed >= limit);
        if stop {
            self.best.status = Status::Limit;
        }
        !stop
    }

    /// Follows `path`, which solves the reduction's LP if there is one. Does nothing once there is a verdict.
    pub fn run(&mut self, path: &mut Path, reduction: Option<&Reduction>, start: Start, manner: Manner) {
        if self.is_done() {
            return;
        }
        let accuracy = self.tolerance(if self.sharp { SHARP } else { ACCURACY });
        let goal = self.goal(self.lp, accuracy, manner);
        path.follow(start, &goal, &mut Round { referee: self, reduction, accuracy });
        if !self.is_done() && self.best.residuals.worst() <= self.tolerance(FAIR) {
            self.best.status = Status::Optimal;
        }
    }

    pub fn outcome(mut self) -> Outcome {
        let best = &mut self.best;
        if best.status == Status::Failed && best.residuals.worst() <= self.options.tolerance.unwrap_or(TOLERANCE) {
            best.status = Status::Optimal;
        }
        self.best.completed(self.lp)
    }
}

/// One run, seen from the original LP.
struct Round<'a, 'b> {
    referee: &'b mut Referee<'a>,
    reduction: Option<&'b Reduction>,
    accuracy: f64,
}

/// Zeroes the multipliers that press against a bound which their row does not have.
fn drop_impossible(lp: &Lp, y: &mut [f64]) {
    for (y, (lower, upper)) in y.iter_mut().zip(lp.rows.iter()) {
        if !(if *y > 0.0 { lower } else { upper }).is_finite() {
            *y = 0.0;
        }
    }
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

impl Judge for Round<'_, '_> {
    fn accepts(&mut self, mut x: Vec<f64>, mut y: Vec<f64>) -> bool {
        let Referee { lp, best, .. } = self.referee;
        if let Some(reduction) = self.reduction {
            drop_impossible(&reduction.lp, &mut y);
            (x, y) = reduction.restore(lp, x, &y);
        }
        drop_impossible(lp, &mut y);
        absorb_rounding(lp, &mut x);
        let residuals = check::residuals(lp, &x, &y);
        if residuals.worst() < best.residuals.worst() {
            (best.x, best.y, best.residuals) = (x, y, residuals);
        }
        if residuals.worst() <= self.accuracy {
            best.status = Status::Optimal;
        }
        self.referee.is_done()
    }

    fn refutes(&mut self, mut y: Vec<f64>) -> bool {
        if let Some(reduction) = self.reduction {
            let Some(reduced) = certificate(&reduction.lp, y) else { return false };
            y = reduction.restore_certificate(self.referee.lp, &reduced);
        }
        self.referee.consider_certificate(y)
    }

    fn goes_on(&mut self, line: Iteration) -> bool {
        let worst_row = line.worst_row.map(|row| self.reduction.map_or(row, |reduction| reduction.original_row(row)));
        self.referee.count(Iteration { worst_row, ..line })
    }
}
