//! All that the input files say.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{BoundEntry, Criterion, Model, RowKind, Settings};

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

impl Problem {
    /// None under `NOMULTI`; the N rows under `MULTI` with no criteria of its own; otherwise its own.
    pub fn criteria_in_effect(&self, _instance: &super::Instance) -> Vec<Criterion> {
        todo!()
    }
}
