//! One Newton step on the proximal subproblem centred at the current point.
//!
//! The proximal terms `ρ/2 ‖x − xₖ‖²` and `δ/2 ‖y − yₖ‖²` of the method of multipliers appear as `ρ` and `δ` on the
//! diagonal, so that `Θ⁻¹ = Q + ρ + Σ z/s`. Each direction answers some [`current`](super::direction) for the products `s z`.
//! Mehrotra's predictor aims at zero, and shows how far μ can fall; his corrector aims there and cancels the
//! predictor's second-order error; Gondzio's correctors then pull in the products that would cut the step short.

use super::direction::{Direction, NewtonState, Phase, RatioTest, Step, StepLengths};
use super::overshoot::lengthen;
use super::parameters::Parameters;
use super::regularisation::Regularisation;
use crate::solver::interior::iterate::Errors;
use crate::solver::interior::kkt::refinement::{Allowed, Refinement};
use crate::solver::interior::kkt::{Kkt, PrimalDual};
use crate::solver::interior::standard_form::StandardForm;
use crate::solver::kernels::f64x4::{Simd, each_f64x4, with_f64x4};

/// μ never aims to fall further than this in one step.
const LEAST_CENTRING: f64 = 1e-8;

/// The most centrality correctors in an iteration, and the most where a factorisation costs many back-solves.
const CORRECTORS: usize = 2;
const EXPENSIVE_CORRECTORS: usize = 4;

/// A variable below the mean size gets a `ρ` that is larger in proportion, down to this share of that size. Otherwise the `Θ`
/// of a small free one would swamp its neighbours in the factorisation, and their rows could not be met.
const LEAST_SHARE: f64 = 1e-3;

/// A pair that overshoots is put back at the new μ, but at no less than this share of the old one.
const LEAST_LEFT: f64 = 0.02;

#[derive(Clone)]
pub struct Newton {
    pub kkt: Kkt,
    /// After a step, its direction.
    pub current: Direction,
    trial: Direction,
    refinement: Refinement,
    spare: PrimalDual,
}

impl Newton {
    pub fn new(form: &StandardForm, kkt: Kkt) -> Self {
        Self {
            refinement: Refinement::new(form),
            kkt,
            current: Direction::new(form),
            trial: Direction::new(form),
            spare: PrimalDual::new(form),
        }
    }

    /// For each side's pairs, the factor by which the last step changed `s / z`.
    pub fn trends(&self) -> &[Vec<f32>; 2] {
        &self.current.shares
    }

    /// The system, with a right-hand side and a solution for other uses between steps.
    pub fn borrow(&mut self) -> (&mut Kkt, &mut PrimalDual, &mut PrimalDual) {
        (&mut self.kkt, &mut self.spare, &mut self.trial.delta)
    }

    /// Factorises at the current point, where `ratio` is the size of the variables over that of the multipliers.
    pub fn factorise(
        &mut self,
        state: NewtonState,
        regularisation: &Regularisation,
        ratio: f64,
        threads: usize,
    ) -> bool {
        let (form, rho) = (state.form, regularisation.rho / ratio);
        let size = state.errors.primal_size.max(f64::MIN_POSITIVE.sqrt());
        form.matrix.pass(&mut self.kkt.theta, |runs, mut theta| with_f64x4!(simd => for run in runs {
            let theta = theta.of(&run.columns);
            let x = &state.iterate.x()[run.columns.clone()];
            let sides = form.sides_of(run).len();
            let weights = form.quadratic.get(run.columns.clone());
            let pairs = [0, 1].map(|side| (side < sides).then(|| state.iterate.sides[side].of(run)));
            each_f64x4!(at in theta.len() => {
                let share = (simd.stream(x, at).abs() * size.recip()).max(simd.splat(LEAST_SHARE)).min(simd.splat(1.0));
                let mut inverse = simd.splat(rho) / share;
                if let Some(weights) = weights {
                    inverse += simd.stream(weights, at);
                }
                for (s, z) in pairs.into_iter().flatten() {
                    inverse += simd.stream(z, at) / simd.stream(s, at);
                }
                simd.expect(theta, at);
                inverse.recip().store(theta, at);
            });
        }));
        form.fixed.iter().for_each(|&(j, _)| self.kkt.theta[j] = 0.0);
        self.kkt.factorise(form, regularisation.delta * ratio, regularisation.shift, threads)
    }

    /// The affine-scaling direction, which aims at `s z = 0`. The further it gets, the lower the μ that it returns.
    pub fn predictor(&mut self, state: NewtonState, regularisation: &Regularisation) -> f64 {
        let ratio_test = self.solve_trial(state, Phase::Predictor);
        std::mem::swap(&mut self.current, &mut self.trial);
        let Errors { mu, complementarity, .. } = *state.errors;
        let left = ratio_test.complementarity_after(complementarity, within_one(ratio_test.steps())) / complementarity;
        let Parameters { centring_power, most_centring, .. } = *regularisation.parameters;
        let centring = if mu > 0.0 { left.powi(centring_power).clamp(LEAST_CENTRING, most_centring) } else { 0.0 };
        (centring * mu).max(regularisation.least_mu)
    }

    /// Mehrotra's corrector, which aims at `s z = goal` and cancels the predictor's second-order error.
    pub fn corrector(&mut self, state: NewtonState, parameters: &Parameters, goal: f64) -> RatioTest {
        let ratio_test = self.solve_trial(state, Phase::Corrector { goal, most: parameters.most_correction });
        std::mem::swap(&mut self.current, &mut self.trial);
        ratio_test
    }

    /// Iterative refinement of the direction. Returns its remaining error as a multiple of `allowed`.
    pub fn refine(&mut self, state: NewtonState, ratio_test: &mut RatioTest, allowed: Allowed) -> f64 {
        let kept_side = &mut self.spare.columns[..state.form.kept.len()];
        self.current.kept_side(state, kept_side);
        let rhs = (&state.residuals.primal[..], &*kept_side);
        let (error, changed) =
            self.refinement.refine(state.form, &mut self.kkt, rhs, &mut self.current.delta, state.iterate.y(), allowed);
        if changed {
            *ratio_test = self.current.ratio_test(state);
        }
        error
    }

    fn solve_trial(&mut self, state: NewtonState, phase: Phase) -> RatioTest {
        self.trial.solve(state, &mut self.kkt, &self.current, phase)
    }

    /// Gondzio's correctors: each takes a longer trial step, and moves the products that it would give towards `goal`.
    /// Returns the new ratio test.
    pub fn centrality_correctors(
        &mut self,
        state: NewtonState,
        parameters: &Parameters,
        goal: f64,
        mut ratio_test: RatioTest,
    ) -> RatioTest {
        let band = (parameters.band.0 * goal, parameters.band.1 * goal);
        let total = |steps: StepLengths| steps.0.min(1.0) + steps.1.min(1.0);
        for _ in 0..if self.kkt.is_expensive() { EXPENSIVE_CORRECTORS } else { CORRECTORS } {
            let steps = ratio_test.steps();
            if steps.0.min(steps.1) > parameters.long_step {
                break;
            }
            let (factor, extra) = parameters.trial_lengths;
            let trial_lengths = within_one((factor * steps.0 + extra, factor * steps.1 + extra));
            let further = self.solve_trial(state, Phase::CentralityCorrector { band, trial_lengths });
            let gain = total(further.steps()) - total(steps);
            let trial_outcome = total(trial_lengths) - total(steps);
            if gain > 0.0 {
                std::mem::swap(&mut self.current, &mut self.trial);
                ratio_test = further;
            }
            if gain < parameters.least_gain * trial_outcome {
                break;
            }
        }
        ratio_test
    }

    /// The safe step lengths, or longer ones that [`overshoot`](super::overshoot).
    pub fn step_lengths(&self, state: NewtonState, ratio_test: &RatioTest, regularisation: &Regularisation) -> Step {
        let safe = self.safe_lengths(state, ratio_test, regularisation);
        let before = state.errors.complementarity;
        if !state.form.quadratic.is_empty() {
            return Step { lengths: (safe.0.min(safe.1), safe.0.min(safe.1)), restored_product: None };
        }
        let steps = if regularisation.overshoots { lengthen(&self.current, state, safe) } else { safe };
        let mu = ratio_test.complementarity_after(before, steps).max(LEAST_LEFT * before) / state.form.total_weight();
        Step { lengths: steps, restored_product: (steps != safe).then_some(mu) }
    }

    /// Mehrotra's rule: stop where the blocking pair's product is a fair share of the mean.
    fn safe_lengths(&self, state: NewtonState, ratio_test: &RatioTest, regularisation: &Regularisation) -> StepLengths {
        let steps = ratio_test.steps();
        let full = within_one(ratio_test.steps());
        let mean = ratio_test.complementarity_after(state.errors.complementarity, full) / state.form.total_weight();
        let Parameters { blocking_share, least_step_to_boundary, .. } = *regularisation.parameters;
        let shorten = |step: f64, which: usize, partner_step: f64| {
            if step * least_step_to_boundary >= 1.0 {
                return 1.0;
            }
            let product = self.current.blocking_product(state, ratio_test, which, partner_step);
            let share = (1.0 - blocking_share * mean / product.max(0.0)).max(least_step_to_boundary);
            (share.min(regularisation.step_to_boundary) * step).min(1.0)
        };
        (shorten(steps.0, 0, full.1), shorten(steps.1, 1, full.0))
    }
}

fn within_one(steps: StepLengths) -> StepLengths {
    (steps.0.min(1.0), steps.1.min(1.0))
}
