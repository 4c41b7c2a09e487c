//! Chooses among the optima of an LP by further objectives.
//!
//! A basis does that in a few pivots, as a rule. Where there is none, or many are needed, a smaller LP is solved.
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
    let noise = match outcome.method {
        _ if outcome.is_vertex => 1e-14,
        Method::Cg => 1e-7,
        Method::Interior => 1e-12,
    };
    for (j, z) in lp.reduced_costs(x, y).into_iter().enumerate() {
        let size = lp.column(j).map(|(i, a)| (a * y[i]).abs()).sum::<f64>();
        let (lower, upper) = lp.columns.get(j);
        if z.abs() > noise * size && is_on(x[j], if z > 0.0 { lower } else { upper }) {
            lp.columns.set(j, (x[j], x[j]));
        }
    }
    let mut sizes = vec![0.0; lp.row_count()];
    (0..x.len()).for_each(|j| lp.column(j).for_each(|(i, a)| sizes[i] += (a * x[j]).abs()));
    for (i, activity) in lp.activities(x).into_iter().enumerate() {
        let (lower, upper) = lp.rows.get(i);
        let bound = if y[i] > 0.0 { lower } else { upper };
        let held =
            lower == upper || (y[i] != 0.0 && ((activity - bound).abs() <= 1e-13 * sizes[i] || is_on(activity, bound)));
        let level = if held && outcome.is_vertex { bound } else { activity };
        let widened = if outcome.is_vertex { (lower, upper) } else { (lower.min(level), upper.max(level)) };
        lp.rows.set(i, if held { (level, level) } else { widened });
    }
}

pub struct Choice {
    pub x: Vec<f64>,
    pub iterations: usize,
    pub pivots: usize,
    pub is_vertex: bool,
    /// The direction in which one of the objectives falls without end, if any does.
    pub ray: Option<Vec<f64>>,
}

/// Among the optima of the auxiliary LP, one that minimises each of `costs` in turn. A cost that falls without end is
/// passed over. `first` is the last outcome of `solver`. The error is the status of a solve that was stopped or failed.
pub fn break_ties(
    auxiliary: &Auxiliary,
    solver: &mut Solver,
    first: &Outcome,
    costs: &[Vec<f64>],
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Choice, Status> {
    let mut choice = Choice { x: first.x.clone(), iterations: 0, pivots: 0, is_vertex: first.is_vertex, ray: None };
    if costs.is_empty() {
        return Ok(choice);
    } else if let Some((x, pivots)) = solver.break_ties(&auxiliary.lp, costs, options, monitor) {
        return Ok(Choice { x, pivots, ..choice });
    } else if auxiliary.is_huge() {
        solver.free_work_vectors();
    }
    let mut face = Lp { offset: 0.0, ..auxiliary.lp.clone() };
    narrow(&mut face, first);
    let mut settled = vec![&auxiliary.lp.cost];
    for (index, cost) in costs.iter().enumerate() {
        let x = &choice.x;
        let size = |cost: &[f64]| dot(cost, x).abs().max(1.0);
        let gave_way = |next: &[f64]| settled.iter().any(|cost| dot(cost, next) - dot(cost, x) > GIVE * size(cost));
        face.cost.clone_from(cost);
        let mut structure = Structure { open_rows: Vec::new(), ..auxiliary.structure() };
        structure.open_columns.retain(|&j| costs[index..].iter().any(|cost| cost[j] != 0.0));
        let mut solver = Solver::new(&face, &structure, options, monitor);
        let mut solve = |solver: &mut Solver, face: &Lp| {
            solver.set_high_accuracy(true);
            solver.suggest(x);
            let outcome = solver.solve(face, options, monitor);
            choice.iterations += outcome.iterations;
            choice.pivots += outcome.pivots;
            outcome
        };
        let mut outcome = solve(&mut solver, &face);
        let mut is_guarded = false;
        // A multiplier too small to tell from zero leaves the face too wide. The earlier objectives then guard it.
        for weight in [1e4, 1e7] {
            let sound = outcome.status == Status::Optimal && !gave_way(&outcome.x);
            if sound || matches!(outcome.status, Status::Limit | Status::Unbounded) {
                break;
            }
            face.cost.clone_from(cost);
            for earlier in &settled {
                let factor = weight * size(cost) / size(earlier);
                face.cost.iter_mut().zip(*earlier).for_each(|(cost, earlier)| *cost += factor * earlier);
            }
            solver = Solver::new(&face, &Structure::default(), options, monitor);
            outcome = solve(&mut solver, &face);
            is_guarded = true;
        }
        match outcome.status {
            Status::Optimal if !gave_way(&outcome.x) => {
                choice.is_vertex = first.is_vertex && outcome.is_vertex;
                let rest = &costs[index + 1..];
                if rest.is_empty() {
                    return Ok(Choice { x: outcome.x, ..choice });
                } else if !is_guarded
                    && let Some((x, pivots)) =
                        solver.break_ties(&face, rest, options, monitor).filter(|(x, _)| !gave_way(x))
                {
                    return Ok(Choice { x, pivots: choice.pivots + pivots, ..choice });
                }
                narrow(&mut face, &outcome);
                choice.x = outcome.x;
                settled.push(cost);
            }
            Status::Unbounded => choice.ray = Some(outcome.ray),
            Status::Limit => return Err(Status::Limit),
            _ => return Err(Status::Failed),
        }
    }
    Ok(choice)
}
