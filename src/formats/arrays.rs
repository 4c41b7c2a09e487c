//! A model that a program hands over in memory. Its names are made from the coordinates, as `gen(2030,hard coal)`.

use std::collections::BTreeMap;
use std::sync::Arc;

use nalgebra_sparse::{CooMatrix, CscMatrix};

use super::limits::{INFINITE, NAME_BYTES};
use super::model_file::{ModelFile, only_set};
use crate::model::variables::TIME_MARK;
use crate::model::{BoundEntry, Diagnostic, Model, Names, RowKind, Sense, bound_form, row_form};

/// A linear model as arrays. Start from the default, and fill the fields. A missing bound is infinite.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Arrays {
    /// The problem's name.
    pub name: String,
    /// Whether the objective is maximised.
    pub maximise: bool,
    /// The objective's coefficient of each column.
    pub cost: Vec<f64>,
    /// The objective's constant.
    pub constant: f64,
    /// The lower and the upper bound of each column.
    pub column_bounds: Vec<(f64, f64)>,
    /// The same for each row.
    pub row_bounds: Vec<(f64, f64)>,
    /// The matrix as (row, column, value). Repeats add up.
    pub entries: Vec<(usize, usize, f64)>,
    /// The columns that must be whole.
    pub integers: Vec<usize>,
    /// The coordinates of columns.
    pub variables: Vec<Block>,
    /// The coordinates of rows.
    pub constraints: Vec<Block>,
    /// Empty, or a name for each column. One that has neither a name nor coordinates is called like `x17`.
    pub column_names: Vec<String>,
    /// The same for the rows, which are otherwise called like `r17`.
    pub row_names: Vec<String>,
}

/// A variable or a constraint: columns or rows that differ only in their labels.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Block {
    /// Such as `gen`.
    pub name: String,
    /// The positions of its columns or rows in the model.
    pub members: Vec<usize>,
    /// None for a scalar.
    pub indices: Vec<Index>,
}

/// One dimension of a [`Block`].
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Index {
    /// Such as `plant`. It may be empty.
    pub name: String,
    /// Each label once.
    pub labels: Vec<String>,
    /// For each member, the position of its label.
    pub codes: Vec<u32>,
    /// Once any variable of a model has an index of time, no other is taken for time.
    pub is_time: bool,
}

/// Commas and round brackets part a name's labels, so inside one they become `;`, `{` and `}`.
fn plain(text: &str) -> String {
    let character = |own: char| match own {
        ',' => ';',
        '(' => '{',
        ')' => '}',
        _ if own.is_control() => ' ',
        _ => own,
    };
    text.chars().map(character).collect()
}

impl Block {
    fn head(&self) -> String {
        plain(&self.name).replace('[', "{").replace(']', "}")
    }

    fn check(&self, count: usize) -> Result<(), String> {
        let is_sound = |index: &Index| {
            index.codes.len() == self.members.len()
                && index.codes.iter().all(|&code| (code as usize) < index.labels.len())
        };
        match () {
            () if self.name.trim().is_empty() => Err("a variable or a constraint has no name".into()),
            () if self.members.iter().any(|&member| member >= count) => {
                Err(format!("`{}` has a member that the model lacks", self.name))
            }
            () if !self.indices.iter().all(is_sound) => Err(format!("`{}` lacks a label for some member", self.name)),
            () => Ok(()),
        }
    }

    /// What follows `TIME`, if it has an index of time.
    fn time_pattern(&self) -> Option<String> {
        let marks: Vec<_> = self.indices.iter().map(|index| if index.is_time { TIME_MARK } else { "*" }).collect();
        let head = self.head().replace(|own: char| own.is_whitespace() || "#*{".contains(own), "?");
        (!self.members.is_empty() && marks.contains(&TIME_MARK)).then(|| format!("{head}({})", marks.join(",")))
    }
}

fn names(noun: &str, letter: char, count: usize, stated: &[String], blocks: &[Block]) -> Result<Names, String> {
    if !(stated.is_empty() || stated.len() == count) {
        return Err(format!("there are {} names for {count} {noun}s", stated.len()));
    }
    let mut all = stated.to_vec();
    all.resize(count, String::new());
    for block in blocks {
        block.check(count)?;
        let head = block.head();
        let labels: Vec<Vec<_>> =
            block.indices.iter().map(|own| own.labels.iter().map(|own| plain(own)).collect()).collect();
        for (member, &place) in block.members.iter().enumerate() {
            let name = &mut all[place];
            name.clone_from(&head);
            for (position, (index, labels)) in block.indices.iter().zip(&labels).enumerate() {
                name.extend([if position == 0 { "(" } else { "," }, &labels[index.codes[member] as usize]]);
            }
            name.extend((!labels.is_empty()).then_some(')'));
        }
    }
    let mut names = Names::with_capacity_and_hasher(count + 1, Default::default());
    for (place, name) in all.into_iter().enumerate() {
        let name = if name.is_empty() { format!("{letter}{place}") } else { name };
        if name.len() > NAME_BYTES {
            return Err(format!("the name of {noun} {place} has more than {NAME_BYTES} bytes"));
        } else if let (known, false) = names.insert_full(name.into()) {
            return Err(format!("two {noun}s are both called `{}`", names[known]));
        }
    }
    Ok(names)
}

fn dimensions(blocks: &[Block]) -> BTreeMap<String, Vec<String>> {
    let named = blocks.iter().filter(|block| !block.indices.is_empty());
    named.map(|block| (block.head(), block.indices.iter().map(|index| index.name.clone()).collect())).collect()
}

impl Arrays {
    /// The specs that say what is time; empty if that is left to the guess.
    pub(super) fn time_statement(&self) -> String {
        match self.variables.iter().filter_map(Block::time_pattern).collect::<Vec<_>>().join(" ") {
            patterns if patterns.is_empty() => patterns,
            patterns => format!("TIME NONE {patterns}\n"),
        }
    }

    fn check_numbers(&self, rows: &Names, columns: &Names) -> Result<(), String> {
        let is_finite = |number: f64| number.abs() < INFINITE;
        let is_void = |&(lower, upper): &(f64, f64)| !(lower < INFINITE && upper > -INFINITE);
        if columns.is_empty() {
            return Err("the model has no columns".into());
        } else if self.cost.len() != columns.len() {
            return Err(format!("there are {} costs for {} columns", self.cost.len(), columns.len()));
        } else if self.entries.iter().any(|&(row, column, _)| row >= rows.len() || column >= columns.len())
            || self.integers.iter().any(|&column| column >= columns.len())
        {
            return Err("an entry or an integer lies outside the model".into());
        }
        let entry = self.entries.iter().find(|entry| !is_finite(entry.2));
        let faults = [
            (!is_finite(self.constant)).then(|| "the objective's constant is no finite number".into()),
            self.cost
                .iter()
                .position(|&cost| !is_finite(cost))
                .map(|j| format!("the cost of `{}` is no finite number", columns[j])),
            entry.map(|&(i, j, _)| format!("the entry of `{}` in `{}` is no finite number", columns[j], rows[i])),
            self.column_bounds
                .iter()
                .position(is_void)
                .map(|j| format!("no number lies within the bounds of `{}`", columns[j])),
            (self.row_bounds.iter().position(|own| is_void(own) || own.0 > own.1))
                .map(|i| format!("no number lies within the bounds of `{}`", rows[i])),
        ];
        faults.into_iter().flatten().next().map_or(Ok(()), Err)
    }

    /// The objective becomes the last row.
    pub(super) fn model(&self) -> Result<ModelFile, Diagnostic> {
        let columns = names("column", 'x', self.column_bounds.len(), &self.column_names, &self.variables);
        let rows = names("row", 'r', self.row_bounds.len(), &self.row_names, &self.constraints);
        let (columns, mut rows) = (columns.map_err(Diagnostic::error)?, rows.map_err(Diagnostic::error)?);
        self.check_numbers(&rows, &columns).map_err(Diagnostic::error)?;
        let last = rows.len();
        let mut objective = String::from("objective");
        while !rows.insert(objective.as_str().into()) {
            objective.push('_');
        }
        let mut matrix = CooMatrix::new(rows.len(), columns.len());
        let costs = self.cost.iter().enumerate().map(|(column, &cost)| (last, column, cost));
        let entries = self.entries.iter().copied().chain(costs).filter(|entry| entry.2 != 0.0);
        entries.for_each(|(row, column, value)| matrix.push(row, column, value));
        let forms: Vec<_> =
            self.row_bounds.iter().map(|&own| row_form(own)).chain([(RowKind::Free, -self.constant, None)]).collect();
        let bounds = self.column_bounds.iter().enumerate().flat_map(|(column, &bounds)| {
            bound_form(bounds).into_iter().flatten().map(move |kind| BoundEntry { column, kind })
        });
        let mut integers = self.integers.clone();
        integers.sort_unstable();
        integers.dedup();
        let model = Model {
            name: plain(&self.name),
            sense: Some(if self.maximise { Sense::Maximise } else { Sense::Minimise }),
            rows: Arc::new(rows),
            row_kinds: forms.iter().map(|form| form.0).collect(),
            columns: Arc::new(columns),
            matrix: CscMatrix::from(&matrix).into(),
            rhs_sets: only_set(forms.iter().map(|form| form.1).enumerate().filter(|own| own.1 != 0.0).collect()),
            range_sets: only_set(forms.iter().enumerate().filter_map(|(row, form)| Some((row, form.2?))).collect()),
            bound_sets: only_set(bounds.collect()),
            integers,
            dimensions: crate::model::Dimensions {
                columns: dimensions(&self.variables),
                rows: dimensions(&self.constraints),
            },
        };
        Ok(ModelFile { objective: Some(objective), ..ModelFile::new(model) })
    }
}
