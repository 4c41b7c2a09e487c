//! Builds a model from the records of each section.

use std::sync::Arc;

use super::fields::{self, BoundType};
use crate::formats::entries::{Entries, Repeat};
use crate::formats::model_file::ModelFile;
use crate::formats::report::{Reading, Report};
use crate::model::{
    BoundEntry, BoundKind, Diagnostic, Key, Model, NamedSet, Names, Place, RowKind, Sense, Settings, did_you_mean,
};
use crate::numbers::parse_number;

/// The names of a section's sets.
#[derive(Default)]
struct Sets {
    names: Names,
    current: usize,
}

impl Sets {
    /// A record without a name belongs to the set of the record before it.
    fn choose(&mut self, name: Option<&str>) -> usize {
        let current = self.names.get_index(self.current).map(|name| &**name);
        let name = name.or(current).unwrap_or("");
        if current != Some(name) {
            self.current = self.names.insert_full(name.into()).0;
        }
        self.current
    }

    fn gather<Entry>(self, entries: impl Iterator<Item = (usize, Entry)>) -> Vec<NamedSet<Entry>> {
        let empty = |name: Box<str>| NamedSet { name: name.into(), entries: Vec::new() };
        let mut sets: Vec<_> = self.names.into_iter().map(empty).collect();
        entries.for_each(|(set, entry)| sets[set].entries.push(entry));
        sets
    }
}

/// The RHS or the RANGES section. An entry's column is its set.
#[derive(Default)]
struct RowValues {
    sets: Sets,
    entries: Entries,
}

impl RowValues {
    fn record(&mut self, report: &mut Report, rows: &Names, line: &str, fields: &[&str]) {
        let (set, pairs) = fields.split_at(fields.len() % 2);
        let set = set.first().copied();
        // `row 1 row` has lost a value, and `set row` too; neither has an unknown row to complain of.
        let lacks_value = fields.last().is_some_and(|&last| parse_number(last).is_none() && rows.contains(last));
        if !matches!(pairs.len(), 2 | 4) || lacks_value {
            return report.misshapen(line, "a set's name if any, then one or two pairs of a row and a value");
        }
        let set = self.sets.choose(set);
        for pair in pairs.chunks_exact(2) {
            if let (Some(row), Some(value)) = (report.look_up("row", rows, pair[0]), report.number(pair[1])) {
                self.entries.push(report, pair[0], (row, set), value);
            }
        }
    }

    fn finish(mut self, report: &mut Report, rows: &Names, noun: &str, accept: bool) -> Vec<NamedSet<(usize, f64)>> {
        self.entries.settle(report, Repeat::Replace, accept, |row, _| format!("the {noun} of row `{}`", rows[row]));
        self.sets.gather(self.entries.iter().map(|(row, set, value)| (set, (row, value))))
    }
}

pub struct Draft<'t> {
    pub report: Report<'t>,
    accept: bool,
    rows: Names,
    row_kinds: Vec<RowKind>,
    /// Where each row was declared.
    row_offsets: Vec<u32>,
    columns: Names,
    current_column: Option<usize>,
    matrix: Entries,
    rhs: RowValues,
    ranges: RowValues,
    bound_sets: Sets,
    bounds: Vec<(usize, BoundEntry)>,
    within_markers: bool,
    /// The columns between integer markers, and where each is first named.
    marked: Vec<(usize, &'t str)>,
    /// The row and weight of each N row that has a weight.
    weights: Vec<(usize, f64)>,
}

impl<'t> Draft<'t> {
    pub fn new(report: Report<'t>, settings: &Settings) -> Self {
        Self {
            report,
            accept: settings.flag(Key::Accept),
            rows: Names::default(),
            row_kinds: Vec::new(),
            row_offsets: Vec::new(),
            columns: Names::default(),
            current_column: None,
            matrix: Entries::default(),
            rhs: RowValues::default(),
            ranges: RowValues::default(),
            bound_sets: Sets::default(),
            bounds: Vec::new(),
            within_markers: false,
            marked: Vec::new(),
            weights: Vec::new(),
        }
    }

    pub fn is_name(&self, name: &str) -> bool {
        self.rows.contains(name) || self.columns.contains(name)
    }

    pub fn is_free_row(&self, name: &str) -> bool {
        self.rows.get_index_of(name).is_some_and(|row| self.row_kinds[row] == RowKind::Free)
    }

    pub fn row(&mut self, line: &str, fields: &[&str]) {
        let (word, name) = match *fields {
            [word, name] => (word, name),
            // Gurobi's objectives carry a priority, a weight and two tolerances.
            [word @ ("N" | "n"), name, _, weight, _, _] if fields[2..].iter().all(|f| parse_number(f).is_some()) => {
                self.weights.extend(parse_number(weight).map(|weight| (self.rows.len(), weight)));
                (word, name)
            }
            _ => return self.report.misshapen(line, "a row's type and its name"),
        };
        // A row of a wrong type is still declared, or every use of it would be an error too.
        let kind = fields::row_kind(word).map_err(|error| self.report.error(word, error)).unwrap_or(RowKind::Free);
        if !self.report.has_room(name, self.rows.len()) {
            return;
        }
        if let (first, false) = self.rows.insert_full(name.into()) {
            let first = self.report.line_of(&self.report.text.body[self.row_offsets[first] as usize..]);
            return self
                .report
                .error(name, Diagnostic::error(format!("row `{name}` is already declared on line {first}")));
        }
        self.row_kinds.push(kind);
        self.row_offsets.push(self.report.text.offset(name) as u32);
    }

    pub fn column(&mut self, line: &str, fields: &[&'t str], continues: bool) {
        if let [_, marker, kind] | [marker, kind] = *fields
            && marker.trim_matches(['\'', '"']).eq_ignore_ascii_case("MARKER")
            && parse_number(kind).is_none()
        {
            return self.marker(kind);
        }
        let (column, pairs) = match fields.len() {
            3 | 5 => (self.enter_column(fields[0]), &fields[1..]),
            2 | 4 if continues && self.current_column.is_some() => (self.current_column, fields),
            _ => return self.report.misshapen(line, "a column, then one or two pairs of a row and a value"),
        };
        for pair in pairs.chunks_exact(2) {
            let row = self.report.look_up("row", &self.rows, pair[0]);
            let value = self.report.coefficient(pair[1]);
            if let (Some(row), Some(column), Some(value)) = (row, column, value) {
                self.matrix.push(&self.report, pair[0], (row, column), value);
            }
        }
    }

    fn marker(&mut self, kind: &str) {
        match kind.trim_matches(['\'', '"']).to_ascii_uppercase().as_str() {
            "INTORG" => self.within_markers = true,
            "INTEND" => self.within_markers = false,
            "SOSEND" => {}
            "SOSORG" => {
                self.report.error(kind, Diagnostic::error("SOS markers are refused: HYBRID does not solve them"))
            }
            _ => self.report.error(kind, Diagnostic::error(format!("a marker is 'INTORG' or 'INTEND', not {kind}"))),
        }
    }

    fn enter_column(&mut self, name: &'t str) -> Option<usize> {
        if self.current_column.is_some_and(|column| &*self.columns[column] == name) {
            return self.current_column;
        }
        if !self.report.has_room(name, self.columns.len()) {
            return None;
        }
        let (column, is_new) = self.columns.insert_full(name.into());
        self.current_column = Some(column);
        if !is_new {
            self.report.remark("split columns", name, |_| {
                Diagnostic::note(format!("column `{name}` is split: it goes on here after other columns"))
                    .about(Place::Column(column))
            });
        } else if self.within_markers {
            self.marked.push((column, name));
            self.report.integer(column);
        }
        self.current_column
    }

    pub fn rhs(&mut self, line: &str, fields: &[&str]) {
        self.rhs.record(&mut self.report, &self.rows, line, fields);
    }

    pub fn range(&mut self, line: &str, fields: &[&str]) {
        self.ranges.record(&mut self.report, &self.rows, line, fields);
    }

    /// Tells the set, column and value apart, where the set is optional and so is the value of some types.
    fn bound_fields<'f>(
        &self,
        valued: bool,
        fields: &[&'f str],
    ) -> Option<(Option<&'f str>, &'f str, Option<&'f str>)> {
        let is_set = |name: &str| self.bound_sets.names.contains(name);
        match *fields {
            [set, column, value] => Some((Some(set), column, Some(value))),
            [column] if !valued => Some((None, column, None)),
            [first, second] => {
                let names_column = self.columns.contains(first);
                let is_value = parse_number(second).is_some();
                if valued {
                    let lacks_value = !names_column && (is_set(first) || self.columns.contains(second));
                    (!lacks_value).then_some((None, first, Some(second)))
                } else if names_column && is_value && !self.columns.contains(second) {
                    Some((None, first, Some(second)))
                } else {
                    Some((Some(first), second, None))
                }
            }
            _ => None,
        }
    }

    pub fn bound(&mut self, line: &str, fields: &[&str]) {
        let kind = match fields::bound_type(fields[0]) {
            Ok(kind) => kind,
            Err(error) => return self.report.error(fields[0], error),
        };
        let valued = matches!(kind, BoundType::Valued(_) | BoundType::Integer(_));
        let Some((set, name, value)) = self.bound_fields(valued, &fields[1..]) else {
            return self.report.misshapen(line, "a bound's type, a set's name if any, a column and a value");
        };
        let Some(value) = value.map_or(Some(0.0), |value| self.report.number(value)) else { return };
        let Some(column) = self.bounded_column(name) else { return };
        let set = self.bound_sets.choose(set);
        let mut add = |kind| self.bounds.push((set, BoundEntry { column, kind }));
        match kind {
            BoundType::Valued(make) | BoundType::Integer(make) => add(make(value)),
            BoundType::Plain(kind) => add(kind),
            BoundType::Binary => [BoundKind::Lower(0.0), BoundKind::Upper(1.0)].into_iter().for_each(add),
        }
        if matches!(kind, BoundType::Integer(_) | BoundType::Binary) {
            self.report.integer(column);
        }
    }

    fn bounded_column(&mut self, name: &str) -> Option<usize> {
        if let Some(column) = self.columns.get_index_of(name) {
            return Some(column);
        }
        let column = self.columns.len();
        self.report.has_room(name, column).then_some(())?;
        self.report.remark("columns first named in BOUNDS", name, |_| {
            Diagnostic::warning(format!("column `{name}` is first named in BOUNDS, and is created without entries"))
                .maybe_suggest(did_you_mean(name, self.columns.iter().map(|name| &**name)))
                .about(Place::Column(column))
        });
        self.columns.insert(name.into());
        Some(column)
    }

    /// Solvers take a marked column that no bound mentions for a binary one.
    fn bound_binaries(&mut self) {
        let mut is_bounded = vec![false; self.columns.len()];
        self.bounds.iter().for_each(|(_, entry)| is_bounded[entry.column] = true);
        for &(column, name) in self.marked.iter().filter(|(column, _)| !is_bounded[*column]) {
            self.report.remark("integer columns without bounds", name, |_| {
                Diagnostic::warning(format!("integer column `{name}` has no bounds, so it lies between 0 and 1"))
                    .suggest("a PL bound lifts that limit")
                    .about(Place::Column(column))
            });
            self.bound_sets.choose(None);
            let entry = BoundEntry { column, kind: BoundKind::Upper(1.0) };
            self.bounds.extend((0..self.bound_sets.names.len()).map(|set| (set, entry)));
        }
    }

    pub fn finish(mut self, name: &str, sense: Option<Sense>) -> Reading<ModelFile> {
        if self.columns.is_empty() && !self.report.has_errors() {
            self.report.file_error(Diagnostic::error("the model has no columns"));
        }
        if !self.marked.is_empty() {
            self.bound_binaries();
        }
        let Self { mut report, rows, columns, mut matrix, accept, .. } = self;
        matrix.settle(&mut report, Repeat::Sum, accept, |row, column| {
            format!("the entry of column `{}` in row `{}`", columns[column], rows[row])
        });
        let rhs_sets = self.rhs.finish(&mut report, &rows, "right-hand side", accept);
        let range_sets = self.ranges.finish(&mut report, &rows, "range", accept);
        let integers = report.take_integers();
        let messages = report.finish()?;
        let model = Model {
            integers,
            dimensions: Default::default(),
            name: name.into(),
            sense,
            matrix: matrix.into_matrix(rows.len(), columns.len()),
            rows: Arc::new(rows),
            row_kinds: self.row_kinds,
            columns: Arc::new(columns),
            rhs_sets,
            range_sets,
            bound_sets: self.bound_sets.gather(self.bounds.into_iter()),
        };
        Ok((ModelFile { weights: self.weights, ..ModelFile::new(model) }, messages))
    }
}
