//! `hybrid check`

use super::{Exit, Failure};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    problem: super::args::ProblemArgs,
}

pub fn run(_args: &Args) -> Result<Exit, Failure> {
    todo!()
}
