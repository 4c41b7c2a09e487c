//! One model, prepared once and then asked many questions.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::answer::BINDING;
use super::auxiliary::{self, Auxiliary};
use super::integer::{self, Searcher};
use super::ranging::{Ranging, Subject};
use super::reuse::Precedent;
use super::ties::{Prepared, Ties};
use super::{Achievement, Answer, Attainment, Payoff, Support, Term, payoff};
use crate::model::{Criterion, CriterionError, Instance, Lp, Measure};
use crate::solver::{
    IntegerSearch, LpStructure, Method, Monitor, Options, Ordering, Outcome, Pool, SearchTask, Simplex, Solver, Status,
    Task, check, fix, relative_gap, rounded,
};

/// So many plans of an integer model are handed on to the analyst of a like problem.
const HANDED_ON: usize = 8;

const FIRST_TURN: Duration = Duration::from_secs(20);

/// Holds the auxiliary LP and a solver that stays warm between questions. A clone can work on another thread.
#[derive(Clone)]
pub struct Analyst {
    pub instance: Arc<Instance>,
    pub measures: Arc<[Measure]>,
    options: Options,
    single: Option<Solver>,
    multiple: Option<Prepared>,
    /// For a model with integers.
    searcher: Option<Searcher>,
    /// The estimated utopias that idle time has yet to improve, each with the time of its next search.
    turns: Option<VecDeque<(usize, Duration)>>,
    past: Past,
    /// Where it and its forks put each plan that they find, if those are wanted.
    pub archive: Option<Arc<Mutex<Vec<Support>>>>,
}

/// The last payoff table, optimum and ordering, which may be an earlier analyst's.
#[derive(Clone, Default)]
struct Past {
    precedent: Option<Arc<Precedent>>,
    last_optimum: Option<Arc<Outcome>>,
    ordering: Option<Arc<Ordering>>,
    /// The last plans of an integer model, the newest last.
    plans: Vec<Arc<[f64]>>,
}

impl Analyst {
    /// Quick: the solver's analysis waits for the first question. With no criteria the problem is single-criterion.
    pub fn new(instance: Arc<Instance>, criteria: &[Criterion], options: Options) -> Result<Self, CriterionError> {
        let measures = criteria.iter().map(|criterion| Measure::new(&instance, criterion)).collect::<Result<_, _>>()?;
        Ok(Self::of_measures(instance, measures, options))
    }

    pub fn of_measures(instance: Arc<Instance>, measures: Arc<[Measure]>, options: Options) -> Self {
        Self {
            searcher: Searcher::new(&instance),
            instance,
            measures,
            options,
            single: None,
            multiple: None,
            turns: None,
            past: Past::default(),
            archive: None,
        }
    }

    /// Starts from what an analyst of a like problem has found, as far as that holds or helps.
    pub fn succeed(&mut self, earlier: Self) {
        if (earlier.options.method, earlier.options.tolerance) == (self.options.method, self.options.tolerance) {
            self.past = Past { ordering: earlier.ordering(), ..earlier.past };
            self.past.plans.retain(|plan| plan.len() == self.instance.lp.column_count());
        }
    }

    pub fn has_integers(&self) -> bool {
        self.searcher.is_some()
    }

    /// Lets the searches for integers start from a plan's.
    pub fn remember(&mut self, columns: &[f64]) {
        let Some(searcher) = self.searcher.as_mut().filter(|_| columns.len() == self.instance.lp.column_count()) else {
            return;
        };
        self.multiple.iter().for_each(|prepared| searcher.remember(columns, prepared.auxiliary.values(columns)));
        self.past.plans.drain(..self.past.plans.len().saturating_sub(HANDED_ON - 1));
        self.past.plans.push(columns.into());
    }

    pub fn ordering(&self) -> Option<Arc<Ordering>> {
        let solver = self.multiple.as_ref().map(|prepared| &prepared.solver).or(self.single.as_ref());
        solver.and_then(Solver::ordering).or(self.past.ordering.clone())
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Whether the next move can start from an optimal vertex.
    pub fn has_vertex(&self) -> bool {
        self.past.last_optimum.is_some()
    }

    /// Whether CG gives the answers: because it was asked for, or because `METHOD AUTO` has fallen back on it.
    pub fn uses_cg(&self) -> bool {
        self.options.method == Some(Method::Cg)
            || self.multiple.as_ref().is_some_and(|prepared| prepared.solver.uses_cg())
    }

    /// Takes new options, and keeps the analysis where they allow.
    pub fn set_options(&mut self, options: Options) {
        if (options.method, options.unscaled) != (self.options.method, self.options.unscaled) {
            self.single = None;
            self.multiple = None;
            self.searcher = Searcher::new(&self.instance);
        }
        self.options = options;
    }

    fn prepare(&mut self, monitor: &dyn Monitor) -> (&mut Prepared, Option<&mut Searcher>, &Options) {
        let prepared = self.multiple.get_or_insert_with(|| {
            let auxiliary = Auxiliary::new(&self.instance, &self.measures);
            let structure = LpStructure { ordering: self.past.ordering.take(), ..auxiliary.structure() };
            let solver = Solver::new(&auxiliary.lp, structure, &self.options, monitor);
            if let Some(searcher) = &mut self.searcher {
                self.past.plans.iter().for_each(|plan| searcher.remember(plan, auxiliary.values(plan)));
            }
            Prepared { auxiliary, solver }
        });
        (prepared, self.searcher.as_mut(), &self.options)
    }

    /// A pool, and for each of its workers an analyst that shares this one's analysis and none of its answers.
    pub fn fork(&mut self, monitor: &dyn Monitor) -> (Pool, Vec<Self>) {
        let (prepared, _, options) = self.prepare(monitor);
        let pool = prepared.pool(options, usize::MAX);
        let fork = |_| Self {
            instance: self.instance.clone(),
            measures: self.measures.clone(),
            searcher: self.searcher.as_ref().map(Searcher::fork),
            options: Options { threads: Some(1), ..self.options.clone() },
            single: None,
            multiple: self.multiple.as_ref().map(Prepared::fork),
            turns: None,
            past: Past::default(),
            archive: self.archive.clone(),
        };
        let analysts = (0..pool.workers).map(fork).collect();
        (pool, analysts)
    }

    /// Optimises the model's own objective.
    pub fn optimise(&mut self, monitor: &dyn Monitor) -> Answer {
        let started = Instant::now();
        let Instance { lp, sense, .. } = &*self.instance;
        let solver = self.single.get_or_insert_with(|| {
            let state_equations = self.instance.state_equations();
            let ordering = self.past.ordering.take();
            Solver::new(lp, LpStructure { state_equations, ordering, ..LpStructure::default() }, &self.options, monitor)
        });
        let task = Task { near: self.past.last_optimum.as_deref(), ..Task::new(lp, &self.options, monitor) };
        let outcome = match IntegerSearch::new(self.instance.whole_columns()) {
            None => solver.solve(task),
            Some(mut search) => {
                let starts: Vec<_> =
                    self.past.plans.last().map(|plan| rounded(&search.integers, plan)).into_iter().collect();
                let show = |x: &[f64], objective: f64, bound: f64| {
                    monitor.incumbent(&[], x, sense.sign() * objective, relative_gap(objective, bound, false));
                };
                let on_plan = Some(&show as _).filter(|_| self.options.is_watched);
                let wishes =
                    SearchTask { starts: &starts, on_plan, shown_unit: Some(sense.sign()), ..SearchTask::default() };
                search.solve(solver, task, wishes)
            }
        };
        let answer = Answer::new(&self.instance, None, &outcome, &self.options, started);
        self.keep(outcome);
        answer
    }

    fn archive(&self, outcome: &Outcome) {
        if let Some(mut archive) = self.archive.as_ref().filter(|_| outcome.has_plan()).and_then(|own| own.lock().ok())
        {
            let columns = outcome.x[..self.instance.lp.column_count()].to_vec();
            archive.push(Support { values: self.values(&columns), columns, ..Support::default() });
        }
    }

    /// Keeps what the next solve can start from.
    fn keep(&mut self, outcome: Outcome) {
        self.archive(&outcome);
        if self.has_integers() && outcome.has_plan() {
            self.remember(&outcome.x[..self.instance.lp.column_count()]);
        }
        let is_start = outcome.status == Status::Optimal && outcome.is_vertex && !self.has_integers();
        self.past.last_optimum = is_start.then(|| Arc::new(outcome));
    }

    /// The payoff table, or the answer (infeasible, limit or failed) that stood in its way.
    pub fn payoff(&mut self, monitor: &dyn Monitor) -> Result<Payoff, Box<Answer>> {
        let _span = tracing::info_span!("payoff", criteria = self.measures.len()).entered();
        let started = Instant::now();
        let (instance, measures) = (&self.instance.clone(), &self.measures.clone());
        let precedent = self.past.precedent.clone();
        let (prepared, searcher, options) = self.prepare(monitor);
        let options = &options.timed_from(started);
        let rows = match searcher {
            Some(searcher) => integer::Table { measures, options, monitor }.rows(prepared, searcher),
            None => payoff::Table { instance, precedent: precedent.as_deref(), measures, options, monitor }
                .rows(prepared)
                .map(|rows| (rows, Vec::new())),
        };
        let (rows, estimates) =
            rows.map_err(|outcome| Answer::new(instance, Some(&prepared.auxiliary.lp), &outcome, options, started))?;
        rows.iter().flatten().for_each(|row| self.remember(&row.plan.columns));
        self.past.precedent =
            Some(Arc::new(Precedent { instance: instance.clone(), measures: measures.clone(), rows }));
        Ok(Payoff { estimates, ..payoff::summarise(measures, &self.payoff_plans(), started.elapsed().as_secs_f64()) })
    }

    /// Uses idle time for the utopias that the payoff table has only estimated, until each is proved or has had a search as
    /// long as `MTIME`. They take turns, each longer than the last. The monitor hears of each better value.
    pub fn improve_utopias(&mut self, payoff: &Payoff, monitor: &dyn Monitor) {
        let measures = &self.measures.clone();
        let longest = self.options.time_limit.unwrap_or(Duration::MAX);
        let first_turns = || payoff.estimates.iter().map(|own| (own.criterion, FIRST_TURN.min(longest))).collect();
        let mut turns: VecDeque<_> = self.turns.take().unwrap_or_else(first_turns);
        while let Some(&(criterion, time)) = turns.front()
            && let (prepared, Some(searcher), options) = self.prepare(monitor)
        {
            let best = integer::Table { measures, options, monitor }.utopia(criterion, prepared, searcher, Some(time));
            let status = best.status;
            self.keep(best);
            if monitor.cancelled() {
                break;
            }
            turns.pop_front();
            let goes_on = status == Status::Limit && time < longest;
            turns.extend(goes_on.then(|| (criterion, time.saturating_mul(4).min(longest))));
        }
        self.turns = Some(turns);
    }

    /// The plan of each row that has one, if this analyst has computed the payoff table; otherwise none.
    pub fn payoff_plans(&self) -> Vec<Option<&Support>> {
        let own = self.past.precedent.iter().filter(|precedent| Arc::ptr_eq(&precedent.measures, &self.measures));
        own.flat_map(|own| &own.rows).map(|row| row.as_ref().map(|row| &row.plan)).collect()
    }

    /// The Pareto-optimal plan that minimises the achievement.
    pub fn project(&mut self, achievement: &Achievement, monitor: &dyn Monitor) -> Answer {
        let started = Instant::now();
        let instance = self.instance.clone();
        let measures = self.measures.clone();
        let last = self.past.last_optimum.take();
        let (prepared, searcher, options) = self.prepare(monitor);
        monitor.stage("reference point");
        prepared.auxiliary.ask_achievement(achievement);
        let outcome = match searcher {
            Some(searcher) => searcher.project(prepared, achievement, options, monitor),
            None => {
                let ties = Ties::new(&prepared.auxiliary, achievement);
                prepared.solve_with_ties(&ties, last.as_deref(), options, monitor)
            }
        };
        let auxiliary = &prepared.auxiliary;
        let mut answer = Answer::new(&instance, Some(&auxiliary.lp), &outcome, options, started);
        let values: Option<Vec<f64>> =
            answer.plan.as_ref().map(|_| measures.iter().map(|m| m.value(&outcome.x)).collect());
        let worst = values.iter().flat_map(|values| achievement.misses(values)).fold(f64::NEG_INFINITY, f64::max);
        let near = |a: f64, b: f64| (a - b).abs() <= BINDING * b.abs().max(1.0);
        let attainments = achievement.terms.iter().enumerate().map(|(k, term)| {
            let value = values.as_ref().map(|values| values[k]);
            let binds = |value: f64| {
                term.miss(value).is_some_and(|miss| near(miss, worst))
                    || term.limit.is_some_and(|limit| near(value, limit))
            };
            let price = if value.is_some() { auxiliary.price(k, &outcome.y) } else { 0.0 };
            let Term { active, weight, scale, rfp, .. } = *term;
            Attainment { active, weight, scale, rfp, value, price, binding: value.is_some_and(binds) }
        });
        answer.criteria = attainments.collect();
        if answer.plan.is_some() && instance.is_joint() {
            answer.by_scenario = measures.iter().map(|measure| measure.scenario_values(&outcome.x)).collect();
        }
        answer.objective = values.map(|values| achievement.value(&values) + 0.0);
        answer.seconds = started.elapsed().as_secs_f64();
        self.keep(outcome);
        answer
    }

    /// An integer plan within `gap` of the least achievement. Ties are not broken.
    pub fn search(&mut self, achievement: &Achievement, gap: f64, monitor: &dyn Monitor) -> Outcome {
        let (prepared, Some(searcher), options) = self.prepare(monitor) else { return Outcome::default() };
        prepared.auxiliary.ask_achievement(achievement);
        let task = SearchTask { absolute_gap: Some(gap), ..SearchTask::default() };
        let outcome = searcher.solve(prepared, task, options, monitor);
        self.archive(&outcome);
        outcome
    }

    /// Uses idle time for the vertex that the last projection has put off. Its answer stays as it is.
    pub fn prepare_moves(&mut self, monitor: &dyn Monitor) {
        let Some(Prepared { auxiliary, solver, .. }) = &mut self.multiple else { return };
        if let Some(vertex) = solver.find_deferred_vertex(Task::new(&auxiliary.lp, &self.options, monitor)) {
            self.past.last_optimum = Some(Arc::new(vertex));
        }
    }

    /// Ranging at an answer to the achievement, or without one to the model's own objective. `None` if the answer has
    /// no plan, or lacks multipliers that cannot be found again. Integers stay as they are.
    pub fn ranging(
        &mut self,
        answer: &Answer,
        achievement: Option<&Achievement>,
        subjects: &[Subject],
        monitor: &dyn Monitor,
    ) -> Option<Vec<Ranging>> {
        let plan = answer.plan.as_ref()?;
        let instance = self.instance.clone();
        let integers = instance.whole_columns();
        let fixed = |mut lp: Lp| {
            fix(&mut lp, integers, &rounded(integers, &plan.column_values));
            lp
        };
        let is_cancelled = &|| monitor.cancelled();
        let Some(achievement) = achievement else {
            let sign = instance.sense.sign();
            let y: Vec<_> = plan.row_duals.iter().map(|dual| sign * dual).collect();
            let basis = &mut Simplex::at(&fixed(instance.lp.clone()), &plan.column_values, &y, is_cancelled)?;
            return subjects
                .iter()
                .map(|&own| (!is_cancelled()).then(|| Ranging::of(own, basis, Some(sign))))
                .collect();
        };
        let known = self.multiple.as_ref().map(|prepared| prepared.auxiliary.clone());
        let mut auxiliary = known.unwrap_or_else(|| Auxiliary::new(&instance, &self.measures));
        auxiliary.ask_achievement(achievement);
        auxiliary.lp = fixed(auxiliary.lp);
        let x = auxiliary.optimum(&plan.column_values);
        let is_whole = plan.row_duals.len() + answer.multipliers.len() == auxiliary.lp.row_count();
        let multipliers =
            if is_whole { answer.multipliers.clone() } else { self.project(achievement, monitor).multipliers };
        let y = [&plan.row_duals[..], &multipliers].concat();
        let fits = || y.len() == auxiliary.lp.row_count() && check::residuals(&auxiliary.lp, &x, &y).worst() <= BINDING;
        (is_whole || fits()).then_some(())?;
        let basis = &mut Simplex::at(&auxiliary.lp, &x, &y, is_cancelled)?;
        let of = |&subject: &Subject| match subject {
            _ if is_cancelled() => None,
            Subject::Criterion(k) => {
                Some(Ranging { subject, bound: auxiliary.rfp_range(k, &achievement.terms[k], basis), cost: None })
            }
            _ => Some(Ranging::of(subject, basis, None)),
        };
        subjects.iter().map(of).collect()
    }

    /// Minimises `Σ weightᵢ · sᵢ · valueᵢ`, without limits. Ties are not broken. A search for integers that is stopped
    /// gives its best plan, as an estimate.
    pub fn weighted_sum(&mut self, weights: &[f64], monitor: &dyn Monitor) -> Result<Support, Status> {
        let (prepared, searcher, options) = self.prepare(monitor);
        prepared.auxiliary.ask_weighted_sum(weights);
        let outcome = match searcher {
            Some(searcher) => {
                let cost = prepared.auxiliary.lp.cost.clone();
                prepared.auxiliary.ask_cost(&cost);
                let patience = options.is_watched.then_some(integer::WATCHED_PATIENCE);
                let shown_unit = prepared.auxiliary.shown_unit();
                searcher.solve(prepared, SearchTask { patience, shown_unit, ..SearchTask::default() }, options, monitor)
            }
            None => {
                let task = Task::new(&prepared.auxiliary.lp, options, monitor);
                prepared.solver.solve(Task { high_accuracy: true, is_in_series: true, ..task })
            }
        };
        if !outcome.has_plan() || (outcome.status == Status::Limit && monitor.cancelled()) {
            return Err(outcome.status);
        }
        self.archive(&outcome);
        let Outcome { status, x: mut columns, is_vertex, .. } = outcome;
        columns.truncate(self.instance.lp.column_count());
        let is_estimate = status == Status::Limit;
        Ok(Support { values: self.values(&columns), columns, is_vertex, is_estimate, ..Support::default() })
    }

    /// The criteria's values at a plan.
    pub fn values(&self, columns: &[f64]) -> Vec<f64> {
        self.measures.iter().map(|measure| measure.value(columns)).collect()
    }

    /// The single-criterion LP whose optimum is the achievement, and the names of the rows and columns that follow
    /// the model's own. Its first added columns hold the criteria's values, bounded by their limits.
    pub fn auxiliary_lp(&self, achievement: &Achievement) -> (Lp, Vec<String>, Vec<String>) {
        let mut auxiliary = Auxiliary::plain(&self.instance, &self.measures);
        auxiliary.ask_achievement(achievement);
        let (rows, columns) = auxiliary::names(&self.instance, &self.measures);
        (auxiliary.lp, rows, columns)
    }
}
