//! Runs a backend on a thread of its own. HiGHS hears no interruption inside its sub-searches, so nobody waits for that
//! thread: it is told to stop, and left to end by itself.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Weak};
use std::time::Duration;

use super::request::{Message, Reporter, Request, Verdict};
use crate::model::Lp;
use crate::solver::task::search::{Backend, Units};

/// How often the caller looks whether it should stop.
pub const POLL: Duration = Duration::from_millis(20);

/// That of a main thread, which the backends' recursions may count on.
const STACK_BYTES: usize = 8 << 20;

/// Dropping it asks the backend to stop.
pub struct Running {
    messages: Receiver<Message>,
    stop: Arc<AtomicBool>,
}

impl Running {
    pub fn start(backend: Backend, request: Request) -> Self {
        let (sender, messages) = channel();
        let stop = Arc::default();
        let reporter = Reporter { messages: sender, stop: Arc::clone(&stop) };
        let search = match backend {
            #[cfg(feature = "highs")]
            Backend::Highs => super::highs::search,
            Backend::Microlp => super::microlp::search,
        };
        let work = move || reporter.send(Message::Done(search(&request, &reporter)));
        // A thread that cannot start, or that panics, closes the channel.
        drop(std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work));
        Self { messages, stop }
    }

    /// All that has come, after a short wait for the first.
    pub fn messages(&self) -> Vec<Message> {
        match self.messages.recv_timeout(POLL) {
            Ok(first) => std::iter::once(first).chain(self.messages.try_iter()).collect(),
            Err(RecvTimeoutError::Timeout) => Vec::new(),
            Err(RecvTimeoutError::Disconnected) => vec![Message::Done(Verdict::Failed)],
        }
    }

    /// What is returned lives as long as the backend's thread.
    pub fn abandon(self) -> Weak<AtomicBool> {
        Arc::downgrade(&self.stop)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

/// An LP in the units that a backend gets.
pub struct Scaled {
    pub lp: Lp,
    pub objective: f64,
    /// The backend's objective is measured from here.
    origin: f64,
    columns: Vec<f64>,
}

impl Scaled {
    pub fn new(lp: &Lp, units: &Units, origin: f64) -> Self {
        let mut rows = vec![1.0; lp.row_count()];
        units.rows.iter().for_each(|(span, factor)| rows[span.clone()].fill(*factor));
        let mut columns = vec![1.0; lp.column_count()];
        units.columns.iter().for_each(|&(column, factor)| columns[column] = factor);
        let times = |((lower, upper), factor): ((f64, f64), &f64)| (lower * factor, upper * factor);
        let mut scaled = Lp {
            cost: lp.cost.iter().zip(&columns).map(|(cost, factor)| cost / factor).collect(),
            rows: lp.rows.iter().zip(&rows).map(times).collect(),
            columns: lp.columns.iter().zip(&columns).map(times).collect(),
            ..lp.clone()
        };
        if !(units.rows.is_empty() && units.columns.is_empty()) {
            let entries = Arc::make_mut(&mut scaled.matrix).triplet_iter_mut();
            entries.for_each(|(row, column, value)| *value *= rows[row] / columns[column]);
        }
        let by_costs = || crate::solver::check::cost_unit(&scaled).recip().log2().ceil().exp2();
        let objective = units.objective.unwrap_or_else(by_costs);
        scaled.cost.iter_mut().for_each(|cost| *cost *= objective);
        scaled.offset = (lp.offset - origin) * objective;
        Self { lp: scaled, objective, origin, columns }
    }

    pub fn original_objective(&self, objective: f64) -> f64 {
        objective / self.objective + self.origin
    }

    pub fn point(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.columns).map(|(x, factor)| x * factor).collect()
    }

    pub fn original_point(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.columns).map(|(x, factor)| x / factor).collect()
    }
}
