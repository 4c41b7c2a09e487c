//! What a solve returns.

use serde::{Deserialize, Serialize};

use super::check::{self, Residuals};
use crate::model::Lp;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum Status {
    Optimal,
    Infeasible,
    Unbounded,
    /// Stopped by `MITER`, `MTIME` or cancellation.
    Limit,
    /// The checker could confirm no verdict.
    #[default]
    Failed,
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::Limit => "limit",
            Self::Failed => "failed",
        }
    }
}

/// The engine that produced an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum Method {
    #[default]
    Interior,
    Cg,
}

impl Method {
    pub fn word(self) -> &'static str {
        match self {
            Self::Interior => "interior",
            Self::Cg => "cg",
        }
    }
}

/// A verdict that the checker has confirmed on the LP as given, with its evidence.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Outcome {
    pub status: Status,
    pub method: Method,
    pub iterations: usize,
    pub pivots: usize,
    /// Whether the simplex method has given the verdict.
    pub is_vertex: bool,
    /// Whether the status is a limit only because the solve was heading for the task's floor.
    pub is_cut_off: bool,
    /// The optimum; a feasible point when unbounded; otherwise the last iterate.
    pub x: Vec<f64>,
    /// Row multipliers: positive where the lower bound holds the row, negative where the upper does.
    /// When infeasible, a Farkas certificate with the same signs (zero if some bounds cross).
    pub y: Vec<f64>,
    /// When unbounded, a feasible direction along which the objective falls; otherwise empty.
    pub ray: Vec<f64>,
    pub objective: f64,
    pub residuals: Residuals,
    /// Where a search for integers has a plan, the least objective that any can have. It may be minus infinity.
    pub bound: Option<f64>,
    /// Of that search.
    pub nodes: u64,
}

impl Outcome {
    /// A search for integers may have one at a limit too.
    pub fn has_plan(&self) -> bool {
        self.status == Status::Optimal || self.bound.is_some()
    }

    /// Whether it has a number for each row and column of `lp`.
    pub fn fits(&self, lp: &Lp) -> bool {
        (self.y.len(), self.x.len()) == (lp.row_count(), lp.column_count())
    }

    /// No verdict and no point yet.
    pub(super) fn undecided(method: Method) -> Self {
        let residuals = Residuals { primal: f64::INFINITY, dual: f64::INFINITY, gap: f64::INFINITY };
        Self { method, residuals, ..Self::default() }
    }

    /// With zeros for any missing vector, and the objective and residuals that belong to the point.
    pub(super) fn completed(mut self, lp: &Lp) -> Self {
        self.x.resize(lp.column_count(), 0.0);
        self.y.resize(lp.row_count(), 0.0);
        if self.status != Status::Optimal {
            self.residuals = check::residuals(lp, &self.x, &self.y);
        }
        self.objective = lp.objective(&self.x);
        self
    }
}
