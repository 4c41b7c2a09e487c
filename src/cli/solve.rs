//! `hybrid solve`

use std::path::PathBuf;

use super::args::ProblemArgs;
use super::console::{self, Progress};
use super::{Exit, Failure, json, outputs, ranging, table};
use crate::export::{Selection, Transcript, solution_file};
use crate::model::{Key, Settings};
use crate::study::{Error, Solution, Study, write_output};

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
    /// Say how far the RFPs, and the bounds and costs of the matching rows and columns, can move; repeatable
    #[arg(long, value_name = "PATTERN", help_heading = "Output")]
    ranging: Vec<String>,
    /// Give the duals, in the result files too, in the units of this criterion, not of the achievement
    #[arg(long, value_name = "CRITERION", help_heading = "Output")]
    duals_in: Option<String>,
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
    /// Write the plan as lines of name and value, which modelling tools read back
    #[arg(long, value_name = "FILE.sol", help_heading = "Output")]
    solution: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let _turn = outputs::take_turn(&args.problem.path, args.save.as_deref());
    let mut study = args.problem.open()?;
    outputs::check_both(args.save.as_deref(), args.solution.as_deref(), &study)?;
    if args.out.is_none() {
        tell_idle_output(&study.inputs().problem.settings);
    }
    let transcript = args.out.as_ref().map(|_| Transcript::new(study.instance().rows.clone()));
    let keeps_incumbent = !study.instance().whole_columns().is_empty();
    let monitor = if keeps_incumbent { Progress::stopping_on_signals(None)? } else { Progress::default() };
    let monitor = Progress { verbose: args.verbose, transcript, keeps_incumbent, ..monitor };
    let subjects = ranging::subjects(&study, &args.ranging)?;
    let unit = args.duals_in.as_ref().map(|name| study.criterion_named(name)).transpose()?;
    study.renew_estimates(&monitor)?;
    let solution = study.solve(&monitor)?.clone();
    let is_ranged = !args.ranging.is_empty() && solution.plan().is_some();
    let ranged = is_ranged.then(|| study.find_ranging(&solution.answer, &subjects, &monitor));
    let intervals = ranged.as_ref().and_then(|ranged| ranged.as_deref().ok()).unwrap_or_default();
    let converted = unit.map(|criterion| with_duals_in(&study, &solution, criterion)).transpose();
    let shown = converted.as_ref().ok().and_then(Option::as_ref).unwrap_or(&solution);

    // One output that fails does not hold back the others, so that the work is not lost.
    args.note.iter().for_each(|note| study.set_note(note));
    let saved = args.save.as_ref().map(|path| study.save(path, true));
    let log = monitor.transcript.map(|transcript| transcript.text()).unwrap_or_default();
    let exported = args.out.as_ref().map(|folder| study.export(shown, folder, Selection::Export, &log));
    let write_plan = |path| write_output(path, true, |out| solution_file(study.instance(), &solution.answer, out));
    let written = args.solution.as_deref().map(write_plan);
    let printed = console::print(|out| match args.json {
        true => json::write(out, &study, shown, ranging::json(&study, intervals)),
        false => table::write(out, &study, shown, args.all).and_then(|()| ranging::write(out, &study, intervals)),
    });
    solution.explanation.iter().for_each(|explanation| console::tell(&explanation.text));
    exported.iter().flatten().flatten().for_each(|note| console::tell(&format!("note: {note}")));
    let results = [saved, exported.map(|notes| notes.map(drop)), written, ranged.map(|ranged| ranged.map(drop))];
    let failures = results.into_iter().flatten().filter_map(Result::err).chain(converted.err()).map(Failure::from);
    let failures: Vec<_> = failures.chain(printed.err()).map(|error| error.to_string()).collect();
    if failures.is_empty() { Ok(Exit::of(solution.answer.status)) } else { Err(failures.join("\nerror: ").into()) }
}

fn with_duals_in(study: &Study, solution: &Solution, criterion: usize) -> Result<Solution, Error> {
    let mut solution = solution.clone();
    let factor = solution.answer.dual_factor(criterion, study.criteria()[criterion].kind.sign());
    if let Some(plan) = &mut std::sync::Arc::make_mut(&mut solution.answer).plan {
        let name = &study.criteria()[criterion].name;
        let factor = factor.ok_or_else(|| {
            Error::Refused(format!("{name} has no price in this plan, so the duals are the achievement's"))
        })?;
        plan.row_duals.iter_mut().chain(plan.column_duals.iter_mut()).for_each(|dual| *dual *= factor);
    }
    Ok(solution)
}

fn tell_idle_output(settings: &Settings) {
    let listings = [Key::ByRows, Key::ByCols, Key::MpsOut].into_iter().filter(|&key| settings.flag(key));
    for key in listings.chain(settings.is_given(Key::Small).then_some(Key::Small)) {
        console::tell(&format!("note: {} applies to result files, which --out writes", settings.line(key)));
    }
}
