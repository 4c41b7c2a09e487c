//! `METHOD CG`: the method of multipliers of 1988, whose inner problems are solved by conjugate gradients.
//! It factorises nothing; its memory is one more copy of the matrix and some vectors.
//!
//! ```text
//! repeat   z ← the minimiser of the augmented Lagrangian φ within the controls' bounds   (descent, lagrangian)
//!          y ← −ρ e, the multipliers that φ's gradient implies                           (multipliers)
//!          raise ρ and η                                                                 (schedule)
//! until the checker accepts (x, y), or evidence for another verdict                      (certify)
//! ```
//!
//! The states of a dynamic model are no variables of φ: `reduced` eliminates them.

mod certify;
mod descent;
mod equilibration;
mod face;
mod lagrangian;
mod multipliers;
mod precondition;
mod progress;
mod reduced;
mod scaling;
mod schedule;
mod start;
#[cfg(test)]
mod tests;

use super::task::cg_parameters::Preconditioner;
pub use super::task::cg_parameters::{Parameters, ScalingParameters};
use super::{Checkpoint, Outcome, Status, Task};
use crate::model::{Lp, StateEquation};
use lagrangian::Lagrangian;
use multipliers::Run;
use progress::Progress;
pub use scaling::Scaling;
use schedule::Pace;

/// The largest residual of an optimal answer unless `FEAS` is stated. The gap adds up the first-order error of the
/// objective, so this leaves two digits to spare below 1e-4.
const TOLERANCE: f64 = 1e-6;

#[derive(Clone)]
pub struct Cg {
    state_equations: Vec<StateEquation>,
    /// How many states the log has said are eliminated.
    eliminated: Option<usize>,
    /// The last optimum, from which the next run starts.
    x: Vec<f64>,
    y: Vec<f64>,
}

impl Cg {
    pub fn new(lp: &Lp, state_equations: &[StateEquation]) -> Self {
        Self {
            state_equations: state_equations.into(),
            eliminated: None,
            x: vec![0.0; lp.column_count()],
            y: vec![0.0; lp.row_count()],
        }
    }

    /// A clone that starts from zero.
    pub fn fork(&self) -> Self {
        Self { x: vec![0.0; self.x.len()], y: vec![0.0; self.y.len()], ..self.clone() }
    }

    /// A verdict is returned only after [`check`](super::check) has confirmed it. No bounds may cross.
    pub fn run(&mut self, task: Task) -> Outcome {
        let Task { lp, options, monitor, .. } = task;
        task.inside.inspect(|x| self.x.copy_from_slice(x));
        let mut progress = Progress::new(task);
        let sweeps = options.cg.preconditioner == Preconditioner::Sweep;
        let equations = if sweeps { &[] } else { &self.state_equations[..] };
        let problem = equilibration::balanced(lp, equations, &options.cg.scaling);
        let eliminated = problem.states.len();
        let states = self.state_equations.len();
        let notable = eliminated < states || (states > 0 && options.cg.log_every > 0);
        if notable && self.eliminated.replace(eliminated) != Some(eliminated) {
            let why = match eliminated {
                _ if sweeps => ", since PREM needs the whole matrix",
                0 => ", since the dynamics are unstable or not in order",
                _ => "",
            };
            monitor.note(&format!("CG eliminates {eliminated} of {states} state variables{why}"));
        }
        let checkpoint = progress.recover();
        let (x, y) = checkpoint.as_ref().map_or((&self.x, &self.y), |checkpoint| (&checkpoint.x, &checkpoint.y));
        let (z, y) = problem.enter(lp, x, y);
        let mut function = Lagrangian::new(&problem, z, y);
        let pace = checkpoint.map(|Checkpoint { iterations, penalty, weight, eta, .. }| {
            monitor.note(&format!("CG resumes from the checkpoint after multiplier update {iterations}"));
            Pace { penalty, weight, eta }
        });
        if pace.is_none() {
            start::vet_multipliers(&mut function);
        }
        let outcome = Run::new(function, progress).solve(pace);
        if outcome.status == Status::Optimal {
            (self.x, self.y) = (outcome.x.clone(), outcome.y.clone());
        }
        outcome
    }
}
