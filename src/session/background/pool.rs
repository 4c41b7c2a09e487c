//! The threads that do a session's slow work.
//!
//! Requests go to one thread that keeps the solver warm, and I/O tasks to another, so that saving never waits for a
//! solve. Each opening has a thread of its own, since a read from a slow disk cannot be interrupted, and so has each
//! front, so that steering goes on meanwhile. Threads sleep on their channels when there is nothing to do.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::io::IoWorker;
use super::job::Response;
use super::worker::Worker;
use crate::session::store::listing::remember;
use crate::session::{Ending, Event, IoKind, IoTask, Job, Opening, Request, Session, Task};
use crate::solver::{Iteration, Monitor};
use crate::study::{Error, Inputs, Keyed, Source};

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

/// Dropping it cancels the solver, and waits until the I/O tasks, autosaves among them, are done.
pub struct WorkerPool {
    sink: Sink,
    requests: Sender<(u64, Request)>,
    request_generation: Generation,
    open_generation: Generation,
    front_generation: Generation,
    watch_generation: Generation,
    /// The inputs of the last front that was asked for.
    front_inputs: Mutex<Option<Keyed<()>>>,
    io_tasks: Option<(Sender<IoTask>, JoinHandle<()>)>,
}

impl WorkerPool {
    /// `sink` is called on the worker's threads. A panic there becomes an event, so a panic hook should leave the
    /// terminal alone unless it runs on the main thread.
    pub fn new(sink: impl Fn(Event) + Send + Sync + 'static) -> Self {
        let sink: Sink = Arc::new(sink);
        let (requests, inbox) = channel();
        let (io_tasks, io_inbox) = channel();
        let request_generation = Generation::default();
        let generation = request_generation.clone();
        let solver_sink = sink.clone();
        let io_sink = sink.clone();
        spawn_low_priority(move || serve_requests(&inbox, &generation, &solver_sink));
        let io_worker = thread::spawn(move || serve_io_tasks(&io_inbox, &io_sink));
        let (open_generation, front_generation, watch_generation, front_inputs) = Default::default();
        Self {
            sink,
            requests,
            request_generation,
            open_generation,
            front_generation,
            watch_generation,
            front_inputs,
            io_tasks: Some((io_tasks, io_worker)),
        }
    }

    /// Never blocks.
    pub fn submit(&self, job: Job) {
        // The threads outlive every panic, so their channels stay open.
        match job {
            Job::Solve(request) => self.ask(request),
            Job::Io(io_task) => {
                if let Some((io_tasks, _)) = &self.io_tasks {
                    drop(io_tasks.send(io_task));
                }
            }
            Job::Cancel => self.cancel(),
            Job::Watch(source) => {
                let count = self.watch_generation.advance();
                let watch_generation = self.watch_generation.clone();
                let sink = self.sink.clone();
                drop(source.map(|source| thread::spawn(move || watch(source, || watch_generation.is(count), &sink))));
            }
            Job::Open(opening) => {
                let count = self.open_generation.advance();
                let open_generation = self.open_generation.clone();
                let sink = self.sink.clone();
                thread::spawn(move || {
                    let session = guarded(|| Session::open(&opening)).and_then(|session| session);
                    // The screen should not have to wait for these.
                    session.iter().for_each(|session| _ = session.instance().constraints());
                    if open_generation.is(count) {
                        if let (Ok(_), Opening::Path(path, _)) = (&session, &opening) {
                            remember(path);
                        }
                        sink(session.map_or_else(
                            |error| Event::Failed(IoKind::Open, error),
                            |session| Event::Opened(Box::new(session)),
                        ));
                    }
                });
            }
        }
    }

    fn ask(&self, request: Request) {
        let mut front_inputs = self.front_inputs.lock().unwrap_or_else(PoisonError::into_inner);
        if let Task::Front { .. } = request.task {
            *front_inputs = Some(Keyed::by_criteria(request.study.inputs(), ()));
            let count = self.front_generation.advance();
            let generation = self.front_generation.clone();
            let sink = self.sink.clone();
            spawn_low_priority(move || {
                answer(
                    &mut Worker::default(),
                    &request,
                    &Relay { inputs: request.study.inputs(), sink: None, generation: &generation, count },
                    &sink,
                );
            });
        } else {
            if front_inputs.take_if(|front| !front.holds_for(request.study.inputs())).is_some() {
                self.front_generation.advance();
            }
            drop(self.requests.send((self.request_generation.advance(), request)));
        }
    }

    fn cancel(&self) {
        self.request_generation.advance();
        self.open_generation.advance();
        self.front_generation.advance();
    }
}

impl Drop for WorkerPool {
    fn drop(&mut self) {
        self.cancel();
        self.watch_generation.advance();
        if let Some((io_tasks, io_worker)) = self.io_tasks.take() {
            drop(io_tasks);
            drop(io_worker.join());
        }
    }
}

/// Starts a thread that may keep every core busy, and so should give way to the screen. Only on Linux does a priority
/// belong to one thread and those that it starts.
fn spawn_low_priority(work: impl FnOnce() + Send + 'static) {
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
    inputs: &'a Inputs,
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

    fn utopia(&self, criterion: usize, value: f64) {
        self.send(Event::Response(self.inputs.clone(), Response::Utopia(criterion, value)));
    }

    fn note(&self, text: &str) {
        self.send(Event::Note(text.into()));
    }

    fn cancelled(&self) -> bool {
        !self.generation.is(self.count)
    }
}

fn answer(worker: &mut Worker, request: &Request, relay: &Relay, sink: &Sink) -> Ending {
    let publish = &|response| sink(Event::Response(request.study.inputs().clone(), response));
    let ending = guarded(|| worker.answer(request, relay, publish)).unwrap_or_else(Ending::Failed);
    sink(Event::Finished { ticket: request.ticket, ending: ending.clone() });
    ending
}

fn serve_requests(inbox: &Receiver<(u64, Request)>, generation: &Generation, sink: &Sink) {
    let mut worker = Worker::default();
    while let Ok(first) = inbox.recv() {
        let (count, request) = inbox.try_iter().last().unwrap_or(first);
        let relay = Relay { inputs: request.study.inputs(), sink: Some(sink), generation, count };
        let panicked = match answer(&mut worker, &request, &relay, sink) {
            Ending::Done if !matches!(request.task, Task::Ranges(_) | Task::Answer) => {
                guarded(|| worker.refine(&request.steering, &Relay { sink: None, ..relay })).is_err()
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
            if waiting.as_slice().iter().any(|later| later.supersedes(&io_task)) {
                continue;
            }
            let io_kind = io_task.io_kind();
            match guarded(|| io_worker.run(io_task)).and_then(|event| event) {
                Ok(event) => {
                    if let Some(Event::Saved { path, .. }) = &event {
                        remember(path);
                    }
                    event.into_iter().for_each(&**sink);
                }
                Err(error) => {
                    tracing::warn!("{error}");
                    sink(Event::Failed(io_kind, error));
                }
            }
        }
    }
}
