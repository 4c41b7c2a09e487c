//! The command line, as scripts and people use it.

mod check;
#[path = "../common/mod.rs"]
mod common;
mod batch;
mod expected;
mod result_files;
mod handing_on;
mod snapshots;
mod solve;
