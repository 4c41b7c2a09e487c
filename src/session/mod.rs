//! The open problem, its history, snapshots and the worker threads.
//!
//! A script opens a session, edits it and runs tasks on its own thread:
//!
//! ```text
//! let mut session = Session::open(&Opening::of(path))?;
//! session.edit(Edit::Rfp(0, Some(2.4)))?;
//! let solution = session.solve(&monitor)?;
//! ```
//!
//! An application hands the slow parts to a [`Worker`]. The methods that it calls do no I/O and never wait:
//!
//! ```text
//! session.edit(edit)?;                       // the result is now stale
//! worker.submit(session.start(Task::Solve));
//! session.absorb(&event);                    // for each event from the worker
//! session.autosave_job()                     // after each update; submit it if there is one
//! ```

mod bench;
mod chores;
mod edit;
mod error;
mod explanation;
mod history;
mod inputs;
mod job;
mod open;
mod reload;
mod reporting;
pub mod samples;
mod saving;
mod specs;
mod standing;
pub mod steering;
mod store;
mod surveying;
#[cfg(test)]
mod tests;
mod undo;
mod validate;
mod words;
mod worker;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use crate::analysis::explain::Explanation;
use bench::{Bench, Helm};
pub use chores::Clerk;
pub use edit::Edit;
pub use error::Error;
pub use explanation::Diagnosis;
pub use history::{Known, Shown, Solution, SolutionId, Work};
pub use inputs::Inputs;
pub use job::{Chore, Ending, Errand, Event, Finding, Job, Question, Task};
pub use open::{Opening, Overrides};
pub use reload::Source;
pub use samples::{SAMPLES, Sample};
pub use standing::Standing;
pub use store::{Content, Listing, Summary, check_replaceable, state_folder, write_whole};
pub use worker::Worker;

use crate::analysis::{Achievement, Payoff};
use crate::model::{Criterion, Diagnostic, Instance};
use crate::solver::{Monitor, Status};

/// Steering starts from at most this many solutions of the history.
const SEEDS: usize = 32;

/// A number that no other question or revision in this process has, so that sessions cannot mistake each other's.
fn unique() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// The question that the worker has not yet finished.
#[derive(Debug, Clone)]
pub struct Activity {
    pub task: Task,
    /// Such as "payoff 2 of 4"; empty at first.
    pub stage: String,
    ticket: u64,
}

/// A clone is an independent session with a warm solver of its own, and can work on another thread.
#[derive(Clone)]
pub struct Session {
    work: Work,
    instance: Known<Arc<Instance>>,
    steps: undo::Steps,
    ledger: saving::Ledger,
    activity: Option<Activity>,
    front_activity: Option<Activity>,
    helm: Option<Known<Helm>>,
    /// Serves [`Session::run`]; a worker has its own.
    bench: Bench,
    remarks: Arc<[Diagnostic]>,
    read_seconds: f64,
    source: Option<Source>,
    /// These follow from `work`, and are kept so that drawing costs nothing.
    payoff: Option<Arc<Payoff>>,
    current: bool,
    standings: Vec<Standing>,
    preview: Option<steering::Preview>,
}

impl std::fmt::Debug for Session {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Session").field("name", &self.work.name()).finish_non_exhaustive()
    }
}

impl Session {
    fn new(work: Work, mut instance: Instance, remarks: Vec<Diagnostic>) -> Self {
        if let Some(past) = work.history.iter().rfind(|past| past.inputs.same_instance(&work.inputs)) {
            instance.set_levels(&past.levels);
        }
        let mut session = Self {
            instance: Known { inputs: work.inputs.clone(), value: Arc::new(instance) },
            work,
            steps: undo::Steps::default(),
            ledger: saving::Ledger::new(),
            activity: None,
            front_activity: None,
            helm: None,
            bench: Bench::default(),
            remarks: remarks.into(),
            read_seconds: 0.0,
            source: None,
            payoff: None,
            current: false,
            standings: Vec::new(),
            preview: None,
        };
        session.refresh();
        session
    }

    /// The comment, the inputs and the history.
    pub fn work(&self) -> &Work {
        &self.work
    }

    pub fn inputs(&self) -> &Inputs {
        &self.work.inputs
    }

    /// The criteria in force; none for a single-criterion problem.
    pub fn criteria(&self) -> &[Criterion] {
        self.work.inputs.criteria()
    }

    /// The position of the criterion with this name; the error lists the names that there are.
    pub fn criterion_named(&self, name: &str) -> Result<usize, Error> {
        let names = || self.criteria().iter().map(|criterion| criterion.name.as_str());
        let mut in_any_case = names().enumerate().filter(|(_, known)| known.eq_ignore_ascii_case(name));
        let only = in_any_case.next().filter(|_| in_any_case.next().is_none()).map(|(position, _)| position);
        names().position(|known| known == name).or(only).ok_or_else(|| {
            Error::Refused(match names().collect::<Vec<_>>().join(", ") {
                known if known.is_empty() => {
                    format!("there is no criterion {name}: the problem has a single objective")
                }
                known => format!("there is no criterion {name}; the criteria are {known}"),
            })
        })
    }

    /// The last instance built. After a change of the model it lags until the next task has started.
    pub fn instance(&self) -> &Arc<Instance> {
        &self.instance.value
    }

    pub fn instance_is_current(&self) -> bool {
        self.instance.inputs.same_instance(self.inputs())
    }

    /// The payoff table, if it is known for the present model and criteria.
    pub fn payoff(&self) -> Option<&Arc<Payoff>> {
        self.payoff.as_ref()
    }

    /// One for each criterion in force.
    pub fn standings(&self) -> &[Standing] {
        &self.standings
    }

    /// Oldest first.
    pub fn history(&self) -> &[Arc<Solution>] {
        &self.work.history
    }

    pub fn shown(&self) -> Shown<'_> {
        match self.work.on_show() {
            None => Shown::Nothing,
            Some(solution) if self.current => Shown::Current(solution),
            Some(solution) => Shown::Stale(solution),
        }
    }

    /// The solution that answers the present inputs. An undo, for one, finds it in the history without solving.
    pub fn current(&self) -> Option<&Solution> {
        self.shown().solution().filter(|_| self.current)
    }

    /// The achievement for the present preferences, once the payoff table is known.
    pub fn achievement(&self) -> Option<Achievement> {
        Achievement::new(self.criteria(), &self.inputs().preferences, self.payoff()?).ok()
    }

    pub fn activity(&self) -> Option<&Activity> {
        self.activity.as_ref()
    }

    /// Warnings and notes from opening.
    pub fn remarks(&self) -> &[Diagnostic] {
        &self.remarks
    }

    /// The wall-clock time that opening took.
    pub fn read_seconds(&self) -> f64 {
        self.read_seconds
    }

    /// The job that does a task for the present inputs. The session is busy until that job has finished.
    pub fn start(&mut self, task: Task) -> Job {
        if self.helm.is_none() {
            let comparable = self.history().iter().rev().filter(|past| past.inputs.same_criteria(self.inputs()));
            let plans = comparable.filter(|past| past.plan().is_some()).map(|past| past.answer.clone());
            self.helm = Some(Known { inputs: self.inputs().clone(), value: Helm::new(plans.take(SEEDS).collect()) });
        }
        let question = Question { helm: self.helm.as_ref().map(|helm| helm.value.clone()), ..self.question(task) };
        let activity = if matches!(task, Task::Front { .. }) { &mut self.front_activity } else { &mut self.activity };
        *activity = Some(Activity { task, stage: String::new(), ticket: question.ticket });
        Job::Ask(question)
    }

    /// Does a task on this thread. After a cancellation there is no new solution.
    pub fn run(&mut self, task: Task, monitor: &dyn Monitor) -> Result<(), Error> {
        self.run_watched(task, monitor, &mut |_| {})
    }

    fn run_watched(&mut self, task: Task, monitor: &dyn Monitor, watch: &mut dyn FnMut(&Finding)) -> Result<(), Error> {
        let (question, mut bench) = (self.question(task), std::mem::take(&mut self.bench));
        let ending = bench.answer(&question, monitor, &mut |finding| {
            watch(&finding);
            self.learn(&question.inputs, &finding);
        });
        self.bench = bench;
        if let Ending::Failed(error) = ending { Err(error) } else { Ok(()) }
    }

    /// The solution for the present inputs with its explanation: the stored verdict, or else one computed here.
    pub fn solve(&mut self, monitor: &dyn Monitor) -> Result<&Solution, Error> {
        if !self.current().is_some_and(is_settled) {
            self.run(Task::Solve, monitor)?;
        }
        self.current().ok_or_else(|| Error::Refused("the solve was cancelled".into()))
    }

    /// Drops the history and the steps of undo, so that a long series of solves takes no more memory than one.
    pub fn forget(&mut self) {
        self.work.history.clear();
        self.steps = undo::Steps::default();
        self.refresh();
    }

    /// Takes note of an event from the worker. Those meant for another session are ignored.
    pub fn absorb(&mut self, event: &Event) {
        match event {
            Event::Stage(stage) => self.activity.iter_mut().for_each(|activity| activity.stage.clone_from(stage)),
            Event::Found(inputs, finding) => self.learn(inputs, finding),
            Event::Finished { ticket, .. } => {
                self.activity.take_if(|activity| activity.ticket == *ticket);
                // A front is asked for, and may have taken minutes, so it counts as the user's work.
                if self.front_activity.take_if(|activity| activity.ticket == *ticket).is_some()
                    && self.front().is_some()
                {
                    self.ledger.edited();
                }
            }
            // The worker may only now have given the steering its first plans.
            Event::Iteration(_) if self.preview.is_none() => self.update_preview(),
            Event::Saved { path, revision } => self.ledger.saved(path, *revision),
            _ => {}
        }
    }

    fn question(&self, task: Task) -> Question {
        let instance = self.instance_is_current().then(|| self.instance().clone());
        Question {
            task,
            ticket: unique(),
            inputs: self.inputs().clone(),
            instance,
            payoff: self.payoff.clone(),
            helm: None,
        }
    }

    fn learn(&mut self, inputs: &Inputs, finding: &Finding) {
        if !Arc::ptr_eq(&inputs.problem.model, &self.inputs().problem.model) {
            return;
        }
        let inputs = inputs.clone();
        match finding {
            // After a quick undo, what was computed for the undone inputs must not displace what holds again.
            Finding::Instance(_) if self.instance_is_current() && !inputs.same_instance(self.inputs()) => return,
            Finding::Payoff(_) if self.payoff.is_some() && !inputs.same_criteria(self.inputs()) => return,
            Finding::Instance(instance) => self.instance = Known { inputs, value: instance.clone() },

            Finding::Payoff(payoff) => self.work.payoff = Some(Known { inputs, value: payoff.clone() }),
            Finding::Front(front) => self.keep_front(inputs, front),
            Finding::Answer { answer, payoff, time, levels } => {
                let (id, payoff, answer) = (self.work.next_id, payoff.clone(), answer.clone());
                self.record(Solution {
                    id,
                    time: *time,
                    note: String::new(),
                    inputs,
                    payoff,
                    answer,
                    explanation: None,
                    levels: levels.clone(),
                });
            }
            Finding::Explanation(explanation) => {
                if let Some(solution) = self.work.history.iter_mut().rfind(|past| past.inputs.same_question(&inputs)) {
                    Arc::make_mut(solution).explanation = Some(explanation.clone());
                }
            }
        }
        if !matches!(finding, Finding::Instance(_)) {
            self.ledger.grew();
        }
        self.refresh();
    }

    /// Adds a solution to the history, unless it only repeats one.
    fn record(&mut self, solution: Solution) {
        let last = self.work.history.iter().rfind(|past| past.inputs.same_question(&solution.inputs));
        self.work.shown = Some(match last.filter(|past| past.answer.status == solution.answer.status) {
            Some(past) => past.id,
            None => {
                self.drop_passing(&solution);
                self.work.next_id += 1;
                self.work.history.push(Arc::new(solution));
                self.work.next_id - 1
            }
        });
    }

    fn edited(&mut self) {
        self.ledger.edited();
        self.refresh();
    }

    /// Works out which results hold for the present inputs.
    fn refresh(&mut self) {
        let Work { inputs, history, payoff, .. } = &self.work;
        let shown = self.work.on_show();
        let newest_first = || shown.into_iter().chain(history.iter().rev().map(Arc::as_ref));
        let current = newest_first().find(|past| past.inputs.same_question(inputs));
        let latest = self.work.holding(payoff);
        let stored =
            || newest_first().find_map(|past| past.payoff.as_ref().filter(|_| past.inputs.same_criteria(inputs)));
        self.payoff = current.and_then(|solution| solution.payoff.as_ref()).or(latest).or_else(stored).cloned();
        self.current = current.is_some();
        self.work.shown = current.or(newest_first().next()).map(|solution| solution.id);
        self.standings = self.tabulate();
        self.helm.take_if(|helm| !helm.inputs.same_criteria(&self.work.inputs));
        self.update_preview();
    }
}

/// Whether solving again could add nothing.
fn is_settled(solution: &Solution) -> bool {
    solution.answer.status == Status::Optimal || solution.explanation.is_some()
}
