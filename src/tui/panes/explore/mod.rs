//! The panes around the criteria table.

pub mod bar;
pub mod changes;
pub mod criteria;
pub mod definition;
pub mod log;
pub mod payoff;
pub mod plan;
pub mod specs;
pub mod verdict;
