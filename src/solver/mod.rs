//! Solves an LP, and knows nothing of criteria, files or screens.

pub mod cg;
mod cg_parameters;
pub mod check;
mod engine;
mod f64x4;
mod factor;
mod interior;
mod memory;
mod monitor;
mod options;
mod outcome;
mod presolve;
mod simd;
#[cfg(test)]
pub mod tests;

pub use check::Residuals;
use engine::Engine;
use interior::Interior;
pub use monitor::{Checkpoint, Iteration, Monitor, Silent};
pub use options::Options;
pub use outcome::{Method, Outcome, Status};

use crate::model::{Lp, StateEquation};

/// What the caller knows about an LP beyond its numbers.
#[derive(Debug, Clone, Default)]
pub struct Structure {
    /// The columns whose cost and bounds may change between solves.
    pub open_columns: Vec<usize>,
    /// The rows whose bounds and entries may change. They hold only open columns, with entries that are never zero.
    pub open_rows: Vec<usize>,
    pub state_equations: Vec<StateEquation>,
}

#[derive(Clone)]
enum Prepared {
    Interior(Box<Interior>),
    Cg(Box<cg::Cg>),
    /// `METHOD INTERIOR` was asked for, and its factor would not fit in memory.
    TooLarge,
}

/// An engine that has analysed one LP, and solves it again and again as its open rows and columns change.
/// A clone shares the analysis and can work on another thread.
#[derive(Clone)]
pub struct Solver {
    prepared: Prepared,
}

impl Solver {
    pub fn new(lp: &Lp, structure: &Structure, options: &Options, monitor: &dyn Monitor) -> Self {
        let cg = || Prepared::Cg(Box::new(cg::Cg::new(lp, &structure.state_equations)));
        if options.method == Some(Method::Cg) {
            return Self { prepared: cg() };
        }
        let prepared = match Interior::new(lp, structure, options, memory::most_factor_entries()) {
            Some(engine) => Prepared::Interior(Box::new(engine)),
            None if options.method.is_some() => Prepared::TooLarge,
            None => {
                monitor.note("The interior engine's factor would not fit in memory, so METHOD AUTO takes CG.");
                cg()
            }
        };
        Self { prepared }
    }

    /// Asks for more digits than a verdict needs, so that the multipliers tell which bounds hold. Missing them is no
    /// failure.
    pub fn set_high_accuracy(&mut self, high_accuracy: bool) {
        if let Prepared::Interior(engine) = &mut self.prepared {
            engine.high_accuracy = high_accuracy;
        }
    }

    /// Names a point well inside the feasible set, for the next solve to start from.
    pub fn suggest(&mut self, x: &[f64]) {
        match &mut self.prepared {
            Prepared::Interior(engine) => engine.hint = Some(x.to_vec()),
            Prepared::Cg(engine) => engine.start_at(x),
            Prepared::TooLarge => {}
        }
    }

    /// Frees the work vectors; the next solve starts cold. The symbolic analysis stays.
    pub fn free_work_vectors(&mut self) {
        if let Prepared::Interior(engine) = &mut self.prepared {
            engine.free_work_vectors();
        }
    }

    /// `lp` must be the one given to [`Self::new`], changed at most where it is open.
    pub fn solve(&mut self, lp: &Lp, options: &Options, monitor: &dyn Monitor) -> Outcome {
        let _span = tracing::info_span!("solve", rows = lp.row_count(), columns = lp.column_count()).entered();
        let outcome = match &mut self.prepared {
            Prepared::Interior(engine) => engine.run(lp, options, monitor),
            Prepared::Cg(engine) => engine.run(lp, options, monitor),
            Prepared::TooLarge => {
                monitor.note("The interior engine's factor would not fit in memory; METHOD CG needs none.");
                Outcome::undecided(Method::Interior).completed(lp)
            }
        };
        tracing::debug!(status = outcome.status.word(), outcome.iterations, outcome.objective, "done");
        outcome
    }
}

/// Solves `lp` once.
#[cfg(test)]
pub fn solve(lp: &Lp, options: &Options, monitor: &dyn Monitor) -> Outcome {
    Solver::new(lp, &Structure::default(), options, monitor).solve(lp, options, monitor)
}
