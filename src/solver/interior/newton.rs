//! One Newton step on the proximal subproblem centred at the current point.
//!
//! The proximal terms `ρ/2 ‖x − xₖ‖²` and `δ/2 ‖y − yₖ‖²` of the method of multipliers appear as `ρ` and `δ` on the
//! diagonal. With a target `t` for the change of each product `s z`:
//!
//! ```text
//! Θ⁻¹ = Q + ρ + Σ z/s        g  = −dual + Σ σ (t − z · bound) / s
//! ds  = σ dx + bound         dz = (t − z ds) / s
//! ```
//!
//! Mehrotra's predictor (`t = −s z`) shows how far μ can fall; his corrector aims there and cancels the predictor's
//! second-order error; Gondzio's correctors then pull in the products that would cut the step short.

use super::form::Form;
use super::kkt::{Kkt, Pair};
use super::manner::Manner;
use super::point::{Measures, Pairs, Point, Residuals};
use super::refine::{Allowed, Refinement};
use crate::solver::simd::{Largest, STRIDE, vectorised};

/// μ never aims to fall further than this in one step.
const LEAST_CENTRING: f64 = 1e-8;

/// The most centrality correctors where a factorisation is cheap, and where it costs many back-solves.
const CORRECTORS: (usize, usize) = (2, 4);

/// Steps this long need no corrector.
const LONG_STEP: f64 = 0.9;

/// Products between these multiples of the goal are left alone.
const CENTRAL_BAND: (f64, f64) = (0.1, 5.0);

/// A step goes at least this share of the way to the boundary.
const LEAST_SHARE: f64 = 0.85;

/// The blocking pair keeps this share of the mean product.
const BLOCKER_SHARE: f64 = 0.1;

/// (primal, dual) step lengths.
pub type Steps = (f64, f64);

/// A direction, and the targets `t` that it answers.
#[derive(Clone)]
struct Aim {
    direction: Point,
    targets: [Vec<f64>; 2],
    rhs: Pair,
}

#[derive(Clone)]
pub struct Newton {
    pub kkt: Kkt,
    aim: Aim,
    trial: Aim,
    /// `1/s` and `1/z`, zero where idle.
    inverses: [Pairs; 2],
    refinement: Refinement,
}

/// What a step works from.
#[derive(Clone, Copy)]
pub struct Here<'a> {
    pub form: &'a Form,
    pub point: &'a Point,
    pub residuals: &'a Residuals,
    pub measures: &'a Measures,
}

impl Newton {
    pub fn new(form: &Form, kkt: Kkt) -> Self {
        let direction = Point::new(form);
        let targets = direction.sides.each_ref().map(|pairs| pairs.s.clone());
        let (inverses, aim) = (direction.sides.clone(), Aim { direction, targets, rhs: Pair::new(form) });
        Self { refinement: Refinement::new(form, &kkt), kkt, trial: aim.clone(), aim, inverses }
    }

    pub fn direction(&self) -> &Point {
        &self.aim.direction
    }

    /// The system, with a right-hand side and a solution for other uses between steps.
    pub fn borrow(&mut self) -> (&mut Kkt, &mut Pair, &mut Pair) {
        (&mut self.kkt, &mut self.trial.rhs, &mut self.trial.direction.main)
    }

    /// Factorises at the current point, where `ratio` is the size of the variables over that of the multipliers.
    pub fn factorise(&mut self, here: Here, manner: &Manner, ratio: f64, threads: usize) -> bool {
        let (form, theta) = (here.form, &mut self.kkt.theta);
        vectorised!({
            theta.fill(manner.rho / ratio);
            theta.iter_mut().zip(&form.quadratic).for_each(|(entry, weight)| *entry += weight);
            for ((pairs, inverses), side) in here.point.sides.iter().zip(&mut self.inverses).zip(&form.sides) {
                let each = pairs.s.iter().zip(&pairs.z).zip(inverses.s.iter_mut().zip(&mut inverses.z));
                for (entry, ((s, z), (over_s, over_z))) in theta.iter_mut().zip(each) {
                    (*over_s, *over_z) = (s.recip(), z.recip());
                    *entry += z * *over_s;
                }
                side.idle.iter().for_each(|&j| (inverses.s[j], inverses.z[j]) = (0.0, 0.0));
            }
            theta.iter_mut().for_each(|entry| *entry = entry.recip());
        });
        form.fixed.iter().for_each(|&(j, _)| theta[j] = 0.0);
        self.kkt.factorise(&form.matrix, manner.delta * ratio, manner.shift, threads)
    }

    /// Finds the direction, and returns how far to follow it and its error as a multiple of `allowed`.
    pub fn step(&mut self, here: Here, manner: &Manner, allowed: Allowed) -> (Steps, f64) {
        self.aim.rhs.rows.copy_from_slice(&here.residuals.primal);
        self.trial.rhs.rows.copy_from_slice(&here.residuals.primal);
        self.retarget(here, (0.0, 0.0), |product, _, _| -product);
        let reach = self.solve(here);
        std::mem::swap(&mut self.aim, &mut self.trial);

        let Measures { mu, complementarity, .. } = *here.measures;
        let predicted = complementarity_after(here.point, &self.aim.direction, within_one(reach));
        let centring = if mu > 0.0 { (predicted / complementarity).powi(3).clamp(LEAST_CENTRING, 1.0) } else { 0.0 };
        let goal = (centring * mu).max(manner.least_mu);
        self.correct(goal);
        let reach = self.solve(here);
        std::mem::swap(&mut self.aim, &mut self.trial);
        let mut reach = self.centre(here, goal, reach);

        let Aim { direction, rhs, .. } = &mut self.aim;
        let (error, changed) = self.refinement.refine(here.form, &mut self.kkt, rhs, &mut direction.main, allowed);
        if changed {
            reach = complete(here, &self.inverses, &mut self.aim);
        }
        (self.step_lengths(here, reach, manner), error)
    }

    /// Gondzio's correctors: hopes for longer steps, and moves the products that those would give towards `goal`.
    /// Returns the aim's new reach.
    fn centre(&mut self, here: Here, goal: f64, mut reach: Steps) -> Steps {
        let (low, high) = (CENTRAL_BAND.0 * goal, CENTRAL_BAND.1 * goal);
        let total = |steps: Steps| steps.0.min(1.0) + steps.1.min(1.0);
        for _ in 0..if self.kkt.is_dear() { CORRECTORS.1 } else { CORRECTORS.0 } {
            if reach.0.min(reach.1) > LONG_STEP {
                break;
            }
            let hope = within_one((1.3 * reach.0 + 0.15, 1.3 * reach.1 + 0.15));
            self.retarget(here, hope, |_, product, target| {
                let (rise, fall) = (low - product, high - product);
                let fall = if fall < -high { -high } else { fall };
                target
                    + if rise > 0.0 {
                        rise
                    } else if fall < 0.0 {
                        fall
                    } else {
                        0.0
                    }
            });
            let further = self.solve(here);
            let (gain, hoped) = (total(further) - total(reach), total(hope) - total(reach));
            if gain > 0.0 {
                std::mem::swap(&mut self.aim, &mut self.trial);
                reach = further;
            }
            if gain < 0.1 * hoped {
                break;
            }
        }
        reach
    }

    /// Sets the trial's targets from each product now, the product after `steps` along the aim, and the aim's target.
    #[inline(always)]
    fn retarget(&mut self, here: Here, (primal, dual): Steps, target: impl Fn(f64, f64, f64) -> f64) {
        vectorised!(for side in 0..2 {
            let (Pairs { s, z }, change) = (&here.point.sides[side], &self.aim.direction.sides[side]);
            let each = s.iter().zip(z).zip(change.s.iter().zip(&change.z)).zip(&self.aim.targets[side]);
            for (new, (((s, z), (ds, dz)), old)) in self.trial.targets[side].iter_mut().zip(each) {
                *new = target(s * z, (s + primal * ds) * (z + dual * dz), *old);
            }
        });
    }

    /// Sets the trial's targets for Mehrotra's corrector, where the aim is the predictor.
    fn correct(&mut self, goal: f64) {
        vectorised!(for side in 0..2 {
            let change = &self.aim.direction.sides[side];
            let each = change.s.iter().zip(&change.z).zip(&self.aim.targets[side]);
            for (new, ((ds, dz), old)) in self.trial.targets[side].iter_mut().zip(each) {
                *new = old + goal - ds * dz;
            }
        });
    }

    /// Finds the trial's direction, and returns the steps that reach the boundary.
    fn solve(&mut self, here: Here) -> Steps {
        let Aim { direction, targets, rhs } = &mut self.trial;
        vectorised!({
            rhs.columns.iter_mut().zip(&here.residuals.dual).for_each(|(g, dual)| *g = -dual);
            for (side, targets) in targets.iter().enumerate() {
                let sign = here.form.sides[side].sign;
                let each =
                    here.point.sides[side].z.iter().zip(&here.residuals.bounds[side]).zip(&self.inverses[side].s);
                for ((g, target), ((z, bound), over_s)) in rhs.columns.iter_mut().zip(targets).zip(each) {
                    *g += sign * (target - z * bound) * over_s;
                }
            }
        });
        self.kkt.solve(&here.form.matrix, rhs, &mut direction.main);
        complete(here, &self.inverses, &mut self.trial)
    }

    /// Mehrotra's rule: stop where the blocking pair's product is a fair share of the mean.
    fn step_lengths(&self, here: Here, reach: Steps, manner: &Manner) -> Steps {
        let (direction, full) = (&self.aim.direction, within_one(reach));
        let mean = complementarity_after(here.point, direction, full) / here.form.pair_count().max(1) as f64;
        let shorten = |reach: f64, primal: bool| {
            if reach * LEAST_SHARE >= 1.0 {
                return 1.0;
            }
            let mut share = LEAST_SHARE;
            for ((pairs, change), inverses) in here.point.sides.iter().zip(&direction.sides).zip(&self.inverses) {
                let (rates, over) = if primal { (&change.s, &inverses.s) } else { (&change.z, &inverses.z) };
                let threshold = -(1.0 - 1e-12) / reach;
                if let Some(j) = rates.iter().zip(over).position(|(rate, over)| rate * over <= threshold) {
                    let (own, partner) = match primal {
                        true => (pairs.s[j], pairs.z[j] + full.1 * change.z[j]),
                        false => (pairs.z[j], pairs.s[j] + full.0 * change.s[j]),
                    };
                    share = (1.0 - BLOCKER_SHARE * mean / (own * partner.max(0.0))).max(LEAST_SHARE);
                }
            }
            (share.min(manner.boldness) * reach).min(1.0)
        };
        let (primal, dual) = (shorten(reach.0, true), shorten(reach.1, false));
        if here.form.quadratic.is_empty() { (primal, dual) } else { (primal.min(dual), primal.min(dual)) }
    }
}

fn within_one(steps: Steps) -> Steps {
    (steps.0.min(1.0), steps.1.min(1.0))
}

/// Computes `ds` and `dz` from `dx`, and returns the steps that reach the boundary.
fn complete(here: Here, inverses: &[Pairs; 2], aim: &mut Aim) -> Steps {
    let Aim { direction: Point { main, sides }, targets, .. } = aim;
    vectorised!({
        let (mut primal, mut dual) = (Largest::default(), Largest::default());
        for (side, change) in sides.iter_mut().enumerate() {
            let (sign, count) = (here.form.sides[side].sign, change.s.len());
            let (dx, bound, z) =
                (&main.columns[..count], &here.residuals.bounds[side][..count], &here.point.sides[side].z[..count]);
            let (target, over_s, over_z) =
                (&targets[side][..count], &inverses[side].s[..count], &inverses[side].z[..count]);
            for (j, (new_ds, new_dz)) in (0..count).zip(change.s.iter_mut().zip(&mut change.z[..count])) {
                let ds = sign * dx[j] + bound[j];
                let dz = (target[j] - z[j] * ds) * over_s[j];
                (*new_ds, *new_dz) = (ds, dz);
                primal.take(-ds * over_s[j]);
                dual.take(-dz * over_z[j]);
            }
        }
        (primal.value().recip(), dual.value().recip())
    })
}

/// `Σ s z` after the given steps.
fn complementarity_after(point: &Point, direction: &Point, (primal, dual): Steps) -> f64 {
    vectorised!({
        let (mut sums, mut rest) = ([0.0; STRIDE], 0.0);
        for (pairs, change) in point.sides.iter().zip(&direction.sides) {
            let [s, z, ds, dz] = [&pairs.s, &pairs.z, &change.s, &change.z].map(|values| values.as_chunks::<STRIDE>());
            for ((s, z), (ds, dz)) in s.0.iter().zip(z.0).zip(ds.0.iter().zip(dz.0)) {
                for k in 0..STRIDE {
                    sums[k] += (s[k] + primal * ds[k]) * (z[k] + dual * dz[k]);
                }
            }
            rest += (0..s.1.len()).map(|k| (s.1[k] + primal * ds.1[k]) * (z.1[k] + dual * dz.1[k])).sum::<f64>();
        }
        (rest + sums.iter().sum::<f64>()).max(0.0)
    })
}
