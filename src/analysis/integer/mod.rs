//! The questions of an analysis, over the integer plans.

mod assignments;
mod payoff;
mod projection;
mod searcher;
#[cfg(test)]
mod tests;

pub use payoff::{Table, WATCHED_PATIENCE};
pub use searcher::Searcher;
