//! The termination tests: how near the optimum a run is, when to offer an answer, and when to give up.

use super::iterate::Errors;
use super::kkt::refinement::Allowed;
use super::polish::Polishing;
use super::standard_form::StandardForm;
use super::step::direction::Step;
use super::step::regularisation::Regularisation;
use crate::solver::kernels::simd::largest_magnitude;

#[derive(Debug, Clone, Copy)]
pub struct Targets {
    /// The relative error at which candidates are first offered.
    pub accuracy: f64,
    /// Errors of the objective are measured against at least this.
    pub objective_unit: f64,
    /// Whether the LP is an elastic one, whose positive dual objective hints at a proof of infeasibility.
    pub elastic: bool,
    pub regularisation: Regularisation,
    pub threads: usize,
}

/// No run needs more; one that gets here is crawling.
const MOST_ITERATIONS: usize = 400;

/// A run that has not improved for this many iterations will not; near the optimum, the smaller number,
const STALL_ITERATIONS: (usize, usize) = (12, 3);

/// unless `Σ s z` makes up this share of the gap. Then short steps hold the run back, not rounding, and that passes.
const SHORT_STEP_SHARE: f64 = 0.9;

/// A run whose gap is above this, and whose last two steps were shorter than this, may be [cramped](Termination::is_cramped).
const FAR: f64 = 0.03;
const SHORT_STEP: f64 = 0.3;
const MOST_WIDENINGS: usize = 2;

/// Under this error a point is worth offering even if it falls short of the goal.
const NEAR: f64 = 1e-6;

/// No step overshoots once `Σ s z` is under this share of the objective.
const LATE: f64 = 1e-5;

/// Under this error only rounding is left.
const EXHAUSTED: f64 = 1e-15;

/// Variables or multipliers may all tend to zero; their yardstick stops at this share of their first size.
const LEAST_SIZE: f64 = 1e-6;

/// Variables or multipliers that grow this much are running away, as on an unbounded or infeasible problem.
const RUNAWAY: f64 = 1e14;

pub struct Termination {
    pub errors: Errors,
    /// Whether any feasible point is optimal.
    pub costless: bool,
    pub targets: Targets,
    first: Errors,
    iterations: usize,
    /// The least primal residual, dual residual and gap so far, and the iterations since one of them fell.
    least: [f64; 3],
    idle: usize,
    /// The largest gap of those idle iterations.
    highest_gap: f64,
    fresh_starts: usize,
    /// The short steps in a row, and how often the point may still be widened for that.
    short_steps: usize,
    widenings: usize,
    /// The least error at which an answer has been offered.
    offered: f64,
}

impl Termination {
    pub fn new(form: &StandardForm, first: Errors, targets: &Targets) -> Self {
        Self::starting_at(first, form.quadratic.is_empty() && largest_magnitude(&form.cost) == 0.0, targets)
    }

    fn starting_at(mut first: Errors, costless: bool, targets: &Targets) -> Self {
        for size in [&mut first.primal_size, &mut first.dual_size].into_iter().filter(|size| **size == 0.0) {
            *size = 1.0;
        }
        Self {
            errors: first,
            costless,
            targets: *targets,
            first,
            iterations: 0,
            least: [f64::INFINITY; 3],
            idle: 0,
            highest_gap: 0.0,
            fresh_starts: 3,
            short_steps: 0,
            widenings: if targets.regularisation.overshoots { MOST_WIDENINGS } else { 0 },
            offered: f64::INFINITY,
        }
    }

    pub fn update(&mut self, mut errors: Errors) {
        errors.primal_size = errors.primal_size.max(LEAST_SIZE * self.first.primal_size);
        errors.dual_size = errors.dual_size.max(LEAST_SIZE * self.first.dual_size);
        self.errors = errors;
        self.iterations += 1;
        self.idle += 1;
        // A nearly feasible point may have far to travel along an almost level edge, and the gap then starts afresh.
        if self.primal().max(self.dual()) < NEAR
            && self.gap() > NEAR
            && errors.gap() > 10.0 * self.least[2]
            && self.fresh_starts > 0
        {
            self.least[2] = errors.gap();
            self.idle = 0;
            self.fresh_starts -= 1;
        }
        // A residual that is already negligible beside the error says nothing about progress.
        let negligible = 1e-3 * self.error();
        let errors = [(errors.primal, self.primal()), (errors.dual, self.dual()), (errors.gap(), self.gap())];
        for (least, (absolute, relative)) in self.least.iter_mut().zip(errors) {
            if absolute < 0.9 * *least {
                *least = absolute;
                self.idle = if relative > negligible.min(NEAR) { 0 } else { self.idle };
            }
        }
        // Short steps may raise the gap before they lower it. A run that is on its way down again goes on from there.
        let gap = self.errors.gap();
        self.highest_gap = if self.idle == 0 { gap } else { self.highest_gap.max(gap) };
        if self.idle >= STALL_ITERATIONS.0 && !self.is_near() && gap < 0.9 * self.highest_gap && self.fresh_starts > 0 {
            self.least = [self.errors.primal, self.errors.dual, gap];
            self.highest_gap = gap;
            self.idle = 0;
            self.fresh_starts -= 1;
        }
    }

    /// Whether the run crawls towards feasibility while its variables grow. Its start was then far smaller than the optimum,
    /// and each step can only add a share to what is there.
    pub fn is_cramped(&mut self, step: Step) -> bool {
        let Errors { primal_gap_term, dual_gap_term, complementarity, primal_size, .. } = self.errors;
        // Overshooting alone keeps the dual residuals at a third of `Σ s z`.
        let is_short = (step.lengths.0 < SHORT_STEP && primal_gap_term > 0.3 * complementarity)
            || (step.lengths.1 < SHORT_STEP && dual_gap_term > 0.7 * complementarity);
        self.short_steps = if is_short { self.short_steps + 1 } else { 0 };
        self.short_steps >= 2 && self.widenings > 0 && primal_size > 2.0 * self.first.primal_size && self.gap() > FAR
    }

    /// Near the end, the residuals that overshooting leaves would pass for rounding. They also keep the error up, for dozens
    /// of iterations after `Σ s z` has vanished, so that alone is reason enough.
    pub fn end_overshooting_in_time(&mut self) {
        let is_late = self.is_near() || self.errors.complementarity <= LATE * self.objective_size();
        if is_late && std::mem::take(&mut self.targets.regularisation.overshoots) {
            // The least residuals may date from before the last overshoot, and the way back to them is no stall.
            self.least = [f64::INFINITY; 3];
            self.idle = 0;
        }
    }

    /// Goes on from a widened point.
    pub fn restart(&mut self, errors: Errors) {
        *self =
            Self { errors, least: [f64::INFINITY; 3], idle: 0, short_steps: 0, widenings: self.widenings - 1, ..*self };
    }

    /// The size of the variables over that of the multipliers.
    pub fn ratio(&self) -> f64 {
        self.errors.primal_size / self.errors.dual_size
    }

    fn primal(&self) -> f64 {
        self.errors.primal / self.errors.primal_size
    }

    fn dual(&self) -> f64 {
        self.errors.dual / self.errors.dual_size
    }

    fn objective_size(&self) -> f64 {
        self.errors.objective.abs().max(self.targets.objective_unit)
    }

    fn gap(&self) -> f64 {
        self.errors.gap() / self.objective_size()
    }

    /// The residuals count for less than the gap, since polishing removes most of them.
    pub fn error(&self) -> f64 {
        if self.costless { self.primal() } else { self.gap().max(0.1 * self.primal().max(self.dual())) }
    }

    /// The error that a direction may have in the rows and in the columns: little beside the residuals that it is
    /// to remove, or beside the gap as far as that is not their own doing.
    pub fn allowed_error(&self) -> Allowed {
        let least = 1e-3 * self.gap().max(self.targets.accuracy).min(1e-3);
        let Errors { primal, primal_size, primal_gap_term, dual, dual_size, dual_gap_term, .. } = self.errors;
        let harmless = self.errors.complementarity.max(0.1 * self.targets.accuracy * self.objective_size());
        let allowed = |residual: f64, size: f64, gap_term: f64| {
            (0.05 * residual).max(least * size * (harmless / gap_term).min(1.0))
        };
        let negligible = 1e-4 * self.targets.accuracy * self.objective_size();
        Allowed {
            rows: allowed(primal, primal_size, primal_gap_term),
            columns: allowed(dual, dual_size, dual_gap_term),
            gap: (0.05 * primal_gap_term.max(0.1 * self.errors.complementarity)).max(negligible),
        }
    }

    pub fn is_near(&self) -> bool {
        self.error() <= NEAR
    }

    pub fn is_broken(&self) -> bool {
        !(self.errors.gap().is_finite() && self.ratio().is_normal())
    }

    pub fn has_stalled(&self) -> bool {
        let is_rounding = self.is_near() && self.errors.complementarity < SHORT_STEP_SHARE * self.errors.gap();
        let stall_iterations = if is_rounding { STALL_ITERATIONS.1 } else { STALL_ITERATIONS.0 };
        self.idle >= stall_iterations
            || self.iterations >= MOST_ITERATIONS
            || self.error() < EXHAUSTED
            || self.errors.primal_size > RUNAWAY * self.first.primal_size.max(1.0)
            || self.errors.dual_size > RUNAWAY * self.first.dual_size.max(1.0)
    }

    /// The ways in which to polish and offer the current point. The cleanest answer is wanted, so a rougher one is
    /// offered only when a cleaner one has been refused or time is short.
    pub fn polishings(&mut self) -> &'static [Polishing] {
        let error = self.error();
        let offered = self.offered;
        let polishings: &[Polishing] = match () {
            _ if self.has_stalled() || (error <= NEAR && self.idle > 0) => {
                &[Polishing::Full, Polishing::Light, Polishing::None]
            }
            _ if error > self.targets.accuracy => return &[],
            _ if offered.is_finite() => &[Polishing::Full, Polishing::Light],
            _ => &[Polishing::Full],
        };
        self.offered = offered.min(error);
        polishings
    }

    /// On a feasible problem the dual objective does not stay far above the primal.
    pub fn suggests_infeasible(&self) -> bool {
        let excess = self.errors.dual_objective - self.errors.objective;
        (self.targets.elastic && self.errors.dual_objective > 0.0)
            || excess > if self.costless { 0.0 } else { self.objective_size() }
            || (self.has_stalled() && self.error() > NEAR)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn starting_at(first: Errors) -> Termination {
        let regularisation = Regularisation::DEFAULT;
        let targets = Targets { accuracy: 1e-8, objective_unit: 1.0, elastic: false, regularisation, threads: 1 };
        Termination::starting_at(first, false, &targets)
    }

    /// The first iteration at which a run with these gaps, and residuals that stay, has stalled.
    fn stall(gaps: impl Iterator<Item = f64>) -> Option<usize> {
        let first = Errors { primal: 1.0, dual: 1.0, primal_size: 1.0, dual_size: 1.0, ..Errors::default() };
        let mut run = starting_at(first);
        gaps.take(100).position(|complementarity| {
            run.update(Errors { complementarity, ..first });
            run.has_stalled()
        })
    }

    #[test]
    fn a_run_is_cramped_when_it_crawls_towards_feasibility_while_it_grows() {
        let cramped_at = |length: f64, primal_gap_term: f64, growth: f64| {
            let mut errors = Errors { complementarity: 1.0, primal_gap_term, primal_size: 1.0, ..Errors::default() };
            let mut run = starting_at(errors);
            (1..20).find(|_| {
                errors.primal_size *= growth;
                run.update(errors);
                run.is_cramped(Step { lengths: (length, 1.0), restored_product: None })
            })
        };
        assert_eq!(cramped_at(0.1, 1.0, 1.5), Some(2));
        assert_eq!([cramped_at(0.8, 1.0, 1.5), cramped_at(0.1, 0.01, 1.5), cramped_at(0.1, 1.0, 1.0)], [None; 3]);
    }

    #[test]
    fn overshooting_ends_with_the_products_however_large_its_residuals() {
        let overshoots_at = |complementarity: f64| {
            let errors = Errors { complementarity, dual: 1e-2, primal_size: 1.0, dual_size: 1.0, ..Errors::default() };
            let mut run = starting_at(errors);
            (0..4).for_each(|_| run.update(errors));
            run.end_overshooting_in_time();
            (run.targets.regularisation.overshoots, run.idle)
        };
        assert_eq!([1e-3, 1e-7].map(overshoots_at), [(true, 3), (false, 0)]);
    }

    #[test]
    fn a_gap_that_has_risen_and_falls_again_is_progress_but_not_for_ever() {
        assert_eq!(stall(std::iter::repeat(1.0)), Some(12));
        assert_eq!(stall([1.0].into_iter().chain((0..).map(|step| 3.0 * 0.97f64.powi(step)))), None);
        assert_eq!(stall([1.0].into_iter().chain([3.0, 2.0].into_iter().cycle())), Some(48));
    }
}
