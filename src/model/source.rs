//! A model as its file states it, before settings choose among its sets.

use std::sync::Arc;

use nalgebra_sparse::CscMatrix;
use serde::{Deserialize, Serialize};

use super::{Names, Sense};

#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    pub name: String,
    /// The sense that the file states, if any.
    pub sense: Option<Sense>,
    /// All rows, the N rows among them.
    pub rows: Arc<Names>,
    pub row_kinds: Vec<RowKind>,
    pub columns: Arc<Names>,
    pub matrix: Arc<CscMatrix<f64>>,
    /// Entries are (row, value).
    pub rhs_sets: Vec<NamedSet<(usize, f64)>>,
    pub range_sets: Vec<NamedSet<(usize, f64)>>,
    pub bound_sets: Vec<NamedSet<BoundEntry>>,
    /// The columns that the file wants whole, ascending.
    pub integers: Vec<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum RowKind {
    Free,
    Equal,
    AtMost,
    AtLeast,
}

/// One of the alternative sets of right-hand sides, ranges or bounds. The name may be empty.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct NamedSet<Entry> {
    pub name: String,
    pub entries: Vec<Entry>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct BoundEntry {
    pub column: usize,
    pub kind: BoundKind,
}

/// The bound records of MPS.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum BoundKind {
    Lower(f64),
    Upper(f64),
    Fixed(f64),
    Free,
    /// `MI`
    NoLower,
    /// `PL`
    NoUpper,
}

impl BoundKind {
    pub fn value(self) -> Option<f64> {
        match self {
            Self::Lower(value) | Self::Upper(value) | Self::Fixed(value) => Some(value),
            Self::Free | Self::NoLower | Self::NoUpper => None,
        }
    }
}
