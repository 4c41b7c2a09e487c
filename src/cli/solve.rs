//! `hybrid solve`

use std::path::PathBuf;

use super::args::ProblemArgs;
use super::console::{self, Progress};
use super::{Exit, Failure, json, table};
use crate::formats::write::Selection;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// Print JSON on standard output, and nothing else
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// List every column and row with its value and dual
    #[arg(long, help_heading = "Output")]
    all: bool,
    /// Show the solver's iterations on standard error
    #[arg(long, short, help_heading = "Output")]
    verbose: bool,
    /// Store a snapshot with the model, the settings and all solutions so far
    #[arg(long, value_name = "FILE.ron", help_heading = "Output")]
    save: Option<PathBuf>,
    /// The snapshot's comment
    #[arg(long, value_name = "TEXT", requires = "save", allow_hyphen_values = true, help_heading = "Output")]
    note: Option<String>,
    /// Write the result files into FOLDER
    #[arg(long, value_name = "FOLDER", value_hint = clap::ValueHint::DirPath, help_heading = "Output")]
    out: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let mut session = args.problem.open()?;
    let solution = session.solve(&Progress { verbose: args.verbose })?.clone();
    // The answer is printed even if a file cannot be written, so that the work is not lost.
    let note = args.note.clone().unwrap_or_else(|| session.work().note.clone());
    let saved = args.save.as_ref().map(|path| session.save(path, &note));
    let exported = args.out.as_ref().map(|folder| session.export(folder, Selection::Export, ""));
    console::print(|out| match args.json {
        true => json::write(out, &session, &solution),
        false => table::write(out, &session, &solution, args.all),
    })?;
    solution.explanation.iter().for_each(|explanation| console::tell(&explanation.text));
    saved.transpose()?;
    exported.transpose()?;
    Ok(Exit::of(solution.answer.status))
}
