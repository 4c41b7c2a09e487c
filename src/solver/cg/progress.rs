//! Counts the work of a run, enforces its limits and writes its log.

use std::cell::Cell;

use super::face::Norms;
use super::lagrangian::{Lagrangian, excess, length};
use super::schedule::Pace;
use crate::model::Lp;
use crate::solver::{Checkpoint, Iteration, Task};

/// The run was cancelled, or is out of time.
pub struct Stopped;

pub struct Progress<'a> {
    pub task: Task<'a>,
    /// Whether a line of the log was heading for the task's floor.
    pub is_cut_off: Cell<bool>,
    /// Multiplier updates so far.
    pub updates: usize,
    /// Conjugate gradient steps so far.
    pub steps: usize,
    pub pace: Pace,
    pub inner_tolerance: f64,
    fingerprint: u64,
    /// The updates of the runs that this one continues.
    earlier_updates: usize,
    next_checkpoint: usize,
}

impl<'a> Progress<'a> {
    pub fn new(task: Task<'a>) -> Self {
        let Task { lp, options, .. } = task;
        Self {
            task,
            is_cut_off: Cell::new(false),
            updates: 0,
            steps: 0,
            pace: Pace { penalty: options.cg.penalty, weight: 1.0, eta: 1.0 },
            inner_tolerance: 0.0,
            fingerprint: fingerprint(lp),
            earlier_updates: 0,
            next_checkpoint: options.cg.secure_every,
        }
    }

    pub fn poll(&mut self, function: &Lagrangian) -> Result<(), Stopped> {
        // A search for a certificate has no multipliers worth keeping.
        if self.steps >= self.next_checkpoint && function.objective_weight > 0.0 {
            self.secure(function);
        }
        if self.is_cut_off.get() || self.task.is_stopped() { Err(Stopped) } else { Ok(()) }
    }

    /// Offers the controls and the multipliers of the running minimisation to the monitor.
    pub fn secure(&mut self, function: &Lagrangian) {
        self.next_checkpoint = self.steps.saturating_add(self.task.options.cg.secure_every);
        let fingerprint = self.fingerprint;
        let iterations = self.earlier_updates.saturating_add(self.updates);
        let Pace { penalty, weight, eta } = self.pace;
        self.task.monitor.secure(&|| {
            let (x, y) = function.iterate();
            Checkpoint { fingerprint, iterations, penalty, weight, eta, x, y }
        });
    }

    /// Where an earlier run on this very LP had got to.
    pub fn recover(&mut self) -> Option<Checkpoint> {
        let fits = |checkpoint: &Checkpoint| {
            let Checkpoint { penalty, weight, eta, x, y, .. } = checkpoint;
            (x.len(), y.len()) == (self.task.lp.column_count(), self.task.lp.row_count())
                && x.iter().chain(y).all(|value| value.is_finite())
                && [penalty, weight, eta].iter().all(|value| value.is_normal() && **value > 0.0)
        };
        self.task
            .monitor
            .recover(self.fingerprint)
            .filter(fits)
            .inspect(|checkpoint| self.earlier_updates = checkpoint.iterations)
    }

    pub fn logs_this_step(&self) -> bool {
        self.steps.checked_rem(self.task.options.cg.log_every) == Some(0)
    }

    /// Reports the current point, if it is one of this LP's. The backward pass must be up to date.
    pub fn log(&self, function: &Lagrangian, norms: &Norms, step: f64) {
        let (x, y) = function.candidate(self.task.lp);
        self.log_candidate(function, norms, step, &x, &y);
    }

    pub fn log_candidate(&self, function: &Lagrangian, norms: &Norms, step: f64, x: &[f64], y: &[f64]) {
        let lp = self.task.lp;
        let size = function.problem.size;
        let goal = lp.objective(x);
        let mut line = Iteration {
            number: self.updates,
            gradient_max: norms.largest / size,
            gradient_norm: norms.euclidean / size,
            goal,
            inner_steps: self.steps,
            penalty: self.pace.penalty,
            inner_tolerance: Some(self.inner_tolerance / size),
            seconds: self.task.started.elapsed().as_secs_f64(),
            multiplier_norm: length(y.iter().copied()),
            dual_goal: goal,
            active_rows: Some(y.iter().filter(|&&y| y != 0.0).count()),
            basic_columns: Some(x.iter().zip(lp.columns.iter()).filter(|&(x, (l, u))| l < *x && *x < u).count()),
            step,
            ..Iteration::default()
        };
        let mut dual_square = 0.0;
        for (row, (value, (lower, upper))) in lp.activities(x).into_iter().zip(lp.rows.iter()).enumerate() {
            let violation = excess(value, lower, upper).abs();
            line.violated += usize::from(violation > self.task.options.tolerance.unwrap_or(super::TOLERANCE));
            line.violation_sum += violation;
            if violation > line.violation_max {
                line.violation_max = violation;
                line.worst_row = Some(row);
            }
            // The dual function's slope in a multiplier is the row's distance from the bound that holds it.
            let bound = if y[row] > 0.0 { lower } else { upper };
            let slope = if y[row] != 0.0 && bound.is_finite() { bound - value } else { violation };
            line.dual_goal += y[row] * slope;
            dual_square += slope * slope;
        }
        line.dual_gradient = Some(dual_square.sqrt());
        self.task.monitor.iteration(&line);
        self.is_cut_off.set(self.is_cut_off.get() || self.task.heads_for_floor(&line));
    }
}

/// A checksum of the LP's numbers. A clash would only give a poor starting point.
fn fingerprint(lp: &Lp) -> u64 {
    let (rows, columns) = (&lp.rows, &lp.columns);
    let parts = [lp.matrix.values(), &lp.cost, &lp.quadratic, &rows.lower, &rows.upper, &columns.lower, &columns.upper];
    let mix = |sum: u64, value: &f64| (sum.rotate_left(23) ^ value.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    parts.into_iter().flatten().fold(0, mix)
}
