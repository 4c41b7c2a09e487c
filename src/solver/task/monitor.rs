//! Progress reports from a running solve, and its cancellation.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::search::SearchLine;

/// Receives progress from any of the solver's threads.
pub trait Monitor: Sync {
    /// A new part of a longer job starts, such as "payoff 2 of 4".
    fn stage(&self, _name: &str) {}

    fn iteration(&self, _line: &Iteration) {}

    fn search(&self, _line: &SearchLine) {}

    /// A search for integers has a confirmed plan: the criteria's `values`, the `columns`, the objective or the
    /// achievement, and the gap in the sense of `MIPGAP`.
    fn incumbent(&self, _values: &[f64], _columns: &[f64], _objective: f64, _gap: Option<f64>) {}

    /// `true` ends each search for integers with the best plan that it has.
    fn accepts_incumbent(&self) -> bool {
        false
    }

    /// A criterion's best value so far, while the payoff table is being made or has only an estimate of it.
    fn utopia(&self, _criterion: usize, _value: f64, _is_proved: bool) {}

    /// That criterion's row of the table is known: all criteria's `values`, and the plan's `columns`.
    fn payoff_row(&self, _criterion: usize, _values: &[f64], _columns: &[f64]) {}

    /// A sentence for the log.
    fn note(&self, _text: &str) {}

    /// Asked between iterations; `true` ends the solve with [`Status::Limit`](crate::solver::Status::Limit).
    fn cancelled(&self) -> bool {
        false
    }

    /// Offers a checkpoint to store. Only the CG engine, whose runs can be long, makes them.
    fn secure(&self, _make: &dyn Fn() -> Checkpoint) {}

    /// The stored checkpoint of the LP with this fingerprint.
    fn recover(&self, _fingerprint: u64) -> Option<Checkpoint> {
        None
    }
}

/// What an interrupted run needs to go on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Checkpoint {
    /// Of the LP's numbers.
    pub fingerprint: u64,
    pub iterations: usize,
    pub penalty: f64,
    /// The state of the CG engine's schedule.
    pub weight: f64,
    pub eta: f64,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

/// Listens to nothing and never cancels.
pub struct Silent;

impl Monitor for Silent {}

/// Keeps solves out of the log. It cancels them when their owner does, or when their time is up.
#[derive(Clone, Copy)]
pub struct Quiet<'a> {
    pub owner: &'a dyn Monitor,
    pub deadline: Option<Instant>,
}

impl<'a> Quiet<'a> {
    pub fn new(owner: &'a dyn Monitor) -> Self {
        Self { owner, deadline: None }
    }

    pub fn within(time: Duration, owner: &'a dyn Monitor) -> Self {
        Self { owner, deadline: Instant::now().checked_add(time) }
    }
}

impl Monitor for Quiet<'_> {
    fn cancelled(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline) || self.owner.cancelled()
    }
}

/// One line of the iteration log, under the headings of the 1988 guide. A column that an engine lacks is `None`.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Iteration {
    /// ITER
    pub number: usize,
    /// RINF: the largest component of the Lagrangian's gradient.
    pub gradient_max: f64,
    /// C: that gradient's Euclidean norm.
    pub gradient_norm: f64,
    /// GOAL
    pub goal: f64,
    /// NINF: the number of violated rows.
    pub violated: usize,
    /// SINF
    pub violation_sum: f64,
    /// MAXINF
    pub violation_max: f64,
    /// The row with that violation. Rows past the model's own belong to the criteria.
    pub worst_row: Option<usize>,
    /// SITC: conjugate gradient steps, or back-solves of the interior engine.
    pub inner_steps: usize,
    /// RO
    pub penalty: f64,
    /// EPSRO
    pub inner_tolerance: Option<f64>,
    /// COM.TIME
    pub seconds: f64,
    /// GDUAL
    pub dual_gradient: Option<f64>,
    /// MULT.NORM
    pub multiplier_norm: f64,
    /// FDUAL
    pub dual_goal: f64,
    /// ACT.ROWS
    pub active_rows: Option<usize>,
    /// BASIC COLUMNS: those not at a bound.
    pub basic_columns: Option<usize>,
    /// ALF
    pub step: f64,
}
