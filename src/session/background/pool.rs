//! The threads that do a session's slow work.
//!
//! Requests go to one thread that keeps the solver warm, and I/O tasks to another, so that saving never waits for a
//! solve. Each opening has a thread of its own, since a read from a slow disk cannot be interrupted, and so have the
//! front, the table of scenarios and a report, so that steering goes on meanwhile. Threads sleep on their channels when there is nothing to do.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::io::{Closing, IoWorker};
use super::job::Response;
use super::worker::Worker;
use crate::session::steering::Preview;
use crate::session::store::listing::remember;
use crate::session::{Ending, Event, IoKind, IoTask, Job, Opening, Request, Session, Task};
use crate::solver::{Iteration, Monitor, SearchLine};
use crate::study::{Error, Keyed, Source};

const WATCH_INTERVAL: Duration = Duration::from_millis(700);

type Sink = Arc<dyn Fn(Event) + Send + Sync>;

/// Counts the jobs of one kind, so that only the newest is wanted.
#[derive(Clone, Default)]
struct Generation {
    newest: Arc<AtomicU64>,
    /// The job whose best plan so far the user has taken.
    accepted: Arc<AtomicU64>,
    own: u64,
}

impl Generation {
    /// Ends the jobs so far, and gives the generation of the next.
    fn advance(&self) -> Self {
        Self { own: self.newest.fetch_add(1, Ordering::Relaxed) + 1, ..self.clone() }
    }

    fn is_wanted(&self) -> bool {
        self.newest.load(Ordering::Relaxed) == self.own
    }
}

#[derive(Default)]
struct Generations {
    request: Generation,
    open: Generation,
    /// For the front, and for the scenarios.
    beside: [Generation; 2],
    watch: Generation,
}

/// Dropping it cancels the solver, and waits until the I/O tasks, autosaves among them, are done.
pub struct WorkerPool {
    sink: Sink,
    requests: Sender<(Generation, Request)>,
    generations: Generations,
    /// What the last front, and the last table of scenarios, were asked for.
    beside: [Cell<Option<Keyed<()>>>; 2],
    io_tasks: Option<(Sender<IoTask>, JoinHandle<()>)>,
    reports: RefCell<Vec<JoinHandle<()>>>,
    closing: Closing,
}

impl WorkerPool {
    /// `sink` is called on the worker's threads. A panic there becomes an event, so a panic hook should leave the
    /// terminal alone unless it runs on the main thread.
    pub fn new(sink: impl Fn(Event) + Send + Sync + 'static) -> Self {
        let sink: Sink = Arc::new(sink);
        let (requests, inbox) = channel();
        let (io_tasks, io_inbox) = channel();
        let solver_sink = sink.clone();
        let io_sink = sink.clone();
        spawn_low_priority(move || serve_requests(&inbox, &solver_sink));
        let io_tasks = Some((io_tasks, thread::spawn(move || serve_io_tasks(&io_inbox, &io_sink))));
        let (generations, beside, reports, closing) = Default::default();
        Self { sink, requests, generations, beside, io_tasks, reports, closing }
    }

    /// Never blocks. The threads outlive every panic, so their channels stay open.
    pub fn submit(&self, job: Job) {
        let Generations { request: solving, open: opening, beside, watch: watching } = &self.generations;
        let sink = self.sink.clone();
        match job {
            Job::Solve(request) if request.task.runs_beside() => {
                let is_table = matches!(request.task, Task::Scenarios(..));
                let key = if is_table { Keyed::by_scenarios } else { Keyed::by_criteria };
                self.beside[usize::from(is_table)].set(Some(key(request.study.inputs(), ())));
                let generation = beside[usize::from(is_table)].advance();
                spawn_low_priority(move || drop(answer(&mut Worker::default(), &request, &generation, &sink)));
            }
            Job::Solve(request) => {
                // The plan at the end of a range is asked for under other inputs than the user's.
                let is_aside = matches!(request.task, Task::Answer);
                for (asked, generation) in self.beside.iter().zip(beside).filter(|_| !is_aside) {
                    match asked.take().filter(|asked| asked.holds_for(request.study.inputs())) {
                        None => drop(generation.advance()),
                        running => asked.set(running),
                    }
                }
                drop(self.requests.send((solving.advance(), request)));
            }
            Job::Io(report @ IoTask::Report { .. }) => {
                let mut worker = IoWorker::until(self.closing.clone());
                self.reports.borrow_mut().push(spawn_low_priority(move || serve_io_task(&mut worker, report, &sink)));
            }
            Job::Io(io_task) => drop(self.io_tasks.as_ref().map(|(io_tasks, _)| io_tasks.send(io_task).ok())),
            Job::Cancel => drop([solving, opening, &beside[0], &beside[1]].map(Generation::advance)),
            Job::Accept => solving.accepted.store(solving.newest.load(Ordering::Relaxed), Ordering::Relaxed),
            Job::Watch(source, others) => {
                let generation = watching.advance();
                let sources = |main| [main].into_iter().chain(others.into_iter().map(Source::of)).collect();
                drop(source.map(|main| thread::spawn(move || watch(sources(main), &generation, &sink))));
            }
            Job::Open(what) => {
                let generation = opening.advance();
                thread::spawn(move || open(&what, &generation, &sink));
            }
        }
    }
}

impl Drop for WorkerPool {
    fn drop(&mut self) {
        self.submit(Job::Cancel);
        self.submit(Job::Watch(None, Default::default()));
        self.closing.0.store(true, Ordering::Relaxed);
        self.reports.take().into_iter().for_each(|report| drop(report.join()));
        if let Some((io_tasks, io_worker)) = self.io_tasks.take() {
            drop(io_tasks);
            drop(io_worker.join());
        }
    }
}

fn open(opening: &Opening, generation: &Generation, sink: &Sink) {
    let session = Error::catching(|| Session::open(opening).map(Box::new)).and_then(|session| session);
    // The screen should not have to wait for these.
    session.iter().for_each(|session| session.instance().group_constraints());
    if generation.is_wanted() {
        if let (Ok(_), Opening::Path(path, _)) = (&session, opening) {
            remember(path);
        }
        sink(session.map_or_else(|error| Event::Failed(IoKind::Open, error), Event::Opened));
    }
}

/// Starts a thread that may keep every core busy, and so should give way to the screen. Only on Linux does a priority
/// belong to one thread and those that it starts.
fn spawn_low_priority(work: impl FnOnce() + Send + 'static) -> JoinHandle<()> {
    thread::spawn(move || {
        #[cfg(target_os = "linux")]
        if let Err(error) = rustix::process::nice(10) {
            tracing::debug!("the solver keeps its priority: {error}");
        }
        work();
    })
}

/// Reports each change of these files, once they have stood still between two looks.
fn watch(mut known: Vec<Source>, generation: &Generation, sink: &Sink) {
    let mut seen = known.clone();
    while generation.is_wanted() {
        let present: Vec<_> = known.iter().map(|source| Source::of(source.file.clone())).collect();
        let changed = present.iter().zip(&known).find(|(present, known)| present.stamp.is_some() && present != known);
        if let Some((changed, _)) = changed.filter(|_| present == seen) {
            sink(Event::ModelChanged(changed.file.clone()));
            known.clone_from(&present);
        }
        seen = present;
        thread::sleep(WATCH_INTERVAL);
    }
}

/// Turns the solver's progress into events.
struct Relay<'a> {
    request: &'a Request,
    sink: &'a Sink,
    generation: &'a Generation,
}

impl Relay<'_> {
    /// The solves of a front would only clutter the log.
    fn send(&self, event: Event) {
        if self.generation.is_wanted() && !self.request.task.runs_beside() {
            (self.sink)(event);
        }
    }

    fn respond(&self, response: Response) {
        self.send(Event::Response(self.request.study.inputs().clone(), response));
    }
}

impl Monitor for Relay<'_> {
    fn stage(&self, name: &str) {
        self.send(Event::Stage(name.into()));
    }

    fn iteration(&self, line: &Iteration) {
        self.send(Event::Iteration(*line));
    }

    fn search(&self, line: &SearchLine) {
        self.send(Event::Search(*line));
    }

    fn incumbent(&self, values: &[f64], columns: &[f64], objective: f64, gap: Option<f64>) {
        self.respond(Response::Incumbent(Preview::incumbent(values, columns, objective, gap)));
    }

    fn accepts_incumbent(&self) -> bool {
        self.generation.accepted.load(Ordering::Relaxed) == self.generation.own
    }

    fn utopia(&self, criterion: usize, value: f64, is_proved: bool) {
        self.respond(Response::Utopia(criterion, value, is_proved));
    }

    fn payoff_row(&self, criterion: usize, values: &[f64], columns: &[f64]) {
        self.respond(Response::PayoffRow(Preview::best_for(criterion, values, columns)));
    }

    fn note(&self, text: &str) {
        self.send(Event::Note(text.into()));
    }

    fn cancelled(&self) -> bool {
        !self.generation.is_wanted()
    }
}

fn answer(worker: &mut Worker, request: &Request, generation: &Generation, sink: &Sink) -> Ending {
    let relay = &Relay { request, sink, generation };
    let publish = &|response| sink(Event::Response(request.study.inputs().clone(), response));
    let ending = Error::catching(|| worker.answer(request, relay, publish)).unwrap_or_else(Ending::Failed);
    sink(Event::Finished { ticket: request.ticket, ending: ending.clone() });
    ending
}

fn serve_requests(inbox: &Receiver<(Generation, Request)>, sink: &Sink) {
    let mut worker = Worker::default();
    while let Ok(first) = inbox.recv() {
        let (generation, request) = &inbox.try_iter().last().unwrap_or(first);
        let panicked = match answer(&mut worker, request, generation, sink) {
            Ending::Done if !matches!(request.task, Task::Ranges(_) | Task::Answer) => {
                Error::catching(|| worker.refine(&request.steering, &Relay { request, sink, generation })).is_err()
            }
            ending => matches!(ending, Ending::Failed(Error::Internal(_))),
        };
        if panicked {
            worker = Worker::default();
        }
    }
}

fn serve_io_tasks(io_inbox: &Receiver<IoTask>, sink: &Sink) {
    let mut io_worker = IoWorker::default();
    while let Ok(first) = io_inbox.recv() {
        let mut waiting = std::iter::once(first).chain(io_inbox.try_iter()).collect::<Vec<_>>().into_iter();
        while let Some(io_task) = waiting.next() {
            if !waiting.as_slice().iter().any(|later| later.supersedes(&io_task)) {
                serve_io_task(&mut io_worker, io_task, sink);
            }
        }
    }
}

fn serve_io_task(io_worker: &mut IoWorker, io_task: IoTask, sink: &Sink) {
    let io_kind = io_task.io_kind();
    match Error::catching(|| io_worker.run(io_task)).and_then(|event| event) {
        Ok(event) => event.into_iter().for_each(&**sink),
        Err(error) => {
            tracing::warn!("{error}");
            sink(Event::Failed(io_kind, error));
        }
    }
}
