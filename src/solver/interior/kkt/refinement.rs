//! Iterative refinement of the Newton system, accelerated by generalised conjugate residuals.
//!
//! Near the optimum `Θ` spans more orders of magnitude than a float has digits, and a few pivots come out wrong.
//! Plain refinement then stalls. Keeping each correction's effect orthogonal to the earlier ones removes about one bad
//! pivot a round, and otherwise acts like plain refinement.

use super::{Kkt, PrimalDual};
use crate::solver::interior::standard_form::StandardForm;
use crate::solver::interior::standard_form::matrix::Role;
use crate::solver::kernels::simd::{add_scaled, dot, dot_magnitudes, largest_magnitude, vectorised};

const MOST_ROUNDS: usize = 10;

/// Rounds in a row that may fail to halve the error.
const IDLE_ROUNDS: usize = 4;

/// Working vectors. Most runs need no round or one, so the later ones are allocated on first use.
#[derive(Clone)]
pub struct Refinement {
    /// Each equation's error as a multiple of what it is allowed: the rows', and the kept columns' at their positions.
    error: Vec<f64>,
    /// Each round's correction, and its effect on `error`.
    rounds: Vec<(PrimalDual, Vec<f64>)>,
}

/// The error that a direction may have.
#[derive(Clone, Copy)]
pub struct Allowed {
    pub rows: f64,
    pub columns: f64,
    /// In the duality gap, to which each row's error adds in proportion to its multiplier. Without this limit a small
    /// residual with a large multiplier hides behind the others, until μ has fallen too far for any step to remove it.
    pub gap: f64,
}

/// A right-hand side: `r`, and `g` of the kept columns. The eliminated columns' equations hold by construction.
type Side<'a> = (&'a [f64], &'a [f64]);

impl Refinement {
    pub fn new(form: &StandardForm) -> Self {
        Self { error: vec![0.0; form.height()], rounds: Vec::new() }
    }

    /// Improves `solution` until its error is within `allowed` or stops falling. Returns the error that is left as a
    /// multiple of `allowed`, and whether `solution` changed. `y` holds the multipliers.
    pub fn refine(
        &mut self,
        form: &StandardForm,
        kkt: &mut Kkt,
        rhs: Side,
        solution: &mut PrimalDual,
        y: &[f64],
        allowed: Allowed,
    ) -> (f64, bool) {
        let in_gap = |error: &[f64]| dot_magnitudes(error, y) * allowed.rows / allowed.gap;
        let excess = |error: &[f64]| largest_magnitude(error).max(in_gap(error));
        error(form, kkt, Some(rhs), solution, allowed, &mut self.error);
        let first = largest_magnitude(&self.error);
        let mut mark = first.max(in_gap(&self.error));
        if mark <= 1.0 || !first.is_finite() {
            return (first, false);
        }
        let mut idle = 0;
        for round in 0..MOST_ROUNDS {
            if round == self.rounds.len() {
                self.rounds.push((PrimalDual::new(form), self.error.clone()));
            }
            let (earlier, rest) = self.rounds.split_at_mut(round);
            let (correction, effect) = &mut rest[0];
            effect.iter_mut().zip(&self.error).for_each(|(r, error)| *r = error * allowed.rows);
            kkt.eliminate(form, effect, correction, (), |run, g, ()| match run.role {
                Role::Kept => {
                    let kept = &form.kept[form.kept.partition_point(|&(j, _)| j < run.columns.start)..];
                    g.iter_mut().zip(kept).for_each(|(g, &(_, position))| *g = self.error[position] * allowed.columns);
                }
                _ => g.fill(0.0),
            });
            kkt.substitute(form, correction, |_, _, ()| {});
            error(form, kkt, None, correction, allowed, effect);
            for (other, its_effect) in &*earlier {
                let overlap = -dot(effect, its_effect) / dot(its_effect, its_effect);
                add_scaled(effect, overlap, its_effect);
                correction.add_scaled(overlap, other);
            }
            let length = -dot(effect, &self.error) / dot(effect, effect);
            if !length.is_finite() {
                break;
            }
            add_scaled(&mut self.error, length, effect);
            solution.add_scaled(length, correction);
            let left = excess(&self.error);
            (mark, idle) = if left < 0.5 * mark { (left, 0) } else { (mark, idle + 1) };
            if left <= 1.0 || idle == IDLE_ROUNDS {
                break;
            }
        }
        error(form, kkt, Some(rhs), solution, allowed, &mut self.error);
        (excess(&self.error), true)
    }
}

/// `rhs − K · solution` in units of `allowed`.
fn error(
    form: &StandardForm,
    kkt: &mut Kkt,
    rhs: Option<Side>,
    solution: &PrimalDual,
    allowed: Allowed,
    out: &mut [f64],
) {
    let sums = (rhs.map(|(r, _)| r), &mut *out, &mut kkt.spare);
    form.matrix.scattering_pass((), sums, |runs, (), out| form.matrix.subtract(runs, &solution.columns, out));
    let delta = kkt.delta();
    let unit = allowed.rows.recip();
    vectorised!(out.iter_mut().zip(&solution.rows).for_each(|(out, dy)| *out = (*out - delta * dy) * unit));
    for (k, &(j, position)) in form.kept.iter().enumerate() {
        let priced = rhs.map_or(0.0, |(_, g)| g[k]) + form.matrix.columns.price(j, &solution.rows);
        out[position] =
            if kkt.theta[j] > 0.0 { (priced - solution.columns[j] / kkt.theta[j]) / allowed.columns } else { 0.0 };
    }
}
