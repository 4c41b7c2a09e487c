//! Solves an LP, and knows nothing of criteria, files or screens.

pub mod cg;
pub mod check;
mod engine;
mod monitor;
mod options;
mod outcome;

pub use monitor::{Iteration, Monitor, Silent};
pub use options::Options;
pub use outcome::{Method, Outcome, Residuals, Status};

use crate::model::{Lp, StateEquation};

/// What the caller knows about an LP beyond its numbers.
#[derive(Debug, Clone, Default)]
pub struct Structure {
    /// The columns whose cost, bounds and entries may change between solves.
    pub open_columns: Vec<usize>,
    /// The rows whose bounds may change between solves.
    pub open_rows: Vec<usize>,
    pub state_equations: Vec<StateEquation>,
}

/// Solves `lp` once.
pub fn solve(_lp: &Lp, _options: &Options, _monitor: &dyn Monitor) -> Outcome {
    todo!()
}
