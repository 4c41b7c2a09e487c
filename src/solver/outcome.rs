//! What a solve returns.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    Optimal,
    Infeasible,
    Unbounded,
    /// Stopped by `MITER`, `MTIME` or cancellation.
    Limit,
    /// The checker could confirm no verdict.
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
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Method {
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

/// Relative errors of a primal-dual pair on the original, unscaled problem.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct Residuals {
    pub primal: f64,
    pub dual: f64,
    pub gap: f64,
}

impl Residuals {
    pub fn worst(&self) -> f64 {
        self.primal.max(self.dual).max(self.gap)
    }
}

/// A verdict that the checker has confirmed on the LP as given, with its evidence.
#[derive(Debug, Clone, PartialEq)]
pub struct Outcome {
    pub status: Status,
    pub method: Method,
    pub iterations: usize,
    /// The optimum; a feasible point when unbounded; otherwise the last iterate.
    pub x: Vec<f64>,
    /// Row multipliers: positive where the lower bound holds the row, negative where the upper does.
    /// When infeasible, a Farkas certificate with the same signs (zero if some bounds cross).
    pub y: Vec<f64>,
    /// When unbounded, a feasible direction along which the objective falls; otherwise empty.
    pub ray: Vec<f64>,
    pub objective: f64,
    pub residuals: Residuals,
}
