//! `hybrid report`

use super::{Exit, Failure};

#[derive(Debug, clap::Args)]
pub struct Args {
    snapshot: std::path::PathBuf,
}

pub fn run(_args: &Args) -> Result<Exit, Failure> {
    todo!()
}
