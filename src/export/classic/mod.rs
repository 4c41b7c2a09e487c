//! The result files of HYBRID 3.1.

pub mod listing;
pub mod mps;
pub mod mpso;
pub mod solpr;
pub mod transcript;
pub mod userf;
