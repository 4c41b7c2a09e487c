//! CSV tables of the criteria, the solution and the trajectories. An unknown or infinite number is an empty cell.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::iter::once;

use super::Results;
use super::records::{Record, Records};
use crate::model::{Periods, Place};
use crate::numbers::exact;

/// `text` as a cell that a spreadsheet shows rather than evaluates.
pub fn csv_text(text: &str) -> Cow<'_, str> {
    let formula = text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if formula { format!("'{text}").into() } else { text.into() }
}

/// A negative number is no formula.
pub fn label_cell(label: &str) -> String {
    if label.parse::<i64>().is_ok() { label.into() } else { csv_text(label).into() }
}

pub fn csv_number(value: Option<f64>) -> String {
    value.filter(|value| value.is_finite()).map(exact).unwrap_or_default()
}

/// Quotes all text, since a spreadsheet that splits at semicolons would otherwise start a new cell inside a name.
pub fn table(out: &mut dyn Write) -> csv::Writer<&mut dyn Write> {
    csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(out)
}

/// The text of a whole table. The cells of `lines` must have been made safe.
pub fn csv_table(headings: Vec<String>, lines: impl Iterator<Item = Vec<String>>) -> String {
    let mut bytes = Vec::new();
    let mut table = table(&mut bytes);
    let headings = headings.iter().map(|heading| csv_text(heading).into_owned()).collect();
    // Memory takes any write.
    once(headings).chain(lines).for_each(|line: Vec<String>| _ = table.write_record(line));
    drop(table);
    String::from_utf8_lossy(&bytes).into()
}

pub fn criteria(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut table = table(out);
    let headings = ["name", "type", "active", "value", "rfp", "weight", "scale", "utopia", "nadir"];
    table.write_record(headings.into_iter().chain(results.scenario_heading()))?;
    for (index, (criterion, attained)) in results.criteria.iter().zip(&results.answer.criteria).enumerate() {
        let texts = [csv_text(&criterion.name).into(), criterion.kind.word().into(), attained.active.to_string()];
        let scenario = results.scenario.map(|name| csv_text(name).into());
        table
            .write_record(texts.into_iter().chain(results.criterion_numbers(index).map(csv_number)).chain(scenario))?;
    }
    for (criterion, values) in results.criteria.iter().zip(&results.answer.by_scenario) {
        for (&value, scenario) in values.iter().zip(&results.instance.scenarios) {
            let cells = [
                &csv_text(&criterion.name),
                criterion.kind.word(),
                "",
                &exact(value),
                "",
                "",
                "",
                "",
                "",
                &csv_text(scenario),
            ];
            table.write_record(cells)?;
        }
    }
    table.flush()
}

pub fn records(solution: &Records, of_rows: bool, out: &mut dyn Write) -> io::Result<()> {
    let results = solution.results;
    let mut table = table(out);
    let second = if of_rows { "slack" } else { "gradient" };
    table.write_record(
        ["name", "at", "value", second, "lower", "upper", "dual"].into_iter().chain(results.scenario_heading()),
    )?;
    let records: Box<dyn Iterator<Item = Record>> =
        if of_rows { Box::new(solution.rows()) } else { Box::new(solution.columns()) };
    for (index, record) in records.enumerate() {
        let numbers = [record.value, record.slack_or_gradient, record.lower, record.upper, record.dual];
        let texts = [csv_text(record.name).into(), record.at.into()];
        let scenario = results.scenario_of(if of_rows { Place::Row(index) } else { Place::Column(index) });
        table.write_record(texts.into_iter().chain(numbers.map(Some).map(csv_number)).chain(scenario))?;
    }
    table.flush()
}

/// One line a period, one column a trajectory. Each axis has lines of its own.
pub fn trajectories(solution: &Records, out: &mut dyn Write) -> io::Result<()> {
    let Periods { axes, trajectories, .. } = &*solution.results.instance.periods;
    let mut table = table(out);
    let names = trajectories.iter().map(|trajectory| csv_text(&trajectory.name).into_owned());
    table.write_record(once("period".into()).chain(names))?;
    let mut periods: BTreeMap<(usize, u32), Vec<(usize, f64)>> = BTreeMap::new();
    if let Some(plan) = &solution.results.answer.plan {
        for (index, trajectory) in trajectories.iter().enumerate() {
            for &(period, column) in &trajectory.points {
                periods
                    .entry((trajectory.axis, period))
                    .or_default()
                    .push((index, solution.tidy(plan.column_values[column])));
            }
        }
    }
    for ((axis, period), points) in periods {
        let mut values = vec![None; trajectories.len()];
        points.into_iter().for_each(|(index, value)| values[index] = Some(value));
        table.write_record(once(label_cell(&axes[axis].show(period))).chain(values.into_iter().map(csv_number)))?;
    }
    table.flush()
}
