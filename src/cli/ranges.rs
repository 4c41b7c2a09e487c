//! `hybrid ranges`

use std::io::{self, Write};

use indicatif::ProgressBar;
use serde_json::json;

use super::args::ProblemArgs;
use super::sweep::Shard;
use super::{Exit, Failure, console, table};
use crate::analysis::ranges::End;
use crate::numbers::significant;
use crate::solver::Status;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// The columns, such as 'build(*)'
    #[arg(required = true, value_name = "PATTERN")]
    patterns: Vec<String>,
    /// Give the range of each pattern's total, not of each column
    #[arg(long)]
    sum: bool,
    /// Do only the I-th of N equal parts of the list
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = Shard::parse)]
    shard: Shard,
    /// Print JSON on standard output, and nothing else
    #[arg(long, help_heading = "Output")]
    json: bool,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let mut study = args.problem.open()?;
    if args.problem.options.has_preferences() {
        return Err(
            "preferences do not bear on ranges; narrow the plans with --require, as in 'cheap: cost within 5%'".into(),
        );
    }
    let mut all = study.instance().sums_of(&args.patterns, args.sum)?;
    let (names, sums): (Vec<_>, Vec<_>) = all.drain(args.shard.rows(all.len())).unzip();
    let stop = console::Progress::stopping_on_signals(None)?;
    let bar = ProgressBar::new(2 * sums.len() as u64);
    let ranges = study.find_ranges(&[], &sums, &stop, |_, _, _| bar.inc(1))?;
    bar.finish_and_clear();
    let status = ranges.iter().flatten().find_map(|end| end.err()).unwrap_or(Status::Optimal);
    // An end that is not known must not pass for one that does not exist.
    let known = names.iter().zip(&ranges).filter(|(_, ends)| ends.iter().all(Result::is_ok));
    let status = if status == Status::Optimal && study.instance().has_estimated_level { Status::Limit } else { status };
    console::print(|out| match args.json {
        true => {
            let range =
                |(name, [min, max]): (&String, &[End; 2])| json!({"name": name, "min": min.ok(), "max": max.ok()});
            let mut answer = json!({"status": status.word(), "ranges": known.map(range).collect::<Vec<_>>()});
            super::json::mark_integers(&mut answer, &study);
            writeln!(out, "{answer}")
        }
        false => write_table(out, status, known),
    })?;
    console::tell_relaxation(&study);
    Ok(Exit::of(status))
}

fn write_table<'a>(
    out: &mut dyn Write,
    status: Status,
    ranges: impl Iterator<Item = (&'a String, &'a [End; 2])> + Clone,
) -> io::Result<()> {
    let text = |end: &End| end.ok().flatten().map_or("unbounded".into(), |value| significant(value, 7));
    let rows = ranges.map(|(name, [min, max])| vec![name.clone(), text(min), text(max)]);
    table::aligned(out, 1, std::iter::once(["NAME", "LEAST", "GREATEST"].map(String::from).into()).chain(rows))?;
    match status {
        Status::Optimal => Ok(()),
        Status::Infeasible => writeln!(out, "No plan meets the requirements; `hybrid solve` names the conflict."),
        _ => writeln!(out, "The other ranges are not known: a solve ended as {}.", status.word()),
    }
}
