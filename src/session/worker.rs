//! The threads that do a session's slow work.
//!
//! Questions go to one thread that keeps the solver warm, and chores to another, so that saving never waits for a
//! solve. Each opening has a thread of its own, since a read from a slow disk cannot be interrupted, and so has each
//! front, so that steering goes on meanwhile. Threads sleep on their channels when there is nothing to do.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::bench::Bench;
use super::chores::Clerk;
use super::{Chore, Ending, Errand, Error, Event, Inputs, Job, Question, Session, Source, Task, store};
use crate::solver::{Iteration, Monitor};

const WATCH_INTERVAL: Duration = Duration::from_millis(700);

type Sink = Arc<dyn Fn(Event) + Send + Sync>;

/// Counts requests; work that began under an earlier count is no longer wanted.
#[derive(Clone, Default)]
struct Generation(Arc<AtomicU64>);

impl Generation {
    fn advance(&self) -> u64 {
        self.0.fetch_add(1, Ordering::Relaxed) + 1
    }

    fn is(&self, count: u64) -> bool {
        self.0.load(Ordering::Relaxed) == count
    }
}

/// Dropping it cancels the solver, and waits until the chores, autosaves among them, are done.
pub struct Worker {
    sink: Sink,
    questions: Sender<(u64, Question)>,
    asked: Generation,
    opened: Generation,
    surveyed: Generation,
    watched: Generation,
    /// The inputs of the last front that was asked for.
    survey: Mutex<Option<Inputs>>,
    chores: Option<(Sender<Chore>, JoinHandle<()>)>,
}

impl Worker {
    /// `sink` is called on the worker's threads. A panic there becomes an event, so a panic hook should leave the
    /// terminal alone unless it runs on the main thread.
    pub fn new(sink: impl Fn(Event) + Send + Sync + 'static) -> Self {
        let sink: Sink = Arc::new(sink);
        let (questions, inbox) = channel();
        let (chores, tray) = channel();
        let asked = Generation::default();
        let (generation, to_solver, to_clerk) = (asked.clone(), sink.clone(), sink.clone());
        spawn_behind(move || serve_questions(&inbox, &generation, &to_solver));
        let clerk = thread::spawn(move || serve_chores(&tray, &to_clerk));
        let (opened, surveyed, watched, survey) = Default::default();
        Self { sink, questions, asked, opened, surveyed, watched, survey, chores: Some((chores, clerk)) }
    }

    /// Never blocks.
    pub fn submit(&self, job: Job) {
        // The threads outlive every panic, so their channels stay open.
        match job {
            Job::Ask(question) => self.ask(question),
            Job::Chore(chore) => drop(self.chores.as_ref().map(|(chores, _)| chores.send(chore))),
            Job::Watch(source) => {
                let count = self.watched.advance();
                let watched = self.watched.clone();
                let sink = self.sink.clone();
                drop(source.map(|source| thread::spawn(move || watch(source, || watched.is(count), &sink))));
            }
            Job::Open(opening) => {
                let (count, opened, sink) = (self.opened.advance(), self.opened.clone(), self.sink.clone());
                thread::spawn(move || {
                    let session = guarded(|| Session::open(&opening)).and_then(|session| session);
                    if opened.is(count) {
                        if let (Ok(_), Some(path)) = (&session, opening.path()) {
                            store::remember(path);
                        }
                        sink(session.map_or_else(
                            |error| Event::Failed(Errand::Open, error),
                            |session| Event::Opened(Box::new(session)),
                        ));
                    }
                });
            }
        }
    }

    fn ask(&self, question: Question) {
        let mut survey = self.survey.lock().unwrap_or_else(PoisonError::into_inner);
        if let Task::Front { .. } = question.task {
            *survey = Some(question.inputs.clone());
            let (count, generation, sink) = (self.surveyed.advance(), self.surveyed.clone(), self.sink.clone());
            spawn_behind(move || {
                answer(&mut Bench::default(), &question, &Relay { sink: None, generation: &generation, count }, &sink);
            });
        } else {
            if survey.take_if(|inputs| !inputs.same_criteria(&question.inputs)).is_some() {
                self.surveyed.advance();
            }
            drop(self.questions.send((self.asked.advance(), question)));
        }
    }

    /// Stops the running questions, which end as cancelled, and forgets a problem that is being opened.
    pub fn cancel(&self) {
        self.asked.advance();
        self.opened.advance();
        self.surveyed.advance();
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.cancel();
        self.watched.advance();
        if let Some((chores, clerk)) = self.chores.take() {
            drop(chores);
            drop(clerk.join());
        }
    }
}

/// Starts a thread that may keep every core busy, and so should give way to the screen. Only on Linux does a priority
/// belong to one thread and those that it starts.
fn spawn_behind(work: impl FnOnce() + Send + 'static) {
    thread::spawn(move || {
        #[cfg(target_os = "linux")]
        if let Err(error) = rustix::process::nice(10) {
            tracing::debug!("the solver keeps its priority: {error}");
        }
        work();
    });
}

/// Reports each change of a model's file, once the file has stood still between two looks.
fn watch(mut source: Source, is_wanted: impl Fn() -> bool, sink: &Sink) {
    let mut seen = source.stamp;
    while is_wanted() {
        let present = source.present_stamp();
        if present.is_some() && present == seen && present != source.stamp {
            source.stamp = present;
            sink(Event::ModelChanged);
        }
        seen = present;
        thread::sleep(WATCH_INTERVAL);
    }
}

fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let error = Error::Internal(text.unwrap_or("a job panicked").into());
        tracing::error!("{error}");
        error
    })
}

/// Turns the solver's progress into events.
struct Relay<'a> {
    /// `None` in idle time and for the front, whose solves would only clutter the log.
    sink: Option<&'a Sink>,
    generation: &'a Generation,
    count: u64,
}

impl Relay<'_> {
    fn send(&self, event: Event) {
        if let Some(sink) = self.sink.filter(|_| !self.cancelled()) {
            sink(event);
        }
    }
}

impl Monitor for Relay<'_> {
    fn stage(&self, name: &str) {
        self.send(Event::Stage(name.into()));
    }

    fn iteration(&self, line: &Iteration) {
        self.send(Event::Iteration(*line));
    }

    fn note(&self, text: &str) {
        self.send(Event::Note(text.into()));
    }

    fn cancelled(&self) -> bool {
        !self.generation.is(self.count)
    }
}

fn answer(bench: &mut Bench, question: &Question, relay: &Relay, sink: &Sink) -> Ending {
    let publish = &mut |finding| sink(Event::Found(question.inputs.clone(), finding));
    let ending = guarded(|| bench.answer(question, relay, publish)).unwrap_or_else(Ending::Failed);
    sink(Event::Finished { ticket: question.ticket, ending: ending.clone() });
    ending
}

fn serve_questions(inbox: &Receiver<(u64, Question)>, generation: &Generation, sink: &Sink) {
    let mut bench = Bench::default();
    while let Ok(first) = inbox.recv() {
        let (count, question) = inbox.try_iter().last().unwrap_or(first);
        let relay = Relay { sink: Some(sink), generation, count };
        let panicked = match answer(&mut bench, &question, &relay, sink) {
            Ending::Done => guarded(|| bench.refine(&question, &Relay { sink: None, ..relay })).is_err(),
            ending => matches!(ending, Ending::Failed(Error::Internal(_))),
        };
        if panicked {
            bench = Bench::default();
        }
    }
}

fn serve_chores(tray: &Receiver<Chore>, sink: &Sink) {
    let mut clerk = Clerk::default();
    while let Ok(first) = tray.recv() {
        let mut waiting = std::iter::once(first).chain(tray.try_iter()).collect::<Vec<_>>().into_iter();
        while let Some(chore) = waiting.next() {
            if waiting.as_slice().iter().any(|later| later.supersedes(&chore)) {
                continue;
            }
            let errand = chore.errand();
            match guarded(|| clerk.run(chore)).and_then(|event| event) {
                Ok(event) => {
                    if let Some(Event::Saved { path, .. }) = &event {
                        store::remember(path);
                    }
                    event.into_iter().for_each(&**sink);
                }
                Err(error) => {
                    tracing::warn!("{error}");
                    sink(Event::Failed(errand, error));
                }
            }
        }
    }
}
