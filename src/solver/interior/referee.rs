//! Stands between the iterations and the checker: keeps the best candidate, the verdict, and the limits.

use std::time::Instant;

use super::manner::Manner;
use super::path::{Goal, Judge, Path};
use crate::model::Lp;
use crate::solver::presolve::Reduction;
use crate::solver::simd::largest_magnitude;
use crate::solver::{Iteration, Method, Monitor, Options, Outcome, Status, check, tune};

/// The residuals that end a run at once.
const ACCURACY: f64 = 1e-8;

/// The same, where the multipliers must tell which bounds hold.
const SHARP: f64 = 1e-10;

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

    /// A referee for an auxiliary LP, on the same clock and iteration count.
    pub fn deputy<'b>(&self, lp: &'b Lp) -> Referee<'b>
    where
        'a: 'b,
    {
        let mut deputy = Referee { started: self.started, sharp: true, ..Referee::new(lp, self.options, self.monitor) };
        deputy.best.iterations = self.best.iterations;
        deputy
    }

    /// Takes back the count and any stop from a deputy, and returns its best candidate.
    pub fn relieve(&mut self, deputy: Referee) -> Outcome {
        self.best.iterations = deputy.best.iterations;
        if deputy.best.status == Status::Limit {
            self.best.status = Status::Limit;
        }
        deputy.outcome()
    }

    pub fn is_done(&self) -> bool {
        self.best.status != Status::Failed
    }

    pub fn declare_infeasible(&mut self, y: Vec<f64>) {
        (self.best.status, self.best.y) = (Status::Infeasible, y);
    }

    pub fn declare_unbounded(&mut self, x: Vec<f64>, ray: Vec<f64>) {
        (self.best.status, self.best.x, self.best.ray) = (Status::Unbounded, x, ray);
    }

    fn tolerance(&self, own: f64) -> f64 {
        self.options.tolerance.map_or(own, |asked| asked.min(own))
    }

    /// Follows `path`, which solves the reduction's LP if there is one. Does nothing once there is a verdict.
    pub fn run(&mut self, path: &mut Path, reduction: Option<&Reduction>, warm: bool, manner: Manner) {
        if self.is_done() {
            return;
        }
        let accuracy = self.tolerance(if self.sharp { tune("SHARP", SHARP) } else { tune("ACC", ACCURACY) });
        let objective_unit = check::cost_unit(self.lp);
        let goal = Goal { accuracy, objective_unit, manner, threads: self.options.thread_count() };
        path.follow(warm, &goal, &mut Round { referee: self, reduction, accuracy });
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

/// `y`, or `y` without its smallest entries, if that proves `lp` infeasible.
pub fn certificate(lp: &Lp, mut y: Vec<f64>) -> Option<Vec<f64>> {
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
            (x, y) = reduction.restore(lp, &x, &y);
        }
        drop_impossible(lp, &mut y);
        let residuals = check::residuals(lp, &x, &y);
        if tune("V", 0.0) > 1.0 { eprintln!("    offer {:.1e} {:.1e} {:.1e}", residuals.primal, residuals.dual, residuals.gap); }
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
        if let Some(y) = certificate(self.referee.lp, y) {
            self.referee.declare_infeasible(y);
        }
        self.referee.is_done()
    }

    fn goes_on(&mut self, line: Iteration) -> bool {
        let Referee { options, monitor, best, started, .. } = self.referee;
        best.iterations += 1;
        let elapsed = started.elapsed();
        let worst_row = line.worst_row.map(|row| self.reduction.map_or(row, |reduction| reduction.original_row(row)));
        monitor.iteration(&Iteration { number: best.iterations, seconds: elapsed.as_secs_f64(), worst_row, ..line });
        let stop = monitor.cancelled()
            || options.iteration_limit.is_some_and(|limit| best.iterations >= limit)
            || options.time_limit.is_some_and(|limit| elapsed >= limit);
        if stop {
            best.status = Status::Limit;
        }
        !stop
    }
}
