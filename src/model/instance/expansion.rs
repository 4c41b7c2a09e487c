//! An expression in terms of a model's columns: as one sum, or as a sum for each period.

use std::collections::BTreeMap;

use super::nearest;
use crate::model::Instance;
use crate::model::expression::{Expression, Fault, Source};
use crate::model::pattern::Pattern;

/// Columns without a period count in every period, which multiplies the entries. This bounds the product.
const MOST_ENTRIES: usize = 20_000_000;

/// `constant + Σ coefficient · column`, by ascending column.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Linear {
    pub terms: Vec<(usize, f64)>,
    pub constant: f64,
}

/// A sum for each of some periods of one axis.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    pub axis: usize,
    pub sums: Vec<(u32, Linear)>,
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

/// A coefficient, and the row that it comes from if a `row` term gave it.
struct Entry {
    column: usize,
    coefficient: f64,
    row: Option<usize>,
}

fn columns(pattern: &Pattern, instance: &Instance) -> Result<Vec<usize>, Fault> {
    let columns = pattern.select(&instance.columns, instance.columns.len());
    if columns.is_empty() { Err(nearest::no_column(pattern, instance)) } else { Ok(columns) }
}

impl Expression {
    /// The entries of all terms, and the constant.
    fn entries(&self, instance: &Instance) -> Result<(Vec<Entry>, f64), Fault> {
        let lp = &instance.lp;
        let objective =
            |word: &str| instance.objective_row.ok_or_else(|| Fault::new(word, "the model has no objective"));
        let mut entries = Vec::new();
        let mut constant = self.constant;
        for (factor, source) in &self.terms {
            let entry =
                |column: usize, coefficient: f64| Entry { column, coefficient: factor * coefficient, row: None };
            match source {
                Source::Columns(pattern) => entries.extend(columns(pattern, instance)?.iter().map(|&j| entry(j, 1.0))),
                Source::Objective => {
                    let row = objective("objective")?;
                    let all = (0..lp.column_count()).map(|column| entry(column, lp.entry(row, column)));
                    entries.extend(all.filter(|entry| entry.coefficient != 0.0));
                    constant -= factor * instance.rhs[row];
                }
                Source::Cost(pattern) => {
                    let row = objective("cost")?;
                    entries.extend(columns(pattern, instance)?.iter().map(|&j| entry(j, lp.entry(row, j))));
                }
                Source::Rows(pattern) => {
                    let mut is_chosen = vec![false; lp.row_count()];
                    pattern.select(&instance.rows, instance.model_rows).iter().for_each(|&row| is_chosen[row] = true);
                    if !is_chosen.contains(&true) {
                        return Err(nearest::no_row(pattern, instance));
                    }
                    let chosen = lp.matrix.triplet_iter().filter(|&(row, ..)| is_chosen[row]);
                    entries.extend(chosen.map(|(row, column, &a)| Entry { row: Some(row), ..entry(column, a) }));
                }
            }
        }
        Ok((entries, constant))
    }

    pub fn sum(&self, instance: &Instance) -> Result<Linear, Fault> {
        let (entries, constant) = self.entries(instance)?;
        Ok(Linear::new(entries.iter().map(|entry| (entry.column, entry.coefficient)).collect(), constant))
    }

    /// The sum in each period in which the expression has a column. A row counts as a whole, in its own period.
    pub fn series(&self, instance: &Instance) -> Result<Series, Fault> {
        let (entries, constant) = self.entries(instance)?;
        let row_dates = row_dates(&entries, instance);
        let mut dated: BTreeMap<(usize, u32), Vec<(usize, f64)>> = BTreeMap::new();
        let mut timeless = Vec::new();
        for Entry { column, coefficient, row } in entries {
            let date = row.map_or_else(|| instance.periods.date(column), |row| row_dates.get(&row).copied());
            date.map_or(&mut timeless, |date| dated.entry(date).or_default()).push((column, coefficient));
        }
        let word = match &self.terms[0].1 {
            Source::Columns(pattern) | Source::Cost(pattern) | Source::Rows(pattern) => &pattern.text,
            Source::Objective => "objective",
        };
        let mut axes = dated.keys().map(|&(axis, _)| axis);
        let Some(axis) = axes.next() else {
            let hint = "`hybrid check` shows which index is taken for time, and TIME states another";
            return Err(Fault::new(word, "none of the expression's columns has a period").suggest(hint));
        };
        if let Some(other) = axes.find(|&other| other != axis) {
            let [first, second] = [axis, other].map(|axis| instance.periods.axes[axis].summary());
            return Err(Fault::new(word, format!("the expression mixes two axes of time: {first}, and {second}")));
        } else if dated.len() * timeless.len() > MOST_ENTRIES {
            let cause = format!("{} columns without a period are too many to add to every period", timeless.len());
            return Err(Fault::new(word, cause));
        }
        let sum = |((_, period), terms): (_, Vec<_>)| (period, Linear::new([&terms[..], &timeless].concat(), constant));
        Ok(Series { axis, sums: dated.into_iter().map(sum).collect() })
    }
}

/// A row's period is that of its columns. Where they differ, it is the one in the row's name, or else the commonest.
fn row_dates(entries: &[Entry], instance: &Instance) -> BTreeMap<usize, (usize, u32)> {
    let periods = &instance.periods;
    let mut counts: BTreeMap<usize, BTreeMap<(usize, u32), usize>> = BTreeMap::new();
    for (row, date) in entries.iter().filter_map(|entry| entry.row.zip(periods.date(entry.column))) {
        *counts.entry(row).or_default().entry(date).or_default() += 1;
    }
    let is_named = |row: usize, (axis, period): (usize, u32)| {
        let name = crate::model::names::without_serial(&instance.rows[row]);
        let label = periods.axes[axis].label(period);
        let is_digit = |c: char| c.is_ascii_digit();
        let stands_alone =
            |place: usize| !name[..place].ends_with(is_digit) && !name[place + label.len()..].starts_with(is_digit);
        name.match_indices(label).any(|(place, _)| stands_alone(place))
    };
    let date = |(&row, counts): (&usize, &BTreeMap<_, usize>)| {
        Some((row, *counts.iter().max_by_key(|&(&date, &count)| (is_named(row, date), count))?.0))
    };
    counts.iter().filter_map(date).collect()
}
