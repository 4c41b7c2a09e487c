//! Brings the rows and columns of K to like Euclidean lengths, which is what the speed of conjugate gradients
//! depends on, and the objective to the size of the right-hand sides, so that a penalty of 1 suits any model.

use super::reduced::{Reduced, triangular};
use super::scaling::TELLING_BOUNDS;
use super::{Scaling, ScalingParameters};
use crate::model::{Lp, StateEquation};

/// Random sign vectors behind an estimated length; its error is then about a fifth.
const PROBES: usize = 12;

/// Each round halves the logarithm of every length.
const ROUNDS: usize = 4;

/// Dynamics that amplify a control by more than this make K too ill-conditioned to be worth the smaller space.
const LARGEST_GAIN: f64 = 1e4;

/// The scaled problem, with as many of the states eliminated as is safe.
pub fn balanced(lp: &Lp, equations: &[StateEquation], parameters: &ScalingParameters) -> Reduced {
    let mut equations = triangular(lp, equations);
    let mut problem = Reduced::new(lp, &equations, Scaling::new(lp, parameters));
    if amplifies(&problem) {
        equations.clear();
        problem = Reduced::new(lp, &equations, problem.scaling);
    }
    if parameters.passes > 0 {
        for _ in 0..ROUNDS {
            problem = Reduced::new(lp, &equations, rescaled(problem));
        }
    }
    problem.size = typical_bound(lp, &problem.scaling);
    let costs = lp.cost.iter().zip(&problem.scaling.columns).map(|(cost, scale)| cost * scale);
    problem.scale_cost(problem.size / geometric_mean(costs));
    problem
}

fn amplifies(problem: &Reduced) -> bool {
    let mut values = vec![0.0; problem.row_count()];
    let mut signs = Signs(3);
    // A unit disturbance of every equation shows the gain of the dynamics alone, whatever the controls' units.
    problem.forward(problem.states.iter().map(|state| (state.column, signs.next())), &mut values);
    let limit = LARGEST_GAIN * (problem.states.len() as f64).sqrt();
    !problem.states.iter().all(|state| (values[state.row] / state.gain).abs() <= limit)
}

fn rescaled(problem: Reduced) -> Scaling {
    let factors = |squares: Vec<f64>| -> Vec<f64> {
        squares.into_iter().map(|square| if square.is_normal() { square.powf(-0.25) } else { 1.0 }).collect()
    };
    let (mut rows, mut columns) = (factors(row_squares(&problem)), factors(column_squares(&problem, |_| true)));
    // States and their equations have traded places.
    for state in &problem.states {
        (rows[state.row], columns[state.column]) = (1.0 / columns[state.column], 1.0 / rows[state.row]);
    }
    let mut scaling = problem.scaling;
    scaling.rows.iter_mut().zip(rows).for_each(|(scale, factor)| *scale *= factor);
    scaling.columns.iter_mut().zip(columns).for_each(|(scale, factor)| *scale *= factor);
    scaling
}

fn typical_bound(lp: &Lp, scaling: &Scaling) -> f64 {
    let rows = lp.rows.iter().zip(scaling.rows.iter().copied());
    let columns = lp.columns.iter().zip(scaling.columns.iter().map(|scale| scale.recip()));
    let bounds = rows.chain(columns).flat_map(|((lower, upper), scale)| [(lower, scale), (upper, scale)]);
    geometric_mean(
        bounds.filter(|(bound, _)| TELLING_BOUNDS.contains(&bound.abs())).map(|(bound, scale)| bound * scale),
    )
}

/// Of the magnitudes that are not zero; 1 if there are none.
fn geometric_mean(values: impl Iterator<Item = f64>) -> f64 {
    let logs = values.filter(|value| value.is_normal()).map(|value| value.abs().ln());
    let (sum, count) = logs.fold((0.0, 0.0), |(sum, count), log| (sum + log, count + 1.0));
    (sum / f64::max(count, 1.0)).exp()
}

/// Reproducible random signs.
struct Signs(u64);

impl Signs {
    fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        if self.0 >> 63 == 0 { 1.0 } else { -1.0 }
    }
}

/// The squared length of each row of K, over the controls that can move.
fn row_squares(problem: &Reduced) -> Vec<f64> {
    let movable = || (0..problem.control_count()).filter(|&j| problem.bounds.lower[j] < problem.bounds.upper[j]);
    let mut squares = vec![0.0; problem.row_count()];
    if problem.states.is_empty() {
        movable().flat_map(|j| problem.controls.entries(j)).for_each(|(i, a)| squares[i] += a * a);
        return squares;
    }
    let mut signs = Signs(1);
    let mut values = squares.clone();
    for _ in 0..PROBES {
        problem.forward(movable().map(|j| (j, signs.next())), &mut values);
        squares.iter_mut().zip(&values).for_each(|(square, value)| *square += value * value / PROBES as f64);
    }
    squares
}

/// The squared length of each column of K, over the chosen rows that have a bound.
pub fn column_squares(problem: &Reduced, chosen: impl Fn(usize) -> bool) -> Vec<f64> {
    let counts = |i: usize| chosen(i) && problem.rows.is_bounded(i);
    if problem.states.is_empty() {
        let square = |j| problem.controls.entries(j).filter(|&(i, _)| counts(i)).map(|(_, a)| a * a).sum();
        return (0..problem.control_count()).map(square).collect();
    }
    let (mut signs, mut squares) = (Signs(2), vec![0.0; problem.control_count()]);
    for _ in 0..PROBES {
        let mut weights: Vec<f64> =
            (0..problem.row_count()).map(|i| if counts(i) { signs.next() } else { 0.0 }).collect();
        problem.backward(&mut weights);
        for (j, square) in squares.iter_mut().enumerate() {
            *square += problem.controls.dot(j, &weights).powi(2) / PROBES as f64;
        }
    }
    squares
}
