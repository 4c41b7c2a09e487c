//! Iterative refinement of the Newton system, accelerated by generalised conjugate residuals.
//!
//! Near the optimum `Θ` spans more orders of magnitude than a float has digits, and a few pivots come out wrong.
//! Plain refinement then stalls. Keeping each correction's effect orthogonal to the earlier ones removes about one bad
//! pivot a round, and otherwise acts like plain refinement.

use super::form::Form;
use super::kkt::{Kkt, Pair};
use crate::solver::simd::{add_scaled, dot, largest_magnitude};

const MOST_ROUNDS: usize = 10;

/// Rounds in a row that may fail to halve the error.
const IDLE_ROUNDS: usize = 4;

/// Working vectors. Most runs need no round or one, so the later ones are allocated on first use.
#[derive(Clone)]
pub struct Refinement {
    /// Each equation's error as a multiple of what it is allowed: the rows, then the kept columns.
    error: Vec<f64>,
    rhs: Pair,
    /// Each round's correction, and its effect on `error`.
    rounds: Vec<(Pair, Vec<f64>)>,
}

/// The error allowed in the rows, and in the columns.
pub type Allowed = (f64, f64);

impl Refinement {
    pub fn new(form: &Form, kkt: &Kkt) -> Self {
        Self { error: vec![0.0; form.row_count() + kkt.kept().len()], rhs: Pair::new(form), rounds: Vec::new() }
    }

    /// Improves `solution` until its error is within `allowed` or stops falling. Returns the error that is left as a
    /// multiple of `allowed`, and whether `solution` changed.
    pub fn refine(
        &mut self,
        form: &Form,
        kkt: &mut Kkt,
        rhs: &Pair,
        solution: &mut Pair,
        allowed: Allowed,
    ) -> (f64, bool) {
        let m = form.row_count();
        error(form, kkt, Some(rhs), solution, allowed, &mut self.error);
        let first = largest_magnitude(&self.error);
        if first <= 1.0 || !first.is_finite() {
            return (first, false);
        }
        let (mut mark, mut idle) = (first, 0);
        for round in 0..MOST_ROUNDS {
            if round == self.rounds.len() {
                self.rounds.push((Pair::new(form), self.error.clone()));
            }
            let (earlier, rest) = self.rounds.split_at_mut(round);
            let (correction, effect) = &mut rest[0];
            self.rhs.rows.iter_mut().zip(&self.error).for_each(|(r, error)| *r = error * allowed.0);
            kkt.kept().iter().zip(&self.error[m..]).for_each(|(&j, error)| self.rhs.columns[j] = error * allowed.1);
            kkt.solve(&form.matrix, &self.rhs, correction);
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

/// `rhs − K · solution` in units of `allowed`. The eliminated columns' equations hold by construction.
fn error(form: &Form, kkt: &Kkt, rhs: Option<&Pair>, solution: &Pair, allowed: Allowed, out: &mut [f64]) {
    let (rows, columns) = out.split_at_mut(form.row_count());
    let unit = allowed.0.recip();
    for (i, (out, dy)) in rows.iter_mut().zip(&solution.rows).enumerate() {
        *out =
            (rhs.map_or(0.0, |rhs| rhs.rows[i]) - form.matrix.rows.dot(i, &solution.columns) - kkt.delta() * dy) * unit;
    }
    for (out, &j) in columns.iter_mut().zip(kkt.kept()) {
        let priced = rhs.map_or(0.0, |rhs| rhs.columns[j]) + form.matrix.columns.dot(j, &solution.rows);
        *out = if kkt.theta[j] > 0.0 { (priced - solution.columns[j] / kkt.theta[j]) / allowed.1 } else { 0.0 };
    }
}
