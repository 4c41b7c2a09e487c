//! An expression in terms of a model's columns.

use foldhash::HashMap;

use super::nearest;
use crate::model::Instance;
use crate::model::expression::{Expression, Fault, Source};
use crate::model::pattern::Pattern;

/// `constant + Σ coefficient · column`, by ascending column.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Linear {
    pub terms: Vec<(usize, f64)>,
    pub constant: f64,
}

impl Linear {
    /// Sums the coefficients of a column that is named more than once.
    pub fn new(mut terms: Vec<(usize, f64)>, constant: f64) -> Self {
        terms.sort_by_key(|&(column, _)| column);
        terms.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0.0 };
            later.0 == kept.0
        });
        terms.retain(|&(_, coefficient)| coefficient != 0.0);
        Self { terms, constant }
    }

    pub fn value(&self, x: &[f64]) -> f64 {
        self.terms.iter().fold(self.constant, |sum, &(column, coefficient)| sum + coefficient * x[column])
    }

    /// `factor · self + other_factor · other`
    pub fn combined(&self, factor: f64, other: &Self, other_factor: f64) -> Self {
        let own = self.terms.iter().map(|&(column, coefficient)| (column, factor * coefficient));
        let others = other.terms.iter().map(|&(column, coefficient)| (column, other_factor * coefficient));
        Self::new(own.chain(others).collect(), factor * self.constant + other_factor * other.constant)
    }
}

/// A coefficient, with the number of its term, and the row that it comes from if a `row` term gave it.
pub struct Entry {
    pub column: usize,
    pub coefficient: f64,
    pub term: usize,
    pub row: Option<usize>,
}

impl Expression {
    /// The entries of all terms, and the constant.
    pub(super) fn entries(&self, instance: &Instance) -> Result<(Vec<Entry>, f64), Fault> {
        let lp = &instance.lp;
        let objective =
            |word: &str| instance.objective_row.ok_or_else(|| Fault::new(word, "the model has no objective"));
        let patterns = |of_rows: bool| {
            let own = self.terms.iter().filter_map(|(_, source)| match source {
                Source::Columns(pattern) | Source::Cost(pattern) if !of_rows => Some(pattern),
                Source::Rows(pattern) if of_rows => Some(pattern),
                _ => None,
            });
            own.collect::<Vec<_>>()
        };
        let mut columns = Pattern::select_each(&patterns(false), &instance.columns, instance.columns.len()).into_iter();
        let mut rows = Pattern::select_each(&patterns(true), &instance.rows, instance.model_rows).into_iter();
        let mut columns = |pattern: &Pattern| {
            columns.next().filter(|found| !found.is_empty()).ok_or_else(|| nearest::no_column(pattern, instance))
        };
        let mut entries = Vec::new();
        let mut constant = self.constant;
        let mut terms_of_rows: HashMap<usize, Vec<usize>> = HashMap::default();
        for (term, (factor, source)) in self.terms.iter().enumerate() {
            let entry = |column: usize, a: f64| Entry { column, coefficient: factor * a, term, row: None };
            match source {
                Source::Columns(pattern) => entries.extend(columns(pattern)?.iter().map(|&j| entry(j, 1.0))),
                Source::Objective => {
                    let row = objective("objective")?;
                    let all = (0..lp.column_count()).map(|column| entry(column, lp.entry(row, column)));
                    entries.extend(all.filter(|entry| entry.coefficient != 0.0));
                    constant -= factor * instance.rhs[row];
                }
                Source::Cost(pattern) => {
                    let row = objective("cost")?;
                    entries.extend(columns(pattern)?.iter().map(|&j| entry(j, lp.entry(row, j))));
                }
                Source::Rows(pattern) => {
                    let found = rows.next().filter(|found| !found.is_empty());
                    for row in found.ok_or_else(|| nearest::no_row(pattern, instance))? {
                        terms_of_rows.entry(row).or_default().push(term);
                    }
                }
            }
        }
        for (row, column, a) in lp.matrix.triplet_iter().take_while(|_| !terms_of_rows.is_empty()) {
            let entry = |&term: &usize| Entry { column, coefficient: self.terms[term].0 * a, term, row: Some(row) };
            entries.extend(terms_of_rows.get(&row).into_iter().flatten().map(entry));
        }
        Ok((entries, constant))
    }

    pub fn sum(&self, instance: &Instance) -> Result<Linear, Fault> {
        let (entries, constant) = self.entries(instance)?;
        Ok(Linear::new(entries.iter().map(|entry| (entry.column, entry.coefficient)).collect(), constant))
    }
}
