//! Turns criteria and wishes into LPs, and their solutions into answers.

mod achievement;
mod analyst;
mod answer;
mod auxiliary;
pub mod comparison;
pub mod decisions;
pub mod explain;
mod face;
pub mod front;
mod integer;
mod levels;
mod payoff;
pub mod ranges;
pub mod ranging;
mod reuse;
#[cfg(test)]
mod tests;
mod ties;
pub mod trial;
mod values;
pub mod vectors;

pub use crate::model::CriterionError;
pub use achievement::{Achievement, Term, WishError};
pub use analyst::Analyst;
pub use answer::{Answer, Attainment, Estimate, Integers, Payoff, Plan, Support};
pub use levels::{LevelError, find_levels};
