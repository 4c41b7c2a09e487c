//! Standard output and standard error.

use std::collections::HashSet;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

use super::Failure;
use crate::export::Transcript;
use crate::numbers::harmless;
use crate::solver::{Iteration, Monitor, SearchLine};
use crate::study::Study;

/// A search for integers that has taken so long says how to end it.
const LONG_SEARCH: f64 = 10.0;

/// Writes to standard output through a buffer. A reader that leaves early, like `head`, is no failure.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Writes a message of one or more lines to standard error, with control characters made harmless.
pub fn tell(message: &str) {
    let lines: String = message.lines().map(|line| format!("{}\n", harmless(&line.replace('\t', " ")))).collect();
    // There is nowhere left to report a failure.
    drop(io::stderr().write_all(lines.as_bytes()));
}

/// Puts the solver's notes on standard error, and when verbose also its stages and iterations.
#[derive(Default)]
pub struct Progress {
    pub verbose: bool,
    /// Keeps the text of `_log`, if result files are wanted.
    pub transcript: Option<Transcript>,
    /// Several solves may have the same thing to say, and the console hears it once.
    pub told: Mutex<HashSet<String>>,
    pub is_stopped: Arc<AtomicBool>,
    pub deadline: Option<Instant>,
    /// Whether a stop only ends the searches for integers, each with its best plan.
    pub keeps_incumbent: bool,
}

impl Progress {
    /// Cancels long work at Ctrl-C, at a request to terminate or after `time`, so that it can hand over what it has.
    /// A second Ctrl-C ends the process at once.
    pub fn stopping_on_signals(time: Option<Duration>) -> io::Result<Self> {
        let progress = Self { deadline: time.and_then(|time| Instant::now().checked_add(time)), ..Self::default() };
        signal_hook::flag::register_conditional_default(SIGINT, progress.is_stopped.clone())?;
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, progress.is_stopped.clone())?;
        }
        Ok(progress)
    }
}

impl Monitor for Progress {
    fn cancelled(&self) -> bool {
        (self.is_stopped.load(Ordering::Relaxed) && !self.keeps_incumbent)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn accepts_incumbent(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }

    fn search(&self, line: &SearchLine) {
        self.transcript.iter().for_each(|transcript| transcript.search(line));
        if self.verbose {
            tell(&format!("{line}, {:.1} s", line.seconds));
        } else if self.keeps_incumbent && line.seconds >= LONG_SEARCH && io::stderr().is_terminal() {
            self.note("note: the search for integers goes on; Ctrl-C takes the best plan so far, and -v shows the gap");
        }
    }

    fn stage(&self, name: &str) {
        self.transcript.iter().for_each(|transcript| transcript.stage(name));
        if self.verbose {
            tell(name);
        }
    }

    fn iteration(&self, line: &Iteration) {
        self.transcript.iter().for_each(|transcript| transcript.iteration(line));
        if !self.verbose {
            return;
        }
        let Iteration { number, gradient_max, goal, violated, violation_max, seconds, .. } = line;
        tell(&format!(
            "ITER {number:>4}  RINF {gradient_max:>8.2e}  GOAL {goal:>15.8e}  NINF {violated:>5}  \
             MAXINF {violation_max:>8.2e}  TIME {seconds:.3}"
        ));
    }

    fn note(&self, text: &str) {
        self.transcript.iter().for_each(|transcript| transcript.note(text));
        if self.verbose || self.told.lock().is_ok_and(|mut told| told.insert(text.into())) {
            tell(text);
        }
    }
}

/// For results that come from many plans.
pub fn tell_relaxation(study: &Study) {
    super::json::integers(study).and_then(|integers| integers.relaxation()).inspect(|sentence| tell(sentence));
}
