//! A model as its file states it, before settings choose among its sets.

use std::collections::BTreeMap;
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
    pub dimensions: Dimensions,
}

/// By the name of a variable or a constraint, the names of its indices. Only a program that hands a model over knows them.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Dimensions {
    pub columns: BTreeMap<String, Vec<String>>,
    pub rows: BTreeMap<String, Vec<String>>,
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

/// The kind, right-hand side and range that give a row these bounds.
pub fn row_form((lower, upper): (f64, f64)) -> (RowKind, f64, Option<f64>) {
    match (lower.is_finite(), upper.is_finite()) {
        (false, false) => (RowKind::Free, 0.0, None),
        (true, false) => (RowKind::AtLeast, lower, None),
        (false, true) => (RowKind::AtMost, upper, None),
        _ if lower == upper => (RowKind::Equal, lower, None),
        // A reader finds the second bound by a rounded sum. Starting from the smaller magnitude loses least.
        _ if lower.abs() <= upper.abs() => (RowKind::AtLeast, lower, Some(upper - lower)),
        _ => (RowKind::AtMost, upper, Some(upper - lower)),
    }
}

/// Records that mean the same under every convention for `MI` and for a negative `UP`.
pub fn bound_form((lower, upper): (f64, f64)) -> [Option<BoundKind>; 2] {
    let cap = upper.is_finite().then_some(BoundKind::Upper(upper));
    match (lower.is_finite(), cap) {
        _ if lower == upper => [Some(BoundKind::Fixed(lower)), None],
        (false, None) => [Some(BoundKind::Free), None],
        (false, _) => [Some(BoundKind::NoLower), cap],
        _ => [(lower != 0.0 || upper < 0.0).then_some(BoundKind::Lower(lower)), cap],
    }
}
