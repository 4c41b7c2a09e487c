//! Turns criteria and wishes into LPs, and their solutions into answers.

mod achievement;
mod analyst;
mod answer;
pub mod explain;
pub mod front;

pub use achievement::{Achievement, Term, WishError};
pub use analyst::{Analyst, CriterionError, Support};
pub use answer::{Answer, Attainment, Payoff, Plan};
