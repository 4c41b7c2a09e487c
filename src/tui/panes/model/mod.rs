//! The model's rows, columns and changes.

mod breakdown;
pub mod browser;
pub mod entries;
pub mod listing;
pub mod modifications;
pub mod ranges;
pub mod variables;
