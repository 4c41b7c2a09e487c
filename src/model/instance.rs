//! A problem with its sets chosen and its modifications applied.

use std::sync::Arc;

use super::{Lp, Names, Periods, RowKind, Sense};

/// Rows and columns have the indices that they have in the model.
#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    pub name: String,
    pub rows: Arc<Names>,
    pub row_kinds: Vec<RowKind>,
    /// Each row's right-hand side. On an N row it is minus the row's constant.
    pub rhs: Vec<f64>,
    pub columns: Arc<Names>,
    /// The single-criterion problem, times `sense.sign()` and with its quadratic term. N rows are free rows.
    pub lp: Lp,
    pub sense: Sense,
    pub objective_row: Option<usize>,
    pub periods: Arc<Periods>,
}

impl Instance {
    /// The instance, with warnings and notes. It changes only with the model, the modifications, the centre, or
    /// settings that [differ](super::Settings::differs) in [`Scope::Model`](super::settings::Scope::Model).
    pub fn new(_problem: &super::Problem) -> Result<(Self, Vec<super::Diagnostic>), super::InputError> {
        todo!()
    }
}
