//! Chooses among the optima of an LP by further objectives.
//!
//! The usual way adds a row that pins the first objective at its optimum. That leaves no interior, and makes the
//! answer hang on the row's tolerance. Complementary slackness describes the same set exactly: the optima are the
//! feasible points that keep every row and column with a non-zero multiplier on its bound. Fixing those gives an LP
//! that has an interior again and that presolve shrinks to a fraction of the model, often to nothing.

use super::auxiliary::Auxiliary;
use super::vectors::dot;
use crate::model::Lp;
use crate::solver::{Method, Monitor, Options, Outcome, Solver, Status, Structure};

/// An earlier objective may give way by this share while a later one is optimised.
const GIVE: f64 = 1e-8;

fn is_on(value: f64, bound: f64) -> bool {
    (value - bound).abs() <= 1e-7 * (1.0 + value.abs())
}

/// Narrows `lp` to the optimal face of `outcome`, in such a way that `outcome.x` stays exactly feasible.
fn narrow(lp: &mut Lp, outcome: &Outcome) {
    let Outcome { x, y, .. } = outcome;
    let noise = if outcome.method == Method::Cg { 1e-7 } else { 1e-12 };
    for (j, z) in lp.reduced_costs(x, y).into_iter().enumerate() {
        let size = lp.column(j).map(|(i, a)| (a * y[i]).abs()).sum::<f64>();
        let (lower, upper) = lp.columns.get(j);
        if z.abs() > noise * size && is_on(x[j], if z > 0.0 { lower } else { upper }) {
            lp.columns.set(j, (x[j], x[j]));
        }
    }
    for (i, activity) in lp.activities(x).into_iter().enumerate() {
        let (lower, upper) = lp.rows.get(i);
        let bound = if y[i] > 0.0 { lower } else { upper };
        let held = lower == upper || (y[i] != 0.0 && is_on(activity, bound));
        lp.rows.set(i, if held { (activity, activity) } else { (lower.min(activity), upper.max(activity)) });
    }
}

pub struct Choice {
    pub x: Vec<f64>,
    pub iterations: usize,
    /// The direction in which one of the objectives falls without end, if any does.
    pub ray: Option<Vec<f64>>,
}

/// The optima of the objectives so far.
pub struct Ties {
    face: Lp,
    structure: Structure,
    settled: Vec<Vec<f64>>,
    pub choice: Choice,
}

impl Ties {
    /// `first` is the auxiliary LP's optimum.
    pub fn new(auxiliary: &Auxiliary, first: &Outcome) -> Self {
        let mut face = Lp { offset: 0.0, ..auxiliary.lp.clone() };
        narrow(&mut face, first);
        Self {
            face,
            structure: Structure { state_equations: auxiliary.state_equations.clone(), ..Structure::default() },
            settled: vec![auxiliary.lp.cost.clone()],
            choice: Choice { x: first.x.clone(), iterations: 0, ray: None },
        }
    }

    /// Keeps the optima at which `cost` is least, or all if it falls without end. The error is the status of a solve
    /// that was stopped or failed.
    pub fn settle(&mut self, cost: Vec<f64>, options: &Options, monitor: &dyn Monitor) -> Result<(), Status> {
        let Self { face, structure, settled, choice: Choice { x, iterations, ray } } = self;
        let size = |cost: &[f64]| dot(cost, x).abs().max(1.0);
        let gave_way = |next: &[f64]| settled.iter().any(|cost| dot(cost, next) - dot(cost, x) > GIVE * size(cost));
        let mut solve = |face: &Lp| {
            let mut solver = Solver::new(face, structure, options, monitor);
            solver.set_high_accuracy(true);
            solver.suggest(x);
            let outcome = solver.solve(face, options, monitor);
            *iterations += outcome.iterations;
            outcome
        };
        face.cost.clone_from(&cost);
        let mut outcome = solve(face);
        // A multiplier too small to tell from zero leaves the face too wide. The earlier objectives then guard it.
        for weight in [1e4, 1e7] {
            let sound = outcome.status == Status::Optimal && !gave_way(&outcome.x);
            if sound || matches!(outcome.status, Status::Limit | Status::Unbounded) {
                break;
            }
            face.cost.clone_from(&cost);
            for earlier in settled.iter() {
                let factor = weight * size(&cost) / size(earlier);
                face.cost.iter_mut().zip(earlier).for_each(|(cost, earlier)| *cost += factor * earlier);
            }
            outcome = solve(face);
        }
        match outcome.status {
            Status::Optimal if !gave_way(&outcome.x) => {
                narrow(face, &outcome);
                *x = outcome.x;
                settled.push(cost);
            }
            Status::Unbounded => *ray = Some(outcome.ray),
            Status::Limit => return Err(Status::Limit),
            _ => return Err(Status::Failed),
        }
        Ok(())
    }
}
