//! A primal-dual point, and how far it is from optimal.
//!
//! Each bound has its own slack `s` and multiplier `z`, both positive. With `σ` the side's sign, the residuals are
//!
//! ```text
//! primal = b − A x      dual = c + Q x − Aᵀy − Σ σ z      bound = σ (x − bound) − s
//! ```

use super::form::Form;
use super::kkt::Pair;
use crate::solver::simd::{Largest, add_scaled, dot, dot_magnitudes, largest_magnitude, sum_pairs, vectorised};

/// The slacks and multipliers of one side's bounds. An idle bound has `z = 0`.
#[derive(Clone)]
pub struct Pairs {
    pub s: Vec<f64>,
    pub z: Vec<f64>,
}

/// A point, or a direction.
#[derive(Clone)]
pub struct Point {
    /// x and y.
    pub main: Pair,
    pub sides: [Pairs; 2],
}

impl Point {
    pub fn new(form: &Form) -> Self {
        let pairs = |count: usize| Pairs { s: vec![0.0; count], z: vec![0.0; count] };
        Self { main: Pair::new(form), sides: form.sides.each_ref().map(|side| pairs(side.bounds.len())) }
    }

    pub fn x(&self) -> &[f64] {
        &self.main.columns
    }

    pub fn y(&self) -> &[f64] {
        &self.main.rows
    }

    /// Moves `share` of the way to `other`.
    pub fn mix(&mut self, other: &Self, share: f64) {
        let mix = |ours: &mut [f64], theirs: &[f64]| {
            ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| *ours = (1.0 - share) * *ours + share * theirs);
        };
        mix(&mut self.main.columns, other.x());
        mix(&mut self.main.rows, other.y());
        for (ours, theirs) in self.sides.iter_mut().zip(&other.sides) {
            mix(&mut ours.s, &theirs.s);
            mix(&mut ours.z, &theirs.z);
        }
    }

    /// Moves by (primal, dual) step lengths.
    pub fn advance(&mut self, direction: &Self, (primal, dual): (f64, f64)) {
        add_scaled(&mut self.main.columns, primal, direction.x());
        add_scaled(&mut self.main.rows, dual, direction.y());
        for (pairs, change) in self.sides.iter_mut().zip(&direction.sides) {
            add_scaled(&mut pairs.s, primal, &change.s);
            add_scaled(&mut pairs.z, dual, &change.z);
        }
    }

    /// Puts fixed columns and idle bounds where they belong.
    pub fn settle(&mut self, form: &Form) {
        form.fixed.iter().for_each(|&(j, value)| self.main.columns[j] = value);
        for (pairs, side) in self.sides.iter_mut().zip(&form.sides) {
            side.idle.iter().for_each(|&j| (pairs.s[j], pairs.z[j]) = (1.0, 0.0));
        }
    }

    /// `Σ s z`
    pub fn complementarity(&self) -> f64 {
        self.sides.iter().map(|pairs| dot(&pairs.s, &pairs.z)).sum()
    }
}

#[derive(Clone)]
pub struct Residuals {
    pub primal: Vec<f64>,
    pub dual: Vec<f64>,
    pub bounds: [Vec<f64>; 2],
}

/// A point's residuals in a few numbers.
#[derive(Debug, Clone, Copy, Default)]
pub struct Measures {
    /// The largest primal or bound residual.
    pub primal: f64,
    /// The largest dual residual.
    pub dual: f64,
    /// The mean of `s z`.
    pub mu: f64,
    pub objective: f64,
    pub dual_objective: f64,
    /// `Σ s z`
    pub complementarity: f64,
    /// The most that the primal and bound residuals can add to the duality gap.
    pub primal_doubt: f64,
    /// The most that the dual residuals can add.
    pub dual_doubt: f64,
    /// The mean magnitude of the primal variables.
    pub primal_size: f64,
    /// The mean magnitude of the multipliers.
    pub dual_size: f64,
}

impl Measures {
    pub fn gap(&self) -> f64 {
        self.complementarity + self.primal_doubt + self.dual_doubt
    }
}

fn magnitude_sum(values: &[f64]) -> f64 {
    vectorised!(sum_pairs(values, values, |value, _| value.abs()))
}

impl Residuals {
    pub fn new(form: &Form) -> Self {
        Self {
            primal: vec![0.0; form.row_count()],
            dual: vec![0.0; form.column_count()],
            bounds: form.sides.each_ref().map(|side| vec![0.0; side.bounds.len()]),
        }
    }

    pub fn measure(&mut self, form: &Form, point: &Point) -> Measures {
        let (x, y) = (point.x(), point.y());
        form.matrix.subtract_product(&form.rhs, x, &mut self.primal);
        reduced_costs(form, &point.main, &mut self.dual);
        let mut primal = Largest::default();
        let (mut shift, mut doubt) = (dot(y, &self.primal), dot_magnitudes(y, &self.primal));
        let mut multipliers = magnitude_sum(y);
        for ((side, pairs), residuals) in form.sides.iter().zip(&point.sides).zip(&mut self.bounds) {
            vectorised!({
                self.dual.iter_mut().zip(&pairs.z).for_each(|(dual, z)| *dual -= side.sign * z);
                for (((residual, x), bound), s) in residuals.iter_mut().zip(x).zip(&side.bounds).zip(&pairs.s) {
                    *residual = side.sign * (x - bound) - s;
                }
            });
            side.idle.iter().for_each(|&j| residuals[j] = 0.0);
            let largest = largest_magnitude(residuals);
            primal.take(largest);
            shift -= dot(&pairs.z, residuals);
            doubt += dot_magnitudes(&pairs.z, residuals);
            multipliers += magnitude_sum(&pairs.z);
        }
        form.fixed.iter().for_each(|&(j, _)| self.dual[j] = 0.0);
        primal.take(largest_magnitude(&self.primal));
        let complementarity = point.complementarity();
        let curved =
            if form.quadratic.is_empty() { 0.0 } else { sum_pairs(&form.quadratic, x, |q, x| 0.5 * q * x * x) };
        let objective = form.offset + dot(&form.cost, x) + curved;
        Measures {
            primal: primal.value(),
            dual: largest_magnitude(&self.dual),
            mu: complementarity / form.pair_count().max(1) as f64,
            objective,
            dual_objective: objective - complementarity - dot(x, &self.dual) + shift,
            complementarity,
            primal_doubt: doubt,
            dual_doubt: dot_magnitudes(x, &self.dual),
            primal_size: magnitude_sum(x) / x.len().max(1) as f64,
            dual_size: multipliers / (y.len() + form.pair_count()).max(1) as f64,
        }
    }
}

/// `out = c + Q x − Aᵀy`
pub fn reduced_costs(form: &Form, at: &Pair, out: &mut [f64]) {
    form.matrix.transposed_product(&at.rows, out);
    vectorised!({
        out.iter_mut().zip(&form.cost).for_each(|(out, cost)| *out = cost - *out);
        out.iter_mut().zip(&form.quadratic).zip(&at.columns).for_each(|((out, q), x)| *out += q * x);
    });
}
