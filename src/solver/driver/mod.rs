//! The one driver over the algorithms. [`Solver::solve`] lists its steps; each does nothing where it has no part.

mod certificates;
mod pacing;
mod verification;
mod vertex;

use std::sync::Arc;

use super::cg::Cg;
use super::interior::{self, Ipm, Regularisation};
use super::kernels::halves::with_threads;
use super::presolve::{Presolved, Reduction, contradictions};
use super::simplex::Start;
use super::task::memory::{CG_WARNING, solve_bytes};
use super::{Finish, LpStructure, Method, Monitor, Options, Outcome, Status, Task, check};
use crate::model::Lp;
use pacing::Pacing;
use verification::{ACCURACY, NEAR_OPTIMAL, Verifier};
use vertex::VertexSearch;

/// The largest termwise error of an optimum that is no vertex, unless `FEAS` allows more.
const INTERIOR_TOLERANCE: f64 = 1e-6;
const CG_TOLERANCE: f64 = 1e-4;

/// What becomes of an interior optimum that needs no vertex to be confirmed.
#[derive(Clone, Copy, PartialEq)]
enum Finishing {
    Left,
    /// Crossover, within this share of a cold run's work.
    Crossed(f64),
    /// Crossover, whatever it takes.
    Demanded,
    /// Crossover for the sake of later solves, within what is left of the longest wait.
    Invested,
    /// That crossover, when the caller has time for it.
    Deferred,
}

#[derive(Clone)]
enum Engine {
    Interior(Box<Ipm>),
    Cg(Box<Cg>),
    /// `METHOD INTERIOR` was asked for, and its factor would not fit in memory.
    TooLarge,
}

/// Has analysed one LP, and solves it again and again as its open rows and columns change. Clones share the matrices,
/// the presolve and the symbolic factor, and can work on other threads.
#[derive(Clone)]
pub struct Solver {
    /// `None` for CG, and where presolve found the LP infeasible and so left it alone.
    reduction: Option<Reduction>,
    /// Whether the reduction leaves out [large bounds](super::presolve::large_bounds).
    is_relaxed: bool,
    engine: Engine,
    search: VertexSearch,
    pacing: Pacing,
    /// The last optimum in the reduction's terms, if a vertex near it is to be sought in idle time.
    deferred: Option<Point>,
}

/// Columns and row multipliers.
type Point = (Vec<f64>, Vec<f64>);

impl Solver {
    /// Presolves, scales and orders.
    pub fn new(lp: &Lp, structure: LpStructure, options: &Options, monitor: &dyn Monitor) -> Self {
        let presolved = (options.method != Some(Method::Cg)).then(|| Presolved::new(lp, &structure));
        Self::after(presolved, Task::new(lp, options, monitor), Arc::new(structure))
    }

    /// `None`, and no more work, if presolve finds the LP infeasible.
    pub fn unless_infeasible(
        lp: &Lp,
        structure: LpStructure,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Option<Self> {
        let presolved = (options.method != Some(Method::Cg)).then(|| Presolved::new(lp, &structure));
        let is_feasible = presolved.as_ref().is_none_or(|own| own.reduction.is_some());
        is_feasible.then(|| Self::after(presolved, Task::new(lp, options, monitor), Arc::new(structure)))
    }

    /// CG has no presolve.
    fn after(presolved: Option<Presolved>, task: Task, structure: Arc<LpStructure>) -> Self {
        if let Some(solver) = presolved.and_then(|presolved| Self::for_interior(task, &structure, presolved)) {
            return solver;
        }
        let Task { lp, options, monitor, .. } = task;
        if options.method.is_none() {
            monitor.note(CG_WARNING);
        }
        let engine = match options.method {
            Some(Method::Interior) => Engine::TooLarge,
            _ => Engine::Cg(Box::new(Cg::new(lp, &structure.state_equations))),
        };
        let search = VertexSearch::new(structure, None, options);
        Self { reduction: None, is_relaxed: false, engine, search, pacing: Pacing::default(), deferred: None }
    }

    /// `None` if the factor would not fit in memory.
    fn for_interior(task: Task, structure: &Arc<LpStructure>, presolved: Presolved) -> Option<Self> {
        let Presolved { reduction, is_relaxed } = presolved;
        let (lp, its_structure) = reduction.as_ref().map_or((task.lp, structure), |own| (&own.lp, &own.structure));
        let ipm = Ipm::new(lp, its_structure, task.options)?;
        let pacing = Pacing::new(ipm.iteration_work, &task.options.policy);
        let is_likely = crosses_over(task) && !pacing.is_long;
        let search = VertexSearch::new(structure.clone(), reduction.as_ref().filter(|_| is_likely), task.options);
        Some(Self { reduction, is_relaxed, engine: Engine::Interior(Box::new(ipm)), search, pacing, deferred: None })
    }

    /// The verdict on the task's LP, confirmed by [`check`] on that LP as given.
    pub fn solve(&mut self, task: Task) -> Outcome {
        let is_cut = matches!(&self.engine, Engine::Interior(ipm) if ipm.is_cut);
        with_threads(if is_cut { task.options.thread_count() } else { 1 }, || self.take_steps(task))
    }

    fn take_steps(&mut self, task: Task) -> Outcome {
        let Task { lp, monitor, .. } = task;
        let _span = tracing::info_span!("solve", rows = lp.row_count(), columns = lp.column_count()).entered();
        let mut verifier = Verifier::new(task, if self.uses_cg() { Method::Cg } else { Method::Interior });
        self.deferred = None;
        if check::bounds_cross(lp) {
            self.search.forget();
            return Outcome { status: Status::Infeasible, ..verifier.best }.completed(lp);
        } else if let Engine::TooLarge = self.engine {
            monitor.note("The interior engine's factor would not fit in memory; METHOD CG needs none.");
            return verifier.best.completed(lp);
        } else if task.options.tolerance > Some(ACCURACY) && !task.high_accuracy && !self.uses_cg() {
            monitor.note("The interior engine aims for residuals of 1e-8; FEAS is what it accepts if it falls short.");
        }
        self.pacing.begin(lp, &self.search.structure.open_rows);
        let mut relaxed = None;
        loop {
            self.presolve(&mut verifier);
            self.warm_simplex(&mut verifier);
            let finishing = self.plan_finish(&mut verifier);
            self.interior_or_cg(&mut verifier);
            self.finish(&mut verifier, finishing);
            self.rescue(&mut verifier);
            self.cold_simplex(&mut verifier);
            // The large bounds may be what is missing. If so, they stay for later solves.
            let may_need_bounds = self.is_relaxed && !verifier.is_done();
            let structure = &self.search.structure;
            let whole = may_need_bounds.then(|| Self::for_interior(task, structure, Presolved::whole(lp, structure)));
            let Some(whole) = whole.flatten() else { break };
            relaxed = Some(std::mem::replace(self, whole));
            verifier.reduced = None;
            verifier.task = Task { inside: None, near: None, ..task };
        }
        if let Some(relaxed) = relaxed.filter(|_| !verifier.is_done()) {
            *self = relaxed;
        }
        self.find_certificate(&mut verifier);
        self.retry(&mut verifier);
        let outcome = self.confirm(task, verifier.outcome());
        self.pacing.is_steered = true;
        tracing::debug!(status = outcome.status.word(), outcome.iterations, outcome.pivots, outcome.objective, "done");
        outcome
    }

    /// Gives the reduction the task's numbers. Where there is none, presolve may prove the LP infeasible.
    fn presolve(&mut self, verifier: &mut Verifier) {
        let lp = verifier.task.lp;
        match (&mut self.reduction, &self.engine) {
            (Some(reduction), _) => reduction.refresh(lp),
            (None, Engine::Interior(_)) => {
                _ = contradictions(lp, &self.search.structure).any(|y| verifier.consider_certificate(y));
            }
            (None, _) => {}
        }
    }

    /// The simplex method alone, if few enough pivots lead to a verdict: from the last basis, from the optimum of a
    /// like LP, or from no basis where the interior method's factor is heavy.
    fn warm_simplex(&mut self, verifier: &mut Verifier) {
        let task = verifier.task;
        let policy = &task.options.policy;
        if verifier.is_done() || !task.seeks_vertex() || task.options.method.is_some() {
            return;
        }
        let Self { reduction, search, pacing, .. } = self;
        let reduction = reduction.as_ref().filter(|_| !task.is_small());
        let has_basis = search.has_basis(reduction.is_some());
        let mut run = |start: Start, most_work: u64| search.run(task, reduction, start, most_work);
        verifier.adopt(match (reduction, task.near.filter(|near| near.is_vertex && near.fits(task.lp))) {
            (None, _) if has_basis && task.is_small() => run(Start::Basis, u64::MAX),
            (Some(_), _) if !pacing.is_within_reach(policy) => None,
            (Some(_), _) if has_basis => {
                let vertex = run(Start::Basis, pacing.resolving_budget(policy));
                pacing.record_resolve(search.work, vertex.is_some());
                vertex
            }
            (Some(reduction), Some(near)) => {
                let (x, y) = (reduction.reduce_point(&near.x), reduction.reduce_multipliers(&near.y));
                let vertex = run(Start::Point(&x, &y), pacing.budget(policy.trial, policy));
                pacing.spent += search.work;
                vertex
            }
            (Some(reduction), None) if pacing.favours_simplex(reduction, policy) => {
                let vertex = run(Start::Slacks, pacing.budget(policy.trial, policy));
                pacing.has_missed_trial = vertex.is_none();
                vertex
            }
            _ => None,
        });
    }

    /// Decides what follows the interior run, and so how exact that must be.
    fn plan_finish(&mut self, verifier: &mut Verifier) -> Finishing {
        let task = verifier.task;
        let Options { finish, has_idle_time, ref policy, .. } = *task.options;
        let Pacing { is_quick, is_long, is_steered, .. } = self.pacing;
        let is_single = self.search.structure.open_columns.is_empty();
        let finishing = match () {
            () if verifier.is_done() || !task.seeks_vertex() => Finishing::Left,
            () if finish == Finish::Always || task.is_small() => Finishing::Demanded,
            () if !self.pacing.wants_vertex(policy) => Finishing::Left,
            () if is_single || task.high_accuracy => match is_long && !(task.is_in_series && is_steered) {
                true => Finishing::Left,
                false => Finishing::Crossed(if is_single { policy.tidying } else { policy.tie_breaking }),
            },
            () if has_idle_time && !is_quick && (is_long || is_steered) => Finishing::Deferred,
            () if is_long && !is_steered => Finishing::Left,
            () => Finishing::Invested,
        };
        // On a large model an iteration more is far cheaper than the vertex that would have to make up for it.
        verifier.is_termwise = finishing == Finishing::Left || !(is_quick || finishing == Finishing::Demanded);
        finishing
    }

    /// The interior method starts warm if it can, then from a point inside, and then cold.
    fn interior_or_cg(&mut self, verifier: &mut Verifier) {
        let task = verifier.task;
        if !verifier.best.is_vertex {
            self.search.forget();
        }
        let ipm = match &mut self.engine {
            _ if verifier.is_done() => return,
            Engine::Interior(ipm) => ipm,
            Engine::Cg(cg) => return verifier.best = cg.run(task),
            Engine::TooLarge => return,
        };
        self.reduction.iter_mut().for_each(Reduction::free_dormant_rows);
        let reduction = self.reduction.as_ref();
        let is_warm = ipm.load(reduction.map_or(task.lp, |reduction| &reduction.lp));
        let inside = task.inside.map(|x| reduction.map_or_else(|| x.to_vec(), |reduction| reduction.reduce_point(x)));
        let starts = [is_warm.then_some(interior::Start::Warm), inside.as_deref().map(interior::Start::Around)];
        for start in starts.into_iter().flatten() {
            self.pacing.record_run(verifier.run(ipm, reduction, start, Regularisation::DEFAULT), false);
        }
        // Where a run has come near the optimum and stalled, the same settings would stall there again.
        if !(is_warm && verifier.is_in_doubt() && crosses_over(task)) {
            self.pacing.record_run(verifier.run(ipm, reduction, interior::Start::Cold, Regularisation::DEFAULT), true);
        }
    }

    /// Goes on from the interior method's best point to a vertex, as planned or because the point is in doubt.
    fn finish(&mut self, verifier: &mut Verifier, finishing: Finishing) {
        let task = verifier.task;
        let policy = &task.options.policy;
        if !crosses_over(task) || verifier.best.is_vertex {
            return;
        }
        let needed = if self.pacing.is_quick { policy.rescue } else { policy.tie_breaking };
        let most_work = match finishing {
            Finishing::Demanded if verifier.is_in_doubt() => u64::MAX,
            Finishing::Crossed(share) if verifier.is_in_doubt() => self.pacing.budget(share.max(needed), policy),
            _ if verifier.is_in_doubt() => self.pacing.budget(needed, policy),
            _ if verifier.best.status != Status::Optimal => return,
            Finishing::Left => return,
            Finishing::Deferred => return self.deferred = verifier.reduced.take(),
            Finishing::Demanded => u64::MAX,
            Finishing::Crossed(share) => self.pacing.budget(share, policy),
            Finishing::Invested => self.pacing.allowance(policy),
        };
        // An allowance that the solve has nearly used up is no fair try.
        let is_fair = self.pacing.is_steered && most_work >= self.pacing.budget(policy.resolving, policy);
        let vertex = verifier.reduced.clone().and_then(|point| self.crossover(task, point, most_work));
        if vertex.is_none() && is_fair {
            self.pacing.crossovers.record(false);
        }
        verifier.adopt(vertex);
    }

    fn crossover(&mut self, task: Task, (mut x, mut y): Point, most_work: u64) -> Option<Outcome> {
        let reduction = self.reduction.as_mut()?;
        reduction.satisfy_dormant_rows(&mut x, &mut y);
        reduction.refresh(task.lp);
        self.search.run(task, Some(reduction), Start::Point(&x, &y), most_work)
    }

    /// Seeks the vertex that the last solve, which was of the task's LP, has put off. The next solve starts from it.
    pub fn find_deferred_vertex(&mut self, task: Task) -> Option<Outcome> {
        let point = self.deferred.take()?;
        let policy = &task.options.policy;
        let vertex = self.crossover(task, point, self.pacing.budget(policy.investment, policy));
        if vertex.is_none() && !task.is_stopped() {
            self.pacing.crossovers.record(false);
        }
        vertex.filter(|vertex| vertex.status == Status::Optimal)
    }

    /// A point near the optimum cannot be confirmed, and its vertex is dear: on a large model, as much as dozens of runs.
    /// So a steadier run comes first.
    fn rescue(&mut self, verifier: &mut Verifier) {
        let task = verifier.task;
        let (Engine::Interior(ipm), Some(reduction)) = (&mut self.engine, &mut self.reduction) else { return };
        if !crosses_over(task) || !verifier.is_in_doubt() {
            return;
        }
        tracing::debug!("a steadier run");
        reduction.refresh(task.lp);
        reduction.free_dormant_rows();
        verifier.run_again(ipm, reduction, Regularisation::STEADY);
        let policy = &task.options.policy;
        if let Some(point) = verifier.reduced.as_ref().filter(|_| verifier.is_in_doubt()).cloned() {
            verifier.adopt(self.crossover(task, point, self.pacing.budget(policy.rescue, policy)));
        }
    }

    /// The simplex method from no basis, after the interior method has failed.
    fn cold_simplex(&mut self, verifier: &mut Verifier) {
        let task = verifier.task;
        let is_due = !verifier.is_done() && crosses_over(task) && task.options.method.is_none();
        if let Some(reduction) = self.reduction.as_mut().filter(|_| is_due) {
            reduction.refresh(task.lp);
            let most_work = self.pacing.budget(task.options.policy.fallback, &task.options.policy);
            verifier.adopt(self.search.run(task, Some(reduction), Start::Slacks, most_work));
        }
    }

    /// Without an optimum, looks for a proof that there is none.
    fn find_certificate(&mut self, verifier: &mut Verifier) {
        if let (Engine::Interior(ipm), false) = (&mut self.engine, verifier.is_done()) {
            ipm.free_work_vectors();
            self.search = VertexSearch::new(self.search.structure.clone(), None, verifier.task.options);
            certificates::find_certificate(verifier);
        }
    }

    /// The interior method with safer settings, with presolve and without. A small LP goes to the simplex method instead.
    fn retry(&mut self, verifier: &mut Verifier) {
        let task = verifier.task;
        let Engine::Interior(ipm) = &mut self.engine else { return };
        let mut unreduced = None;
        for regularisation in Regularisation::FALLBACKS {
            if verifier.is_done() || (task.is_small() && task.seeks_vertex()) {
                return;
            }
            task.monitor.note("The answer could not be confirmed; trying again with safer settings.");
            if let Some(reduction) = &mut self.reduction {
                reduction.refresh(task.lp);
                reduction.free_dormant_rows();
            }
            verifier.run(ipm, self.reduction.as_ref(), interior::Start::Cold, regularisation);
            if self.reduction.is_some() && !verifier.is_done() {
                ipm.free_work_vectors();
                if let Some(ipm) =
                    unreduced.get_or_insert_with(|| Ipm::new(task.lp, &self.search.structure, task.options))
                {
                    verifier.run(ipm, None, interior::Start::Cold, regularisation);
                    ipm.free_work_vectors();
                }
            }
        }
    }

    /// Checks an optimum term by term. In doubt, and on a small LP, the simplex method has the last word.
    fn confirm(&mut self, task: Task, (outcome, termwise_error): (Outcome, f64)) -> Outcome {
        let options = task.options;
        if outcome.is_vertex || outcome.status == Status::Limit {
            return outcome;
        }
        let own_tolerance = if outcome.method == Method::Cg { CG_TOLERANCE } else { INTERIOR_TOLERANCE };
        let tolerance = options.tolerance.map_or(own_tolerance, |stated| own_tolerance.max(100.0 * stated));
        let is_optimal = outcome.status == Status::Optimal;
        let is_in_doubt = outcome.status == Status::Failed || termwise_error > tolerance;
        let is_wanted = task.is_small() || (is_optimal && options.finish == Finish::Always);
        if task.seeks_vertex() && (is_in_doubt || is_wanted) {
            let near = (outcome.residuals.worst() < NEAR_OPTIMAL).then_some(Start::Point(&outcome.x, &outcome.y));
            for start in near.into_iter().chain([Start::Basis]) {
                if let Some(vertex) = self.search.run(task, None, start, u64::MAX) {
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

    /// Among the optima of the last solve, which was of the task's LP, the vertex that minimises each of `costs` in
    /// turn, and the pivots that it took. `None` if the solve has left no basis, or many pivots would be needed.
    pub fn break_ties(&mut self, task: Task, costs: &[Vec<f64>]) -> Option<(Vec<f64>, usize)> {
        let policy = &task.options.policy;
        let reduction = self.reduction.as_ref().filter(|_| self.search.has_basis(true));
        let most_work = reduction.map_or(u64::MAX, |_| self.pacing.budget(policy.tidying, policy));
        self.search.break_ties(task, reduction, costs, most_work)
    }

    /// A clone that knows nothing of the solves so far.
    pub fn fork(&self) -> Self {
        let engine = match &self.engine {
            Engine::Interior(ipm) => Engine::Interior(Box::new(ipm.fork())),
            Engine::Cg(cg) => Engine::Cg(Box::new(cg.fork())),
            Engine::TooLarge => Engine::TooLarge,
        };
        let reduction = self.reduction.clone();
        Self { reduction, engine, search: self.search.fork(), pacing: self.pacing.restarted(), deferred: None, ..*self }
    }

    /// Makes the next solve start without a basis.
    pub fn forget_basis(&mut self) {
        self.search.forget();
        self.pacing = self.pacing.restarted();
    }

    /// Frees the work vectors while another solver works, unless they hold a warm start and there is room for both.
    pub fn make_room(&mut self, lp: &Lp, options: &Options) {
        let has_room = 2 * self.bytes(lp) <= options.policy.memory();
        if let Engine::Interior(ipm) = &mut self.engine
            && !(has_room && ipm.is_warm())
        {
            ipm.free_work_vectors();
        }
    }

    /// About the most that one solve takes beside what clones share.
    pub fn bytes(&self, lp: &Lp) -> u64 {
        solve_bytes(lp, if let Engine::Interior(ipm) = &self.engine { ipm.factor_entries } else { 0 })
    }

    pub fn structure(&self) -> &Arc<LpStructure> {
        &self.search.structure
    }

    /// For the solver of a like LP.
    pub fn ordering(&self) -> Option<Arc<super::Ordering>> {
        if let Engine::Interior(ipm) = &self.engine { Some(ipm.ordering.clone()) } else { None }
    }

    /// Whether presolve has given up, because the LP seems infeasible.
    pub fn seems_infeasible(&self) -> bool {
        self.reduction.is_none() && matches!(self.engine, Engine::Interior(_))
    }

    pub fn uses_cg(&self) -> bool {
        matches!(self.engine, Engine::Cg(_))
    }

    /// Whether a solve takes no more than some milliseconds, so that any basis is a good start.
    pub fn is_quick(&self) -> bool {
        self.pacing.is_quick
    }
}

/// Whether the simplex method works on the reduced LP, within budgets.
fn crosses_over(task: Task) -> bool {
    task.seeks_vertex() && !task.is_small()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::Silent;
    use crate::solver::tests::build::{INF, with_optimum};
    use crate::solver::tests::large;

    #[test]
    fn a_series_of_long_solves_goes_on_from_a_vertex() {
        let lp = &with_optimum(&mut fastrand::Rng::with_seed(3), 60, false).0.lp();
        let options = &Options { policy: crate::solver::Policy { long_work: 0, ..large().policy }, ..large() };
        let vertices = |is_in_series| {
            let mut solver = Solver::new(lp, LpStructure::default(), options, &Silent);
            let task = Task { high_accuracy: true, is_in_series, ..Task::new(lp, options, &Silent) };
            [(); 2].map(|()| solver.solve(task).is_vertex)
        };
        assert_eq!([false, true].map(vertices), [[false, false], [false, true]]);
    }

    /// In a whole solve, the later steps make up for any one that is broken.
    #[test]
    fn each_step_reaches_its_verdict_by_itself() {
        let (mut dense, _, optimum) = with_optimum(&mut fastrand::Rng::with_seed(3), 60, false);
        let feasible = dense.lp();
        dense.rows.push(dense.cost.clone());
        dense.row_bounds.push((-INF, optimum - 1.0));
        let options = &large();
        let after = |lp: &Lp, step: fn(&mut Solver, &mut Verifier)| {
            let mut verifier = Verifier::new(Task::new(lp, options, &Silent), Method::Interior);
            step(&mut Solver::new(lp, LpStructure::default(), options, &Silent), &mut verifier);
            (verifier.best.status, verifier.best.is_vertex)
        };
        assert_eq!(after(&feasible, Solver::cold_simplex), (Status::Optimal, true));
        let rescue = |solver: &mut Solver, verifier: &mut Verifier| {
            verifier.best.residuals = crate::solver::Residuals { primal: 0.1, dual: 0.1, gap: 0.1 };
            solver.rescue(verifier);
        };
        assert_eq!(after(&feasible, rescue), (Status::Optimal, false));
        assert_eq!(after(&feasible, Solver::retry), (Status::Optimal, false));
        assert_eq!(after(&dense.lp(), Solver::find_certificate), (Status::Infeasible, false));
        let mut solver = Solver::new(&feasible, LpStructure::default(), options, &Silent);
        let [crossed, warm] = [(); 2].map(|()| solver.solve(Task::new(&feasible, options, &Silent)));
        assert_eq!([crossed, warm].map(|found| (found.is_vertex, found.iterations > 0)), [(true, true), (true, false)]);
    }
}
