//! The default engine: a proximal method of multipliers whose subproblems each take one interior Newton step.
//!
//! [`ipm`] holds the main loop.

mod ipm;
mod iterate;
mod kkt;
mod polish;
mod standard_form;
mod start;
mod step;
mod termination;
#[cfg(test)]
mod tests;

pub use ipm::{Callback, Ipm, Start};
pub use step::regularisation::Regularisation;
pub use termination::Targets;
