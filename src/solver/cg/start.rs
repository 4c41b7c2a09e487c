//! First multipliers.

use super::lagrangian::{Lagrangian, length};

/// The estimate is only a start, so it gets few steps.
const ESTIMATE_STEPS: usize = 50;

/// A row this near a bound, relative to a typical bound, may be held by it.
const NEAR: f64 = 1e-2;

/// The gradient of the plain Lagrangian for multipliers `y`, without the components that push against a bound.
fn stationarity(function: &mut Lagrangian, y: &[f64]) -> Vec<f64> {
    let problem = function.problem;
    function.adjoint = function.plain_adjoint(y, &function.values());
    let projected = |(j, (lower, upper)): (usize, (f64, f64))| {
        let gradient = function.gradient(j);
        if function.z[j] == if gradient > 0.0 { lower } else { upper } { 0.0 } else { gradient }
    };
    problem.bounds.iter().enumerate().map(projected).collect()
}

/// Forgets the last run's multipliers if they suit the new objective worse than none do.
pub fn vet_multipliers(function: &mut Lagrangian) {
    let (kept, none) = (function.y.clone(), vec![0.0; function.y.len()]);
    if length(stationarity(function, &none).into_iter()) < length(stationarity(function, &kept).into_iter()) {
        function.y = none;
    }
}

/// `COMMULT`: the multipliers of the rows near a bound that best cancel the objective's gradient in the controls
/// between their bounds. Conjugate gradients on the normal equations find them.
pub fn estimate_multipliers(function: &mut Lagrangian) {
    let problem = function.problem;
    let values = function.values();
    let near = |row: usize, side: f64| {
        let bound = if side > 0.0 { problem.rows.lower[row] } else { problem.rows.upper[row] };
        side * (values[row] - bound) <= NEAR * problem.size
    };
    let inside = |&j: &usize| problem.bounds.lower[j] < function.z[j] && function.z[j] < problem.bounds.upper[j];
    let face: Vec<usize> = (0..problem.control_count()).filter(inside).collect();
    let [mut y, mut pull, mut direction] = [(); 3].map(|()| vec![0.0; values.len()]);
    let mut residual = stationarity(function, &y);
    let mut last_square = f64::INFINITY;
    for _ in 0..ESTIMATE_STEPS {
        problem.forward(face.iter().map(|&j| (j, residual[j])), &mut pull);
        (0..pull.len()).filter(|&row| !near(row, 1.0) && !near(row, -1.0)).for_each(|row| pull[row] = 0.0);
        let square = length(pull.iter().copied()).powi(2);
        if square <= f64::EPSILON * problem.size.powi(2) {
            break;
        }
        direction.iter_mut().zip(&pull).for_each(|(d, pull)| *d = pull + square / last_square * *d);
        last_square = square;
        pull.clone_from(&direction);
        problem.backward(&mut pull);
        let step = square / length(face.iter().map(|&j| problem.controls.dot(j, &pull))).powi(2);
        face.iter().for_each(|&j| residual[j] -= step * problem.controls.dot(j, &pull));
        y.iter_mut().zip(&direction).for_each(|(y, d)| *y += step * d);
    }
    function.y = y.iter().enumerate().map(|(row, &y)| if near(row, y.signum()) { y } else { 0.0 }).collect();
}
