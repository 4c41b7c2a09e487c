//! Decides how much work goes into a vertex, and when a solve starts from the last one.
//!
//! Either method can beat the other twenty times over, and nothing in a model's shape tells which. So the simplex method is
//! tried within a budget, and what it needed for the last moves predicts what it will need for the next. All that a solve
//! does by choice ends before the solve has taken [`Policy::longest_wait`] times a cold run.

use crate::model::Lp;
use crate::solver::Policy;
use crate::solver::presolve::Reduction;

/// The iterations that a cold interior run is expected to take.
const USUAL_ITERATIONS: u64 = 25;

/// The share by which a move still counts after the next one.
const MEMORY: f64 = 0.8;

/// A move that has run out of work is taken to need this many times as much.
const SHORTFALL: f64 = 2.0;

/// Skips something that has failed, for four times as long after each miss. A hit makes up for one miss, so that a
/// single far move among near ones is no reason to skip.
#[derive(Clone, Copy, Default)]
pub struct Backoff {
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

    pub fn record(&mut self, is_hit: bool) {
        self.misses = (self.misses + if is_hit { -1 } else { 1 }).clamp(-1, 3);
        self.skips = if is_hit || self.misses == 0 { 0 } else { 6 << (2 * (self.misses - 1)) };
    }
}

/// The moves of the open rows' bounds. The pivots that a move needs grow with its distance.
#[derive(Clone, Default)]
struct Moves {
    /// The open rows' upper bounds in the last solve.
    levels: Vec<f64>,
    /// That of the present solve; zero if it is no such move.
    distance: f64,
    /// Those of the last few moves. Their median stands for the next.
    recent: Vec<f64>,
    /// Fading sums over the moves that the simplex method has tried.
    tried_work: f64,
    tried_distance: f64,
}

impl Moves {
    /// A shift of all bounds alike moves no plan, so the distance is the spread of their changes.
    fn follow(&mut self, levels: Vec<f64>) {
        let changes = levels.iter().zip(&self.levels).map(|(now, before)| now - before).filter(|by| by.is_finite());
        let spread = changes.clone().fold(f64::MIN, f64::max) - changes.fold(f64::MAX, f64::min);
        self.distance = spread.max(0.0);
        self.levels = levels;
        if self.distance > 0.0 {
            // Nothing says yet that the first move is a usual one.
            let earlier = if self.recent.is_empty() { vec![0.1 * self.distance] } else { self.recent.clone() };
            self.recent = [self.distance].into_iter().chain(earlier).take(3).collect();
        }
    }

    fn predicted_work(&self, distance: f64) -> f64 {
        if self.tried_distance > 0.0 { self.tried_work * distance / self.tried_distance } else { 0.0 }
    }

    fn record(&mut self, work: u64, is_hit: bool) {
        let (memory, factor) = if is_hit { (MEMORY, 1.0) } else { (0.0, SHORTFALL) };
        self.tried_work = memory * self.tried_work + factor * work as f64;
        self.tried_distance = memory * self.tried_distance + self.distance;
    }
}

#[derive(Clone, Default)]
pub struct Pacing {
    iteration_work: u64,
    /// Of the last cold interior run, or as expected of the first.
    cold_work: u64,
    /// Of the last warm one.
    warm_work: Option<u64>,
    /// What the present solve has taken so far.
    pub spent: u64,
    pub is_quick: bool,
    pub is_long: bool,
    /// Whether there has been a solve before, which suggests that more will follow.
    pub is_steered: bool,
    /// Whether the simplex method has missed from no basis.
    pub has_missed_trial: bool,
    pub crossovers: Backoff,
    moves: Moves,
}

impl Pacing {
    pub fn new(iteration_work: u64, policy: &Policy) -> Self {
        let work = USUAL_ITERATIONS * iteration_work;
        let is_quick = work < policy.quick_work;
        Self { iteration_work, is_quick, is_long: work >= policy.long_work, ..Self::default() }.restarted()
    }

    /// As before the first solve.
    pub fn restarted(&self) -> Self {
        let Self { iteration_work, is_quick, is_long, .. } = *self;
        Self { iteration_work, cold_work: USUAL_ITERATIONS * iteration_work, is_quick, is_long, ..Self::default() }
    }

    pub fn begin(&mut self, lp: &Lp, open_rows: &[usize]) {
        self.spent = 0;
        self.moves.follow(open_rows.iter().map(|&i| lp.rows.upper[i]).collect());
    }

    pub fn record_run(&mut self, iterations: usize, is_cold: bool) {
        let work = self.iteration_work * iterations as u64;
        self.spent += work;
        match is_cold {
            _ if iterations == 0 => return,
            true => self.cold_work = work,
            false => self.warm_work = Some(work),
        }
        // The front may be smoother where the user has gone, so the simplex method gets another try in time.
        self.moves.tried_work *= MEMORY.sqrt();
    }

    /// Takes note of a solve from the last basis. A miss weighs double, so that a far move is not also made to wait for a vertex.
    pub fn record_resolve(&mut self, work: u64, is_hit: bool) {
        self.spent += 2 * work;
        if self.moves.distance > 0.0 {
            self.moves.record(work, is_hit);
        }
        if is_hit || self.moves.distance == 0.0 {
            self.crossovers.record(is_hit);
        }
    }

    /// A share of a cold run's work.
    pub fn budget(&self, share: f64, policy: &Policy) -> u64 {
        ((share * self.cold_work.max(1) as f64) as u64).saturating_add(policy.least_work)
    }

    /// What is left of the longest wait.
    pub fn allowance(&self, policy: &Policy) -> u64 {
        self.budget(policy.longest_wait, policy).saturating_sub(self.spent).max(policy.least_work)
    }

    /// The work of a solve from the last basis beyond which a warm interior run would have been quicker.
    pub fn resolving_budget(&self, policy: &Policy) -> u64 {
        let warm = self.warm_work.map_or(u64::MAX, |work| work + policy.least_work);
        self.budget(policy.resolving, policy).min(warm)
    }

    /// Whether the simplex method is likely to make the present move from the last basis.
    pub fn is_within_reach(&self, policy: &Policy) -> bool {
        self.moves.predicted_work(self.moves.distance) <= self.resolving_budget(policy) as f64
    }

    /// Whether a vertex is likely to be found, and to make the next move quicker.
    pub fn wants_vertex(&mut self, policy: &Policy) -> bool {
        let mut recent = self.moves.recent.clone();
        recent.sort_by(f64::total_cmp);
        let usual = recent.get(recent.len().saturating_sub(1) / 2).copied().unwrap_or(0.0);
        self.crossovers.is_due() && 2.0 * self.moves.predicted_work(usual) <= self.resolving_budget(policy) as f64
    }

    /// From no basis it takes about a pivot a column, and more where columns far outnumber rows. Criteria's rows make
    /// the pivots dense.
    pub fn favours_simplex(&self, Reduction { lp, structure, .. }: &Reduction, policy: &Policy) -> bool {
        let (m, n) = (lp.row_count(), lp.column_count());
        let is_heavy =
            self.cold_work as f64 > policy.pivot_work * (n * (m + n)) as f64 && structure.open_rows.is_empty();
        is_heavy && 2 * n <= 3 * m && !self.has_missed_trial && !self.is_quick
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jump_that_the_simplex_method_has_missed_rules_out_jumps_but_not_small_moves() {
        let policy = &Policy { least_work: 0, ..Policy::default() };
        let mut pacing = Pacing::new(1000, policy);
        let budget = pacing.budget(policy.resolving, policy);
        let mut level = 0.0;
        let mut go = |pacing: &mut Pacing, by: f64| {
            level += by;
            pacing.moves.follow(vec![level, -level, f64::INFINITY]);
            (pacing.is_within_reach(policy), pacing.wants_vertex(policy))
        };
        go(&mut pacing, 0.0);
        assert_eq!(go(&mut pacing, 0.5), (true, true));
        pacing.record_resolve(budget, false);
        assert_eq!([0.02, 0.03, 0.4].map(|by| go(&mut pacing, by)), [(true, true), (true, true), (false, true)]);
        go(&mut pacing, 0.02);
        pacing.record_resolve(budget, false);
        assert_eq!(go(&mut pacing, 0.02), (false, false));
        (0..20).for_each(|_| pacing.record_run(20, false));
        assert_eq!(go(&mut pacing, 0.02), (true, true), "a miss is forgotten in time");
    }
}
