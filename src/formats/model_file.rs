//! What a model file states, in any format.

use crate::model::{Criterion, Model, NamedSet};

pub struct ModelFile {
    pub model: Model,
    /// The row that the file names as its objective.
    pub objective: Option<String>,
    /// The row and weight of each objective, where the file has several in the manner of Gurobi, CPLEX or Bensolve.
    pub weights: Vec<(usize, f64)>,
    /// The criteria that those objectives make.
    pub criteria: Vec<Criterion>,
}

impl ModelFile {
    pub fn new(model: Model) -> Self {
        Self { model, objective: None, weights: Vec::new(), criteria: Vec::new() }
    }
}

/// The sets of a format that has no alternatives.
pub fn only_set<Entry>(entries: Vec<Entry>) -> Vec<NamedSet<Entry>> {
    if entries.is_empty() { Vec::new() } else { vec![NamedSet { name: String::new(), entries }] }
}
