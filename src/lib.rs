//! Multicriteria analysis of linear and dynamic linear models.

mod analysis;
mod cli;
mod formats;
mod model;
mod numbers;
mod report;
mod session;
mod solver;
mod tui;

pub use cli::run;
