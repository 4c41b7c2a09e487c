//! A session's results as people see them.

pub mod criteria_table;
pub mod report;
pub mod sentences;
