//! An expression in terms of a model's columns.

use foldhash::HashMap;

use super::nearest;
use crate::model::Instance;
use crate::model::expression::{Expression, Fault, Source, Summand};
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

    /// The sum of each (sum, weight).
    pub fn weighted<'a>(sums: impl IntoIterator<Item = (&'a Self, f64)>) -> Self {
        let mut terms = Vec::new();
        let mut constant = -0.0;
        for (sum, weight) in sums {
            terms.extend(sum.terms.iter().map(|&(column, coefficient)| (column, weight * coefficient)));
            constant += weight * sum.constant;
        }
        Self::new(terms, constant)
    }
}

/// A coefficient, with the number of its term, and the row that it comes from if a `row` term gave it.
pub struct Entry {
    pub column: usize,
    pub coefficient: f64,
    pub term: usize,
    pub row: Option<usize>,
}

/// The matches of each pattern, and whether they are of every scenario of a joint model.
fn select_each(patterns: &[&Pattern], of_rows: bool, instance: &Instance) -> std::vec::IntoIter<(Vec<usize>, bool)> {
    let (names, count) =
        if of_rows { (&instance.rows, instance.model_rows) } else { (&instance.columns, instance.columns.len()) };
    let across = |pattern: &&Pattern| {
        let (mut found, names_scenarios) = instance.select(pattern, of_rows, count);
        // The mean objective would count each scenario's a second time.
        found.retain(|&index| !of_rows || names_scenarios || index + 1 < count);
        (found, !names_scenarios)
    };
    let found: Vec<_> = match instance.is_joint() {
        true => patterns.iter().map(across).collect(),
        false => Pattern::select_each(patterns, names, count).into_iter().map(|found| (found, false)).collect(),
    };
    found.into_iter()
}

impl Expression {
    /// The entries of all terms, and the constant. In a joint model they make the mean over the scenarios. The expression
    /// must be [flat](Self::flattened).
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
            select_each(&own.collect::<Vec<_>>(), of_rows, instance)
        };
        let mut columns = patterns(false);
        let mut rows = patterns(true);
        let mut columns = |pattern: &Pattern| {
            columns.next().filter(|found| !found.0.is_empty()).ok_or_else(|| nearest::no_column(pattern, instance))
        };
        let mut entries = Vec::new();
        let mut constant = self.constant;
        let mut terms_of_rows: HashMap<usize, Vec<(usize, f64)>> = HashMap::default();
        for (term, (factor, source)) in self.terms.iter().enumerate() {
            let entry = |column: usize, a: f64| Entry { column, coefficient: factor * a, term, row: None };
            match source {
                Source::Columns(pattern) => {
                    let (found, is_mean) = columns(pattern)?;
                    entries.extend(
                        found.iter().map(|&j| entry(j, if is_mean { instance.column_probability(j) } else { 1.0 })),
                    );
                }
                Source::Objective => {
                    let row = objective("objective")?;
                    let all = (0..lp.column_count()).map(|column| entry(column, lp.entry(row, column)));
                    entries.extend(all.filter(|entry| entry.coefficient != 0.0));
                    constant -= factor * instance.rhs[row];
                }
                Source::Cost(pattern) => {
                    let row = objective("cost")?;
                    entries.extend(columns(pattern)?.0.iter().map(|&j| entry(j, lp.entry(row, j))));
                }
                Source::Rows(pattern) => {
                    let found = rows.next().filter(|found| !found.0.is_empty());
                    let (found, is_mean) = found.ok_or_else(|| nearest::no_row(pattern, instance))?;
                    for row in found {
                        let weight = instance.probability(instance.layout.block_of_row(row).filter(|_| is_mean));
                        terms_of_rows.entry(row).or_default().push((term, factor * weight));
                    }
                }
                Source::Criterion(name, summand) => {
                    let sum = summand.sum(name, instance)?;
                    entries.extend(sum.terms.iter().map(|&(j, a)| entry(j, a)));
                    constant += factor * sum.constant;
                }
            }
        }
        for (row, column, a) in lp.matrix.triplet_iter().take_while(|_| !terms_of_rows.is_empty()) {
            let entry =
                |&(term, factor): &(usize, f64)| Entry { column, coefficient: factor * a, term, row: Some(row) };
            entries.extend(terms_of_rows.get(&row).into_iter().flatten().map(entry));
        }
        Ok((entries, constant))
    }

    pub fn sum(&self, instance: &Instance) -> Result<Linear, Fault> {
        let (entries, constant) = self.flattened().entries(instance)?;
        Ok(Linear::new(entries.iter().map(|entry| (entry.column, entry.coefficient)).collect(), constant))
    }
}

impl Summand {
    /// Of the criterion with this name. In a joint model it is the mean over the scenarios.
    pub(super) fn sum(&self, name: &str, instance: &Instance) -> Result<Linear, Fault> {
        let lp = &instance.lp;
        let model = instance.model();
        let main = instance.main_model.as_ref().unwrap_or(model);
        let finders = [&*model.columns, &*model.rows].map(crate::model::finder);
        let find = |index: usize, of_rows: bool| {
            let [known, own] = [main, model].map(|model| if of_rows { &model.rows } else { &model.columns });
            let unsuited = || Fault::new(name, "its definition does not suit the model");
            let name = known.get_index(index).ok_or_else(unsuited)?;
            let twin =
                if std::sync::Arc::ptr_eq(known, own) { Some(index) } else { finders[usize::from(of_rows)](name) };
            twin.ok_or_else(|| Fault::new(name, format!("the model has no `{name}`")))
        };
        match self {
            Self::Expression(expression) => expression.sum(instance),
            _ if instance.is_joint() => {
                let sums = instance.parts.iter().map(|part| self.sum(name, &part.instance));
                let placed = sums.enumerate().map(|(block, sum)| Ok(instance.placed(block, &sum?)));
                let placed = placed.collect::<Result<Vec<_>, Fault>>()?;
                Ok(Linear::weighted(placed.iter().zip(instance.parts.iter().map(|part| part.probability))))
            }
            Self::Terms(terms) => {
                let terms = terms.iter().map(|&(column, factor)| Ok((find(column, false)?, factor)));
                Ok(Linear { terms: terms.collect::<Result<_, Fault>>()?, constant: 0.0 })
            }
            &Self::Row(row) => {
                let row = find(row, true)?;
                let terms = (0..lp.column_count()).map(|j| (j, lp.entry(row, j))).filter(|&(_, a)| a != 0.0);
                Ok(Linear { terms: terms.collect(), constant: -instance.rhs[row] })
            }
        }
    }
}
