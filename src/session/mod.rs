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
//! An application says what it wants, and hands the jobs that are due to a [`WorkerPool`]. The methods that it calls do
//! no I/O and never wait:
//!
//! ```text
//! session.steer(edit)?;                      // the result is now stale, and a solve is wanted
//! session.absorb(&event);                    // for each event from the pool
//! session.due_jobs()                         // after each update; submit them
//! ```

mod background;
mod edit;
mod error;
mod open;
mod results;
mod state;
pub mod steering;
mod store;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use background::io::IoWorker;
pub use background::job::{Ending, Event, IoKind, IoTask, Job, Request, Response, Task};
pub use background::pool::WorkerPool;
use background::saving::SaveState;
use background::scheduler::Schedule;
use background::worker::Worker;
pub use edit::Edit;
pub use error::Error;
pub use open::reload::Source;
pub use open::samples::{SAMPLES, Sample};
pub use open::{Opening, Overrides};
pub use results::criteria_table::CriterionRow;
use state::derived::Derived;
pub use state::history::{Keyed, Shown, Solution, SolutionId, Work};
pub use state::inputs::Inputs;
pub use store::{
    Content, Listing, Summary, check_no_snapshot, check_replaceable, state_folder, write_output, write_whole,
};

use crate::analysis::explain::Trap;
pub use crate::analysis::explain::{Diagnosis, Explanation};
use crate::analysis::front::Front;
use crate::analysis::ranges::Ranges;
use crate::analysis::ranging::{Ranging, Subject};
use crate::analysis::{Achievement, Payoff};
use crate::model::chart::Chart;
use crate::model::variables::unpadded;
use crate::model::{Criterion, Diagnostic, Instance, Measure};
use crate::solver::{Monitor, Status};

/// The newest plans, which previews and comparisons use, stay as they are.
const UNPACKED_PLANS: usize = 16;

/// A number that no other request or revision in this process has, so that sessions cannot mistake each other's.
fn unique() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// A clone is an independent session with a warm solver of its own, and can work on another thread.
#[derive(Clone)]
pub struct Session {
    work: Work,
    instance: Keyed<Arc<Instance>>,
    steps: edit::undo::Steps,
    save_state: SaveState,
    schedule: Schedule,
    /// Serves [`Session::run`]; the pool has its own.
    worker: Worker,
    remarks: Arc<[Diagnostic]>,
    read_seconds: f64,
    source: Option<Source>,
    /// These follow from `work`, and are kept so that drawing costs nothing.
    is_current: bool,
    criteria_table: Vec<CriterionRow>,
    preview: Option<steering::Preview>,
    /// What ranging is asked for, and the last that has come.
    subjects: Vec<Subject>,
    ranging: Option<Keyed<Arc<[Ranging]>>>,
}

impl std::fmt::Debug for Session {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Session").field("name", &self.work.name()).finish_non_exhaustive()
    }
}

impl Session {
    fn new(mut work: Work, mut instance: Instance, mut remarks: Vec<Diagnostic>) -> Self {
        remarks.append(&mut work.remarks);
        if let Some(past) = work.history.iter().rfind(|past| past.inputs.same_instance(&work.inputs)) {
            instance.set_levels(&past.levels);
        }
        let mut session = Self {
            instance: Keyed { inputs: work.inputs.clone(), value: Arc::new(instance) },
            work,
            steps: edit::undo::Steps::default(),
            save_state: SaveState::new(),
            schedule: Schedule::default(),
            worker: Worker::default(),
            remarks: remarks.into(),
            read_seconds: 0.0,
            source: None,
            is_current: false,
            criteria_table: Vec::new(),
            preview: None,
            subjects: Vec::new(),
            ranging: None,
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

    /// The position of the criterion with this name, in any letter case and without the padding of 1988; the error
    /// lists the names that there are.
    pub fn criterion_named(&self, name: &str) -> Result<usize, Error> {
        let names = || self.criteria().iter().map(|criterion| criterion.name.as_str());
        let mut in_any_case =
            names().enumerate().filter(|(_, known)| unpadded(known).eq_ignore_ascii_case(unpadded(name)));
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

    fn derived(&self) -> Option<&Derived> {
        self.work.derived.get(self.inputs())
    }

    /// The payoff table, if it is known for the present model and criteria.
    pub fn payoff(&self) -> Option<&Arc<Payoff>> {
        self.derived()?.payoff.as_ref()
    }

    /// The closest approximation so far of the present model's front. It is shown, and changes no scale.
    pub fn front(&self) -> Option<&Arc<Front>> {
        self.derived()?.front.as_ref()
    }

    /// One for each criterion in force, or none yet.
    pub fn measures(&self) -> &[Measure] {
        self.derived().map_or(&[], |derived| &derived.measures)
    }

    /// The value of a present criterion in any solution, also one from before the criterion was added.
    pub fn value_in(&self, solution: &Solution, criterion: usize) -> Option<f64> {
        solution.value_of(&self.criteria()[criterion], self.measures().get(criterion))
    }

    /// The criteria whose ranges penalties seem to have blown up.
    pub fn traps(&self) -> &[Trap] {
        self.derived().map_or(&[], |derived| &derived.traps)
    }

    pub fn set_dashboard(&mut self, charts: Vec<Chart>) {
        self.work.dashboard = charts;
        self.save_state.edited();
    }

    /// What has come for the present inputs.
    pub fn ranging(&self) -> &[Ranging] {
        self.ranging
            .as_ref()
            .filter(|known| known.inputs.same_question(self.inputs()))
            .map_or(&[], |known| &known.value)
    }

    /// On this thread.
    pub fn run_ranging(&mut self, subjects: Vec<Subject>, monitor: &dyn Monitor) -> Result<(), Error> {
        self.subjects = subjects;
        self.run(Task::Ranging, monitor)
    }

    pub fn diagnosis(&self) -> Option<&Diagnosis> {
        self.derived()?.diagnosis.as_deref()
    }

    /// One for each criterion in force.
    pub fn criteria_table(&self) -> &[CriterionRow] {
        &self.criteria_table
    }

    /// Oldest first.
    pub fn history(&self) -> &[Arc<Solution>] {
        &self.work.history
    }

    pub fn shown(&self) -> Shown<'_> {
        match self.work.on_show() {
            None => Shown::Nothing,
            Some(solution) if self.is_current => Shown::Current(solution),
            Some(solution) => Shown::Stale(solution),
        }
    }

    /// The solution that answers the present inputs. An undo, for one, finds it in the history without solving.
    pub fn current(&self) -> Option<&Solution> {
        self.shown().solution().filter(|_| self.is_current)
    }

    /// The achievement for the present preferences, once the payoff table is known.
    pub fn achievement(&self) -> Option<Achievement> {
        Achievement::new(self.criteria(), &self.inputs().preferences, self.payoff()?).ok()
    }

    /// Warnings and notes from opening.
    pub fn remarks(&self) -> &[Diagnostic] {
        &self.remarks
    }

    /// The wall-clock time that opening took.
    pub fn read_seconds(&self) -> f64 {
        self.read_seconds
    }

    /// Does a task on this thread. After a cancellation there is no new solution.
    pub fn run(&mut self, task: Task, monitor: &dyn Monitor) -> Result<(), Error> {
        self.run_watched(task, monitor, &mut |_| {})
    }

    fn run_watched(
        &mut self,
        task: Task,
        monitor: &dyn Monitor,
        watch: &mut (dyn FnMut(&Response) + Send),
    ) -> Result<(), Error> {
        let request = self.request(task);
        let mut worker = std::mem::take(&mut self.worker);
        let ending = worker.answer(&request, monitor, &mut |response| {
            watch(&response);
            self.learn(&request.inputs, &response);
        });
        self.worker = worker;
        if let Ending::Failed(error) = ending { Err(error) } else { Ok(()) }
    }

    /// Computes the front on this thread. After a cancellation it gives what has been found.
    pub fn run_front(
        &mut self,
        tolerance: f64,
        exact_nadir: bool,
        monitor: &dyn Monitor,
        progress: &mut (dyn FnMut(&Front) + Send),
    ) -> Result<Arc<Front>, Error> {
        let mut last = None;
        self.run_watched(Task::Front { tolerance, exact_nadir }, monitor, &mut |response| {
            if let Response::Front(front) = response {
                progress(last.insert(front.clone()));
            }
        })?;
        Ok(last.unwrap_or_else(|| Arc::new(Front::missing(Status::Limit, vec![None; self.criteria().len()]))))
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
        self.steps = edit::undo::Steps::default();
        self.refresh();
    }

    fn request(&self, task: Task) -> Request {
        let instance = self.instance_is_current().then(|| self.instance().clone());
        Request {
            task,
            ticket: unique(),
            inputs: self.inputs().clone(),
            instance,
            payoff: self.payoff().cloned(),
            subjects: self.subjects.clone(),
            answer: self.current().filter(|_| task == Task::Ranging).map(|solution| solution.answer.clone()),
            ranges: self.work.ranges.clone(),
            is_from_folder: self.source().is_some_and(|source| source.file.ends_with("_mps")),
            steering: None,
        }
    }

    fn learn(&mut self, inputs: &Inputs, response: &Response) {
        if !Arc::ptr_eq(&inputs.problem.model, &self.inputs().problem.model) {
            return;
        }
        match response.clone() {
            // After a quick undo, the instance of the undone inputs must not displace the one that holds again.
            Response::Instance(_) if self.instance_is_current() && !inputs.same_instance(self.inputs()) => return,
            Response::Instance(value) => self.instance = Keyed { inputs: inputs.clone(), value },
            Response::Payoff(payoff) => self.work.derived.entry(inputs).payoff = Some(payoff),
            Response::Ranging(value) => return self.ranging = Some(Keyed { inputs: inputs.clone(), value }),
            Response::Measures(measures) => return self.work.derived.entry(inputs).measures = measures,
            Response::Traps(traps) => return self.work.derived.entry(inputs).traps = traps,
            Response::Ranges(ranges) => {
                let question = |ranges: &Ranges| {
                    (ranges.base, ranges.percent, ranges.bars.iter().map(|bar| bar.label.clone()).collect::<Vec<_>>())
                };
                self.work
                    .ranges
                    .iter_mut()
                    .filter(|asked| question(asked) == question(&ranges))
                    .for_each(|asked| *asked = ranges.clone());
            }
            Response::Utopia(criterion, value) => {
                self.work.derived.entry(inputs).early_utopias.insert(criterion, value);
                return self.refresh();
            }
            Response::Front(front) => self.work.derived.entry(inputs).offer_front(&front),
            Response::Answer { answer, payoff, time, levels } => {
                let id = self.work.next_id;
                let note = self.schedule.take_note(inputs);
                let inputs = inputs.clone();
                self.record(Solution { id, time, note, inputs, payoff, answer, explanation: None, levels });
            }
            Response::Explanation(explanation) => {
                if let Some(solution) = self.work.history.iter_mut().rfind(|past| past.inputs.same_question(inputs)) {
                    Arc::make_mut(solution).explanation = Some(explanation);
                }
            }
        }
        if !matches!(response, Response::Instance(_)) {
            self.save_state.grew();
        }
        self.refresh();
    }

    /// Works out which results hold for the present inputs. Nothing else decides what is stale.
    fn refresh(&mut self) {
        let Work { inputs, history, derived, shown, .. } = &mut self.work;
        let on_show = history.iter().find(|past| Some(past.id) == *shown);
        let newest_first = || on_show.into_iter().chain(history.iter().rev());
        let current = newest_first().find(|past| past.inputs.same_question(inputs));
        let stored =
            || newest_first().find_map(|past| past.payoff.clone().filter(|_| past.inputs.same_criteria(inputs)));
        let derived = derived.activate(inputs);
        // The current solution's own table comes first, since its scales were taken from that one.
        derived.payoff = current.and_then(|solution| solution.payoff.clone()).or(derived.payoff.take()).or_else(stored);
        self.is_current = current.is_some();
        *shown = current.or(newest_first().next()).map(|solution| solution.id);
        self.criteria_table = self.tabulate();
        self.update_preview();
    }

    fn update_preview(&mut self) {
        let steering = self.derived().and_then(|derived| derived.steering.as_ref()).filter(|_| !self.is_current);
        self.preview = steering.and_then(|steering| steering.preview(&self.achievement()?));
    }

    /// Packs a few of the plans that are not among the newest, so that no single update takes long.
    fn pack_old_plans(&mut self) {
        let old = self.work.history.iter_mut().rev().skip(UNPACKED_PLANS);
        for (plan, solution) in old.filter_map(|solution| Some((solution.plan()?.packed()?, solution))).take(2) {
            Arc::make_mut(&mut Arc::make_mut(solution).answer).plan = Some(plan);
        }
    }

    /// Adds a solution to the history, unless it only repeats one.
    fn record(&mut self, solution: Solution) {
        self.pack_old_plans();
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
        self.save_state.edited();
        self.schedule.failure = None;
        self.refresh();
    }
}

/// Whether solving again could add nothing.
fn is_settled(solution: &Solution) -> bool {
    solution.answer.status == Status::Optimal || solution.explanation.is_some()
}
