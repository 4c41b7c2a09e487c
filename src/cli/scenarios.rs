//! `hybrid scenarios`

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

use indicatif::ProgressBar;
use serde::Serialize;

use super::args::ProblemArgs;
use super::sweep::Shard;
use super::{Exit, Failure, console, json, outputs, table};
use crate::model::scenarios::BASE;
use crate::numbers::{harmless, significant};
use crate::solver::Status;
use crate::study::scenarios::{Cell, Plan, ScenarioTable};
use crate::study::{Error, Study, write_output};

const DIGITS: usize = 7;

/// With more scenarios than this, a plan's line has only its mean and its worst.
const MOST_ACROSS: usize = 8;

/// More explanations than this would bury the table.
const MOST_EXPLAINED: usize = 6;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// Make and try only the I-th of N equal blocks of plans, counting from 1
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = Shard::parse)]
    shard: Shard,
    /// Print JSON on standard output, and nothing else
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write a line for each plan in each scenario as CSV
    #[arg(long, short, value_name = "FILE.csv", value_hint = clap::ValueHint::FilePath, help_heading = "Output")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let mut overrides = args.problem.options.overrides();
    // The joint model is built only by the shard that needs it.
    if overrides.files.scenario.replace(BASE.into()).is_some() {
        return Err("this solves every scenario; for one alone, use `hybrid solve` with --scenario".into());
    }
    let study = args.problem.open_with(&overrides)?;
    args.output.iter().try_for_each(|path| outputs::check(path, &study))?;
    if !study.inputs().problem.scenarios_in_effect().are_several() {
        console::tell("note: base is the only scenario; `scenario` lines in the criteria file add others");
    }
    let started = Instant::now();
    let mut table = ScenarioTable::new(&study.inputs().problem, study.instance().sense, &[]);
    table.plans = table.plans.drain(args.shard.rows(table.plans.len())).collect();
    let stop = console::Progress::stopping_on_signals(None)?;
    let bar = ProgressBar::new(table.plans.iter().map(|plan| table.trials(plan).len() as u64).sum());
    let filled = study.fill_scenarios(&mut table, false, &stop, &|_| bar.inc(1));
    bar.finish_and_clear();

    // What was found before an error or a stop is still handed over.
    let is_empty = table.plans.iter().all(|plan| plan.solution.is_none());
    if filled.is_ok() || !is_empty {
        console::print(|out| match args.json {
            true => write_json(out, &study, &table, started.elapsed().as_secs_f64()),
            false => write_text(out, &study, &table),
        })?;
        let text = || table.csv(&study.measure_names());
        args.output.iter().try_for_each(|path| write_output(path, true, |out| out.write_all(text().as_bytes())))?;
        console::tell_relaxation(&study);
    }
    match filled {
        Ok(()) => Ok(Exit::of(table.status())),
        Err(Error::Cancelled) => {
            console::tell("stopped before the end");
            Ok(Exit::NoVerdict)
        }
        Err(error) => Err(error.into()),
    }
}

#[derive(Serialize)]
struct JsonTable<'a> {
    status: &'static str,
    foresight: Option<f64>,
    scenarios: Vec<serde_json::Value>,
    plans: Vec<JsonPlan<'a>>,
    summary: Vec<String>,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    integers: Option<crate::analysis::Integers>,
}

#[derive(Serialize)]
struct JsonPlan<'a> {
    name: &'a str,
    status: &'static str,
    objective: Option<f64>,
    /// The values of the shared columns.
    shared: serde_json::Map<String, serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<&'a str>,
    #[serde(rename = "in")]
    cells: Vec<JsonCell<'a>>,
}

#[derive(Serialize)]
struct JsonCell<'a> {
    name: &'a str,
    status: &'static str,
    objective: Option<f64>,
    criteria: Vec<json::Criterion<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<&'a str>,
}

fn write_json(out: &mut dyn Write, study: &Study, table: &ScenarioTable, seconds: f64) -> io::Result<()> {
    let scenarios =
        table.scenarios.iter().map(|own| serde_json::json!({"name": own.name, "probability": own.probability}));
    let whole = JsonTable {
        status: table.status().word(),
        foresight: table.foresight(),
        scenarios: scenarios.collect(),
        plans: table.plans.iter().map(|plan| json_plan(study, table, plan)).collect(),
        summary: table.in_words(),
        seconds,
        integers: json::integers(study),
    };
    serde_json::to_writer(&mut *out, &whole)?;
    writeln!(out)
}

fn json_plan<'a>(study: &Study, table: &'a ScenarioTable, plan: &'a Plan) -> JsonPlan<'a> {
    let cell = |scenario: usize| {
        let (own, Cell { answer, explanation, .. }) = (&table.scenarios[scenario], plan.cell(scenario)?);
        let criteria =
            own.criteria.iter().enumerate().map(|(k, row)| json::Criterion::new(row, answer.criteria.get(k)));
        Some(JsonCell {
            name: &own.name,
            status: answer.status.word(),
            objective: answer.objective,
            criteria: criteria.collect(),
            explanation: explanation.as_deref(),
        })
    };
    let solution = plan.solution.as_deref();
    let decisions = solution.iter().flat_map(|own| own.decisions(study.inputs().problem.scenarios_in_effect()));
    JsonPlan {
        name: &plan.name,
        status: solution.map_or(Status::Limit, |own| own.answer.status).word(),
        objective: table
            .mean(plan, |cell| cell.answer.objective)
            .filter(|_| plan.cells.iter().flatten().all(|cell| cell.answer.status != Status::Infeasible)),
        shared: decisions.map(|(name, value)| (name.into(), value.into())).collect(),
        explanation: solution.and_then(|own| Some(&*own.explanation.as_ref()?.text)),
        cells: table.trials(plan).filter_map(cell).collect(),
    }
}

fn shown(cell: Option<&Cell>, criterion: usize) -> String {
    cell.map_or("-".into(), |cell| {
        let mark = if cell.answer.is_unproved() { " (limit)" } else { "" };
        cell.answer.value(criterion).map_or(cell.answer.status.word().into(), |value| significant(value, DIGITS) + mark)
    })
}

fn write_text(out: &mut dyn Write, study: &Study, table: &ScenarioTable) -> io::Result<()> {
    let names = study.measure_names();
    if table.is_crossed {
        (0..names.len()).try_for_each(|criterion| write_crossed(out, study, table, criterion))?;
        writeln!(
            out,
            "In each scenario, a plan's shared columns are fixed and the rest is solved again. * marks its worst."
        )?;
    } else {
        let titles = ["SCENARIO".to_string()].into_iter().chain(names.iter().cloned()).collect();
        let line = |plan: &Plan| {
            let cell = plan.cell(table.trials(plan).start);
            [plan.name.clone()].into_iter().chain((0..names.len()).map(|criterion| shown(cell, criterion))).collect()
        };
        table::aligned(out, 1, [titles].into_iter().chain(table.plans.iter().map(line)))?;
        writeln!(out, "\nEach has a plan of its own. A `shared` line in the criteria file asks for one plan for all.")?;
    }
    table.in_words().iter().try_for_each(|sentence| writeln!(out, "{}", harmless(sentence)))?;
    let of_plan = |plan: &'_ Plan| {
        let own = plan.solution.iter().filter(|_| table.trials(plan).is_empty()).flat_map(|own| &own.explanation);
        let own = own.map(|own| format!("The plan {}:\n{}", plan.name, own.text));
        let cells = table.trials(plan).filter_map(|scenario| {
            let text = plan.cell(scenario)?.explanation.as_ref()?;
            Some(format!("The plan {} in {}:\n{text}", plan.name, table.scenarios[scenario].name))
        });
        own.chain(cells).collect::<Vec<_>>()
    };
    let explanations: Vec<_> = table.plans.iter().flat_map(of_plan).collect();
    for text in explanations.iter().take(MOST_EXPLAINED) {
        writeln!(out)?;
        text.lines().try_for_each(|line| writeln!(out, "{}", harmless(line)))?;
    }
    match explanations.len().saturating_sub(MOST_EXPLAINED) {
        0 => Ok(()),
        more => writeln!(out, "\n--json explains {more} more."),
    }
}

/// One criterion of every plan in every scenario.
fn write_crossed(out: &mut dyn Write, study: &Study, table: &ScenarioTable, criterion: usize) -> io::Result<()> {
    let is_listed = table.scenarios.len() <= MOST_ACROSS;
    let mut titles = vec![format!("{} OF THE PLAN", study.measure_names()[criterion])];
    match is_listed {
        true => titles.extend(
            table.scenarios.iter().map(|own| format!("{} ({}%) ", own.name, significant(100.0 * own.probability, 3))),
        ),
        false => titles.extend(["WORST IN".into(), "WORST".into()]),
    }
    titles.push("MEAN".into());
    let line = |plan: &Plan| {
        let worst = plan.worst(criterion, study.measure_sign(criterion));
        let marked =
            |scenario: usize| shown(plan.cell(scenario), criterion) + if worst == Some(scenario) { "*" } else { " " };
        let cells = match (is_listed, worst) {
            (true, _) => (0..table.scenarios.len()).map(marked).collect(),
            (false, Some(worst)) => vec![table.scenarios[worst].name.clone(), shown(plan.cell(worst), criterion)],
            (false, None) => vec!["-".into(), shown(plan.cell(0), criterion)],
        };
        let mean =
            table.mean(plan, |cell| cell.answer.value(criterion)).map_or("-".into(), |mean| significant(mean, DIGITS));
        [plan.name.clone()].into_iter().chain(cells).chain([mean]).collect()
    };
    table::aligned(out, 1, [titles].into_iter().chain(table.plans.iter().map(line)))?;
    writeln!(out)
}
