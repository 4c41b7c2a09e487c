//! `hybrid check`

use std::io::{self, Write};

use serde::Serialize;

use super::{Exit, Failure, console, table};
use crate::analysis::explain::{Statistics, VariableSummary};
use crate::model::{Diagnostic, Instance, Place, Severity};
use crate::numbers::harmless;
use crate::study::Diagnosis;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    problem: super::args::ProblemArgs,
    /// Print JSON on standard output, and nothing else
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    statistics: &'a Statistics,
    findings: Vec<JsonFinding<'a>>,
}

#[derive(Serialize)]
struct JsonFinding<'a> {
    severity: &'static str,
    text: &'a str,
    row: Option<&'a str>,
    column: Option<&'a str>,
}

/// Findings are the result of a check, not its failure: it is done whenever the problem can be read.
pub fn run(args: &Args) -> Result<Exit, Failure> {
    let study = args.problem.open()?;
    let instance = study.instance();
    let Diagnosis { statistics, findings } = Diagnosis::new(&study.inputs().problem, instance, &study.remarks);
    console::print(|out| match args.json {
        true => write_json(out, instance, &statistics, &findings),
        false => write_text(out, &statistics, &findings),
    })?;
    Ok(Exit::Done)
}

fn write_json(
    out: &mut dyn Write,
    instance: &Instance,
    statistics: &Statistics,
    findings: &[Diagnostic],
) -> io::Result<()> {
    let findings = findings.iter().map(|finding| {
        let (row, column) = match finding.subject {
            Some(Place::Row(row)) => (Some(&*instance.rows[row]), None),
            Some(Place::Column(column)) => (None, Some(&*instance.columns[column])),
            None => (None, None),
        };
        JsonFinding { severity: finding.severity.word(), text: &finding.cause, row, column }
    });
    serde_json::to_writer(&mut *out, &Json { statistics, findings: findings.collect() })?;
    writeln!(out)
}

fn write_variables(out: &mut dyn Write, variables: &[VariableSummary]) -> io::Result<()> {
    /// A model with more has names that show no structure.
    const MOST_VARIABLES: usize = 100;
    let indexed: Vec<_> = variables.iter().filter(|variable| !variable.indices.is_empty()).collect();
    if !indexed.is_empty() {
        writeln!(out, "\nVariables with indices")?;
    }
    for variable in indexed.iter().take(MOST_VARIABLES) {
        let noun = if variable.columns == 1 { "column" } else { "columns" };
        writeln!(out, "  {}: {} {noun}", harmless(&variable.pattern), variable.columns)?;
        variable.index_lines().try_for_each(|line| writeln!(out, "    {}", harmless(&line)))?;
    }
    match indexed.len().saturating_sub(MOST_VARIABLES) {
        0 => Ok(()),
        more => writeln!(out, "  and {more} more, which --json lists"),
    }
}

fn write_text(out: &mut dyn Write, statistics: &Statistics, findings: &[Diagnostic]) -> io::Result<()> {
    table::aligned(out, 2, statistics.lines().iter().map(|(label, text)| vec![label.to_string(), text.clone()]))?;
    write_variables(out, &statistics.variables)?;
    let titles = [
        (Severity::Error, "Errors, which make the model infeasible"),
        (Severity::Warning, "Warnings"),
        (Severity::Note, "Notes"),
    ];
    for (severity, title) in titles.into_iter().filter(|(severity, _)| findings.iter().any(|f| f.severity == *severity))
    {
        writeln!(out, "\n{title}")?;
        for finding in findings.iter().filter(|finding| finding.severity == severity) {
            let hint = finding.suggestion.as_ref().map_or(String::new(), |suggestion| format!(" ({suggestion})"));
            writeln!(out, "  {}{hint}", finding.headline())?;
        }
    }
    if findings.is_empty() { writeln!(out, "\nNo findings.") } else { Ok(()) }
}
