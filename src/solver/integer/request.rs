//! What a backend is asked, and how it answers from its own thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::time::Duration;

use crate::model::Lp;

/// Up to so many integer columns, plain branching is quick as a rule.
pub const FEW_INTEGERS: usize = 100;

pub struct Request {
    /// The bounds of its integer columns are whole.
    pub lp: Lp,
    pub integers: Arc<[usize]>,
    pub start: Option<Vec<f64>>,
    /// The search may end when either is reached.
    pub relative_gap: f64,
    pub absolute_gap: f64,
    pub node_limit: Option<u64>,
    /// The caller keeps the time too. This ends the parts of a search that hear no interruption.
    pub time_limit: Option<Duration>,
    #[cfg_attr(not(feature = "highs"), expect(dead_code, reason = "microlp has one thread"))]
    pub threads: usize,
    /// Without presolve and with tighter tolerances, for a second try.
    pub is_strict: bool,
}

/// A backend's claim.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Optimal,
    Infeasible,
    Stopped,
    Failed,
}

pub enum Message {
    /// The bound is minus infinity while there is none.
    Progress {
        nodes: u64,
        bound: f64,
    },
    /// A better plan. The last one is the backend's answer.
    Plan(Vec<f64>),
    Done(Verdict),
}

/// The backend's end of the line. The other end may be gone.
pub struct Reporter {
    pub messages: Sender<Message>,
    pub stop: Arc<AtomicBool>,
}

impl Reporter {
    pub fn send(&self, message: Message) {
        drop(self.messages.send(message));
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}
