//! A study's results as people see them.

pub mod criteria_table;
mod export;
pub mod ranges;
pub mod report;
pub mod sentences;
mod tables;
