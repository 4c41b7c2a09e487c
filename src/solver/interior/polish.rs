//! Turns an interior point near the optimum into a clean answer.
//!
//! The last step shows which of `s` and `z` is on its way to zero in each pair. Columns whose slack is are put on the
//! bound. The others then restore `A x = b`, and the multipliers make those others' reduced costs zero. The last
//! factorisation serves for both, because its `Θ` already weighs the two kinds of column far apart.

use super::iterate::{Errors, Iterate, reduced_costs};
use super::kkt::PrimalDual;
use super::standard_form::StandardForm;
use super::step::newton::Newton;
use crate::solver::kernels::simd::add_scaled;

/// Back-solves; each cuts the error by about the ratio of the two kinds' `Θ`.
const ROUNDS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Bound,
    Inside,
    /// Too close to call; such a pair is left as it is.
    Unsure,
}

/// How many columns to move.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Polishing {
    /// All.
    Full,
    /// Those that are clearly on a bound or clearly inside.
    Light,
    /// Those that lie outside their bounds.
    None,
}

/// Writes the clean (x, y) to `clean`.
pub fn polish(
    form: &StandardForm,
    newton: &mut Newton,
    iterate: &Iterate,
    errors: &Errors,
    polishing: Polishing,
    clean: &mut PrimalDual,
) {
    clean.columns.copy_from_slice(iterate.x());
    clean.rows.copy_from_slice(iterate.y());
    let mut places =
        vec![if polishing == Polishing::None { Place::Unsure } else { Place::Inside }; form.column_count()];
    if polishing != Polishing::None {
        let ratio = errors.primal_size / errors.dual_size;
        for ((side, pairs), trends) in form.sides.iter().zip(&iterate.sides).zip(newton.trends()) {
            for (j, &bound) in side.in_force() {
                // Below 1 when the slack is the smaller, and when it is falling the faster.
                let size = pairs.s[j] / (pairs.z[j] * ratio);
                let trend = f64::from(trends[j]);
                let place = match polishing {
                    Polishing::Full if size * trend * trend < 1.0 => Place::Bound,
                    Polishing::Light if size < 1e-3 && trend < 1.0 || size < 1e-6 => Place::Bound,
                    Polishing::Light if size < 1e3 => Place::Unsure,
                    _ => continue,
                };
                if place == Place::Bound {
                    clean.columns[j] = bound;
                }
                if places[j] != Place::Bound {
                    places[j] = place;
                }
            }
        }
        form.fixed.iter().for_each(|&(j, _)| places[j] = Place::Bound);
        let (kkt, rhs, correction) = newton.borrow();
        for _ in 0..ROUNDS {
            form.matrix.subtract_product(&form.rhs, &clean.columns, &mut rhs.rows);
            reduced_costs(form, clean, &mut rhs.columns);
            rhs.columns
                .iter_mut()
                .zip(&places)
                .for_each(|(g, &place)| *g = if place == Place::Inside { -*g } else { 0.0 });
            kkt.solve(form, rhs, correction);
            for ((x, dx), &place) in clean.columns.iter_mut().zip(&correction.columns).zip(&places) {
                *x += if place == Place::Bound { 0.0 } else { *dx };
            }
            add_scaled(&mut clean.rows, 1.0, &correction.rows);
        }
    }
    // What lies outside a bound goes onto it, and so does what polishing has left within rounding of it.
    let rounding = if polishing == Polishing::None { 0.0 } else { 1e-13 * errors.primal_size };
    for side in &form.sides {
        for (j, &bound) in side.in_force() {
            if side.sign * (clean.columns[j] - bound) < rounding {
                clean.columns[j] = bound;
            }
        }
    }
    for row in (0..places.len()).filter(|&j| places[j] == Place::Inside).filter_map(|j| form.slack_of(j)) {
        clean.rows[form.position(row)] = 0.0;
    }
}
