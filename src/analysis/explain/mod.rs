//! What is wrong with a model: statistics, findings, conflicts and rays.

mod budget;
mod case;
mod certificate;
mod conflict;
mod degenerate;
mod diagnosis;
mod findings;
mod null_space;
mod parallel;
mod penalties;
mod propagation;
mod relaxation;
mod search;
mod states;
mod statistics;
#[cfg(test)]
mod tests;
mod variables;
mod wording;

pub use conflict::{DEFAULT_BUDGET, Explanation, Limits, conflict};
pub use degenerate::{degenerate_criteria, estimated_utopias, runaway};
pub use diagnosis::Diagnosis;
pub use parallel::parallel_rows;
pub use penalties::{Trap, dear_requirements, penalty_traps};
pub use states::held_states;
pub use statistics::Statistics;
pub use variables::VariableSummary;
