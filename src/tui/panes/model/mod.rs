//! The model's rows, columns and changes.

pub mod browser;
pub mod changes;
pub mod entries;
pub mod listing;
pub mod variables;
