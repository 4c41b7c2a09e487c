//! Decides how much work goes into a vertex, and when a solve starts from the last one.
//!
//! Either method can beat the other twenty times over, and nothing in a model's shape tells which. So the simplex
//! method is tried with as much work as the interior method has needed, and after a miss it is tried less often.

use super::verification::{TERMWISE_ACCURACY, Verifier};
use crate::solver::presolve::Reduction;
use crate::solver::simplex::Start;
use crate::solver::vertex::{Task, VertexSearch};
use crate::solver::{Finish, Outcome, Status, check};

/// The budgets, as shares of the interior run's work: for a vertex that only tidies the plan, for one on
/// which ties are broken or that is a first answer, for one that later solves can start from,
/// and for one without which there is no answer.
const TIDYING: f64 = 0.5;
const TIE_BREAKING: f64 = 1.2;
const INVESTMENT: f64 = 4.0;
const RESCUE: f64 = 50.0;

/// The same for a solve from the last basis. A warm interior run takes about this share of a cold one.
const RESOLVING: f64 = 0.7;

/// The same for a solve from no basis: before any interior run, and after one that has failed.
const TRIAL: f64 = 1.0;
const FALLBACK: f64 = 30.0;

/// The iterations that an interior run is expected to take.
const USUAL_ITERATIONS: u64 = 25;

/// The work of a sparse pivot, for each row and column.
const PIVOT_WORK: f64 = 1.5;

/// Every budget allows this much, which takes some milliseconds.
const LEAST_WORK: u64 = 5_000_000;

/// A point with larger residuals is no guide to a basis.
const NEAR_OPTIMAL: f64 = 1.0;

/// Skips something that has failed, for four times as long after each miss. A hit makes up for one miss, so that a
/// single far move among near ones is no reason to skip.
#[derive(Clone, Copy, Default)]
struct Backoff {
    /// From −1, after hits, to 3.
    misses: i32,
    skips: u32,
}

impl Backoff {
    fn is_due(&mut self) -> bool {
        let skips = self.skips;
        self.skips = skips.saturating_sub(1);
        skips == 0
    }

    fn record(&mut self, is_hit: bool) {
        self.misses = (self.misses + if is_hit { -1 } else { 1 }).clamp(-1, 3);
        self.skips = if is_hit || self.misses == 0 { 0 } else { 6 << (2 * (self.misses - 1)) };
    }
}

#[derive(Clone, Default)]
pub struct Finisher {
    pub search: VertexSearch,
    iteration_work: u64,
    /// Of the last interior run, or as expected of the first.
    work: u64,
    /// Whether an interior run has been finished before, which suggests that more solves will follow.
    is_steered: bool,
    /// Whether the simplex method has missed from no basis.
    has_missed_trial: bool,
    crossovers: Backoff,
}

impl Finisher {
    pub fn new(iteration_work: u64) -> Self {
        Self { iteration_work, work: USUAL_ITERATIONS * iteration_work, ..Self::default() }
    }

    /// Whether a whole interior run takes no longer than any budget allows.
    pub fn is_quick(&self) -> bool {
        USUAL_ITERATIONS * self.iteration_work <= 2 * LEAST_WORK
    }

    fn budget(&self, share: f64) -> u64 {
        (share * self.work as f64) as u64 + LEAST_WORK
    }

    /// Whether the next interior run should be followed by a crossover.
    pub fn is_due(&mut self, task: Task) -> bool {
        self.crossovers.is_due() || task.options.finish == Finish::Always
    }

    /// The outcome by the simplex method alone, if few enough pivots lead to it: from the last basis, from the optimum
    /// of a like LP, or from no basis where the interior method's factor is heavy.
    pub fn resolve(&mut self, task: Task, reduction: &Reduction, near: Option<&Outcome>) -> Option<Outcome> {
        if self.search.is_current {
            let outcome = self.search.run(task, Some(reduction), Start::Basis, self.budget(RESOLVING));
            self.crossovers.record(outcome.is_some());
            return outcome;
        } else if let Some(near) = near {
            let x = reduction.reduce_point(&near.x);
            let y = reduction.reduce_multipliers(&near.y);
            return self.search.run(task, Some(reduction), Start::Point(&x, Some(&y)), self.budget(TRIAL));
        }
        // From no basis it takes about a pivot a column, and more where columns far outnumber rows. Criteria's rows
        // make the pivots dense.
        let (m, n) = (reduction.lp.row_count(), reduction.lp.column_count());
        let is_heavy = self.work as f64 > PIVOT_WORK * (n * (m + n)) as f64 && task.structure.open_rows.is_empty();
        (is_heavy && 2 * n <= 3 * m && !self.has_missed_trial && !self.is_quick()).then_some(())?;
        let outcome = self.search.run(task, Some(reduction), Start::Slacks, self.budget(TRIAL));
        self.has_missed_trial = outcome.is_none();
        outcome
    }

    /// The outcome from no basis, after the interior method has failed.
    pub fn fall_back(&mut self, task: Task, reduction: &Reduction) -> Option<Outcome> {
        self.search.run(task, Some(reduction), Start::Slacks, self.budget(FALLBACK))
    }

    /// Replaces the verifier's best candidate by a vertex, where one is needed, or is due and cheap.
    pub fn finish(&mut self, task: Task, reduction: &mut Reduction, verifier: &mut Verifier) {
        let best = &mut verifier.best;
        self.work = self.iteration_work * best.iterations as u64;
        let is_steered = std::mem::replace(&mut self.is_steered, true);
        let is_optimal = best.status == Status::Optimal;
        let is_near = is_optimal || (best.status == Status::Failed && best.residuals.worst() <= NEAR_OPTIMAL);
        let Some((mut x, mut y)) = verifier.reduced.take().filter(|_| is_near) else { return };
        let error = check::termwise_error(task.lp, &best.x, &best.y);
        tracing::debug!(error, best.iterations, self.work, "interior point");
        let most_work = match () {
            () if task.options.finish == Finish::Always => u64::MAX,
            () if !is_optimal || error > TERMWISE_ACCURACY => self.budget(RESCUE),
            () if verifier.is_final => return,
            () if task.structure.open_columns.is_empty() => self.budget(TIDYING),
            () if verifier.high_accuracy || !is_steered => self.budget(TIE_BREAKING),
            () => self.budget(INVESTMENT),
        };
        reduction.satisfy_dormant_rows(&mut x, &mut y);
        reduction.refresh(task.lp);
        match self.search.run(task, Some(reduction), Start::Point(&x, Some(&y)), most_work) {
            Some(vertex) => *best = Outcome { iterations: best.iterations, ..vertex },
            None if is_steered => self.crossovers.record(false),
            None => {}
        }
    }

    pub fn break_ties(&mut self, task: Task, reduction: &Reduction, costs: &[Vec<f64>]) -> Option<(Vec<f64>, usize)> {
        self.search.break_ties(task, Some(reduction), costs, self.budget(TIDYING))
    }

    /// Makes the next solve independent of the earlier ones.
    pub fn forget(&mut self) {
        let search = std::mem::take(&mut self.search);
        *self = Self { search, ..Self::new(self.iteration_work) };
        self.search.is_current = false;
    }
}
