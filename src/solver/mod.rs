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
mod scaling;
mod simd;
mod simplex;
#[cfg(test)]
pub mod tests;
mod vertex;

pub use check::Residuals;
use std::sync::Arc;
use std::time::Instant;

use engine::Engine;
use interior::Interior;
pub use monitor::{Checkpoint, Iteration, Monitor, Silent};
pub use options::{Finish, Options};
pub use outcome::{Method, Outcome, Status};
pub use simplex::Simplex;
use simplex::Start;
use vertex::{Task, VertexSearch};

use crate::model::{Lp, StateEquation};

/// An LP with at most this many entries gets every verdict from the simplex method, on the LP as given.
const SMALL: usize = 2000;

/// The largest termwise error of an optimum that is no vertex, unless `FEAS` allows more.
const INTERIOR_TOLERANCE: f64 = 1e-6;
const CG_TOLERANCE: f64 = 1e-4;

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
    structure: Structure,
    /// On the LP as given, without presolve.
    search: VertexSearch,
}

impl Solver {
    pub fn new(lp: &Lp, structure: &Structure, options: &Options, monitor: &dyn Monitor) -> Self {
        let cg = || Prepared::Cg(Box::new(cg::Cg::new(lp, &structure.state_equations)));
        let with = |prepared| Self { prepared, structure: structure.clone(), search: VertexSearch::default() };
        if options.method == Some(Method::Cg) {
            return with(cg());
        }
        let prepared = match Interior::new(lp, structure, options, memory::most_factor_entries()) {
            Some(engine) => Prepared::Interior(Box::new(engine)),
            None if options.method.is_some() => Prepared::TooLarge,
            None => {
                monitor.note(memory::CG_WARNING);
                cg()
            }
        };
        with(prepared)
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

    /// Names the optimum of an LP that differs from this one only in its numbers, for the next solve to start from.
    pub fn start_near(&mut self, optimum: &Arc<Outcome>) {
        if let Prepared::Interior(engine) = &mut self.prepared {
            engine.near = optimum.is_vertex.then(|| optimum.clone());
        }
    }

    pub fn uses_cg(&self) -> bool {
        matches!(self.prepared, Prepared::Cg(_))
    }

    /// Whether a solve takes no more than some milliseconds, so that any basis is a good start.
    pub fn is_quick(&self) -> bool {
        matches!(&self.prepared, Prepared::Interior(engine) if engine.is_quick())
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
        let task = Task { lp, structure: &self.structure, options, monitor, started: Instant::now() };
        let is_small = lp.matrix.nnz() <= SMALL;
        let may_resolve = self.search.is_current && is_small && task.seeks_vertex() && options.method.is_none();
        if may_resolve
            && !check::bounds_cross(lp)
            && let Some(outcome) = self.search.run(task, None, Start::Basis, u64::MAX)
        {
            return outcome;
        }
        self.search.is_current = false;
        let outcome = match &mut self.prepared {
            Prepared::Interior(engine) => {
                engine.finishes = task.seeks_vertex() && !is_small;
                engine.run(task)
            }
            Prepared::Cg(engine) => engine.run(task),
            Prepared::TooLarge => {
                monitor.note("The interior engine's factor would not fit in memory; METHOD CG needs none.");
                return Outcome::undecided(Method::Interior).completed(lp);
            }
        };
        let outcome = concluded(task, &mut self.search, outcome);
        tracing::debug!(status = outcome.status.word(), outcome.iterations, outcome.pivots, outcome.objective, "done");
        outcome
    }

    /// Makes the next solve start without a basis.
    pub fn forget_basis(&mut self) {
        self.search.is_current = false;
        if let Prepared::Interior(engine) = &mut self.prepared {
            engine.forget_basis();
        }
    }

    /// Among the optima of the last solve, which was of `lp`, the vertex that minimises each of `costs` in turn, and
    /// the pivots that it took. `None` if the solve has left no basis, or many pivots would be needed.
    pub fn break_ties(
        &mut self,
        lp: &Lp,
        costs: &[Vec<f64>],
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Option<(Vec<f64>, usize)> {
        let task = Task { lp, structure: &self.structure, options, monitor, started: Instant::now() };
        match &mut self.prepared {
            _ if self.search.is_current => self.search.break_ties(task, None, costs, u64::MAX),
            Prepared::Interior(engine) => engine.break_ties(task, costs),
            _ => None,
        }
    }
}

/// An engine's outcome after the last word of the simplex method and the termwise check.
fn concluded(task: Task, search: &mut VertexSearch, outcome: Outcome) -> Outcome {
    let Task { lp, options, .. } = task;
    if outcome.is_vertex || outcome.status == Status::Limit || check::bounds_cross(lp) {
        return outcome;
    }
    let own_tolerance = if outcome.method == Method::Cg { CG_TOLERANCE } else { INTERIOR_TOLERANCE };
    let tolerance = options.tolerance.map_or(own_tolerance, |stated| own_tolerance.max(100.0 * stated));
    let is_optimal = outcome.status == Status::Optimal;
    let is_in_doubt = outcome.status == Status::Failed
        || (is_optimal && check::termwise_error(lp, &outcome.x, &outcome.y) > tolerance);
    let is_wanted = lp.matrix.nnz() <= SMALL || (is_optimal && options.finish == Finish::Always);
    if task.seeks_vertex() && (is_in_doubt || is_wanted) {
        let is_near = outcome.residuals.worst() < 1.0;
        let starts = [is_near.then_some(Start::Point(&outcome.x, Some(&outcome.y))), Some(Start::Basis)];
        for start in starts.into_iter().flatten() {
            *search = VertexSearch::default();
            if let Some(vertex) = search.run(task, None, start, u64::MAX) {
                return Outcome { method: outcome.method, iterations: outcome.iterations, ..vertex };
            } else if task.is_stopped() {
                return Outcome { status: Status::Limit, ..outcome.clone() };
            }
        }
    }
    if is_optimal && is_in_doubt {
        task.monitor
            .note("The plan is near the optimum as a whole, but some of its small terms could not be confirmed.");
        return Outcome { status: Status::Failed, ..outcome };
    }
    outcome
}

/// The factors by which an engine scales the rows and the columns of `lp` as given.
pub fn scale_factors(lp: &Lp, options: &Options, method: Option<Method>) -> (Vec<f64>, Vec<f64>) {
    if method == Some(Method::Cg) {
        let scaling = cg::Scaling::new(lp, &options.cg.scaling);
        return (scaling.rows, scaling.columns);
    }
    let scales =
        if options.unscaled { scaling::Scales::none(lp) } else { scaling::Scales::new(lp, |i| lp.rows.is_bounded(i)) };
    (scales.rows, scales.columns)
}

/// Solves `lp` once.
#[cfg(test)]
pub fn solve(lp: &Lp, options: &Options, monitor: &dyn Monitor) -> Outcome {
    Solver::new(lp, &Structure::default(), options, monitor).solve(lp, options, monitor)
}
