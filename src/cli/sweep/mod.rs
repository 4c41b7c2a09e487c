//! `hybrid sweep`: reads the [`points`], solves them, and writes a [`record`] of each to the [`output`].

mod key;
mod output;
mod points;
mod record;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use clap::ValueHint;
use indicatif::{ProgressBar, ProgressStyle};

use super::args::ProblemArgs;
use super::{Exit, Failure, console};
use output::Output;
use points::{Points, Row};
use record::{Format, RowStatus, Writer};

use crate::solver::Status;
use crate::study::{Error, Study};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// One reference point a row, under a header that names the criteria. Other columns may be weight:NAME,
    /// reserve:NAME, limit:NAME, change:NAME, scenario, rhs, bounds and label
    #[arg(value_name = "POINTS.csv", value_hint = ValueHint::FilePath)]
    points: PathBuf,
    /// Write one JSON object a line instead of CSV; implied by an output file that ends in .jsonl or .json
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write to FILE instead of standard output. If it holds the start of this sweep, go on from there
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    output: Option<PathBuf>,
    /// Start afresh, whatever the output file holds
    #[arg(long, requires = "output", help_heading = "Output")]
    overwrite: bool,
    /// Solve only the I-th of N equal blocks of rows, counting from 1
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = Shard::parse)]
    shard: Shard,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    number: u32,
    count: u32,
}

impl Shard {
    pub fn parse(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.trim().parse().ok().zip(n.trim().parse().ok()));
        match numbers {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("write I/N with I from 1 to N, as in 2/8".into()),
        }
    }

    /// Neighbouring rows stay together, so that starts are warm and the shards' outputs join end to end.
    pub fn rows(self, total: usize) -> Range<usize> {
        let edge = |shards: u32| (total as u64 * u64::from(shards) / u64::from(self.count)) as usize;
        edge(self.number - 1)..edge(self.number)
    }
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let mut study = args.problem.open()?;
    study.files.note_input(&args.points);
    let points = Points::read(&args.points, &study)?;
    args.output.iter().try_for_each(|path| super::outputs::check(path, &study))?;
    let extension = args.output.as_ref().and_then(|path| path.extension());
    let json = args.json || extension.is_some_and(|extension| extension == "jsonl" || extension == "json");
    let writer = Writer::new(if json { Format::Json } else { Format::Csv }, &study, &points);
    let rows = args.shard.rows(points.rows.len());
    let (mut output, mut outcomes) = Output::open(args.output.as_deref(), args.overwrite, &writer, rows.clone())?;
    if !outcomes.is_empty() {
        console::tell(&format!("{} of {} rows were done already", outcomes.len(), rows.len()));
    }

    console::tell_relaxation(&study);
    let stop = console::Progress::stopping_on_signals(None)?;
    let bar = progress_bar(rows.len(), outcomes.len());
    let mut failure = None;
    let first = rows.start + outcomes.len();
    let questions: Vec<_> = points.rows[first..rows.end].iter().map(Row::question).collect();
    let describe = |row: usize, solved: Result<&Study, Error>| writer.record(first + row, solved);
    study.sweep(&questions, &stop, describe, |record| {
        let written = bar.suspend(|| {
            record.complaint.iter().for_each(|complaint| console::tell(complaint));
            output.write(&record.line)
        });
        outcomes.push(record.outcome);
        bar.inc(1);
        failure = written.err();
        stop.is_stopped.fetch_or(failure.is_some(), Ordering::Relaxed);
    });
    bar.finish_and_clear();
    match failure {
        Some(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(Exit::Done),
        Some(error) => Err(format!("cannot write the results: {error}").into()),
        None if outcomes.len() < rows.len() => {
            let advice = if args.output.is_some() {
                "the same command goes on from there"
            } else {
                "with -o FILE a sweep can be resumed"
            };
            console::tell(&format!("stopped after {} of {} rows; {advice}", outcomes.len(), rows.len()));
            Ok(Exit::NoVerdict)
        }
        None => Ok(conclude(&outcomes)),
    }
}

/// Drawn on standard error, and only if that is a terminal.
fn progress_bar(total: usize, done: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} rows, {eta} left");
    let bar = ProgressBar::new(total as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let bar = bar.with_position(done as u64);
    bar.reset_eta();
    bar.tick();
    bar
}

/// A sweep is done when every row has a verdict. That some are infeasible is a result; that all are is a fault.
fn conclude(outcomes: &[RowStatus]) -> Exit {
    let count = |wanted: RowStatus| outcomes.iter().filter(|&&outcome| outcome == wanted).count();
    let optimal = count(RowStatus::Solved(Status::Optimal));
    if optimal < outcomes.len() {
        let present = RowStatus::all().filter(|&outcome| count(outcome) > 0);
        let counts: Vec<_> = present.map(|outcome| format!("{} {}", count(outcome), outcome.word())).collect();
        console::tell(&format!("rows: {}", counts.join(", ")));
    }
    let exits = outcomes.iter().map(|outcome| match outcome {
        RowStatus::Solved(status) => Exit::of(*status),
        RowStatus::Invalid => Exit::BadInput,
    });
    let fault = [Exit::BadInput, Exit::NoVerdict].into_iter().find(|fault| exits.clone().any(|exit| exit == *fault));
    fault.or(exits.clone().next().filter(|_| optimal == 0)).unwrap_or(Exit::Done)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_cover_each_row_once_and_in_order() {
        for (total, count) in [(0, 3), (2, 5), (10, 3), (1000, 7)] {
            let rows: Vec<_> = (1..=count).flat_map(|number| Shard { number, count }.rows(total)).collect();
            assert_eq!(rows, Vec::from_iter(0..total));
        }
    }

    #[test]
    fn a_shard_outside_its_count_is_refused() {
        assert_eq!(Shard::parse("2/8"), Ok(Shard { number: 2, count: 8 }));
        assert!(["0/4", "5/4", "1/0", "3", "a/b"].iter().all(|text| Shard::parse(text).is_err()));
    }
}
