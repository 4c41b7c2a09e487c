//! Mehrotra's starting point: the least-squares solutions of the primal and dual equations, moved inside the bounds.

use super::form::Form;
use super::newton::Newton;
use super::point::{Point, reduced_costs};
use crate::solver::simd::add_scaled;

/// A column without bounds may move this much more freely than the others.
const FREE_WEIGHT: f64 = 1e5;

/// Makes the least-squares problems solvable when rows are dependent.
const DELTA: f64 = 1e-8;

/// False if the factorisation broke down.
pub fn cold(form: &Form, newton: &mut Newton, point: &mut Point, threads: usize) -> bool {
    let (kkt, rhs, solution) = newton.borrow();
    // Each column starts at its bounds' nearest point to zero.
    let (x, bound_counts) = (&mut point.main.columns, &mut solution.columns);
    x.fill(0.0);
    bound_counts.fill(0.0);
    for side in &form.sides {
        for (j, &bound) in side.in_force() {
            bound_counts[j] += 1.0;
            if side.sign * (x[j] - bound) < 0.0 {
                x[j] = bound;
            }
        }
    }
    kkt.theta
        .iter_mut()
        .zip(&*bound_counts)
        .for_each(|(theta, &count)| *theta = if count > 0.0 { count.recip() } else { FREE_WEIGHT });
    form.fixed.iter().for_each(|&(j, value)| (kkt.theta[j], x[j]) = (0.0, value));
    if !kkt.factorise(&form.matrix, DELTA, 1e-14, threads) {
        return false;
    }
    rhs.columns.fill(0.0);
    form.matrix.subtract_product(&form.rhs, x, &mut rhs.rows);
    kkt.solve(&form.matrix, rhs, solution);
    add_scaled(x, 1.0, &solution.columns);

    point.main.rows.fill(0.0);
    reduced_costs(form, &point.main, &mut rhs.columns);
    let cost_size = rhs.columns.iter().map(|cost| cost.abs()).sum::<f64>() / form.column_count().max(1) as f64;
    rhs.rows.fill(0.0);
    kkt.solve(&form.matrix, rhs, solution);
    add_scaled(&mut point.main.rows, -1.0, &solution.rows);
    reduced_costs(form, &point.main, &mut rhs.columns);

    move_inside(form, point, &rhs.columns, &kkt.theta, cost_size);
    true
}

/// Sets the slacks and multipliers: each is shifted until all are positive, and then until their products are alike.
fn move_inside(form: &Form, point: &mut Point, reduced_costs: &[f64], weights: &[f64], cost_size: f64) {
    let (mut primal_shift, mut dual_shift) = (0f64, 0f64);
    for (side, pairs) in form.sides.iter().zip(&mut point.sides) {
        for (j, bound) in side.in_force() {
            pairs.s[j] = side.sign * (point.main.columns[j] - bound);
            let z = side.sign * reduced_costs[j];
            // With two bounds, the one that the sign suits takes the whole reduced cost.
            pairs.z[j] = if weights[j] < 1.0 { z.max(0.0) } else { z };
            (primal_shift, dual_shift) = (primal_shift.max(-1.5 * pairs.s[j]), dual_shift.max(-1.5 * pairs.z[j]));
        }
    }
    let (mut products, mut slacks, mut multipliers) = (0.0, 0.0, 0.0);
    for (side, pairs) in form.sides.iter().zip(&point.sides) {
        for (j, _) in side.in_force() {
            let (s, z) = (pairs.s[j] + primal_shift, pairs.z[j] + dual_shift);
            (products, slacks, multipliers) = (products + s * z, slacks + s, multipliers + z);
        }
    }
    let positive =
        |shift: f64, otherwise: f64| if shift > 1e-8 * otherwise && shift.is_finite() { shift } else { otherwise };
    primal_shift = positive(primal_shift + 0.5 * products / multipliers, 1.0);
    dual_shift = positive(dual_shift + 0.5 * products / slacks, if cost_size > 0.0 { cost_size } else { 1.0 });
    for pairs in &mut point.sides {
        pairs.s.iter_mut().for_each(|s| *s = (*s + primal_shift).max(0.1 * primal_shift));
        pairs.z.iter_mut().for_each(|z| *z = (*z + dual_shift).max(0.1 * dual_shift));
    }
    point.settle(form);
}
