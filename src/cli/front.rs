//! `hybrid front`

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::ValueHint;
use indicatif::ProgressBar;
use serde_json::json;

use super::args::ProblemArgs;
use super::{Exit, Failure, console, outputs, table};
use crate::analysis::front::{DEFAULT_TOLERANCE, Front, MOST_CRITERIA};
use crate::export::csv_text;
use crate::model::Wish;
use crate::numbers::{harmless, significant};
use crate::solver::{Monitor, Status};
use crate::study::{Edit, Study, write_output};

const DIGITS: usize = 7;
/// More points than this would push the summary off the screen.
const SHORT_LIST: usize = 30;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// The largest distance from the true front, as a share of each range; 0 lists every vertex, or with integers every point
    #[arg(long, value_name = "SHARE", default_value_t = DEFAULT_TOLERANCE, value_parser = share)]
    tolerance: f64,
    /// Go on until the nadir is proved, however long that takes
    #[arg(long)]
    exact_nadir: bool,
    /// Stop after this time and print what is known, as Ctrl-C does
    #[arg(long, value_parser = seconds)]
    seconds: Option<Duration>,
    /// Print JSON on standard output, and nothing else
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write the points as CSV, in the form that sweep reads
    #[arg(long, short, value_name = "FILE.csv", value_hint = ValueHint::FilePath, help_heading = "Output")]
    output: Option<PathBuf>,
    /// Store a snapshot with the front and a solution, for the application and for reports
    #[arg(long, value_name = "FILE.ron", value_hint = ValueHint::FilePath, help_heading = "Output")]
    save: Option<PathBuf>,
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("give a number from 0 to 1, such as 0.01")
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("give a number of seconds")
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let _turn = outputs::take_turn(&args.problem.path, args.save.as_deref());
    let mut study = args.problem.open()?;
    keep_active(&mut study, args)?;
    outputs::check_both(args.save.as_deref(), args.output.as_deref(), &study)?;
    let start = Instant::now();
    let stop = console::Progress::stopping_on_signals(args.seconds)?;
    let spinner = ProgressBar::new_spinner();
    spinner.set_message("payoff table");
    let front =
        study.find_front(args.tolerance, args.exact_nadir, &stop, &mut |front| spinner.set_message(summary(&front)));
    spinner.finish_and_clear();
    let front = front?;
    let seconds = start.elapsed().as_secs_f64();
    let names: Vec<_> = study.criteria().iter().map(|criterion| criterion.name.as_str()).collect();
    console::print(|out| match args.json {
        true => write_json(out, &study, &front, seconds),
        false => write_table(out, &study, &names, &front, seconds),
    })?;
    console::tell_relaxation(&study);
    shortfall(&front, stop.cancelled()).into_iter().for_each(console::tell);
    if let Some(path) = &args.output {
        let points = front.points.iter().map(|point| csv_line(point.iter().map(f64::to_string)));
        let text: String = [csv_line(&names)].into_iter().chain(points).collect();
        write_output(path, true, |out| out.write_all(text.as_bytes()))?;
    }
    if let Some(path) = &args.save {
        if study.current().is_none() && study.achievement().is_some() {
            study.find_answer(&console::Progress::default())?;
        }
        study.save(path, true)?;
    }
    Ok(Exit::of(front.status))
}

/// The front spans the active criteria, and no other wish bears on it.
fn keep_active(study: &mut Study, args: &Args) -> Result<(), Failure> {
    let wishes = study.inputs().preferences.wishes[..study.criteria().len()].to_vec();
    if args.save.is_none() && wishes.iter().any(|wish| *wish != Wish { active: wish.active, ..Wish::default() }) {
        console::tell("note: RFPs, weights, reservation levels and limits do not change the front");
    }
    let inactive: Vec<_> = (0..wishes.len()).rev().filter(|&i| !wishes[i].active).collect();
    let active = wishes.len() - inactive.len();
    if !(2..=MOST_CRITERIA).contains(&active) {
        let advice = if active > MOST_CRITERIA { "; leave some out with --off NAME" } else { "" };
        return Err(format!("a front needs 2 to {MOST_CRITERIA} active criteria, not {active}{advice}").into());
    }
    if !inactive.is_empty() && args.save.is_some() {
        return Err("a snapshot keeps the front over all criteria; make them all active, or leave out --save".into());
    }
    study.edit(Edit::Several(inactive.into_iter().map(Edit::RemoveCriterion).collect()))?;
    Ok(())
}

/// One record of CSV, with its line end. No spreadsheet takes a cell for a formula, or splits one at a semicolon.
pub(super) fn csv_line(cells: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let inert = |cell: &str| {
        if cell.parse().is_ok_and(f64::is_finite) { cell.into() } else { csv_text(&harmless(cell)).into_owned() }
    };
    let mut line = Vec::new();
    // The writer quotes whatever holds its comment mark.
    let mut writer = csv::WriterBuilder::new().comment(Some(b';')).from_writer(&mut line);
    writer.write_record(cells.into_iter().map(|cell| inert(cell.as_ref()))).expect("memory takes everything");
    drop(writer);
    String::from_utf8_lossy(&line).into_owned()
}

fn summary(front: &Front) -> String {
    let accuracy = match front.error {
        Some(0.0) => front.entirety().into(),
        Some(error) => format!("within {}% of each range", significant(100.0 * error, 3)),
        None => "no bound on the error".into(),
    };
    format!("{} point{}, {accuracy}", front.points.len(), if front.points.len() == 1 { "" } else { "s" })
}

fn shortfall(front: &Front, stopped: bool) -> Option<&'static str> {
    Some(match front.status {
        Status::Optimal => return None,
        Status::Infeasible => "No plan satisfies all the constraints; `hybrid solve` names those in conflict.",
        Status::Unbounded => "No plan is Pareto-optimal: a criterion can improve without end at no cost to the others.",
        Status::Limit | Status::Failed if front.points.is_empty() => "Stopped before the front had a point.",
        Status::Limit if stopped => "Stopped before the end; the stated error holds for the points so far.",
        Status::Limit => {
            "Stopped at a limit of the solver or of memory; try a larger --tolerance or MTIME, or fewer criteria."
        }
        Status::Failed => "Some solves reached no verdict, so the tolerance is not proved; the stated error holds.",
    })
}

/// A front that is complete has proved every utopia.
fn is_utopia_exact(study: &Study, front: &Front, criterion: usize) -> bool {
    front.exact_nadir || study.payoff().is_some_and(|payoff| payoff.estimate(criterion).is_none())
}

fn write_json(out: &mut dyn Write, study: &Study, front: &Front, seconds: f64) -> io::Result<()> {
    let criteria = study.criteria().iter().enumerate().map(|(i, criterion)| {
        let estimate = study.payoff().and_then(|payoff| payoff.nadir[i]);
        json!({
            "name": criterion.name, "type": criterion.kind.word(),
            "utopia": front.utopia[i], "nadir": front.nadir[i], "payoff_nadir": estimate,
            "utopia_exact": is_utopia_exact(study, front, i),
        })
    });
    let mut answer = json!({
        "status": front.status.word(), "criteria": criteria.collect::<Vec<_>>(), "nadir_exact": front.exact_nadir,
        "points": front.points, "directions": front.directions, "error": front.error,
        "solves": front.solves, "seconds": seconds,
    });
    super::json::mark_integers(&mut answer, study);
    writeln!(out, "{answer}")
}

fn write_table(out: &mut dyn Write, study: &Study, names: &[&str], front: &Front, seconds: f64) -> io::Result<()> {
    writeln!(out, "Status  {} ({} solves, {} s)", front.status.word(), front.solves, significant(seconds, 2))?;
    if front.points.is_empty() {
        return Ok(());
    }
    writeln!(out, "Front   {}\n", summary(front))?;
    let level = |level: Option<f64>| level.map_or("unbounded".into(), |level| significant(level, DIGITS));
    let utopia = if (0..names.len()).all(|i| is_utopia_exact(study, front, i)) { "UTOPIA" } else { "UTOPIA (est.)" };
    let titles = ["CRITERION", utopia, if front.exact_nadir { "NADIR" } else { "NADIR (so far)" }].map(String::from);
    let rows =
        names.iter().enumerate().map(|(i, name)| vec![name.to_string(), level(front.utopia[i]), level(front.nadir[i])]);
    table::aligned(out, 1, [titles.into()].into_iter().chain(rows))?;
    if !front.exact_nadir {
        writeln!(
            out,
            "\nPareto-optimal plans attain this nadir, and the true one may be worse; --exact-nadir settles it."
        )?;
    }
    for (title, list) in [("POINT", &front.points), ("DIRECTION", &front.directions)] {
        if list.len() > SHORT_LIST {
            writeln!(out, "\nFor the {}s, add --json or -o FILE.csv.", title.to_lowercase())?;
        } else if !list.is_empty() {
            let titles = [title].iter().chain(names).map(|title| title.to_string()).collect();
            let numbered = |(number, values): (usize, &Vec<f64>)| {
                [number.to_string()].into_iter().chain(values.iter().map(|&value| significant(value, DIGITS))).collect()
            };
            writeln!(out)?;
            table::aligned(out, 1, [titles].into_iter().chain((1..).zip(list).map(numbered)))?;
        }
    }
    Ok(())
}
