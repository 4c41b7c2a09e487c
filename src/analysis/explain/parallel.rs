//! Rows that are multiples of each other.
//!
//! Each row, divided by its first entry, gets a hash of its columns and a random sum of its values. Sorting by the two
//! brings parallel rows together, also where rounding has made them differ in the last digits.

use nalgebra_sparse::CsrMatrix;

use super::budget::scatter;
use crate::model::{Diagnostic, Instance, Remarks, Severity, Subject};
use crate::numbers::show;

/// Coefficients that agree to this share count as equal.
const SAME: f64 = 1e-9;

/// A row is compared with at most this many earlier rows whose sums are close, which keeps the check near-linear.
const MOST_RIVALS: usize = 4;

fn is_close(a: f64, b: f64) -> bool {
    a == b || (a.is_finite() && b.is_finite() && (a - b).abs() <= SAME * a.abs().max(b.abs()))
}

/// Pairs (earlier row, later row) of parallel constraints with two or more entries.
fn pairs(instance: &Instance, matrix: &CsrMatrix<f64>) -> Vec<(usize, usize)> {
    let constrains =
        |&row: &usize| instance.lp.rows.get(row) != (f64::NEG_INFINITY, f64::INFINITY) && matrix.row(row).nnz() > 1;
    let key = |row: usize| {
        let entries = matrix.row(row);
        let columns = entries.col_indices();
        let values = entries.values();
        let pattern = columns.iter().fold(0, |hash: u64, &column| hash.wrapping_add(scatter(column).to_bits()));
        // Logarithms keep one large coefficient from hiding the others; the sign gets a weight of its own.
        let measure = |ratio: f64| ratio.abs().ln() + if ratio < 0.0 { 100.0 } else { 0.0 };
        let total: f64 = columns.iter().zip(values).map(|(&j, a)| (1.0 + scatter(j)) * measure(a / values[0])).sum();
        (pattern, total / columns.len() as f64, row)
    };
    let mut keys: Vec<_> = (0..matrix.nrows()).filter(constrains).map(key).collect();
    keys.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let are_parallel = |a: usize, b: usize| {
        let (a, b) = (matrix.row(a), matrix.row(b));
        let p = a.values();
        let q = b.values();
        a.col_indices() == b.col_indices() && p.iter().zip(q).all(|(x, y)| is_close(x / p[0], y / q[0]))
    };
    let mut found = Vec::new();
    for run in keys.chunk_by_mut(|a, b| a.0 == b.0 && b.1 - a.1 <= 4.0 * SAME) {
        run.sort_unstable_by_key(|&(.., row)| row);
        let mut rivals: Vec<usize> = Vec::new();
        for &(.., row) in run.iter() {
            match rivals.iter().rev().take(MOST_RIVALS).find(|&&first| are_parallel(first, row)) {
                Some(&first) => found.push((first, row)),
                None => rivals.push(row),
            }
        }
    }
    found.sort_unstable_by_key(|&(_, later)| later);
    found
}

fn verdict(instance: &Instance, matrix: &CsrMatrix<f64>, (first, later): (usize, usize)) -> Diagnostic {
    let ratio = matrix.row(first).values()[0] / matrix.row(later).values()[0];
    // Both in the units of the first row.
    let own = instance.lp.rows.get(first);
    let (lower, upper) = instance.lp.rows.get(later);
    let other = if ratio > 0.0 { (ratio * lower, ratio * upper) } else { (ratio * upper, ratio * lower) };
    let at_most = |a: f64, b: f64| a <= b || is_close(a, b);
    let within = |a: (f64, f64), b: (f64, f64)| at_most(b.0, a.0) && at_most(a.1, b.1);
    let both = (own.0.max(other.0), own.1.min(other.1));
    let (a, b) = (&instance.rows[first], &instance.rows[later]);
    let (severity, row, consequence) = if !at_most(both.0, both.1) {
        (Severity::Error, later, "contradict each other".into())
    } else if within(own, other) {
        (Severity::Note, later, format!("`{b}` is dominated and can be dropped"))
    } else if within(other, own) {
        (Severity::Note, first, format!("`{a}` is dominated and can be dropped"))
    } else {
        (
            Severity::Note,
            later,
            format!("can be merged into a range of `{a}` from {} to {}", show(both.0), show(both.1)),
        )
    };
    Diagnostic::new(severity, format!("rows `{a}` and `{b}` are parallel, and {consequence}")).about(Subject::Row(row))
}

pub fn parallel_rows(instance: &Instance) -> Vec<Diagnostic> {
    let matrix = CsrMatrix::from(&instance.lp.matrix);
    let mut remarks = Remarks::default();
    for verdict in pairs(instance, &matrix).into_iter().map(|pair| verdict(instance, &matrix, pair)) {
        let topic = if verdict.severity == Severity::Error { "parallel rows that contradict" } else { "parallel rows" };
        remarks.add(topic, || verdict);
    }
    remarks.finish()
}
