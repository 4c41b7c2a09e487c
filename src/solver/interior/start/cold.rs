//! Starting points for a run that has no earlier one to lean on.

use crate::solver::interior::iterate::{Errors, Iterate, reduced_costs};
use crate::solver::interior::standard_form::StandardForm;
use crate::solver::interior::step::newton::Newton;
use crate::solver::kernels::simd::add_scaled;

/// A column without bounds may move this much more freely than the others.
const FREE_WEIGHT: f64 = 1e5;

/// Makes the least-squares problems solvable when rows are dependent.
const DELTA: f64 = 1e-8;

/// A known point's slacks are raised to this share of their mean, in case it is not quite interior.
const LEAST_SLACK: f64 = 1e-3;

/// Widening adds this multiple of the variables' size to each slack.
const WIDENING: f64 = 30.0;

/// Mehrotra's point: the least-squares solutions of the primal and dual equations, moved inside the bounds.
/// False if the factorisation broke down.
pub fn mehrotra(form: &StandardForm, newton: &mut Newton, iterate: &mut Iterate, shift: f64, threads: usize) -> bool {
    let (kkt, rhs, solution) = newton.borrow();
    // Each column starts at its bounds' nearest point to zero.
    let x = &mut iterate.main.columns;
    let bound_counts = &mut solution.columns;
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
    let weight = |count: f64| if count > 0.0 { count.recip() } else { FREE_WEIGHT };
    kkt.theta.iter_mut().zip(&*bound_counts).for_each(|(theta, &count)| *theta = weight(count));
    form.fixed.iter().for_each(|&(j, value)| (kkt.theta[j], x[j]) = (0.0, value));
    if !kkt.factorise(form, DELTA, 1e-14, threads) {
        return false;
    }
    rhs.columns.fill(0.0);
    form.matrix.subtract_product(&form.rhs, x, &mut rhs.rows);
    kkt.solve(form, rhs, solution);
    add_scaled(x, 1.0, &solution.columns);

    let cost_size = fit_multipliers(form, newton, iterate);
    let (kkt, rhs, _) = newton.borrow();
    for (side, pairs) in form.sides.iter().zip(&mut iterate.sides) {
        for (j, bound) in side.in_force() {
            pairs.s[j] = side.sign * (iterate.main.columns[j] - bound);
            // With two bounds, the one that the sign suits takes the whole reduced cost.
            let z = side.sign * rhs.columns[j];
            pairs.z[j] = if kkt.theta[j] < 1.0 { z.max(0.0) } else { z };
        }
    }
    move_inside(form, iterate, cost_size, shift);
    true
}

/// Starts from `x`, a point of the LP that is thought to lie well inside its feasible set. The multipliers are fitted
/// in the metric of its slacks, and then raised until all products are alike.
pub fn around(form: &StandardForm, x: &[f64], newton: &mut Newton, iterate: &mut Iterate, threads: usize) -> bool {
    let (kkt, rhs, _) = newton.borrow();
    form.scale_primal(x, &mut iterate.main.columns, &mut rhs.rows);
    let x = &iterate.main.columns;
    let slacks = form.sides.iter().flat_map(|side| side.in_force().map(|(j, bound)| (x[j] - bound).abs()));
    let mean = Some(slacks.sum::<f64>() / form.pair_count() as f64).filter(|mean| mean.is_normal()).unwrap_or(1.0);
    kkt.theta.fill(FREE_WEIGHT.recip());
    for (side, pairs) in form.sides.iter().zip(&mut iterate.sides) {
        for (j, bound) in side.in_force() {
            pairs.s[j] = (side.sign * (x[j] - bound)).max(LEAST_SLACK * mean);
            kkt.theta[j] += (mean / pairs.s[j]).powi(2);
        }
    }
    kkt.theta.iter_mut().for_each(|theta| *theta = theta.recip());
    form.fixed.iter().for_each(|&(j, _)| kkt.theta[j] = 0.0);
    if !kkt.factorise(form, DELTA * LEAST_SLACK, 1e-14, threads) {
        return false;
    }
    let cost_size = fit_multipliers(form, newton, iterate);
    let reduced = &newton.borrow().1.columns;
    let mut product = 1e-6 * cost_size * mean;
    for (side, pairs) in form.sides.iter().zip(&iterate.sides) {
        product = side.in_force().map(|(j, _)| (pairs.s[j].min(mean) * reduced[j]).abs()).fold(product, f64::max);
    }
    for (side, pairs) in form.sides.iter().zip(&mut iterate.sides) {
        side.in_force().for_each(|(j, _)| pairs.z[j] = product / pairs.s[j] + (side.sign * reduced[j]).max(0.0));
    }
    iterate.settle(form);
    true
}

/// Raises all slacks far above the variables' present size, in a run that has started too small.
pub fn widen(form: &StandardForm, iterate: &mut Iterate, errors: &Errors) {
    shift_pairs(form, iterate, WIDENING * errors.primal_size, errors.dual_size);
}

/// Sets y to make the reduced costs least in the norm of the factorised `Θ`, and leaves those in the borrowed
/// right-hand side. Returns the costs' mean magnitude, or 1 if there are none.
fn fit_multipliers(form: &StandardForm, newton: &mut Newton, iterate: &mut Iterate) -> f64 {
    let (kkt, rhs, solution) = newton.borrow();
    iterate.main.rows.fill(0.0);
    reduced_costs(form, &iterate.main, &mut rhs.columns);
    let cost_size = rhs.columns.iter().map(|cost| cost.abs()).sum::<f64>() / form.column_count() as f64;
    rhs.rows.fill(0.0);
    kkt.solve(form, rhs, solution);
    add_scaled(&mut iterate.main.rows, -1.0, &solution.rows);
    reduced_costs(form, &iterate.main, &mut rhs.columns);
    if cost_size > 0.0 { cost_size } else { 1.0 }
}

/// Shifts the slacks and the multipliers until all are positive, and then until their products are alike.
fn move_inside(form: &StandardForm, iterate: &mut Iterate, cost_size: f64, shift: f64) {
    let pairs = || {
        let sides = form.sides.iter().zip(&iterate.sides);
        sides.flat_map(|(side, pairs)| side.in_force().map(|(j, _)| (pairs.s[j], pairs.z[j])))
    };
    let (primal, dual) =
        pairs().fold((0f64, 0f64), |(primal, dual), (s, z)| (primal.max(-1.5 * s), dual.max(-1.5 * z)));
    // The equations may hold with every multiplier, or every slack, at zero.
    let dual = if pairs().all(|(_, z)| z.abs() <= 1e-8 * cost_size) { cost_size } else { dual };
    let primal = if pairs().all(|(s, _)| s.abs() <= 1e-12) { 1.0 } else { primal };
    let mut products = 0.0;
    let mut slacks = 0.0;
    let mut multipliers = 0.0;
    for (s, z) in pairs().map(|(s, z)| (s + primal, z + dual)) {
        products += s * z;
        slacks += s;
        multipliers += z;
    }
    let products = products.max(1e-2 * slacks * multipliers / form.pair_count() as f64);
    shift_pairs(form, iterate, primal + shift * products / multipliers, dual + shift * products / slacks);
}

fn shift_pairs(form: &StandardForm, iterate: &mut Iterate, primal: f64, dual: f64) {
    for run in &form.matrix.runs {
        let root = form.weight(run).sqrt();
        for pairs in &mut iterate.sides[form.sides_of(run)] {
            pairs.s[run.columns.clone()].iter_mut().for_each(|s| *s += root * primal);
            pairs.z[run.columns.clone()].iter_mut().for_each(|z| *z += root * dual);
        }
    }
    iterate.settle(form);
}
