//! Confirms verdicts on the original data. It shares no code with the engines.
//!
//! With `z = c + Qx − Aᵀy`, a pair (x, y) is optimal when x is within all bounds, every non-zero `yᵢ` and `zⱼ` has
//! a finite bound on the side that its sign names, and each such multiplier times its distance from that bound is zero.

use std::cell::LazyCell;

use serde::{Deserialize, Serialize};

use crate::model::Lp;

/// A certificate's stray entries must be this small beside the sums that they came from: no more than rounding and a
/// converged solve leave behind.
const STRAY: f64 = 1e-9;

/// A certificate must beat zero by this share of its terms, so that rounding alone cannot produce it.
const MARGIN: f64 = 1e-14;

/// A conflict must exceed this share of its terms, or this amount in the units of its weightiest row.
const PRINTING: f64 = 1e-11;
const NOTICEABLE: f64 = 1e-7;

/// A conflict behind a big-M must move some variable by this much.
const GATED: f64 = 1e-5;

/// The share of a sum's terms that rounding can explain.
const ROUNDING: f64 = 2e-14;

/// In a row of thousands of entries it is this share for each, a fiftieth of the most that adding can lose.
const ROUNDING_PER_ENTRY: f64 = f64::EPSILON / 50.0;

/// A term loosens a tolerance only until it is this many times the usual size, so that it cannot hide the others.
const LARGE: f64 = 1e3;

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

/// A column's product with `y`, and the sum of its terms' magnitudes.
fn column_sum(lp: &Lp, column: usize, y: &[f64]) -> (f64, f64) {
    lp.column(column).fold((0.0, 0.0), |(sum, size), (i, a)| (sum + a * y[i], size + (a * y[i]).abs()))
}

fn violation(lp: &Lp, x: &[f64], rows: &[(f64, f64)]) -> f64 {
    let beyond = |value: f64, size: f64, (lower, upper): (f64, f64)| {
        if lower <= value && value <= upper && size.is_finite() {
            return 0.0;
        }
        let yardstick = size.min(value.abs() + CANCELLATION).max(size / CANCELLATION);
        (lower - value).max(value - upper) / (1.0 + yardstick)
    };
    let rows = rows.iter().zip(lp.rows.iter()).map(|(&(value, size), bounds)| beyond(value, size, bounds));
    rows.chain(x.iter().zip(lp.columns.iter()).map(|(&x, bounds)| beyond(x, x.abs(), bounds))).fold(0.0, worse)
}

/// The worst violation of a row or bound at `x`, relative to the terms in it.
pub fn primal_residual(lp: &Lp, x: &[f64]) -> f64 {
    violation(lp, x, &lp.row_sums(x))
}

/// What small objectives and reduced costs are measured against: 1, or less where all costs are less.
pub fn cost_unit(lp: &Lp) -> f64 {
    let largest = lp.cost.iter().chain(&lp.quadratic).fold(0.0, |largest, cost| cost.abs().max(largest));
    if largest > 0.0 { largest.min(1.0) } else { 1.0 }
}

pub fn residuals(lp: &Lp, x: &[f64], y: &[f64]) -> Residuals {
    Sums::new(lp, x, y).residuals()
}

pub fn termwise_error(lp: &Lp, x: &[f64], y: &[f64]) -> f64 {
    Sums::new(lp, x, y).termwise_error()
}

/// A pair (x, y) with `A x` and `Aᵀ y`, each entry beside the sum of its terms' magnitudes.
pub struct Sums<'a> {
    lp: &'a Lp,
    x: &'a [f64],
    y: &'a [f64],
    rows: Vec<(f64, f64)>,
    columns: Vec<(f64, f64)>,
}

impl<'a> Sums<'a> {
    pub fn new(lp: &'a Lp, x: &'a [f64], y: &'a [f64]) -> Self {
        Self { lp, x, y, rows: lp.row_sums(x), columns: (0..x.len()).map(|j| column_sum(lp, j, y)).collect() }
    }

    /// How far the pair is from optimal. The gap adds magnitudes, so that errors of opposite sign cannot cancel.
    pub fn residuals(&self) -> Residuals {
        self.residuals_beyond(0.0)
    }

    /// The residuals of a vertex, where a reduced cost that is only the rounding of its terms counts as zero. Behind a
    /// big-M, no multipliers in working precision could do better.
    pub fn vertex_residuals(&self) -> Residuals {
        self.residuals_beyond(2.0 * f64::EPSILON)
    }

    fn residuals_beyond(&self, rounding: f64) -> Residuals {
        let Self { lp, x, y, rows, columns } = self;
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
            let (priced, size) = columns[j];
            let gradient = lp.cost[j] + lp.curvature(j) * x[j];
            let is_rounding = (gradient - priced).abs() < rounding * size;
            weigh(if is_rounding { 0.0 } else { gradient - priced }, size + gradient.abs(), x[j], bounds);
            terms += (size + gradient.abs()) * (x[j].abs() - EXCURSION * demanded).max(0.0);
        }
        gap += f64::EPSILON * (terms - EXCURSION * dual_terms).max(0.0);
        Residuals { primal: violation(lp, x, rows), dual, gap: worse(0.0, gap / lp.objective(x).abs().max(unit)) }
    }

    /// The worst error of (x, y), where each row and each column is judged by itself. Unlike [`residuals`], it is not
    /// made smaller by a penalty, a constant or a big-M elsewhere in the model.
    ///
    /// A row's violation counts as far as rounding does not explain it. A column's error is its reduced cost, and each
    /// multiplier that prices it, times the relative distance from the bound on which that should lie.
    pub fn termwise_error(&self) -> f64 {
        let Self { lp, x, y, rows, columns } = self;
        let mut error = 0.0;
        // At a vertex hardly any row is off by more than rounding, and then neither of these is needed.
        let shapes = LazyCell::new(|| row_shapes(lp));
        let mut slackness = Vec::new();
        for (i, (&(value, size), (lower, upper))) in rows.iter().zip(lp.rows.iter()).enumerate() {
            let excess = (lower - value).max(value - upper);
            let slack = if y[i] == 0.0 { 0.0 } else { (value - pressed(y[i], (lower, upper))).abs() };
            if !(excess - ROUNDING * size <= 0.0 && slack - ROUNDING * size <= 0.0) {
                let (unit, length) = shapes[i];
                let rounding = ROUNDING.max(ROUNDING_PER_ENTRY * length) * size;
                let yardstick = unit + size.min(LARGE);
                error = worse(error, (excess - rounding) / yardstick);
                slackness.resize(rows.len(), 0.0);
                slackness[i] = ((slack - rounding) / yardstick).clamp(0.0, 1.0);
            }
        }
        let mut faults = Vec::new();
        let mut sizes = Vec::new();
        for (j, (lower, upper)) in lp.columns.iter().enumerate() {
            let scale = 1.0 + x[j].abs().min(LARGE);
            let beyond = |distance: f64| (distance - ROUNDING * x[j].abs()) / scale;
            error = worse(error, beyond((lower - x[j]).max(x[j] - upper)));
            let gradient = lp.cost[j] + lp.curvature(j) * x[j];
            let (priced, size) = columns[j];
            let size = size + gradient.abs();
            if size == 0.0 || lower == upper {
                continue;
            }
            let z = gradient - priced;
            let own = z.abs() * beyond((x[j] - pressed(z, (lower, upper))).abs()).clamp(0.0, 1.0);
            let of_rows = lp.column(j).map_while(|(i, a)| Some((a * y[i]).abs() * slackness.get(i)?));
            let fault = own + of_rows.sum::<f64>() - ROUNDING * size;
            faults.extend((fault > 0.0 || fault.is_nan()).then_some((fault, size)));
            sizes.push(size);
        }
        if faults.is_empty() {
            return error;
        }
        let middle = sizes.len() / 2;
        let usual = *sizes.select_nth_unstable_by(middle, f64::total_cmp).1;
        // Where most columns are priced at next to nothing, the smallest cost says what matters.
        let least_cost =
            lp.cost.iter().map(|cost| cost.abs()).filter(|&cost| cost > 0.0).reduce(f64::min).unwrap_or(1.0);
        let floor = usual.max(least_cost / LARGE).min(cost_unit(lp));
        let cap = LARGE * usual.max(least_cost);
        faults.into_iter().map(|(fault, size)| fault / (floor + size.min(cap))).fold(error, worse)
    }
}

/// Each row's largest entry if that is under 1, and otherwise 1; and the number of its entries.
fn row_shapes(lp: &Lp) -> Vec<(f64, f64)> {
    let mut shapes = vec![(0f64, 0.0); lp.row_count()];
    for (&i, a) in lp.matrix.row_indices().iter().zip(lp.matrix.values()) {
        shapes[i] = (shapes[i].0.max(a.abs()), shapes[i].1 + 1.0);
    }
    shapes.into_iter().map(|(unit, length)| (if unit > 0.0 { unit.min(1.0) } else { 1.0 }, length)).collect()
}

/// Zeroes the multipliers that press against a bound which their row does not have.
pub fn drop_impossible(lp: &Lp, y: &mut [f64]) {
    y.iter_mut()
        .zip(lp.rows.iter())
        .filter(|(y, bounds)| !pressed(**y, *bounds).is_finite())
        .for_each(|(y, _)| *y = 0.0);
}

/// Whether some row or column has its lower bound above its upper.
pub fn bounds_cross(lp: &Lp) -> bool {
    let empty = |(lower, upper): (f64, f64)| lower > upper || lower == f64::INFINITY || upper == f64::NEG_INFINITY;
    lp.rows.iter().chain(lp.columns.iter()).any(empty)
}

/// Whether `y` is a Farkas certificate: the rows' bounds demand more of `yᵀAx` than the columns' bounds allow.
pub fn proves_infeasible(lp: &Lp, y: &[f64]) -> bool {
    let mut stray = 0.0;
    let mut rounding = 0.0;
    let rows = y.iter().zip(lp.rows.iter()).filter(|(y, _)| **y != 0.0);
    let mut weighted_bounds: Vec<_> = rows.map(|(&y, bounds)| (y, pressed(y, bounds))).collect();
    for (j, bounds) in lp.columns.iter().enumerate() {
        let (priced, size) = column_sum(lp, j, y);
        let bound = pressed(-priced, bounds);
        if bound.abs() < REACH || (bound.is_finite() && priced.abs() > STRAY * size) {
            weighted_bounds.extend((bound != 0.0).then_some((-priced, bound)));
            rounding += 8.0 * f64::EPSILON * size * bound.abs();
        } else if priced.abs() > STRAY * size {
            return false;
        } else if priced.abs() > 8.0 * f64::EPSILON * size {
            stray += priced.abs();
        }
    }
    let excess: f64 = weighted_bounds.iter().map(|(weight, bound)| weight * bound).sum();
    let terms: f64 = weighted_bounds.iter().map(|(weight, bound)| (weight * bound).abs()).sum();
    // Data that were computed and then printed miss each other by more than one rounding. That is no conflict. But a
    // big-M excuses nothing in the variables that it gates.
    let largest = y.iter().fold(0.0, |largest, y| y.abs().max(largest));
    let lost = || weighted_bounds.iter().map(|&(weight, bound)| weight.abs() * lost_in_printing(bound)).sum::<f64>();
    let is_gated = || excess > GATED * lightest_entry(lp, y) && excess > lost();
    let is_real = || excess > PRINTING * terms || excess > NOTICEABLE * largest || is_gated();
    excess > MARGIN * terms + rounding && excess > REACH * stray && is_real()
}

/// How much printing may have cut off a number: nothing if it has at most nine digits.
fn lost_in_printing(value: f64) -> f64 {
    if format!("{value:.8e}").parse() == Ok(value) { 0.0 } else { (PRINTING * value.abs()).min(NOTICEABLE) }
}

/// The smallest `|yᵢ aᵢⱼ|` in the rows that carry a certificate.
fn lightest_entry(lp: &Lp, y: &[f64]) -> f64 {
    let mut spans = vec![(f64::INFINITY, 0f64); y.len()];
    for (&i, a) in lp.matrix.row_indices().iter().zip(lp.matrix.values()).filter(|(_, a)| **a != 0.0) {
        let weight = (y[i] * a).abs();
        spans[i] = (spans[i].0.min(weight), spans[i].1.max(weight));
    }
    let heaviest = spans.iter().fold(0.0, |heaviest, span| span.1.max(heaviest));
    spans.iter().filter(|span| span.1 * LARGE > heaviest).fold(f64::INFINITY, |lightest, span| span.0.min(lightest))
}

/// Whether the objective falls without end along `ray`, while every feasible point stays feasible.
pub fn proves_unbounded(lp: &Lp, ray: &[f64]) -> bool {
    let blocked = |motion: f64, bounds: (f64, f64)| motion != 0.0 && pressed(-motion, bounds).is_finite();
    let column_stops = |j: usize| blocked(ray[j], lp.columns.get(j)) || lp.curvature(j) * ray[j] != 0.0;
    let mut stray = 0f64;
    for ((motion, size), bounds) in lp.row_sums(ray).into_iter().zip(lp.rows.iter()) {
        if blocked(motion, bounds) {
            stray = worse(stray, motion.abs() / size);
        }
    }
    let (slope, terms) = ray.iter().zip(&lp.cost).fold((0.0, 0.0), |(s, t), (d, c)| (s + d * c, t + (d * c).abs()));
    stray <= STRAY && -slope > 1e2 * stray.max(MARGIN) * terms && !(0..ray.len()).any(column_stops)
}
