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
/// which ties are broken, for one that later solves can start from,
/// and for one without which there is no answer.
const TIDYING: f64 = 0.5;
const TIE_BREAKING: f64 = 1.2;
const INVESTMENT: f64 = 2.0;
const RESCUE: f64 = 50.0;

/// The same for a solve from the last basis. A warm interior run takes about this share of a cold one.
const RESOLVING: f64 = 0.7;

/// Every budget allows this much, which takes a millisecond or so.
const LEAST_WORK: u64 = 500_000;

/// A point with larger residuals is no guide to a basis.
const NEAR_OPTIMAL: f64 = 0.2;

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
    /// Of the last interior run.
    work: u64,
    crossovers: Backoff,
}

impl Finisher {
    fn budget(&self, share: f64) -> u64 {
        (share * self.work as f64) as u64 + LEAST_WORK
    }

    /// Whether the next interior run should be followed by a crossover.
    pub fn is_due(&mut self, task: Task) -> bool {
        self.crossovers.is_due() || task.options.finish == Finish::Always
    }

    /// The outcome from the last basis, if few enough pivots lead to it.
    pub fn resolve(&mut self, task: Task, reduction: &Reduction) -> Option<Outcome> {
        self.search.is_current.then_some(())?;
        let outcome = self.search.run(task, Some(reduction), Start::Basis, self.budget(RESOLVING));
        self.crossovers.record(outcome.is_some());
        outcome
    }

    /// Replaces the verifier's best candidate by a vertex, where one is needed, or is due and cheap.
    pub fn finish(&mut self, task: Task, reduction: &mut Reduction, verifier: &mut Verifier, iteration_work: u64) {
        let best = &mut verifier.best;
        self.work = iteration_work * best.iterations as u64;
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
            () if verifier.high_accuracy => self.budget(TIE_BREAKING),
            () => self.budget(INVESTMENT),
        };
        reduction.satisfy_dormant_rows(&mut x, &mut y);
        reduction.refresh(task.lp);
        match self.search.run(task, Some(reduction), Start::Point(&x, Some(&y)), most_work) {
            Some(vertex) => *best = Outcome { iterations: best.iterations, ..vertex },
            None => self.crossovers.record(false),
        }
    }

    pub fn break_ties(&mut self, task: Task, reduction: &Reduction, costs: &[Vec<f64>]) -> Option<(Vec<f64>, usize)> {
        self.search.break_ties(task, Some(reduction), costs, self.budget(TIDYING))
    }

    /// Makes the next solve independent of the earlier ones.
    pub fn forget(&mut self) {
        self.search.is_current = false;
        self.crossovers = Backoff::default();
    }
}
