//! All that the input files say.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{BoundEntry, Condition, Criterion, Key, Model, Requirement, RowKind, Settings};

/// A model with its settings, changes and criteria. Cloning shares the large parts.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    pub model: Arc<Model>,
    pub settings: Settings,
    /// Applied to the model in this order.
    pub modifications: Vec<Modification>,
    /// The centre of the quadratic term as (column, value); zero elsewhere.
    pub centre: Arc<Vec<(usize, f64)>>,
    /// Kept, but not used, under `NOMULTI`.
    pub criteria: Vec<Criterion>,
    pub requirements: Vec<Requirement>,
    /// Counts the reloads of the model. A solution of an earlier edition was carried over by names, and answers nothing.
    pub edition: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Modification {
    Coefficient {
        row: usize,
        column: usize,
        value: f64,
    },
    Rhs {
        row: usize,
        value: f64,
    },
    /// A value of zero removes the range.
    Range {
        row: usize,
        value: f64,
    },
    Bound(BoundEntry),
    RowKind {
        row: usize,
        kind: RowKind,
    },
}

impl Modification {
    /// Whether it has a row and a column of the model, and a number; the error says what it lacks.
    pub fn check(&self, model: &Model) -> Result<(), &'static str> {
        let (row, column, value) = match *self {
            Self::Coefficient { value, .. } if value.is_infinite() => {
                return Err("a coefficient must be a finite number");
            }
            Self::Coefficient { row, column, value } => (Some(row), Some(column), Some(value)),
            Self::Rhs { row, value } | Self::Range { row, value } => (Some(row), None, Some(value)),
            Self::Bound(entry) => (None, Some(entry.column), entry.kind.value()),
            Self::RowKind { row, .. } => (Some(row), None, None),
        };
        if row >= Some(model.rows.len()) || column >= Some(model.columns.len()) {
            return Err("a modification names a row or a column that the model lacks");
        }
        if value.is_some_and(f64::is_nan) { Err("a modification needs a number") } else { Ok(()) }
    }
}

impl Problem {
    /// A model without changes, criteria or requirements.
    pub fn new(model: Arc<Model>, settings: Settings) -> Self {
        let (modifications, centre, criteria, requirements) = Default::default();
        Self { model, settings, modifications, centre, criteria, requirements, edition: 0 }
    }

    /// Whether `NOMULTI` is stated.
    pub fn ignores_criteria(&self) -> bool {
        self.settings.is_given(Key::Multi) && !self.settings.flag(Key::Multi)
    }

    pub fn requirements_in_effect(&self) -> impl Iterator<Item = &Requirement> {
        self.requirements.iter().filter(|requirement| !(requirement.is_from_file && self.ignores_criteria()))
    }

    /// These can settle which index is time.
    pub fn generic_names(&self) -> impl Iterator<Item = &str> {
        self.criteria.iter().filter_map(|criterion| criterion.definition.generic_name())
    }

    /// Whether a requirement has a row for each period.
    pub fn has_rows_over_time(&self) -> bool {
        self.requirements_in_effect().any(|requirement| match &requirement.condition {
            Condition::Level { kind, .. } => kind.follows_trajectory(),
            Condition::Within { criterion, .. } => {
                self.criteria.iter().any(|known| known.name == *criterion && known.kind.follows_trajectory())
            }
        })
    }

    pub fn is_multicriteria(&self) -> bool {
        if self.settings.is_given(Key::Multi) { self.settings.flag(Key::Multi) } else { !self.criteria.is_empty() }
    }
}
