//! Numbers that a file gives by row and column, in any order and perhaps twice.

use std::sync::Arc;

use nalgebra_sparse::CscMatrix;

use super::report::Report;
use crate::model::{Diagnostic, Place, matrix_of};

struct Entry {
    row: u32,
    column: u32,
    /// The field that gave it, as a place in the text.
    offset: u32,
    length: u32,
    value: f64,
}

/// What becomes of an entry that is given twice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repeat {
    Sum,
    Replace,
}

#[derive(Default)]
pub struct Entries(Vec<Entry>);

impl Entries {
    pub fn push(&mut self, report: &Report, field: &str, (row, column): (usize, usize), value: f64) {
        let offset = report.text.offset(field) as u32;
        let length = field.len() as u32;
        self.0.push(Entry { row: row as u32, column: column as u32, offset, length, value });
    }

    /// Sorts by column and row, and merges repeats: with a warning if they are accepted, else with an error.
    pub fn settle(&mut self, report: &mut Report, repeat: Repeat, accept: bool, name: impl Fn(usize, usize) -> String) {
        if !self.0.is_sorted_by_key(|entry| entry.column) {
            self.0.sort_unstable_by_key(|entry| entry.column);
        }
        for column in self.0.chunk_by_mut(|a, b| a.column == b.column) {
            column.sort_unstable_by_key(|entry| (entry.row, entry.offset));
        }
        let text = report.text;
        let field = |entry: &Entry| &text.body[entry.offset as usize..][..entry.length as usize];
        self.0.dedup_by(|later, first| {
            if (later.row, later.column) != (first.row, first.column) {
                return false;
            }
            let row = first.row as usize;
            let cause = |report: &Report| {
                let lines = (report.line_of(field(first)), report.line_of(field(later)));
                format!("{} is given twice, on lines {} and {}", name(row, first.column as usize), lines.0, lines.1)
            };
            let outcome = if repeat == Repeat::Sum { "the two are summed" } else { "the later one counts" };
            if accept || (repeat == Repeat::Replace && first.value == later.value) {
                report.remark("entries given twice", field(later), |report| {
                    Diagnostic::warning(format!("{}; {outcome}", cause(report))).about(Place::Row(row))
                });
            } else if !report.is_full() {
                let error = Diagnostic::error(cause(report)).suggest(format!("remove one; under ACCEPT, {outcome}"));
                report.error(field(later), error);
            }
            first.value = if repeat == Repeat::Sum { first.value + later.value } else { later.value };
            true
        });
    }

    /// (row, column, value)
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.0.iter().map(|entry| (entry.row as usize, entry.column as usize, entry.value))
    }

    /// The entries must have been settled.
    pub fn into_matrix(self, rows: usize, columns: usize) -> Arc<CscMatrix<f64>> {
        let mut rest = &self.0[..];
        let column = |j: usize| {
            let own;
            (own, rest) = rest.split_at(rest.iter().take_while(|entry| entry.column as usize == j).count());
            own.iter().map(|entry| (entry.row as usize, entry.value))
        };
        matrix_of(rows, self.0.len(), (0..columns).map(column))
    }
}
