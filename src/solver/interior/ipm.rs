//! The main loop: Mehrotra's predictor-corrector method with Gondzio's centrality correctors.
//!
//! It follows the central path until the callback accepts an answer, or progress ends.

use std::sync::Arc;

use super::iterate::{Iterate, Residuals};
use super::kkt::{Kkt, PrimalDual};
use super::polish::polish;
use super::standard_form::StandardForm;
use super::standard_form::permutation::Permutation;
use super::start::cold;
use super::start::warm::WarmStart;
use super::step::direction::{NewtonState, Step};
use super::step::newton::Newton;
use super::step::regularisation::Regularisation;
use super::termination::{Targets, Termination};
use crate::model::Lp;
use crate::solver::kernels::simd::dot;
use crate::solver::{Iteration, LpStructure, Options, Ordering};

/// The caller's side of a run. Vectors are unscaled.
pub trait Callback {
    /// Offers a candidate; `true` accepts it and ends the run.
    fn accepts(&mut self, x: Vec<f64>, y: Vec<f64>) -> bool;

    /// Offers row multipliers as a proof of infeasibility; `true` accepts it and ends the run.
    fn accepts_certificate(&mut self, y: Vec<f64>) -> bool;

    /// Reports an iteration; `false` ends the run.
    fn continues(&mut self, line: Iteration) -> bool;
}

#[derive(Clone, Copy)]
pub enum Start<'a> {
    Cold,
    /// From what the last run has left.
    Warm,
    /// From a point inside the feasible set.
    Around(&'a [f64]),
}

/// One LP's scaled form and analysis.
#[derive(Clone)]
pub struct Ipm {
    form: StandardForm,
    kkt: Kkt,
    /// What an iteration costs, in the simplex method's units of work.
    pub iteration_work: u64,
    pub factor_entries: usize,
    /// Whether a second thread can take half of each iteration.
    pub is_cut: bool,
    pub ordering: Arc<Ordering>,
    /// Allocated by the first run, and kept for the later ones.
    work: Option<Workspace>,
}

#[derive(Clone)]
struct Workspace {
    newton: Newton,
    iterate: Iterate,
    residuals: Residuals,
    clean: PrimalDual,
    warm_start: WarmStart,
}

impl Ipm {
    /// `None` if the factor would not fit in memory.
    pub fn new(lp: &Lp, structure: &LpStructure, options: &Options) -> Option<Self> {
        let permutation = Permutation::new(lp, structure, &options.policy)?;
        let form = StandardForm::new(lp, structure, &permutation, !options.unscaled);
        let elimination = &permutation.elimination;
        let factor_entries = elimination.entries();
        // `benches/waits.py budgets` shows how well a unit of this work matches one of the simplex method's in time.
        let passes = 6 * lp.matrix.nnz() + 28 * (lp.row_count() + lp.column_count()) + 6 * factor_entries;
        let iteration_work = passes as u64 + (elimination.work() / 16.0) as u64;
        let kkt = Kkt::new(&form, &permutation)?;
        let Permutation { ordering, is_cut, .. } = permutation;
        Some(Self { kkt, iteration_work, factor_entries, is_cut, ordering, form, work: None })
    }

    /// A clone without the work vectors.
    pub fn fork(&self) -> Self {
        Self { form: self.form.clone(), kkt: self.kkt.clone(), ordering: self.ordering.clone(), work: None, ..*self }
    }

    /// Takes the numbers of `lp`. Returns whether an earlier run has left a point to start from.
    pub fn load(&mut self, lp: &Lp) -> bool {
        self.form.refresh(lp);
        self.is_warm()
    }

    pub fn is_warm(&self) -> bool {
        self.work.as_ref().is_some_and(|work| work.warm_start.suits(&self.form))
    }

    /// The columns at which the last run has ended.
    pub fn last_point(&self) -> Option<Vec<f64>> {
        self.work.as_ref().map(|work| self.form.unscale_primal(work.iterate.x()))
    }

    /// Frees the working vectors, and with them the warm start.
    pub fn free_work_vectors(&mut self) {
        self.work = None;
    }

    pub fn run(&mut self, start: Start, targets: &Targets, callback: &mut dyn Callback) {
        let form = &self.form;
        let work = self.work.get_or_insert_with(|| Workspace {
            newton: Newton::new(form, self.kkt.ready(form)),
            iterate: Iterate::new(form),
            residuals: Residuals::new(form),
            clean: PrimalDual::new(form),
            warm_start: WarmStart::default(),
        });
        work.run(form, start, targets, callback);
    }
}

impl Workspace {
    fn run(&mut self, form: &StandardForm, start: Start, targets: &Targets, callback: &mut dyn Callback) {
        if !self.starting_point(form, start, targets) {
            return;
        }
        // The run's own copy of the targets holds the regularisation as it changes.
        let mut termination = Termination::new(form, self.residuals.measure(form, &mut self.iterate), targets);
        while let Some(step) = self.regularised_step(form, &mut termination) {
            let errors = self.newton.current.follow(form, &mut self.iterate, &mut self.residuals, step);
            termination.targets.regularisation.decrease(&termination.errors, &errors, step);
            termination.update(errors);
            if termination.is_broken() || !callback.continues(self.log_line(form, &termination, step)) {
                return;
            }
            self.warm_start.observe(&self.iterate, &termination.errors);
            if self.offer(form, &mut termination, callback) || termination.has_stalled() {
                return;
            }
            if matches!(start, Start::Cold) && termination.is_cramped(step) {
                cold::widen(form, &mut self.iterate, &termination.errors);
                termination.restart(self.residuals.measure(form, &mut self.iterate));
            }
        }
    }

    /// One predictor-corrector step, and the error of its direction as a multiple of the allowed one.
    fn step(&mut self, form: &StandardForm, termination: &Termination) -> Option<(Step, f64)> {
        let Targets { ref regularisation, threads, .. } = termination.targets;
        let Self { newton, iterate, residuals, .. } = self;
        let state = NewtonState { form, iterate, residuals, errors: &termination.errors };
        newton.factorise(state, regularisation, termination.ratio(), threads).then_some(())?;
        let target_mu = newton.predictor(state, regularisation);
        let ratio_test = newton.corrector(state, regularisation.parameters, target_mu);
        let mut ratio_test = newton.centrality_correctors(state, regularisation.parameters, target_mu, ratio_test);
        let error = newton.refine(state, &mut ratio_test, termination.allowed_error());
        error.is_finite().then(|| (newton.step_lengths(state, &ratio_test, regularisation), error))
    }

    /// Repeats the step with more regularisation while its direction is too inexact. `None` if nothing helps.
    fn regularised_step(&mut self, form: &StandardForm, termination: &mut Termination) -> Option<Step> {
        termination.end_overshooting_in_time();
        self.newton.kkt.solves = 0;
        loop {
            match self.step(form, termination) {
                Some((step, error)) if error <= Regularisation::TOLERABLE_ERROR => return Some(step),
                _ if termination.targets.regularisation.increase() => {}
                last => return last.map(|(step, _)| step),
            }
        }
    }

    /// False if there is none.
    fn starting_point(&mut self, form: &StandardForm, start: Start, targets: &Targets) -> bool {
        let Self { newton, iterate, warm_start, .. } = self;
        if !matches!(start, Start::Warm) {
            warm_start.begin_cold(form);
        }
        let shift = targets.regularisation.parameters.start_shift;
        match start {
            Start::Cold => cold::mehrotra(form, newton, iterate, shift, targets.threads),
            Start::Around(x) => cold::around(form, x, newton, iterate, targets.threads),
            Start::Warm => warm_start.restore(form, iterate),
        }
    }

    /// Shows the callback what the current point may prove. `true` if that ends the run.
    fn offer(&mut self, form: &StandardForm, termination: &mut Termination, callback: &mut dyn Callback) -> bool {
        let Self { newton, iterate, clean, warm_start, .. } = self;
        for &polishing in termination.polishings() {
            polish(form, newton, iterate, &termination.errors, polishing, clean);
            if termination.costless {
                clean.rows.fill(0.0);
            }
            if callback.accepts(form.unscale_primal(&clean.columns), form.unscale_dual(&clean.rows)) {
                warm_start.end_at_optimum(form);
                return true;
            }
        }
        termination.suggests_infeasible()
            && [iterate.y(), &newton.current.delta.rows]
                .iter()
                .any(|y| callback.accepts_certificate(form.unscale_dual(y)))
    }

    fn log_line(&self, form: &StandardForm, termination: &Termination, step: Step) -> Iteration {
        let errors = &termination.errors;
        const NOTICEABLE: f64 = 1e-9;
        let mut line = Iteration {
            gradient_max: errors.dual,
            gradient_norm: errors.dual_norm,
            goal: errors.objective,
            dual_goal: errors.dual_objective,
            inner_steps: self.newton.kkt.solves,
            penalty: (termination.targets.regularisation.delta * termination.ratio()).recip(),
            multiplier_norm: dot(self.iterate.y(), self.iterate.y()).sqrt(),
            step: step.lengths.0.min(step.lengths.1),
            ..Iteration::default()
        };
        let noticeable = NOTICEABLE * errors.primal_size;
        let residuals = (0..form.row_count()).map(|row| (row, self.residuals.primal[form.position(row)]));
        for (row, residual) in residuals.filter(|(_, r)| r.abs() > noticeable) {
            let violation = residual.abs() / form.row_scale(row);
            line.violated += 1;
            line.violation_sum += violation;
            if violation > line.violation_max {
                line.violation_max = violation;
                line.worst_row = Some(row);
            }
        }
        line
    }
}
