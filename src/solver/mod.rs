//! Solves an LP, and knows nothing of criteria, files or screens.
//!
//! The [`driver`] chooses among the algorithms, of which none calls another, and has [`check`] confirm each verdict.

pub mod cg;
pub mod check;
mod driver;
mod factor;
mod integer;
mod interior;
pub mod kernels;
mod outcome;
mod pool;
mod presolve;
mod simplex;
mod task;
#[cfg(test)]
pub mod tests;

pub use check::Residuals;
pub use driver::Solver;
pub use integer::{IntegerSearch, WHOLE, fix, relative_gap, rounded};
use kernels::scaling::Scales;
pub use outcome::{Method, Outcome, Status};
pub use pool::Pool;
pub use simplex::Simplex;
pub use task::memory::solve_bytes;
pub use task::monitor::{Checkpoint, Iteration, Monitor, Quiet, Silent};
pub use task::options::{Finish, Options};
use task::policy::Policy;
pub use task::search::{Assignment, SearchLine, SearchTask, Units};
pub use task::{LpStructure, Ordering, Task};

use crate::model::Lp;

/// The factors by which an engine scales the rows and the columns of `lp` as given.
pub fn scale_factors(lp: &Lp, options: &Options, method: Option<Method>) -> (Vec<f64>, Vec<f64>) {
    if method == Some(Method::Cg) {
        let scaling = cg::Scaling::new(lp, &options.cg.scaling);
        return (scaling.rows, scaling.columns);
    }
    let scales = if options.unscaled { Scales::none(lp) } else { Scales::new(lp, |i| lp.rows.is_bounded(i)) };
    (scales.rows, scales.columns)
}

/// Solves `lp` once.
#[cfg(test)]
pub fn solve(lp: &Lp, options: &Options, monitor: &dyn Monitor) -> Outcome {
    Solver::new(lp, LpStructure::default(), options, monitor).solve(Task::new(lp, options, monitor))
}
