//! Counts the work of a run, enforces its limits and writes its log.

use std::time::Instant;

use super::descent::Descent;
use super::lagrangian::{Lagrangian, excess, length};
use crate::model::Lp;
use crate::solver::{Iteration, Monitor, Options};

/// The run was cancelled, or is out of time.
pub struct Stopped;

pub struct Watch<'a> {
    lp: &'a Lp,
    options: &'a Options,
    pub monitor: &'a dyn Monitor,
    started: Instant,
    /// Multiplier updates so far.
    pub updates: usize,
    /// Conjugate gradient steps so far.
    pub steps: usize,
    /// RO, which is ρ relative to the ratio of the multipliers' moves to the controls'.
    pub penalty: f64,
    pub inner_tolerance: f64,
}

impl<'a> Watch<'a> {
    pub fn new(lp: &'a Lp, options: &'a Options, monitor: &'a dyn Monitor) -> Self {
        let (started, penalty) = (Instant::now(), options.cg.penalty);
        Self { lp, options, monitor, started, updates: 0, steps: 0, penalty, inner_tolerance: 0.0 }
    }

    pub fn poll(&mut self, _function: &Lagrangian) -> Result<(), Stopped> {
        let late = self.options.time_limit.is_some_and(|limit| self.started.elapsed() > limit);
        if late || self.monitor.cancelled() { Err(Stopped) } else { Ok(()) }
    }

    pub fn logs_this_step(&self) -> bool {
        self.steps.checked_rem(self.options.cg.log_every) == Some(0)
    }

    /// Reports the current point, if it is one of this LP's. The backward pass must be up to date.
    pub fn log(&self, function: &Lagrangian, descent: &Descent) {
        let (x, y) = function.candidate(self.lp);
        self.log_candidate(function, descent, &x, &y);
    }

    pub fn log_candidate(&self, function: &Lagrangian, descent: &Descent, x: &[f64], y: &[f64]) {
        let (lp, size) = (self.lp, function.problem.size);
        let goal = lp.objective(x);
        let mut line = Iteration {
            number: self.updates,
            gradient_max: descent.norms.largest / size,
            gradient_norm: descent.norms.euclidean / size,
            goal,
            inner_steps: self.steps,
            penalty: self.penalty,
            inner_tolerance: Some(self.inner_tolerance / size),
            seconds: self.started.elapsed().as_secs_f64(),
            multiplier_norm: length(y.iter().copied()),
            dual_goal: goal,
            active_rows: Some(y.iter().filter(|&&y| y != 0.0).count()),
            basic_columns: Some(x.iter().zip(lp.columns.iter()).filter(|&(x, (l, u))| l < *x && *x < u).count()),
            step: descent.last_step,
            ..Iteration::default()
        };
        let mut dual_square = 0.0;
        for (row, (value, (lower, upper))) in lp.activities(x).into_iter().zip(lp.rows.iter()).enumerate() {
            let violation = excess(value, lower, upper).abs();
            line.violated += usize::from(violation > self.options.tolerance.unwrap_or(super::TOLERANCE));
            line.violation_sum += violation;
            if violation > line.violation_max {
                (line.violation_max, line.worst_row) = (violation, Some(row));
            }
            // The dual function's slope in a multiplier is the row's distance from the bound that holds it.
            let bound = if y[row] > 0.0 { lower } else { upper };
            let slope = if y[row] != 0.0 && bound.is_finite() { bound - value } else { violation };
            line.dual_goal += y[row] * slope;
            dual_square += slope * slope;
        }
        line.dual_gradient = Some(dual_square.sqrt());
        self.monitor.iteration(&line);
    }
}
