//! The problem as it was posed to the solver, and its MPS form, `_mpso`.

use std::io::{self, Write};
use std::iter::once;
use std::sync::Arc;

use nalgebra_sparse::{CooMatrix, CscMatrix};

use super::mps;
use crate::export::Results;
use crate::model::{BoundEntry, BoundKind, Lp, Model, NamedSet, Names, RowKind, Sense, bound_form, row_form};

/// The single-criterion problem after all modifications: the model's own, or the auxiliary LP of its criteria.
pub struct Posed<'a> {
    pub name: &'a str,
    /// Always minimised: its objective is the user's times `sense.sign()`.
    pub lp: &'a Lp,
    pub sense: Sense,
    /// The free row that the LP's costs stand for, if there is one.
    pub objective_row: Option<usize>,
    pub rows: Vec<&'a str>,
    pub columns: Vec<&'a str>,
    pub integers: &'a [usize],
}

impl<'a> Posed<'a> {
    pub fn new(results: &'a Results) -> Self {
        let instance = results.instance;
        let mut posed = Self {
            name: &instance.name,
            lp: &instance.lp,
            sense: instance.sense,
            objective_row: instance.objective_row,
            rows: instance.rows.iter().map(AsRef::as_ref).collect(),
            columns: instance.columns.iter().map(AsRef::as_ref).collect(),
            integers: instance.whole_columns(),
        };
        if let Some((lp, rows, columns)) = &results.auxiliary {
            posed.lp = lp;
            posed.sense = Sense::Minimise;
            posed.objective_row = None;
            posed.rows.extend(rows.iter().map(String::as_str));
            posed.columns.extend(columns.iter().map(String::as_str));
        }
        posed
    }

    /// In 1988 generated names start with a dot, and the user's do not.
    pub fn objective_name(&self) -> &'a str {
        self.objective_row.map_or(".goal", |row| self.rows[row])
    }

    /// The objective's linear coefficient of a column, in the user's sense.
    pub fn cost(&self, column: usize) -> f64 {
        self.sense.sign() * self.lp.cost[column]
    }

    /// All rows but the objective.
    pub fn constraints(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.rows.len()).filter(|&row| Some(row) != self.objective_row)
    }
}

pub fn write(posed: &Posed, out: &mut dyn Write) -> io::Result<()> {
    let model = model(posed);
    if posed.lp.quadratic.iter().all(|&weight| weight == 0.0) {
        return mps::mps(&model, out);
    }
    mps::sections(&model, out)?;
    writeln!(out, "QUADOBJ")?;
    for (name, &weight) in model.columns.iter().zip(&posed.lp.quadratic).filter(|(_, weight)| **weight != 0.0) {
        mps::card(out, "", name, name, posed.sense.sign() * weight)?;
    }
    writeln!(out, "ENDATA")
}

/// The objective becomes the first row, since readers take the first N row for it.
fn model(posed: &Posed) -> Model {
    let lp = posed.lp;
    let mut row_kinds = vec![RowKind::Free];
    let mut place = vec![None; lp.row_count()];
    let mut rhs = vec![(0, -posed.sense.sign() * lp.offset)];
    let mut ranges = Vec::new();
    for row in posed.constraints() {
        let (kind, level, range) = row_form(lp.rows.get(row));
        place[row] = Some(row_kinds.len());
        rhs.push((row_kinds.len(), level));
        ranges.extend(range.map(|range| (row_kinds.len(), range)));
        row_kinds.push(kind);
    }
    rhs.retain(|&(_, level)| level != 0.0);
    let mut matrix = CooMatrix::new(row_kinds.len(), lp.column_count());
    for column in 0..lp.column_count() {
        let entries = lp.column(column).filter_map(|(row, value)| Some((place[row]?, value)));
        for (row, value) in once((0, posed.cost(column))).chain(entries).filter(|&(_, value)| value != 0.0) {
            matrix.push(row, column, value);
        }
    }
    let bounds = lp.columns.iter().enumerate().flat_map(|(column, bounds)| {
        // Readers take a marked column without any bound for a binary one.
        let is_bare = bounds == (0.0, f64::INFINITY) && posed.integers.binary_search(&column).is_ok();
        let kinds = bound_form(bounds).into_iter().flatten().chain(is_bare.then_some(BoundKind::NoUpper));
        kinds.map(move |kind| BoundEntry { column, kind })
    });
    Model {
        integers: posed.integers.into(),
        dimensions: Default::default(),
        name: posed.name.into(),
        sense: Some(posed.sense).filter(|&sense| sense == Sense::Maximise),
        rows: free_format_names(once(posed.objective_name()).chain(posed.constraints().map(|row| posed.rows[row]))),
        row_kinds,
        columns: free_format_names(posed.columns.iter().copied()),
        matrix: CscMatrix::from(&matrix).into(),
        rhs_sets: set("rhs", rhs),
        range_sets: set("rhs", ranges),
        bound_sets: set("bnd", bounds.collect()),
    }
}

fn set<Entry>(name: &str, entries: Vec<Entry>) -> Vec<NamedSet<Entry>> {
    if entries.is_empty() { Vec::new() } else { vec![NamedSet { name: name.into(), entries }] }
}

/// Distinct names without blanks.
fn free_format_names<'a>(names: impl Iterator<Item = &'a str>) -> Arc<Names> {
    let mut distinct = Names::default();
    for name in names {
        let mut name = name.replace(char::is_whitespace, "_");
        while !distinct.insert(name.as_str().into()) {
            name.push('_');
        }
    }
    Arc::new(distinct)
}
