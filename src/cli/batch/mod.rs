//! `hybrid batch`

use super::{Exit, Failure};

#[derive(Debug, clap::Args)]
pub struct Args {
    folder: std::path::PathBuf,
}

pub fn run(_args: &Args) -> Result<Exit, Failure> {
    todo!()
}
