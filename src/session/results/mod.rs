//! A session's results as people see them.

pub mod criteria_table;
pub mod ranges;
mod report;
pub mod sentences;
mod tables;
