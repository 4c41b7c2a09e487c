//! The command line, as scripts and people use it.

mod batch;
mod check;
#[path = "../common/mod.rs"]
mod common;
mod expected;
mod expressions;
mod handing_on;
mod honesty;
mod integers;
mod released;
mod result_files;
mod safety;
mod scenarios;
mod sensitivity;
mod snapshots;
mod solve;
