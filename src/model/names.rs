//! The names of a model's rows or columns.

/// Distinct names in the file's order, with constant-time look-up in both directions.
pub type Names = indexmap::IndexSet<Box<str>, foldhash::fast::RandomState>;
