//! What a running question tells, and how it is stopped.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::solver::{Iteration, Monitor, SearchLine};

/// Something that a running question tells its [listener](super::Analysis::listen), in words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A new part of the work starts, such as `payoff 2 of 4`.
    Stage(&'a str),
    /// How far that part has come.
    Progress(&'a str),
    /// A warning or a note that the command line would print.
    Note(&'a str),
}

/// Ends the question that an [`Analysis`](super::Analysis) is working on, from any thread.
#[derive(Debug, Clone, Default)]
pub struct Stopper(Arc<AtomicBool>);

impl Stopper {
    /// A solve then gives the best integer plan so far, or else an error of the kind
    /// [`Stopped`](super::ErrorKind::Stopped). The other questions give what they have. The next question starts afresh.
    pub fn stop(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

type Listener = Arc<dyn Fn(Event) + Send + Sync + RefUnwindSafe>;

#[derive(Clone, Default)]
pub struct Watch {
    pub listener: Option<Listener>,
    pub stopper: Stopper,
    keeps_incumbent: bool,
}

impl fmt::Debug for Watch {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Watch").finish_non_exhaustive()
    }
}

impl Watch {
    /// The monitor of a new question. With `keeps_incumbent`, a stop only ends its searches for integers.
    pub fn begin(&self, keeps_incumbent: bool) -> Self {
        self.stopper.0.store(false, Ordering::Relaxed);
        Self { keeps_incumbent, ..self.clone() }
    }

    pub fn progress(&self, text: impl FnOnce() -> String) {
        if let Some(listener) = &self.listener {
            listener(Event::Progress(&text()));
        }
    }
}

impl Monitor for Watch {
    fn stage(&self, name: &str) {
        self.listener.iter().for_each(|listener| listener(Event::Stage(name)));
    }

    fn iteration(&self, line: &Iteration) {
        self.progress(|| format!("iteration {}", line.number));
    }

    fn search(&self, line: &SearchLine) {
        self.progress(|| line.to_string());
    }

    fn note(&self, text: &str) {
        self.listener.iter().for_each(|listener| listener(Event::Note(text)));
    }

    fn accepts_incumbent(&self) -> bool {
        self.stopper.0.load(Ordering::Relaxed)
    }

    fn cancelled(&self) -> bool {
        self.accepts_incumbent() && !self.keeps_incumbent
    }
}
