//! Builds a model from the rows and bounds of an LP file.

use std::sync::Arc;

use nalgebra_sparse::CsrMatrix;

use super::scanner::Scanner;
use super::spacing::Doubt;
use crate::formats::model_file::only_set;
use crate::formats::report::{Reading, Report};
use crate::model::{
    BoundEntry, BoundKind, Diagnostic, Key, Model, Names, Place, ROUNDED_ZERO, RowKind, Sense, Settings, did_you_mean,
};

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
    /// By ascending column.
    doubts: Vec<Doubt<'t>>,
    /// Whether a column without a lower bound has 0, as `LBOUND` is not stated.
    starts_at_zero: bool,
}

impl<'t> Builder<'t> {
    pub fn new(report: Report<'t>, settings: &Settings) -> Self {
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
            doubts: Vec::new(),
            starts_at_zero: !settings.is_given(Key::LBound),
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
        let column = self.columns.insert_full(name.into()).0;
        if Scanner::typed(name).name(false).0.len() < name.len() {
            self.doubts.push(Doubt { word: name, column, rows: 0, is_declared: false });
        }
        Some(column)
    }

    /// The columns whose names could be terms.
    pub fn doubts(&mut self) -> Vec<Doubt<'t>> {
        if !self.doubts.is_empty() {
            let mut rows = vec![0; self.columns.len()];
            self.entry_columns.iter().for_each(|&column| rows[column] += 1);
            self.doubts.iter_mut().for_each(|doubt| doubt.rows = rows[doubt.column]);
        }
        std::mem::take(&mut self.doubts)
    }

    /// A column that a bound or an integer section names.
    pub fn declared_column(&mut self, name: &'t str) -> Option<usize> {
        let next = Some(self.previous_bound + 1)
            .filter(|&next| self.columns.get_index(next).is_some_and(|own| **own == *name));
        if let Some(column) = next.or_else(|| self.columns.get_index_of(name)) {
            self.previous_bound = column;
            if let Ok(place) = self.doubts.binary_search_by_key(&column, |doubt| doubt.column) {
                self.doubts[place].is_declared = true;
            }
            return Some(column);
        }
        let column = self.columns.len();
        let known = &self.columns;
        self.report.remark("columns in no row", name, |_| {
            Diagnostic::warning(format!("column `{name}` is in no row, and is created without entries"))
                .maybe_suggest(did_you_mean(name, known.iter().map(|name| &**name)))
                .about(Place::Column(column))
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

    /// In MPS a negative upper bound frees a column below. In an LP file it leaves the lower bound at 0.
    fn keep_lower_bounds(&mut self) {
        let is_negative = |entry: &&BoundEntry| matches!(entry.kind, BoundKind::Upper(value) if value < -ROUNDED_ZERO);
        let negative: Vec<_> = self.bounds.iter().filter(is_negative).map(|entry| entry.column).collect();
        let mut has_lower = vec![!self.starts_at_zero; if negative.is_empty() { 0 } else { self.columns.len() }];
        let lower =
            self.bounds.iter().filter(|entry| !negative.is_empty() && !matches!(entry.kind, BoundKind::Upper(_)));
        lower.for_each(|entry| has_lower[entry.column] = true);
        for column in negative.into_iter().filter(|&column| !std::mem::replace(&mut has_lower[column], true)) {
            self.bounds.push(BoundEntry { column, kind: BoundKind::Lower(0.0) });
            let name = &self.columns[column];
            self.report.file_remark("negative upper bounds without a lower one", || {
                let cause = format!("column `{name}` has a negative upper bound, and its lower bound is 0");
                Diagnostic::warning(cause).suggest(format!("to free it below, write `-inf <= {name} <= …`"))
            });
        }
    }

    /// Unnamed rows are `c1`, `c2`… by their place, and an unnamed objective is `obj`. Constraints that share a name are
    /// numbered, as in `need#1`, so that the name still matches them all. Underscores are added to a name that is taken.
    fn row_names(&mut self) -> Names {
        let mut names = Names::with_capacity_and_hasher(self.labels.len(), Default::default());
        if self.labels.iter().all(|label| label.is_some_and(|label| names.insert(label.into()))) {
            return names;
        }
        names.clear();
        let objectives = self.row_kinds.iter().take_while(|&&kind| kind == RowKind::Free).count();
        // How many constraints have each name, and how many of those have been numbered.
        let mut uses: foldhash::HashMap<&str, (usize, usize)> = Default::default();
        self.labels[objectives..].iter().flatten().for_each(|label| uses.entry(label).or_default().0 += 1);
        for (row, &label) in self.labels.iter().enumerate() {
            let own = label.filter(|_| row >= objectives).and_then(|label| uses.get_mut(label));
            let is_own = own.as_ref().is_some_and(|(count, _)| *count == 1);
            let mut name = match (label, own) {
                (Some(label), Some((count @ 2.., numbered))) => {
                    *numbered += 1;
                    if *numbered == 2 {
                        self.report.remark("names that rows share", label, |_| {
                            Diagnostic::note(format!(
                                "{count} rows are named `{label}`, so they are numbered from `{label}#1`"
                            ))
                        });
                    }
                    format!("{label}#{numbered}")
                }
                (Some(label), _) => label.into(),
                (None, _) if row < objectives => "obj".into(),
                (None, _) => format!("c{}", row + 1 - objectives),
            };
            while !is_own && (uses.contains_key(&*name) || names.contains(&*name)) {
                name.push('_');
            }
            names.insert(name.into());
        }
        names
    }

    pub fn finish(mut self, sense: Option<Sense>) -> Reading<Model> {
        if self.columns.is_empty() && !self.report.has_errors() {
            self.report.file_error(Diagnostic::error("the model has no columns"));
        }
        self.bound_binaries();
        self.keep_lower_bounds();
        let rows = self.row_names();
        let integers = self.report.take_integers();
        let messages = self.report.finish()?;
        let starts = self.row_starts;
        let columns = self.entry_columns;
        let values = self.entry_values;
        let by_rows = CsrMatrix::try_from_csr_data(rows.len(), self.columns.len(), starts, columns, values)
            .expect("each row's entries are sorted and distinct");
        let model = Model {
            name: String::new(),
            sense,
            matrix: Arc::new((&by_rows).into()),
            rows: Arc::new(rows),
            row_kinds: self.row_kinds,
            columns: Arc::new(self.columns),
            rhs_sets: only_set(self.rhs),
            range_sets: only_set(self.ranges),
            bound_sets: only_set(self.bounds),
            integers,
            dimensions: Default::default(),
        };
        Ok((model, messages))
    }
}
