//! All that a caller gives to a solve.

pub mod cg_parameters;
pub mod memory;
pub mod monitor;
pub mod options;
pub mod policy;
pub mod search;

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Finish, Iteration, Monitor, Options, Outcome};
use crate::model::{Lp, StateEquation};

/// An iterate this near the floor, and this nearly stationary, is taken to be heading there.
const NEAR_FLOOR: f64 = 1e-3;

/// What the caller knows about an LP beyond its numbers.
#[derive(Debug, Clone, Default)]
pub struct LpStructure {
    /// The columns whose cost and bounds may change between solves.
    pub open_columns: Vec<usize>,
    /// The rows whose bounds and entries may change, ascending. They are the LP's last, and hold only open columns,
    /// with entries that are never zero.
    pub open_rows: Vec<usize>,
    pub state_equations: Vec<StateEquation>,
    /// That of a like LP. It is kept if presolve leaves the same pattern.
    pub ordering: Option<Arc<Ordering>>,
}

/// An order of elimination, and a checksum of the graph that it was found for.
#[derive(Debug)]
pub struct Ordering {
    pub fingerprint: u64,
    pub nodes: Vec<u32>,
}

/// One solve, with all its wishes.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// The LP that the solver has analysed, changed at most where it is open.
    pub lp: &'a Lp,
    pub options: &'a Options,
    pub monitor: &'a dyn Monitor,
    pub started: Instant,
    /// Asks for more digits than a verdict needs, so that the multipliers tell which bounds hold. Missing them is no
    /// failure.
    pub high_accuracy: bool,
    /// Many solves with nearby costs may follow, which a vertex would shorten.
    pub is_in_series: bool,
    /// A point well inside the feasible set, to start from.
    pub inside: Option<&'a [f64]>,
    /// The optimum of an LP that differs from this one in its numbers, to start from.
    pub near: Option<&'a Outcome>,
    /// The least objective that the bounds allow, if the caller knows those optima without a solve. They are many, so
    /// the last iterations would be slow and a vertex of no use. A solve that heads there is [cut off](Outcome::is_cut_off).
    pub floor: Option<f64>,
}

impl<'a> Task<'a> {
    pub fn new(lp: &'a Lp, options: &'a Options, monitor: &'a dyn Monitor) -> Self {
        let started = Instant::now();
        Self {
            lp,
            options,
            monitor,
            started,
            high_accuracy: false,
            is_in_series: false,
            inside: None,
            near: None,
            floor: None,
        }
    }

    pub fn seeks_vertex(&self) -> bool {
        self.options.finish != Finish::Never && self.lp.quadratic.iter().all(|&curvature| curvature == 0.0)
    }

    /// Whether the simplex method gives every verdict, on the LP as given.
    pub fn is_small(&self) -> bool {
        self.options.policy.small_entries.is_some_and(|most| self.lp.matrix.nnz() <= most)
    }

    /// Under `MTIME`.
    pub fn time_left(&self) -> Option<Duration> {
        let own = self.options.time_limit.map(|limit| limit.saturating_sub(self.started.elapsed()));
        let shared = self.options.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        own.into_iter().chain(shared).min()
    }

    /// By the user or by `MTIME`.
    pub fn is_stopped(&self) -> bool {
        self.monitor.cancelled() || self.time_left().is_some_and(|left| left.is_zero())
    }

    pub fn heads_for_floor(&self, line: &Iteration) -> bool {
        self.floor.is_some_and(|floor| {
            let distance = (line.goal - floor).abs();
            distance <= NEAR_FLOOR && line.dual_goal <= floor + 0.1 * distance && line.gradient_max <= NEAR_FLOOR
        })
    }
}
