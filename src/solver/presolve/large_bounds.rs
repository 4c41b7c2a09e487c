//! Bounds such as 1e10 or 1e20, which modellers write for "none".
//!
//! An interior point starts about halfway between the bounds, where such a one leaves no digits for the rest of the
//! model. So they are left out at first. The checker sees the LP with them, and if one matters it is put back.

use crate::model::{Bounds, Lp};

/// A distant bound is at least 10 to this power,
const LEAST_DECADE: usize = 6;

/// and this many empty decades lie between it and the model's other bounds.
const EMPTY_DECADES: usize = 3;

const DECADES: usize = 64;

fn decade(bound: f64) -> usize {
    if bound.abs() < 10.0 { 0 } else { (bound.abs().log10() as usize).min(DECADES - 1) }
}

/// `lp` without its distant bounds, if it has any.
pub fn relaxed(lp: &Lp) -> Option<Lp> {
    let all = || lp.rows.iter().chain(lp.columns.iter());
    if all().all(|(lower, upper)| {
        [lower, upper].iter().all(|b| b.is_infinite() || b.abs() < 10f64.powi(LEAST_DECADE as i32))
    }) {
        return None;
    }
    // A bound that keeps a value away from zero shows the model's true size.
    let (mut occupied, mut needed) = ([false; DECADES], 0);
    for (lower, upper) in all() {
        [lower, upper].into_iter().filter(|bound| bound.is_finite()).for_each(|bound| occupied[decade(bound)] = true);
        needed = needed.max(decade(lower.max(0.0))).max(decade(upper.min(0.0)));
    }
    let stands_apart = |&d: &usize| occupied[d] && !occupied[d - EMPTY_DECADES..d].contains(&true);
    let first = (LEAST_DECADE.max(needed + 1)..DECADES).find(stands_apart)?;
    let lift = |bound: f64| if decade(bound) >= first { bound.signum() * f64::INFINITY } else { bound };
    let relax = |bounds: &Bounds| bounds.iter().map(|(lower, upper)| (lift(lower), lift(upper))).collect();
    Some(Lp { rows: relax(&lp.rows), columns: relax(&lp.columns), ..lp.clone() })
}
