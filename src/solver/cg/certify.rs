//! Evidence for the verdicts other than "optimal". Both kinds come from minimising the sum of squared violations.
//!
//! Where that minimum is not zero, the violations are a Farkas certificate. Over the cone of directions in which no
//! bound is ever met, it turns a rough direction of descent into an exact ray.

use super::descent::Descent;
use super::face::Norms;
use super::lagrangian::{Lagrangian, length};
use super::progress::{Progress, Stopped};
use super::reduced::Reduced;
use crate::model::{Lp, StateEquation};
use crate::solver::check;
use crate::solver::task::cg_parameters::Preconditioner;

/// Entries below one of these shares of the largest may be noise, which would spoil a certificate.
const CUT_OFFS: [f64; 4] = [0.0, 1e-12, 1e-9, 1e-6];

/// The violations are worth testing as a certificate once the gradient is this small beside them.
const STATIONARY: f64 = 1e-6;

/// Steps between fresh starts, which shed rounding errors.
const STEPS_A_ROUND: usize = 20_000;

pub enum Feasibility {
    /// An x that satisfies the rows.
    Point(Vec<f64>),
    /// A y that the checker accepts.
    Refuted(Vec<f64>),
    Unknown,
}

/// Minimises the violations of `function` for at most `budget` steps, or until the largest is below `enough`.
pub fn feasibility(
    function: &mut Lagrangian,
    progress: &mut Progress,
    (tolerance, enough): (f64, f64),
    budget: usize,
) -> Result<Feasibility, Stopped> {
    let lp = progress.task.lp;
    let mut found = Feasibility::Unknown;
    // Tests cost as much as many steps, so each waits until the measure behind it has halved again.
    let mut next_violation = f64::INFINITY;
    let mut next_ratio = STATIONARY;
    descend(function, progress, budget, |function, norms| {
        let violation = length(function.excesses());
        if violation <= next_violation {
            next_violation = 0.5 * violation;
            let (x, _) = function.candidate(lp);
            if check::primal_residual(lp, &x) <= tolerance {
                found = Feasibility::Point(x);
                return true;
            }
        }
        if norms.euclidean <= next_ratio * violation {
            next_ratio = 0.5 * norms.euclidean / violation;
            if let Some(y) = farkas(lp, function) {
                found = Feasibility::Refuted(y);
                return true;
            }
        }
        function.violation() < enough || norms.euclidean <= f64::EPSILON * violation
    })?;
    Ok(found)
}

fn descend(
    function: &mut Lagrangian,
    progress: &mut Progress,
    budget: usize,
    mut done: impl FnMut(&Lagrangian, Norms) -> bool,
) -> Result<(), Stopped> {
    let mut descent = Descent::new(function, Preconditioner::None);
    let end = progress.steps.saturating_add(budget);
    let mut finished = false;
    while !finished && progress.steps < end && descent.norms.euclidean.is_finite() {
        descent.minimise(function, progress, STEPS_A_ROUND.min(end - progress.steps), |function, norms, _| {
            finished = done(function, norms);
            finished
        })?;
    }
    Ok(())
}

fn cleaned(vector: &[f64]) -> impl Iterator<Item = Vec<f64>> + '_ {
    let largest = vector.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let keep = move |share: f64| vector.iter().map(|&v| if v.abs() > share * largest { v } else { 0.0 }).collect();
    CUT_OFFS.into_iter().map(keep)
}

fn farkas(lp: &Lp, function: &Lagrangian) -> Option<Vec<f64>> {
    cleaned(&function.adjoint)
        .map(|adjoint| function.problem.multipliers(&adjoint))
        .find(|y| check::proves_infeasible(lp, y))
}

/// A ray of `lp` near the direction in which the controls moved, if `budget` steps find one.
pub fn ray(
    problem: &Reduced,
    direction: Vec<f64>,
    progress: &mut Progress,
    budget: usize,
) -> Result<Option<Vec<f64>>, Stopped> {
    let lp = progress.task.lp;
    let cone = cone(lp);
    let equations =
        problem.states.iter().map(|state| StateEquation { period: 0, row: state.row, column: state.column });
    let reduced = Reduced::new(&cone, &equations.collect::<Vec<_>>(), problem.scaling.clone());
    let size = length(direction.iter().copied());
    let start = direction.iter().zip(reduced.bounds.iter()).map(|(z, (lower, upper))| (z / size).max(lower).min(upper));
    let mut function = Lagrangian::of_violations(&reduced, start.collect());
    let mut found = None;
    let mut next_violation = STATIONARY;
    descend(&mut function, progress, budget, |function, _| {
        let violation = function.violation();
        if violation <= next_violation {
            next_violation = 0.1 * violation;
            let scales = &reduced.scaling.columns;
            let scaled: Vec<f64> = function.candidate(&cone).0.iter().zip(scales).map(|(x, scale)| x / scale).collect();
            let mut rays = cleaned(&scaled).map(|ray| ray.iter().zip(scales).map(|(x, scale)| x * scale).collect());
            found = rays.find(|ray: &Vec<f64>| check::proves_unbounded(lp, ray));
        }
        found.is_some() || violation <= f64::EPSILON
    })?;
    Ok(found)
}

/// The directions in which no bound is ever met, and the objective does not curve.
fn cone(lp: &Lp) -> Lp {
    let [rows, columns] = [&lp.rows, &lp.columns].map(|bounds| bounds.directions(|_| f64::INFINITY));
    let mut cone = Lp { rows, columns, ..lp.clone() };
    (0..lp.column_count()).filter(|&j| lp.curvature(j) != 0.0).for_each(|j| cone.columns.set(j, (0.0, 0.0)));
    cone
}
