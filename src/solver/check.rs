//! Confirms verdicts on the original data. It shares no code with the engines.
//!
//! With `z = c + Qx − Aᵀy`, a pair (x, y) is optimal when x is within all bounds, every non-zero `yᵢ` and `zⱼ` has
//! a finite bound on the side that its sign names, and each such multiplier times its distance from that bound is zero.

use serde::{Deserialize, Serialize};

use crate::model::Lp;

/// A certificate's stray entries must be this small beside the sums that they came from: no more than rounding and a
/// converged solve leave behind.
const STRAY: f64 = 1e-9;

/// A certificate must beat zero by this share of its terms, so that rounding alone cannot produce it.
const MARGIN: f64 = 1e-11;

/// A certificate with stray entries only rules out points up to some size. That size must be at least this.
const REACH: f64 = 1e8;

/// Terms that cancel in a row excuse a violation only up to this size, and beyond it only as far as rounding does.
/// Otherwise a point that has run off along a ray would seem to satisfy any row.
const CANCELLATION: f64 = 1e5;

/// The objective's rounding is the model's own while the values stay within this multiple of what the bounds demand, or
/// its terms within this multiple of the dual objective's. Otherwise the point has run off along a level ray, and the
/// rounding counts as a gap.
const EXCURSION: f64 = 1e4;

/// Relative errors of a primal-dual pair on the original, unscaled problem.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct Residuals {
    pub primal: f64,
    pub dual: f64,
    pub gap: f64,
}

impl Residuals {
    pub fn worst(&self) -> f64 {
        self.primal.max(self.dual).max(self.gap)
    }
}

/// The bound that a multiplier of this sign presses against.
fn pressed(multiplier: f64, (lower, upper): (f64, f64)) -> f64 {
    if multiplier > 0.0 { lower } else { upper }
}

/// Like `f64::max`, but a NaN counts as the worst.
fn worse(so_far: f64, error: f64) -> f64 {
    if error.is_nan() { f64::INFINITY } else { so_far.max(error) }
}

/// Each row's value at `x`, and the sum of its terms' magnitudes.
fn row_sums(lp: &Lp, x: &[f64]) -> Vec<(f64, f64)> {
    let mut sums = vec![(0.0, 0.0); lp.row_count()];
    for (j, &x) in x.iter().enumerate() {
        for (i, a) in lp.column(j) {
            sums[i].0 += a * x;
            sums[i].1 += (a * x).abs();
        }
    }
    sums
}

/// A column's product with `y`, and the sum of its terms' magnitudes.
fn column_sum(lp: &Lp, column: usize, y: &[f64]) -> (f64, f64) {
    lp.column(column).fold((0.0, 0.0), |(sum, size), (i, a)| (sum + a * y[i], size + (a * y[i]).abs()))
}

fn violation(lp: &Lp, x: &[f64], rows: &[(f64, f64)]) -> f64 {
    let beyond = |value: f64, size: f64, (lower, upper): (f64, f64)| {
        let yardstick = size.min(value.abs() + CANCELLATION).max(size / CANCELLATION);
        (lower - value).max(value - upper) / (1.0 + yardstick)
    };
    let rows = rows.iter().zip(lp.rows.iter()).map(|(&(value, size), bounds)| beyond(value, size, bounds));
    rows.chain(x.iter().zip(lp.columns.iter()).map(|(&x, bounds)| beyond(x, x.abs(), bounds))).fold(0.0, worse)
}

/// The worst violation of a row or bound at `x`, relative to the terms in it.
pub fn primal_residual(lp: &Lp, x: &[f64]) -> f64 {
    violation(lp, x, &row_sums(lp, x))
}

/// What small objectives and reduced costs are measured against: 1, or less where all costs are less.
pub fn cost_unit(lp: &Lp) -> f64 {
    let largest = lp.cost.iter().chain(&lp.quadratic).fold(0.0, |largest, cost| cost.abs().max(largest));
    if largest > 0.0 { largest.min(1.0) } else { 1.0 }
}

/// How far (x, y) is from optimal. The gap adds magnitudes, so that errors of opposite sign cannot cancel.
pub fn residuals(lp: &Lp, x: &[f64], y: &[f64]) -> Residuals {
    let rows = row_sums(lp, x);
    let mut dual = 0.0;
    let mut gap = 0.0;
    let unit = cost_unit(lp);
    let mut terms = 0.0;
    let mut dual_terms = 0.0;
    let demanded =
        lp.rows.iter().chain(lp.columns.iter()).fold(0.0, |most, (lower, upper)| lower.max(-upper).max(most));
    let mut weigh = |multiplier: f64, size: f64, value: f64, bounds: (f64, f64)| {
        if multiplier == 0.0 {
            return;
        }
        // The multiplier is either an error in the dual, or honest and part of the gap. The kinder reading counts,
        // so that a bound of 1e20 is treated much like a missing one.
        let distance = (value - pressed(multiplier, bounds)).abs();
        if distance > 1e3 * (1.0 + value.abs()) {
            dual = worse(dual, multiplier.abs() / (unit + size));
            gap += (multiplier * value).abs();
        } else {
            gap += multiplier.abs() * distance;
            dual_terms += (multiplier * pressed(multiplier, bounds)).abs();
        }
    };
    for (i, bounds) in lp.rows.iter().enumerate() {
        weigh(y[i], 0.0, rows[i].0, bounds);
    }
    for (j, bounds) in lp.columns.iter().enumerate() {
        let (priced, size) = column_sum(lp, j, y);
        let gradient = lp.cost[j] + lp.curvature(j) * x[j];
        weigh(gradient - priced, size + gradient.abs(), x[j], bounds);
        terms += (size + gradient.abs()) * (x[j].abs() - EXCURSION * demanded).max(0.0);
    }
    gap += f64::EPSILON * (terms - EXCURSION * dual_terms).max(0.0);
    Residuals { primal: violation(lp, x, &rows), dual, gap: worse(0.0, gap / lp.objective(x).abs().max(unit)) }
}

/// Whether some row or column has its lower bound above its upper.
pub fn bounds_cross(lp: &Lp) -> bool {
    let empty = |(lower, upper): (f64, f64)| lower > upper || lower == f64::INFINITY || upper == f64::NEG_INFINITY;
    lp.rows.iter().chain(lp.columns.iter()).any(empty)
}

/// Whether `y` is a Farkas certificate: the rows' bounds demand more of `yᵀAx` than the columns' bounds allow.
pub fn proves_infeasible(lp: &Lp, y: &[f64]) -> bool {
    let mut excess = 0.0;
    let mut terms = 0.0;
    let mut stray = 0.0;
    let mut rounding = 0.0;
    for (&y, bounds) in y.iter().zip(lp.rows.iter()).filter(|(y, _)| **y != 0.0) {
        excess += y * pressed(y, bounds);
        terms += (y * pressed(y, bounds)).abs();
    }
    for (j, bounds) in lp.columns.iter().enumerate() {
        let (priced, size) = column_sum(lp, j, y);
        let bound = pressed(-priced, bounds);
        if bound.abs() < REACH || (bound.is_finite() && priced.abs() > STRAY * size) {
            excess -= priced * bound;
            terms += (priced * bound).abs();
            rounding += 8.0 * f64::EPSILON * size * bound.abs();
        } else if priced.abs() > STRAY * size {
            return false;
        } else if priced.abs() > 8.0 * f64::EPSILON * size {
            stray += priced.abs();
        }
    }
    excess > MARGIN * terms + rounding && excess > REACH * stray
}

/// Whether the objective falls without end along `ray`, while every feasible point stays feasible.
pub fn proves_unbounded(lp: &Lp, ray: &[f64]) -> bool {
    let blocked = |motion: f64, bounds: (f64, f64)| motion != 0.0 && pressed(-motion, bounds).is_finite();
    let column_stops = |j: usize| blocked(ray[j], lp.columns.get(j)) || lp.curvature(j) * ray[j] != 0.0;
    let row_stops =
        |(&(motion, size), bounds): (&(f64, f64), _)| blocked(motion, bounds) && motion.abs() > STRAY * size;
    let (slope, terms) = ray.iter().zip(&lp.cost).fold((0.0, 0.0), |(s, t), (d, c)| (s + d * c, t + (d * c).abs()));
    -slope > 1e2 * STRAY * terms
        && !(0..ray.len()).any(column_stops)
        && !row_sums(lp, ray).iter().zip(lp.rows.iter()).any(row_stops)
}
