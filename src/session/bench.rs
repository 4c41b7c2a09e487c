//! Answers questions, and keeps the solver warm from one to the next.

use std::sync::{Arc, Once};
use std::time::Instant;

use jiff::Timestamp;

use super::steering::Steering;
use super::{Ending, Error, Finding, Inputs, Known, Question, Task, explanation};
use crate::analysis::front::{self, Front};
use crate::analysis::{Achievement, Analyst, Answer, LevelError, Payoff, explain, find_levels};
use crate::model::{Diagnostic, Instance, Key, Settings, Severity};
use crate::solver::{Method, Monitor, Status};

/// Takes each finding as soon as it is made.
type Publish<'a> = &'a mut dyn FnMut(Finding);

/// The steering state of one model and set of criteria.
#[derive(Clone)]
pub(super) struct Helm {
    pub steering: Steering,
    /// Earlier answers to start from.
    stored: Vec<Arc<Answer>>,
    started: Arc<Once>,
}

impl Helm {
    pub fn new(stored: Vec<Arc<Answer>>) -> Self {
        Self { steering: Steering::default(), stored, started: Arc::new(Once::new()) }
    }
}

impl std::fmt::Debug for Helm {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("Helm")
    }
}

#[derive(Clone)]
struct Warm {
    inputs: Inputs,
    instance: Arc<Instance>,
    analyst: Analyst,
    payoff: Option<Arc<Payoff>>,
    /// The settings that the log has been told about.
    told: Option<Settings>,
}

#[derive(Clone, Default)]
pub(super) struct Bench {
    instance: Option<Known<Arc<Instance>>>,
    warm: Option<Warm>,
}

impl Bench {
    pub fn answer(&mut self, question: &Question, monitor: &dyn Monitor, publish: Publish) -> Ending {
        match self.attempt(question, monitor, publish) {
            Err(error) => Ending::Failed(error),
            Ok(()) if monitor.cancelled() => Ending::Cancelled,
            Ok(()) => Ending::Done,
        }
    }

    /// Uses the idle time after a question, until its budget is spent or the monitor cancels.
    pub fn refine(&mut self, question: &Question, monitor: &dyn Monitor) {
        if let (Some(helm), Some(warm)) = (&question.helm, &mut self.warm)
            && warm.inputs.same_criteria(&question.inputs)
            && let Some(achievement) = warm.achievement()
        {
            helm.steering.refine(&mut warm.analyst, &achievement, monitor);
        }
    }

    fn attempt(&mut self, question: &Question, monitor: &dyn Monitor, publish: Publish) -> Result<(), Error> {
        let inputs = &question.inputs;
        let mut instance = self.instance(question, monitor)?;
        if question.instance.as_ref().is_none_or(|known| !Arc::ptr_eq(known, &instance)) {
            publish(Finding::Instance(instance.clone()));
        }
        if question.task == Task::Prepare || monitor.cancelled() {
            return Ok(());
        }
        let started = Instant::now();
        if instance.lacks_levels() {
            match find_levels(&instance, &inputs.options(), monitor) {
                Ok(levels) => {
                    Arc::make_mut(&mut instance).set_levels(&levels);
                    self.instance = Some(Known { inputs: inputs.clone(), value: instance.clone() });
                    self.warm = None;
                    publish(Finding::Instance(instance.clone()));
                }
                // The solves that follow find and explain the same.
                Err(LevelError::Unsolved(Status::Infeasible)) => {}
                Err(_) if monitor.cancelled() => return Ok(()),
                Err(LevelError::Unsolved(status)) => {
                    let answer = Arc::new(Answer::without_verdict(status, started.elapsed().as_secs_f64()));
                    publish(Finding::Answer { answer, payoff: None, time: Timestamp::now(), levels: Vec::new() });
                    return Ok(());
                }
                Err(error) => return Err(Error::Refused(error.to_string())),
            }
        }
        let level_seconds = started.elapsed().as_secs_f64();
        if let Task::Front { .. } = question.task {
            front::check_count(inputs.criteria().len())?;
        }
        let warm = self.warm_up(inputs, instance.clone())?;
        let Some(mut answer) = warm.work(question, monitor, publish)? else { return Ok(()) };
        answer.seconds += level_seconds;
        if let Task::Front { .. } = question.task {
            publish(Finding::Front(Arc::new(Front::missing(answer.status, vec![None; inputs.criteria().len()]))));
        }
        if matches!(answer.status, Status::Limit | Status::Failed) && monitor.cancelled() {
            return Ok(());
        }
        tracing::info!(status = answer.status.word(), answer.iterations, answer.seconds, answer.objective, "solved");
        let (answer, payoff) = (Arc::new(answer), warm.payoff.clone());
        warm.tell(&answer, monitor);
        publish(Finding::Answer { answer: answer.clone(), payoff, time: Timestamp::now(), levels: instance.levels() });
        if question.task == Task::Solve {
            let explanation =
                explanation::explain((inputs, &instance), (&warm.analyst, warm.achievement()), &answer, monitor);
            explanation.into_iter().for_each(|found| publish(Finding::Explanation(Arc::new(found))));
        }
        Ok(())
    }

    fn instance(&mut self, question: &Question, monitor: &dyn Monitor) -> Result<Arc<Instance>, Error> {
        let own = self.instance.as_ref().filter(|known| known.inputs.same_instance(&question.inputs));
        let known = [question.instance.as_ref(), own.map(|known| &known.value)];
        let instance = match known.into_iter().flatten().min_by_key(|instance| instance.lacks_levels()) {
            Some(instance) => instance.clone(),
            None => {
                let (instance, remarks) = Instance::new(&question.inputs.problem)?;
                let warnings = remarks.iter().filter(|remark| remark.severity > Severity::Note);
                warnings.for_each(|warning| monitor.note(&format!("warning: {}", warning.headline())));
                Arc::new(instance)
            }
        };
        self.instance = Some(Known { inputs: question.inputs.clone(), value: instance.clone() });
        Ok(instance)
    }

    fn warm_up(&mut self, inputs: &Inputs, instance: Arc<Instance>) -> Result<&mut Warm, Error> {
        let warm = match self.warm.take().filter(|warm| warm.inputs.same_criteria(inputs)) {
            Some(mut warm) => {
                if warm.inputs.options() != inputs.options() {
                    warm.analyst.set_options(inputs.options());
                }
                Warm { inputs: inputs.clone(), ..warm }
            }
            None => {
                let analyst = Analyst::new(instance.clone(), inputs.criteria(), inputs.options())?;
                Warm { inputs: inputs.clone(), instance, analyst, payoff: None, told: None }
            }
        };
        Ok(self.warm.insert(warm))
    }
}

impl Warm {
    fn achievement(&self) -> Option<Achievement> {
        Achievement::new(self.inputs.criteria(), &self.inputs.preferences, self.payoff.as_ref()?).ok()
    }

    /// Notes each statement without effect once, and the parallel rows if they are asked for.
    fn tell(&mut self, answer: &Answer, monitor: &dyn Monitor) {
        let (settings, uses_cg) = (&self.inputs.problem.settings, answer.method == Method::Cg);
        let before = self.told.replace(settings.clone()).unwrap_or_default();
        let (mut notes, old_notes) = (settings.idle_notes(uses_cg), before.idle_notes(uses_cg));
        notes.retain(|note| !old_notes.contains(note));
        if settings.flag(Key::Parallel) && !before.flag(Key::Parallel) {
            let parallel = explain::parallel_rows(&self.instance);
            notes.extend(parallel.is_empty().then(|| "no rows are parallel".into()));
            notes.extend(parallel.iter().map(Diagnostic::headline));
        }
        notes.iter().for_each(|note| monitor.note(&format!("note: {note}")));
    }
    /// Does the task, and returns the answer that it gave or that stood in its way.
    fn work(&mut self, question: &Question, monitor: &dyn Monitor, publish: Publish) -> Result<Option<Answer>, Error> {
        let (criteria, wants_answer) = (self.inputs.criteria(), matches!(question.task, Task::Answer | Task::Solve));
        if criteria.is_empty() {
            return Ok(wants_answer.then(|| self.analyst.optimise(monitor)));
        }
        let payoff = match question.payoff.clone().or(self.payoff.take()) {
            Some(payoff) => payoff,
            None => match self.analyst.payoff(monitor) {
                Ok(payoff) => Arc::new(payoff),
                Err(answer) => return Ok(Some(*answer)),
            },
        };
        let payoff = &*self.payoff.insert(payoff);
        if let Some(helm) = &question.helm {
            helm.started.call_once_force(|_| {
                helm.steering.anchor(criteria, payoff, self.analyst.payoff_plans());
                helm.stored.iter().for_each(|answer| helm.steering.learn(answer));
            });
        }
        if question.payoff.is_none() {
            explain::degenerate_criteria(&self.instance, criteria, payoff).iter().for_each(|text| monitor.note(text));
            publish(Finding::Payoff(payoff.clone()));
        }
        if let Task::Front { tolerance, exact_nadir } = question.task {
            let (instance, options) = (&self.instance, &self.inputs.options());
            let request = front::Request { instance, criteria, options, payoff, tolerance, exact_nadir };
            let found = front::approximate(&request, monitor, &mut |so_far| publish(Finding::Front(Arc::new(so_far))))?;
            publish(Finding::Front(Arc::new(found)));
        }
        if !wants_answer {
            return Ok(None);
        }
        let achievement = Achievement::new(criteria, &self.inputs.preferences, payoff)?;
        warn_of_reservations(&self.inputs, &achievement, monitor);
        let answer = self.analyst.project(&achievement, monitor);
        if let Some(helm) = question.helm.as_ref().filter(|_| answer.status == Status::Optimal) {
            helm.steering.learn(&answer);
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
