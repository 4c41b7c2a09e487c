//! Answers requests, and keeps the solver warm from one to the next.

use std::sync::Arc;
use std::time::Instant;

use jiff::Timestamp;

use super::job::{Ending, Request, Response, Task};
use crate::analysis::explain::{self, Explanation, Limits};
use crate::analysis::front::{self, Front};
use crate::analysis::{Achievement, Analyst, Answer, LevelError, Payoff, find_levels};
use crate::model::{Criterion, Diagnostic, Instance, Key, Settings, Severity};
use crate::session::{Error, Inputs, Keyed};
use crate::solver::{Method, Monitor, Status};

/// Takes each response as soon as it is made.
type Publish<'a> = &'a mut (dyn FnMut(Response) + Send);

#[derive(Clone)]
struct Prepared {
    inputs: Inputs,
    instance: Arc<Instance>,
    analyst: Analyst,
    payoff: Option<Arc<Payoff>>,
    /// The settings that the log has been told about.
    told: Option<Settings>,
    /// Whether the cost of the requirements has been looked at.
    is_appraised: bool,
}

#[derive(Clone, Default)]
pub struct Worker {
    instance: Option<Keyed<Arc<Instance>>>,
    prepared: Option<Prepared>,
}

impl Worker {
    pub fn answer(&mut self, request: &Request, monitor: &dyn Monitor, publish: Publish) -> Ending {
        match self.attempt(request, monitor, publish) {
            Err(error) => Ending::Failed(error),
            Ok(()) if monitor.cancelled() => Ending::Cancelled,
            Ok(()) => Ending::Done,
        }
    }

    /// Uses the idle time after a request, until its budget is spent or the monitor cancels.
    pub fn refine(&mut self, request: &Request, monitor: &dyn Monitor) {
        if let (Some(steering), Some(prepared)) = (&request.steering, &mut self.prepared)
            && prepared.inputs.same_criteria(&request.inputs)
            && let Some(achievement) = prepared.achievement()
        {
            // The basis stays where the user is, so that the next move is near it.
            let mut spare = prepared.analyst.has_vertex().then(|| prepared.analyst.clone());
            steering.refine(spare.as_mut().unwrap_or(&mut prepared.analyst), &achievement, monitor);
        }
    }

    fn attempt(&mut self, request: &Request, monitor: &dyn Monitor, publish: Publish) -> Result<(), Error> {
        let inputs = &request.inputs;
        let mut instance = self.instance(request, monitor)?;
        if request.instance.as_ref().is_none_or(|known| !Arc::ptr_eq(known, &instance)) {
            publish(Response::Instance(instance.clone()));
        }
        if request.task == Task::Prepare || monitor.cancelled() {
            return Ok(());
        }
        let started = Instant::now();
        if instance.lacks_levels() {
            match find_levels(&instance, &inputs.options(), monitor) {
                Ok(levels) => {
                    Arc::make_mut(&mut instance).set_levels(&levels);
                    self.instance = Some(Keyed { inputs: inputs.clone(), value: instance.clone() });
                    publish(Response::Instance(instance.clone()));
                }
                // The solves that follow find and explain the same.
                Err(LevelError::Unsolved(Status::Infeasible)) => {}
                Err(_) if monitor.cancelled() => return Ok(()),
                Err(LevelError::Unsolved(status)) => {
                    let answer = Arc::new(Answer::without_verdict(status, started.elapsed().as_secs_f64()));
                    publish(Response::Answer { answer, payoff: None, time: Timestamp::now(), levels: Vec::new() });
                    return Ok(());
                }
                Err(error) => return Err(Error::Refused(error.to_string())),
            }
        }
        if request.task == Task::Levels {
            return Ok(());
        }
        if let Some(ranges) = request.ranges.as_deref().filter(|_| request.task == Task::Ranges) {
            return ranges.clone().fill(inputs, &instance, monitor, &mut |so_far| publish(Response::Ranges(so_far)));
        }
        let level_seconds = started.elapsed().as_secs_f64();
        if let Task::Front { .. } = request.task {
            front::check_count(inputs.criteria().len())?;
        }
        let prepared = self.prepare(inputs, instance.clone())?;
        if !inputs.criteria().is_empty() {
            publish(Response::Measures(prepared.analyst.measures.clone()));
        }
        let answer = prepared.work(request, monitor, publish)?;
        if request.task == Task::Ranging {
            return prepared.ranging(request, monitor, publish);
        }
        let Some(mut answer) = answer else { return Ok(()) };
        answer.seconds += level_seconds;
        if let Task::Front { .. } = request.task {
            publish(Response::Front(Arc::new(Front::missing(answer.status, vec![None; inputs.criteria().len()]))));
        }
        if matches!(answer.status, Status::Limit | Status::Failed) && monitor.cancelled() {
            return Ok(());
        }
        tracing::info!(status = answer.status.word(), answer.iterations, answer.seconds, answer.objective, "solved");
        let answer = Arc::new(answer);
        let payoff = prepared.payoff.clone();
        prepared.tell(&answer, monitor);
        let is_classic = request.is_from_folder || inputs.problem.settings.is_given(Key::Nstv);
        let plan = answer.plan.as_ref().filter(|_| is_classic && answer.status == Status::Optimal);
        if let Some(warning) = plan.and_then(|plan| explain::held_states(&inputs.problem, &instance, plan)) {
            monitor.note(&warning);
        }
        publish(Response::Answer { answer: answer.clone(), payoff, time: Timestamp::now(), levels: instance.levels() });
        if request.task == Task::Solve {
            let explanation = explain(prepared, &answer, monitor);
            explanation.into_iter().for_each(|found| publish(Response::Explanation(Arc::new(found))));
            prepared.appraise_requirements(&answer, monitor);
        }
        Ok(())
    }

    fn instance(&mut self, request: &Request, monitor: &dyn Monitor) -> Result<Arc<Instance>, Error> {
        let own = self.instance.as_ref().filter(|known| known.inputs.same_instance(&request.inputs));
        let known = [request.instance.as_ref(), own.map(|known| &known.value)];
        let instance = match known.into_iter().flatten().min_by_key(|instance| instance.lacks_levels()) {
            Some(instance) => instance.clone(),
            None => {
                let (instance, remarks) = Instance::new(&request.inputs.problem)?;
                let warnings = remarks.iter().filter(|remark| remark.severity > Severity::Note);
                warnings.for_each(|warning| monitor.note(&format!("warning: {}", warning.headline())));
                if request.steering.is_some() {
                    instance.constraints();
                }
                Arc::new(instance)
            }
        };
        self.instance = Some(Keyed { inputs: request.inputs.clone(), value: instance.clone() });
        Ok(instance)
    }

    fn prepare(&mut self, inputs: &Inputs, instance: Arc<Instance>) -> Result<&mut Prepared, Error> {
        let prepared = match self.prepared.take() {
            Some(mut prepared)
                if prepared.inputs.same_criteria(inputs) && prepared.instance.levels() == instance.levels() =>
            {
                if prepared.inputs.options() != inputs.options() {
                    prepared.analyst.set_options(inputs.options());
                }
                Prepared { inputs: inputs.clone(), ..prepared }
            }
            earlier => {
                let mut analyst = Analyst::new(instance.clone(), inputs.criteria(), inputs.options())?;
                earlier.into_iter().for_each(|earlier| analyst.succeed(earlier.analyst));
                Prepared { inputs: inputs.clone(), instance, analyst, payoff: None, told: None, is_appraised: false }
            }
        };
        Ok(self.prepared.insert(prepared))
    }
}

impl Prepared {
    fn achievement(&self) -> Option<Achievement> {
        Achievement::new(self.inputs.criteria(), &self.inputs.preferences, self.payoff.as_ref()?).ok()
    }

    fn ranging(&mut self, request: &Request, monitor: &dyn Monitor, publish: Publish) -> Result<(), Error> {
        let achievement = self.achievement();
        let is_linear =
            achievement.is_some() || (self.inputs.criteria().is_empty() && self.instance.lp.quadratic.is_empty());
        let answer = request.answer.as_deref().filter(|_| is_linear);
        let answer =
            answer.ok_or_else(|| Error::Refused("ranging needs a current plan for a linear objective".into()))?;
        match self.analyst.ranging(answer, achievement.as_ref(), &request.subjects, monitor) {
            Some(ranging) => publish(Response::Ranging(ranging.into())),
            None if monitor.cancelled() => {}
            None => {
                return Err(Error::Refused(
                    "this plan was stored without all that ranging needs; move a wish and solve again".into(),
                ));
            }
        }
        Ok(())
    }

    /// Warns once of requirements that multiply the objective. The answer does not wait for this.
    fn appraise_requirements(&mut self, answer: &Answer, monitor: &dyn Monitor) {
        let instance = &self.instance;
        let is_open = !self.is_appraised && instance.lp.quadratic.is_empty();
        let Some(plan) = answer.plan.as_ref().filter(|_| is_open) else { return };
        let warn = |columns: &[f64], rows: &[usize]| {
            let warning = explain::dear_requirements(instance, columns, rows, &self.inputs.options(), monitor);
            warning.iter().for_each(|warning| monitor.note(warning));
        };
        let is_objective =
            |own: &Criterion| own.is_objective(instance.objective_row) && own.kind.sign() == instance.sense.sign();
        if self.inputs.criteria().is_empty() {
            let rows: Vec<_> =
                (instance.model_rows..instance.rows.len()).filter(|&row| plan.row_duals[row] != 0.0).collect();
            warn(&plan.column_values, &rows);
        } else if let Some(best) =
            self.inputs.criteria().iter().position(is_objective).and_then(|k| self.analyst.best_plan(k))
        {
            warn(&best.columns, &best.prices.required_rows);
        }
        self.is_appraised = !monitor.cancelled();
    }

    /// Notes each statement without effect once, and the parallel rows if they are asked for.
    fn tell(&mut self, answer: &Answer, monitor: &dyn Monitor) {
        let settings = &self.inputs.problem.settings;
        let uses_cg = answer.method == Method::Cg;
        let before = self.told.replace(settings.clone()).unwrap_or_default();
        let mut notes = settings.idle_notes(uses_cg);
        let old_notes = before.idle_notes(uses_cg);
        notes.retain(|note| !old_notes.contains(note));
        if settings.flag(Key::Parallel) && !before.flag(Key::Parallel) {
            let parallel = explain::parallel_rows(&self.instance);
            notes.extend(parallel.is_empty().then(|| "no rows are parallel".into()));
            notes.extend(parallel.iter().map(Diagnostic::headline));
        }
        notes.iter().for_each(|note| monitor.note(&format!("note: {note}")));
    }
    /// Does the task, and returns the answer that it gave or that stood in its way.
    fn work(&mut self, request: &Request, monitor: &dyn Monitor, publish: Publish) -> Result<Option<Answer>, Error> {
        let criteria = self.inputs.criteria();
        let wants_answer = matches!(request.task, Task::Answer | Task::Solve);
        if criteria.is_empty() {
            return Ok(wants_answer.then(|| self.analyst.optimise(monitor)));
        }
        let payoff = match request.payoff.clone().or(self.payoff.take()) {
            Some(payoff) => payoff,
            None => match self.analyst.payoff(monitor) {
                Ok(payoff) => Arc::new(payoff),
                Err(answer) => return Ok(Some(*answer)),
            },
        };
        let payoff = &*self.payoff.insert(payoff);
        if let Some(steering) = &request.steering {
            steering.anchor(criteria, payoff, self.analyst.payoff_plans());
        }
        if request.payoff.is_none() {
            explain::degenerate_criteria(&self.instance, criteria, payoff).iter().for_each(|text| monitor.note(text));
            let traps = explain::penalty_traps(&self.instance, criteria, payoff, self.analyst.payoff_plans());
            traps.iter().for_each(|trap| monitor.note(&trap.note(criteria)));
            publish(Response::Traps(traps.into()));
            publish(Response::Payoff(payoff.clone()));
        }
        if let Task::Front { tolerance, exact_nadir } = request.task {
            let request = front::Request { criteria, payoff, tolerance, exact_nadir };
            let found = front::approximate(&mut self.analyst, &request, monitor, &mut |so_far| {
                publish(Response::Front(Arc::new(so_far)))
            })?;
            publish(Response::Front(Arc::new(found)));
        }
        if !wants_answer {
            return Ok(None);
        }
        let achievement = Achievement::new(criteria, &self.inputs.preferences, payoff)?;
        warn_of_reservations(&self.inputs, &achievement, monitor);
        let answer = self.analyst.project(&achievement, monitor);
        if let Some(steering) = request.steering.as_ref().filter(|_| answer.status == Status::Optimal) {
            steering.learn(&answer);
        }
        Ok(Some(answer))
    }
}

/// Only a reservation level's distance from the RFP counts, so one on the good side would pass unnoticed.
fn warn_of_reservations(inputs: &Inputs, achievement: &Achievement, monitor: &dyn Monitor) {
    for ((criterion, wish), term) in inputs.criteria().iter().zip(&inputs.preferences.wishes).zip(&achievement.terms) {
        if wish.reservation.and_then(|level| term.miss(level)).is_some_and(|miss| miss < 0.0) {
            let name = &criterion.name;
            monitor
                .note(&format!("warning: the reservation level of {name} is better than its RFP; it should be worse"));
        }
    }
}

/// Where there is a payoff table, only the limits can make the problem infeasible.
/// An explanation that a cancellation cuts short is dropped, so that the next solve looks again.
fn explain(prepared: &Prepared, answer: &Answer, monitor: &dyn Monitor) -> Option<Explanation> {
    let Prepared { inputs, instance, analyst, .. } = prepared;
    let achievement = prepared.achievement();
    let criteria = inputs.criteria();
    match answer.status {
        Status::Infeasible => {
            let auxiliary = achievement.map(|achievement| analyst.auxiliary_lp(&achievement).0);
            let limits = auxiliary.as_ref().map(|lp| Limits { lp, criteria });
            let found = explain::conflict(instance, limits, &inputs.options(), explain::DEFAULT_BUDGET, monitor);
            (!monitor.cancelled()).then_some(found)
        }
        Status::Unbounded => {
            Some(Explanation { text: explain::runaway(instance, criteria, &answer.ray), ..Explanation::default() })
        }
        Status::Optimal | Status::Limit | Status::Failed => None,
    }
}
