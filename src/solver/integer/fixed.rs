//! The LP that is left when the integers are fixed. Our own solver gives every plan from it.

use crate::model::Lp;
use crate::solver::task::search::Assignment;
use crate::solver::{LpStructure, Options, Outcome, Quiet, Solver, Task};

/// So many assignments keep their solvers warm.
const WARM: usize = 4;

/// A bound this close to a whole number admits it, since bounds are often computed.
const BOUND_ROUNDING: f64 = 1e-9;

pub fn rounded(integers: &[usize], x: &[f64]) -> Assignment {
    integers.iter().map(|&column| x[column].round() + 0.0).collect()
}

/// The least and the greatest whole number within these bounds.
pub fn whole_bounds((lower, upper): (f64, f64)) -> (f64, f64) {
    ((lower - BOUND_ROUNDING).ceil(), (upper + BOUND_ROUNDING).floor())
}

/// Fixes the integer columns. A value beyond its bounds leaves them crossed.
pub fn fix(lp: &mut Lp, integers: &[usize], assignment: &[f64]) {
    for (&column, &value) in integers.iter().zip(assignment) {
        let (lower, upper) = whole_bounds(lp.columns.get(column));
        lp.columns.set(column, (lower.max(value) + 0.0, upper.min(value) + 0.0));
    }
}

/// The last used comes last. Each has its own presolve, which removes all that the assignment has switched off.
#[derive(Clone, Default)]
pub struct FixedSolvers(Vec<(Assignment, Solver)>);

impl FixedSolvers {
    /// It has time of its own, since a search that has run out of time must still confirm its plan.
    pub fn solve(
        &mut self,
        task: Task,
        structure: &LpStructure,
        integers: &[usize],
        assignment: &Assignment,
    ) -> Outcome {
        let mut lp = task.lp.clone();
        fix(&mut lp, integers, assignment);
        let options = &Options { has_idle_time: false, ..task.options.untimed() };
        let monitor = &Quiet::new(task.monitor);
        let mut solver = match self.0.iter().position(|known| known.0 == *assignment) {
            Some(position) => self.0.remove(position).1,
            None => Solver::new(&lp, LpStructure { ordering: None, ..structure.clone() }, options, monitor),
        };
        let outcome = solver.solve(Task::new(&lp, options, monitor));
        if !structure.open_columns.is_empty() && !solver.seems_infeasible() {
            self.0.drain(..self.0.len().saturating_sub(WARM - 1));
            self.0.push((assignment.clone(), solver));
        }
        outcome
    }
}
