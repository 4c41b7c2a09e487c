//! `_byrows` and `_bycols`: the matrix for a person to read.

use std::io::{self, Write};

use super::mpso::Posed;
use crate::model::row_form;
use crate::model::{RowKind, Sense};
use crate::numbers::rounded;

const DIGITS: usize = 9;
const TERMS_A_LINE: usize = 3;

pub fn by_rows(posed: &Posed, out: &mut dyn Write) -> io::Result<()> {
    summary(posed, out)?;
    writeln!(out, "\nobjective {}", posed.objective_name())?;
    let costs = posed.columns.iter().enumerate().map(|(column, &name)| (posed.cost(column), name));
    terms(costs.filter(|&(cost, _)| cost != 0.0), out)?;
    writeln!(out, "\nrows")?;
    let transpose = posed.lp.matrix.transpose();
    for row in posed.constraints() {
        writeln!(out, "{:>7} {} {}", row + 1, posed.rows[row], row_limits(posed.lp.rows.get(row)))?;
        let entries = transpose.col(row);
        terms(entries.values().iter().zip(entries.row_indices()).map(|(&a, &j)| (a, posed.columns[j])), out)?;
    }
    writeln!(out, "\nbounds, where not from 0 upwards")?;
    for (name, bounds) in posed.columns.iter().zip(posed.lp.columns.iter()) {
        if bounds != (0.0, f64::INFINITY) {
            writeln!(out, "        {name} {}", column_limits(bounds))?;
        }
    }
    Ok(())
}

pub fn by_columns(posed: &Posed, out: &mut dyn Write) -> io::Result<()> {
    summary(posed, out)?;
    writeln!(out, "\ncolumns")?;
    for (column, name) in posed.columns.iter().enumerate() {
        writeln!(out, "{:>7} {name} {}", column + 1, column_limits(posed.lp.columns.get(column)))?;
        let cost = Some((posed.cost(column), posed.objective_name())).filter(|&(cost, _)| cost != 0.0);
        let entries = posed.lp.column(column).filter(|&(row, _)| Some(row) != posed.objective_row);
        terms(cost.into_iter().chain(entries.map(|(row, a)| (a, posed.rows[row]))), out)?;
    }
    writeln!(out, "\nrows")?;
    let row_line = |row: usize| writeln!(out, "        {} {}", posed.rows[row], row_limits(posed.lp.rows.get(row)));
    posed.constraints().try_for_each(row_line)
}

fn summary(posed: &Posed, out: &mut dyn Write) -> io::Result<()> {
    let lp = posed.lp;
    let count = |kind| lp.rows.iter().filter(|&bounds| row_form(bounds).0 == kind).count();
    let [eq, le, ge, n] = [RowKind::Equal, RowKind::AtMost, RowKind::AtLeast, RowKind::Free].map(count);
    let sense = if posed.sense == Sense::Maximise { "max" } else { "min" };
    writeln!(out, "problem summary\n  name             {}", posed.name)?;
    writeln!(out, "  objective        {} ({sense})", posed.objective_name())?;
    if lp.offset != 0.0 {
        writeln!(out, "  constant         {}", rounded(posed.sense.sign() * lp.offset, DIGITS))?;
    }
    if let Some(&weight) = lp.quadratic.iter().find(|&&weight| weight != 0.0) {
        writeln!(out, "  qcf              {} (its centre is folded into the objective)", rounded(weight, DIGITS))?;
    }
    writeln!(out, "  rows             {} ({eq} eq, {le} le, {ge} ge, {n} n)", lp.row_count())?;
    writeln!(out, "  columns          {}\n  matrix elements  {}", lp.column_count(), lp.matrix.nnz())
}

fn terms<'a>(terms: impl Iterator<Item = (f64, &'a str)>, out: &mut dyn Write) -> io::Result<()> {
    let texts: Vec<_> = terms.map(|(value, name)| format!("{:>15} {name:8}", rounded(value, DIGITS))).collect();
    texts.chunks(TERMS_A_LINE).try_for_each(|line| writeln!(out, "  {}", line.join(" ").trim_end()))
}

fn row_limits(bounds: (f64, f64)) -> String {
    let (kind, rhs, range) = row_form(bounds);
    let word = match kind {
        RowKind::Free => return "(ne)".into(),
        RowKind::Equal => "eq",
        RowKind::AtMost => "le",
        RowKind::AtLeast => "ge",
    };
    let range = range.map(|range| format!("  range = {}", rounded(range, DIGITS)));
    format!("({word})  rhs = {}{}", rounded(rhs, DIGITS), range.unwrap_or_default())
}

fn column_limits((lower, upper): (f64, f64)) -> String {
    match (lower.is_finite(), upper.is_finite()) {
        (false, false) => "(fr)".into(),
        _ if lower == upper => format!("(fx) {}", rounded(lower, DIGITS)),
        _ => format!("(lo) {}  (up) {}", rounded(lower, DIGITS), rounded(upper, DIGITS)),
    }
}
