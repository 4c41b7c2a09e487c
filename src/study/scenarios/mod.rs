//! Plans against scenarios: the [`table`], the solves that [`fill`] it, and what it says in [`words`].

mod fill;
mod table;
mod trials;
mod words;

pub use table::{Cell, Plan, PlanSource, Scenario, ScenarioTable};
