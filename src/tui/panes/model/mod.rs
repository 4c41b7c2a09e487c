//! The model's rows, columns and changes.

mod breakdown;
pub mod browser;
pub mod changes;
pub mod entries;
pub mod listing;
pub mod ranges;
pub mod variables;
