//! Decides how much work goes into a vertex, and when a solve starts from the last one.
//!
//! Either method can beat the other twenty times over, and nothing in a model's shape tells which. So the simplex
//! method is tried with as much work as the interior method has needed, and after a miss it is tried less often.

use crate::solver::Policy;
use crate::solver::presolve::Reduction;

/// The iterations that an interior run is expected to take.
const USUAL_ITERATIONS: u64 = 25;

/// Skips something that has failed, for four times as long after each miss. A hit makes up for one miss, so that a
/// single far move among near ones is no reason to skip.
#[derive(Clone, Copy, Default)]
pub struct Backoff {
    /// From −1, after hits, to 3.
    misses: i32,
    skips: u32,
}

impl Backoff {
    pub fn is_due(&mut self) -> bool {
        let skips = self.skips;
        self.skips = skips.saturating_sub(1);
        skips == 0
    }

    pub fn record(&mut self, is_hit: bool) {
        self.misses = (self.misses + if is_hit { -1 } else { 1 }).clamp(-1, 3);
        self.skips = if is_hit || self.misses == 0 { 0 } else { 6 << (2 * (self.misses - 1)) };
    }
}

#[derive(Clone, Copy, Default)]
pub struct Pacing {
    iteration_work: u64,
    /// Of the last interior run, or as expected of the first.
    work: u64,
    pub is_quick: bool,
    /// Whether there has been an interior run before, which suggests that more solves will follow.
    is_steered: bool,
    /// Whether the simplex method has missed from no basis.
    pub has_missed_trial: bool,
    pub crossovers: Backoff,
}

impl Pacing {
    pub fn new(iteration_work: u64, policy: &Policy) -> Self {
        let is_quick = USUAL_ITERATIONS * iteration_work < policy.quick_work;
        Self { iteration_work, is_quick, ..Self::default() }.restarted()
    }

    /// As before the first solve.
    pub fn restarted(self) -> Self {
        let Self { iteration_work, is_quick, .. } = self;
        Self { iteration_work, work: USUAL_ITERATIONS * iteration_work, is_quick, ..Self::default() }
    }

    /// Takes note of an interior run, and says whether there has been one before.
    pub fn record_run(&mut self, iterations: usize) -> bool {
        self.work = self.iteration_work * iterations as u64;
        std::mem::replace(&mut self.is_steered, true)
    }

    pub fn budget(&self, share: f64, policy: &Policy) -> u64 {
        ((share * self.work.max(1) as f64) as u64).saturating_add(policy.least_work)
    }

    /// From no basis it takes about a pivot a column, and more where columns far outnumber rows. Criteria's rows make
    /// the pivots dense.
    pub fn favours_simplex(&self, Reduction { lp, structure, .. }: &Reduction, policy: &Policy) -> bool {
        let (m, n) = (lp.row_count(), lp.column_count());
        let is_heavy = self.work as f64 > policy.pivot_work * (n * (m + n)) as f64 && structure.open_rows.is_empty();
        is_heavy && 2 * n <= 3 * m && !self.has_missed_trial && !self.is_quick
    }
}
