//! The outer loop: minimise the augmented Lagrangian, update the multipliers, ask the checker.

use super::certify::{self, Feasibility};
use super::descent::Descent;
use super::lagrangian::Lagrangian;
use super::progress::{Progress, Stopped};
use super::schedule::{Moves, Pace, Schedule};
use super::{TOLERANCE, start};
use crate::model::Lp;
use crate::solver::task::cg_parameters::{FeasibilityCheck, Start};
use crate::solver::{Method, Options, Outcome, Residuals, Status, check};

/// Unless a tolerance is stated, an accepted answer is refined towards this, so that its zeros can be trusted.
const REFINED: f64 = 1e-10;

/// Refinement may take as many steps as the answer did, and this many more.
const SPARE_STEPS: usize = 2000;

/// The guide's limits on updates and steps are too tight for a tiny model, so they are at least this.
const LEAST_LIMIT: usize = 1000;

/// Updates in a row without progress that raise a doubt about feasibility or boundedness.
const PATIENCE: usize = 6;

/// Updates in a row without a move, after which nothing more will happen.
const STANDSTILL: usize = 60;

/// `SPIRIT` cuts the largest violation to this share.
const SPIRIT_SHARE: f64 = 1e-3;

/// What ends the loop early.
pub enum End {
    Stopped,
    Infeasible(Vec<f64>),
    Unbounded { x: Vec<f64>, ray: Vec<f64> },
}

impl From<Stopped> for End {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// A point that the checker has accepted.
struct Accepted {
    x: Vec<f64>,
    y: Vec<f64>,
    residuals: Residuals,
    /// The step count at which refinement ends.
    deadline: usize,
}

/// Counts the updates in a row that point to a verdict other than "optimal".
#[derive(Default)]
struct Doubts {
    violation: f64,
    stuck: usize,
    travel: f64,
    running: usize,
    still: usize,
    /// Where the last search for a feasible point ended.
    search: Option<Vec<f64>>,
    known_feasible: bool,
}

pub struct Run<'a> {
    lp: &'a Lp,
    options: &'a Options,
    function: Lagrangian<'a>,
    schedule: Schedule<'a>,
    progress: Progress<'a>,
    doubts: Doubts,
    accepted: Option<Accepted>,
}

impl<'a> Run<'a> {
    pub fn new(function: Lagrangian<'a>, progress: Progress<'a>) -> Self {
        let (lp, options) = (progress.task.lp, progress.task.options);
        let schedule = Schedule::new(&options.cg, function.problem.largest_entry(), options.tolerance);
        Self { lp, options, function, schedule, progress, doubts: Doubts::default(), accepted: None }
    }

    /// A run that resumes has its `pace`, and is past the preparations.
    pub fn solve(mut self, pace: Option<Pace>) -> Outcome {
        self.schedule.pace = pace.unwrap_or(self.schedule.pace);
        let end = if pace.is_some() { Ok(()) } else { self.prepare() }.and_then(|()| self.iterate());
        self.progress.pace = self.schedule.pace;
        self.progress.secure(&self.function);
        if self.options.cg.log_every > 0 {
            let Progress { updates, steps, task, .. } = self.progress;
            task.monitor
                .note(&format!("CG ended after {updates} multiplier updates and {steps} conjugate gradient steps"));
        }
        let accepted = self.accepted.take().map(|accepted| self.denoised(accepted));
        let last = || self.function.candidate(self.lp);
        let (status, (x, y), ray) = match (accepted, end) {
            (Some(Accepted { x, y, .. }), _) => (Status::Optimal, (x, y), Vec::new()),
            (_, Ok(status)) => (status, last(), Vec::new()),
            (_, Err(End::Stopped)) => (Status::Limit, last(), Vec::new()),
            (_, Err(End::Infeasible(y))) => (Status::Infeasible, (last().0, y), Vec::new()),
            (_, Err(End::Unbounded { x, ray })) => (Status::Unbounded, (x, last().1), ray),
        };
        let is_cut_off = status == Status::Limit && self.progress.is_cut_off.get();
        let residuals = check::residuals(self.lp, &x, &y);
        let iterations = self.progress.updates;
        let objective = self.lp.objective(&x);
        Outcome { status, x, y, ray, objective, residuals, iterations, is_cut_off, ..Outcome::undecided(Method::Cg) }
    }

    fn tolerance(&self) -> f64 {
        self.options.tolerance.unwrap_or(TOLERANCE)
    }

    fn prepare(&mut self) -> Result<(), End> {
        let parameters = &self.options.cg;
        if parameters.start != Start::Plain {
            self.function.refresh();
            let budget = self.lp.row_count() + self.lp.column_count() + SPARE_STEPS;
            self.seek_feasibility(SPIRIT_SHARE * self.function.violation(), budget)?;
            self.function.z = self.doubts.search.take().unwrap_or_default();
            self.progress.task.monitor.note(&format!("SPIRIT found a starting point in {} steps", self.progress.steps));
        }
        if parameters.start == Start::WithMultipliers {
            start::estimate_multipliers(&mut self.function);
            self.progress.task.monitor.note("COMMULT estimated the first multipliers at the point that SPIRIT found");
        }
        if parameters.feasibility_check == FeasibilityCheck::First {
            self.check_feasibility()?;
        }
        Ok(())
    }

    /// Returns the status that holds if no point has been accepted.
    fn iterate(&mut self) -> Result<Status, End> {
        let (rows, columns) = (self.lp.row_count(), self.lp.column_count());
        let limit = self.options.iteration_limit.unwrap_or((2 * (rows + columns)).max(LEAST_LIMIT));
        let inner_limit =
            self.options.cg.inner_limit.unwrap_or((rows + columns).saturating_mul(columns).max(LEAST_LIMIT));
        let mut descent = Descent::new(&self.function, self.options.cg.preconditioner);
        while self.progress.updates < limit {
            let from = self.function.z.clone();
            let first_step = self.progress.steps;
            self.minimise(&mut descent, inner_limit)?;
            let moves = Moves::of(&self.function, &from);
            let residuals = self.judge(&descent);
            if self.accepted.as_ref().is_some_and(|best| self.is_final(best)) {
                break;
            }
            if !(moves.controls + moves.multipliers).is_finite() || self.doubts.still > STANDSTILL {
                return Ok(Status::Failed);
            }
            let feasible = residuals.primal <= self.tolerance();
            let tolerance = self.progress.inner_tolerance / self.function.problem.size;
            match self.progress.steps - first_step {
                steps if steps < inner_limit => self.schedule.advance(moves, steps, tolerance, feasible),
                _ => self.schedule.retreat(),
            }
            if self.accepted.is_none() {
                if let Some((statement, level)) = self.schedule.give_way(tolerance) {
                    self.progress
                        .task
                        .monitor
                        .note(&format!("{statement} holds CG back, and gives way to {level:.0e}"));
                }
                self.doubt_feasibility(feasible)?;
                self.doubt_boundedness(&from, moves)?;
            }
            self.doubts.still = if moves.controls == 0.0 { self.doubts.still + 1 } else { 0 };
            self.function.y = self.function.excesses().map(|e| -self.function.penalty * e).collect();
            self.progress.pace = self.schedule.pace;
            self.progress.secure(&self.function);
        }
        Ok(Status::Limit)
    }

    fn minimise(&mut self, descent: &mut Descent, limit: usize) -> Result<(), Stopped> {
        let schedule = &self.schedule;
        schedule.impose(&mut self.function);
        self.progress.pace = schedule.pace;
        let left = self.accepted.as_ref().map_or(limit, |best| best.deadline.saturating_sub(self.progress.steps));
        descent.minimise(&mut self.function, &mut self.progress, limit.min(left), |function, norms, progress| {
            progress.inner_tolerance = schedule.tolerance(function);
            schedule.measure(norms) <= progress.inner_tolerance
        })?;
        self.progress.updates += 1;
        Ok(())
    }

    /// Logs the current point, and keeps it if it is the best that the checker has accepted.
    fn judge(&mut self, descent: &Descent) -> Residuals {
        let (x, y) = self.function.candidate(self.lp);
        self.progress.log_candidate(&self.function, &descent.norms, descent.last_step, &x, &y);
        let residuals = check::residuals(self.lp, &x, &y);
        if self.passes(residuals)
            && self.accepted.as_ref().is_none_or(|best| residuals.worst() < best.residuals.worst())
        {
            let deadline = self.accepted.as_ref().map_or(2 * self.progress.steps + SPARE_STEPS, |best| best.deadline);
            self.accepted = Some(Accepted { x, y, residuals, deadline });
        }
        residuals
    }

    fn passes(&self, residuals: Residuals) -> bool {
        let dual_tolerance = self.options.cg.dual_tolerance.unwrap_or(self.tolerance());
        residuals.primal <= self.tolerance() && residuals.dual.max(residuals.gap) <= dual_tolerance
    }

    /// A row that rests on its bound without holding anything keeps a trace of a multiplier, and would be taken for
    /// binding. This zeroes as many small multipliers as the checker does not miss.
    fn denoised(&self, accepted: Accepted) -> Accepted {
        let scaled =
            || accepted.y.iter().zip(&self.function.problem.scaling.rows).map(|(&y, scale)| (y, (y / scale).abs()));
        let typical_cost = self.function.problem.size / self.function.problem.cost_scale;
        let largest = scaled().map(|(_, size)| size).fold(typical_cost, f64::max);
        let allowed = 10.0 * accepted.residuals.worst().max(REFINED);
        let without = |share: f64| scaled().map(|(y, size)| if size > share * largest { y } else { 0.0 }).collect();
        let sound = |y: &Vec<f64>| {
            let residuals = check::residuals(self.lp, &accepted.x, y);
            self.passes(residuals) && residuals.worst() <= allowed
        };
        match (4..14).map(|digits| without(0.1f64.powi(digits))).find(sound) {
            Some(y) => Accepted { y, ..accepted },
            None => accepted,
        }
    }

    fn is_final(&self, best: &Accepted) -> bool {
        let stated = self.options.tolerance.is_some() || self.options.cg.dual_tolerance.is_some();
        stated
            || best.residuals.worst() <= REFINED
            || self.progress.steps >= best.deadline
            || self.doubts.still > PATIENCE
    }

    fn doubt_feasibility(&mut self, feasible: bool) -> Result<(), End> {
        self.doubts.known_feasible |= feasible;
        if self.options.cg.feasibility_check == FeasibilityCheck::AfterFirstUpdate && self.progress.updates == 1 {
            return self.check_feasibility();
        }
        let violation = self.function.violation();
        if (0.5 * self.doubts.violation..2.0 * self.doubts.violation).contains(&violation) {
            self.doubts.stuck += 1;
        } else {
            self.doubts.violation = violation;
            self.doubts.stuck = 0;
        }
        if self.doubts.stuck >= PATIENCE && !self.doubts.known_feasible {
            self.doubts.stuck = PATIENCE - 1;
            self.seek_feasibility(0.1 * violation, self.progress.steps / 2 + SPARE_STEPS)?;
        }
        Ok(())
    }

    fn doubt_boundedness(&mut self, from: &[f64], moves: Moves) -> Result<(), End> {
        let speeding = moves.controls >= 0.99 * self.doubts.travel && moves.controls > 1e2 * moves.multipliers;
        self.doubts.travel = moves.controls;
        self.doubts.running = if speeding { self.doubts.running + 1 } else { 0 };
        if self.doubts.running < PATIENCE / 2 {
            return Ok(());
        }
        let direction = self.function.z.iter().zip(from).map(|(z, from)| z - from).collect();
        let budget = self.progress.steps / 4 + SPARE_STEPS;
        let Some(ray) = certify::ray(self.function.problem, direction, &mut self.progress, budget)? else {
            return Ok(());
        };
        // Far out along the ray, large terms would hide a violation from the checker.
        let near_zero = self.function.problem.bounds.iter().map(|(lower, upper)| lower.max(0.0).min(upper));
        self.doubts.search = Some(near_zero.collect());
        self.seek_feasibility(0.0, usize::MAX)?.map_or(Ok(()), |x| Err(End::Unbounded { x, ray }))
    }

    fn check_feasibility(&mut self) -> Result<(), End> {
        let found =
            if self.seek_feasibility(0.0, usize::MAX)?.is_some() { "found a feasible point" } else { "gave up" };
        self.progress.task.monitor.note(&format!("the feasibility check {found} at step {}", self.progress.steps));
        Ok(())
    }

    /// Goes on from where the last search ended, and returns a feasible x if it finds one.
    fn seek_feasibility(&mut self, enough: f64, budget: usize) -> Result<Option<Vec<f64>>, End> {
        let from = self.doubts.search.take().unwrap_or_else(|| self.function.z.clone());
        let mut search = Lagrangian::of_violations(self.function.problem, from);
        let targets = (self.tolerance().min(TOLERANCE), enough);
        let found = certify::feasibility(&mut search, &mut self.progress, targets, budget)?;
        self.doubts.search = Some(search.z);
        match found {
            Feasibility::Refuted(y) => Err(End::Infeasible(y)),
            Feasibility::Unknown => Ok(None),
            Feasibility::Point(x) => {
                self.doubts.known_feasible = true;
                Ok(Some(x))
            }
        }
    }
}
