//! Iterative refinement of the Newton system, accelerated by generalised conjugate residuals.
//!
//! Near the optimum `Θ` spans more orders of magnitude than a float has digits, and a few pivots come out wrong.
//! Plain refinement then stalls. Keeping each correction's effect orthogonal to the earlier ones removes about one bad
//! pivot a round, and otherwise acts like plain refinement.

use super::{Kkt, PrimalDual};
use crate::solver::interior::standard_form::StandardForm;
use crate::solver::interior::standard_form::matrix::Role;
use crate::solver::kernels::simd::{add_scaled, dot, largest_magnitude, vectorised};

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

/// The error allowed in the rows, and in the columns.
pub type Allowed = (f64, f64);

/// A right-hand side: `r`, and `g` of the kept columns. The eliminated columns' equations hold by construction.
type Side<'a> = (&'a [f64], &'a [f64]);

impl Refinement {
    pub fn new(form: &StandardForm) -> Self {
        Self { error: vec![0.0; form.height()], rounds: Vec::new() }
    }

    /// Improves `solution` until its error is within `allowed` or stops falling. Returns the error that is left as a
    /// multiple of `allowed`, and whether `solution` changed.
    pub fn refine(
        &mut self,
        form: &StandardForm,
        kkt: &mut Kkt,
        rhs: Side,
        solution: &mut PrimalDual,
        allowed: Allowed,
    ) -> (f64, bool) {
        error(form, kkt, Some(rhs), solution, allowed, &mut self.error);
        let first = largest_magnitude(&self.error);
        if first <= 1.0 || !first.is_finite() {
            return (first, false);
        }
        let mut mark = first;
        let mut idle = 0;
        for round in 0..MOST_ROUNDS {
            if round == self.rounds.len() {
                self.rounds.push((PrimalDual::new(form), self.error.clone()));
            }
            let (earlier, rest) = self.rounds.split_at_mut(round);
            let (correction, effect) = &mut rest[0];
            effect.iter_mut().zip(&self.error).for_each(|(r, error)| *r = error * allowed.0);
            let mut kept = form.kept.iter().map(|&(_, position)| self.error[position] * allowed.1);
            kkt.eliminate(form, effect, correction, |run, g| match run.role {
                Role::Kept => g.iter_mut().zip(&mut kept).for_each(|(g, error)| *g = error),
                _ => g.fill(0.0),
            });
            kkt.substitute(form, correction, |_, _| {});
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
            let left = largest_magnitude(&self.error);
            (mark, idle) = if left < 0.5 * mark { (left, 0) } else { (mark, idle + 1) };
            if left <= 1.0 || idle == IDLE_ROUNDS {
                break;
            }
        }
        error(form, kkt, Some(rhs), solution, allowed, &mut self.error);
        (largest_magnitude(&self.error), true)
    }
}

/// `rhs − K · solution` in units of `allowed`.
fn error(form: &StandardForm, kkt: &Kkt, rhs: Option<Side>, solution: &PrimalDual, allowed: Allowed, out: &mut [f64]) {
    match rhs {
        Some((r, _)) => out.copy_from_slice(r),
        None => out.fill(0.0),
    }
    form.matrix.subtract(&solution.columns, out);
    let delta = kkt.delta();
    let unit = allowed.0.recip();
    vectorised!(out.iter_mut().zip(&solution.rows).for_each(|(out, dy)| *out = (*out - delta * dy) * unit));
    for (k, &(j, position)) in form.kept.iter().enumerate() {
        let priced = rhs.map_or(0.0, |(_, g)| g[k]) + form.matrix.columns.price(j, &solution.rows);
        out[position] =
            if kkt.theta[j] > 0.0 { (priced - solution.columns[j] / kkt.theta[j]) / allowed.1 } else { 0.0 };
    }
}
