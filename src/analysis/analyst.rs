//! One model, prepared once and then asked many questions.

use std::sync::Arc;

use super::{Achievement, Answer, Payoff};
use crate::model::{Criterion, Instance, Lp};
use crate::solver::{Monitor, Options, Status};

/// A criterion that the model cannot express.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("criterion {criterion} {cause}")]
pub struct CriterionError {
    pub criterion: String,
    pub cause: String,
}

/// A plan that minimises a weighted sum of the criteria.
#[derive(Debug, Clone, PartialEq)]
pub struct Support {
    pub values: Vec<f64>,
    pub columns: Vec<f64>,
}

/// Holds the auxiliary LP and a solver that stays warm between questions. A clone can work on another thread.
#[derive(Clone)]
pub struct Analyst {}

impl Analyst {
    /// Quick: the solver's analysis waits for the first question. With no criteria the problem is single-criterion.
    pub fn new(_instance: Arc<Instance>, _criteria: &[Criterion], _options: Options) -> Result<Self, CriterionError> {
        todo!()
    }

    /// Takes new options, and keeps the analysis where they allow.
    pub fn set_options(&mut self, _options: Options) {
        todo!()
    }

    /// Optimises the model's own objective.
    pub fn optimise(&mut self, _monitor: &dyn Monitor) -> Answer {
        todo!()
    }

    /// The payoff table, or the answer (infeasible, limit or failed) that stood in its way.
    pub fn payoff(&mut self, _monitor: &dyn Monitor) -> Result<Payoff, Box<Answer>> {
        todo!()
    }

    /// The Pareto-optimal plan that minimises the achievement.
    pub fn project(&mut self, _achievement: &Achievement, _monitor: &dyn Monitor) -> Answer {
        todo!()
    }

    /// Minimises `Σ weightᵢ · sᵢ · valueᵢ`, without limits. Ties are not broken.
    pub fn weighted_sum(&mut self, _weights: &[f64], _monitor: &dyn Monitor) -> Result<Support, Status> {
        todo!()
    }

    /// The criteria's values at a plan.
    pub fn values(&self, _columns: &[f64]) -> Vec<f64> {
        todo!()
    }

    /// The single-criterion LP whose optimum is the achievement, and the names of the rows and columns that follow
    /// the model's own. Its first added columns hold the criteria's values, bounded by their limits.
    pub fn auxiliary_lp(&self, _achievement: &Achievement) -> (Lp, Vec<String>, Vec<String>) {
        todo!()
    }
}
