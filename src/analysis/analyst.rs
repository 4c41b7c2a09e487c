//! One model, prepared once and then asked many questions.

use std::sync::Arc;
use std::time::Instant;

use super::auxiliary::{self, Auxiliary};
use super::ranging::{Ranging, Subject};
use super::reuse::Precedent;
use super::ties::{Choice, Prepared};
use super::{Achievement, Answer, Attainment, Payoff, Plan, Support, Term, payoff};
use crate::model::{Criterion, CriterionError, Instance, Lp, Measure};
use crate::solver::{
    Continuous, LpStructure, Method, Monitor, Optimiser, Options, Ordering, Outcome, Pool, Simplex, Solver, Status,
    Task, check,
};

/// Under this MEPS the sum of the misses is lost in the solver's tolerance, and ties are broken by a second solve.
const FAINT_MEPS: f64 = 1e-4;

/// The same holds for a criterion whose weight, times MEPS, is below this share of the largest.
const FAINT_WEIGHT: f64 = 1e-5;

/// Misses this close to the largest, and values this close to their limit, bind.
const BINDING: f64 = 1e-6;

const WASTEFUL: &str = "warning: ties could not be broken by the criteria's means, so a scenario that does not set a \
    criterion may be run worse than it need be";

/// Holds the auxiliary LP and a solver that stays warm between questions. A clone can work on another thread.
#[derive(Clone)]
pub struct Analyst {
    pub instance: Arc<Instance>,
    pub measures: Arc<[Measure]>,
    /// Gives every answer, and says what may be assumed of it.
    pub optimiser: &'static dyn Optimiser,
    options: Options,
    single: Option<Solver>,
    multiple: Option<Prepared>,
    past: Past,
}

/// The last payoff table, optimum and ordering, which may be an earlier analyst's.
#[derive(Clone, Default)]
struct Past {
    precedent: Option<Arc<Precedent>>,
    last_optimum: Option<Arc<Outcome>>,
    ordering: Option<Arc<Ordering>>,
}

impl Analyst {
    /// Quick: the solver's analysis waits for the first question. With no criteria the problem is single-criterion.
    pub fn new(instance: Arc<Instance>, criteria: &[Criterion], options: Options) -> Result<Self, CriterionError> {
        let measures = criteria.iter().map(|criterion| Measure::new(&instance, criterion)).collect::<Result<_, _>>()?;
        Ok(Self::of_measures(instance, measures, options))
    }

    pub fn of_measures(instance: Arc<Instance>, measures: Arc<[Measure]>, options: Options) -> Self {
        Self {
            instance,
            measures,
            optimiser: &Continuous,
            options,
            single: None,
            multiple: None,
            past: Past::default(),
        }
    }

    /// Starts from what an analyst of a like problem has found, as far as that holds or helps.
    pub fn succeed(&mut self, earlier: Self) {
        if (earlier.options.method, earlier.options.tolerance) == (self.options.method, self.options.tolerance) {
            self.past = Past { ordering: earlier.ordering(), ..earlier.past };
        }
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
        }
        self.options = options;
    }

    fn prepare(&mut self, monitor: &dyn Monitor) -> (&mut Prepared, &Options) {
        let prepared = self.multiple.get_or_insert_with(|| {
            let auxiliary = Auxiliary::new(&self.instance, &self.measures);
            let structure = LpStructure { ordering: self.past.ordering.take(), ..auxiliary.structure() };
            let solver = Solver::new(&auxiliary.lp, structure, &self.options, monitor);
            Prepared { auxiliary, solver, optimiser: self.optimiser }
        });
        (prepared, &self.options)
    }

    /// A pool, and for each of its workers an analyst that shares this one's analysis and none of its answers.
    pub fn fork(&mut self, monitor: &dyn Monitor) -> (Pool, Vec<Self>) {
        let (prepared, options) = self.prepare(monitor);
        let pool = prepared.pool(options, usize::MAX);
        let fork = |_| Self {
            instance: self.instance.clone(),
            measures: self.measures.clone(),
            optimiser: self.optimiser,
            options: Options { threads: Some(1), ..self.options.clone() },
            single: None,
            multiple: self.multiple.as_ref().map(Prepared::fork),
            past: Past::default(),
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
        let outcome = self.optimiser.solve(solver, task);
        let answer = answer(lp, lp, &outcome, sense.sign(), started);
        self.past.last_optimum = answer.is_vertex.then(|| Arc::new(outcome));
        answer
    }

    /// The payoff table, or the answer (infeasible, limit or failed) that stood in its way.
    pub fn payoff(&mut self, monitor: &dyn Monitor) -> Result<Payoff, Box<Answer>> {
        let _span = tracing::info_span!("payoff", criteria = self.measures.len()).entered();
        let started = Instant::now();
        let (instance, measures) = (&self.instance.clone(), &self.measures.clone());
        let precedent = self.past.precedent.clone();
        let (prepared, options) = self.prepare(monitor);
        let deadline = options.time_limit.and_then(|limit| started.checked_add(limit));
        let options = &Options { deadline, ..options.clone() };
        let rows =
            payoff::Table { instance, precedent: precedent.as_deref(), measures, options, monitor }.rows(prepared);
        let rows = rows.map_err(|outcome| answer(&instance.lp, &prepared.auxiliary.lp, &outcome, 1.0, started))?;
        self.past.precedent =
            Some(Arc::new(Precedent { instance: instance.clone(), measures: measures.clone(), rows }));
        Ok(payoff::summarise(measures, &self.payoff_plans(), started.elapsed().as_secs_f64()))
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
        let (prepared, options) = self.prepare(monitor);
        monitor.stage("reference point");
        prepared.auxiliary.ask_achievement(achievement);
        let tie_costs: Vec<_> =
            tie_weights(achievement).iter().map(|weights| prepared.auxiliary.cost(weights)).collect();
        let means = prepared.auxiliary.cost_of_means(achievement);
        let has_ties = !tie_costs.is_empty() || means.is_some();
        let task = Task::new(&prepared.auxiliary.lp, options, monitor);
        let task = Task { high_accuracy: has_ties, near: last.as_deref(), ..task };
        let mut outcome = prepared.optimiser.solve(&mut prepared.solver, task);
        if has_ties && outcome.status == Status::Optimal {
            let by_means = means
                .map(|means| prepared.break_ties(&outcome, &[&tie_costs[..], &[means]].concat(), options, monitor));
            let choice = match by_means {
                Some(choice @ (Ok(Choice { ray: None, .. }) | Err(Status::Limit))) => choice,
                failed => {
                    failed.inspect(|_| monitor.note(WASTEFUL));
                    prepared.break_ties(&outcome, &tie_costs, options, monitor)
                }
            };
            match choice {
                // A criterion then gains without end while none loses, so no plan is Pareto-optimal.
                Ok(Choice { ray: Some(ray), .. }) => (outcome.status, outcome.ray) = (Status::Unbounded, ray),
                Ok(choice) => {
                    outcome.x = choice.x;
                    outcome.iterations += choice.iterations;
                    outcome.pivots += choice.pivots;
                    outcome.is_vertex = choice.is_vertex;
                }
                Err(status) => outcome.status = status,
            }
        }
        let auxiliary = &prepared.auxiliary;
        let mut answer = answer(&instance.lp, &auxiliary.lp, &outcome, 1.0, started);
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
        self.past.last_optimum = answer.is_vertex.then(|| Arc::new(outcome));
        answer
    }

    /// Uses idle time for the vertex that the last projection has put off. Its answer stays as it is.
    pub fn prepare_moves(&mut self, monitor: &dyn Monitor) {
        let Some(Prepared { auxiliary, solver, .. }) = &mut self.multiple else { return };
        if let Some(vertex) = solver.find_deferred_vertex(Task::new(&auxiliary.lp, &self.options, monitor)) {
            self.past.last_optimum = Some(Arc::new(vertex));
        }
    }

    /// Ranging at an answer to the achievement, or without one to the model's own objective. `None` if the answer has
    /// no plan or no basis, or lacks multipliers that cannot be found again.
    pub fn ranging(
        &mut self,
        answer: &Answer,
        achievement: Option<&Achievement>,
        subjects: &[Subject],
        monitor: &dyn Monitor,
    ) -> Option<Vec<Ranging>> {
        let plan = answer.plan.as_ref().filter(|_| self.optimiser.guarantees().basis)?;
        let instance = self.instance.clone();
        let is_cancelled = &|| monitor.cancelled();
        let Some(achievement) = achievement else {
            let sign = instance.sense.sign();
            let y: Vec<_> = plan.row_duals.iter().map(|dual| sign * dual).collect();
            let basis = &mut Simplex::at(&instance.lp, &plan.column_values, &y, is_cancelled)?;
            return subjects
                .iter()
                .map(|&own| (!is_cancelled()).then(|| Ranging::of(own, basis, Some(sign))))
                .collect();
        };
        let known = self.multiple.as_ref().map(|prepared| prepared.auxiliary.clone());
        let mut auxiliary = known.unwrap_or_else(|| Auxiliary::new(&instance, &self.measures));
        auxiliary.ask_achievement(achievement);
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

    /// Minimises `Σ weightᵢ · sᵢ · valueᵢ`, without limits. Ties are not broken.
    pub fn weighted_sum(&mut self, weights: &[f64], monitor: &dyn Monitor) -> Result<Support, Status> {
        let (Prepared { auxiliary, solver, optimiser }, options) = self.prepare(monitor);
        auxiliary.ask_weighted_sum(weights);
        let task = Task { high_accuracy: true, ..Task::new(&auxiliary.lp, options, monitor) };
        let Outcome { status, x: mut columns, is_vertex, .. } = optimiser.solve(solver, task);
        columns.truncate(self.instance.lp.column_count());
        if status == Status::Optimal {
            Ok(Support { values: self.values(&columns), columns, is_vertex, ..Support::default() })
        } else {
            Err(status)
        }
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

/// The weighted sums that choose among the achievement's optima, where its own sum of misses is too faint for that.
fn tie_weights(achievement: &Achievement) -> Vec<Vec<f64>> {
    let terms = &achievement.terms;
    let weights: Vec<_> = terms.iter().filter(|term| term.active).map(|term| term.weight).collect();
    let spread = weights.iter().copied().fold(f64::INFINITY, f64::min) / weights.iter().copied().fold(0.0, f64::max);
    let is_lopsided = spread < 1.0 && achievement.meps.max(FAINT_MEPS) * spread < FAINT_WEIGHT;
    let by_factor = (achievement.meps < FAINT_MEPS).then(|| terms.iter().map(Term::factor).collect());
    let evenly = is_lopsided.then(|| terms.iter().map(|term| term.factor() / term.weight).collect());
    by_factor.into_iter().chain(evenly).filter(|_| weights.len() > 1).collect()
}

/// The outcome of `solved`, cut down to the rows and columns of `model`. `sign` restores the objective's sense.
fn answer(model: &Lp, solved: &Lp, outcome: &Outcome, sign: f64, started: Instant) -> Answer {
    let optimal = outcome.status == Status::Optimal;
    let runaways = outcome.ray.iter().copied().enumerate().take(model.column_count());
    Answer {
        status: outcome.status,
        objective: optimal.then_some(sign * outcome.objective + 0.0),
        method: outcome.method,
        iterations: outcome.iterations,
        pivots: outcome.pivots,
        is_vertex: optimal && outcome.is_vertex,
        residuals: outcome.residuals,
        criteria: Vec::new(),
        by_scenario: Vec::new(),
        plan: optimal.then(|| plan(model, solved, outcome, sign)),
        multipliers: outcome.y.iter().skip(model.row_count()).filter(|_| optimal).copied().collect(),
        ray: runaways.filter(|&(_, rate)| rate != 0.0).collect(),
        seconds: started.elapsed().as_secs_f64(),
    }
}

/// Only what is on a bound has a dual, and a row within the last digits of its terms from a bound is on it. Adding zero turns
/// −0 into 0.
fn plan(model: &Lp, solved: &Lp, Outcome { x, y, is_vertex, .. }: &Outcome, sign: f64) -> Plan {
    const ROUNDING: f64 = 4.0 * f64::EPSILON;
    let column_values: Vec<f64> = x[..model.column_count()].iter().map(|x| x + 0.0).collect();
    let mut column_duals = solved.reduced_costs(x, y);
    column_duals.truncate(model.column_count());
    for ((dual, &x), (lower, upper)) in column_duals.iter_mut().zip(x).zip(model.columns.iter()) {
        let bound = if *dual > 0.0 { lower } else { upper };
        *dual = if (x - bound).abs() <= BINDING * x.abs().max(1.0) { sign * *dual + 0.0 } else { 0.0 };
    }
    let row_value = |((value, size), (lower, upper)): ((f64, f64), (f64, f64))| {
        [lower, upper].into_iter().find(|bound| (value - bound).abs() <= ROUNDING * size).unwrap_or(value) + 0.0
    };
    let row_values = model.row_sums(&column_values).into_iter().zip(model.rows.iter()).map(row_value).collect();
    let noise = if *is_vertex { 0.0 } else { ROUNDING * y.iter().fold(0.0, |largest, y| y.abs().max(largest)) };
    let row_duals = y[..model.row_count()].iter().map(|y| if y.abs() > noise { sign * y } else { 0.0 }).collect();
    column_duals.iter_mut().filter(|dual| dual.abs() <= noise).for_each(|dual| *dual = 0.0);
    Plan { column_values: column_values.into(), column_duals: column_duals.into(), row_values, row_duals }
}
