//! The interface between the solver and its two engines.

use super::Outcome;
use super::vertex::Task;

/// An algorithm, prepared for one sparsity pattern. It keeps what it needs to start the next run warm.
pub trait Engine: Send {
    /// Solves the LP, whose numbers may differ from the last run's but whose pattern does not.
    /// A verdict is returned only after [`check`](super::check) has confirmed it on that LP.
    fn run(&mut self, task: Task) -> Outcome;
}
