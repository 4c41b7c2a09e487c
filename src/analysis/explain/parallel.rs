//! Rows that are multiples of each other.

use nalgebra_sparse::CsrMatrix;

use crate::model::{Diagnostic, Instance, Place, Remarks, Severity};
use crate::numbers::show;
use crate::solver::kernels::multiples::{is_close, multiples};

/// Coefficients that agree to this share count as equal.
const SAME: f64 = 1e-9;

/// The later row is `factor` times the first.
fn verdict(instance: &Instance, (later, first, factor): (usize, usize, f64)) -> Diagnostic {
    // Both in the units of the first row.
    let own = instance.lp.rows.get(first);
    let (lower, upper) = instance.lp.rows.get(later);
    let other = if factor > 0.0 { (lower / factor, upper / factor) } else { (upper / factor, lower / factor) };
    let at_most = |a: f64, b: f64| a <= b || is_close(a, b, SAME);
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
    Diagnostic::new(severity, format!("rows `{a}` and `{b}` are parallel, and {consequence}")).about(Place::Row(row))
}

pub fn parallel_rows(instance: &Instance) -> Vec<Diagnostic> {
    let matrix = CsrMatrix::from(&*instance.lp.matrix);
    let (starts, columns, values) = matrix.csr_data();
    let entries = |row: usize| (starts[row]..starts[row + 1]).map(|at| (columns[at], values[at]));
    let constraints = (0..matrix.nrows()).filter(|&row| instance.lp.rows.is_bounded(row) && entries(row).len() > 1);
    let mut remarks = Remarks::default();
    for verdict in multiples(constraints, entries, SAME).into_iter().map(|pair| verdict(instance, pair)) {
        let topic = if verdict.severity == Severity::Error { "parallel rows that contradict" } else { "parallel rows" };
        remarks.add(topic, || verdict);
    }
    remarks.finish()
}
