//! When to solve.
//!
//! Steering solves by itself. A typed edit leaves the result stale until a solve is asked for, though a change of the
//! model or the criteria has utopia and nadir computed again at once.

use std::sync::Arc;

use super::job::{Ending, Event, IoTask, Job, Request, Task};
use crate::analysis::front::{check_count, rough_tolerance};
use crate::analysis::ranges::{Bar, Ranges};
use crate::analysis::ranging::Subject;
use crate::session::steering::{Preview, Steering};
use crate::session::{Session, unique};
use crate::solver::{SearchLine, Status};
use crate::study::{Edit, Error, Gesture, Inputs, Keyed, Solution, Study};

/// Steering starts from at most this many solutions of the history.
const SEEDS: usize = 32;

const QUICK_SECONDS: f64 = 1.0;

/// A request that the pool has not yet finished.
#[derive(Debug, Clone)]
pub struct Activity {
    pub task: Task,
    /// Such as "payoff 2 of 4"; empty at first.
    pub stage: String,
    /// How far a search for integers has come.
    pub search: Option<SearchLine>,
    ticket: u64,
}

impl Activity {
    fn of(request: &Request) -> Self {
        Self { task: request.task.clone(), stage: String::new(), search: None, ticket: request.ticket }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Schedule {
    activity: Option<Activity>,
    /// The front is computed beside the other tasks.
    front_activity: Option<Activity>,
    /// The inputs of the last request.
    requested: Option<Inputs>,
    /// The inputs that the user wants solved, until they are.
    wanted: Option<Inputs>,
    /// Why the last task gave no answer.
    failure: Option<String>,
    /// Inputs other than the user's that are being solved for the history, and the note of that solution.
    aside: Option<(Inputs, String)>,
    /// Each of these is computed once unasked, when it is first looked at.
    front_look: Option<Keyed<()>>,
    diagnosis_look: Option<Keyed<()>>,
    pub(in crate::session) due: Vec<Job>,
}

impl Schedule {
    /// What was looked at under other inputs may be gone when they come back.
    pub fn edited(&mut self, inputs: &Inputs) {
        self.failure = None;
        self.front_look.take_if(|look| !look.holds_for(inputs));
        self.diagnosis_look.take_if(|look| !look.holds_for(inputs));
    }

    /// The note that a new solution of these inputs starts with.
    pub fn take_note(&mut self, inputs: &Inputs) -> String {
        self.aside.take_if(|(aside, _)| aside.same_question(inputs)).map(|(_, note)| note).unwrap_or_default()
    }
}

pub(in crate::session) fn request(mut study: Study, task: Task, steering: Steering) -> Request {
    if !matches!(task, Task::Scenarios(..)) {
        study.forget();
    }
    Request { task, ticket: unique(), study: Box::new(study), steering }
}

impl Session {
    pub fn activity(&self) -> Option<&Activity> {
        self.schedule.activity.as_ref()
    }

    pub fn front_activity(&self) -> Option<&Activity> {
        self.schedule.front_activity.as_ref()
    }

    pub fn is_busy(&self) -> bool {
        self.activity().or(self.front_activity()).is_some() || self.fills_scenarios()
    }

    pub fn failure(&self) -> Option<&str> {
        self.schedule.failure.as_deref()
    }

    /// A feasible plan near the answer to the present inputs, while that answer is being computed.
    pub fn preview(&self) -> Option<&Preview> {
        self.preview.as_ref().filter(|_| self.is_awaited())
    }

    fn is_awaited(&self) -> bool {
        self.schedule.wanted.as_ref().is_some_and(|wanted| wanted.same_question(self.inputs()))
    }

    fn was_requested(&self, is_same: fn(&Inputs, &Inputs) -> bool) -> bool {
        self.schedule.requested.as_ref().is_some_and(|requested| is_same(requested, self.inputs()))
    }

    /// An edit whose answer follows by itself.
    pub fn steer(&mut self, edit: Edit) -> Result<(), Error> {
        self.edit(edit)?;
        match self.is_answered() {
            true => {}
            false if self.lets_finish() => self.schedule.wanted = Some(self.inputs().clone()),
            false => self.request_solve(),
        }
        Ok(())
    }

    /// While a key is held on a change, a quick solve ends before the next begins. Nothing can be mixed into a preview
    /// there, so the screen would otherwise stand still until the key is let go.
    fn lets_finish(&self) -> bool {
        let seconds =
            |past: &Arc<Solution>| past.answer.seconds + past.payoff.as_ref().map_or(0.0, |payoff| payoff.seconds);
        matches!(self.steps.gesture, Some(Gesture::Change(..)))
            && self.activity().is_some_and(|running| running.task.is_solve())
            && self.history().last().is_some_and(|last| seconds(last) < QUICK_SECONDS)
    }

    pub fn request_solve(&mut self) {
        let running = self.activity().map(|activity| &activity.task);
        let is_under_way = running.is_some_and(Task::is_solve) && self.was_requested(Inputs::same_question);
        // A payoff table in the making is needed anyway, so the request waits for it.
        let lacks_payoff = self.payoff().is_none() && !self.criteria().is_empty();
        if !(is_under_way || running.is_some() && lacks_payoff && self.was_requested(Inputs::same_criteria)) {
            self.queue(Task::Solve);
        }
        self.schedule.wanted = Some(self.inputs().clone());
    }

    /// Asks how far these can move in the current solution.
    pub fn request_ranging(&mut self, subjects: Vec<Subject>) -> Result<(), Error> {
        let solution = self.current().filter(|solution| solution.plan().is_some());
        let solution = solution.ok_or_else(|| Error::Refused("ranging needs a current plan; F5 solves".into()))?;
        self.queue(Task::Ranging(solution.answer.clone(), subjects));
        Ok(())
    }

    /// Asks what these can be while each criterion is at most `percent` worse than in the current solution.
    pub fn request_ranges(&mut self, percent: f64, bars: Vec<Bar>) -> Result<(), Error> {
        let solution = self.current().filter(|solution| solution.plan().is_some());
        let solution = solution.ok_or_else(|| Error::Refused("ranges need a current plan; F5 solves".into()))?;
        let ranges = Arc::new(Ranges::around(solution, self.instance().sense, percent, bars)?);
        self.study.amend(|work| work.ranges = Some(ranges.clone()));
        self.save_state.edited();
        self.queue(Task::Ranges(ranges));
        Ok(())
    }

    /// Adds the plan at one end of a range to the history. The present inputs stay as they are.
    pub fn request_end(&mut self, bar: usize, side: usize) -> Result<(), Error> {
        let (edit, note) = self.work().edit_towards(bar, side, self.instance())?;
        let mut aside = self.study.clone();
        aside.edit(edit)?;
        let request = request(aside, Task::Answer, Steering::new(Vec::new()));
        self.schedule.activity = Some(Activity::of(&request));
        self.schedule.aside = Some((request.study.inputs().clone(), note));
        self.schedule.due.push(Job::Solve(request));
        self.save_state.edited();
        Ok(())
    }

    /// Computes the front to a tolerance of the user's choice, and the exact nadir. With integers that would take every point.
    pub fn request_front(&mut self, tolerance: f64) {
        self.queue(Task::Front { tolerance, exact_nadir: self.instance().whole_columns().is_empty() });
    }

    /// The first look at a model's front starts a rough one.
    pub fn look_at_front(&mut self) {
        let count = self.criteria().len();
        let is_first = self.payoff().is_some()
            && self.schedule.front_look.replace(Keyed::by_criteria(self.study.inputs(), ())).is_none();
        if is_first && self.front().is_none() && check_count(count).is_ok() {
            self.queue(Task::Front { tolerance: rough_tolerance(count), exact_nadir: false });
        }
    }

    /// The first look at a model's statistics and findings has them worked out.
    pub fn look_at_diagnosis(&mut self) {
        if self.schedule.diagnosis_look.replace(Keyed::by_criteria(self.study.inputs(), ())).is_none()
            && self.diagnosis().is_none()
        {
            self.schedule.due.push(Job::Io(IoTask::Diagnose(Box::new(self.study.clone()))));
        }
    }

    /// The search for integers that is running, if it has a plan.
    pub fn acceptable_search(&self) -> Option<&SearchLine> {
        let running = self.activity().filter(|running| !matches!(running.task, Task::Ranges(_)))?;
        running.search.as_ref().filter(|line| line.incumbent.is_some())
    }

    /// Makes the best plan so far the answer.
    pub fn accept_incumbent(&mut self) -> Result<(), Error> {
        self.acceptable_search().ok_or_else(|| Error::Refused("no search for integers has a plan to take".into()))?;
        self.schedule.due.push(Job::Accept);
        Ok(())
    }

    pub fn cancel(&mut self) {
        self.schedule.wanted = None;
        self.schedule.due.push(Job::Cancel);
    }

    /// The jobs to submit now. Cheap enough to ask for after every update.
    pub fn due_jobs(&mut self) -> Vec<Job> {
        match self.schedule.requested {
            None if self.history().is_empty() => self.request_solve(),
            None if self.payoff().is_none() => self.schedule.requested = Some(self.inputs().clone()),
            // With a stored payoff table this solves nothing, and lets the previews start from the stored plans.
            _ if self.is_awaited() && self.lets_finish() => {}
            _ if !self.was_requested(Inputs::same_criteria) => self.queue(Task::Payoff),
            _ => {}
        }
        let mut jobs = std::mem::take(&mut self.schedule.due);
        jobs.extend(self.autosave_job());
        jobs.extend(self.shelf_job());
        jobs
    }

    fn queue(&mut self, task: Task) {
        let job = self.start(task);
        self.schedule.due.push(job);
    }

    /// The job that does a task for the present inputs. The session is busy until that job has finished.
    pub(in crate::session) fn start(&mut self, task: Task) -> Job {
        let inputs = self.inputs().clone();
        let comparable = self.study.history().iter().rev().filter(|past| past.inputs.same_criteria(&inputs));
        let seeds = comparable.filter(|past| past.plan().is_some()).map(|past| past.answer.clone()).take(SEEDS);
        let steering = self.steering.get_or_insert_with(|| Keyed::by_criteria(&inputs, Steering::new(seeds.collect())));
        let request = request(self.study.clone(), task.clone(), steering.value.clone());
        let activity = Some(Activity::of(&request));
        if matches!(task, Task::Front { .. }) {
            self.schedule.front_activity = activity;
        } else {
            let wanted = if task.is_solve() { Some(inputs.clone()) } else { self.schedule.wanted.take() };
            self.schedule = Schedule {
                activity,
                requested: Some(inputs),
                wanted,
                failure: None,
                ..std::mem::take(&mut self.schedule)
            };
        }
        Job::Solve(request)
    }

    /// Takes note of an event from the pool; those meant for another session are ignored. Says whether it ends the
    /// task that the session was waiting for.
    pub fn absorb(&mut self, event: &Event) -> bool {
        match event {
            Event::Stage(stage) => {
                self.schedule.activity.iter_mut().for_each(|own| (own.stage, own.search) = (stage.clone(), None))
            }
            Event::Search(line) => self.schedule.activity.iter_mut().for_each(|running| running.search = Some(*line)),
            Event::Response(inputs, response) => self.learn(inputs, response),
            Event::Finished { ticket, ending } => return self.finish(*ticket, ending),
            // The worker may only now have given the steering its first plans.
            Event::Iteration(_) if self.preview.as_ref().is_none_or(|shown| shown.best_for.is_some()) => {
                self.update_preview()
            }
            Event::Saved { path, revision } if self.save_state.saved(*revision) => {
                self.study.files.snapshot = Some(path.clone())
            }
            Event::Reference { path, .. } => self.study.files.note_input(path),
            Event::Moved(ticket, moved) => self.moved(*ticket, moved),
            _ => {}
        }
        false
    }

    fn finish(&mut self, ticket: u64, ending: &Ending) -> bool {
        self.finish_scenarios(ticket, ending);
        // A front is asked for, and may have taken minutes, so it counts as the user's work.
        if self.schedule.front_activity.take_if(|running| running.ticket == ticket).is_some() && self.front().is_some()
        {
            self.save_state.edited();
        }
        let Some(Activity { task, .. }) = self.schedule.activity.take_if(|running| running.ticket == ticket) else {
            return false;
        };
        let is_unexplained = self.current().is_some_and(|solution| {
            matches!(solution.answer.status, Status::Infeasible | Status::Unbounded) && solution.explanation.is_none()
        });
        let is_waiting = self.is_awaited() && !(task.is_solve() && self.was_requested(Inputs::same_question));
        self.schedule.wanted = None;
        match ending {
            Ending::Done if is_waiting || is_unexplained && !task.is_solve() => self.request_solve(),
            Ending::Failed(error) => self.schedule.failure = error.to_string().lines().next().map(String::from),
            Ending::Done | Ending::Cancelled => {}
        }
        true
    }
}
