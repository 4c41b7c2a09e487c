//! Watches a batch run: keeps its log, hears its signals, and secures the iterates of `METHOD CG`.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;
use std::{fs, io};

use signal_hook::consts::TERM_SIGNALS;

use crate::cli::console;
use crate::export::Transcript;
use crate::model::Names;
use crate::solver::{Checkpoint, Iteration, Monitor, SearchLine};
use crate::study::write_output;

/// Exists only while a solve is unfinished. It is apart from `_sol` so that the model is not written again and again.
const ITERATE_FILE: &str = "_iterate";

/// After a write, the solver works this many times as long before the next.
const WORK_PER_WRITE: u32 = 20;

/// The iterates of the payoff table's finished solves are kept too, up to this many numbers in all.
const KEPT_NUMBERS: usize = 1 << 22;

struct Iterates {
    /// One for each LP, the latest last.
    checkpoints: Vec<Checkpoint>,
    next_write: Instant,
}

pub struct RunMonitor {
    transcript: Transcript,
    signalled: Arc<AtomicBool>,
    /// Whether a signal only ends the searches for integers, each with its best plan.
    keeps_incumbent: AtomicBool,
    path: PathBuf,
    iterates: Mutex<Iterates>,
}

impl RunMonitor {
    pub fn new(folder: &Path, rows: Arc<Names>) -> Self {
        let path = folder.join(ITERATE_FILE);
        // An iterate only saves time, so one that cannot be read is no loss.
        let stored = fs::read_to_string(&path).ok().and_then(|text| ron::from_str(&text).ok());
        let iterates = Mutex::new(Iterates { checkpoints: stored.unwrap_or_default(), next_write: Instant::now() });
        let (signalled, keeps_incumbent) = Default::default();
        Self { transcript: Transcript::new(rows), signalled, keeps_incumbent, path, iterates }
    }

    /// From now on the first signal ends the run in good order, and a second ends it at once.
    pub fn watch_signals(&self, keeps_incumbent: bool) -> io::Result<()> {
        self.keeps_incumbent.store(keeps_incumbent, Ordering::Relaxed);
        for &signal in TERM_SIGNALS {
            signal_hook::flag::register_conditional_default(signal, self.signalled.clone())?;
            signal_hook::flag::register(signal, self.signalled.clone())?;
        }
        Ok(())
    }

    /// Adds to `_log` alone.
    pub fn record(&self, text: &str) {
        self.transcript.note(text);
    }

    pub fn text(&self) -> String {
        self.transcript.text()
    }

    /// Stores the latest iterates of an unfinished run, or removes those of a finished one.
    pub fn close(&self, unfinished: bool) {
        let mut iterates = self.iterates();
        if unfinished && !iterates.checkpoints.is_empty() {
            self.write(&mut iterates);
        } else {
            drop(fs::remove_file(&self.path));
        }
    }

    fn write(&self, iterates: &mut Iterates) {
        let start = Instant::now();
        let text = ron::to_string(&iterates.checkpoints).map_err(io::Error::other);
        match write_output(&self.path, true, |out| out.write_all(text?.as_bytes())) {
            Ok(()) => self.record(&format!("checkpoint stored in {ITERATE_FILE}")),
            Err(error) => self.note(&format!("warning: {error}")),
        }
        iterates.next_write = Instant::now() + WORK_PER_WRITE * start.elapsed();
    }

    fn iterates(&self) -> MutexGuard<'_, Iterates> {
        self.iterates.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Monitor for RunMonitor {
    fn stage(&self, name: &str) {
        self.transcript.stage(name);
    }

    fn iteration(&self, line: &Iteration) {
        self.transcript.iteration(line);
    }

    fn search(&self, line: &SearchLine) {
        self.transcript.search(line);
    }

    fn note(&self, text: &str) {
        console::tell(text);
        self.record(text);
    }

    fn cancelled(&self) -> bool {
        self.accepts_incumbent() && !self.keeps_incumbent.load(Ordering::Relaxed)
    }

    fn accepts_incumbent(&self) -> bool {
        self.signalled.load(Ordering::Relaxed)
    }

    fn secure(&self, make: &dyn Fn() -> Checkpoint) {
        let checkpoint = make();
        let room = (KEPT_NUMBERS / (1 + checkpoint.x.len() + checkpoint.y.len())).min(64);
        let mut iterates = self.iterates();
        iterates.checkpoints.retain(|other| other.fingerprint != checkpoint.fingerprint);
        let surplus = iterates.checkpoints.len().saturating_sub(room);
        iterates.checkpoints.drain(..surplus);
        iterates.checkpoints.push(checkpoint);
        if Instant::now() >= iterates.next_write {
            self.write(&mut iterates);
        }
    }

    fn recover(&self, fingerprint: u64) -> Option<Checkpoint> {
        self.iterates().checkpoints.iter().find(|checkpoint| checkpoint.fingerprint == fingerprint).cloned()
    }
}
