//! Standard output and standard error.

use std::io::{self, BufWriter, Write};

use super::Failure;
use crate::analysis::Relaxation;
use crate::model::Instance;
use crate::numbers::harmless;
use crate::solver::{Iteration, Monitor};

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
#[derive(Debug, Default)]
pub struct Progress {
    pub verbose: bool,
}

impl Monitor for Progress {
    fn stage(&self, name: &str) {
        if self.verbose {
            tell(name);
        }
    }

    fn iteration(&self, line: &Iteration) {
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
        tell(text);
    }
}

/// For results that come from many plans.
pub fn tell_relaxation(instance: &Instance) {
    if let Some(relaxation) = Relaxation::new(&instance.integers, None) {
        tell(&relaxation.sentence());
    }
}
