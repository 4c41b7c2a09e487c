//! `_solpr`: the solution in the print layout of MPS, with a last column of scale factors.

use std::io::{self, Write};

use crate::export::records::{Record, Records};
use crate::numbers::rounded;
use crate::solver::{Options, scale_factors};

const DIGITS: usize = 10;

pub fn write(solution: &Records, out: &mut dyn Write) -> io::Result<()> {
    let results = solution.results;
    let instance = results.instance;
    let answer = results.answer;
    writeln!(out, " problem name     {}", instance.name)?;
    writeln!(out, " status           {}", answer.status.word())?;
    writeln!(out, " objective value  {}", number(answer.objective.map(|value| solution.tidy(value))))?;
    writeln!(out, " iteration count  {}", answer.iterations)?;
    answer.caveat().iter().try_for_each(|caveat| writeln!(out, " {caveat}"))?;
    if answer.is_searched() && answer.plan.is_some() {
        writeln!(out, " The duals are those of the LP with the integers fixed.")?;
    }
    if answer.plan.is_none() {
        return Ok(());
    }
    let (row_scales, column_scales) = scale_factors(&instance.lp, &Options::new(results.settings), Some(answer.method));
    let width =
        instance.rows.iter().chain(instance.columns.iter()).map(|name| name.chars().count()).fold(8, usize::max);
    // One very long name is not worth widening every line for.
    let width = width.min(40);
    writeln!(out, "\n section 1 - rows\n")?;
    section(["...row..", "slack activity", "dual activity."], solution.rows().zip(row_scales), width, out)?;
    writeln!(out, "\n section 2 - columns\n")?;
    section([".column.", "obj. gradient.", "reduced cost.."], solution.columns().zip(column_scales), width, out)?;
    if results.criteria.is_empty() { Ok(()) } else { criteria(solution, width, out) }
}

fn number(value: Option<f64>) -> String {
    rounded(value.unwrap_or(f64::INFINITY), DIGITS)
}

fn cells<Cell: AsRef<str>>(cells: &[Cell], out: &mut dyn Write) -> io::Result<()> {
    cells.iter().try_for_each(|cell| write!(out, " {:>16}", cell.as_ref()))?;
    writeln!(out)
}

fn section<'a>(
    [name, second, dual]: [&str; 3],
    records: impl Iterator<Item = (Record<'a>, f64)>,
    width: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, "  number  {name:width$}  at")?;
    cells(&["...activity...", second, ".lower limit..", "..upper limit.", dual, "....scale....."], out)?;
    for (index, (record, scale)) in records.enumerate() {
        write!(out, "{:8}  {:width$}  {}", index + 1, record.name, record.at)?;
        let numbers = [record.value, record.slack_or_gradient, record.lower, record.upper, record.dual, scale];
        cells(&numbers.map(|value| rounded(value, DIGITS)), out)?;
    }
    Ok(())
}

fn criteria(solution: &Records, width: usize, out: &mut dyn Write) -> io::Result<()> {
    let results = solution.results;
    write!(out, "\n section 3 - criteria\n\n  {:width$}  type  active", "name")?;
    cells(&["value", "rfp", "weight", "scale", "utopia", "nadir"], out)?;
    for (index, (criterion, attained)) in results.criteria.iter().zip(&results.answer.criteria).enumerate() {
        let active = if attained.active { "yes" } else { "no" };
        write!(out, "  {:width$}  {:4}  {active:6}", criterion.name, criterion.kind.word())?;
        cells(&results.criterion_numbers(index).map(|value| number(value.map(|value| solution.tidy(value)))), out)?;
    }
    Ok(())
}
