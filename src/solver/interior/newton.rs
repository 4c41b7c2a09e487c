//! One Newton step on the proximal subproblem centred at the current point.
//!
//! The proximal terms `ρ/2 ‖x − xₖ‖²` and `δ/2 ‖y − yₖ‖²` of the method of multipliers appear as `ρ` and `δ` on the
//! diagonal, so that `Θ⁻¹ = Q + ρ + Σ z/s`. Each direction answers some [`aim`](super::aim) for the products `s z`.
//! Mehrotra's predictor aims at zero, and shows how far μ can fall; his corrector aims there and cancels the
//! predictor's second-order error; Gondzio's correctors then pull in the products that would cut the step short.

use super::aim::{Aim, Here, Reach, Steps, Stride, Target};
use super::form::Form;
use super::kkt::{Kkt, Pair};
use super::manner::Manner;
use super::overshoot::lengthen;
use super::point::{Measures, Point, Residuals};
use super::refine::{Allowed, Refinement};
use super::tactics::Tactics;
use crate::solver::quad::{Simd, each_quad, with_quads};

/// μ never aims to fall further than this in one step.
const LEAST_CENTRING: f64 = 1e-8;

/// The most centrality correctors in an iteration, and the most where a factorisation costs many back-solves.
const CORRECTORS: usize = 2;
const DEAR_CORRECTORS: usize = 4;

/// A pair that overshoots is put back at the new μ, but at no less than this share of the old one.
const LEAST_LEFT: f64 = 0.02;

#[derive(Clone)]
pub struct Newton {
    pub kkt: Kkt,
    aim: Aim,
    trial: Aim,
    refinement: Refinement,
    spare: Pair,
}

impl Newton {
    pub fn new(form: &Form, kkt: Kkt) -> Self {
        Self {
            refinement: Refinement::new(form),
            kkt,
            aim: Aim::new(form),
            trial: Aim::new(form),
            spare: Pair::new(form),
        }
    }

    /// The last step's `dx` and `dy`.
    pub fn direction(&self) -> &Pair {
        &self.aim.direction
    }

    /// For each side's pairs, the factor by which the last step changed `s / z`.
    pub fn trends(&self) -> &[Vec<f32>; 2] {
        &self.aim.shares
    }

    /// The system, with a right-hand side and a solution for other uses between steps.
    pub fn borrow(&mut self) -> (&mut Kkt, &mut Pair, &mut Pair) {
        (&mut self.kkt, &mut self.spare, &mut self.trial.direction)
    }

    /// Factorises at the current point, where `ratio` is the size of the variables over that of the multipliers.
    pub fn factorise(&mut self, here: Here, manner: &Manner, ratio: f64, threads: usize) -> bool {
        let (form, rho) = (here.form, manner.rho / ratio);
        with_quads!(simd => for run in &form.matrix.runs {
            let (theta, sides) = (&mut self.kkt.theta[run.columns.clone()], form.sides_of(run).len());
            let weights = form.quadratic.get(run.columns.clone());
            let pairs = [0, 1].map(|side| (side < sides).then(|| here.point.sides[side].of(run)));
            each_quad!(at in theta.len() => {
                let mut inverse = simd.splat(rho);
                if let Some(weights) = weights {
                    inverse += simd.stream(weights, at);
                }
                for (s, z) in pairs.into_iter().flatten() {
                    inverse += simd.stream(z, at) / simd.stream(s, at);
                }
                simd.expect(theta, at);
                inverse.recip().store(theta, at);
            });
        });
        form.fixed.iter().for_each(|&(j, _)| self.kkt.theta[j] = 0.0);
        self.kkt.factorise(form, manner.delta * ratio, manner.shift, threads)
    }

    /// Finds the direction, and returns how far to follow it and its error as a multiple of `allowed`.
    pub fn step(&mut self, here: Here, manner: &Manner, allowed: Allowed) -> (Stride, f64) {
        let reach = self.try_aim(here, Target::Zero);
        std::mem::swap(&mut self.aim, &mut self.trial);

        let Measures { mu, complementarity, .. } = *here.measures;
        let left = reach.complementarity_after(complementarity, within_one(reach.steps())) / complementarity;
        let Tactics { centring_power, most_centring, most_correction, .. } = *manner.tactics;
        let centring = if mu > 0.0 { left.powi(centring_power).clamp(LEAST_CENTRING, most_centring) } else { 0.0 };
        let goal = (centring * mu).max(manner.least_mu);
        let reach = self.try_aim(here, Target::Corrected { goal, most: most_correction });
        std::mem::swap(&mut self.aim, &mut self.trial);
        let mut reach = self.centre(here, manner.tactics, goal, reach);

        let kept_side = &mut self.spare.columns[..here.form.kept.len()];
        self.aim.kept_side(here, kept_side);
        let rhs = (&here.residuals.primal[..], &*kept_side);
        let (error, changed) = self.refinement.refine(here.form, &mut self.kkt, rhs, &mut self.aim.direction, allowed);
        if changed {
            reach = self.aim.reach(here);
        }
        (self.stride(here, &reach, manner), error)
    }

    /// Moves the point along the direction, and measures it there.
    pub fn advance(&mut self, form: &Form, point: &mut Point, residuals: &mut Residuals, stride: Stride) -> Measures {
        self.aim.follow(form, point, residuals, stride)
    }

    fn try_aim(&mut self, here: Here, target: Target) -> Reach {
        self.trial.solve(here, &mut self.kkt, &self.aim, target)
    }

    /// Gondzio's correctors: hopes for longer steps, and moves the products that those would give towards `goal`.
    /// Returns the aim's new reach.
    fn centre(&mut self, here: Here, tactics: &Tactics, goal: f64, mut reach: Reach) -> Reach {
        let band = (tactics.band.0 * goal, tactics.band.1 * goal);
        let total = |steps: Steps| steps.0.min(1.0) + steps.1.min(1.0);
        for _ in 0..if self.kkt.is_dear() { DEAR_CORRECTORS } else { CORRECTORS } {
            let steps = reach.steps();
            if steps.0.min(steps.1) > tactics.long_step {
                break;
            }
            let (factor, extra) = tactics.hope;
            let hope = within_one((factor * steps.0 + extra, factor * steps.1 + extra));
            let further = self.try_aim(here, Target::Centred { band, hope });
            let (gain, hoped) = (total(further.steps()) - total(steps), total(hope) - total(steps));
            if gain > 0.0 {
                std::mem::swap(&mut self.aim, &mut self.trial);
                reach = further;
            }
            if gain < tactics.least_gain * hoped {
                break;
            }
        }
        reach
    }

    fn stride(&self, here: Here, reach: &Reach, manner: &Manner) -> Stride {
        let (safe, before) = (self.step_lengths(here, reach, manner), here.measures.complementarity);
        if !here.form.quadratic.is_empty() {
            return Stride { steps: (safe.0.min(safe.1), safe.0.min(safe.1)), landing: None };
        }
        let steps = if manner.overshoots { lengthen(&self.aim, here, safe) } else { safe };
        let mu = reach.complementarity_after(before, steps).max(LEAST_LEFT * before) / here.form.total_weight();
        Stride { steps, landing: (steps != safe).then_some(mu) }
    }

    /// Mehrotra's rule: stop where the blocking pair's product is a fair share of the mean.
    fn step_lengths(&self, here: Here, reach: &Reach, manner: &Manner) -> Steps {
        let (steps, full) = (reach.steps(), within_one(reach.steps()));
        let mean = reach.complementarity_after(here.measures.complementarity, full) / here.form.total_weight();
        let Tactics { blocking_share, least_reach, .. } = *manner.tactics;
        let shorten = |step: f64, which: usize, partner_step: f64| {
            if step * least_reach >= 1.0 {
                return 1.0;
            }
            let product = self.aim.blocking_product(here, reach, which, partner_step);
            let share = (1.0 - blocking_share * mean / product.max(0.0)).max(least_reach);
            (share.min(manner.boldness) * step).min(1.0)
        };
        (shorten(steps.0, 0, full.1), shorten(steps.1, 1, full.0))
    }
}

fn within_one(steps: Steps) -> Steps {
    (steps.0.min(1.0), steps.1.min(1.0))
}
