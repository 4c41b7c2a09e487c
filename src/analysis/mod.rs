//! Turns criteria and wishes into LPs, and their solutions into answers.

mod achievement;
mod analyst;
mod answer;
mod auxiliary;
mod measure;
mod payoff;
mod ties;
pub mod explain;
pub mod front;

pub use achievement::{Achievement, Term, WishError};
pub use analyst::Analyst;
pub use measure::CriterionError;
pub use answer::{Answer, Attainment, Payoff, Plan, Support};
