//! The questions of an analysis, over the integer plans.

mod assignments;
mod decisions;
mod payoff;
mod projection;
mod searcher;
#[cfg(test)]
mod tests;

pub use decisions::decisions;
pub use payoff::{Table, WATCHED_PATIENCE};
pub use searcher::Searcher;
