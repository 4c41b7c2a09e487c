//! Trajectories as plots and tables, and their references.

pub mod reference;
pub mod timeline;
pub mod trajectories;
