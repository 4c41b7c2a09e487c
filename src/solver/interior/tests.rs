//! Plain scalar twins of the fused and vectorised kernels: each formula as the textbook has it, beside the kernel.

use super::iterate::{Iterate, Residuals};
use super::kkt::Kkt;
use super::standard_form::StandardForm;
use super::standard_form::permutation::Permutation;
use super::start::cold::mehrotra;
use super::step::direction::{Direction, NewtonState, Phase, Step};
use super::step::newton::Newton;
use super::step::regularisation::Regularisation;
use crate::solver::tests::build::with_optimum;
use crate::solver::{LpStructure, Policy};

/// A slack and its multiplier.
type Pair = (f64, f64);

/// Large enough to make the Newton system well conditioned.
const PROXIMAL: f64 = 1e-3;

/// The (side, sign, column, bound) of each bound in force.
fn bounds(form: &StandardForm) -> Vec<(usize, f64, usize, f64)> {
    let of_side =
        |side: usize| form.sides[side].in_force().map(move |(j, &bound)| (side, form.sides[side].sign, j, bound));
    of_side(0).chain(of_side(1)).collect()
}

#[track_caller]
fn assert_close(found: f64, wanted: f64) {
    assert!((found - wanted).abs() <= 1e-5 * (1.0 + wanted.abs()), "{found} is not {wanted}");
}

fn scalar_residuals(form: &StandardForm, iterate: &Iterate) -> Residuals {
    let mut residuals = Residuals::new(form);
    residuals.primal.clone_from(&form.rhs);
    for (j, &x) in iterate.x().iter().enumerate() {
        form.matrix.columns.entries(j).for_each(|(i, a)| residuals.primal[i] -= a * x);
        let priced: f64 = form.matrix.columns.entries(j).map(|(i, a)| a * iterate.y()[i]).sum();
        residuals.dual[j] = form.cost[j] + form.quadratic.get(j).unwrap_or(&0.0) * x - priced;
    }
    for (side, sign, j, bound) in bounds(form) {
        residuals.bounds[side][j] = sign * (iterate.x()[j] - bound) - iterate.sides[side].s[j];
        residuals.dual[j] -= sign * iterate.sides[side].z[j];
    }
    form.fixed.iter().for_each(|&(j, _)| residuals.dual[j] = 0.0);
    residuals
}

/// The (ds, dz) of each bound, if the product `s z` is to become `targets` to first order.
fn scalar_changes(state: NewtonState, direction: &Direction, targets: &[f64]) -> Vec<(f64, f64)> {
    let change = |((side, sign, j, _), target): ((usize, f64, usize, f64), &f64)| {
        let (s, z) = (state.iterate.sides[side].s[j], state.iterate.sides[side].z[j]);
        let ds = sign * direction.delta.columns[j] + state.residuals.bounds[side][j];
        (ds, (target - s * z - z * ds) / s)
    };
    bounds(state.form).into_iter().zip(targets).map(change).collect()
}

/// `A dx + δ dy = primal` and `(Q + ρ) dx − Aᵀ dy − Σ σ dz = −dual`
fn assert_solves_newton_system(state: NewtonState, direction: &Direction, changes: &[(f64, f64)]) {
    let NewtonState { form, residuals, .. } = state;
    let (dx, dy) = (&direction.delta.columns, &direction.delta.rows);
    let mut rows: Vec<_> = dy.iter().map(|dy| PROXIMAL * dy).collect();
    let mut columns = vec![0.0; dx.len()];
    for (j, dx) in dx.iter().enumerate() {
        form.matrix.columns.entries(j).for_each(|(i, a)| rows[i] += a * dx);
        let priced: f64 = form.matrix.columns.entries(j).map(|(i, a)| a * dy[i]).sum();
        let rho = PROXIMAL / (state.iterate.x()[j].abs() / state.errors.primal_size.max(1e-150)).clamp(1e-3, 1.0);
        columns[j] = (form.quadratic.get(j).unwrap_or(&0.0) + rho) * dx - priced;
    }
    bounds(form).iter().zip(changes).for_each(|(&(_, sign, j, _), (_, dz))| columns[j] -= sign * dz);
    form.fixed.iter().for_each(|&(j, _)| columns[j] = 0.0);
    (0..form.row_count()).map(|row| form.position(row)).for_each(|i| assert_close(rows[i], residuals.primal[i]));
    columns.iter().zip(&residuals.dual).for_each(|(&found, dual)| assert_close(found, -dual));
}

#[test]
fn one_iteration_of_the_kernels_equals_the_scalar_formulas() {
    for seed in 0..40 {
        let lp = with_optimum(&mut fastrand::Rng::with_seed(seed), 12, seed % 4 == 0).0.lp();
        let policy = Policy { parallel_entries: if seed % 2 == 0 { usize::MAX } else { 0 }, ..Policy::default() };
        let permutation = Permutation::new(&lp, &LpStructure::default(), &policy).unwrap();
        let form = &StandardForm::new(&lp, &LpStructure::default(), &permutation, true);
        let mut newton = Newton::new(form, Kkt::new(form, &permutation).unwrap().ready(form));
        let mut iterate = Iterate::new(form);
        assert!(mehrotra(form, &mut newton, &mut iterate, 0.5, 1));
        let pair = |&(side, _, j, _): &(usize, f64, usize, f64)| (iterate.sides[side].s[j], iterate.sides[side].z[j]);
        let pairs: Vec<_> = bounds(form).iter().map(pair).collect();

        let mut residuals = Residuals::new(form);
        let errors = residuals.measure(form, &mut iterate);
        let assert_measured = |residuals: &Residuals, iterate: &Iterate| {
            let all = |of: &Residuals| [&of.primal[..], &of.dual, &of.bounds[0], &of.bounds[1]].concat();
            all(residuals).into_iter().zip(all(&scalar_residuals(form, iterate))).for_each(|(a, b)| assert_close(a, b));
        };
        assert_measured(&residuals, &iterate);
        assert_close(errors.complementarity, pairs.iter().map(|(s, z)| s * z).sum());

        let state = NewtonState { form, iterate: &iterate, residuals: &residuals, errors: &errors };
        let regularisation = Regularisation { rho: PROXIMAL, delta: PROXIMAL, ..Regularisation::DEFAULT };
        assert!(newton.factorise(state, &regularisation, 1.0, 1));
        let goal = 0.1 * errors.mu;
        let band = (0.5 * goal, 2.0 * goal);
        let phases = [
            Phase::Predictor,
            Phase::Corrector { goal, most: f64::INFINITY },
            Phase::CentralityCorrector { band, trial_lengths: (0.5, 0.25) },
        ];
        let mut last = Direction::new(form);
        let mut targets = vec![0.0; pairs.len()];
        let mut changes = vec![(0.0, 0.0); pairs.len()];
        for phase in phases {
            for ((target, (s, z)), (ds, dz)) in targets.iter_mut().zip(&pairs).zip(&changes) {
                let trial = (s + 0.5 * ds) * (z + 0.25 * dz);
                *target = match phase {
                    Phase::Predictor => 0.0,
                    Phase::Corrector { .. } => goal - ds * dz,
                    Phase::CentralityCorrector { .. } => *target + (trial.clamp(band.0, band.1) - trial).max(-band.1),
                };
            }
            let mut direction = Direction::new(form);
            let lengths = direction.solve(state, &mut newton.kkt, &last, phase).steps();
            changes = scalar_changes(state, &direction, &targets);
            assert_solves_newton_system(state, &direction, &changes);
            let fastest_fall =
                |rate: fn((&Pair, &Pair)) -> f64| pairs.iter().zip(&changes).map(rate).fold(0.0, f64::max);
            assert_close(lengths.0.recip(), fastest_fall(|(pair, change)| -change.0 / pair.0));
            assert_close(lengths.1.recip(), fastest_fall(|(pair, change)| -change.1 / pair.1));
            last = direction;
        }

        last.follow(form, &mut iterate, &mut residuals, Step { lengths: (0.25, 0.125), restored_product: None });
        for ((&(side, _, j, _), (s, z)), (ds, dz)) in bounds(form).iter().zip(&pairs).zip(&changes) {
            assert_close(iterate.sides[side].s[j], s + 0.25 * ds);
            assert_close(iterate.sides[side].z[j], z + 0.125 * dz);
        }
        assert_measured(&residuals, &iterate);
    }
}
