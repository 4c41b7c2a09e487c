//! The best confirmed plan of one search, and how far a bound is from it.

use super::fixed::FixedSolvers;
use crate::solver::task::search::{Assignment, SearchLine, SearchTask};
use crate::solver::{LpStructure, Method, Outcome, Status, Task, check};

/// The share of the objective by which a backend's bound may miss, given its tolerances of about 1e-6.
const CLAIM_NOISE: f64 = 1e-6;
const CG_NOISE: f64 = 1e-4;

/// The same for a bound that is to spare a search.
const ROUNDING: f64 = 1e-9;

pub struct Incumbent<'a> {
    pub task: Task<'a>,
    pub search: SearchTask<'a>,
    pub integers: &'a [usize],
    pub structure: &'a LpStructure,
    pub solvers: &'a mut FixedSolvers,
    /// Optimal or unbounded, with the integers fixed.
    pub best: Option<Outcome>,
    /// Each with whether it has a plan.
    pub tried: Vec<(Assignment, bool)>,
    /// Whether `MITER` has kept an assignment from its plan.
    pub has_met_limit: bool,
}

impl Incumbent<'_> {
    /// Solves the rest of the plan, and keeps that if it is the best. Says whether there is a plan at all.
    pub fn offer(&mut self, assignment: &Assignment, bound: f64) -> bool {
        if let Some(known) = self.tried.iter().find(|known| known.0 == *assignment) {
            return known.1;
        }
        let mut outcome = self.solvers.solve(self.task, self.structure, self.integers, assignment);
        let is_feasible = matches!(outcome.status, Status::Optimal | Status::Unbounded);
        self.tried.push((assignment.clone(), is_feasible));
        self.has_met_limit |= outcome.status == Status::Limit;
        if outcome.status == Status::Unbounded {
            outcome.objective = f64::NEG_INFINITY;
        }
        if is_feasible && self.objective().is_none_or(|best| outcome.objective < best) {
            tracing::debug!(outcome.objective, seconds = self.task.started.elapsed().as_secs_f64(), "incumbent");
            self.best = Some(outcome);
            self.announce(bound);
        }
        is_feasible
    }

    pub fn announce(&self, bound: f64) {
        if let Some((listener, best)) = self.search.on_plan.zip(self.best.as_ref())
            && best.status == Status::Optimal
        {
            listener(&best.x, best.objective, bound.min(best.objective));
        }
    }

    pub fn objective(&self) -> Option<f64> {
        self.best.as_ref().map(|best| best.objective)
    }

    /// What a relative gap is measured from. The objective's constant may narrow the gap, but never widens it.
    pub fn origin(&self, objective: f64) -> f64 {
        let constant = self.task.lp.offset;
        if (objective - constant).abs() < objective.abs() { constant } else { 0.0 }
    }

    fn allowed_gap(&self, objective: f64) -> f64 {
        self.search.absolute_gap.unwrap_or(self.task.options.mip_gap * (objective - self.origin(objective)).abs())
    }

    /// What tolerances are shares of. The objective's constant is no part of it.
    fn size(&self, objective: f64) -> f64 {
        (objective - self.task.lp.offset).abs().max(check::cost_unit(self.task.lp))
    }

    pub fn noise(&self, objective: f64) -> f64 {
        self.size(objective) * if self.task.options.method == Some(Method::Cg) { CG_NOISE } else { CLAIM_NOISE }
    }

    /// Whether plans that are no better than `bound` need no search.
    pub fn prunes(&self, bound: f64) -> bool {
        let within = |best: f64| best - bound <= self.allowed_gap(best) + ROUNDING * self.size(best);
        self.objective().is_some_and(|best| best == f64::NEG_INFINITY || within(best))
    }

    /// Whether the best plan is as good as a backend's bound promises.
    pub fn meets(&self, bound: f64) -> bool {
        self.objective().is_some_and(|best| best - bound <= self.allowed_gap(best) + self.noise(best))
    }

    /// Whether it is better than a backend's bound allows.
    pub fn refutes(&self, bound: f64) -> bool {
        self.objective().is_some_and(|best| bound - best > self.allowed_gap(best) + self.noise(best))
    }

    pub fn line(&self, nodes: u64, claimed: Option<f64>, bound: f64) -> SearchLine {
        let incumbent = self.objective().into_iter().chain(claimed).reduce(f64::min);
        let bound = Some(bound.min(incumbent.unwrap_or(bound))).filter(|bound| bound.is_finite());
        let gap = |(value, bound): (f64, f64)| relative_gap(value, bound, self.search.absolute_gap.is_some());
        let shown = |value: f64| self.search.shown_unit.unwrap_or(1.0) * value + 0.0;
        SearchLine {
            nodes,
            incumbent: incumbent.map(shown),
            bound: bound.map(shown),
            gap: incumbent.zip(bound).and_then(gap),
            seconds: self.task.started.elapsed().as_secs_f64(),
        }
    }
}

/// The gap in the sense of `MIPGAP`; `None` where that is not finite.
pub fn relative_gap(objective: f64, bound: f64, is_absolute: bool) -> Option<f64> {
    let distance = if objective - bound > 1e-12 * objective.abs() { objective - bound } else { 0.0 };
    Some(if is_absolute || distance == 0.0 { distance } else { distance / objective.abs() })
        .filter(|gap| gap.is_finite())
}
