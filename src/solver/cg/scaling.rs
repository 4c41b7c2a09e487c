//! The iterative scaling of the 1988 package. With rᵢ and cⱼ the binary logarithms of the factors, it minimises
//!
//! ```text
//! Σ (log|aᵢⱼ| + rᵢ + cⱼ)²  +  SETA · Σ (log|row boundᵢ| + rᵢ)²  +  SBETA · Σ (log|column boundⱼ| − cⱼ)²
//! ```
//!
//! over the non-zero finite numbers, by cyclic coordinate descent: a pass sets all rows, then all columns.

use super::ScalingParameters;
use crate::model::{Bounds, Lp};

/// Smaller bounds are rounding noise for zero and larger ones stand in for infinity. Neither tells a variable's size.
pub const TELLING_BOUNDS: std::ops::Range<f64> = 1e-6..1e12;

/// Factors stay within 2 to this power, either way, so that scaled numbers cannot overflow.
const LARGEST_EXPONENT: f64 = 100.0;

/// Powers of two. A scaled entry is `rows[i] · aᵢⱼ · columns[j]`.
#[derive(Debug, Clone, PartialEq)]
pub struct Scaling {
    pub rows: Vec<f64>,
    pub columns: Vec<f64>,
    pub passes: usize,
}

/// The terms of the sum that hold one unknown u, as `Σ weight · (level + u)²`.
#[derive(Clone, Copy, Default)]
struct Terms {
    weight: f64,
    level: f64,
    square: f64,
}

impl Terms {
    fn add(&mut self, weight: f64, level: f64) {
        self.weight += weight;
        self.level += weight * level;
        self.square += weight * level * level;
    }

    fn of_bounds(bounds: &Bounds, index: usize, weight: f64, sign: f64) -> Self {
        let (lower, upper) = bounds.get(index);
        let mut terms = Self::default();
        for bound in [lower, if upper == lower { 0.0 } else { upper }] {
            if TELLING_BOUNDS.contains(&bound.abs()) {
                terms.add(weight, sign * bound.abs().log2());
            }
        }
        terms
    }

    fn best(self) -> f64 {
        if self.weight > 0.0 { -self.level / self.weight } else { 0.0 }
    }

    fn slope(self, at: f64) -> f64 {
        self.level + self.weight * at
    }

    fn value(self, at: f64) -> f64 {
        self.square + at * (2.0 * self.level + self.weight * at)
    }
}

impl Scaling {
    pub fn new(lp: &Lp, parameters: &ScalingParameters) -> Self {
        let (mut rows, mut columns) = (vec![0.0; lp.row_count()], vec![0.0; lp.column_count()]);
        // Free rows constrain nothing, so they must not bend the columns' factors.
        let counts = |i: usize, a: f64| a != 0.0 && lp.rows.is_bounded(i);
        let logs = |j: usize| lp.column(j).filter(|&(i, a)| counts(i, a)).map(|(i, a)| (i, a.abs().log2()));
        let of_row = |i: usize| Terms::of_bounds(&lp.rows, i, parameters.rhs_weight, 1.0);
        let mut passes = 0;
        let mut last_sum = f64::INFINITY;
        let mut first_gradient = None;
        while passes < parameters.passes {
            passes += 1;
            let mut row_terms: Vec<_> = (0..rows.len()).map(of_row).collect();
            for (j, column) in columns.iter().enumerate() {
                logs(j).for_each(|(i, log)| row_terms[i].add(1.0, log + column));
            }
            let mut sum = 0.0;
            let mut gradient = 0.0;
            for (i, (row, terms)) in rows.iter_mut().zip(row_terms).enumerate() {
                gradient += terms.slope(*row).powi(2);
                *row = terms.best();
                sum += of_row(i).value(*row);
            }
            for (j, column) in columns.iter_mut().enumerate() {
                let mut terms = Terms::of_bounds(&lp.columns, j, parameters.bound_weight, -1.0);
                logs(j).for_each(|(i, log)| terms.add(1.0, log + rows[i]));
                gradient += terms.slope(*column).powi(2);
                *column = terms.best();
                sum += terms.value(*column);
            }
            let flat = gradient.sqrt() <= parameters.gradient_ratio * *first_gradient.get_or_insert(gradient.sqrt());
            if flat || sum >= parameters.stall_ratio * std::mem::replace(&mut last_sum, sum) {
                break;
            }
        }
        let factor = |log: f64| log.round().clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT).exp2();
        Self {
            rows: rows.into_iter().map(factor).collect(),
            columns: columns.into_iter().map(factor).collect(),
            passes,
        }
    }
}
