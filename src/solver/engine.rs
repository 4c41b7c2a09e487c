//! The interface between the solver and its two engines.

use super::{Monitor, Options, Outcome};
use crate::model::Lp;

/// An algorithm, prepared for one sparsity pattern. It keeps what it needs to start the next run warm.
pub trait Engine: Send {
    /// Solves `lp`, whose numbers may differ from the last run's but whose pattern does not.
    /// A verdict is returned only after [`check`](super::check) has confirmed it on `lp`.
    fn run(&mut self, lp: &Lp, options: &Options, monitor: &dyn Monitor) -> Outcome;
}
