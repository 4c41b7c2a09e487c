//! `hybrid batch`: one run of the 1988 package. It recovers the last run, holds the dialogue, solves, and writes
//! its files into the problem's folder.

mod dialogue;
mod input;
mod listing;
mod monitor;
mod region;

use std::fmt::Write as _;
use std::path::{Path, PathBuf};

use super::args::Options;
use super::{Exit, Failure, console};
use crate::export::Selection;
use crate::solver::{Monitor, Status};
use crate::study::{Error, Study, write_output};
use monitor::RunMonitor;
use region::Region;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The folder with _mps, or with the _sol of an earlier run
    #[arg(value_hint = clap::ValueHint::DirPath, default_value = ".")]
    folder: PathBuf,
    /// Start from _mps, even if an earlier run could be continued
    #[arg(long)]
    cold: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let folder = &args.folder;
    if !folder.is_dir() {
        let path = folder.display();
        return Err(
            format!("{path} is not a folder; for a single model file, use `hybrid solve {path} --out FOLDER`").into()
        );
    }
    let mut region = Region::new(folder);
    let opened = region.open(&args.options.overrides(), args.cold);
    let mut study =
        opened.map_err(|error| log_failure(folder, if region.cold { "_log.ini" } else { "_log" }, "", error.into()))?;
    let monitor = RunMonitor::new(folder, study.instance().rows.clone());
    monitor.record(&format!(
        "hybrid {}, run of {} UTC",
        env!("CARGO_PKG_VERSION"),
        jiff::Timestamp::now().strftime("%F %T")
    ));
    region.notes.iter().for_each(|note| monitor.note(note));
    study.remarks.iter().for_each(|remark| monitor.note(&remark.to_string()));
    work(&mut study, &mut region, &monitor).map_err(|error| log_failure(folder, "_log", &monitor.text(), error))
}

/// Scripts look for the reason of a failure in the log files.
fn log_failure(folder: &Path, name: &str, log: &str, failure: Failure) -> Failure {
    // The failure itself is the news, whether or not it could be logged.
    drop(write_output(&folder.join(name), true, |out| writeln!(out, "{log}{failure}")));
    failure
}

fn work(study: &mut Study, region: &mut Region, monitor: &RunMonitor) -> Result<Exit, Failure> {
    // A cold start that was interrupted has still to write its `_log.ini`.
    let cold_start = study.history().is_empty();
    // Storing first finds a read-only folder before the user has typed anything.
    region.store(study)?;
    let before = study.inputs().clone();
    if !study.criteria().is_empty() {
        dialogue::hold(study, monitor)?;
    }
    if !study.inputs().identical(&before) {
        region.store(study)?;
    }
    monitor.watch_signals(!study.instance().whole_columns().is_empty())?;
    study.renew_estimates(monitor)?;
    let mut has_met_limit = false;
    if let Some(solution) = study.current().filter(|solution| solution.answer.status == Status::Optimal) {
        monitor.record(&format!("nothing has changed since solution {}, which is written again", solution.id));
    } else if !study.criteria().is_empty() && study.payoff().is_none() {
        let halt = study.find_payoff(monitor).err().map(Error::status).transpose()?;
        has_met_limit = halt == Some(Status::Limit) && !monitor.cancelled();
        region.store(study)?;
    }
    let solved = study.current().filter(|_| has_met_limit).cloned().map_or_else(|| study.solve(monitor).cloned(), Ok);
    region.store(study)?;
    let solution = match solved {
        Err(_) if monitor.cancelled() => return interrupted(region.folder, monitor),
        solved => solved?,
    };
    let exit = Exit::of(solution.answer.status);
    monitor.close(exit == Exit::NoVerdict);
    let mut summary = Vec::new();
    listing::outcome(&mut summary, study, &solution)?;
    let mut log = monitor.text() + "\n" + &String::from_utf8_lossy(&summary);
    if let Some(explanation) = &solution.explanation {
        console::tell(&explanation.text);
        writeln!(log, "{}", explanation.text)?;
    }
    let notes = study.export(&solution, region.folder, Selection::Batch { cold_start }, &log)?;
    notes.iter().for_each(|note| console::tell(&format!("note: {note}")));
    console::print(|out| out.write_all(&summary))?;
    Ok(exit)
}

fn interrupted(folder: &Path, monitor: &RunMonitor) -> Result<Exit, Failure> {
    monitor.close(true);
    monitor.note("interrupted: no results were written, and the next run goes on from here");
    write_output(&folder.join("_log"), true, |out| out.write_all(monitor.text().as_bytes()))?;
    Ok(Exit::NoVerdict)
}
