//! `hybrid report`

use std::path::PathBuf;
use std::time::Duration;

use clap::ValueHint;

use super::args::ProblemArgs;
use super::console::{self, Progress};
use super::front::seconds;
use super::{Exit, Failure};
use crate::study::{SolutionId, write_output};

#[derive(Debug, clap::Args)]
#[command(mut_arg("path", |path| path.value_name("SNAPSHOT").help("A snapshot (.ron), or a problem to solve first")))]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// Write the page to FILE instead of standard output
    #[arg(long, short, value_name = "FILE.html", value_hint = ValueHint::FilePath, help_heading = "Report")]
    output: Option<PathBuf>,
    /// The number of the chosen solution [default: the one on show when the snapshot was saved]
    #[arg(long, value_name = "N", help_heading = "Report")]
    plan: Option<SolutionId>,
    /// The solutions to set beside it [default: up to nine, those with comments first]
    #[arg(long, value_name = "N,N,...", value_delimiter = ',', help_heading = "Report")]
    compare: Vec<SolutionId>,
    /// A trajectory to chart; repeatable [default: up to twelve, those of the criteria and the states first]
    #[arg(long, value_name = "NAME", help_heading = "Report")]
    trajectory: Vec<String>,
    /// The time to spend on the Pareto front if the snapshot has none; 0 leaves it out
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, help_heading = "Report")]
    front_seconds: Duration,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let mut study = args.problem.open()?;
    if let Some(path) = args.output.as_ref().filter(|path| path.extension() == Some("ron".as_ref())) {
        return Err(format!("{} is a snapshot's name; name the page FILE.html", path.display()).into());
    }
    args.output.iter().try_for_each(|path| super::outputs::check(path, &study))?;
    let changed = args.problem.options != super::args::Options::default();
    if args.plan.is_none() && (changed || study.shown().solution().is_none()) {
        let solution = study.solve(&Progress::default())?.clone();
        if solution.plan().is_none() {
            solution.in_words(study.instance().sense).iter().for_each(|sentence| console::tell(sentence));
            solution.explanation.iter().for_each(|explanation| console::tell(&explanation.text));
            return Ok(Exit::of(solution.answer.status));
        }
    }
    let page = study.report(args.plan, &args.compare, &args.trajectory, args.front_seconds)?;
    match &args.output {
        Some(path) => write_output(path, true, |out| out.write_all(page.as_bytes()))?,
        None => console::print(|out| out.write_all(page.as_bytes()))?,
    }
    Ok(Exit::Done)
}
