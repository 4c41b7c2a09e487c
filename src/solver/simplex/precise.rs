//! The last phase, which has no fixed tolerance.
//!
//! Each basic solution is refined with residuals in twice the working precision, until it is right to the last digit.
//! One more solve, with the data's last digits changed at random, tells how far rounding could move each value: its
//! *noise*. A value within its noise of a bound is on it, and a reduced cost within its noise is zero. Any violation
//! beyond that gets a pivot, however small it is beside the model's other numbers.

use super::basis::{Basis, jitter, nonzeros};
use super::{Budget, Verdict};
use crate::model::Lp;
use crate::solver::check;

/// The share by which the data are changed: some tens of roundings.
const NOISE: f64 = 1e-14;

/// Putting a value on its bound must not disturb the rows, so noise counts only up to this scaled size.
const MOST_NOISE: f64 = 1e-9;

/// A refinement whose correction is below this share of the solution has left only rounding.
const CONVERGED: f64 = 1e-12;
const MOST_REFINEMENTS: usize = 6;

/// What refinement leaves of a true zero, as a share of the vector's largest entry.
const RESIDUE: f64 = 1e-27;

/// Only an exact zero is no pivot here.
const LEAST_LU_PIVOT: f64 = 1e-200;

/// After this many pivots, Bland's rule takes over, which cannot cycle.
const FREE_PIVOTS: usize = 40;

/// A sum in twice the working precision (Ogita, Rump and Oishi's Dot2).
#[derive(Clone, Copy, Default)]
struct Sum {
    high: f64,
    low: f64,
    /// Of the terms' magnitudes.
    size: f64,
}

impl Sum {
    #[inline]
    fn add_product(&mut self, a: f64, b: f64) {
        // Dekker's splitting, since a fused multiplication is slow where the processor lacks it.
        let split = |value: f64| {
            let scaled = 134_217_729.0 * value;
            let high = scaled - (scaled - value);
            (high, value - high)
        };
        let (a_high, a_low) = split(a);
        let (b_high, b_low) = split(b);
        let product = a * b;
        let product_error = a_low * b_low - (((product - a_high * b_high) - a_low * b_high) - a_high * b_low);
        let sum = self.high + product;
        let part = sum - self.high;
        self.low += (self.high - (sum - part)) + (product - part) + product_error;
        self.high = sum;
        self.size += product.abs();
    }

    fn value(self) -> f64 {
        self.high + self.low
    }
}

fn residuals(sums: &[Sum]) -> impl Iterator<Item = (u32, f64)> {
    (0..).zip(sums.iter().map(|sum| sum.value())).filter(|entry| entry.1 != 0.0)
}

fn disturbances(sums: &[Sum]) -> impl Iterator<Item = (u32, f64)> {
    let disturbance = |(index, sum): (usize, &Sum)| {
        let share = 4.0 * jitter(index) - 3.0;
        (index as u32, NOISE * (0.5f64.copysign(share) + 0.5 * share) * sum.size)
    };
    sums.iter().enumerate().filter(|(_, sum)| sum.size != 0.0).map(disturbance)
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |largest, value| value.abs().max(largest))
}

impl Basis {
    /// Corrects the basic entries of `x` until `[A −I] x = 0`, and returns their noise by position.
    fn refine_primal(&mut self, x: &mut [f64]) -> Vec<f64> {
        let mut sums = Vec::new();
        let mut correction = Vec::new();
        let mut size = 0.0;
        for _ in 0..MOST_REFINEMENTS {
            sums = vec![Sum::default(); self.rows.len()];
            for (j, x) in nonzeros(x) {
                self.columns.get(j as usize).iter().for_each(|&(i, a)| sums[i as usize].add_product(-a, x));
            }
            self.lu.solve(residuals(&sums), false, &mut correction);
            correction.iter().for_each(|&(position, change)| x[self.basic[position as usize] as usize] += change);
            self.work += 3 * self.columns.items.len() as u64;
            size = largest(self.basic.iter().map(|&j| x[j as usize]));
            if largest(correction.iter().map(|entry| entry.1)) <= CONVERGED * size {
                break;
            }
        }
        let mut noise = vec![RESIDUE * size; self.basic.len()];
        self.lu.solve(disturbances(&sums), false, &mut correction);
        correction.iter().for_each(|&(position, change)| noise[position as usize] += change.abs());
        noise
    }

    /// The reduced costs for `cost`, from multipliers near `y`. Those within their noise are zero.
    fn refine_dual(&mut self, cost: &[f64], mut y: Vec<f64>) -> Vec<f64> {
        let mut sums = Vec::new();
        let mut correction = Vec::new();
        let mut size = 0.0;
        for _ in 0..MOST_REFINEMENTS {
            let residual = |&j: &u32| {
                let mut sum = Sum { high: cost[j as usize], low: 0.0, size: cost[j as usize].abs() };
                let priced = self.columns.get(j as usize).iter().filter(|entry| y[entry.0 as usize] != 0.0);
                priced.for_each(|&(i, a)| sum.add_product(-a, y[i as usize]));
                sum
            };
            sums = self.basic.iter().map(residual).collect();
            self.lu.solve_transposed(residuals(&sums), &mut correction);
            correction.iter().for_each(|&(i, change)| y[i as usize] += change);
            self.work += 3 * self.columns.items.len() as u64;
            size = largest(y.iter().copied());
            if largest(correction.iter().map(|entry| entry.1)) <= CONVERGED * size {
                break;
            }
        }
        let mut disturbed = vec![0.0; y.len()];
        self.lu.solve_transposed(disturbances(&sums), &mut correction);
        correction.iter().for_each(|&(i, change)| disturbed[i as usize] = change);
        let reduced_cost = |j: usize| {
            let mut d = cost[j];
            let mut terms = cost[j].abs();
            let mut moved = 0.0;
            for &(i, a) in self.columns.get(j) {
                d -= a * y[i as usize];
                terms += (a * y[i as usize]).abs();
                moved += a * disturbed[i as usize];
            }
            if d.abs() > NOISE * terms + f64::abs(moved).min(MOST_NOISE) + RESIDUE * size { d } else { 0.0 }
        };
        (0..cost.len()).map(|j| if self.is_basic(j) { 0.0 } else { reduced_cost(j) }).collect()
    }

    /// The basic variables' rates as a nonbasic one moves in `direction`. Those within their noise are zero.
    pub fn precise_column(&mut self, entering: usize, direction: f64) -> Vec<f64> {
        let mut rates = vec![0.0; self.x.len()];
        rates[entering] = direction;
        let noise = self.refine_primal(&mut rates);
        for (&j, noise) in self.basic.iter().zip(noise) {
            if rates[j as usize].abs() <= noise {
                rates[j as usize] = 0.0;
            }
        }
        rates
    }

    /// The rate of a basic variable, times `sign`, in each nonbasic one.
    pub fn precise_row(&mut self, basic: usize, sign: f64) -> Vec<f64> {
        let mut unit = vec![0.0; self.x.len()];
        unit[basic] = sign;
        self.refine_dual(&unit, vec![0.0; self.rows.len()])
    }

    /// Refines the solution, and puts on its bound, or at zero, what is within its noise of it.
    fn refine(&mut self) {
        let mut x = std::mem::take(&mut self.x);
        let noise = self.refine_primal(&mut x);
        self.x = x;
        for (position, noise) in noise.into_iter().enumerate() {
            let j = self.basic[position] as usize;
            let is_within =
                |target: &f64| (self.x[j] - target).abs() <= noise.min(MOST_NOISE) + 2.0 * f64::EPSILON * target.abs();
            self.x[j] = [self.nearest_bound(j), 0.0].into_iter().find(is_within).unwrap_or(self.x[j]);
        }
        let cost = std::mem::take(&mut self.data.cost);
        self.d = self.refine_dual(&cost, self.d[self.column_count()..].to_vec());
        self.data.cost = cost;
    }

    /// Pivots until the verdict is exact. After `most_pivots`, a basis within the fast phases' tolerances will do.
    pub fn precise_simplex(&mut self, lp: &Lp, most_pivots: usize, budget: &Budget) -> Option<Verdict> {
        self.lu.drop_tolerance = 0.0;
        for round in 0.. {
            if !self.is_factorised {
                self.factorise(LEAST_LU_PIVOT);
            }
            self.refine();
            if !self.x.iter().chain(&self.d).all(|value| value.is_finite()) {
                break;
            }
            let follows_bland = round >= FREE_PIVOTS;
            let is_lenient = round >= most_pivots || budget.is_spent(self);
            let choose = |merit: &dyn Fn(usize) -> f64, tolerance: f64| {
                let least = if is_lenient { tolerance } else { 0.0 };
                let mut candidates = (0..self.x.len()).map(|j| (j, merit(j))).filter(|&(_, merit)| merit > least);
                if follows_bland { candidates.next() } else { candidates.max_by(|a, b| a.1.total_cmp(&b.1)) }
            };
            let infeasible = choose(&|j| self.violation(j).abs(), self.primal_tolerance);
            let improving =
                choose(&|j| if self.can_move(j, -self.d[j]) { self.d[j].abs() } else { 0.0 }, self.dual_tolerance);
            let verdict = match (infeasible, improving) {
                (None, None) => Some(Verdict::Optimal),
                _ if budget.is_spent(self) || round > 1000 + most_pivots => break,
                (Some((leaving, _)), _) => self.precise_dual_step(lp, leaving, follows_bland && improving.is_some()),
                (None, Some((entering, _))) => self.precise_primal_step(lp, entering, follows_bland),
            };
            if verdict.is_some() {
                return verdict;
            }
        }
        None
    }

    fn precise_exchange(&mut self, leaving: usize, bound: f64, entering: usize) {
        let position = std::mem::replace(&mut self.positions[leaving], super::basis::NONBASIC);
        self.basic[position as usize] = entering as u32;
        self.positions[entering] = position;
        self.x[leaving] = bound;
        self.pivots += 1;
        self.is_factorised = false;
    }

    /// A violation that can neither be removed nor be proved is the data's rounding, and its bound gives way.
    fn precise_dual_step(&mut self, lp: &Lp, leaving: usize, ignores_costs: bool) -> Option<Verdict> {
        let sign = self.violation(leaving).signum();
        let mut rates = self.precise_row(leaving, sign);
        let ratio = |j: usize| if ignores_costs { 0.0 } else { (-self.d[j] / rates[j]).max(0.0) };
        let helpers = (0..rates.len()).filter(|&j| rates[j] != 0.0 && self.can_move(j, -rates[j]));
        let by_size =
            |a: usize, b: usize| if ignores_costs { a.cmp(&b) } else { rates[b].abs().total_cmp(&rates[a].abs()) };
        if let Some(entering) = helpers.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)).then(by_size(a, b))) {
            let bound = if sign > 0.0 { self.data.upper[leaving] } else { self.data.lower[leaving] };
            self.precise_exchange(leaving, bound, entering);
            return None;
        }
        rates[leaving] = -sign;
        let mut certificate = self.unscaled_multipliers(&rates);
        let size = largest(certificate.iter().copied());
        certificate.iter_mut().for_each(|y| *y /= size);
        if check::proves_infeasible(lp, &certificate) {
            return Some(Verdict::Infeasible(certificate));
        }
        *if sign > 0.0 { &mut self.data.upper[leaving] } else { &mut self.data.lower[leaving] } = self.x[leaving];
        None
    }

    /// A ray whose slope cannot be proved is level but for the data's rounding, and its cost gives way.
    fn precise_primal_step(&mut self, lp: &Lp, entering: usize, follows_bland: bool) -> Option<Verdict> {
        let rates = self.precise_column(entering, -self.d[entering].signum());
        let bound = |j: usize| if rates[j] > 0.0 { self.data.upper[j] } else { self.data.lower[j] };
        let ratio = |j: usize| ((bound(j) - self.x[j]) / rates[j]).max(0.0);
        let blocking = (0..rates.len()).filter(|&j| rates[j] != 0.0 && bound(j).is_finite());
        let by_size =
            |a: usize, b: usize| if follows_bland { a.cmp(&b) } else { rates[b].abs().total_cmp(&rates[a].abs()) };
        match blocking.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)).then(by_size(a, b))).map(|j| (j, bound(j))) {
            Some((own, bound)) if own == entering => self.x[entering] = bound,
            Some((leaving, bound)) => self.precise_exchange(leaving, bound, entering),
            None => {
                let mut ray = self.unscaled_columns(&rates);
                let size = largest(ray.iter().copied());
                ray.iter_mut().for_each(|rate| *rate /= size);
                if check::proves_unbounded(lp, &ray) {
                    return Some(Verdict::Unbounded(ray));
                }
                self.shift_cost(entering, 0.0);
            }
        }
        None
    }
}
