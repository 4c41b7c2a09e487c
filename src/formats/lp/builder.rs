//! Builds a model from the rows and bounds of an LP file.

use std::sync::Arc;

use nalgebra_sparse::CsrMatrix;

use crate::formats::model_file::only_set;
use crate::formats::report::{Reading, Report};
use crate::model::{BoundEntry, BoundKind, Diagnostic, Model, Names, RowKind, Sense, Subject, did_you_mean};

pub struct Builder<'t> {
    pub report: Report<'t>,
    pub columns: Names,
    /// `None` for a row that the file leaves unnamed.
    labels: Vec<Option<&'t str>>,
    row_kinds: Vec<RowKind>,
    /// The terms of the row being read, as (column, coefficient).
    terms: Vec<(usize, f64)>,
    /// The columns of the row before, in the file's order, and the column of the last bound.
    previous_row: Vec<usize>,
    previous_bound: usize,
    row_starts: Vec<usize>,
    entry_columns: Vec<usize>,
    entry_values: Vec<f64>,
    rhs: Vec<(usize, f64)>,
    ranges: Vec<(usize, f64)>,
    bounds: Vec<BoundEntry>,
    binaries: Vec<usize>,
}

impl<'t> Builder<'t> {
    pub fn new(report: Report<'t>) -> Self {
        Self {
            report,
            columns: Names::default(),
            labels: Vec::new(),
            row_kinds: Vec::new(),
            terms: Vec::new(),
            previous_row: Vec::new(),
            previous_bound: 0,
            row_starts: vec![0],
            entry_columns: Vec::new(),
            entry_values: Vec::new(),
            rhs: Vec::new(),
            ranges: Vec::new(),
            bounds: Vec::new(),
            binaries: Vec::new(),
        }
    }

    pub fn row_count(&self) -> usize {
        self.labels.len()
    }

    pub fn add_term(&mut self, name: &'t str, coefficient: f64) {
        if let Some(column) = self.columns.get_index_of(name).or_else(|| self.new_column(name)) {
            self.terms.push((column, coefficient));
        }
    }

    /// Adds a term if `text` starts with a likely column's name and a blank, and gives the name's length. A program
    /// writes one row much like the last, with each column or its successor, and a guess saves the look-up.
    pub fn add_likely_term(&mut self, text: &str, coefficient: f64) -> Option<usize> {
        let above = self.previous_row.get(self.terms.len()).copied();
        let beside = self.terms.last().map(|&(column, _)| column + 1);
        let mut guesses = [above.map(|column| column + 1), above, beside].into_iter().flatten();
        let column = guesses.find(|&column| self.starts(text, column))?;
        self.terms.push((column, coefficient));
        Some(self.columns[column].len())
    }

    fn starts(&self, text: &str, column: usize) -> bool {
        self.columns.get_index(column).is_some_and(|name| {
            text.as_bytes().get(name.len()).is_some_and(u8::is_ascii_whitespace) && text.starts_with(&**name)
        })
    }

    fn new_column(&mut self, name: &'t str) -> Option<usize> {
        self.report.has_room(name, self.columns.len()).then_some(())?;
        if !name.ends_with([')', ']']) && name.rsplit('/').next().is_some_and(|last| last.parse::<f64>().is_ok()) {
            self.report.remark("names that look like numbers", name, |_| {
                Diagnostic::warning(format!("`{name}` is read as the name of a column"))
            });
        }
        Some(self.columns.insert_full(name.into()).0)
    }

    /// A column that a bound or an integer section names.
    pub fn declared_column(&mut self, name: &'t str) -> Option<usize> {
        let next = Some(self.previous_bound + 1)
            .filter(|&next| self.columns.get_index(next).is_some_and(|own| **own == *name));
        if let Some(column) = next.or_else(|| self.columns.get_index_of(name)) {
            self.previous_bound = column;
            return Some(column);
        }
        let column = self.columns.len();
        let known = &self.columns;
        self.report.remark("columns in no row", name, |_| {
            Diagnostic::warning(format!("column `{name}` is in no row, and is created without entries"))
                .maybe_suggest(did_you_mean(name, known.iter().map(|name| &**name)))
                .about(Subject::Column(column))
        });
        self.new_column(name)
    }

    /// Makes a row of the terms added since the last one. A column named twice is summed.
    pub fn end_row(&mut self, label: Option<&'t str>, kind: RowKind, rhs: f64) {
        if !self.report.has_room(label.unwrap_or_default(), self.labels.len()) {
            return;
        }
        self.previous_row.clear();
        self.previous_row.extend(self.terms.iter().map(|&(column, _)| column));
        self.terms.sort_by_key(|&(column, _)| column);
        for same in self.terms.chunk_by(|a, b| a.0 == b.0) {
            self.entry_columns.push(same[0].0);
            self.entry_values.push(same.iter().map(|&(_, coefficient)| coefficient).sum());
        }
        self.terms.clear();
        self.row_starts.push(self.entry_columns.len());
        if rhs != 0.0 {
            self.rhs.push((self.labels.len(), rhs));
        }
        self.labels.push(label);
        self.row_kinds.push(kind);
    }

    /// The limit nearer to zero becomes the right-hand side, so that the rounding of the width is lost in the other.
    pub fn end_range(&mut self, label: Option<&'t str>, lower: f64, upper: f64) {
        let width = upper - lower;
        if width > 0.0 && width.is_finite() {
            self.ranges.push((self.labels.len(), width));
        }
        if lower == upper {
            self.end_row(label, RowKind::Equal, lower);
        } else if lower.abs() <= upper.abs() {
            self.end_row(label, RowKind::AtLeast, lower);
        } else {
            self.end_row(label, RowKind::AtMost, upper);
        }
    }

    pub fn add_bound(&mut self, column: usize, kind: BoundKind) {
        self.bounds.push(BoundEntry { column, kind });
    }

    pub fn add_binary(&mut self, column: usize) {
        self.binaries.push(column);
    }

    /// A binary column lies between 0 and 1, and within its own bounds.
    fn bound_binaries(&mut self) {
        let mut is_binary = vec![false; self.columns.len()];
        self.binaries.iter().for_each(|&column| is_binary[column] = true);
        let mut lacks_upper = is_binary.clone();
        for entry in self.bounds.iter_mut().filter(|entry| is_binary[entry.column]) {
            entry.kind = match entry.kind {
                BoundKind::Lower(value) => BoundKind::Lower(value.max(0.0)),
                BoundKind::Upper(value) => BoundKind::Upper(value.min(1.0)),
                BoundKind::Fixed(value) => BoundKind::Fixed(value),
                BoundKind::Free | BoundKind::NoLower | BoundKind::NoUpper => BoundKind::Lower(0.0),
            };
            lacks_upper[entry.column] &= matches!(entry.kind, BoundKind::Lower(_));
        }
        let unbounded = (0..lacks_upper.len()).filter(|&column| lacks_upper[column]);
        self.bounds.extend(unbounded.map(|column| BoundEntry { column, kind: BoundKind::Upper(1.0) }));
    }

    /// Unnamed rows are `c1`, `c2`… by their place, and an unnamed objective is `obj`. An objective may be named like
    /// a constraint, and then gives way. Underscores are added to a name that is taken.
    fn row_names(&mut self) -> Names {
        let objectives = self.row_kinds.iter().take_while(|&&kind| kind == RowKind::Free).count();
        let may_clash = |row: usize| row < objectives || self.labels[row].is_none();
        let is_fully_named = self.labels[objectives..].iter().all(Option::is_some) && objectives <= 1;
        let constraints = || self.labels[objectives..].iter().flatten().copied();
        let taken: foldhash::HashSet<&str> = if is_fully_named { Default::default() } else { constraints().collect() };
        let is_taken =
            |name: &str| if is_fully_named { constraints().any(|other| other == name) } else { taken.contains(name) };
        let mut names = Names::with_capacity_and_hasher(self.labels.len(), Default::default());
        for (row, &label) in self.labels.iter().enumerate() {
            let mut name = match label {
                Some(label) => label.to_string(),
                None if row < objectives => "obj".into(),
                None => format!("c{}", row + 1 - objectives),
            };
            while may_clash(row) && (is_taken(&name) || (label.is_none() && names.contains(&*name))) {
                name.push('_');
            }
            if let ((first, false), Some(label)) = (names.insert_full(name.into()), label) {
                let first = self.labels.iter().flatten().find(|other| **other == &*names[first]).unwrap_or(&label);
                let cause = format!("row `{label}` is already declared on line {}", self.report.line_of(first));
                self.report.error(label, Diagnostic::error(cause));
                if self.report.is_full() {
                    break;
                }
            }
        }
        names
    }

    pub fn finish(mut self, sense: Option<Sense>) -> Reading<Model> {
        if self.columns.is_empty() && !self.report.has_errors() {
            self.report.file_error(Diagnostic::error("the model has no columns"));
        }
        self.bound_binaries();
        let rows = self.row_names();
        let messages = self.report.finish()?;
        let starts = self.row_starts;
        let columns = self.entry_columns;
        let values = self.entry_values;
        let by_rows = CsrMatrix::try_from_csr_data(rows.len(), self.columns.len(), starts, columns, values)
            .expect("each row's entries are sorted and distinct");
        let model = Model {
            name: String::new(),
            sense,
            matrix: (&by_rows).into(),
            rows: Arc::new(rows),
            row_kinds: self.row_kinds,
            columns: Arc::new(self.columns),
            rhs_sets: only_set(self.rhs),
            range_sets: only_set(self.ranges),
            bound_sets: only_set(self.bounds),
        };
        Ok((model, messages))
    }
}
